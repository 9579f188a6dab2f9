#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/core/numbers.hpp>

#if LOADCAST_SIMD
// g++ 12 warns falsely inside its own AVX-512 intrinsics unless they are first seen under this pragma.
#if defined(__AVX512F__) && defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif
#include <xsimd/xsimd.hpp>
#endif

// An array of packs stays in registers only if its loops are unrolled and inlined, which -O2 does not promise.
#if defined(__GNUC__)
#define LOADCAST_UNROLL _Pragma("GCC unroll 16")
#define LOADCAST_INLINE [[gnu::always_inline]] inline
#else
#define LOADCAST_UNROLL
#define LOADCAST_INLINE inline
#endif

// Kernels are templates on a lane set, so one source gives the vector path and the scalar path.
namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T>
struct ScalarLanes {
  using Pack = T;
  static constexpr std::size_t width = 1;
  static constexpr bool masked = false;

  static Pack load(const T* from) noexcept { return *from; }
  static void store(T* to, Pack values) noexcept { *to = values; }
  static Pack fma(Pack a, Pack b, Pack c) noexcept { return (a * b) + c; }
  static Pack min(Pack a, Pack b) noexcept { return std::min(a, b); }
  static Pack max(Pack a, Pack b) noexcept { return std::max(a, b); }
  static Pack sqrt(Pack values) noexcept { return std::sqrt(values); }
  static Pack select(bool which, Pack yes, Pack no) noexcept { return which ? yes : no; }
  static T sum(Pack values) noexcept { return values; }
};

#if LOADCAST_SIMD
template <Real T>
struct VectorLanes {
  using Pack = xsimd::batch<T>;
  static constexpr std::size_t width = Pack::size;

  static Pack load(const T* from) noexcept { return Pack::load_unaligned(from); }
  static void store(T* to, Pack values) noexcept { values.store_unaligned(to); }
  static Pack fma(Pack a, Pack b, Pack c) noexcept { return xsimd::fma(a, b, c); }
  static Pack min(Pack a, Pack b) noexcept { return xsimd::min(a, b); }
  static Pack max(Pack a, Pack b) noexcept { return xsimd::max(a, b); }
  static Pack sqrt(Pack values) noexcept { return xsimd::sqrt(values); }
  static Pack select(xsimd::batch_bool<T> which, Pack yes, Pack no) noexcept { return xsimd::select(which, yes, no); }
  static T sum(Pack values) noexcept {
#if XSIMD_VERSION_MAJOR >= 9
    return xsimd::reduce_add(values);
#else
    return xsimd::hadd(values);
#endif
  }

  // With `masked`, the first `count` lanes can be moved alone, which spares short vectors a scalar tail.
#if defined(__AVX512F__)
  static constexpr bool masked = true;

  static Pack load_first(const T* from, std::size_t count) noexcept {
    if constexpr (sizeof(T) == 4) {
      return _mm512_maskz_loadu_ps(static_cast<__mmask16>((1U << count) - 1), from);
    } else {
      return _mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << count) - 1), from);
    }
  }
  static void store_first(T* to, Pack values, std::size_t count) noexcept {
    if constexpr (sizeof(T) == 4) {
      _mm512_mask_storeu_ps(to, static_cast<__mmask16>((1U << count) - 1), values);
    } else {
      _mm512_mask_storeu_pd(to, static_cast<__mmask8>((1U << count) - 1), values);
    }
  }
#else
  static constexpr bool masked = false;
#endif
};

template <Real T>
using Lanes = VectorLanes<T>;
#else
template <Real T>
using Lanes = ScalarLanes<T>;
#endif

/// `size`, rounded up to whole packs. It depends on the instruction set, so padding is never saved.
template <Real T>
constexpr std::size_t padded(std::size_t size) noexcept {
  return round_up(size, Lanes<T>::width);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
