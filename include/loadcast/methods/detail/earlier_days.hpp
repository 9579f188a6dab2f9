#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/features/day_type_profile.hpp>
#include <loadcast/series/timeline.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Remembers the kinds of the days last asked for: holiday rules are slow beside building a row.
class DayKinds {
 public:
  explicit DayKinds(const Holidays& holidays) noexcept : holidays_(&holidays) {}

  DayShape operator()(Date date) noexcept {
    Entry& entry = entries_[static_cast<std::size_t>(date.time_since_epoch().count()) % entries_.size()];
    if (!entry.kind || entry.date != date) {
      entry = {.date = date, .kind = day_shape(*holidays_, date)};
    }
    return *entry.kind;
  }

  bool off(Date date) noexcept { return (*this)(date) != DayShape::workday; }

 private:
  struct Entry {
    Date date{};
    std::optional<DayShape> kind{};
  };

  const Holidays* holidays_;
  std::array<Entry, 32> entries_{};  // By date, with room for the four weeks that a row looks back.
};

/// A `reach` that holds each weekday four times, so that a lag is found across holidays and short gaps.
inline constexpr int four_weeks_reach = 27;

/// The intervals at a target's time of day on earlier days, as far back as `reach` days before the latest load.
template <Real T>
class EarlierDays {
 public:
  EarlierDays(const Timeline<T>& timeline, Slot target, int reach) noexcept
      : timeline_(&timeline), target_(target), per_day_(static_cast<Slot>(timeline.site().steps_per_day())) {
    first_ = static_cast<int>(std::max<Slot>((target - timeline.latest()) / per_day_, 1));
    last_ = first_ + reach;
    steady_ = first_ < max_steady_days && timeline.grid().days_before(target, last_) == target - (last_ * per_day_);
  }

  /// The days back that may have a load. Nearer ones lie in the future, or in a gap in the readings.
  int first() const noexcept { return first_; }
  int last() const noexcept { return last_; }

  Slot slot(int days) const noexcept {
    return steady_ ? target_ - (days * per_day_) : timeline_->grid().days_before(target_, days);
  }

  T load(int days) const noexcept { return timeline_->load(slot(days)); }

  /// The load `days` back or, where that is unknown, whole weeks before it.
  T load_or_weeks_before(int days) const noexcept {
    for (days += std::max(first_ - days + 6, 0) / 7 * 7; days <= last_; days += 7) {
      if (const T value = load(days); is_finite(value)) {
        return value;
      }
    }
    return missing<T>();
  }

 private:
  // Over a much longer span, two clock changes could cancel and so go unseen.
  static constexpr int max_steady_days = 28;

  const Timeline<T>* timeline_;
  Slot target_;
  Slot per_day_;
  int first_ = 1;
  int last_ = 1;
  bool steady_ = false;  // No clock change lies within reach.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
