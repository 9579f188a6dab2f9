#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/time/time.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI {

/// What a meter reports. Forecasts keep its unit; those of a counter are its increase in each interval.
enum class ReadingKind : std::uint8_t {
  power,    ///< The load from the time of the reading on.
  energy,   ///< The energy of the interval that starts at the time of the reading.
  counter,  ///< The energy so far.
};

/// Which end of its period the time of a power or energy reading names.
enum class Stamps : std::uint8_t { start, end };

/// How to understand a meter's readings.
struct MeterOptions {
  Stamps stamps = Stamps::start;

  /// The time that one reading stands for. It reaches to its neighbour if spacing <= 1.5 × period; beyond is a gap.
  /// Zero follows the spacing of the latest readings. It also recognises a sensor or counter that reports only
  /// changes, whose value then holds until its next report.
  Duration period{};

  /// A counter's increase is spread evenly over a silence <= max(this, 3 periods, 3 steps). A longer one is a gap.
  Duration longest_spread = std::chrono::hours(3);

  double counter_wraps_at = 0;      ///< Zero recognises powers of ten and registers of 16, 31 and 32 bits.
  std::optional<double> lowest{};   ///< A reading < lowest is dropped,
  std::optional<double> highest{};  ///< and so is one > highest.

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    constexpr std::chrono::days month(31);
    constexpr double huge = detail::largest_reading;
    LOADCAST_TRY(require_option(stamps <= Stamps::end, "stamps must be start or end"));
    LOADCAST_TRY(require_option(
        period >= Duration{} && period <= month && longest_spread >= Duration{} && longest_spread <= month,
        "the meter's period and longest spread must be from 0 to 31 days"));
    LOADCAST_TRY(require_option(within(counter_wraps_at, 0, huge), "counter_wraps_at must be from 0 to 1e15"));
    const double low = lowest.value_or(-huge);
    return require_option(within(low, -huge, huge) && within(highest.value_or(huge), low, huge),
                          "the meter's range must be within 1e15 of 0, and lowest not above highest");
  }
  void archive(Archive& archive) noexcept {
    archive(stamps, period, longest_spread, counter_wraps_at, lowest, highest);
  }
};

/// Which faults a Forecaster keeps out of its history. The thresholds follow the site's own habits.
struct CleaningOptions {
  bool spikes = true;
  bool stuck = true;
  bool dead = true;

  /// A meter that stays stuck or dead for longer is believed.
  Duration longest_fault = std::chrono::days(35);

  static constexpr CleaningOptions none() noexcept { return {.spikes = false, .stuck = false, .dead = false}; }

  Status validate() const noexcept {
    return detail::require_option(longest_fault > Duration{}, "longest_fault must be positive");
  }
  void archive(Archive& archive) noexcept { archive(spikes, stuck, dead, longest_fault); }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
