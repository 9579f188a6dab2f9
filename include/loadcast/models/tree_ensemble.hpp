#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/models/detail/kept_fit.hpp>
#include <loadcast/models/detail/trees/tree_model.hpp>
#include <loadcast/models/tree_node.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// How trees that were trained elsewhere are read.
struct TreeEnsembleOptions {
  double base = 0;             ///< Added to the trees' sum or mean.
  bool average = false;        ///< The mean of the trees, as in a forest, and not their sum.
  bool ties_go_right = false;  ///< An input equal to the threshold goes right in XGBoost, and left in most others.

  Status validate() const noexcept { return detail::require_option(is_finite(base), "base must be finite"); }
  void archive(Archive& archive) noexcept { archive(base, average, ties_go_right); }
};

/// Regression trees that were trained elsewhere. They are a Regressor whose `fit` leaves them as they are.
template <Real T>
class TreeEnsemble : public detail::TreeModel<TreeEnsemble<T>, T, TreeEnsembleOptions> {
  using Base = detail::TreeModel<TreeEnsemble, T, TreeEnsembleOptions>;

 public:
  static constexpr std::string_view name = "tree-ensemble";
  static constexpr bool accepts_missing = true;

  TreeEnsemble() = default;

  /// Enough for `from_parts` in an Arena. `nodes` counts those of all trees.
  static std::size_t memory_needed(std::size_t trees, std::size_t nodes, std::size_t inputs) noexcept {
    return detail::PackedTrees<T>::memory_needed(trees, nodes, inputs) + detail::bytes_for<bool>(nodes);
  }

  /// Copies the trees that lie end to end in `nodes`, each with as many nodes as `tree_sizes` says and its root first.
  static Result<TreeEnsemble> from_parts(const TreeEnsembleOptions& options, std::span<const TreeNode<T>> nodes,
                                         std::span<const std::size_t> tree_sizes, std::size_t inputs,
                                         Resources resources = {}) noexcept {
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(check_sizes(nodes.size(), tree_sizes, inputs));
    TreeEnsemble model(options, resources);
    detail::Array<bool> has_parent;
    LOADCAST_TRY(model.packed().allocate(resources.memory(), tree_sizes.size(), nodes.size()));
    LOADCAST_TRY(has_parent.allocate(resources.memory(), nodes.size()));
    std::size_t first = 0;
    for (const std::size_t size : tree_sizes) {
      const std::span<const TreeNode<T>> tree = nodes.subspan(first, size);
      LOADCAST_TRY(check_tree(tree, inputs, has_parent.span().subspan(first, size)));
      if (detail::pack_tree(tree, &model.packed().nodes()[first]) != size) {
        return Error{ErrorCode::invalid_input, "a node cannot be reached from its tree's root: leave it out"};
      }
      first += size;
    }
    for (detail::PackedNode<T>& node : model.packed().nodes()) {
      if (options.ties_go_right && !node.is_leaf()) {
        node.value = just_below(node.value);
      }
    }
    const auto base = static_cast<T>(options.base);
    LOADCAST_TRY(model.packed().index(resources.memory(), inputs));
    LOADCAST_TRY(detail::finite_result(base));
    model.set_output(base, options.average ? 1 / static_cast<T>(tree_sizes.size()) : 1);
    model.set_inputs(inputs);
    return model;
  }

  using detail::EigenCalls<TreeEnsemble, T>::fit;  // For Eigen's arguments.

  /// Checks that the rows suit the trees, and changes nothing. So an ensemble weighs them, and cannot lose them.
  Result<FitSummary> fit(MatrixView<const T> x, std::span<const T> y) noexcept {
    return detail::kept_fit(this->inputs(), x, y);
  }

 private:
  friend detail::ModelBase<TreeEnsemble, T, TreeEnsembleOptions>;

  TreeEnsemble(const TreeEnsembleOptions& options, Resources resources) noexcept : Base(options, resources) {}

  /// Skips the denormals below 0, which a host may have set to count as 0.
  static T just_below(T value) noexcept {
    return value == 0 ? -std::numeric_limits<T>::min() : std::nextafter(value, std::numeric_limits<T>::lowest());
  }

  static Status check_sizes(std::size_t nodes, std::span<const std::size_t> tree_sizes, std::size_t inputs) noexcept {
    constexpr Error mismatch{ErrorCode::size_mismatch, "tree_sizes must be positive and add up to the number of nodes"};
    if (tree_sizes.empty() || inputs == 0) {
      return Error{ErrorCode::not_enough_data, "there are no trees or no inputs: give at least one of each"};
    }
    LOADCAST_TRY(detail::check_tree_inputs(inputs));
    if (nodes > detail::max_ensemble_nodes ||
        *std::max_element(tree_sizes.begin(), tree_sizes.end()) >= 2 * detail::max_tree_leaves) {
      return Error{ErrorCode::invalid_input, "a tree has 2^19 leaves or more, or all have over 2^27 nodes: prune them"};
    }
    for (const std::size_t size : tree_sizes) {
      if (size == 0 || size > nodes) {
        return mismatch;
      }
      nodes -= size;
    }
    return nodes == 0 ? Status{} : Status{mismatch};
  }

  static Status check_tree(std::span<const TreeNode<T>> tree, std::size_t inputs, std::span<bool> has_parent) noexcept {
    for (const TreeNode<T>& node : tree) {
      if (!is_finite(node.value)) {
        return Error{ErrorCode::invalid_input, "a threshold or leaf is NaN or infinite: give a finite value"};
      }
      if (node.left < 0 && node.right < 0) {
        continue;
      }
      if (static_cast<std::size_t>(node.input) >= inputs) {
        return Error{ErrorCode::invalid_input, "a split tests a column that is not there: count columns from 0"};
      }
      for (const std::int32_t child : {node.left, node.right}) {
        const auto index = static_cast<std::size_t>(child);
        if (child <= 0 || index >= tree.size() || std::exchange(has_parent[index], true)) {
          return Error{ErrorCode::invalid_input,
                       "a child is outside its tree, is its root or has two parents: count nodes from the root, as 0"};
        }
      }
    }
    return {};
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
