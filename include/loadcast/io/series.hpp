#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/io/zone_database.hpp>
#include <loadcast/series/findings.hpp>
#include <loadcast/series/recording.hpp>
#include <loadcast/series/site.hpp>
#include <loadcast/series/weather.hpp>
#include <loadcast/time/time.hpp>
#include <span>
#include <string>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io {

/// A value for each interval, NaN where there is none.
struct Column {
  std::string name{};
  std::vector<double> values{};
};

/// A file's contents on the intervals of `Grid(step, zone, offset)`. The load keeps the file's unit.
struct Series {
  OwnedZone zone{};  ///< The site's clock.
  Duration step{};
  Duration offset{};
  ReadingKind kind = ReadingKind::power;  ///< Never `counter`: a counter has become the energy of each interval.
  std::vector<Instant> times{};           ///< The start of each interval.
  std::vector<double> load{};             ///< NaN where there is none.
  std::vector<Column> weather{};          ///< The channels found, under their own names and in their own order.
  std::vector<Column> inputs{};           ///< The columns asked for, under the file's names.
  std::vector<Date> holidays{};           ///< The days that the holiday column marks, in order.
  std::vector<Finding> findings{};        ///< Error codes, and a counter's glitches, resets and wraps.
  std::vector<std::string> notes{};       ///< What was guessed, skipped or repaired. Show these to the user.

  /// For each interval, when a row that reaches beyond it was complete; else its own start. Empty if no row does.
  std::vector<Instant> known_at{};

  std::string unit{};  ///< The load's, as "W" or "kWh". Empty where the file does not say.

  /// Empty where the file lacks the channel.
  std::span<const double> weather_values(WeatherChannel channel) const noexcept {
    for (const Column& column : weather) {
      if (column.name == to_string(channel)) {
        return column.values;
      }
    }
    return {};
  }

  /// `base`, with what the file settles: intervals, clock, kind, weather, inputs and the dates of holidays.
  /// It borrows from the series, as does the recording.
  Site site(Site base = {}) const& noexcept {
    base.step = base.meter.period = step;
    base.offset = offset;
    base.zone = zone;
    base.kind = kind;
    base.meter.stamps = Stamps::start;
    base.holidays = holidays.empty() ? base.holidays : base.holidays.with_dates(holidays);
    base.own_inputs = inputs.size();
    for (const WeatherChannel channel : weather_channels) {
      base.weather[channel] = !weather_values(channel).empty();
    }
    return base;
  }

  /// For a `Backtest` or a `Replay`.
  Recording recording() const& noexcept {
    Recording result{.times = times, .readings = load, .known_at = known_at};
    for (const WeatherChannel channel : weather_channels) {
      result.weather[channel] = weather_values(channel);
    }
    for (std::size_t input = 0; input < std::min(inputs.size(), Site::max_own_inputs); ++input) {
      result.own_inputs[input] = inputs[input].values;
    }
    return result;
  }

  Site site(Site base = {}) const&& = delete;
  Recording recording() const&& = delete;
};

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
