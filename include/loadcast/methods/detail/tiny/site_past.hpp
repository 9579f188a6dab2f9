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

  LOADCAST_COLD Status allocate(const Site& site, Memory& memory) noexcept {
    kinds_ = Inputs(site);
    per_day_ = static_cast<int>(site.steps_per_day());
    per_hour_ = steps_in_hours(per_day_, 1, 1);
    half_step_ = T{0.5F} / static_cast<T>(per_hour_);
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
    find_clock_change();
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

  T input(std::size_t input, Slot slot) const noexcept {
    if (slot >= exact_from_) {
      return timeline_->input(input, slot);
    }
    const PackedHistory<T>& hours = inputs_[input];
    const auto offset = static_cast<std::uint64_t>(slot - (hours.begin() * per_hour_));
    if (offset > INT32_MAX) {
      return missing<T>();
    }
    // A straight line joins the middles of two hours.
    const int hour = static_cast<int>(offset) / per_hour_;
    const int half_steps = (2 * (static_cast<int>(offset) % per_hour_)) + 1 - per_hour_;
    const T own = hours.after_begin(hour);
    const T line = own + ((hours.after_begin(half_steps < 0 ? hour - 1 : hour + 1) - own) * half_step_ *
                          static_cast<T>(std::abs(half_steps)));
    return is_finite(line) ? line : own;
  }

  Slot days_before(Slot slot, int count) const noexcept {
    const Slot plain = slot - (Slot{count} * per_day_);
    if (plain < clocks_.from || slot > clocks_.to) {
      return timeline_->grid().days_before(slot, count);
    }
    return plain < clocks_.change && slot >= clocks_.change ? plain + clocks_.steps : plain;
  }

  Clock<T> clock(Slot slot) const noexcept {
    const Moment moment = timeline_->grid().moment(slot);
    const auto middle = static_cast<int>(moment.time_of_day.count()) + (43200 / per_day_);
    const T angle = static_cast<T>(middle) * (std::numbers::pi_v<T> / 43200);
    return {.day = static_cast<int>(moment.date.time_since_epoch().count()) + (middle / 86400),
            .sine = std::sin(angle),
            .cosine = std::cos(angle)};
  }

  DayKind day_kind(int day) const noexcept {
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
  /// Between two intervals the clocks change at most once, and then by so many steps.
  struct Clocks {
    Slot from = 0;
    Slot to = 0;
    Slot change = 0;
    Slot steps = 0;
  };

  struct KnownDay {
    int day = INT32_MIN;
    DayKind kind{};
  };

  // The oldest token is compared with today over the day before it.
  static std::size_t kept_steps(const Site& site) noexcept { return (days + 1) * site.steps_per_day(); }
  static std::size_t kept_hours(const Site& site) noexcept {
    return kept_steps(site) / static_cast<std::size_t>(steps_in_hours(static_cast<int>(site.steps_per_day()), 1, 1));
  }

  /// A zone's rule costs more than a token, so it is asked once for the span that forecasts read.
  void find_clock_change() noexcept {
    const Grid& grid = timeline_->grid();
    const auto offset = [&](Slot slot) {
      return grid.uniform() ? timeline_->site().zone.offset(grid.start(slot)) : Duration{};
    };
    const Slot stride = Slot{15} * per_day_;  // Two changes lie further apart, and three strides cover the span.
    clocks_ = {.from = timeline_->end() + stride, .to = timeline_->end() + stride};
    for (int strides = 0; strides < 3; ++strides, clocks_.from -= stride) {
      Slot early = clocks_.from - stride;
      Slot late = clocks_.from;
      const Duration after = offset(late);
      if (const Duration change = after - offset(early); change != Duration{}) {
        if (clocks_.steps != 0) {
          return;
        }
        while (late - early > 1) {
          const Slot middle = early + ((late - early) / 2);
          (offset(middle) == after ? late : early) = middle;
        }
        clocks_.change = late;
        clocks_.steps = change / grid.step();
      }
    }
  }

  Slot oldest() const noexcept { return std::min(timeline_->begin(), loads_.begin()); }

  PackedHistory<T> loads_;
  Array<PackedHistory<T>> inputs_;
  Inputs kinds_;
  int per_day_ = 1;
  int per_hour_ = 1;
  T half_step_ = 0;  // In hours.

  std::pair<Slot, Slot> hidden_{};
  const Timeline<T>* timeline_ = nullptr;
  Slot exact_from_ = 0;
  Clocks clocks_;
  std::uint32_t revision_ = 0;
  mutable std::array<KnownDay, 64> days_{};  // Holiday rules are slow too.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
