#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/kernels/simd.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T, class L = Lanes<T>>
T dot(const T* a, const T* b, std::size_t size) noexcept {
  typename L::Pack sums(T{0});
  const std::size_t whole = size - (size % L::width);  // Named, or g++ 12 warns of the tail when `size` is a constant.
  for (std::size_t at = 0; at < whole; at += L::width) {
    sums = L::fma(L::load(a + at), L::load(b + at), sums);
  }
  if constexpr (L::masked) {
    return L::sum(L::fma(L::load_first(a + whole, size - whole), L::load_first(b + whole, size - whole), sums));
  }
  T sum = L::sum(sums);
  for (std::size_t at = whole; at < size; ++at) {
    sum += a[at] * b[at];
  }
  return sum;
}

/// Puts `value` first among lags that run from the newest, and drops the oldest.
template <Real T, std::size_t Size>
void push_front(std::array<T, Size>& lags, T value) noexcept {
  std::shift_right(lags.begin(), lags.end(), 1);
  lags[0] = value;
}

/// y += factor * x
template <Real T, class L = Lanes<T>>
void add_scaled(T* y, T factor, const T* x, std::size_t size) noexcept {
  const typename L::Pack factors(factor);
  const std::size_t whole = size - (size % L::width);
  for (std::size_t at = 0; at < whole; at += L::width) {
    L::store(y + at, L::fma(factors, L::load(x + at), L::load(y + at)));
  }
  if constexpr (L::masked) {
    if (const std::size_t rest = size - whole; rest > 0) {
      L::store_first(y + whole, L::fma(factors, L::load_first(x + whole, rest), L::load_first(y + whole, rest)), rest);
    }
    return;
  }
  for (std::size_t at = whole; at < size; ++at) {
    y[at] += factor * x[at];
  }
}

/// y *= factor, but values smaller than `least` become 0 before they turn denormal, and slow.
template <Real T, class L = Lanes<T>>
void scale_or_drop(T* y, T factor, T least, std::size_t size) noexcept {
  using Pack = typename L::Pack;
  std::size_t at = 0;
  for (; at + L::width <= size; at += L::width) {
    const Pack values = L::load(y + at);
    L::store(y + at, L::select(L::max(values, -values) < Pack(least), Pack(T{0}), values * Pack(factor)));
  }
  for (; at < size; ++at) {
    y[at] = std::abs(y[at]) < least ? 0 : y[at] * factor;
  }
}

/// out = (x - offsets) * factors
template <Real T, class L = Lanes<T>>
void shift_and_scale(const T* x, const T* offsets, const T* factors, T* out, std::size_t size) noexcept {
  std::size_t at = 0;
  for (; at + L::width <= size; at += L::width) {
    L::store(out + at, (L::load(x + at) - L::load(offsets + at)) * L::load(factors + at));
  }
  LOADCAST_SHORT_LOOP
  for (; at < size; ++at) {
    keep_scalar();
    out[at] = (x[at] - offsets[at]) * factors[at];
  }
}

/// The sum of (x - offsets) * factors.
template <Real T, class L = Lanes<T>>
T shifted_dot(const T* x, const T* offsets, const T* factors, std::size_t size) noexcept {
  typename L::Pack sums(T{0});
  std::size_t at = 0;
  for (; at + L::width <= size; at += L::width) {
    sums = L::fma(L::load(x + at) - L::load(offsets + at), L::load(factors + at), sums);
  }
  T sum = L::sum(sums);
  for (; at < size; ++at) {
    sum += (x[at] - offsets[at]) * factors[at];
  }
  return sum;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
