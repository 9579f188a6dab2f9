#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/models/detail/trees/forest_model.hpp>
#include <loadcast/models/detail/trees/tree_options.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct ExtraTreesOptions {
  std::size_t trees = 100;
  std::size_t max_depth = 0;  ///< 0 sets no limit.
  std::size_t min_leaf_rows = 2;
  double column_fraction = 1;  ///< The share of the columns that each split tries, at one random threshold each.
  std::uint64_t seed = 0;

  Status validate() const noexcept { return detail::validate_tree_options(*this); }
  void archive(Archive& archive) noexcept { archive(trees, max_depth, min_leaf_rows, column_fraction, seed); }
};

/// Extremely randomised trees: each sees all rows, and picks among random thresholds (Geurts et al., 2006).
template <Real T>
class ExtraTrees : public detail::ForestModel<ExtraTrees<T>, T, ExtraTreesOptions, /*RandomThresholds=*/true> {
 public:
  static constexpr std::string_view name = "extra-trees";
  using detail::ForestModel<ExtraTrees, T, ExtraTreesOptions, true>::ForestModel;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
