// Guimarães (2020): feature elimination, the sliding window, the rivals, and the thesis's future work.
#include <loadcast/evaluation/metrics.hpp>
#include <loadcast/methods/halofmi.hpp>
#include <loadcast/models/ada_boost.hpp>

#include "support.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

constexpr Duration day = 24h;

/// AdaBoost.R2 on the load of the last 14 days, fitted anew each week on the last year.
std::vector<float> ada_boost_forecasts(const Backtest<float>& test, const Grid& grid) {
  constexpr std::size_t lags = 14;
  // A gap gives way to the load weeks before it, else to the lag before.
  const auto append_row = [&](std::vector<float>& rows, Slot origin, Slot target) {
    for (int days = 1; days <= static_cast<int>(lags); ++days) {
      float load = missing<float>();
      for (int back = days; back <= days + 28 && !is_finite(load); back += 7) {
        load = grid.days_before(target, back) < origin ? test.load(grid.days_before(target, back)) : load;
      }
      rows.push_back(is_finite(load) || rows.empty() ? load : rows.back());
    }
  };
  AdaBoost<float> model;
  std::vector<float> forecasts(test.actual().size());
  for (std::size_t index = 0; index < test.origins(); ++index) {
    const Slot origin = test.origin(index);
    std::vector<float> x;
    if (index % 7 == 0) {
      std::vector<float> y;
      for (Slot slot = grid.days_before(origin, 365); slot < origin; ++slot) {
        if (is_finite(test.load(slot)) && is_finite(test.load(grid.days_before(slot, 1)))) {
          append_row(x, slot, slot);
          y.push_back(test.load(slot));
        }
      }
      papers::must(model.fit({x.data(), y.size(), lags}, y));
    }
    for (std::size_t lead = 0; lead < test.steps(); ++lead) {
      x.clear();
      append_row(x, origin, origin + static_cast<Slot>(lead));
      forecasts[(lead * test.origins()) + index] = papers::must(model.predict(x));
    }
  }
  return forecasts;
}

void compare(const papers::RealSeries& series) {
  double began = papers::cpu_seconds();
  std::optional<double> reference;
  const auto print = [&](const char* name, std::span<const float> actual, std::span<const float> forecast) {
    const double error = papers::must(metrics::mae(actual, forecast));
    reference = reference.value_or(error);
    papers::print_row({series.name, name, papers::fixed(error / *reference, 2),
                       papers::percent(metrics::mape(actual, forecast), 2),
                       papers::fixed(metrics::explained_variance(actual, forecast), 3),
                       papers::fixed(papers::cpu_seconds() - began, 1)});
    began = papers::cpu_seconds();
  };
  const auto halofmi = [&](const char* name, HalofmiOptions options, bool latest_load = false) {
    options.max_rows = 365 * series.site().steps_per_day();
    options.latest_load = latest_load;
    const auto result = papers::backtest<Halofmi<float>>(series, day, options, {.every = day});
    print(name, result.actual(), result.forecast());
  };
  halofmi("walk-forward", {});
  halofmi("no elimination", {.ranker = LagRanker::none});
  halofmi("window of 119 days", {.window_days = 119});
  halofmi("day types", {.day_types = true});
  halofmi("recent lags", {}, true);
  const auto yesterday = papers::backtest<SeasonalNaive<float>>(series, day, {.days = 1}, {.every = day});
  print("persistence", yesterday.actual(), yesterday.forecast());
  print("AdaBoost.R2", yesterday.actual(), ada_boost_forecasts(yesterday, Grid(series.data.step, series.data.zone)));
}

}  // namespace

int main(int argc, char** argv) {
  papers::print_header("The next 24 hours, once a day, at hourly steps",
                       {"Series", "Forecaster", "MAE ÷ walk-forward's", "MAPE %", "Explained variance", "CPU s"});
  for (const std::string& name : papers::series_names(argc, argv, {"us_ucsd_campus", "au_mascot"})) {
    compare(papers::RealSeries::read(name, 1h));
  }
}
