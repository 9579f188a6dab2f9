#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/core/result.hpp>
#include <loadcast/series/site.hpp>
#include <numeric>
#include <optional>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

struct BacktestOptions {
  static constexpr std::array<double, 3> default_levels{0.1, 0.5, 0.9};

  /// The first origin. By default it leaves the second half of the recording, or its last year, to be forecast.
  std::optional<Instant> from{};

  /// Origins lie before this, and go on for as long as the horizon fits in the recording.
  std::optional<Instant> to{};

  /// A whole number of steps. Zero is about 5 hours, so that origins fall at all hours of the week, or an hour at
  /// most where the horizon is shorter.
  Duration every{};

  std::span<const double> levels = default_levels;  ///< Of the quantiles, ascending.

  /// Refits start this long before the first origin, which gives weights and quantiles time to settle.
  Duration warm_up = std::chrono::days(28);

  bool keep_members = true;  ///< Whether to keep each member's forecasts and weights.

  bool keep_means = false;
  bool keep_totals = false;  ///< Of the whole horizon, and of its first day.
  std::size_t paths = 0;     ///< How many to keep from each origin.

  Status validate() const noexcept {
    using detail::require_option, std::chrono::days;
    LOADCAST_TRY(require_option(every >= Duration{} && every <= days(3660), "every must be from 0 to 3660 days"));
    LOADCAST_TRY(
        require_option(warm_up >= Duration{} && warm_up <= days(36600), "the warm-up must be from 0 to 100 years"));
    LOADCAST_TRY(require_option(paths <= 10000, "a backtest keeps up to 10000 paths"));
    return require_option(std::ranges::is_sorted(levels), "the quantile levels must ascend");
  }
};

namespace detail {

/// The steps between origins by default. They share no factor with a week, or each lead would see only some hours.
inline std::size_t usual_stride(const Site& site) noexcept {
  constexpr std::chrono::hours hour(1);
  const std::size_t unit = hour % site.step == Duration{} ? site.steps_in(hour) : 1;
  std::size_t units = site.steps_in(5 * hour) / unit;
  while (std::gcd(units, 7 * site.steps_per_day() / unit) != 1) {
    ++units;
  }
  return units * unit <= site.horizon_steps() ? units * unit : std::min(unit, site.horizon_steps());
}

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
