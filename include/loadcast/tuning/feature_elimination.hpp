#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/tuning/cross_validation.hpp>
#include <numeric>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

struct FeatureEliminationOptions {
  FoldOptions folds{};
  std::size_t min_features = 1;
  std::size_t step = 1;  ///< How many features each round drops.
};

struct FeatureSelection {
  std::size_t count = 0;  ///< How many features to keep.
  double loss = 0;        ///< The mean loss over the folds with that many.
};

namespace detail {

/// A copy of some rows from which columns are dropped, the least important first.
template <Real T>
class ShrinkingColumns {
 public:
  Status assign(MatrixView<const T> x, Memory& memory) noexcept {
    LOADCAST_TRY(values_.allocate(memory, x.rows() * x.cols()));
    LOADCAST_TRY(order_.allocate(memory, x.cols()));
    LOADCAST_TRY(importances_.allocate(memory, x.cols()));
    view_ = values_.matrix(x.rows(), x.cols());
    for (std::size_t row = 0; row < x.rows(); ++row) {
      std::ranges::copy(x.row(row), view_.row(row).begin());
    }
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    return {};
  }

  MatrixView<const T> view() const noexcept { return view_; }

  /// The columns that remain, ascending, then the others from the last dropped to the first.
  std::span<const std::size_t> order() const noexcept { return order_; }

  /// `model` was fitted on the columns that remain.
  template <RankingRegressor Model>
  Status shrink_to(std::size_t count, const Model& model) noexcept {
    LOADCAST_TRY(model.importances(importances_.span().first(view_.cols())));
    while (view_.cols() > count) {
      const std::span<T> shares = importances_.span().first(view_.cols());
      const auto weakest = std::ranges::min_element(shares) - shares.begin();
      const auto to_end = [&](auto values) {
        std::rotate(values.begin() + weakest, values.begin() + weakest + 1, values.end());
      };
      for (std::size_t row = 0; row < view_.rows(); ++row) {
        to_end(view_.row(row));
      }
      to_end(order_.span().first(view_.cols()));
      to_end(shares);
      view_ = view_.columns(0, view_.cols() - 1);
    }
    return {};
  }

 private:
  Array<T> values_;
  Array<std::size_t> order_;
  Array<T> importances_;
  MatrixView<T> view_;
};

/// How many features each round of an elimination has.
struct EliminationRounds {
  std::size_t features;
  std::size_t least;
  std::size_t step;

  std::size_t size() const noexcept { return 1 + ((features - least + step - 1) / step); }
  std::size_t operator[](std::size_t round) const noexcept {
    return features - std::min(round * step, features - least);
  }
};

/// Eliminates within one fold, and notes the test loss of each round.
template <LossPolicy Loss, class Make>
Status eliminate_in_fold(const Make& make, RowsFor<Make> x, TargetsFor<Make> y, const Fold& fold,
                         const EliminationRounds& rounds, std::span<double> losses, Resources resources) noexcept {
  using Model = MadeBy<Make, Resources>;
  ShrinkingColumns<typename Model::Scalar> columns;
  LOADCAST_TRY(columns.assign(x.slice(0, fold.test_first + fold.test_rows), resources.memory()));
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    Result<Model> model = make(resources);
    LOADCAST_TRY(model);
    const Result<double> loss = fold_loss<Loss>(*model, columns.view(), y, fold, resources.memory());
    LOADCAST_TRY(loss);
    losses[round] = *loss;
    LOADCAST_TRY(columns.shrink_to(rounds[round + 1], *model));
  }
  return {};
}

}  // namespace detail

/// Recursive feature elimination with cross-validation (Guyon et al., 2002). Each fold ranks on its own training rows;
/// the number of features with the least loss, and the fewest on a tie, is then reached on all rows.
///
/// `columns` has a place for each column of `x`. It gets those to keep, ascending, then the rest from best to worst.
template <LossPolicy Loss = AbsoluteLoss, RegressorMaker Make>
  requires RankingRegressor<detail::MadeBy<Make, Resources>>
Result<FeatureSelection> eliminate_features(const Make& make, detail::RowsFor<Make> x, detail::TargetsFor<Make> y,
                                            std::span<std::size_t> columns,
                                            const FeatureEliminationOptions& options = {}, Resources resources = {},
                                            TuningProgress progress = {}) noexcept {
  using Model = detail::MadeBy<Make, Resources>;
  LOADCAST_TRY(detail::check_training_data(x, y, true));
  LOADCAST_TRY(detail::require_option(options.min_features >= 1 && options.step >= 1,
                                      "min_features and step must be at least 1"));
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
