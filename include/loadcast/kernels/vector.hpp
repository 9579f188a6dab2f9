#pragma once

#include <cstddef>
#include <loadcast/kernels/simd.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T, class L = Lanes<T>>
T dot(const T* a, const T* b, std::size_t size) noexcept {
  typename L::Pack sums(T{0});
  std::size_t at = 0;
  for (; at + L::width <= size; at += L::width) {
    sums = L::fma(L::load(a + at), L::load(b + at), sums);
  }
  T sum = L::sum(sums);
  for (; at < size; ++at) {
    sum += a[at] * b[at];
  }
  return sum;
}

/// y += factor * x
template <Real T, class L = Lanes<T>>
void add_scaled(T* y, T factor, const T* x, std::size_t size) noexcept {
  const typename L::Pack factors(factor);
  std::size_t at = 0;
  for (; at + L::width <= size; at += L::width) {
    L::store(y + at, L::fma(factors, L::load(x + at), L::load(y + at)));
  }
  for (; at < size; ++at) {
    y[at] += factor * x[at];
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
