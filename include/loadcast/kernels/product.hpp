#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <loadcast/core/view.hpp>
#include <loadcast/kernels/simd.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A factor that is read one value at a time, so it may be a matrix or its transpose.
template <Real T>
struct LeftFactor {
  const T* data;
  std::size_t row_step;
  std::size_t col_step;

  static LeftFactor plain(MatrixView<const T> matrix) noexcept { return {matrix.data(), matrix.stride(), 1}; }
  static LeftFactor transposed(MatrixView<const T> matrix) noexcept { return {matrix.data(), 1, matrix.stride()}; }
};

/// out = start + left * right, in tiles that stay in registers. The columns of `out` fill whole packs.
/// `start` may be empty, `out` itself, or one row with a stride of 0.
template <Real T, class L = Lanes<T>>
struct Product {
  LeftFactor<T> left;
  MatrixView<const T> right;
  MatrixView<const T> start;
  MatrixView<T> out;

  static constexpr std::size_t tile_rows = 6;  // By two packs: 12 sums, which leave 4 of 16 registers for the factors.

  void run() const noexcept {
    assert(out.cols() % L::width == 0);
    std::size_t row = 0;
    for (; row + tile_rows <= out.rows(); row += tile_rows) {
      strip<tile_rows, 2>(row, 0);
    }
    for (; row < out.rows(); ++row) {
      strip<1, 4>(row, 0);
    }
  }

 private:
  template <std::size_t Rows, std::size_t Packs>
  void strip(std::size_t row, std::size_t col) const noexcept {
    for (; col + (Packs * L::width) <= out.cols(); col += Packs * L::width) {
      tile<Rows, Packs>(row, col);
    }
    if constexpr (Packs > 1) {
      strip<Rows, Packs / 2>(row, col);
    }
  }

  template <std::size_t Rows, std::size_t Packs>
  void tile(std::size_t row, std::size_t col) const noexcept {
    using Pack = typename L::Pack;
    std::array<Pack, Rows * Packs> sums;
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Rows * Packs; ++at) {
      sums[at] = Pack(T{0});
    }
    const T* const lefts = left.data + (row * left.row_step);
    for (std::size_t inner = 0; inner < right.rows(); ++inner) {
      const T* const rights = &right(inner, col);
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Rows * Packs; ++at) {
        const Pack factor(lefts[(at / Packs * left.row_step) + (inner * left.col_step)]);
        sums[at] = L::fma(factor, L::load(rights + (at % Packs * L::width)), sums[at]);
      }
    }
    if (start.data() != nullptr) {
      LOADCAST_UNROLL
      for (std::size_t at = 0; at < Rows * Packs; ++at) {
        sums[at] += L::load(&start(row + (at / Packs), col + (at % Packs * L::width)));
      }
    }
    const MatrixView<T> to = out;  // A vector store may alias anything, members too.
    LOADCAST_UNROLL
    for (std::size_t at = 0; at < Rows * Packs; ++at) {
      L::store(&to(row + (at / Packs), col + (at % Packs * L::width)), sums[at]);
    }
  }
};

/// A stride for rows of `size` values: an odd number of cache lines, so that a column spreads over the whole cache.
template <Real T>
constexpr std::size_t gram_stride(std::size_t size) noexcept {
  constexpr std::size_t line = 64 / sizeof(T);
  return (((size + line - 1) / line) | 1U) * line;
}

/// Adds rows' * rows to the lower triangle of `gram`, and spills a little above it. Rows of both fill whole packs.
template <Real T, class L = Lanes<T>>
void add_gram(MatrixView<const T> rows, MatrixView<T> gram) noexcept {
  constexpr std::size_t band = 2 * L::width;  // Columns whose values stay in the first cache.
  for (std::size_t first = 0; first < gram.rows(); first += band) {
    const std::size_t width = std::min(band, round_up(gram.rows(), L::width) - first);
    const MatrixView<T> part = gram.slice(first, gram.rows() - first).columns(first, width);
    const auto left = LeftFactor<T>::transposed(rows.columns(first, part.rows()));
    Product<T, L>{left, rows.columns(first, width), part, part}.run();
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
