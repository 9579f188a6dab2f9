#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/io/series.hpp>
#include <loadcast/io/text_values.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/weather.hpp>
#include <string>
#include <vector>

// Puts weather that has times of its own on the intervals of a series.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// One channel's values, in order of time.
struct WeatherSamples {
  WeatherChannel channel{};
  Duration spacing{};  ///< The usual one.
  std::vector<Instant> times{};
  std::vector<double> values{};
  bool means = false;  ///< Each value is the mean of the spacing around its time.

  /// Takes each value as the mean of the spacing that starts at its time, or else ends there.
  void take_as_means(bool ends) noexcept {
    for (Instant& time : times) {
      time += (ends ? -spacing : spacing) / 2;
    }
    means = true;
  }

  /// The value on the line between the samples around `time`, unless those are too far apart.
  double at(Instant time) const noexcept {
    constexpr std::chrono::hours longest_bridge{6};  // Forecasts thin out to this in their last days.
    const auto next = static_cast<std::size_t>(std::ranges::lower_bound(times, time) - times.begin());
    const bool has_next = next < times.size();
    if (has_next && next > 0 && times[next] - times[next - 1] <= std::max<Duration>(longest_bridge, 3 * spacing / 2)) {
      using loadcast::detail::seconds_in;
      const double share = seconds_in(time - times[next - 1]) / seconds_in(times[next] - times[next - 1]);
      return std::lerp(values[next - 1], values[next], share);
    }
    const Duration reach = means ? spacing / 2 : Duration{};
    if (has_next && times[next] - time <= reach) {
      return values[next];
    }
    return next > 0 && time - times[next - 1] < reach ? values[next - 1] : missing<double>();
  }

  /// The value at the start of [from, to), or the mean where that spans several samples, of which half must be known.
  double over(Instant from, Instant to) const noexcept {
    constexpr std::chrono::minutes finest{1};  // Faster samples add nothing but work.
    const auto parts = std::max<Duration::rep>((to - from + (spacing / 2)) / std::max<Duration>(spacing, finest), 1);
    const Duration part = (to - from) / parts;
    double sum = 0;
    double known = 0;
    for (Duration::rep index = 0; index < parts; ++index) {
      if (const double value = at(from + (index * part) + (means ? part / 2 : Duration{})); is_finite(value)) {
        sum += value;
        known += 1;
      }
    }
    constexpr double resolution = 1e6;  // Drops the digits that the arithmetic leaves behind.
    return 2 * known >= static_cast<double>(parts) ? std::round(resolution * sum / known) / resolution
                                                   : missing<double>();
  }
};

/// Adds intervals without a load, up to the one that holds `last`.
inline void extend(Series& series, const Grid& grid, Instant last) {
  for (Slot slot = grid.slot(series.times.back()) + 1; grid.start(slot) <= last; ++slot) {
    series.times.push_back(grid.start(slot));
    if (!series.known_at.empty()) {
      series.known_at.push_back(series.times.back());
    }
  }
  series.load.resize(series.times.size(), missing<double>());
  for (auto* const group : {&series.weather, &series.inputs}) {
    for (Column& column : *group) {
      column.values.resize(series.times.size(), missing<double>());
    }
  }
}

/// The series' column for a channel, which is added in its place if need be.
inline Column& weather_column(Series& series, WeatherChannel channel) {
  auto place = series.weather.begin();
  for (const WeatherChannel other : weather_channels) {
    const bool present = place != series.weather.end() && place->name == to_string(other);
    if (other == channel && present) {
      return *place;
    }
    place += other < channel && present ? 1 : 0;
  }
  return *series.weather.insert(
      place, {std::string(to_string(channel)), std::vector<double>(series.times.size(), missing<double>())});
}

inline Status join_weather(Series& series, std::vector<WeatherSamples> channels, const Notes& notes) {
  constexpr std::chrono::days furthest_ahead{366};  // Beyond any horizon, and it bounds the intervals that are added.
  std::erase_if(channels, [](const WeatherSamples& samples) { return samples.times.empty(); });
  Instant first = Instant::max();
  Instant last = Instant::min();
  for (const WeatherSamples& samples : channels) {
    first = std::min(first, samples.times.front());
    last = std::max(last, samples.times.back());
  }
  if (channels.empty() || series.times.empty()) {
    return lacking({channels.empty() ? "the weather has only error codes" : "the series has no intervals"});
  }
  if (last < series.times.front() || first > series.times.back() + furthest_ahead) {
    return bad_input({"the weather runs from ", format_time(first), " to ", format_time(last), ", but the load from ",
                      format_time(series.times.front()), " to ", format_time(series.times.back())});
  }
  const Grid grid(series.step, series.zone, series.offset);
  extend(series, grid, std::min<Instant>(last, series.times.back() + furthest_ahead));
  for (const std::string& note : notes) {
    series.notes.push_back("weather: " + note);
  }
  for (const WeatherSamples& samples : channels) {
    Column& column = weather_column(series, samples.channel);
    std::size_t known = 0;
    for (std::size_t at = 0; at < series.times.size(); ++at) {
      const double value = samples.over(series.times[at], grid.start(grid.slot(series.times[at]) + 1));
      column.values[at] = is_finite(value) ? value : column.values[at];
      known += is_finite(value) ? 1U : 0U;
    }
    const char* const how = samples.spacing < series.step ? "averaged" : "interpolated";
    series.notes.push_back(
        say({"weather: the ", column.name, " covers ", known, " of ", series.times.size(), " intervals",
             samples.spacing == series.step
                 ? ""
                 : say({", ", how, " from values ", format_duration(samples.spacing), " apart"})}));
  }
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
