#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/schedule/shape.hpp>
#include <loadcast/series/grid.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI {

struct SchedulePosition {
  std::size_t run = 0;
  std::size_t target = 0;
};

/// Where a forecast made in the interval `origin` for the interval `target` lies in a schedule, by the site's clock.
/// Empty outside the schedule's days, or where the shape is not for this grid.
/// Both intervals of a repeated hour have the same position.
inline std::optional<SchedulePosition> schedule_position(const ScheduleShape& shape, const Grid& grid, Slot origin,
                                                         Slot target) noexcept {
  if (!shape.validate() || grid.step() * static_cast<Slot>(shape.slots) != std::chrono::days(1) || target < origin) {
    return std::nullopt;
  }
  const Moment from = grid.moment(origin);
  const Moment to = grid.moment(target);
  const auto slot = [&](const Moment& moment) { return static_cast<std::size_t>(moment.time_of_day / grid.step()); };
  const auto days = static_cast<std::size_t>(std::max<Slot>((to.date - from.date).count(), 0));
  if (days >= shape.days) {
    return std::nullopt;
  }
  const std::size_t run = slot(from) / (shape.slots / shape.runs);
  return SchedulePosition{.run = run, .target = std::max((days * shape.slots) + slot(to), shape.first_target(run))};
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
