#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/models/detail/trees/forest_model.hpp>
#include <loadcast/models/detail/trees/tree_options.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct RandomForestOptions {
  std::size_t trees = 100;
  std::size_t max_depth = 0;      ///< 0 sets no limit.
  std::size_t min_leaf_rows = 5;  ///< Distinct rows.
  double column_fraction = 0.5;   ///< The share of the columns that each split tries.
  double row_fraction = 1;        ///< Each tree draws this share of the rows, with replacement.
  std::uint64_t seed = 0;

  Status validate() const noexcept { return detail::validate_tree_options(*this); }
  void archive(Archive& archive) noexcept {
    archive(trees, max_depth, min_leaf_rows, column_fraction, row_fraction, seed);
  }
};

/// The mean of trees with exact splits, each grown on a bootstrap sample (Breiman, 2001).
template <Real T>
class RandomForest : public detail::ForestModel<RandomForest<T>, T, RandomForestOptions> {
 public:
  static constexpr std::string_view name = "random-forest";
  using detail::ForestModel<RandomForest, T, RandomForestOptions>::ForestModel;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
