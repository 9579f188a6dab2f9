#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/kernels/tree_walk.hpp>
#include <span>
#include <type_traits>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The top levels of an ensemble's trees, laid out for `walk_tops`: an index that is rebuilt, never saved.
template <Real T>
class TreeTops {
 public:
  static std::size_t memory_needed(std::size_t trees, std::size_t nodes, std::size_t inputs) noexcept {
    if (!worthwhile(trees, nodes)) {
      return 0;
    }
    const std::size_t columns = std::min(max_columns(trees), inputs + (trees * places / TopEdges<T>::capacity));
    return bytes_for<Cut>(trees * places) + bytes_for<std::uint32_t>(columns) + bytes_for<TopEdges<T>>(columns) +
           bytes_for<TopNodes>(groups(trees) * places) + bytes_for<Bits<T>>(groups(trees) * group_trees * top_exits);
  }

  /// Builds none where ranking a row would cost more than they save.
  Status build(Memory& memory, std::span<const PackedNode<T>> nodes, std::span<const std::uint32_t> roots) noexcept {
    if (!worthwhile(roots.size(), nodes.size())) {
      return {};
    }
    Array<Cut> all;
    LOADCAST_TRY(all.allocate(memory, roots.size() * places));
    const std::span<Cut> cuts = distinct_cuts(nodes, roots, all.span());
    const std::size_t columns = assign_columns(cuts);
    if (columns > max_columns(roots.size())) {
      return {};
    }
    LOADCAST_TRY(allocate_each(memory, columns, inputs_, edges_));
    LOADCAST_TRY(nodes_.allocate(memory, groups(roots.size()) * places));
    LOADCAST_TRY(exits_.allocate(memory, groups(roots.size()) * group_trees * top_exits));
    for (const Cut& cut : cuts) {
      inputs_[cut.column] = cut.input;
      edges_[cut.column].set(cut.rank, cut.threshold);
    }
    for (std::size_t tree = 0; tree < roots.size(); ++tree) {
      add_top(tree, nodes, heap_order(nodes, roots[tree]), cuts);
    }
    const std::span<Bits<T>> exits = exits_.span().first(roots.size() * top_exits);
    whole_ = std::all_of(exits.begin(), exits.end(),
                         [&](Bits<T> exit) { return nodes[static_cast<std::size_t>(exit)].is_leaf(); });
    for (Bits<T>& exit : exits.first(whole_ ? exits.size() : 0)) {
      exit = std::bit_cast<Bits<T>>(nodes[static_cast<std::size_t>(exit)].value);
    }
    return {};
  }

  TopView<T> view() const noexcept {
    return {.inputs = inputs_.span(),
            .edges = edges_.data(),
            .nodes = nodes_.data(),
            .exits = exits_.data(),
            .whole = whole_};
  }

 private:
  static constexpr std::size_t places = top_exits - 1;
  static constexpr std::size_t min_trees = 16;  // Fewer do not fill the narrowest vector.
  static constexpr std::size_t min_nodes = 7;   // A tree. Under two full levels of splits, a plain walk is as short.

  /// A tree's top levels as a complete binary tree: the node at each place, and then at each exit below them.
  using HeapOrder = std::array<std::uint32_t, places + top_exits>;

  struct Cut {
    T threshold = 0;
    std::uint16_t input = 0;
    std::uint8_t column = 0;
    std::uint8_t rank = 0;

    static Cut of(const PackedNode<T>& node) noexcept {
      return {.threshold = node.value, .input = static_cast<std::uint16_t>(node.input())};
    }
    bool operator<(const Cut& other) const noexcept {
      return input != other.input ? input < other.input : threshold < other.threshold;
    }
  };

  static bool worthwhile(std::size_t trees, std::size_t nodes) noexcept {
    return !std::is_same_v<ByteLanes, ScalarByteLanes> && trees >= min_trees && nodes / trees >= min_nodes;
  }
  static std::size_t max_columns(std::size_t trees) noexcept { return std::min(trees, top_columns); }
  static std::size_t groups(std::size_t trees) noexcept { return round_up(trees, group_trees) / group_trees; }

  /// A leaf within the top levels fills all the places below it, so it does not matter which way they send a row.
  static HeapOrder heap_order(std::span<const PackedNode<T>> nodes, std::uint32_t root) noexcept {
    HeapOrder at{root};
    for (std::size_t place = 0; place < places; ++place) {
      const PackedNode<T>& node = nodes[at[place]];
      at[(2 * place) + 1] = at[place] + node.step();
      at[(2 * place) + 2] = at[place] + node.step() + (node.is_leaf() ? 0 : 1);
    }
    return at;
  }

  static std::span<Cut> distinct_cuts(std::span<const PackedNode<T>> nodes, std::span<const std::uint32_t> roots,
                                      std::span<Cut> cuts) noexcept {
    auto end = cuts.begin();
    for (const std::uint32_t root : roots) {
      const HeapOrder at = heap_order(nodes, root);
      for (const std::uint32_t node : std::span(at).first(places)) {
        if (!nodes[node].is_leaf()) {
          *end++ = Cut::of(nodes[node]);
        }
      }
    }
    std::sort(cuts.begin(), end);
    return {cuts.begin(),
            std::unique(cuts.begin(), end, [](const Cut& one, const Cut& next) { return !(one < next); })};
  }

  /// Returns the number of columns.
  static std::size_t assign_columns(std::span<Cut> cuts) noexcept {
    std::size_t columns = 0;
    for (std::size_t index = 0, rank = 0; index < cuts.size(); ++index, ++rank) {
      if (index == 0 || cuts[index].input != cuts[index - 1].input || rank == TopEdges<T>::capacity) {
        ++columns;
        rank = 0;
      }
      cuts[index].column = static_cast<std::uint8_t>(columns - 1);
      cuts[index].rank = static_cast<std::uint8_t>(rank);
    }
    return columns;
  }

  void add_top(std::size_t tree, std::span<const PackedNode<T>> nodes, const HeapOrder& at,
               std::span<const Cut> cuts) noexcept {
    for (std::size_t place = 0; place < places; ++place) {
      if (const PackedNode<T>& node = nodes[at[place]]; !node.is_leaf()) {
        const Cut& cut = *std::lower_bound(cuts.begin(), cuts.end(), Cut::of(node));
        TopNodes& group = nodes_[(tree / group_trees * places) + place];
        group.column[tree % group_trees] = static_cast<std::int8_t>(cut.column);
        group.rank[tree % group_trees] = signed_rank(cut.rank);
      }
    }
    std::copy(at.begin() + places, at.end(), exits_.row(tree, top_exits).begin());
  }

  Array<std::uint32_t> inputs_;
  Array<TopEdges<T>> edges_;
  Array<TopNodes> nodes_;
  Array<Bits<T>> exits_;
  bool whole_ = false;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
