#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/site.hpp>
#include <loadcast/time/detail/calendar.hpp>

// The checks that a Forecaster makes of its arguments.
namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr std::size_t max_levels = 32;

inline constexpr Error no_load{ErrorCode::not_enough_data, "no load has been observed yet: call observe() first"};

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

inline Status check_apart(std::span<const std::byte> file, std::span<const std::byte> buffer) noexcept {
  return require_option(!overlap(file, buffer),
                        "the file lies in the buffer that it loads into: give each its own memory");
}

/// Checks a copy of a site, and makes it independent of the forecaster that lives in `buffer`, whose own it may be.
/// A failure leaves that one whole; after a success the buffer must be built anew.
LOADCAST_COLD inline Status detach_site(Site& site, std::span<std::byte> buffer) noexcept {
  LOADCAST_TRY(site.validate());
  LOADCAST_TRY(site.holidays.validate());
  return Calendar::set_aside(site.zone, site.holidays, buffer);
}

/// Wide enough for other units, such as J/m² an hour, but not for codes such as -999 and 9999. A temperature must be
/// in °C, since heating and cooling start at fixed ones.
inline bool plausible_weather(WeatherChannel channel, const double& value) noexcept {
  constexpr std::array<double, weather_channels.size()> lowest{-95, -98, -1, -1, -1};
  constexpr std::array<double, weather_channels.size()> highest{70, 1e7, 200, 500, 200};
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
  const auto need = [](bool holds, const char* message) {
    return holds ? Status{} : Error{ErrorCode::size_mismatch, message};
  };
  LOADCAST_TRY(need(count >= 1 && count <= horizon, "values needs room for 1 to Site::horizon_steps() intervals"));
  LOADCAST_TRY(need(out.quantiles.size() == count * out.levels.size() || (out.quantiles.empty() && !out.totals.empty()),
                    "quantiles needs room for values x levels"));
  LOADCAST_TRY(need(fits(out.means.size(), 1), "means must be as long as values, or empty"));
  LOADCAST_TRY(need(out.paths.size() % count == 0, "paths needs room for values x the number of paths"));
  LOADCAST_TRY(require_option(out.totals.empty() || out.leads.empty(), "totals need every interval: leave out leads"));
  for (const Totals<T>& totals : out.totals) {
    LOADCAST_TRY(require_option(totals.first < count && totals.count.value_or(1) - 1 < count - totals.first,
                                "the window of totals must hold an interval, and end within values"));
    for (const std::size_t size : {totals.sum_quantiles.size(), totals.peak_quantiles.size()}) {
      LOADCAST_TRY(
          need(size == 0 || size == out.levels.size(), "the quantiles of totals need room for levels, or none"));
    }
  }
  LOADCAST_TRY(need(fits(out.members.size(), members) && fits(out.weights.size(), members),
                    "members and weights need room for values x member_names(), or none"));
  LOADCAST_TRY(need(fits(out.exceedance.size(), 1) && fits(out.parts.size(), 1) && fits(out.leads.size(), 1),
                    "exceedance, parts and leads must be as long as values, or empty"));
  LOADCAST_TRY(require_option(
      std::ranges::adjacent_find(out.leads, [](std::size_t a, std::size_t b) { return a >= b; }) == out.leads.end() &&
          (out.leads.empty() || out.leads.back() < horizon),
      "leads must be ascending, and within the horizon"));
  LOADCAST_TRY(require_option(out.exceedance.empty() || is_finite(out.limit.value_or(missing<T>())),
                              "exceedance needs a finite limit"));
  return check_levels(out.levels);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
