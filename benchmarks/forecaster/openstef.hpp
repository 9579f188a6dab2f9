#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "forecaster/backtests.hpp"

// Four weeks of each real series, beside OpenSTEF 4: the same origins, targets, weather and history.
namespace openstef {

inline constexpr std::size_t origins = 96;
inline constexpr std::chrono::days history(90);  // What OpenSTEF trains on.
inline constexpr std::array models{"xgboost", "gblinear"};
inline constexpr std::array levels{0.05, 0.1, 0.3, 0.5, 0.7, 0.9, 0.95};  // Both sides give these,
inline constexpr std::array<std::size_t, 3> scored{1, 3, 5};              // and are scored on these.

/// One side's forecasts of one series, origin after origin.
struct Entry {
  std::string name;
  double seconds = 0;
  std::vector<float> values{};
  std::vector<float> quantiles{};  ///< Those that are scored, for each value.
};

inline Entry peer(const std::string& series, const std::string& model) {
  const std::string folder = bench::work_path("openstef");
  const std::string path = folder + "/" + series + "." + model + ".f32";
  if (!std::filesystem::exists(path)) {
    bench::output_of({bench::source_path("benchmarks/forecaster/openstef/run"), folder, std::to_string(origins),
                      std::to_string(backtests::every.count())});
  }
  const std::vector<float> file = bench::read_floats(path);
  Entry entry{.name = model, .seconds = file.at(0) + file.at(1), .quantiles = {file.begin() + 2, file.end()}};
  for (std::size_t median = 1; median < entry.quantiles.size(); median += scored.size()) {
    entry.values.push_back(entry.quantiles[median]);
  }
  return entry;
}

inline std::size_t row_at(const papers::RealSeries& series, loadcast::Instant time) {
  return static_cast<std::size_t>(std::ranges::lower_bound(series.data.times, time) - series.data.times.begin());
}

/// The time includes learning the history.
template <class Method>
Entry ours(const papers::RealSeries& series) {
  const std::size_t first = row_at(series, series.first_origin - history);
  const auto trim = [&](auto& column) { column = column.subspan(std::min(first, column.size())); };
  loadcast::Recording recording = series.recording();
  trim(recording.times);
  trim(recording.readings);
  trim(recording.known_at);
  for (const loadcast::WeatherChannel channel : loadcast::weather_channels) {
    trim(recording.weather[channel]);
  }
  const loadcast::BacktestOptions plan{.to = series.first_origin + (int{origins} * backtests::every), .levels = levels};
  std::optional<loadcast::Backtest<float>> made;
  Entry entry{.name = std::string(Method::name),
              .seconds = bench::seconds_once([&] { made = backtests::run<Method>(series, recording, plan); })};
  for (std::size_t origin = 0; origin < made->origins(); ++origin) {
    for (std::size_t lead = 0; lead < made->steps(); ++lead) {
      entry.values.push_back(made->forecast({.first = lead})[origin]);
      for (const std::size_t level : scored) {
        entry.quantiles.push_back(made->quantile(level, {.first = lead})[origin]);
      }
    }
  }
  return entry;
}

/// Sums over the targets, but for the share that the band covers.
struct Score {
  double day = 0;
  double hour = 0;
  double pinball = 0;
  double cover = 0;
};

/// On every target that has a load. Each entry must have forecast them all.
inline Score score(const papers::RealSeries& series, const Entry& entry) {
  const std::size_t steps = series.site().steps_per_day();
  Score sums;
  double count = 0;
  for (std::size_t at = 0; at < origins * steps; ++at) {
    const loadcast::Instant origin = series.first_origin + (static_cast<int>(at / steps) * backtests::every);
    const double load = series.data.load.at(row_at(series, origin) + (at % steps));
    if (!std::isfinite(load)) {
      continue;
    }
    const auto miss = [&](std::size_t level) { return load - entry.quantiles.at((at * scored.size()) + level); };
    const double error = std::abs(load - entry.values.at(at));
    sums.day += error;
    sums.hour += at % steps < steps / 24 ? error : 0;
    for (std::size_t level = 0; level < scored.size(); ++level) {
      sums.pinball += miss(level) * (levels[scored[level]] - (miss(level) < 0 ? 1 : 0));
    }
    sums.cover += miss(0) >= 0 && miss(2) <= 0 ? 1 : 0;
    ++count;
  }
  bench::require(std::isfinite(sums.day + sums.pinball), series.name + ": " + entry.name + " lacks some forecasts");
  sums.cover /= count;
  return sums;
}

/// Errors are over those of OpenSTEF's better model, chosen in hindsight for each series and score.
template <class... Methods>
void measure() {
  struct Total {
    std::string name;
    double seconds = 0;
    Score mean{};  // Of the ratios' logarithms, and of the cover.
  };
  std::array<Total, models.size() + sizeof...(Methods)> totals;
  const auto print = [](const std::string& name, const Score& ratios) {
    std::printf("# openstef/%-29s day %.3f  hour %.3f  pinball %.3f  cover %.1f\n", name.c_str(), ratios.day,
                ratios.hour, ratios.pinball, 100 * ratios.cover);
  };
  const std::vector<std::string> names = papers::all_series_names();
  const auto count = static_cast<double>(names.size());
  for (const std::string& name : names) {
    const auto series = papers::RealSeries::read(name);
    const std::array entries{peer(name, models[0]), peer(name, models[1]), ours<Methods>(series)...};
    const std::array peers{score(series, entries[0]), score(series, entries[1])};
    for (std::size_t side = 0; side < entries.size(); ++side) {
      Score own = score(series, entries[side]);
      Total& total = totals[side];
      for (double Score::* const error : {&Score::day, &Score::hour, &Score::pinball}) {
        own.*error /= std::min(peers[0].*error, peers[1].*error);
        total.mean.*error += std::log(own.*error) / count;
      }
      total.name = entries[side].name;
      total.seconds += entries[side].seconds;
      total.mean.cover += own.cover / count;
      print(name + "/" + total.name, own);
    }
  }
  for (const auto& [name, seconds, mean] : totals) {
    print("all/" + name, {std::exp(mean.day), std::exp(mean.hour), std::exp(mean.pinball), mean.cover});
  }
  for (std::size_t side = 0; side < totals.size(); ++side) {
    const Total& total = totals[side];
    if (side < models.size()) {
      bench::figure("openstef/" + total.name, total.seconds, "s, as kept in " + bench::work_path("openstef"));
    } else {
      bench::ratio("four-weeks/" + total.name + "/openstef", total.seconds,
                   std::min(totals[0].seconds, totals[1].seconds), 0);
    }
  }
}

}  // namespace openstef
