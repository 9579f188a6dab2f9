#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <concepts>
#include <cstddef>
#include <loadcast/core/config.hpp>
#include <loadcast/core/detail/eigen_traits.hpp>
#include <loadcast/core/detail/temporaries.hpp>
#include <span>
#include <type_traits>

namespace loadcast::inline LOADCAST_ABI {
namespace detail {

/// No program for 1.0 has eigen.hpp, so with it a temporary can be refused. This is not constexpr so that it is
/// instantiated at the end of the file, whatever the order of the includes.
template <class T, class Matrix>
void report_temporary_matrix() noexcept {
  constexpr bool refused = has_eigen_adapter<T, Matrix>();
  static_assert(!refused, "a MatrixView of a temporary would dangle: keep the matrix in a variable");
  if constexpr (!refused) {
    warn_of_temporary<Matrix>();
  }
}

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
    static_assert(detail::EigenContiguousRows<M>,
                  "a MatrixView shows rows in place: assign the matrix to one that is Eigen::RowMajor");
  }

  /// A temporary matrix gets a warning, and with eigen.hpp an error.
  template <detail::EigenLike<T> M>
    requires detail::EigenTemporary<M>
  constexpr MatrixView(M&& matrix LOADCAST_LIFETIME_BOUND) noexcept  // NOLINT(bugprone-forwarding-reference-overload)
      : MatrixView(matrix) {
    if (!std::is_constant_evaluated()) {
      detail::report_temporary_matrix<std::remove_const_t<T>, M>();
    }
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
