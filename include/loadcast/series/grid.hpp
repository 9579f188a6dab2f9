#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <loadcast/time/time.hpp>
#include <loadcast/time/zone.hpp>

namespace loadcast::inline LOADCAST_ABI {

namespace detail {
template <Real T>
class TimelineWriter;
}

/// The number of an interval. Neighbouring intervals have neighbouring numbers.
using Slot = std::int64_t;

/// The start of an interval on the site's clock.
struct Moment {
  Date date{};
  Duration time_of_day{};
};

/// Cuts time into intervals that start at local midnight plus `offset`, plus whole steps.
/// Steps up to an hour are all equally long, so one that does not divide a change of the clocks, such as 45 minutes,
/// keeps the phase that it had on 1 January 2025. Longer ones follow the clock: a day may have 23 or 25 hours.
class Grid {
 public:
  Grid() = default;

  /// `step` divides a day. The grid borrows what the zone borrows.
  Grid(Duration step, const Zone& zone, Duration offset = {}) noexcept : zone_(zone), step_(step), phase_(offset) {
    if (uniform()) {
      constexpr Instant reference = std::chrono::sys_days(std::chrono::year(2025) / 1 / 1);
      phase_ = Duration(detail::floor_mod((offset - zone.offset(reference)).count(), step.count()));
    }
  }

  Duration step() const noexcept { return step_; }
  bool uniform() const noexcept { return step_ <= std::chrono::hours(1); }

  /// The interval that holds `time`.
  LOADCAST_NOINLINE Slot slot(Instant time) const noexcept {
    if (uniform()) {
      return detail::floor_div((time.time_since_epoch() - phase_).count(), step_.count());
    }
    // A boundary inside a skipped or repeated hour moves the answer by one.
    const Slot near = slot_on_clock(zone_.to_local(time));
    return near + (start(near + 1) <= time ? 1 : 0) - (start(near) > time ? 1 : 0);
  }

  Instant start(Slot slot) const noexcept {
    const Duration since_epoch = (slot * step_) + phase_;
    return uniform() ? Instant(since_epoch) : zone_.to_instant(LocalTime(since_epoch));
  }

  Moment moment(Slot slot) const noexcept {
    if (!steady(slot)) [[unlikely]] {
      return moment_by_zone(slot);
    }
    // In 32 bits, which a microcontroller divides in one instruction.
    const auto second =
        static_cast<std::uint32_t>((steady_start_.time_of_day + ((slot - steady_from_) * step_)).count());
    return {.date = steady_start_.date + std::chrono::days(second / 86400), .time_of_day = Duration(second % 86400)};
  }

  /// The interval at the same time on the site's clock, `days` days earlier.
  LOADCAST_NOINLINE Slot days_before(Slot from, int days) const noexcept {
    const Slot plain = from - (days * (std::chrono::days(1) / step_));
    return uniform() ? plain + ((offset_at(from) - offset_at(plain)) / step_) : plain;
  }

 private:
  template <Real T>
  friend class detail::TimelineWriter;

  /// Remembers the offset of the days from `slot` on, since a TZ rule costs more than a step of a forecast.
  void focus(Slot slot) noexcept {
    const Slot per_day = std::chrono::days(1) / step_;
    if (!uniform() || (slot >= steady_from_ && slot < steady_from_ + per_day && steady_from_ < steady_to_)) {
      return;
    }
    steady_offset_ = zone_.offset(start(slot));
    steady_start_ = moment_by_zone(slot);
    steady_from_ = slot;
    steady_to_ = slot + 1;
    while (steady_to_ < slot + (3 * per_day) && zone_.offset(start(steady_to_ + per_day - 1)) == steady_offset_) {
      steady_to_ += per_day;
    }
  }

  LOADCAST_NOINLINE Moment moment_by_zone(Slot slot) const noexcept {
    const LocalTime local = LocalTime((slot * step_) + phase_) + (uniform() ? zone_.offset(start(slot)) : Duration{});
    const Date date = std::chrono::floor<std::chrono::days>(local);
    return {.date = date, .time_of_day = local - date};
  }

  bool steady(Slot slot) const noexcept { return slot >= steady_from_ && slot < steady_to_; }
  Duration offset_at(Slot slot) const noexcept { return steady(slot) ? steady_offset_ : zone_.offset(start(slot)); }

  Slot slot_on_clock(LocalTime local) const noexcept {
    return detail::floor_div((local.time_since_epoch() - phase_).count(), step_.count());
  }

  Zone zone_{};
  Duration step_ = std::chrono::minutes(15);
  Duration phase_{};
  Slot steady_from_ = 0;
  Slot steady_to_ = 0;
  Duration steady_offset_{};
  Moment steady_start_{};
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
