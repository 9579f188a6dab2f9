#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/models/detail/trees/forest_model.hpp>
#include <loadcast/models/detail/trees/tree_options.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct DecisionTreeOptions {
  std::size_t max_depth = 0;  ///< 0 sets no limit.
  std::size_t min_leaf_rows = 10;
  std::uint64_t seed = 0;  ///< Decides between splits that are equally good.

  Status validate() const noexcept { return detail::validate_tree_options(*this); }
  void archive(Archive& archive) noexcept { archive(max_depth, min_leaf_rows, seed); }
};

/// One regression tree with exact least-squares splits: CART without pruning (Breiman et al., 1984).
template <Real T>
class DecisionTree : public detail::ForestModel<DecisionTree<T>, T, DecisionTreeOptions> {
 public:
  static constexpr std::string_view name = "decision-tree";
  using detail::ForestModel<DecisionTree, T, DecisionTreeOptions>::ForestModel;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
