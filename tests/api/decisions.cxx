// Means, totals, paths, live accuracy, formats, and PV behind a net meter.
#include <loadcast/io/formats.hpp>
#include <loadcast/io/owned_forecast.hpp>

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
  is<Totals<float>>(backtest.actual_totals(0, 96));
}

void hosted_decisions(Forecaster<float, Edge<float>>& forecaster, Instant now, std::span<char> buffer, Sink sink) {
  const io::ForecastOptions::Window window{.first = 4, .count = 8};
  const io::ForecastOptions asked{.steps = 24, .levels = {0.5}, .limit = 9, .windows = {window}, .paths = 8, .seed = 1};
  is<Result<io::OwnedForecast<float>>>(io::forecast(forecaster, now), io::forecast(forecaster, now, asked));
  const io::OwnedForecast<float> owned(24, asked);
  is<Quality>(owned.quality);
  is<std::vector<Instant>>(owned.times);
  is<float>(owned.values[0], owned.quantile(0, 0), owned.path(0, 0));

  static_assert(in_order(io::Format::json, io::Format::s2, io::Format::emhass, io::Format::evcc));
  const io::FormatOptions options{.format = io::Format::s2, .unit = "kW", .message_id = "", .phase = 1};
  is<Result<Size>>(io::write_forecast(forecaster.site(), now, owned, options, buffer),
                   io::write_forecast(forecaster.site(), now, owned, options, sink));
  is<std::array<double, 4>>(io::s2_levels);
}

void net_meter(const Site& site, const Recording& recording, std::span<double> pv) {
  is<Result<double>>(split_pv(site, recording, pv), split_pv(site, recording, pv, heap()));
}

}  // namespace api
