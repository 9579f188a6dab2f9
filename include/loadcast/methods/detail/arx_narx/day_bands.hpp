#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/methods/detail/earlier_days.hpp>
#include <loadcast/series/timeline.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Cuts the site's day into equal bands of whole intervals. Each band is a series with one value a day.
class DayBands {
 public:
  DayBands() = default;

  /// As many as divide the day, up to `most`.
  DayBands(const Site& site, std::size_t most) noexcept : size_(std::min(most, site.steps_per_day())) {
    while (site.steps_per_day() % size_ != 0) {
      --size_;
    }
    width_ = static_cast<Slot>(site.steps_per_day() / size_);
    length_ = width_ * site.step;
    phase_ = Duration(floor_mod(site.offset.count(), site.step.count()));
  }

  std::size_t size() const noexcept { return size_; }
  Slot width() const noexcept { return width_; }
  std::size_t band(const Moment& moment) const noexcept {
    return static_cast<std::size_t>(moment.time_of_day / length_);
  }

  template <Real T>
  Slot first_slot(const Timeline<T>& timeline, Date date, std::size_t band) const noexcept {
    const Duration since_epoch = date.time_since_epoch() + (static_cast<Slot>(band) * length_) + phase_;
    return timeline.grid().slot(timeline.site().zone.to_instant(LocalTime(since_epoch)));
  }

  template <Real T>
  Slot middle_slot(const Timeline<T>& timeline, Date date, std::size_t band) const noexcept {
    return first_slot(timeline, date, band) + (width_ / 2);
  }

  /// The last day on which the band has ended, by the start of the interval `now`.
  Date last_ended(const Moment& now, std::size_t band) const noexcept {
    return now.date - std::chrono::days(band < this->band(now) ? 0 : 1);
  }

  /// The mean of the loads that are known in the band that starts at `first`.
  template <Real T>
  T mean(const Timeline<T>& timeline, Slot first) const noexcept {
    FiniteMeanOf<T> loads;
    for (Slot slot = first; slot < first + width_; ++slot) {
      loads.add(timeline.load(slot));
    }
    return loads.value();
  }

  /// How far the load at this time lay above its band's mean, over the last two weeks.
  template <Real T>
  T shape(const Timeline<T>& timeline, Slot target, const Moment& moment) const noexcept {
    if (width_ == 1) {
      return 0;
    }
    const Slot inside = (moment.time_of_day % length_) / timeline.site().step;
    const EarlierDays<T> earlier(timeline, target, shape_days - 1);
    FiniteMeanOf<T> above;
    for (int days = earlier.first(); days <= earlier.last(); ++days) {
      above.add(earlier.load(days) - mean(timeline, earlier.slot(days) - inside));
    }
    return above.value_or(0);
  }

 private:
  static constexpr int shape_days = 14;  // Whole weeks, so that each weekday counts alike.

  std::size_t size_ = 1;
  Slot width_ = 1;
  Duration length_ = std::chrono::days(1);
  Duration phase_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
