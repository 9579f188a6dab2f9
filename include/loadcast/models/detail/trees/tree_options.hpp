#pragma once

#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

inline bool is_fraction(const double& value) noexcept { return within(value, 0, 1) && value > 0; }

/// Checks those of the options common to tree models that `options` has.
template <class Options>
Status validate_tree_options(const Options& options) noexcept {
  if constexpr (requires { options.trees; }) {
    LOADCAST_TRY(require_option(options.trees >= 1 && options.trees <= 100'000, "trees must be from 1 to 100000"));
  }
  if constexpr (requires { options.column_fraction; }) {
    LOADCAST_TRY(require_option(is_fraction(options.column_fraction), "column_fraction must be above 0 and at most 1"));
  }
  if constexpr (requires { options.row_fraction; }) {
    LOADCAST_TRY(require_option(is_fraction(options.row_fraction), "row_fraction must be above 0 and at most 1"));
  }
  if constexpr (requires { options.learning_rate; }) {
    LOADCAST_TRY(require_option(is_fraction(options.learning_rate), "learning_rate must be above 0 and at most 1"));
  }
  return require_option(options.min_leaf_rows >= 1, "min_leaf_rows must be at least 1");
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
