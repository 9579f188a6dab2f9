#pragma once
#include <loadcast/core/detail/hide_macros.inc>

// With this header, the models and ensembles take any dense expression of Eigen 3.4 or 5. See docs/eigen.md.

// Before Eigen, since it silences g++ 12's false warnings in the AVX-512 intrinsics.
#include <loadcast/kernels/simd.hpp>
//
#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/core/detail/eigen_traits.hpp>
#include <loadcast/core/view.hpp>
#include <optional>
#include <span>
#include <type_traits>

namespace loadcast::inline LOADCAST_ABI {

/// The matrix that every call reads in place, and that converts to a `MatrixView`.
template <class T>
using RowMatrix = Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// An `Eigen::Map` of the values, which it borrows: a row-major matrix.
template <class T>
auto as_eigen(MatrixView<T> view) noexcept {
  using Matrix = RowMatrix<std::remove_const_t<T>>;
  return Eigen::Map<std::conditional_t<std::is_const_v<T>, const Matrix, Matrix>, Eigen::Unaligned,
                    Eigen::OuterStride<>>(view.data(), static_cast<Eigen::Index>(view.rows()),
                                          static_cast<Eigen::Index>(view.cols()),
                                          Eigen::OuterStride<>(static_cast<Eigen::Index>(view.stride())));
}

/// The same as a column vector.
template <class T, std::size_t Extent>
auto as_eigen(std::span<T, Extent> values) noexcept {
  using Vector = Eigen::VectorX<std::remove_const_t<T>>;
  return Eigen::Map<std::conditional_t<std::is_const_v<T>, const Vector, Vector>>(
      values.data(), static_cast<Eigen::Index>(values.size()));
}

/// A span of a contiguous vector, map or block, which it borrows.
template <detail::EigenDense V>
auto as_span(V&& vector) noexcept {
  using Vector = std::remove_cvref_t<V>;
  static_assert(bool{Vector::IsVectorAtCompileTime} && Vector::InnerStrideAtCompileTime == 1,
                "a span shows contiguous values: assign the expression to a vector first");
  static_assert(!detail::EigenTemporary<V>, "a span of a temporary would dangle: keep the vector in a variable");
  return std::span(vector.derived().data(), static_cast<std::size_t>(vector.size()));
}

namespace detail {

/// Room for a copy: on the stack up to `StackBytes`, else in a Memory.
template <class T, std::size_t StackBytes>
class CopyBuffer {
 public:
  explicit CopyBuffer(Memory& memory) noexcept : memory_(&memory) {}

  Result<std::span<T>> take(std::size_t count) noexcept {
    if (count <= stack_.size()) {
      return std::span<T>(stack_.data(), count);
    }
    if (!block_.allocate(*memory_, count)) {
      return Error{ErrorCode::out_of_memory,
                   "there is no memory for a row-major copy of an Eigen argument: add its size, or pass a RowMatrix"};
    }
    return block_.span();
  }

 private:
  std::array<T, StackBytes / sizeof(T)> stack_;
  Array<T> block_;
  Memory* memory_;
};

/// Turns the arguments of `EigenCalls` into views for the length of one call: in place if it can, else of a copy.
template <class T>
class EigenAdapter {
  using Index = Eigen::Index;
  using Rows = MatrixView<const T>;
  using Row = std::span<const T>;
  using Out = std::span<T>;

  // A prediction must not take the model's Memory, which other threads share. This holds 64 rows of 31 floats.
  static constexpr std::size_t stack_bytes = 8192;
  using Stack = CopyBuffer<T, stack_bytes>;

 public:
  template <class X, class Y, class Call>
  static auto with_examples(X& x, Y& y, Memory& memory, const Call& call) -> decltype(call(Rows(), Row())) {
    CopyBuffer<T, 0> for_x(memory);
    CopyBuffer<T, 0> for_y(memory);
    const Result<Row> targets = read_vector(dense<Row>(y), for_y);
    LOADCAST_TRY(targets);
    const Result<Rows> rows = read_rows(dense<Rows>(x), for_x);
    LOADCAST_TRY(rows);
    return call(*rows, *targets);
  }

  template <class X, class Call>
  static auto with_row(X& row, const Call& call) -> decltype(call(Row())) {
    Stack buffer(heap());
    const Result<Row> values = read_vector(dense<Row>(row), buffer);
    LOADCAST_TRY(values);
    return call(*values);
  }

  template <class V, class Call>
  static Status with_output(V& output, const Call& call) {
    auto&& out = dense<Out>(output);
    LOADCAST_TRY(check_vector(out));
    if (const std::optional<Out> values = vector_in_place<T>(out)) {
      return call(*values);
    }
    Stack buffer(heap());
    const Result<Out> values = buffer.take(count(out.size()));
    LOADCAST_TRY(values);
    LOADCAST_TRY(call(*values));
    write(*values, out, 0);
    return {};
  }

  /// For rows that depend on those before them.
  template <class X, class V, class Call>
  static Status at_once(X& x, V& out, const Call& call) {
    Stack buffer(heap());
    const Result<Rows> rows = read_rows(dense<Rows>(x), buffer);
    LOADCAST_TRY(rows);
    return with_output(out, [&](Out values) { return call(*rows, values); });
  }

