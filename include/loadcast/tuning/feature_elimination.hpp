#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/tuning/cross_validation.hpp>
#include <loadcast/tuning/detail/elimination.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

struct FeatureEliminationOptions {
  FoldOptions folds{};
  std::size_t min_features = 1;
  std::size_t step = 1;  ///< How many features each round drops.

  Status validate() const noexcept {
    LOADCAST_TRY(folds.validate());
    return detail::require_option(min_features >= 1 && step >= 1, "min_features and step must be at least 1");
  }
};

struct FeatureSelection {
  std::size_t count = 0;  ///< How many features to keep.
  double loss = 0;        ///< The mean loss over the folds with that many.
};

/// Recursive feature elimination with cross-validation (Guyon et al., 2002). Each fold ranks on its own training rows;
/// the number of features with the least loss, and the fewest on a tie, is then reached on all rows.
///
/// `columns` has a place for each column of `x`. It gets those to keep, ascending, then the rest from best to worst.
template <LossPolicy Loss = AbsoluteLoss, RegressorMaker Make>
  requires RankingRegressor<detail::MadeBy<Make, Resources>>
Result<FeatureSelection> eliminate_features(const Make& make, detail::RowsFor<Make> x, detail::TargetsFor<Make> y,
                                            std::span<std::size_t> columns,
                                            const FeatureEliminationOptions& options = {}, Resources resources = {},
                                            Progress progress = {}) noexcept {
  using Model = detail::MadeBy<Make, Resources>;
  LOADCAST_TRY(detail::check_training_data(x, y, true));
  LOADCAST_TRY(options.validate());
  LOADCAST_TRY(time_fold(y.size(), options.folds, 0));
  if (columns.size() != x.cols()) {
    return Error{ErrorCode::size_mismatch, "columns and x differ in width: give a place for each column"};
  }
  const detail::EliminationRounds rounds{x.cols(), std::min(options.min_features, x.cols()),
                                         std::min(options.step, x.cols())};
  const std::size_t folds = options.folds.folds;
  detail::ProgressMeter meter(progress, folds + 1);
  detail::Array<double> losses;
  detail::Array<detail::Outcome> outcomes;
  LOADCAST_TRY(meter.advance(0));
  LOADCAST_TRY(losses.allocate(resources.memory(), folds * rounds.size()));
  LOADCAST_TRY(outcomes.allocate(resources.memory(), folds));
  const auto trial = [&](std::size_t fold, Resources own) -> Result<double> {
    LOADCAST_TRY(detail::eliminate_in_fold<Loss>(make, x, y, *time_fold(y.size(), options.folds, fold), rounds,
                                                 losses.row(fold, rounds.size()), own));
    return 0.0;
  };
  LOADCAST_TRY(detail::run_trials(outcomes, trial, resources, meter));

  FeatureSelection best;
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    double loss = 0;
    for (std::size_t fold = 0; fold < folds; ++fold) {
      LOADCAST_TRY(outcomes[fold].loss);
      loss += losses.row(fold, rounds.size())[round] / static_cast<double>(folds);
    }
    best = round == 0 || loss <= best.loss ? FeatureSelection{.count = rounds[round], .loss = loss} : best;
  }

  detail::ShrinkingColumns<typename Model::Scalar> remaining;
  LOADCAST_TRY(remaining.assign(x, resources.memory()));
  for (std::size_t round = 1; remaining.view().cols() > best.count; ++round) {
    Result<Model> model = make(resources);
    LOADCAST_TRY(model);
    LOADCAST_TRY(model->fit(remaining.view(), y));
    LOADCAST_TRY(remaining.shrink_to(rounds[round], *model));
  }
  LOADCAST_TRY(meter.advance(1));
  std::ranges::copy(remaining.order(), columns.begin());
  return best;
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
