#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/result.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// When a forecaster runs, and what it forecasts. Runs are evenly spaced and the first is at midnight.
/// A target is an interval, numbered from the start of the run's own day: `day * slots + slot`.
struct ScheduleShape {
  std::size_t slots = 24;  ///< Intervals in a day.
  std::size_t runs = 24;   ///< Runs in a day.
  std::size_t days = 10;   ///< Days forecast, today included.

  constexpr std::size_t targets() const noexcept { return days * slots; }

  /// The interval in which `run` happens. Earlier targets are past.
  constexpr std::size_t first_target(std::size_t run) const noexcept { return run * (slots / runs); }

  constexpr bool contains(std::size_t run, std::size_t target) const noexcept {
    return run < runs && target >= first_target(run) && target < targets();
  }

  Status validate() const noexcept {
    using detail::require_option;
    LOADCAST_TRY(require_option(slots >= 1 && slots <= 1440, "slots is out of range: give 1 to 1440 intervals a day"));
    LOADCAST_TRY(require_option(runs >= 1 && slots % runs == 0,
                                "the runs do not fall on the grid: give a number of runs that divides slots"));
    return require_option(days >= 1 && days <= 31, "days is out of range: give 1 to 31");
  }

  void archive(Archive& archive) noexcept { archive(slots, runs, days); }
  friend bool operator==(const ScheduleShape&, const ScheduleShape&) = default;
};

namespace detail {

inline constexpr Error outside_schedule{
    ErrorCode::invalid_input, "the run or target is outside the schedule's shape: test it with contains() first"};

inline Status check_budget(const ScheduleShape& shape, std::size_t budget) noexcept {
  return require_option(budget >= shape.slots / shape.runs,
                        "the budget cannot keep up with the clock: allow at least slots / runs targets a run");
}

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
