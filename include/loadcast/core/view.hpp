#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <concepts>
#include <cstddef>
#include <loadcast/core/config.hpp>
#include <span>
#include <type_traits>

namespace loadcast::inline LOADCAST_ABI {
namespace detail {

/// An Eigen matrix, map or block, recognised without including Eigen.
template <class M, class T>
concept EigenLike = requires(M& matrix) {
  { matrix.data() } -> std::convertible_to<T*>;
  matrix.rowStride();
  matrix.colStride();
  std::remove_cvref_t<M>::IsRowMajor;
};

}  // namespace detail

/// A borrowed matrix whose rows are contiguous. It must not outlive the values that it shows.
template <class T>
class MatrixView {
 public:
  constexpr MatrixView() = default;
  constexpr MatrixView(T* data, std::size_t rows, std::size_t cols) noexcept : MatrixView(data, rows, cols, cols) {}

  /// `stride` is the distance between the starts of two rows, in values.
  constexpr MatrixView(T* data, std::size_t rows, std::size_t cols, std::size_t stride) noexcept
      : data_(data), rows_(rows), cols_(cols), stride_(stride) {}

  template <class U>
    requires std::same_as<const U, T>
  constexpr MatrixView(MatrixView<U> other) noexcept
      : MatrixView(other.data(), other.rows(), other.cols(), other.stride()) {}

  template <detail::EigenLike<T> M>
  constexpr MatrixView(M&& matrix) noexcept  // NOLINT(bugprone-forwarding-reference-overload): constrained
      : MatrixView(matrix.data(), static_cast<std::size_t>(matrix.rows()), static_cast<std::size_t>(matrix.cols()),
                   static_cast<std::size_t>(matrix.rowStride())) {
    using Matrix = std::remove_cvref_t<M>;
    static_assert(Matrix::ColsAtCompileTime == 1 || (Matrix::IsRowMajor && Matrix::InnerStrideAtCompileTime == 1),
                  "loadcast reads rows in place: declare the matrix with Eigen::RowMajor");
  }

  constexpr T* data() const noexcept { return data_; }
  constexpr std::size_t rows() const noexcept { return rows_; }
  constexpr std::size_t cols() const noexcept { return cols_; }
  constexpr std::size_t stride() const noexcept { return stride_; }
  constexpr bool empty() const noexcept { return rows_ == 0 || cols_ == 0; }

  constexpr T& operator()(std::size_t row, std::size_t col) const noexcept { return data_[(row * stride_) + col]; }
  constexpr std::span<T> row(std::size_t index) const noexcept { return {data_ + (index * stride_), cols_}; }

  /// `count` rows, from `first` on.
  constexpr MatrixView slice(std::size_t first, std::size_t count) const noexcept {
    return {data_ + (first * stride_), count, cols_, stride_};
  }

  /// `count` columns, from `first` on.
  constexpr MatrixView columns(std::size_t first, std::size_t count) const noexcept {
    return {data_ + first, rows_, count, stride_};
  }

 private:
  T* data_ = nullptr;
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
  std::size_t stride_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
