#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/models/detail/trees/tree_options.hpp>

namespace loadcast::inline LOADCAST_ABI {

enum class BoostingLoss : std::uint8_t {
  squared,   ///< Predicts the mean.
  huber,     ///< Squared for small errors and absolute for large ones, so that spikes do not pull.
  quantile,  ///< Predicts a quantile. At 0.5 it minimises the absolute error.
};

struct GradientBoostingOptions {
  std::size_t trees = 300;
  double learning_rate = 0.05;
  std::size_t max_depth = 6;
  std::size_t min_leaf_rows = 20;
  double l2 = 1;               ///< Shrinks a leaf by rows / (rows + l2).
  double row_fraction = 1;     ///< The share of the rows that each tree sees, drawn without replacement.
  double column_fraction = 1;  ///< The share of the columns that each tree sees.
  std::size_t bins = 127;      ///< For each column, beside the one for missing values.
  BoostingLoss loss = BoostingLoss::squared;
  double quantile = 0.5;           ///< The level of the quantile loss.
  double huber_quantile = 0.9;     ///< The Huber loss is squared for this share of the errors, the smallest.
  double validation_fraction = 0;  ///< The share of the rows, the last, held out to stop early. 0 grows all trees.
  std::size_t patience = 20;       ///< Stop when trees grown - trees at the least held-out loss >= patience.
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    using detail::is_fraction, detail::require_option, detail::within;
    LOADCAST_TRY(require_option(max_depth >= 1 && max_depth <= 16, "max_depth must be from 1 to 16"));
    LOADCAST_TRY(require_option(within(l2, 0, 1e9), "l2 must be from 0 to 1e9"));
    LOADCAST_TRY(require_option(bins >= 2 && bins <= 255, "bins must be from 2 to 255"));
    LOADCAST_TRY(require_option(loss <= BoostingLoss::quantile, "loss must be a BoostingLoss"));
    LOADCAST_TRY(require_option(is_fraction(quantile) && quantile < 1, "quantile must be above 0 and below 1"));
    LOADCAST_TRY(require_option(is_fraction(huber_quantile), "huber_quantile must be above 0 and at most 1"));
    LOADCAST_TRY(require_option(within(validation_fraction, 0, 0.5), "validation_fraction must be from 0 to 0.5"));
    LOADCAST_TRY(require_option(patience >= 1, "patience must be at least 1"));
    return detail::validate_tree_options(*this);
  }

  void archive(Archive& archive) noexcept {
    archive(trees, learning_rate, max_depth, min_leaf_rows, l2, row_fraction, column_fraction, bins, loss, quantile,
            huber_quantile, validation_fraction, patience, seed);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
