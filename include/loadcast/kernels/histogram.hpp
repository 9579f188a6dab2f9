#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/config.hpp>
#include <span>

// Gradient histograms in integers: one addition counts a row and sums its gradient, in any order with the same
// result, and a parent minus one child is exactly the other.
namespace loadcast::inline LOADCAST_ABI::detail {

/// A number of rows in the low half, and the signed sum of their quantised gradients in the high half.
using Tally = std::uint64_t;

constexpr Tally tally_of(std::int32_t gradient) noexcept { return (static_cast<Tally>(gradient) << 32U) | 1U; }
constexpr std::int32_t tally_rows(Tally tally) noexcept { return static_cast<std::int32_t>(tally); }
constexpr std::int32_t tally_sum(Tally tally) noexcept { return static_cast<std::int32_t>(tally >> 32U); }

/// Columns are tallied in groups. A group's histogram stays in the first cache, with one line for each bin.
inline constexpr std::size_t group_columns = 8;

/// Adds `rows` to the histogram of a group of `Count` columns. `bins` holds one run of `stride` bytes for each row.
template <std::size_t Count>
[[gnu::noinline]] void tally_columns(const std::uint8_t* bins, std::size_t stride, const std::uint32_t* columns,
                                     std::span<const std::uint32_t> rows, const std::int32_t* gradients,
                                     Tally* histogram) noexcept {
  std::array<const std::uint8_t*, Count> starts{};
  for (std::size_t lane = 0; lane < Count; ++lane) {
    starts[lane] = bins + columns[lane];
  }
  for (const std::uint32_t row : rows) {
    const std::size_t offset = row * stride;
    const Tally tally = tally_of(gradients[row]);
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < Count; ++lane) {
      histogram[(starts[lane][offset] * group_columns) + lane] += tally;
    }
  }
}

/// The same for 1 to `group_columns` columns.
template <std::size_t Count = group_columns, class... Rest>
void tally_group(const std::uint8_t* bins, std::size_t stride, std::span<const std::uint32_t> columns,
                 Rest... rest) noexcept {
  if constexpr (Count > 1) {
    if (columns.size() < Count) {
      return tally_group<Count - 1>(bins, stride, columns, rest...);
    }
  }
  tally_columns<Count>(bins, stride, columns.data(), rest...);
}

inline void subtract_tallies(Tally* from, const Tally* part, std::size_t lines) noexcept {
  for (std::size_t line = 0; line < lines; ++line, from += group_columns, part += group_columns) {
    std::array<Tally, group_columns> rest;  // A copy tells the compiler that the two do not overlap.
    for (std::size_t lane = 0; lane < group_columns; ++lane) {
      rest[lane] = from[lane] - part[lane];
    }
    for (std::size_t lane = 0; lane < group_columns; ++lane) {
      from[lane] = rest[lane];
    }
  }
}

/// For each column of a group, the best last bin of the left side and its score, which is 0 where no cut is allowed.
struct GroupCuts {
  std::array<float, group_columns> score{};
  std::array<std::int32_t, group_columns> bin{};
};

/// Maximises the sum over both sides of sum² / (rows + l2). Bin 0 holds the missing values, and goes to one side whole.
inline GroupCuts best_cuts(const Tally* histogram, std::size_t bins, Tally total, bool missing_left,
                           std::int32_t min_rows, float l2) noexcept {
  std::array<Tally, group_columns> left{};
  for (std::size_t lane = 0; lane < group_columns && missing_left; ++lane) {
    left[lane] = histogram[lane];
  }
  // Scores are never negative, so their bits order as they do, and integer selects vectorise under any flags.
  std::array<std::int32_t, group_columns> best{};
  GroupCuts cuts;
  const float padding = l2 + 1e-10F;  // An empty side must not divide by 0.
  for (std::size_t bin = 1; bin < bins; ++bin) {
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < group_columns; ++lane) {
      left[lane] += histogram[(bin * group_columns) + lane];
      const std::int32_t left_rows = tally_rows(left[lane]);
      const std::int32_t right_rows = tally_rows(total) - left_rows;
      const auto left_sum = static_cast<float>(tally_sum(left[lane]));
      const auto right_sum = static_cast<float>(tally_sum(total) - tally_sum(left[lane]));
      const float left_weight = static_cast<float>(left_rows) + padding;
      const float right_weight = static_cast<float>(right_rows) + padding;
      const float score =
          ((left_sum * left_sum * right_weight) + (right_sum * right_sum * left_weight)) / (left_weight * right_weight);
      const std::int32_t too_few = ((left_rows - min_rows) | (right_rows - min_rows)) >> 31;
      const std::int32_t bits = std::bit_cast<std::int32_t>(score) & ~too_few;
      const std::int32_t better = (best[lane] - bits) >> 31;
      cuts.bin[lane] += (static_cast<std::int32_t>(bin) - cuts.bin[lane]) & better;
      best[lane] = best[lane] < bits ? bits : best[lane];
    }
  }
  cuts.score = std::bit_cast<decltype(cuts.score)>(best);
  return cuts;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
