#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <loadcast/kernels/vector.hpp>
#include <type_traits>

// The short sums of online models, which keep coefficients at a few hours or leads and interpolate between two.
namespace loadcast::inline LOADCAST_ABI::detail {

#if LOADCAST_SIMD && defined(__GNUC__)
/// Packs of 16 bytes, whatever the widest are.
template <Real T>
struct NarrowLanes {
  using Pack [[gnu::vector_size(16)]] = T;
  static constexpr std::size_t width = 16 / sizeof(T);

  static Pack load(const T* from) noexcept {
    Pack values;
    std::memcpy(&values, from, sizeof values);
    return values;
  }
  static void store(T* to, Pack values) noexcept { std::memcpy(to, &values, sizeof values); }
};

/// For `N` values side by side, which compilers would shuffle into wider packs. Only the operators are common to both.
template <Real T, std::size_t N>
using LanesFor = std::conditional_t<N % NarrowLanes<T>::width == 0, NarrowLanes<T>, ScalarLanes<T>>;
#else
template <Real T, std::size_t N>
using LanesFor = ScalarLanes<T>;
#endif

/// y += a * b, lane by lane.
template <Real T, std::size_t N, class L = LanesFor<T, N>>
void add_product(std::array<T, N>& y, const std::array<T, N>& a, const std::array<T, N>& b) noexcept {
  for (std::size_t at = 0; at < N; at += L::width) {
    L::store(&y[at], L::load(&y[at]) + (L::load(&a[at]) * L::load(&b[at])));
  }
}

/// x * factor
template <Real T, std::size_t N, class L = LanesFor<T, N>>
std::array<T, N> times(const std::array<T, N>& x, T factor) noexcept {
  std::array<T, N> out;
  for (std::size_t at = 0; at < N; at += L::width) {
    L::store(&out[at], L::load(&x[at]) * factor);
  }
  return out;
}

/// `N` sums of `x` times coefficients that lie `along` the way from `from` to `to`.
template <Real T, std::size_t N, std::size_t Size, class L = LanesFor<T, N>>
std::array<T, N> interpolated_dots(const std::array<std::array<T, N>, Size>& from,
                                   const std::array<std::array<T, N>, Size>& to, T along,
                                   const std::array<const std::array<T, N>*, Size>& x) noexcept {
  std::array<T, N> out;
  for (std::size_t at = 0; at < N; at += L::width) {
    constexpr std::size_t chains = L::width > 1 ? 2 : 1;
    typename L::Pack first[chains]{};
    typename L::Pack second[chains]{};
    LOADCAST_UNROLL
    for (std::size_t term = 0; term < Size; ++term) {
      const typename L::Pack values = L::load(x[term]->data() + at);
      first[term % chains] += L::load(&from[term][at]) * values;
      second[term % chains] += L::load(&to[term][at]) * values;
    }
    if constexpr (chains == 2) {
      first[0] += first[1];
      second[0] += second[1];
    }
    L::store(&out[at], first[0] + ((second[0] - first[0]) * along));
  }
  return out;
}

/// `L::sum`, in fewer steps than the horizontal additions of x86.
template <Real T, class L>
T sum_of(typename L::Pack values) noexcept {
  using Narrow = LanesFor<T, L::width>;
  if constexpr (Narrow::width < 4) {
    return L::sum(values);
  } else {
    std::array<T, L::width> lanes;
    L::store(lanes.data(), values);
    typename Narrow::Pack sums = Narrow::load(lanes.data());
    for (std::size_t at = 4; at < L::width; at += 4) {
      sums += Narrow::load(&lanes[at]);
    }
    sums += typename Narrow::Pack{sums[2], sums[3], sums[2], sums[3]};
    return sums[0] + sums[1];
  }
}

/// One such sum.
template <Real T, class L = Lanes<T>>
T interpolated_dot(const T* from, const T* to, T along, const T* x, std::size_t size) noexcept {
  using Pack = typename L::Pack;
  if constexpr (L::width > 1) {
    if (size < L::width) [[unlikely]] {
      return interpolated_dot<T, ScalarLanes<T>>(from, to, along, x, size);
    }
  }
  Pack first(T{0});
  Pack second(T{0});
  const auto add = [&](std::size_t at, Pack values) {
    first = L::fma(L::load(from + at), values, first);
    second = L::fma(L::load(to + at), values, second);
  };
  const std::size_t rest = size % L::width;
  if constexpr (L::width > 1) {  // The odd values come first, as a whole pack whose other lanes count for nothing.
    static constexpr std::array<T, 32> ones{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    add(0, L::load(x) * L::load(&ones[16 - rest]));
  }
  for (std::size_t at = rest; at < size; at += L::width) {
    add(at, L::load(x + at));
  }
  return sum_of<T, L>(L::fma(second - first, Pack(along), first));
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
