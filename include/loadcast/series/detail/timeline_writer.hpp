#pragma once

#include <algorithm>
#include <bit>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/timeline.hpp>
#include <optional>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A Timeline with the means to change it. Methods and hosts see only the base.
template <Real T>
class TimelineWriter : public Timeline<T> {
  using Base = Timeline<T>;
  using Base::abnormal_, Base::calendar_, Base::grid_, Base::inputs_, Base::loads_, Base::near_inputs_,
      Base::past_inputs_, Base::periods_, Base::site_, Base::span_, Base::ticks_;
  using Base::input_place, Base::inputs_begin, Base::kept, Base::near_input, Base::place;

 public:
  using Base::empty, Base::measured;

  TimelineWriter() = default;

  /// Takes over a snapshot.
  explicit TimelineWriter(Base&& snapshot) noexcept : Base(std::move(snapshot)) {}

  /// Makes room for at least `history` intervals. `calendar` takes the place of the valid site's own.
  LOADCAST_COLD Status allocate(const Site& site, std::size_t history, Calendar&& calendar, Memory& memory,
                                std::size_t input_history = Base::max_history) noexcept {
    LOADCAST_TRY(require_option(history <= Base::max_history, "the history is too long: ask for fewer days"));
    return Base::allocate(site, std::bit_ceil(history), std::bit_ceil(std::min(input_history, history)),
                          std::move(calendar), memory);
  }

  /// Ends the intervals up to `slot`, which is not before `end()`. Those that it passes over are missing.
  LOADCAST_NOINLINE void append(Slot slot, T load) noexcept {
    const auto capacity = static_cast<Slot>(loads_.size());
    if (empty()) {
      span_ = {.begin = slot, .end = slot, .latest = slot};
    }
    for (Slot at = std::max(span_.end, slot - capacity + 1); at <= slot; ++at) {
      loads_[place(at)] = missing<T>();
      abnormal_[place(at)] = periods_.contains(at);
      for (std::size_t index = 0; index < inputs_; ++index) {
        past_inputs_[input_place(at) + index] = near_input(index, at);
      }
    }
    grid_.focus(slot);
    asked_ = present_ = std::nullopt;
    span_.end = std::max(span_.end, slot + 1);
    span_.begin = std::max(span_.begin, span_.end - capacity);
    amend(slot, load);
  }

  /// Repairs or, with `missing`, withdraws the load of an interval that has ended. False if it is no longer kept.
  bool amend(Slot slot, T load) noexcept {
    if (!kept(slot)) {
      return false;
    }
    loads_[place(slot)] = is_finite(load) ? load : missing<T>();
    span_.latest = is_finite(load) ? std::max(span_.latest, slot) : span_.latest;
    while (span_.latest > span_.begin && !is_finite(measured(span_.latest))) {
      --span_.latest;
    }
    return true;
  }

  /// While the meter is silent, the origins of forecasts tell the time. One may lie ahead, as tomorrow's midnight does,
  /// or come from a wrong clock, so it counts only once another has followed it.
  void note_origin(Slot origin) noexcept {
    if (origin != asked_) {
      present_ = std::min(origin, asked_.value_or(span_.end));
      asked_ = origin;
    }
  }

  Slot present() const noexcept { return std::max(span_.end, present_.value_or(span_.end)); }

  /// Whether an interval has ended with a load, but without this input.
  bool lacked(std::size_t index, Slot slot) const noexcept {
    return slot >= inputs_begin() && is_finite(measured(slot)) && !is_finite(Base::input(index, slot));
  }

  /// Gives a weather input at `time`. Values up to 3 hours apart are joined by lines; a last one holds for its hour.
  void set_weather(std::size_t index, Instant time, T value) noexcept {
    const Slot tick = ticks_.slot(time);
    const Slot per_hour = std::chrono::hours(1) / ticks_.step();
    near_inputs_.set(index, tick, value, oldest_tick(tick));
    near_inputs_.interpolate(index, tick, 3 * per_hour, per_hour - 1, oldest_tick(tick));
    refresh(index, tick - (3 * per_hour), tick + (3 * per_hour));
  }

  /// Makes a weather input unknown from `from` up to and including `to`, in the intervals that have not ended.
  void withdraw_weather(std::size_t index, Instant from, Instant to) noexcept {
    for (Slot tick = ticks_.slot(std::max(from, grid_.start(span_.end))); tick <= ticks_.slot(to); ++tick) {
      if (is_finite(near_inputs_.get(index, tick))) {
        near_inputs_.set(index, tick, missing<T>(), oldest_tick(tick));
      }
    }
  }

  /// Gives an input for [from, to), without interpolation.
  void set_input(std::size_t index, Instant from, Instant to, T value) noexcept {
    const Slot last = ticks_.slot(to - Duration(1));
    for (Slot tick = ticks_.slot(from); tick <= last; ++tick) {
      near_inputs_.set(index, tick, value, oldest_tick(ticks_.slot(from)));
      refresh(index, tick, tick);
    }
  }

