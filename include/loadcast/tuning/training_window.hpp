#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/tuning/cross_validation.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

struct TrainingWindowOptions {
  FoldOptions folds{};   ///< Each candidate takes the place of its `max_training_rows`.
  double tolerance = 0;  ///< The shortest window wins for which loss <= (1 + tolerance) * least loss.

  Status validate() const noexcept {
    LOADCAST_TRY(folds.validate());
    return detail::require_option(detail::within(tolerance, 0, 1e6), "tolerance must be at least 0");
  }
};

struct TrainingWindow {
  std::size_t rows = 0;
  double loss = 0;
};

/// Finds how many of the newest rows to train on, among `candidates`, by testing each on the same folds.
/// A candidate that the model cannot fit is passed over.
template <LossPolicy Loss = AbsoluteLoss, RegressorMaker Make>
Result<TrainingWindow> search_training_window(const Make& make, detail::RowsFor<Make> x, detail::TargetsFor<Make> y,
                                              std::span<const std::size_t> candidates,
                                              const TrainingWindowOptions& options = {}, Resources resources = {},
                                              Progress progress = {}) noexcept {
  LOADCAST_TRY(detail::require_option(!candidates.empty() && std::ranges::min(candidates) > 0,
                                      "give at least one window, and each at least one row"));
  LOADCAST_TRY(options.validate());
  const auto trial = [&](std::size_t index, Resources own) {
    FoldOptions folds = options.folds;
    folds.max_training_rows = candidates[index];
    return cross_validate<Loss>(make, x, y, folds, own);
  };
  const auto outcomes = detail::run_job(candidates.size(), trial, resources, progress);
  LOADCAST_TRY(outcomes);
  const Result<std::size_t> best = detail::best_outcome(*outcomes);
  LOADCAST_TRY(best);
  TrainingWindow window{.rows = candidates[*best], .loss = *(*outcomes)[*best].loss};
  const double allowed = (1 + options.tolerance) * window.loss;
  for (std::size_t index = 0; index < candidates.size(); ++index) {
    if (const Result<double>& loss = (*outcomes)[index].loss;
        loss && *loss <= allowed && candidates[index] < window.rows) {
      window = {.rows = candidates[index], .loss = *loss};
    }
  }
  return window;
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
