#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <limits>
#include <loadcast/kernels/simd.hpp>

// The steps of a perceptron's prediction, for `Rows` rows that lie `Pitch` values apart. A row's result does not depend
// on the others.
namespace loadcast::inline LOADCAST_ABI::detail {

/// A bit for each of a run of inputs or units, set where it may be other than 0.
using LiveBits = std::size_t;
inline constexpr std::size_t live_run = std::numeric_limits<LiveBits>::digits;

template <Real T, std::size_t Rows, std::size_t Pitch, class L = Lanes<T>>
struct LayerSteps {
  using Pack = typename L::Pack;

  /// out = (x - offsets) * factors
  LOADCAST_INLINE static void scale(const T* x, std::size_t stride, const T* offsets, const T* factors, T* out,
                                    std::size_t size) noexcept {
    std::size_t at = 0;
    for (; at + L::width <= size; at += L::width) {
      const Pack offset = L::load(offsets + at);
      const Pack factor = L::load(factors + at);
      LOADCAST_UNROLL
      for (std::size_t row = 0; row < Rows; ++row) {
        L::store(out + (row * Pitch) + at, (L::load(x + (row * stride) + at) - offset) * factor);
      }
    }
    LOADCAST_SHORT_LOOP
    for (; at < size; ++at) {
      keep_scalar();
      LOADCAST_UNROLL
      for (std::size_t row = 0; row < Rows; ++row) {
        out[(row * Pitch) + at] = (x[(row * stride) + at] - offsets[at]) * factors[at];
      }
    }
  }

  /// A run of a layer's inputs, and a run of its units.
  struct Part {
    const T* in;
    LiveBits live;
    const T* weights;  ///< A row for each input.
    std::size_t stride;
    const T* start;  ///< One row of biases, or `out` itself.
    T* out;
    std::size_t units;  ///< Whole packs.
    bool rectify;
  };

  /// out = start + in * weights. With `rectify` it is raised to 0, and the result is its live bits.
  ///
  /// Inputs that are not live are skipped: about half of a rectifier's outputs are 0, and much the same ones for
  /// neighbouring rows. For one row it may read one pack past each row of weights, and write one past the units.
  LOADCAST_INLINE static LiveBits add(const Part& part) noexcept {
    LiveBits dead = 0;
    for (std::size_t unit = 0; unit < (tile_units == live_run ? 1 : part.units); unit += tile_units) {
      dead |= fitting_tile<tile_packs>(part, unit) << unit;
    }
    return ~dead;
  }

  /// Each row's dot product with `weights`, over the whole packs that hold `size` values.
  LOADCAST_INLINE static void dots(const T* in, const T* weights, std::size_t size, T (&out)[Rows]) noexcept {
    Pack sums[Rows];
    LOADCAST_UNROLL
    for (Pack& sum : sums) {
      sum = Pack(T{0});
    }
    for (std::size_t at = 0; at < size; at += L::width) {
      LOADCAST_UNROLL
      for (std::size_t row = 0; row < Rows; ++row) {
        sums[row] = L::fma(L::load(in + (row * Pitch) + at), L::load(weights + at), sums[row]);
      }
    }
    LOADCAST_UNROLL
    for (std::size_t row = 0; row < Rows; ++row) {
      out[row] = L::sum(sums[row]);
    }
  }

 private:
  // 8 or 12 sums hide the latency of a multiply-add, and leave registers for the factors.
  static constexpr std::size_t tile_packs = std::min<std::size_t>(Rows == 1 ? 8 : 2, live_run / L::width);
  static constexpr std::size_t tile_units = tile_packs * L::width;

  /// A narrow tile of one row waits for its sums, so a spare pack costs less than a second tile would.
  template <std::size_t Packs>
  LOADCAST_INLINE static LiveBits fitting_tile(const Part& part, std::size_t unit) noexcept {
    constexpr std::size_t fewer = Packs - (Rows == 1 ? 2 : 1);
    if constexpr (fewer > 0) {
      if (part.units - unit <= fewer * L::width) {
        return fitting_tile<fewer>(part, unit);
      }
    }
    return tile<Packs>(part, unit);
  }

  template <std::size_t Packs>
  LOADCAST_INLINE static LiveBits tile(const Part& part, std::size_t unit) noexcept {
    T* const out = part.out + unit;
    const T* const start = part.start + unit;
    Pack sums[Rows * Packs];
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Rows * Packs; ++at) {
      sums[at] = L::load(start + (at % Packs * L::width));
    }
    if (start == out) {
      LOADCAST_UNROLL
      for (std::size_t at = Packs; at < Rows * Packs; ++at) {
        sums[at] = L::load(out + (at / Packs * Pitch) + (at % Packs * L::width));
      }
    }
    const T* const first_row = part.weights + unit;
    for (LiveBits left = part.live; left != 0; left &= left - 1) {
      const auto input = static_cast<std::size_t>(static_cast<unsigned>(std::countr_zero(left)));
      const T* const row = first_row + (input * part.stride);
      Pack weights[Packs];
      LOADCAST_UNROLL
      for (std::size_t pack = 0; pack < Packs; ++pack) {
        weights[pack] = Rows > 1 ? in_register(L::load(row + (pack * L::width))) : L::load(row + (pack * L::width));
      }
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Rows * Packs; ++at) {
        sums[at] = L::fma(Pack(part.in[(at / Packs * Pitch) + input]), weights[at % Packs], sums[at]);
      }
    }
    LiveBits dead = 0;
    if (part.rectify) {
      LOADCAST_UNROLL
      for (std::size_t pack = 0; pack < Packs; ++pack) {
        Pack largest = sums[pack];
        LOADCAST_UNROLL
        for (std::size_t at = pack; at < Rows * Packs; at += Packs) {
          largest = at == pack ? largest : L::max(largest, sums[at]);
          sums[at] = L::max(sums[at], Pack(T{0}));
        }
        dead |= LiveBits{L::negative_bits(largest)} << (pack * L::width);
      }
    }
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Rows * Packs; ++at) {
      L::store(out + (at / Packs * Pitch) + (at % Packs * L::width), sums[at]);
    }
    return dead;
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
