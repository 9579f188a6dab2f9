#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/series/meter.hpp>
#include <loadcast/series/weather.hpp>
#include <loadcast/time/holidays.hpp>
#include <loadcast/time/sun.hpp>
#include <loadcast/time/time.hpp>
#include <loadcast/time/zone.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI {

/// What is forecast, and where. A Forecaster copies all that the zone and the holidays borrow.
struct Site {
  Duration step = std::chrono::minutes(15);   ///< From 1 minute to 1 day, and a day is a whole number of steps.
  Duration horizon = std::chrono::hours(24);  ///< A whole number of steps, up to 15 days.
  Zone zone{};
  Holidays holidays{};
  std::optional<Location> location{};  ///< Gives a site with PV the sun's height, with or without weather.
  WeatherChannels weather{};           ///< The weather that the host may supply.
  std::size_t own_inputs = 0;          ///< How many inputs of its own the host supplies, up to 8.
  ReadingKind kind = ReadingKind::power;
  std::optional<double> lower_bound{};  ///< No forecast or quantile lies below it.
  std::optional<double> upper_bound{};
  Duration offset{};  ///< Intervals start at local midnight plus this, plus whole steps.
  MeterOptions meter{};
  CleaningOptions cleaning{};

  static constexpr std::size_t max_own_inputs = 8;

  std::size_t horizon_steps() const noexcept { return static_cast<std::size_t>(horizon / step); }
  std::size_t steps_per_day() const noexcept { return static_cast<std::size_t>(std::chrono::days(1) / step); }

  /// The number of steps nearest to `span`, and at least 1.
  std::size_t steps_in(Duration span) const noexcept {
    return span < step ? 1 : static_cast<std::size_t>((span + step / 2) / step);
  }

  LOADCAST_COLD Status validate() const noexcept {
    using detail::require_option, detail::within;
    constexpr std::chrono::days day(1);
    constexpr double huge = 1e30;
    LOADCAST_TRY(require_option(step >= std::chrono::minutes(1) && day % step == Duration{},
                                "the step must be from 1 minute to 1 day, and divide a day"));
    LOADCAST_TRY(require_option(horizon >= step && horizon <= 15 * day && horizon % step == Duration{},
                                "the horizon must be a whole number of steps, from one step to 15 days"));
    LOADCAST_TRY(require_option(offset > -day && offset < day, "the offset must be less than a day"));
    LOADCAST_TRY(require_option(own_inputs <= max_own_inputs, "a site may have up to 8 inputs of its own"));
    LOADCAST_TRY(require_option(kind <= ReadingKind::counter, "the kind must be power, energy or counter"));
    LOADCAST_TRY(location.value_or(Location{}).validate());
    LOADCAST_TRY(meter.validate());
    LOADCAST_TRY(cleaning.validate());
    const double lower = lower_bound.value_or(-huge);
    return require_option(within(lower, -huge, huge) && within(upper_bound.value_or(huge), lower, huge),
                          "the bounds must be finite, and the lower not above the upper");
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
