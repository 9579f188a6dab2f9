#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <loadcast/core/view.hpp>
#include <loadcast/kernels/simd.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A pack from as many signed bytes.
template <Real T, class L = Lanes<T>>
LOADCAST_INLINE typename L::Pack load_bytes(const unsigned char* from) noexcept {
#if LOADCAST_SIMD
  // Compilers turn the loop below into poor code, and xsimd's converting load is that loop.
  if constexpr (L::width > 1 && sizeof(T) == 4) {
#if defined(__AVX512F__)
    return _mm512_cvtepi32_ps(_mm512_cvtepi8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(from))));
#elif defined(__AVX2__)
    return _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(from))));
#elif defined(__SSE2__) && !defined(__AVX__)
    std::int32_t word = 0;
    std::memcpy(&word, from, sizeof word);
    const __m128i twice = _mm_unpacklo_epi8(_mm_cvtsi32_si128(word), _mm_cvtsi32_si128(word));
    return _mm_cvtepi32_ps(_mm_srai_epi32(_mm_unpacklo_epi16(twice, twice), 24));
#elif defined(__aarch64__)
    std::uint32_t word = 0;
    std::memcpy(&word, from, sizeof word);
    return vcvtq_f32_s32(vmovl_s16(vget_low_s16(vmovl_s8(vcreate_s8(word)))));
#endif
  }
#endif
  std::array<T, L::width> values;
  for (std::size_t lane = 0; lane < L::width; ++lane) {
    values[lane] = static_cast<std::int8_t>(from[lane]);
  }
  return L::load(values.data());
}

/// out = left * right, where `right` is signed bytes, row by row, that are widened in registers: they may stay in
/// flash. The columns of `out` are a multiple of `col_multiple`.
template <Real T, class L = Lanes<T>>
struct ByteProduct {
  MatrixView<const T> left;
  const unsigned char* right;
  MatrixView<T> out;

  static constexpr std::size_t tile_rows = 4;
  static constexpr std::size_t col_multiple = 16;  // Whole packs with any instruction set.

  void run() const noexcept {
    assert(out.cols() % col_multiple == 0 && left.rows() == out.rows());
    std::size_t row = 0;
    for (; row + tile_rows <= out.rows(); row += tile_rows) {
      columns<tile_rows, L::width == 1 ? 4 : 2>(row, 0);
    }
    for (; row < out.rows(); ++row) {
      columns<1, 8>(row, 0);
    }
  }

 private:
  /// Fills `Rows` rows from `col` on, `Packs` packs at a time while they fit.
  template <std::size_t Rows, std::size_t Packs>
  void columns(std::size_t row, std::size_t col) const noexcept {
    using Pack = typename L::Pack;
    const MatrixView<T> to = out;  // A vector store may alias anything, members too.
    const std::size_t stride = left.stride();
    for (; col + (Packs * L::width) <= to.cols(); col += Packs * L::width) {
      std::array<Pack, Rows * Packs> sums;
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Rows * Packs; ++at) {
        sums[at] = Pack(T{0});
      }
      const unsigned char* bytes = right + col;
      for (const T *factor = &left(row, 0), *end = factor + left.cols(); factor < end; ++factor, bytes += to.cols()) {
        LOADCAST_UNROLL
        for (std::size_t pack = 0; pack < Packs; ++pack) {
          const Pack weights = load_bytes<T, L>(bytes + (pack * L::width));
          LOADCAST_UNROLL
          for (std::size_t line = 0; line < Rows; ++line) {
            sums[(line * Packs) + pack] = L::fma(Pack(factor[line * stride]), weights, sums[(line * Packs) + pack]);
          }
        }
      }
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Rows * Packs; ++at) {
        L::store(&to(row + (at / Packs), col + (at % Packs * L::width)), sums[at]);
      }
    }
    if constexpr (Packs * L::width > col_multiple) {
      columns<Rows, Packs / 2>(row, col);
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
