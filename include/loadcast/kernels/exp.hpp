#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <limits>
#include <loadcast/kernels/simd.hpp>
#include <numbers>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Exponents are kept within this, so that results and their products with weights never become slow denormals.
template <Real T>
inline constexpr T exponent_limit = sizeof(T) == 4 ? 80 : 900;

#if LOADCAST_SIMD
/// Rounds by an instruction: -ffast-math would cancel the usual trick of adding and subtracting a large number.
template <Real T>
xsimd::batch<T> nearest_integer(xsimd::batch<T> values) noexcept {
#if defined(__AVX512F__) || defined(__SSE4_1__) || defined(__AVX__)
  return xsimd::nearbyint(values);
#elif defined(__aarch64__)
  if constexpr (sizeof(T) == 4) {
    return vrndnq_f32(values);
  } else {
    return vrndnq_f64(values);
  }
#else
  if constexpr (sizeof(T) == 4) {
    return _mm_cvtepi32_ps(_mm_cvtps_epi32(values));
  } else {
    return _mm_cvtepi32_pd(_mm_cvtpd_epi32(values));
  }
#endif
}

/// values * 2^whole
template <Real T>
xsimd::batch<T> times_power_of_two(xsimd::batch<T> values, xsimd::batch<T> whole) noexcept {
#if defined(__AVX512F__)
  if constexpr (sizeof(T) == 4) {
    return _mm512_scalef_ps(values, whole);
  } else {
    return _mm512_scalef_pd(values, whole);
  }
#else
  // The sum's lowest bits are `whole` as an integer, and the shift moves them to the exponent's place.
  using Integers = xsimd::batch<Bits<T>>;
  constexpr int fraction_bits = std::numeric_limits<T>::digits - 1;
  constexpr auto large = static_cast<T>(Bits<T>{3} << (fraction_bits - 1));
  const Integers exponent = std::bit_cast<Integers>(whole + xsimd::batch<T>(large)) << fraction_bits;
  return std::bit_cast<xsimd::batch<T>>(std::bit_cast<Integers>(values) + exponent);
#endif
}
#endif

/// A polynomial for 2^r with |r| <= 1/2, highest power first. It is exact at 0.
template <Real T>
constexpr auto power_of_two_terms() noexcept {
  if constexpr (sizeof(T) == 4) {
    // The least largest relative error, 9e-8, for which Taylor's series needs two more terms.
    return std::array{0.001326473F, 0.009671513F, 0.055507336F, 0.24022242F, 0.693147F, 1.0F};
  } else {
    std::array<double, 13> taylor{};
    double term = 1;
    for (std::size_t power = 0; power < taylor.size(); ++power) {
      taylor[taylor.size() - 1 - power] = term;
      term *= std::numbers::ln2 / static_cast<double>(power + 1);
    }
    return taylor;
  }
}

/// Replaces each x by 2^x, to within a few units in the last place, for |x| <= `exponent_limit`. The packs go through
/// each step together, since one pack's steps wait for each other.
template <Real T, class L = Lanes<T>, std::size_t Packs>
LOADCAST_INLINE void powers_of_two(typename L::Pack (&x)[Packs]) noexcept {
  using Pack = typename L::Pack;
  if constexpr (L::width == 1) {
    LOADCAST_UNROLL
    for (Pack& value : x) {
      value = std::exp2(value);
    }
  } else {
    constexpr auto terms = power_of_two_terms<T>();
    Pack whole[Packs];
    Pack sums[Packs];
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Packs; ++at) {
      whole[at] = nearest_integer(x[at]);
      x[at] -= whole[at];
      sums[at] = Pack(terms[0]);
    }
    LOADCAST_UNROLL
    for (std::size_t term = 1; term < terms.size(); ++term) {
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Packs; ++at) {
        sums[at] = in_register(L::fma(sums[at], x[at], Pack(terms[term])));
      }
    }
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Packs; ++at) {
      x[at] = times_power_of_two(sums[at], whole[at]);
    }
  }
}

template <Real T, class L = Lanes<T>>
LOADCAST_INLINE typename L::Pack power_of_two(typename L::Pack x) noexcept {
  typename L::Pack values[]{x};
  powers_of_two<T, L>(values);
  return values[0];
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
