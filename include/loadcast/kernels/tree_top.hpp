#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <loadcast/kernels/simd.hpp>

// The top six levels of many trees at once, one tree in each byte lane. A walk leaves them by one of 64 exits.
//
// A row is first turned into ranks among the thresholds, which fit a byte and compare exactly as the values do.
// Each level's node is then chosen by blends and its input by shuffles. Nothing is gathered: SSE2 and NEON cannot,
// and on x86 with the microcode against Gather Data Sampling a gather is slower than scalar loads.
namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr std::size_t top_levels = 6;  ///< Boosting's default depth. Each level more doubles the blends.
inline constexpr std::size_t top_exits = std::size_t{1} << top_levels;
inline constexpr std::size_t group_trees = 64;  ///< Trees in a group: the bytes of the widest vector.
/// What a byte can index. An input with many thresholds takes several.
inline constexpr std::size_t top_columns = 256;

/// A column's thresholds in rising order, for a search in two steps of 16. At least the last is padding.
template <Real T>
struct TopEdges {
  static constexpr std::size_t run = 16;
  static constexpr std::size_t capacity = (run * run) - 1;

  TopEdges() noexcept {
    last_of_run.fill(std::numeric_limits<T>::max());
    all.fill(std::numeric_limits<T>::max());
  }

  void set(std::size_t rank, T threshold) noexcept {
    all[rank] = threshold;
    last_of_run[rank / run] = all[rank | (run - 1)];
  }

  /// How many lie below a finite `value`.
  std::size_t rank_of(T value) const noexcept {
    const std::size_t first = run * count_below(last_of_run.data(), value);
    return first + count_below(&all[first], value);
  }

  static std::size_t count_below(const T* edges, T value) noexcept {
#if LOADCAST_SIMD && defined(__AVX512F__)
    if constexpr (sizeof(T) == 4) {
      const unsigned below = _mm512_cmp_ps_mask(_mm512_loadu_ps(edges), _mm512_set1_ps(value), _CMP_LT_OQ);
      return static_cast<std::size_t>(std::popcount(below));
    }
#elif LOADCAST_SIMD && defined(__AVX2__)
    if constexpr (sizeof(T) == 4) {
      const auto below = [&](const T* eight) {
        return _mm256_castps_si256(_mm256_cmp_ps(_mm256_loadu_ps(eight), _mm256_set1_ps(value), _CMP_LT_OQ));
      };
      const int twice = _mm256_movemask_epi8(_mm256_packs_epi32(below(edges), below(edges + 8)));
      return static_cast<std::size_t>(std::popcount(static_cast<unsigned>(twice))) / 2;
    }
#elif LOADCAST_SIMD && defined(__aarch64__)
    if constexpr (sizeof(T) == 4) {
      const auto below = [&](const T* four) { return vcltq_f32(vld1q_f32(four), vdupq_n_f32(value)); };
      return 0U - vaddvq_u32(vaddq_u32(vaddq_u32(below(edges), below(edges + 4)),
                                       vaddq_u32(below(edges + 8), below(edges + 12))));
    }
#endif
    std::uint32_t count = 0;
#pragma GCC unroll 1
    for (std::size_t index = 0; index < run; ++index) {
      count += edges[index] < value;
    }
    return count;
  }

  std::array<T, run> last_of_run;
  std::array<T, run * run> all;
};

/// The nodes at one place in a group's trees. The root is place 0, and the children of place i are 2i + 1 and 2i + 2.
struct TopNodes {
  std::array<std::int8_t, group_trees> column;
  std::array<std::int8_t, group_trees> rank;  ///< A greater one goes right.
};

/// Ranks are shifted to signed bytes, the only ones that SSE2 and AVX2 compare.
constexpr std::int8_t signed_rank(std::size_t rank) noexcept { return static_cast<std::int8_t>(rank ^ 0x80U); }

struct ScalarByteLanes {
  using Pack = std::int8_t;
  using Mask = bool;

  static Pack append_bit(Pack path, Mask bit) noexcept { return static_cast<Pack>(path + path + (bit ? 1 : 0)); }
  static Pack look_up(const std::int8_t* table, std::size_t /*size*/, Pack index) noexcept {
    return table[static_cast<std::uint8_t>(index)];
  }
};

#if LOADCAST_SIMD && defined(__GNUC__)
/// The compiler's own vectors, since xsimd 8 has no shuffle by a variable.
struct VectorByteLanes {
#if defined(__AVX512BW__)
  using Pack [[gnu::vector_size(64)]] = std::int8_t;
#elif defined(__AVX2__)
  using Pack [[gnu::vector_size(32)]] = std::int8_t;
#else
  using Pack [[gnu::vector_size(16)]] = std::int8_t;
#endif
  using Mask = decltype(Pack{} > 0);
  using Bytes [[gnu::vector_size(sizeof(Pack))]] = std::uint8_t;

  static Pack append_bit(Pack path, Mask bit) noexcept { return bit ? path + path + 1 : path + path; }