  template <class X, class V, class Call>
  static Status in_chunks(X& input, V& output, const Call& call) {
    const auto& x = dense<Rows>(input);
    auto&& out = dense<Out>(output);
    LOADCAST_TRY(check_vector(out));
    const std::optional<Rows> rows = rows_in_place(x);
    if (const std::optional<Out> values = vector_in_place<T>(out); rows && values) {
      return call(*rows, *values);
    }
    const std::size_t total = count(x.rows());
    LOADCAST_TRY(check_output(total, count(out.size())));
    const std::size_t width = rows ? 0 : count(x.cols());
    const std::size_t chunk = std::max<std::size_t>(stack_bytes / sizeof(T) / (width + 1), 1);
    Stack buffer(heap());
    const Result<Out> room = buffer.take(chunk * (width + 1));
    LOADCAST_TRY(room);
    const auto source = evaluator_of(x);
    // Without rows it still calls once, for the model's own checks.
    for (std::size_t first = 0; first == 0 || first < total; first += chunk) {
      const Out values = room->last(std::min(chunk, total - first));
      LOADCAST_TRY(call(
          rows ? rows->slice(first, values.size()) : copy_rows(source, first, {room->data(), values.size(), width}),
          values));
      write(values, out, first);
    }
    return {};
  }

  /// A vector of fixed or bounded size where the rows are, so that it needs no heap.
  template <class X, class Call>
  static auto into_vector(const X& x, const Call& call)
      -> Result<Eigen::Matrix<T, X::RowsAtCompileTime, 1, Eigen::ColMajor, X::MaxRowsAtCompileTime, 1>> {
    Eigen::Matrix<T, X::RowsAtCompileTime, 1, Eigen::ColMajor, X::MaxRowsAtCompileTime, 1> values;
    values.resize(x.rows());
    LOADCAST_TRY(call(as_span(values)));
    return values;
  }

 private:
  // Eigen 3.4 sets the flag for slices that have no data().
  template <class E>
  static constexpr bool in_memory = (E::Flags & Eigen::DirectAccessBit) != 0 && EigenLike<E, const T>;

  static std::size_t count(Index size) noexcept { return static_cast<std::size_t>(size); }

  /// The argument as an expression. One that is none converts to `View`.
  template <class View, class Argument>
  static decltype(auto) dense(Argument& argument) {
    if constexpr (EigenDense<Argument>) {
      static_assert(std::is_same_v<typename Argument::Scalar, T>,
                    "the expression has another scalar type than the model: convert it with cast<>()");
      return argument.derived();
    } else {
      return as_eigen(View(argument));
    }
  }

  /// It computes a product or a solve once, and all else a value at a time.
  template <class E>
  static Eigen::internal::evaluator<E> evaluator_of(const E& expression) {
    return Eigen::internal::evaluator<E>(expression);
  }

  template <class E>
  static Status check_vector(const E& vector) noexcept {
    if (vector.rows() > 1 && vector.cols() > 1) {
      return Error{ErrorCode::size_mismatch, "a matrix was given for a vector: give one row or one column of it"};
    }
    return {};
  }

  template <class E>
  static std::optional<Rows> rows_in_place(const E& x) noexcept {
    if constexpr (in_memory<E>) {
      const Index stride = x.rows() > 1 ? x.rowStride() : x.cols();
      if ((x.cols() <= 1 || x.colStride() == 1) && stride >= x.cols()) {
        return Rows(x.data(), count(x.rows()), count(x.cols()), count(stride));
      }
    }
    return std::nullopt;
  }

  template <class Value, class E>
  static std::optional<std::span<Value>> vector_in_place(E& vector) noexcept {
    if constexpr (in_memory<E>) {
      if (vector.size() <= 1 || (vector.rows() == 1 ? vector.colStride() : vector.rowStride()) == 1) {
        return std::span<Value>(vector.data(), count(vector.size()));
      }
    }
    return std::nullopt;
  }

  template <class Evaluator>
  static Rows copy_rows(const Evaluator& source, std::size_t first, MatrixView<T> to) {
    for (std::size_t row = 0; row < to.rows(); ++row) {
      for (std::size_t col = 0; col < to.cols(); ++col) {
        to(row, col) = source.coeff(static_cast<Index>(first + row), static_cast<Index>(col));
      }
    }
    return to;
  }

  template <class E, class Buffer>
  static Result<Rows> copy_all(const E& x, Buffer& buffer) {
    const Result<Out> room = buffer.take(count(x.size()));
    LOADCAST_TRY(room);
    return copy_rows(evaluator_of(x), 0, {room->data(), count(x.rows()), count(x.cols())});
  }

  template <class E, class Buffer>
  static Result<Rows> read_rows(const E& x, Buffer& buffer) {
    const std::optional<Rows> rows = rows_in_place(x);
    return rows ? *rows : copy_all(x, buffer);
  }

  template <class E, class Buffer>
  static Result<Row> read_vector(const E& vector, Buffer& buffer) {
    LOADCAST_TRY(check_vector(vector));
    if (const std::optional<Row> values = vector_in_place<const T>(vector)) {
      return *values;
    }
    const Result<Rows> copy = copy_all(vector, buffer);
    LOADCAST_TRY(copy);
    return Row(copy->data(), count(vector.size()));
  }

  template <class E>
  static void write(Row values, E& out, std::size_t first) {
    for (std::size_t index = 0; index < values.size(); ++index) {
      const auto at = static_cast<Index>(first + index);
      (out.rows() == 1 ? out.coeffRef(0, at) : out.coeffRef(at, 0)) = values[index];
    }
  }
};

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
