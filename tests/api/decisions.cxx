// Means, totals, paths and live accuracy.
#include "api.hpp"

namespace api {

void decisions(Forecaster<float, Edge<float>>& forecaster, const Backtest<float>& backtest,
               const ErrorDistribution<float>& errors, Instant now, Out out) {
  Totals<float> totals{.first = 4, .count = 8, .sum_quantiles = out, .peak_quantiles = out};
  is<Result<Quality>>(
      forecaster.forecast(now, {.values = out, .means = out, .totals = {&totals, 1}, .paths = out, .seed = 1}));
  is<float>(totals.sum, totals.peak, totals.exceedance, errors.mean());
  is<Instant>(totals.peak_time);
  is<ErrorDistribution<float>::Knots>(errors.knots());

  is<Result<Accuracy>>(forecaster.accuracy(), forecaster.accuracy(1h));
  const Accuracy accuracy;
  is<Duration>(accuracy.ahead, accuracy.span);
  is<double>(accuracy.mae, accuracy.bias, accuracy.coverage, accuracy.mean_load);
  is<std::optional<double>>(accuracy.skill);

  validates(BacktestOptions{.keep_means = true, .keep_totals = true, .paths = 19});
  is<Row>(backtest.mean(), backtest.mean({0, 1}), backtest.path(0), backtest.path(0, {0, 1}));
  is<Size>(backtest.paths());
  is<std::span<const Totals<float>>>(backtest.totals(0));
}

}  // namespace api
