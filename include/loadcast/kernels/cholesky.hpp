#pragma once

#include <algorithm>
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

/// Replaces A by F. Returns false, leaving rubbish, where A is not positive definite to working precision.
template <Real T>
[[nodiscard]] bool cholesky_factor(MatrixView<T> a) noexcept {
  constexpr std::size_t band = 8;  // Each finished row serves this many while it is in cache.
  for (std::size_t first = 0; first < a.rows(); first += band) {
    const std::size_t end = std::min(first + band, a.rows());
    for (std::size_t col = 0; col < end; ++col) {
      const T* const above = &a(col, 0);
      if (col >= first) {
        const T pivot = a(col, col) - dot(above, above, col);
        if (!is_finite(pivot) || pivot <= 0) {
          return false;
        }
        a(col, col) = std::sqrt(pivot);
      }
      const T inverse = 1 / a(col, col);
      for (std::size_t row = std::max(first, col + 1); row < end; ++row) {
        a(row, col) = (a(row, col) - dot(&a(row, 0), above, col)) * inverse;
      }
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
