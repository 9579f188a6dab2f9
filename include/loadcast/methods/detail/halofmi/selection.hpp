#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/methods/detail/halofmi/daily_lags.hpp>
#include <loadcast/methods/detail/training_rows.hpp>
#include <loadcast/methods/halofmi_options.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/random_forest.hpp>
#include <loadcast/tuning/feature_elimination.hpp>
#include <loadcast/tuning/search.hpp>
#include <loadcast/tuning/training_window.hpp>

// What `halofmi` chooses on its training rows: the lags, the window and the network.
namespace loadcast::inline LOADCAST_ABI::detail {

// The rankers are small: each is fitted for every round of every fold, and only the order of its importances counts.
inline constexpr LinearOptions linear_ranker{.l2 = 1};
inline constexpr RandomForestOptions forest_ranker{.trees = 15, .max_depth = 8};
inline constexpr GradientBoostingOptions boosting_ranker{.trees = 40, .learning_rate = 0.15, .max_depth = 3};

/// The thesis's grid.
inline constexpr std::array<std::array<std::size_t, MlpOptions::max_layers>, 3> halofmi_layouts{
    {{30, 20}, {20, 10}, {20, 10, 5}}};

/// Enough for one trial of any choice below.
template <Real T>
std::size_t halofmi_trial_bytes(const HalofmiOptions& options) noexcept {
  const std::size_t rows = options.max_rows;
  constexpr std::size_t cols = DailyLags::capacity;
  std::size_t model =
      std::max(Linear<T>::memory_needed(linear_ranker, rows, cols), Mlp<T>::memory_needed(options.network, rows, cols));
  if (options.ranker >= LagRanker::forest) {
    model += RandomForest<T>::memory_needed(forest_ranker, rows, cols) +
             GradientBoosting<T>::memory_needed(boosting_ranker, rows, cols);
  }
  for (const auto& hidden : std::span(halofmi_layouts).first(options.search_grid ? 3 : 0)) {
    MlpOptions network = options.network;
    network.hidden = hidden;
    model += Mlp<T>::memory_needed(network, rows, cols);
  }
  const std::size_t bookkeeping = (options.folds * 256) + 4096;  // A bound on the searches' losses and outcomes.
  return model + TrainingRows<T>::memory_needed(rows, cols) + bookkeeping;
}

/// The lags that pass the autocorrelation filter.
template <Real T>
DailyLags correlated_lags(const DailyLags& lags, const TrainingRows<T>& rows, double least) noexcept {
  std::array<double, DailyLags::capacity> correlations{};
  double mean = 0;
  for (const T load : rows.y()) {
    mean += load / static_cast<double>(rows.rows());
  }
  double variance = 0;
  for (std::size_t row = 0; row < rows.rows(); ++row) {
    variance += square(rows.y()[row] - mean);
    for (std::size_t col = 0; col < lags.size(); ++col) {
      correlations[col] += (rows.y()[row] - mean) * (rows.x()(row, col) - mean);
    }
  }
  const double threshold = std::min(least * variance, std::ranges::max(std::span(correlations).first(lags.size())));
  std::array<std::size_t, DailyLags::capacity> columns{};
  std::size_t count = 0;
  for (std::size_t col = 0; col < lags.size(); ++col) {
    columns[count] = col;
    count += correlations[col] >= threshold ? 1U : 0U;
  }
  return count > 0 ? lags.keep(std::span(columns).first(count)) : lags;
}

/// Few rows get fewer folds, so that each has some to train and test on.
inline FoldOptions halofmi_folds(const HalofmiOptions& options, std::size_t rows) noexcept {
  constexpr std::size_t rows_per_fold = 40;  // The first fold then has more rows to train on than there are lags.
  return {.folds = std::clamp<std::size_t>(rows / rows_per_fold, 1, options.folds)};
}

template <Real T>
Result<DailyLags> eliminated_lags(const DailyLags& lags, const TrainingRows<T>& rows, const HalofmiOptions& options,
                                  Resources resources) noexcept {
  std::array<std::size_t, DailyLags::capacity> columns{};
  const auto eliminate = [&](const auto& make) {
    return eliminate_features<SquaredLoss>(make, rows.x(), rows.y(), std::span(columns).first(lags.size()),
                                           {.folds = halofmi_folds(options, rows.rows())}, resources);
  };
  Result<FeatureSelection> kept = FeatureSelection{};
  switch (options.ranker) {
    case LagRanker::none:
      return lags;
    case LagRanker::linear:
      kept = eliminate([](Resources own) { return Linear<T>(linear_ranker, own); });
      break;
    case LagRanker::forest:
      kept = eliminate([](Resources own) { return RandomForest<T>(forest_ranker, own); });
      break;
    case LagRanker::boosting:
      kept = eliminate([](Resources own) { return GradientBoosting<T>(boosting_ranker, own); });
      break;
  }
  LOADCAST_TRY(kept);
  return lags.keep(std::span(columns).first(kept->count));
}

/// The window, in days, with the least squared error over the last three weeks of rows that span `days`.
template <Real T>
Result<std::size_t> searched_window(const TrainingRows<T>& rows, std::size_t days, const MlpOptions& network,
                                    Resources resources) noexcept {
  constexpr std::array<std::size_t, 5> windows{14, 28, 56, 119, 238};  // About doubling, through the thesis's 119.
  constexpr std::size_t test_weeks = 3;  // A fold each, so that every fold tests all weekdays.
  std::array<std::size_t, windows.size() + 1> candidates{};
  std::size_t count = 0;
  for (; count < windows.size() && windows[count] + (7 * test_weeks) < days; ++count) {
    candidates[count] = std::max<std::size_t>(rows.rows() * windows[count] / days, 1);
  }
  if (count == 0) {
    return std::size_t{0};
  }
  candidates[count] = rows.rows();
  const auto best = search_training_window<SquaredLoss>(
      [&](Resources own) { return Mlp<T>(network, own); }, rows.x(), rows.y(), std::span(candidates).first(count + 1),
      {.folds = {.folds = test_weeks, .test_rows = std::max<std::size_t>(rows.rows() * 7 / days, 1)}}, resources);
  LOADCAST_TRY(best);
  const auto index = static_cast<std::size_t>(std::ranges::find(candidates, best->rows) - candidates.begin());
  return index < count ? windows[index] : 0;
}

/// The best of 27 networks. Their epoch limits are a half, three quarters and all of that of `options.network`.
template <Real T>
Result<MlpOptions> searched_network(const TrainingRows<T>& rows, const HalofmiOptions& options,
                                    Resources resources) noexcept {
  const auto network_at = [&](const ParameterPoint& point) {
    constexpr std::array activations{Activation::relu, Activation::tanh, Activation::logistic};
    MlpOptions network = options.network;
    network.hidden = halofmi_layouts[point.count(0)];
    network.activation = activations[point.count(1)];
    network.max_epochs = ((network.max_epochs * (2 + point.count(2))) + 3) / 4;
    return network;
  };
  const auto make = [&](const ParameterPoint& point, Resources own) { return Mlp<T>(network_at(point), own); };
  constexpr Parameter three = Parameter::integer(0, 2);
  const Result<SearchSummary> search = grid_search(
      {three, three, three},
      cross_validated<SquaredLoss>(make, rows.x(), rows.y(), halofmi_folds(options, rows.rows())), resources);
  LOADCAST_TRY(search);
  return network_at(search->best);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
