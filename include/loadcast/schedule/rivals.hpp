#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/schedule/schedule.hpp>

// The four schedules that the scheduler's paper compares it with. None looks at errors.
namespace loadcast::inline LOADCAST_ABI {
namespace detail {

template <class Wanted>
Result<Schedule> schedule_where(const ScheduleShape& shape, Resources resources, Wanted wanted) noexcept {
  Result<Schedule> schedule = Schedule::create(shape, resources);
  if (schedule) {
    choose_where(*schedule, wanted);
  }
  return schedule;
}

/// The hours at which the Spanish operator recomputes a day (the paper's table 1), one bit for each.
constexpr std::uint32_t operator_hours(std::size_t day, std::size_t days) noexcept {
  constexpr auto at = [](auto... hours) { return ((std::uint32_t{1} << hours) | ...); };
  constexpr std::array<std::uint32_t, 4> by_day{at(3, 5) | (at(24) - at(7)), at(5, 7, 8, 9, 11, 13, 17, 21, 23),
                                                at(5, 8, 17), at(9)};
  return by_day[std::min<std::size_t>(day, 3)] | (day + 1 == days ? at(0) : 0);
}

}  // namespace detail

/// Everything, at every run.
inline Result<Schedule> complete_schedule(const ScheduleShape& shape, Resources resources = {}) noexcept {
  return detail::schedule_where(shape, resources, [](std::size_t, std::size_t) { return true; });
}

/// The operator's timetable of whole days. Work that is due between two runs falls to the earlier one.
inline Result<Schedule> fixed_table_schedule(const ScheduleShape& shape, Resources resources = {}) noexcept {
  return detail::schedule_where(shape, resources, [&](std::size_t run, std::size_t target) {
    const auto before = [&](std::size_t next) { return (1U << (((24 * next) + shape.runs - 1) / shape.runs)) - 1; };
    return (detail::operator_hours(target / shape.slots, shape.days) & before(run + 1) & ~before(run)) != 0;
  });
}

/// The rest of today, and the later day that has waited longest; a new day comes first.
inline Result<Schedule> stalest_day_schedule(const ScheduleShape& shape, Resources resources = {}) noexcept {
  Result<Schedule> schedule = Schedule::create(shape, resources);
  LOADCAST_TRY(schedule);
  std::array<std::size_t, 32> updated{};  // When each day was last forecast, in runs from 1; 0 for never.
  std::fill_n(updated.begin(), shape.days, 1);
  for (std::size_t now = 0; now < (shape.days + 1) * shape.runs; ++now) {
    const std::size_t run = now % shape.runs;
    if (run == 0) {
      std::copy(updated.begin() + 1, updated.end(), updated.begin());
      schedule->clear();
    }
    auto* const stalest = std::min_element(updated.data() + 1, updated.data() + shape.days);
    const auto day = static_cast<std::size_t>(stalest - updated.data());
    *stalest = day < shape.days ? now + 2 : 0;
    for (std::size_t slot = 0; slot < shape.slots; ++slot) {
      (void)schedule->add(run, slot);  // It refuses what is past, or beyond the last day.
      (void)schedule->add(run, (day * shape.slots) + slot);
    }
  }
  return schedule;
}

/// `budget` targets a run: those never forecast, then others at random. One day is drawn, and repeated.
inline Result<Schedule> random_schedule(const ScheduleShape& shape, std::size_t budget, std::uint64_t seed = 0,
                                        Resources resources = {}) noexcept {
  LOADCAST_TRY(shape.validate());
  LOADCAST_TRY(detail::check_budget(shape, budget));
  detail::Random random(seed);
  std::size_t covered = shape.targets() - shape.slots;
  std::size_t old_end = 0;
  std::size_t wanted = 0;
  return detail::schedule_where(shape, resources, [&](std::size_t run, std::size_t target) {
    if (target == shape.first_target(run)) {
      old_end = covered;
      covered += std::min(budget, shape.targets() - covered);
      wanted = budget - (covered - old_end);
    }
    // Selection sampling: each is taken with the chance that leaves exactly `wanted` by the end.
    const bool drawn = target < old_end && random.below(old_end - target) < wanted;
    wanted -= drawn ? 1 : 0;
    return drawn || (target >= old_end && target < covered);
  });
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
