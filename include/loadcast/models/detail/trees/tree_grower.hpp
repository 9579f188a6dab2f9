#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/models/detail/trees/packed_trees.hpp>
#include <span>
#include <utility>

// The one tree grower. What differs between models, how a split is found and what a leaf says, is its Splitter.
namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr std::size_t max_tree_rows = std::size_t{1} << 26U;

inline Status check_tree_table(std::size_t rows, std::size_t inputs) noexcept {
  if (rows > max_tree_rows) {
    return Error{ErrorCode::invalid_input, "trees take at most 2^26 rows: fit on a sample or a shorter window"};
  }
  return check_tree_inputs(inputs);
}

/// Where growth stops, for a table of `rows`.
class TreeLimits {
 public:
  TreeLimits() = default;

  /// A `max_depth` of 0 means none. Leaves grow where there would be more than a packed tree can hold.
  TreeLimits(std::size_t max_depth, std::size_t min_leaf_rows, std::size_t rows) noexcept
      : depth_(max_depth == 0 ? rows : max_depth), leaf_rows_(std::min(min_leaf_rows, max_tree_rows)) {
    constexpr std::size_t safe_depth = 18;  // The deepest full tree with at most `max_tree_leaves`.
    if (depth_ > safe_depth) {
      leaf_rows_ = std::max(leaf_rows_, 1 + (rows / max_tree_leaves));
    }
    const std::size_t by_depth = depth_ > safe_depth ? max_tree_leaves : std::size_t{1} << depth_;
    nodes_ = (2 * std::clamp<std::size_t>(rows / std::max<std::size_t>(leaf_rows_, 1), 1, by_depth)) - 1;
  }

  std::size_t depth() const noexcept { return depth_; }
  std::size_t leaf_rows() const noexcept { return leaf_rows_; }
  std::size_t nodes() const noexcept { return nodes_; }
  bool may_split(std::size_t rows, std::size_t depth) const noexcept {
    return depth < depth_ && rows >= 2 * leaf_rows_;
  }

 private:
  std::size_t depth_ = 0;
  std::size_t leaf_rows_ = 1;
  std::size_t nodes_ = 1;
};

/// A run of positions in a list of rows.
struct RowRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;

  std::span<std::uint32_t> in(std::span<std::uint32_t> list) const noexcept { return list.subspan(first, count); }
  std::size_t end() const noexcept { return std::size_t{first} + count; }
  RowRange head(std::uint32_t size) const noexcept { return {.first = first, .count = size}; }
  RowRange after(std::uint32_t size) const noexcept { return {.first = first + size, .count = count - size}; }
};

template <Real T>
struct Split {
  double gain = -1;  ///< The fall in squared error. Negative while no split is found.
  std::uint32_t input = 0;
  std::uint32_t position = 0;  ///< The splitter's own name for the cut.
  T threshold = 0;
  bool missing_left = false;
};

/// Moves the rows that go left to the front, keeps the order on both sides, and returns how many went left.
template <class GoesLeft>
std::uint32_t partition_rows(std::span<std::uint32_t> rows, std::uint32_t* spare, const GoesLeft& goes_left) noexcept {
  std::size_t left = 0;
  std::size_t right = 0;
  for (const std::uint32_t row : rows) {  // Both stores always happen: a branch would be wrong half the time.
    const std::size_t is_left = goes_left(row);
    rows[left] = row;
    spare[right] = row;
    left += is_left;
    right += 1 - is_left;
  }
  std::copy_n(spare, right, rows.data() + left);
  return static_cast<std::uint32_t>(left);
}

/// A threshold that `low` does not exceed and `high` does.
template <Real T>
T threshold_between(T low, T high, T share = T{0.5}) noexcept {
  const T between = (low * (1 - share)) + (high * share);
  return between >= low && between < high ? between : low;
}

/// `fraction` of `count`, and at least 1.
inline std::size_t share_of(std::size_t count, double fraction) noexcept {
  constexpr double margin = 1e-9;  // Keeps an exact share, such as 0.29 of 100, from rounding down.
  return std::max<std::size_t>(static_cast<std::size_t>((fraction * static_cast<double>(count)) + margin), 1);
}

/// Draws the `index`th of `values` from those not yet drawn.
inline std::uint32_t draw_next(std::span<std::uint32_t> values, std::size_t index, Random& random) noexcept {
  std::swap(values[index], values[index + random.below(values.size() - index)]);
  return values[index];
}

/// Grows one tree into `nodes`, adds each split's gain to its input's, and returns the nodes used.
///
/// The smaller child is grown first, so the stack holds at most log2(rows) + 1 parts whatever the depth.
/// A Splitter has a type `Part` with a RowRange `rows`, and these, where `height` is the part's place on the stack:
///   Part root()
///   Split<T> search(part, height)
///   std::pair<Part, Part> divide(part, split)   left and right
///   void descend(part, smaller, height)         after `divide`, where a child will be searched
///   T leaf(part)
template <Real T, class Splitter>
std::span<const TreeNode<T>> grow_tree(Splitter& splitter, const TreeLimits& limits, std::span<TreeNode<T>> nodes,
                                       std::span<double> gains) noexcept {
  struct Pending {
    typename Splitter::Part part;
    std::int32_t node = 0;
    std::uint32_t depth = 0;
  };
  std::array<Pending, std::bit_width(max_tree_rows) + 1> stack;
  stack[0] = {.part = splitter.root()};
  std::int32_t used = 1;
  for (std::size_t height = 1; height-- > 0;) {
    const Pending now = stack[height];
    TreeNode<T>& node = nodes[static_cast<std::size_t>(now.node)];
    const Split<T> split =
        limits.may_split(now.part.rows.count, now.depth) ? splitter.search(now.part, height) : Split<T>{};
    if (split.gain < 0) {
      node = {.value = splitter.leaf(now.part)};
      continue;
    }
    node = {.value = split.threshold,
            .input = static_cast<std::int32_t>(split.input),
            .left = used,
            .right = used + 1,
            .missing_left = split.missing_left};
    gains[split.input] += split.gain;
    const auto [left, right] = splitter.divide(now.part, split);
    Pending& larger = stack[height] = {.part = left, .node = used++, .depth = now.depth + 1};
    Pending& smaller = stack[height + 1] = {.part = right, .node = used++, .depth = now.depth + 1};
    if (larger.part.rows.count < smaller.part.rows.count) {
      std::swap(larger, smaller);
    }
    if (limits.may_split(larger.part.rows.count, larger.depth)) {
      splitter.descend(now.part, smaller.part, height);
    }
    height += 2;
  }
  return nodes.first(static_cast<std::size_t>(used));
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
