#pragma once

#include <cmath>
#include <cstddef>
#include <loadcast/kernels/vector.hpp>

// Cholesky for the small systems that online models solve every hour. It works on the upper triangle, whose rows need
// no sums across lanes; in a few dozen unknowns those sums are most of what kernels/cholesky.hpp would spend.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Turns the `size` rows of [A b] into [U c], where A = U'U and U'c = b. `stride` is a whole number of packs.
/// Returns false where A is not positive definite. Cells below the diagonal must be finite, and become rubbish.
template <Real T, class L = Lanes<T>>
[[nodiscard]] bool factor_small_system(T* cells, std::size_t size, std::size_t stride) noexcept {
  using Pack = typename L::Pack;
  for (std::size_t row = 0; row < size; ++row) {
    T* const own = cells + (row * stride);
    Pack inverse(T{0});
    for (std::size_t first = row / L::width * L::width; first <= size; first += L::width) {
      Pack even(T{0});
      Pack odd(T{0});
      const T* above = cells;
      for (; above + stride < own; above += 2 * stride) {
        even = L::fma(Pack(above[row]), L::load(above + first), even);
        odd = L::fma(Pack(above[stride + row]), L::load(above + stride + first), odd);
      }
      if (above < own) {
        even = L::fma(Pack(above[row]), L::load(above + first), even);
      }
      const Pack left = L::load(own + first) - (even + odd);
      if (first <= row) {
        L::store(own + first, left);
        if (!is_finite(own[row]) || own[row] <= 0) {
          return false;
        }
        inverse = Pack(1 / std::sqrt(own[row]));
      }
      L::store(own + first, left * inverse);
    }
  }
  return true;
}

/// Solves for the first `count` unknowns of a factored system, as if it had no others.
template <Real T>
void solve_small_system(const T* cells, std::size_t size, std::size_t stride, T* x, std::size_t count) noexcept {
  for (std::size_t row = count; row-- > 0;) {
    const T* const own = cells + (row * stride);
    T left = own[size];
    for (std::size_t col = count - 1; col > row; --col) {  // The newest unknown last: only it is waited for.
      left -= own[col] * x[col];
    }
    x[row] = left / own[row];
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
