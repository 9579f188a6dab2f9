// Rai and De (2025): each first level with and without Holt, in the paper's four cases and a day ahead.
#include <array>
#include <loadcast/evaluation/metrics.hpp>
#include <loadcast/methods/stacked_holt.hpp>

#include "support.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

struct Case {
  const char* name;
  Duration step;
  Duration horizon;
  bool weekends_only = false;
  std::optional<std::size_t> hour{};
  SecondLevel second_level = SecondLevel::plain;
};

/// MAPE in percent without and with Holt, over the intervals that the method itself forecast.
std::string errors(const papers::RealSeries& series, const Case& setting, FirstLevel level) {
  const StackedHoltOptions options{.first_level = level,
                                   .second_level = setting.second_level,
                                   .loss = LossKind::percentage,
                                   .weekends_only = setting.weekends_only,
                                   .hour = setting.hour,
                                   .max_rows = 2000,
                                   .refit_every = 28 * 24h};
  const Duration every = setting.horizon == setting.step ? setting.step : 7h;
  const auto result = papers::backtest<StackedHolt<float>>(series, setting.horizon, options, {.every = every});
  std::vector<float> actual(result.actual().begin(), result.actual().end());
  for (std::size_t index = 0; index < actual.size(); ++index) {
    actual[index] = is_finite(result.member(0)[index]) ? actual[index] : missing<float>();
  }
  return papers::percent(metrics::mape<float>(actual, result.member(0)), 2) + " → " +
         papers::percent(metrics::mape<float>(actual, result.forecast()), 2);
}

}  // namespace

int main(int argc, char** argv) {
  const std::array<Case, 8> cases{{{"next hour", 1h, 1h},
                                   {"next day's mean", 24h, 24h},
                                   {"next day's mean, fading", 24h, 24h, false, {}, SecondLevel::fading},
                                   {"weekend days' mean", 24h, 24h, true},
                                   {"10:00 each day", 1h, 1h, false, 10},
                                   {"24 hours, plain", 1h, 24h},
                                   {"24 hours, damped", 1h, 24h, false, {}, SecondLevel::damped},
                                   {"24 hours, fading", 1h, 24h, false, {}, SecondLevel::fading}}};
  papers::print_header("MAPE in % of the first level alone → with Holt",
                       {"Series", "Case", "Linear", "Network", "SVR"});
  for (const std::string& name : papers::series_names(argc, argv, {"us_ucsd_campus", "au_victoria"})) {
    for (const Case& setting : cases) {
      const auto series = papers::RealSeries::read(name, setting.step);
      papers::print_row({name, setting.name, errors(series, setting, FirstLevel::linear),
                         errors(series, setting, FirstLevel::neural), errors(series, setting, FirstLevel::svr)});
    }
  }
}
