#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/methods/detail/load_range.hpp>
#include <loadcast/methods/detail/usable_inputs.hpp>
#include <loadcast/methods/seasonal_naive.hpp>
#include <numbers>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What becomes of a value that a row needs and the timeline lacks.
enum class Gaps : std::uint8_t {
  kept,       ///< It stays missing, and so the row is not used.
  from_past,  ///< It is imputed from an earlier value, if there is one.
  filled,     ///< It is always imputed.
};

/// Writes one row after another from a timeline, with loads scaled to the range of a fit.
template <Real T>
class RowSource {
 public:
  RowSource(const Timeline<T>& timeline, const LoadRange<T>& range, const UsableInputs<T>& usable, Gaps gaps) noexcept
      : timeline_(&timeline), range_(&range), usable_(&usable), kinds_(timeline.site().holidays), gaps_(gaps) {}

  const Timeline<T>& timeline() const noexcept { return *timeline_; }
  const Site& site() const noexcept { return timeline_->site(); }
  Slot steps_in(Duration span) const noexcept { return static_cast<Slot>(site().steps_in(span)); }
  bool has(std::size_t input) const noexcept { return usable_->has(input); }

  /// Starts a row, which has room for the widest. No load after `origin` is read.
  void start(std::span<T> row, Slot origin) noexcept {
    row_ = row;
    origin_ = origin;
    width_ = 0;
  }
  void put(T value) noexcept { row_[width_++] = value; }
  std::size_t width() const noexcept { return width_; }

  T load(Slot slot) const noexcept {
    slot = std::min(slot, origin_);  // A day of 23 hours brings yesterday's load an hour closer.
    const T known = timeline_->load(slot);
    return range_->to_unit(is_finite(known) || gaps_ == Gaps::kept ? known : impute(slot));
  }

  /// The mean of the known loads among `count` that end at `last`, `stride` apart.
  T mean_load(Slot last, Slot count, Slot stride = 1) const noexcept {
    FiniteMeanOf<T> mean;
    for (Slot slot = last; slot > last - (count * stride); slot -= stride) {
      mean.add(timeline_->load(std::min(slot, origin_)));
    }
    return mean.count > 0 ? range_->to_unit(mean.value()) : load(last);
  }

  void put_input(std::size_t input, Slot slot) noexcept {
    const bool lacking = gaps_ == Gaps::kept && !is_finite(timeline_->input(input, slot));
    put(lacking ? missing<T>() : usable_->standardised(*timeline_, input, slot));
  }

  bool day_off(Slot slot) noexcept { return kinds_.off(timeline_->grid().moment(slot).date); }

  static constexpr std::size_t calendar_width = 5;

  /// The time of day as a point on a circle, the kind of day, and the sun's height where the site has a location.
  void put_calendar(Slot slot) noexcept {
    const Moment moment = timeline_->grid().moment(slot);
    const T angle = static_cast<T>(moment.time_of_day.count()) * (2 * std::numbers::pi_v<T> / 86400);
    put(std::sin(angle));
    put(std::cos(angle));
    put(kinds_(moment.date) == DayShape::saturday ? 1 : 0);
    put(kinds_(moment.date) == DayShape::sunday ? 1 : 0);
    if (site().location) {
      put(std::max<T>(sun_height<T>(timeline_->grid().start(slot) + (site().step / 2), *site().location), 0));
    }
  }

 private:
  /// The newest load of the hour before, else that at the same time on the nearest day of the week before.
  T impute(Slot slot) const noexcept {
    const Slot hour = std::chrono::hours(1) / site().step;
    const auto day = static_cast<Slot>(site().steps_per_day());
    for (Slot back = 1; back <= 7 * day; back = back < hour ? back + 1 : (back / day * day) + day) {
      if (const T earlier = timeline_->load(slot - back); is_finite(earlier)) {
        return earlier;
      }
    }
    return gaps_ == Gaps::filled ? seasonal_naive(*timeline_, slot) : missing<T>();
  }

  const Timeline<T>* timeline_;
  const LoadRange<T>* range_;
  const UsableInputs<T>* usable_;
  DayKinds kinds_;
  Gaps gaps_;
  std::span<T> row_;
  Slot origin_ = 0;
  std::size_t width_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
