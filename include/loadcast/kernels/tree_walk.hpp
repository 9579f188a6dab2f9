#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/kernels/tree_top.hpp>
#include <span>

// Walks many trees for one row without a branch on the data: their top levels in vector lanes, then the rest.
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
  std::uint32_t link = 0;

  bool is_leaf() const noexcept { return link == 0; }
  std::uint32_t input() const noexcept { return link % max_inputs; }
  bool missing_right() const noexcept { return (link & max_inputs) != 0; }
  std::uint32_t step() const noexcept { return link >> step_shift; }

  template <class Archive>
  void archive(Archive& archive) noexcept {
    archive(value, link);
  }
};

template <Real T>
struct TopView {
  std::span<const std::uint32_t> inputs;  ///< Of each column. Empty where the top levels are not indexed.
  const TopEdges<T>* edges = nullptr;
  const TopNodes* nodes = nullptr;
  const Bits<T>* exits = nullptr;  ///< For each tree and exit, the node there, or its value if `whole`.
  bool whole = false;              ///< No tree goes below the top levels.
};

template <Real T>
struct TreeView {
  const PackedNode<T>* nodes = nullptr;
  std::span<const std::uint32_t> roots;
  TopView<T> top;
};

template <Real T>
using GroupLeaves = std::array<T, group_trees>;

inline void prefetch([[maybe_unused]] const void* address) noexcept {
#if defined(__GNUC__)
  __builtin_prefetch(address);
#endif
}

/// Takes `trees` walks from the nodes `at` to their leaves. They take turns, so that their cache misses overlap, and
/// drop out as they arrive, so that none waits for the deepest. Unless `Missing`, the row is finite.
///
/// The walks still going are the bits of a word. In a list, each one's place would wait for the node of the one before.
template <bool Missing, Real T>
void walk_nodes(const T* row, std::size_t trees, const PackedNode<T>** at, T* leaves) noexcept {
  constexpr std::size_t width = std::numeric_limits<std::size_t>::digits;
  const std::size_t end = width < group_trees ? trees : 1;  // Where a word holds a group, the loop vanishes.
  for (std::size_t first = 0; first < end; first += width, at += width, leaves += width) {
    std::size_t going = ~std::size_t{0} >> (width - std::min(width, trees - first));
    for (std::size_t turns = going; turns != 0; turns = going) {
      do {
        const auto tree = static_cast<std::size_t>(std::countr_zero(turns));
        const PackedNode<T>* const node = at[tree];
        const bool arrived = node->is_leaf();
        const T value = node->value;
        const T& input = row[node->input()];
        const bool right = !Missing || is_finite(input) ? input > value : node->missing_right();
        const PackedNode<T>* const next = node + (std::size_t{node->step()} + right);
        prefetch(next);
        at[tree] = next;
        leaves[tree] = value;
        going -= std::size_t{arrived} << tree;
        turns &= turns - 1;
      } while (turns != 0);
    }
  }
}

/// Keeps the compiler from turning the loads that use `index` into a gather, which is slower.
inline std::size_t keep_scalar(std::size_t index) noexcept {
#if defined(__GNUC__)
  asm("" : "+r"(index));
#endif
  return index;
}

/// Calls `take(first, count, leaf)` for each group of trees, where `leaf(i)` is the output of its tree i, or 0 from
/// `count` to the group's end. Unless `missing`, the row is finite.
template <class L = ByteLanes, Real T, class Take>
void walk_trees(const TreeView<T>& view, const T* row, bool missing, const Take& take) noexcept {
  const TopView<T>& top = view.top;
  const std::size_t columns = missing ? 0 : top.inputs.size();
  std::array<std::int8_t, top_columns> ranks{};
  for (std::size_t column = 0; column < columns; ++column) {
    ranks[column] = signed_rank(top.edges[column].rank_of(row[top.inputs[column]]));
  }
  for (std::size_t first = 0; first < view.roots.size(); first += group_trees) {
    const std::size_t trees = std::min(group_trees, view.roots.size() - first);
    std::array<const PackedNode<T>*, group_trees> at;
    if (columns == 0) {
      for (std::size_t tree = 0; tree < trees; ++tree) {
        at[tree] = view.nodes + view.roots[first + tree];
      }
    } else {
      std::array<std::uint8_t, group_trees> exits{};
      walk_tops<L>(top.nodes + (first / group_trees * (top_exits - 1)), trees, ranks.data(), columns, exits);
      const auto exit = [&, table = top.exits + (first * top_exits)](std::size_t tree) {
        return table[(tree * top_exits) + keep_scalar(exits[tree])];
      };
      if (top.whole) {
        take(first, trees, [&](std::size_t tree) { return std::bit_cast<T>(exit(tree)); });
        continue;
      }
      for (std::size_t tree = 0; tree < trees; ++tree) {
        at[tree] = view.nodes + exit(tree);
      }
    }
    GroupLeaves<T> leaves{};
    (missing ? walk_nodes<true, T> : walk_nodes<false, T>)(row, trees, at.data(), leaves.data());
    take(first, trees, [&](std::size_t tree) { return leaves[tree]; });
  }
}

/// The sum of all trees' outputs. They are added in the same order on every instruction set.
template <class L = ByteLanes, Real T>
T sum_trees(const TreeView<T>& view, const T* row, bool missing) noexcept {
  std::array<T, 8> sums{};
  walk_trees<L>(view, row, missing, [&](std::size_t /*first*/, std::size_t count, const auto& leaf) {
    for (std::size_t tree = 0; tree < count; tree += sums.size()) {
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < sums.size(); ++lane) {
        sums[lane] += leaf(tree + lane);
      }
    }
  });
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
