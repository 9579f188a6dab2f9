#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/methods/detail/tiny/packed_history.hpp>
#include <loadcast/methods/detail/tiny/past.hpp>
#include <loadcast/series/timeline.hpp>
#include <numbers>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail::tiny {

/// The `Past` of a live site: its Timeline, and behind that a packed copy of the days that the Timeline has dropped.
/// Inputs are packed as hourly means.
template <Real T>
class SitePast {
 public:
  using Scalar = T;

  /// The days of inputs that it reads from the Timeline.
  static constexpr int exact_input_days = 2;

  /// A site's inputs, in the Timeline's order.
  struct Inputs {
    std::array<Input, max_inputs> kinds{};
    std::size_t count = 0;

    explicit Inputs(const Site& site = {}) noexcept {
      for (std::size_t channel = 0; channel < weather_channels.size(); ++channel) {
        if (site.weather[weather_channels[channel]]) {
          kinds[count++] = static_cast<Input>(channel);
        }
      }
      std::fill_n(kinds.begin() + count, site.own_inputs, Input::own);
      count += site.own_inputs;
    }
    std::span<const Input> span() const noexcept { return {kinds.data(), count}; }
  };

  static std::size_t memory_needed(const Site& site) noexcept {
    const std::size_t count = Inputs(site).count;
    return PackedHistory<T>::memory_needed(kept_steps(site)) + bytes_for<PackedHistory<T>>(count) +
           (count * PackedHistory<T>::memory_needed(kept_hours(site)));
  }

  Status allocate(const Site& site, Memory& memory) noexcept {
    kinds_ = Inputs(site);
    per_day_ = static_cast<int>(site.steps_per_day());
    per_hour_ = steps_in_hours(per_day_, 1, 1);
    LOADCAST_TRY(loads_.allocate(kept_steps(site), memory));
    LOADCAST_TRY(inputs_.allocate(memory, kinds_.count));
    for (PackedHistory<T>& input : inputs_) {
      LOADCAST_TRY(input.allocate(kept_hours(site), memory));
    }
    return {};
  }

  /// Reads through `timeline` from now on. Call it again whenever that has changed or moved.
  void attach(const Timeline<T>& timeline) noexcept {
    timeline_ = &timeline;
    exact_from_ = std::max(timeline.begin(), timeline.end() - (Slot{exact_input_days} * per_day_));
    if (std::exchange(revision_, timeline.calendar_revision()) != timeline.calendar_revision()) {
      days_.fill({});
    }
    // A zone's rule costs more than a token, so look once for a change of the clocks. Two are weeks apart.
    const Slot stride = Slot{steady_stride} * per_day_;
    steady_to_ = timeline.end() + stride;
    steady_from_ = steady_to_;
    while (steady_from_ > timeline.end() - (2 * stride) &&
           timeline.grid().days_before(steady_from_, steady_stride) == steady_from_ - stride) {
      steady_from_ -= stride;
    }
  }

  /// Packs what the attached Timeline has gained.
  void remember() noexcept {
    const Timeline<T>& timeline = *timeline_;
    loads_.follow(timeline.begin(), timeline.end(), [&](Slot slot) { return load(slot); });
    const Slot first = floor_div(exact_from_ + per_hour_ - 1, per_hour_);
    const Slot end = floor_div(timeline.end(), per_hour_);
    for (std::size_t input = 0; input < inputs_.size() && first < end; ++input) {
      inputs_[input].follow(first, end, [&](Slot hour) {
        Mean<T> mean;
        for (int step = 0; step < per_hour_; ++step) {
          mean.add(timeline.input(input, (hour * per_hour_) + step));
        }
        return mean.value_or(missing<T>());
      });
    }
  }

  /// No load before this is known.
  Slot begin() const noexcept { return std::max(timeline_->end() - (Slot{days + 1} * per_day_), oldest()); }

  int steps_per_day() const noexcept { return per_day_; }
  std::size_t inputs() const noexcept { return kinds_.count; }
  Input kind(std::size_t input) const noexcept { return kinds_.kinds[input]; }