  /// `table` can be read up to a multiple of 16.
  static Pack look_up(const std::int8_t* table, [[maybe_unused]] std::size_t size, Pack index) noexcept {
    auto rest = reinterpret_cast<Bytes>(index);
    Pack found{};
#if defined(__SSSE3__) || defined(__aarch64__)
    for (std::size_t first = 0; first < size; first += 16, rest -= 16) {
      found |= look_up_16(table + first, rest);
    }
#else
    // SSE2 cannot shuffle bytes or insert one, so the halves are put together in ordinary registers.
    const auto picks = std::bit_cast<std::array<std::uint8_t, sizeof(Pack)> >(rest);
    std::array<std::uint64_t, 2> halves{};
#pragma GCC unroll 16
    for (std::size_t lane = 0; lane < sizeof(Pack); ++lane) {
      halves[lane / 8] |= std::uint64_t{static_cast<std::uint8_t>(table[picks[lane]])} << (8 * (lane % 8));
    }
    found =
        reinterpret_cast<Pack>(_mm_set_epi64x(static_cast<long long>(halves[1]), static_cast<long long>(halves[0])));
#endif
    return found;
  }

 private:
#if defined(__aarch64__)
  /// 0 where the index is 16 or more.
  static Pack look_up_16(const std::int8_t* table, Bytes index) noexcept {
    return reinterpret_cast<Pack>(vqtbl1q_s8(vld1q_s8(table), reinterpret_cast<uint8x16_t>(index)));
  }
#elif defined(__SSSE3__)
  /// 0 where the index is 16 or more: the saturating sum sets its top bit.
  static Pack look_up_16(const std::int8_t* table, Bytes index) noexcept {
    const __m128i entries = _mm_loadu_si128(reinterpret_cast<const __m128i*>(table));
#if defined(__AVX512BW__)
    const __m512i picks = _mm512_adds_epu8(reinterpret_cast<__m512i>(index), _mm512_set1_epi8(0x70));
    return reinterpret_cast<Pack>(_mm512_shuffle_epi8(_mm512_maskz_broadcast_i32x4(0xffff, entries), picks));
#elif defined(__AVX2__)
    const __m256i picks = _mm256_adds_epu8(reinterpret_cast<__m256i>(index), _mm256_set1_epi8(0x70));
    return reinterpret_cast<Pack>(_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(entries), picks));
#else
    const __m128i picks = _mm_adds_epu8(reinterpret_cast<__m128i>(index), _mm_set1_epi8(0x70));
    return reinterpret_cast<Pack>(_mm_shuffle_epi8(entries, picks));
#endif
  }
#endif
};

using ByteLanes = VectorByteLanes;
#else
using ByteLanes = ScalarByteLanes;
#endif

/// The walks of one pack of trees. A step is a template on its level, so that the turns so far stay in registers.
template <class L>
struct TopWalk {
  using Pack = typename L::Pack;

  /// In each lane, the byte of the node that the first `Turns` lead to, among those from `first` on that agree in the
  /// later turns. The latest turn is used last, so the other blends need not wait for it.
  template <std::size_t Level, std::size_t Turns = Level>
  [[gnu::always_inline]] Pack choose(const std::int8_t* first) const noexcept {
    if constexpr (Turns == 0) {
      Pack bytes;
      std::memcpy(&bytes, first, sizeof bytes);
      return bytes;
    } else {
      const Pack left = choose<Level, Turns - 1>(first);
      const Pack right = choose<Level, Turns - 1>(first + (sizeof(TopNodes) << (Level - Turns)));
      return went_right[Turns - 1] ? right : left;
    }
  }

  template <std::size_t Level = 0>
  [[gnu::always_inline]] Pack descend(const std::int8_t* nodes, Pack path) noexcept {
    if constexpr (Level == top_levels) {
      return path;
    } else {
      went_right[Level] = L::look_up(ranks, columns, choose<Level>(nodes)) > choose<Level>(nodes + group_trees);
      return descend<Level + 1>(nodes + (sizeof(TopNodes) << Level), L::append_bit(path, went_right[Level]));
    }
  }

  const std::int8_t* ranks;
  std::size_t columns;
  typename L::Mask went_right[top_levels];
};

/// Walks the top levels of a group's first `trees`, and writes each one's exit, counted from the left.
template <class L = ByteLanes>
void walk_tops(const TopNodes* group, std::size_t trees, const std::int8_t* ranks, std::size_t columns,
               std::array<std::uint8_t, group_trees>& exits) noexcept {
  using Pack = typename L::Pack;
  for (std::size_t first = 0; first < trees; first += sizeof(Pack)) {
    TopWalk<L> walk{.ranks = ranks, .columns = columns, .went_right = {}};
    const Pack path = walk.descend(reinterpret_cast<const std::int8_t*>(group) + first, Pack{});
    std::memcpy(&exits[first], &path, sizeof path);
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
