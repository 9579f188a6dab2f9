#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <loadcast/core/result.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/site.hpp>
#include <loadcast/series/weather.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// The weather columns of a Recording, in the units of `Weather`.
struct RecordedWeather {
  using Column = std::span<const double>;

  Column temperature{};
  Column irradiance{};
  Column cloud{};
  Column wind{};
  Column humidity{};

  constexpr Column& operator[](WeatherChannel channel) noexcept { return detail::weather_field(*this, channel); }
  constexpr Column operator[](WeatherChannel channel) const noexcept { return detail::weather_field(*this, channel); }
};

/// A site's past, borrowed, with a row for each time. A column is empty or has a value for each row, perhaps missing.
struct Recording {
  std::span<const Instant> times;  ///< Ascending.
  std::span<const double> readings;
  RecordedWeather weather{};
  std::array<std::span<const double>, Site::max_own_inputs> own_inputs{};  ///< A value holds to its interval's end.

  /// When each reading became known, if later than its own time tells: one that is delivered the next day, or was
  /// spread over rows from a later one. Readings are replayed in order, so a row also waits for those before it.
  std::span<const Instant> known_at{};

  Status validate() const noexcept {
    const auto fits = [&](std::span<const double> column) { return column.empty() || column.size() == times.size(); };
    const auto channel = [&](WeatherChannel which) { return weather[which]; };
    if (readings.size() != times.size() || !std::ranges::all_of(weather_channels, fits, channel) ||
        !std::ranges::all_of(own_inputs, fits) || (!known_at.empty() && known_at.size() != times.size())) {
      return Error{ErrorCode::size_mismatch, "the recording's columns differ in length: give a value for each time"};
    }
    if (!std::ranges::is_sorted(times) || !std::ranges::all_of(times, detail::in_calendar)) {
      return Error{ErrorCode::invalid_input, "the recording's times must ascend, within the years 1 to 9999"};
    }
    return {};
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