  /// Makes the loads of [from, to) unknown, in place of those hidden before. It is the caller's to save.
  void hide(Slot from, Slot to) noexcept { hidden_ = {from, to}; }

  T load(Slot slot) const noexcept {
    if (slot < hidden_.second && slot >= hidden_.first) {
      return missing<T>();
    }
    return slot >= timeline_->begin() ? timeline_->load(slot) : loads_.after_begin(slot - loads_.begin());
  }

  LOADCAST_NOINLINE T input(std::size_t input, Slot slot) const noexcept {
    if (slot >= exact_from_) {
      return timeline_->input(input, slot);
    }
    const PackedHistory<T>& hours = inputs_[input];
    const Slot offset = slot - (hours.begin() * per_hour_);
    if (offset < 0 || offset > INT32_MAX) {
      return missing<T>();
    }
    // A straight line joins the middles of two hours.
    const int hour = static_cast<int>(offset) / per_hour_;
    const int half_steps = (2 * (static_cast<int>(offset) % per_hour_)) + 1 - per_hour_;
    const T own = hours.after_begin(hour);
    const T neighbour = hours.after_begin(half_steps < 0 ? hour - 1 : hour + 1);
    return own +
           (known_difference(neighbour, own) * static_cast<T>(std::abs(half_steps)) / static_cast<T>(2 * per_hour_));
  }

  Slot days_before(Slot slot, int count) const noexcept {
    const Slot plain = slot - (Slot{count} * per_day_);
    return plain >= steady_from_ && slot <= steady_to_ ? plain : timeline_->grid().days_before(slot, count);
  }

  LOADCAST_NOINLINE Clock<T> clock(Slot slot) const noexcept {
    const Moment moment = timeline_->grid().moment(slot);
    const auto middle = static_cast<int>(moment.time_of_day.count()) + (43200 / per_day_);
    const T angle = static_cast<T>(middle) * (std::numbers::pi_v<T> / 43200);
    return {.day = static_cast<int>(moment.date.time_since_epoch().count()) + (middle / 86400),
            .sine = std::sin(angle),
            .cosine = std::cos(angle)};
  }

  LOADCAST_NOINLINE DayKind day_kind(int day) const noexcept {
    KnownDay& known = days_[static_cast<std::size_t>(day) % days_.size()];
    if (known.day != day) {
      const Date date{std::chrono::days(day)};
      const Holidays& holidays = timeline_->site().holidays;
      const bool holiday = holidays.is_holiday(date);
      const int next_year = year_of(date + std::chrono::days(8));  // It turns on 24 December.
      known = {.day = day,
               .kind = {.off = holiday || holidays.is_weekend(date),
                        .holiday = holiday,
                        .year_end = date <= civil_date(next_year, 1, 1)}};
    }
    return known.kind;
  }

  void archive(Archive& archive) noexcept { archive(loads_, inputs_.span()); }

 private:
  static constexpr int steady_stride = 15;  // Days. Two of them reach the oldest token, and one the longest horizon.

  struct KnownDay {
    int day = INT32_MIN;
    DayKind kind{};
  };

  // The oldest token is compared with today over the day before it.
  static std::size_t kept_steps(const Site& site) noexcept { return (days + 1) * site.steps_per_day(); }
  static std::size_t kept_hours(const Site& site) noexcept {
    return kept_steps(site) / static_cast<std::size_t>(steps_in_hours(static_cast<int>(site.steps_per_day()), 1, 1));
  }

  Slot oldest() const noexcept { return std::min(timeline_->begin(), loads_.begin()); }

  PackedHistory<T> loads_;
  Array<PackedHistory<T>> inputs_;
  Inputs kinds_;
  int per_day_ = 1;
  int per_hour_ = 1;

  std::pair<Slot, Slot> hidden_{};
  const Timeline<T>* timeline_ = nullptr;
  Slot exact_from_ = 0;
  Slot steady_from_ = 0;  // The clocks do not change from here
  Slot steady_to_ = 0;    // to here.
  std::uint32_t revision_ = 0;
  mutable std::array<KnownDay, 64> days_{};  // Holiday rules are slow too.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
