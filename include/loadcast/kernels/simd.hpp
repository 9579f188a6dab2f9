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

// For a loop over what is left after whole packs. g++ -O3 would vectorise and unroll it, which costs more than it
// saves.
#if LOADCAST_SIMD && defined(__GNUC__)
#define LOADCAST_SHORT_LOOP _Pragma("GCC unroll 1")
#else
#define LOADCAST_SHORT_LOOP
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
  static unsigned negative_bits(Pack values) noexcept { return values < 0 ? 1 : 0; }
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

  /// A bit for each lane below 0, the first lane's lowest. On x86 it is the sign, which -0 and a NaN may have too.
  static unsigned negative_bits(Pack values) noexcept {
#if defined(__AVX512F__)
    if constexpr (sizeof(T) == 4) {
      return _mm512_cmp_ps_mask(values, _mm512_setzero_ps(), _CMP_LT_OQ);
    } else {
      return _mm512_cmp_pd_mask(values, _mm512_setzero_pd(), _CMP_LT_OQ);
    }
#elif defined(__AVX__)
    if constexpr (sizeof(T) == 4) {
      return static_cast<unsigned>(_mm256_movemask_ps(values));
    } else {
      return static_cast<unsigned>(_mm256_movemask_pd(values));
    }
#elif defined(__aarch64__)
    if constexpr (sizeof(T) == 4) {
      return vaddvq_u32(vandq_u32(uint32x4_t{1, 2, 4, 8}, vcltzq_f32(values)));
    } else {
      return static_cast<unsigned>(vaddvq_u64(vandq_u64(uint64x2_t{1, 2}, vcltzq_f64(values))));
    }
#else
    if constexpr (sizeof(T) == 4) {
      return static_cast<unsigned>(_mm_movemask_ps(values));
    } else {
      return static_cast<unsigned>(_mm_movemask_pd(values));
    }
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

/// Keeps a loaded pack in a register. Tuned for Zen, g++ would read it from memory again for each use, and a tile would
/// then wait for its loads.
template <class Pack>
LOADCAST_INLINE Pack in_register(Pack values) noexcept {
#if LOADCAST_SIMD && defined(__AVX__) && defined(__GNUC__) && !defined(__clang__)
  if constexpr (!Real<Pack>) {
    __asm__ volatile("" : "+v"(values.data));
  }
#endif
  return values;
}

/// Call it in a `LOADCAST_SHORT_LOOP`: g++ 12 has no pragma against vectorising.
LOADCAST_INLINE void keep_scalar() noexcept {
#if LOADCAST_SIMD && defined(__GNUC__)
  __asm__ volatile("");
#endif
}

/// `size`, rounded up to whole packs. It depends on the instruction set, so padding is never saved.
template <Real T>
constexpr std::size_t padded(std::size_t size) noexcept {
  return round_up(size, Lanes<T>::width);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
