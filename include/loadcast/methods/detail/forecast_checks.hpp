#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/detail/reading.hpp>

// The checks that a Forecaster makes of its arguments.
namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr std::size_t max_levels = 32;

inline Status check_time(Instant time) noexcept {
  if (!in_calendar(time)) {
    return Error{ErrorCode::invalid_input, "the time lies outside the years 1 to 9999: check its unit"};
  }
  return {};
}

inline Status check_period(Instant from, Instant to) noexcept {
  LOADCAST_TRY(check_time(from));
  LOADCAST_TRY(check_time(to));
  return require_option(from < to, "the period must end after it starts");
}

/// Wide enough for other units, such as kelvins or J/m² an hour, but not for codes such as -999 and 9999.
inline bool plausible_weather(WeatherChannel channel, const double& value) noexcept {
  constexpr std::array<double, weather_channels.size()> lowest{-95, -98, -1, -1, -1};
  constexpr std::array<double, weather_channels.size()> highest{350, 1e7, 200, 500, 200};
  const auto index = static_cast<std::size_t>(channel);
  return within(value, lowest[index], highest[index]) && (value < 9000 || !is_sentinel(value, missing<double>()));
}

inline Status check_levels(std::span<const double> levels) noexcept {
  return require_option(
      levels.size() <= max_levels &&
          std::ranges::all_of(levels, [](const double& level) { return within(level, 1e-9, 1 - 1e-9); }),
      "give up to 32 quantile levels, each strictly between 0 and 1");
}

template <Real T>
Status check_forecast(const Forecast<T>& out, std::size_t horizon, std::size_t members) noexcept {
  const std::size_t count = out.values.size();
  const auto fits = [&](std::size_t size, std::size_t columns) { return size == 0 || size == count * columns; };
  if (count == 0 || count > horizon || out.quantiles.size() != count * out.levels.size() ||
      !fits(out.exceedance.size(), 1) || !fits(out.members.size(), members) || !fits(out.weights.size(), members) ||
      !fits(out.parts.size(), 1) || !fits(out.leads.size(), 1)) {
    return Error{ErrorCode::size_mismatch, "ask for 1 to horizon_steps() values, and give other outputs a row each"};
  }
  LOADCAST_TRY(require_option(
      std::ranges::adjacent_find(out.leads, [](std::size_t a, std::size_t b) { return a >= b; }) == out.leads.end() &&
          (out.leads.empty() || out.leads.back() < horizon),
      "leads must be ascending, and within the horizon"));
  LOADCAST_TRY(require_option(is_finite(out.limit), "the limit must be finite"));
  return check_levels(out.levels);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