  /// Marks the intervals [from, to), past or future, as abnormal or as normal again.
  Status mark(Slot from, Slot to, bool is_abnormal) noexcept {
    LOADCAST_TRY(periods_.mark(from, to, is_abnormal, empty() ? INT64_MIN : span_.end));
    for (Slot slot = std::max(from, span_.begin); slot < std::min(to, span_.end); ++slot) {
      abnormal_[place(slot)] = is_abnormal;
    }
    return {};
  }

  /// Replaces the zone and the holidays. Intervals keep their numbers. A failure changes nothing.
  Status set_calendar(const Zone& zone, const Holidays& holidays, Memory& memory) noexcept {
    const Grid grid(site_.step, zone, site_.offset);
    LOADCAST_TRY(require_option(!grid.uniform() || grid.start(0) == grid_.start(0),
                                "the new zone would move the intervals: create a new forecaster for it"));
    Result<Calendar> calendar = Calendar::create(zone, holidays, memory);
    LOADCAST_TRY(calendar);
    Base::install(std::move(*calendar));
    return {};
  }

  /// Forgets the intervals from `slot` on, which is after `begin()`, so that they can end again.
  void rewind(Slot slot) noexcept {
    for (; span_.end > slot; --span_.end) {  // Where few inputs are kept, their places pass to older intervals.
      std::fill_n(past_inputs_.begin() + input_place(span_.end - 1), inputs_, missing<T>());
    }
    span_.latest = std::min(span_.latest, span_.end - 1);
    amend(span_.latest, measured(span_.latest));
  }

  /// Renumbers the history by `slots`, for a clock that was set. Inputs ahead keep their times.
  LOADCAST_COLD void shift(Slot slots) noexcept {
    const std::size_t turn = place(-slots);
    std::rotate(loads_.begin(), loads_.begin() + turn, loads_.end());
    std::rotate(abnormal_.begin(), abnormal_.begin() + turn, abnormal_.end());
    std::rotate(past_inputs_.begin(), past_inputs_.begin() + input_place(-slots), past_inputs_.end());
    span_ = {.begin = span_.begin + slots, .end = span_.end + slots, .latest = span_.latest + slots};
  }

  /// Calls `visit()` for each measured interval, oldest first, with the timeline as it was when that had just ended.
  /// Only the inputs ahead are not as they were.
  void replay(FunctionRef<void()> visit) noexcept {
    const auto whole = span_;
    for (Slot slot = whole.begin; slot < whole.end; ++slot) {
      if (is_finite(loads_[place(slot)])) {
        span_ = {.begin = whole.begin, .end = slot + 1, .latest = slot};
        visit();
      }
    }
    span_ = whole;
  }

  /// For saving.
  Calendar& calendar() noexcept { return calendar_; }

  /// Lists the state, but not the site: it loads into a timeline that was created alike.
  void archive(Archive& archive) noexcept {
    archive(span_.begin, span_.end, span_.latest, periods_, loads_.span(), abnormal_.span(), past_inputs_.span(),
            near_inputs_, asked_, present_);
    archive.check(plausible_slot(asked_.value_or(0)) && plausible_slot(present_.value_or(0)));
    const Slot limit = (Slot{1} << 38U) / site_.step.count();  // Beyond the year 9999.
    archive.check(span_.begin > -limit && span_.begin <= span_.end && limit > span_.end &&
                  span_.end - span_.begin <= static_cast<Slot>(loads_.size()) && span_.latest > -limit &&
                  span_.latest <= span_.end);
  }

 private:
  /// Before the first load the present is unknown, and whatever was written a while before `written` may go.
  Slot oldest_tick(Slot written) const noexcept {
    if (empty()) {
      return written - static_cast<Slot>(Base::count_ticks(site_));
    }
    // A day behind the present, since the readings may come once a day.
    const Slot needed = std::max(span_.end, present() - static_cast<Slot>(site_.steps_per_day()));
    return ticks_.slot(grid_.start(needed) - Base::look_back);
  }

  /// Lets inputs that come late, such as observed weather, into the history.
  void refresh(std::size_t index, Slot first_tick, Slot last_tick) noexcept {
    const Slot last = std::min(grid_.slot(ticks_.start(last_tick)), span_.end - 1);
    for (Slot slot = std::max(grid_.slot(ticks_.start(first_tick)), inputs_begin()); slot <= last; ++slot) {
      if (const T value = near_input(index, slot); is_finite(value)) {
        past_inputs_[input_place(slot) + index] = value;
      }
    }
  }

  std::optional<Slot> asked_;    // The latest origin since the last interval ended,
  std::optional<Slot> present_;  // and the latest that is believed.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
