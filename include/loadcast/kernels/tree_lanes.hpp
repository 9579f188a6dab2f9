#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <loadcast/kernels/simd.hpp>

// The lane sets of the tree walk. It lives on gathers, which xsimd 8 lacks and SSE2 and NEON do not have at all:
// there, interleaved scalar walks are faster than emulated gathers.
namespace loadcast::inline LOADCAST_ABI::detail {

/// One node of a tree that is laid out level by level, with the two children of a node side by side.
template <Real T>
struct PackedNode {
  static constexpr unsigned input_bits = 12;
  static constexpr unsigned step_shift = input_bits + 1;
  static constexpr std::size_t max_inputs = std::size_t{1} << input_bits;
  static constexpr std::size_t max_step = (std::size_t{1} << (32 - step_shift)) - 1;

  T value = 0;  ///< A leaf's output, or the greatest input that goes left.
  /// From the lowest bit: the input, whether a missing one goes right, the distance to the left child. 0 in a leaf.
  Bits<T> link = 0;

  template <class Archive>
  void archive(Archive& archive) noexcept {
    archive(value, link);
  }
};

template <Real T>
struct ScalarTreeLanes {
  using Pack = T;
  using Words = Bits<T>;
  static constexpr std::size_t width = 1;
  static constexpr std::size_t walks = 6;  ///< Independent walks in flight, which hide the latency of each.

  static void fetch(const PackedNode<T>* nodes, Words at, Pack& value, Words& link) noexcept {
    value = nodes[at].value;
    link = nodes[at].link;
  }
  static Words gather(const T* values, Words at) noexcept {
    Words bits = 0;
    std::memcpy(&bits, values + at, sizeof bits);
    return opaque(bits);
  }
  static bool any(Words words) noexcept { return words != 0; }
  static Words flag(bool holds) noexcept { return holds; }
};

#if LOADCAST_SIMD && defined(__AVX2__) && defined(__GNUC__)

#if defined(__AVX512F__)
using Register = __m512i;
#else
using Register = __m256i;
#endif

template <Real T>
struct VectorTreeLanes {
  using Pack [[gnu::vector_size(sizeof(Register))]] = T;
  using Words [[gnu::vector_size(sizeof(Register))]] = Bits<T>;
  static constexpr std::size_t width = sizeof(Register) / sizeof(T);
  static constexpr std::size_t walks = 3;

  static void fetch(const PackedNode<T>* nodes, Words at, Pack& value, Words& link) noexcept {
    if constexpr (sizeof(T) == 8) {
      value = reinterpret_cast<Pack>(gather(&nodes->value, at + at));
      link = gather(&nodes->value, at + at + 1);
    } else {  // A node is one 64-bit word, so half as many loads bring both fields.
#if defined(__AVX512F__)
      const Register low = _mm512_i32gather_epi64(_mm512_castsi512_si256(raw(at)), nodes, 8);
      const Register high = _mm512_i32gather_epi64(_mm512_extracti64x4_epi64(raw(at), 1), nodes, 8);
      const Words even{0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
      value = reinterpret_cast<Pack>(_mm512_permutex2var_epi32(low, raw(even), high));
      link = words(_mm512_permutex2var_epi32(low, raw(even + 1), high));
#else
      const auto* const pairs = reinterpret_cast<const double*>(nodes);
      const Register order = _mm256_permute4x64_epi64(raw(at), 0xd8);
      const __m256 low = _mm256_castpd_ps(_mm256_i32gather_pd(pairs, _mm256_castsi256_si128(order), 8));
      const __m256 high = _mm256_castpd_ps(_mm256_i32gather_pd(pairs, _mm256_extracti128_si256(order, 1), 8));
      value = _mm256_shuffle_ps(low, high, 0x88);
      link = reinterpret_cast<Words>(_mm256_shuffle_ps(low, high, 0xdd));
#endif
    }
  }

  static Words gather(const T* values, Words at) noexcept {
#if defined(__AVX512F__)
    if constexpr (sizeof(T) == 4) {
      return words(_mm512_i32gather_epi32(raw(at), values, 4));
    } else {
      return words(_mm512_i64gather_epi64(raw(at), values, 8));
    }
#else
    if constexpr (sizeof(T) == 4) {
      return words(_mm256_i32gather_epi32(reinterpret_cast<const int*>(values), raw(at), 4));
    } else {
      return words(_mm256_i64gather_epi64(reinterpret_cast<const long long*>(values), raw(at), 8));
    }
#endif
  }

  static bool any(Words bits) noexcept {
#if defined(__AVX512F__)
    return _mm512_test_epi32_mask(raw(bits), raw(bits)) != 0;
#else
    return _mm256_testz_si256(raw(bits), raw(bits)) == 0;
#endif
  }

  /// 1 in each lane where a comparison holds, else 0.
  template <class Mask>
  static Words flag(Mask holds) noexcept {
    return holds ? Words{} + 1 : Words{};
  }

 private:
  static Register raw(Words bits) noexcept { return reinterpret_cast<Register>(bits); }
  static Words words(Register bits) noexcept { return reinterpret_cast<Words>(bits); }
};

template <Real T>
using TreeLanes = VectorTreeLanes<T>;
#else
template <Real T>
using TreeLanes = ScalarTreeLanes<T>;
#endif

}  // namespace loadcast::inline LOADCAST_ABI::detail
