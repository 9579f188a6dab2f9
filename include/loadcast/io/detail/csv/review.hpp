#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/series.hpp>
#include <loadcast/io/text_values.hpp>
#include <optional>
#include <span>

// The last stage: says what came of a file, and what in that looks wrong.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Looks at the first load column, since a difference of running totals may fall.
inline bool looks_like_a_counter(const Records& records) {
  constexpr std::size_t fewest_rises = 24;     // No load rises for a whole day.
  constexpr std::size_t rises_per_fall = 100;  // Leaves room for glitches.
  constexpr std::size_t rises_per_reset = 10;  // A register that resets each day rises in most of its hours.
  std::size_t rises = 0;
  std::size_t falls = 0;
  std::size_t resets = 0;
  std::optional<double> before;
  // With more falls than this, the rest of the rows cannot make up for them.
  const std::size_t most_falls = (records.list.size() / rises_per_fall) + (records.list.size() / rises_per_reset);
  for (const Record& record : records.list) {
    if (const double value = records.value(record, 0); is_finite(value)) {
      rises += before && value > *before ? 1U : 0U;
      falls += before && value < *before ? 1U : 0U;
      resets += before && value < *before / 2 ? 1U : 0U;
      before = value;
    }
    if (falls > most_falls) {
      return false;
    }
  }
  return rises >= fewest_rises && falls - std::min(falls, resets) <= rises / rises_per_fall &&
         resets <= rises / rises_per_reset;
}

inline void review_temperature(std::span<const double> air, Notes& notes) {
  constexpr double hottest_air = 55;               // In °C, about the world's record.
  constexpr std::ptrdiff_t values_per_fault = 10;  // More are no faults of a sensor.
  const auto hot = std::ranges::count_if(air, [](double value) { return is_finite(value) && value > hottest_air; });
  if (values_per_fault * hot > std::ranges::count_if(air, [](double value) { return is_finite(value); })) {
    notes.emplace_back(
        "the temperature is often above 55: convert it to degrees Celsius, or put (\u00b0F) after its column's name");
  }
}

inline Status review(Series& series, const Records& records, bool kind_given) {
  const auto present =
      static_cast<std::size_t>(std::ranges::count_if(series.load, [](double load) { return is_finite(load); }));
  if (present == 0 && !series.findings.empty() && series.findings.front().fault == Fault::sentinel) {
    return bad_input(
        {"no interval has a load: its values are error codes such as -9999, or beyond 1e15; check ReadOptions::load"});
  }
  if (present == 0) {
    return lacking({"no interval has a load: an energy needs readings for half of it, and a counter two readings; ",
                    "check ReadOptions::kind and ReadOptions::step"});
  }
  if (!kind_given && looks_like_a_counter(records)) {
    series.notes.emplace_back(
        "the load hardly ever falls: if it is a meter's running total, give ReadOptions::kind = counter");
  }
  review_temperature(series.weather_values(WeatherChannel::temperature), series.notes);
  series.notes.push_back(
      say({series.times.size(), " intervals of ", format_duration(series.step), " from ",
           format_time(series.times.front()), " to ", format_time(series.times.back()),
           present < series.load.size() ? say({", ", series.load.size() - present, " of them without a load"}) : ""}));
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
