#pragma once

#include <cmath>
#include <cstddef>
#include <loadcast/kernels/vector.hpp>

// Cholesky for the small systems that online models solve every hour. It works on the upper triangle, whose rows need
// no sums across lanes; in a few dozen unknowns those sums are most of what kernels/cholesky.hpp would spend.
namespace loadcast::inline LOADCAST_ABI::detail {

/// The values that a system takes: the upper triangle of [A b] row after row, and room for the widest pack after it.
constexpr std::size_t small_system_storage(std::size_t size) noexcept { return (size * (size + 3) / 2) + 16; }

/// Where a row's column 0 would lie. Only its columns from `row` to `size` are stored.
constexpr std::size_t small_system_row(std::size_t size, std::size_t row) noexcept {
  return row * ((2 * size) + 1 - row) / 2;
}

/// Turns [A b] into [U c], where A = U'U and U'c = b. Returns false where A is not positive definite.
template <Real T, class L = Lanes<T>>
[[nodiscard]] bool factor_small_system(T* cells, std::size_t size) noexcept {
  using Pack = typename L::Pack;
  for (std::size_t row = 0; row < size; ++row) {
    T* const own = cells + small_system_row(size, row);
    const Pack next_row = L::load(own + size + 1);  // The last pack runs over into it.
    Pack inverse(T{0});
    for (std::size_t first = row; first <= size; first += L::width) {
      Pack even(T{0});
      Pack odd(T{0});
      const T* above = cells;
      std::size_t done = 0;
      for (; done + 1 < row; done += 2) {
        even = L::fma(Pack(above[row]), L::load(above + first), even);
        above += size - done;
        odd = L::fma(Pack(above[row]), L::load(above + first), odd);
        above += size - done - 1;
      }
      if (done < row) {
        even = L::fma(Pack(above[row]), L::load(above + first), even);
      }
      const Pack left = L::load(own + first) - (even + odd);
      if (first == row) {
        L::store(own + first, left);
        if (!is_finite(own[row]) || own[row] <= 0) {
          return false;
        }
        inverse = Pack(1 / std::sqrt(own[row]));
      }
      L::store(own + first, left * inverse);
    }
    L::store(own + size + 1, next_row);
  }
  return true;
}

/// Solves for the first `count` unknowns of a factored system, as if it had no others.
template <Real T>
void solve_small_system(const T* cells, std::size_t size, T* x, std::size_t count) noexcept {
  for (std::size_t row = count; row-- > 0;) {
    const T* const own = cells + small_system_row(size, row);
    T left = own[size];
    for (std::size_t col = count - 1; col > row; --col) {  // The newest unknown last: only it is waited for.
      left -= own[col] * x[col];
    }
    x[row] = left / own[row];
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
