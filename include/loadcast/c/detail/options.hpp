#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/c/detail/arguments.hpp>
#include <loadcast/c/detail/regions.hpp>
#include <loadcast/methods/auto_options.hpp>
#include <loadcast/methods/edge_options.hpp>
#include <loadcast/series/site.hpp>
#include <span>

// From LoadcastOptions to a Site and a method's options.
namespace loadcast::inline LOADCAST_ABI::detail::c {

/// Where a calendar's own dates lie, on the stack, until the Forecaster has copied them. It is room for any one year.
using OwnDates = std::array<Date, 366>;

/// Replaces a default, unless the host left the field at 0.
template <class Field, class Given>
void set_if_given(Field& field, Given given) noexcept {
  if (given != Given{}) {
    field = static_cast<Field>(given);
  }
}

inline Result<std::span<const Date>> dates_of(const LoadcastCalendar& given, OwnDates& dates) noexcept {
  LOADCAST_TRY(require_option(given.date_count <= dates.size() && (given.dates != nullptr) == (given.date_count > 0),
                              "give LoadcastCalendar.dates with a date_count from 1 to 366, or neither"));
  for (std::size_t index = 0; index < given.date_count; ++index) {
    const auto digits = static_cast<unsigned>(given.dates[index]);
    const std::chrono::year_month_day day(std::chrono::year(static_cast<int>(digits / 10000 % 10000)),
                                          std::chrono::month(digits / 100 % 100), std::chrono::day(digits % 100));
    LOADCAST_TRY(require_option(digits >= 1000'00'00 && digits <= 9999'12'31 && day.ok(),
                                "LoadcastCalendar.dates has a day that does not exist: write each as in 20251224"));
    dates[index] = Date(day);
  }
  return std::span<const Date>(dates.data(), given.date_count);
}

inline Holidays with_weekend(const Holidays& holidays, std::uint32_t flags) noexcept {
  std::array<std::chrono::weekday, 7> days{};
  std::size_t count = 0;
  for (unsigned day = 0; day < days.size(); ++day) {
    if (((flags >> day) & 1U) != 0) {
      days[count++] = std::chrono::weekday(day);
    }
  }
  return flags == 0 ? holidays : holidays.with_weekend(std::span(days).first(count));
}

/// Sets the site's zone and holidays, which then borrow `dates`.
LOADCAST_COLD inline Status read_calendar(const LoadcastCalendar* given, OwnDates& dates, Site& site) noexcept {
  LOADCAST_TRY(check_struct(given, "give a LoadcastCalendar whose size is its sizeof"));
  if (given->zone != nullptr) {
    LOADCAST_TRY(require_option(unwrap(Zone::parse(given->zone), site.zone).has_value(),
                                "LoadcastCalendar.zone must be a whole POSIX TZ rule and not a zone's name: write one "
                                "such as CET-1CEST,M3.5.0,M10.5.0/3"));
  }
  if (given->holidays != nullptr) {
    LOADCAST_TRY(unwrap(holidays_of(given->holidays), site.holidays));
  }
  LOADCAST_TRY(require_option(is_set(given->weekend, 7, LOADCAST_NO_WEEKEND),
                              "LoadcastCalendar.weekend must be days such as LOADCAST_SUNDAY, or LOADCAST_NO_WEEKEND"));
  const Result<std::span<const Date>> own = dates_of(*given, dates);
  LOADCAST_TRY(own);
  site.holidays = with_weekend(site.holidays, given->weekend).with_dates(*own);
  return {};
}

/// The site borrows `dates`. The Forecaster checks the rest of it.
LOADCAST_COLD inline Status read_site(const LoadcastOptions& given, OwnDates& dates, Site& site) noexcept {
  LOADCAST_TRY(require_option(given.kind >= LOADCAST_POWER && given.kind <= LOADCAST_COUNTER,
                              "LoadcastOptions.kind must be LOADCAST_POWER, LOADCAST_ENERGY or LOADCAST_COUNTER"));
  LOADCAST_TRY(require_option((given.latitude == nullptr) == (given.longitude == nullptr),
                              "give both LoadcastOptions.latitude and longitude, or neither"));
  LOADCAST_TRY(
      require_option(is_set(given.weather, weather_channels.size(), LOADCAST_NO_WEATHER),
                     "LoadcastOptions.weather must be channels such as LOADCAST_WIND, or LOADCAST_NO_WEATHER"));
  site.step = Duration(given.step_seconds);
  site.horizon = site.step * given.horizon_steps;
  site.offset = Duration(given.offset_seconds);
  if (given.latitude != nullptr) {
    site.location = Location{*given.latitude, *given.longitude};
  }
  if (given.weather != 0) {
    for (const WeatherChannel channel : weather_channels) {
      site.weather[channel] = (given.weather & flag_of(channel)) != 0;
    }
  }
  site.own_inputs = given.own_inputs;
  site.lower_bound = optional_of(given.lower_bound);
  site.upper_bound = optional_of(given.upper_bound);
  site.kind = static_cast<ReadingKind>(given.kind);
  site.meter = {.stamps = given.stamps_at_end ? Stamps::end : Stamps::start,
                .period = Duration(given.period_seconds),
                .counter_wraps_at = given.counter_wraps_at,
                .lowest = optional_of(given.lowest_reading),
                .highest = optional_of(given.highest_reading)};
  site.cleaning = {.spikes = !given.keep_spikes, .stuck = !given.keep_stuck, .dead = !given.keep_dead};
  set_if_given(site.meter.longest_spread, given.longest_spread_seconds);
  set_if_given(site.cleaning.longest_fault, given.longest_fault_seconds);
  return given.calendar != nullptr ? read_calendar(given.calendar, dates, site) : Status{};
}

inline void read_half_lives(const LoadcastOptions& given, EdgeOptions& options) noexcept {
  set_if_given(options.linear_half_life_days, given.linear_half_life_days);
  set_if_given(options.adaptive_half_life_days, given.adaptive_half_life_days);
}

/// An option of another method is refused, since the host would believe that it holds.
template <class Options>
Status read_options(const LoadcastOptions& given, Options& options) noexcept {
  if constexpr (std::same_as<Options, AutoOptions>) {
    read_half_lives(given, options.edge);
    set_if_given(options.examples, given.examples);
    set_if_given(options.trees, given.trees);
    set_if_given(options.epochs, given.epochs);
    set_if_given(options.refit_every, given.refit_every_seconds);
    set_if_given(options.seed, given.seed);
    return {};
  } else {
    if constexpr (std::same_as<Options, EdgeOptions>) {
      read_half_lives(given, options);
    } else {
      LOADCAST_TRY(require_option(given.linear_half_life_days == 0 && given.adaptive_half_life_days == 0,
                                  "the half-lives are for edge and auto: leave them at 0"));
    }
    return require_option(given.examples == 0 && given.trees == 0 && given.epochs == 0 &&
                              given.refit_every_seconds == 0 && given.seed == 0,
                          "examples, trees, epochs, refit_every_seconds and seed are for auto: leave them at 0");
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail::c
