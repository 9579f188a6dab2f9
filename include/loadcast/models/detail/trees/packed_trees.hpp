#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/models/detail/trees/tree_tops.hpp>
#include <loadcast/models/tree_node.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr std::size_t max_tree_leaves = PackedNode<float>::max_step;
inline constexpr std::size_t max_ensemble_nodes = std::size_t{1} << 27U;
inline constexpr Error too_many_nodes{
    ErrorCode::invalid_option, "the trees could exceed 2^27 nodes: ask for fewer or shallower trees, or larger leaves"};

inline Status check_tree_inputs(std::size_t inputs) noexcept {
  if (inputs > PackedNode<float>::max_inputs) {
    return Error{ErrorCode::invalid_input, "trees take at most 4096 columns: select fewer"};
  }
  return {};
}

/// Lays a well-formed tree out level by level, and returns the number of nodes that its root reaches.
template <Real T>
std::size_t pack_tree(std::span<const TreeNode<T>> tree, PackedNode<T>* out) noexcept {
  using Node = PackedNode<T>;
  out[0].link = 0;  // Until its turn comes, a node's link says where in `tree` it is.
  std::size_t end = 1;
  for (std::size_t at = 0; at < end; ++at) {
    const TreeNode<T>& node = tree[out[at].link];
    out[at] = {.value = node.value, .link = 0};
    if (node.left >= 0) {
      out[at].link = (static_cast<std::uint32_t>(end - at) << Node::step_shift) |
                     (std::uint32_t{!node.missing_left} << Node::input_bits) | static_cast<std::uint32_t>(node.input);
      out[end++].link = static_cast<std::uint32_t>(node.left);
      out[end++].link = static_cast<std::uint32_t>(node.right);
    }
  }
  return end;
}

/// Trees while they are being made: a slot of the same size for each, so that workers fill them in any order.
template <Real T>
class TreeSlots {
 public:
  static std::size_t memory_needed(std::size_t trees, std::size_t nodes) noexcept {
    return bytes_for<PackedNode<T>>(trees * nodes) + bytes_for<std::size_t>(trees);
  }

  Status allocate(Memory& memory, std::size_t trees, std::size_t nodes) noexcept {
    if (nodes > max_ensemble_nodes / trees) {
      return too_many_nodes;
    }
    capacity_ = nodes;
    LOADCAST_TRY(nodes_.allocate(memory, trees * nodes));
    return sizes_.allocate(memory, trees);
  }

  void put(std::size_t slot, std::span<const TreeNode<T>> tree) noexcept {
    sizes_[slot] = pack_tree(tree, nodes_.row(slot, capacity_).data());
  }
  std::span<const PackedNode<T>> operator[](std::size_t slot) const noexcept {
    return nodes_.row(slot, capacity_).first(sizes_[slot]);
  }

 private:
  Array<PackedNode<T>> nodes_;
  Array<std::size_t> sizes_;
  std::size_t capacity_ = 0;
};

/// The trees of every tree model, end to end, as the kernels walk them.
template <Real T>
class PackedTrees {
 public:
  using Node = PackedNode<T>;

  static std::size_t memory_needed(std::size_t trees, std::size_t nodes, std::size_t inputs) noexcept {
    return bytes_for<Node>(nodes) + bytes_for<std::uint32_t>(trees) + TreeTops<T>::memory_needed(trees, nodes, inputs);
  }

  /// Makes room. Fill `nodes()` with packed trees, then call `index`.
  Status allocate(Memory& memory, std::size_t trees, std::size_t nodes) noexcept {
    LOADCAST_TRY(nodes_.allocate(memory, nodes));
    return roots_.allocate(memory, trees);
  }

  /// Takes the first `trees` slots.
  Status assign(Memory& memory, const TreeSlots<T>& slots, std::size_t trees, std::size_t inputs) noexcept {
    std::size_t total = 0;
    for (std::size_t tree = 0; tree < trees; ++tree) {
      total += slots[tree].size();
    }
    LOADCAST_TRY(allocate(memory, trees, total));
    Node* out = nodes_.data();
    for (std::size_t tree = 0; tree < trees; ++tree) {
      out = std::copy(slots[tree].begin(), slots[tree].end(), out);
    }
    return index(memory, inputs);
  }

  Status index(Memory& memory, std::size_t inputs) noexcept {
    return find_roots(inputs) ? tops_.build(memory, nodes_.span(), roots_.span()) : Status{result_not_finite};
  }

  std::size_t size() const noexcept { return roots_.size(); }
  std::span<Node> nodes() noexcept { return nodes_.span(); }
  TreeView<T> view() const noexcept { return {.nodes = nodes_.data(), .roots = roots_.span(), .top = tops_.view()}; }

  void archive(Archive& archive, std::size_t inputs) noexcept {
    std::size_t trees = size();
    archive(trees, nodes_);
    if (archive.loading() && archive.check(trees <= nodes_.size() && nodes_.size() <= max_ensemble_nodes)) {
      Memory& memory = archive.resources().memory();
      if (archive.adopt(roots_.allocate(memory, trees)) && archive.check(find_roots(inputs))) {
        archive.adopt(tops_.build(memory, nodes_.span(), roots_.span()));
      }
    }
  }

 private:
  /// False unless the nodes are exactly `size()` finite trees over `inputs` columns.
  bool find_roots(std::size_t inputs) noexcept {
    std::uint32_t at = 0;
    for (std::uint32_t& root : roots_) {
      root = at;
      for (std::uint32_t end = at + 1; at < end; ++at) {
        if (end > nodes_.size() || !is_finite(nodes_[at].value)) {
          return false;
        }
        if (const Node& node = nodes_[at]; !node.is_leaf()) {
          if (node.step() != end - at || node.input() >= inputs) {
            return false;
          }
          end += 2;
        }
      }
    }
    return at == nodes_.size();
  }

  Array<Node> nodes_;
  Array<std::uint32_t> roots_;
  TreeTops<T> tops_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
