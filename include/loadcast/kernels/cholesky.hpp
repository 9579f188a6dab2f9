#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/view.hpp>
#include <loadcast/kernels/vector.hpp>

// A = F F' for a symmetric positive definite A. Only lower triangles are read or written, and nothing allocates.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Solves F x = b in place.
template <Real T>
void forward_substitute(MatrixView<const T> factor, T* b) noexcept {
  for (std::size_t row = 0; row < factor.rows(); ++row) {
    b[row] = (b[row] - dot(&factor(row, 0), b, row)) / factor(row, row);
  }
}

/// Solves F' x = b in place.
template <Real T>
void back_substitute(MatrixView<const T> factor, T* b) noexcept {
  for (std::size_t row = factor.rows(); row-- > 0;) {
    b[row] /= factor(row, row);
    add_scaled(b, -b[row], &factor(row, 0), row);
  }
}

/// Works out column `col` of F in `Rows` rows from `first` on, which lie below the diagonal. Their sums are
/// independent, and so hide each other's latency.
template <std::size_t Rows, Real T, class L = Lanes<T>>
void cholesky_column(MatrixView<T> a, std::size_t first, std::size_t col) noexcept {
  const T* const above = &a(col, 0);
  std::array<typename L::Pack, Rows> packs;
  std::array<T, Rows> sums;
  LOADCAST_UNROLL
  for (std::size_t row = 0; row < Rows; ++row) {
    packs[row] = typename L::Pack(T{0});
  }
  std::size_t at = 0;
  for (; at + L::width <= col; at += L::width) {
    LOADCAST_UNROLL
    for (std::size_t row = 0; row < Rows; ++row) {
      packs[row] = L::fma(L::load(&a(first + row, at)), L::load(above + at), packs[row]);
    }
  }
  LOADCAST_UNROLL
  for (std::size_t row = 0; row < Rows; ++row) {
    sums[row] = L::sum(packs[row]);
  }
  for (; at < col; ++at) {
    LOADCAST_UNROLL
    for (std::size_t row = 0; row < Rows; ++row) {
      sums[row] += a(first + row, at) * above[at];
    }
  }
  const T inverse = 1 / above[col];
  LOADCAST_UNROLL
  for (std::size_t row = 0; row < Rows; ++row) {
    a(first + row, col) = (a(first + row, col) - sums[row]) * inverse;
  }
}

/// Replaces A by F. Returns false, leaving rubbish, where A is not positive definite to working precision.
template <Real T>
[[nodiscard]] bool cholesky_factor(MatrixView<T> a) noexcept {
  constexpr std::size_t band = 6;  // Rows at once: enough independent sums, and they still fit the registers.
  for (std::size_t first = 0; first < a.rows(); first += band) {
    const std::size_t end = std::min(first + band, a.rows());
    const std::size_t shared = end == first + band ? first : 0;
    for (std::size_t col = 0; col < shared; ++col) {
      cholesky_column<band>(a, first, col);
    }
    for (std::size_t row = first; row < end; ++row) {
      for (std::size_t col = shared; col < row; ++col) {
        cholesky_column<1>(a, row, col);
      }
      const T pivot = a(row, row) - dot(&a(row, 0), &a(row, 0), row);
      if (!is_finite(pivot) || pivot <= 0) {
        return false;
      }
      a(row, row) = std::sqrt(pivot);
    }
  }
  return true;
}

/// Writes the F of A + diag(`added(0)`, `added(1)`, ...) to `factor`, and leaves A as it is.
template <Real T, class Added>
[[nodiscard]] bool cholesky_factor_sum(MatrixView<const T> a, const Added& added, MatrixView<T> factor) noexcept {
  for (std::size_t row = 0; row < factor.rows(); ++row) {
    std::copy_n(&a(row, 0), row + 1, &factor(row, 0));
    factor(row, row) += added(row);
  }
  return cholesky_factor(factor);
}

/// Solves A x = b in place.
template <Real T>
void cholesky_solve(MatrixView<const T> factor, T* b) noexcept {
  forward_substitute(factor, b);
  back_substitute(factor, b);
}

template <Real T>
T cholesky_log_determinant(MatrixView<const T> factor) noexcept {
  T sum = 0;
  for (std::size_t row = 0; row < factor.rows(); ++row) {
    sum += 2 * std::log(factor(row, row));
  }
  return sum;
}

/// Element (`at`, `at`) of the inverse of A. `scratch` has room for one row.
template <Real T>
T cholesky_inverse_diagonal(MatrixView<const T> factor, std::size_t at, T* scratch) noexcept {
  const std::size_t rest = factor.rows() - at;
  std::fill_n(scratch, rest, T{0});
  scratch[0] = 1;
  forward_substitute(factor.slice(at, rest).columns(at, rest), scratch);
  return dot(scratch, scratch, rest);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
