// The OSIRIS project (2017): ten methods with 24 and with 168 lags, and frames A, B and C beside each of them.
#include <array>
#include <loadcast/evaluation/metrics.hpp>
#include <loadcast/methods/frame_selector.hpp>

#include "support.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

constexpr std::size_t members = 10;
constexpr std::size_t linear_members = 4;

std::string mape(std::span<const float> actual, std::span<const float> forecast) {
  return papers::fixed(100 * papers::must(metrics::mape(actual, forecast)), 2);
}

/// Each day's 24 hours from local midnight for 15 weeks, with the models trained just before the test period.
Backtest<float> daily_profiles(const papers::RealSeries& series, std::size_t lags) {
  const FrameSelectorOptions options{
      .linear_lag_hours = lags, .other_lag_hours = lags, .chosen_lags = 0, .refit_every = std::chrono::days(3660)};
  const Grid grid(1h, series.data.zone.zone(), series.data.offset);
  const Instant midnight = series.first_origin + 24h - grid.moment(grid.slot(series.first_origin)).time_of_day;
  return papers::backtest<FrameSelector<float>>(
      series, 24h, options, {.from = midnight, .to = midnight + std::chrono::weeks(15), .every = 24h, .warm_up = 24h});
}

/// The MAPE of selecting among the linear members with 168 lags and the others with 24, as the paper prefers them.
template <class Frame>
std::string selected(const Backtest<float>& day, const Backtest<float>& week) {
  auto rule = papers::must(FrameChoice<float, Frame, PercentageLoss>::create(members));
  std::vector<float> chosen(day.actual().size());
  for (std::size_t origin = 0; origin < day.origins(); ++origin) {
    const auto forecasts_at = [&](std::size_t at) {
      std::array<float, members> forecasts{};
      for (std::size_t member = 0; member < members; ++member) {
        forecasts[member] = (member < linear_members ? week : day).member(member)[at];
      }
      return forecasts;
    };
    // The whole day is forecast before any of it is scored.
    for (std::size_t at = origin; at < chosen.size(); at += day.origins()) {
      chosen[at] = papers::must(rule.combine(forecasts_at(at)));
    }
    for (std::size_t at = origin; at < chosen.size(); at += day.origins()) {
      papers::must(rule.update(forecasts_at(at), day.actual()[at]));
    }
  }
  return mape(day.actual(), chosen);
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> columns{"Method"};
  std::vector<std::vector<std::string>> rows;
  for (const std::string_view name : FrameSelector<float>().member_names()) {
    rows.push_back({std::string(name)});
  }
  rows.insert(rows.end(), {{"frame A"}, {"frame B"}, {"frame C"}});

  for (const std::string& name : papers::series_names(argc, argv, {"fr_france", "au_mascot", "fr_household"})) {
    const auto series = papers::RealSeries::read(name, 1h);
    const Backtest<float> day = daily_profiles(series, 24);
    const Backtest<float> week = daily_profiles(series, 168);
    columns.push_back(name);
    for (std::size_t member = 0; member < members; ++member) {
      rows[member].push_back(mape(day.actual(), day.member(member)) + " / " + mape(day.actual(), week.member(member)));
    }
    rows[members].push_back(selected<FrameA>(day, week));
    rows[members + 1].push_back(selected<FrameB>(day, week));
    rows[members + 2].push_back(selected<FrameC>(day, week));
  }
  papers::print_header("MAPE in %, with 24 / 168 lags", columns);
  for (const std::vector<std::string>& row : rows) {
    papers::print_row(row);
  }
}
