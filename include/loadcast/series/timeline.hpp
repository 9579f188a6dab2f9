#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/series/detail/abnormal_periods.hpp>
#include <loadcast/series/detail/input_store.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/site.hpp>
#include <loadcast/time/detail/calendar.hpp>
#include <optional>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

namespace detail {
template <Real T>
class Intake;
}

/// All that is known of a site, on its grid: a bounded history of load, and inputs up to beyond the horizon.
/// It holds no load from `end()` on, so a method that reads it cannot see the future. Unknown values are `missing`.
///
/// Inputs are numbered: the site's weather channels in their usual order, then the host's own.
template <Real T>
class Timeline {
 public:
  /// The most intervals of history that can be asked for.
  static constexpr std::size_t max_history = std::size_t{1} << 23U;

  static std::size_t memory_needed(const Site& site, std::size_t history) noexcept {
    const std::size_t capacity = std::bit_ceil(std::min(history, max_history));
    return detail::Calendar::memory_needed(site.zone, site.holidays) + detail::bytes_for<T>(capacity) +
           detail::bytes_for<bool>(capacity) + detail::bytes_for<T>(capacity * count_inputs(site)) +
           detail::InputStore<T>::memory_needed(count_ticks(site), count_inputs(site));
  }

  /// A timeline that keeps at least `history` intervals.
  LOADCAST_COLD static Result<Timeline> create(const Site& site, std::size_t history, Memory& memory) noexcept {
    LOADCAST_TRY(site.validate());
    LOADCAST_TRY(detail::require_option(history <= max_history, "the history is too long: ask for fewer days"));
    Result<Timeline> timeline = Timeline();
    LOADCAST_TRY(timeline->allocate(site, std::bit_ceil(history), memory));
    return timeline;
  }

  /// A snapshot that a refit can read while this one moves on.
  Result<Timeline> copy(Memory& memory) const noexcept {
    Result<Timeline> other = create(site_, loads_.size(), memory);
    if (other) {
      std::ranges::copy(loads_, other->loads_.begin());
      std::ranges::copy(abnormal_, other->abnormal_.begin());
      std::ranges::copy(past_inputs_, other->past_inputs_.begin());
      other->near_inputs_.copy_from(near_inputs_);
      other->periods_ = periods_;
      other->span_ = span_;
    }
    return other;
  }

  const Site& site() const noexcept { return site_; }
  const Grid& grid() const noexcept { return grid_; }

  /// Changes whenever the zone or the holidays do, and is never 0. It tells when to drop what was derived from them.
  std::uint32_t calendar_revision() const noexcept { return calendar_revision_; }

  /// Whether no load has come yet. Until one has, `begin`, `end` and `latest` mean nothing.
  bool empty() const noexcept { return span_.begin == span_.end; }

  /// The oldest interval kept, the first that has not ended, and the newest that has a measured load.
  Slot begin() const noexcept { return span_.begin; }
  Slot end() const noexcept { return span_.end; }
  Slot latest() const noexcept { return span_.latest; }

  /// The load to learn from: missing in abnormal periods too.
  T load(Slot slot) const noexcept {
    return kept(slot) && !abnormal_[place(slot)] ? loads_[place(slot)] : missing<T>();
  }

  /// The load as it was, abnormal or not.
  T measured(Slot slot) const noexcept { return kept(slot) ? loads_[place(slot)] : missing<T>(); }

  bool abnormal(Slot slot) const noexcept { return kept(slot) ? abnormal_[place(slot)] : periods_.contains(slot); }

  std::size_t inputs() const noexcept { return inputs_; }

  /// The number of a weather channel, if the site has it, and of one of the host's own inputs.
  std::optional<std::size_t> input_of(WeatherChannel channel) const noexcept {
    std::size_t index = 0;
    for (const WeatherChannel earlier : weather_channels) {
      index += earlier < channel && site_.weather[earlier] ? 1U : 0U;
    }
    return site_.weather[channel] ? std::optional(index) : std::nullopt;
  }
  std::size_t own_input(std::size_t index) const noexcept { return inputs_ - site_.own_inputs + index; }

  /// An input in the past or the future.
  T input(std::size_t index, Slot slot) const noexcept {
    return kept(slot) ? past_inputs_[(place(slot) * inputs_) + index] : near_input(index, slot);
  }

  T weather(WeatherChannel channel, Slot slot) const noexcept {
    const std::optional<std::size_t> index = input_of(channel);
    return index ? input(*index, slot) : missing<T>();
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
        past_inputs_[(place(at) * inputs_) + index] = near_input(index, at);
      }
    }
    grid_.focus(slot);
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

  /// Gives a weather input at `time`. Values up to 3 hours apart are joined by lines; a last one holds for its hour.
  void set_weather(std::size_t index, Instant time, T value) noexcept {
    const Slot tick = ticks_.slot(time);
    const Slot per_hour = std::chrono::hours(1) / ticks_.step();
    near_inputs_.set(index, tick, value, oldest_tick(tick));
    near_inputs_.interpolate(index, tick, 3 * per_hour, per_hour - 1, oldest_tick(tick));
    refresh(index, tick - (3 * per_hour), tick + (3 * per_hour));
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
    LOADCAST_TRY(detail::require_option(!grid.uniform() || grid.start(0) == grid_.start(0),
                                        "the new zone would move the intervals: create a new forecaster for it"));
    return adopt_calendar(zone, holidays, memory);
  }

  /// Lists the state, but not the site: it loads into a timeline that was created alike.
  void archive(Archive& archive) noexcept {
    archive(span_.begin, span_.end, span_.latest, periods_, loads_.span(), abnormal_.span(), past_inputs_.span(),
            near_inputs_);
    const Slot limit = (Slot{1} << 38U) / site_.step.count();  // Beyond the year 9999.
    archive.check(span_.begin > -limit && span_.begin <= span_.end && limit > span_.end &&
                  span_.end - span_.begin <= static_cast<Slot>(loads_.size()) && span_.latest > -limit &&
                  span_.latest <= span_.end);
  }

 private:
  friend detail::Intake<T>;
  friend detail::Calendar& calendar_of(Timeline& timeline) noexcept { return timeline.calendar_; }  // For saving.

  struct Span {
    Slot begin = 0;
    Slot end = 0;
    Slot latest = 0;
  };

  static constexpr std::chrono::hours look_back{6};

  Timeline() = default;

  /// Forgets the intervals from `slot` on, which is after `begin()`, so that they can end again.
  void rewind(Slot slot) noexcept {
    span_.end = std::min(span_.end, slot);
    span_.latest = std::min(span_.latest, span_.end - 1);
    amend(span_.latest, measured(span_.latest));
  }

  /// Renumbers the history by `slots`, for a clock that was set. Inputs ahead keep their times.
  void shift(Slot slots) noexcept {
    const std::size_t turn = place(-slots);
    std::rotate(loads_.begin(), loads_.begin() + turn, loads_.end());
    std::rotate(abnormal_.begin(), abnormal_.begin() + turn, abnormal_.end());
    std::rotate(past_inputs_.begin(), past_inputs_.begin() + (turn * inputs_), past_inputs_.end());
    span_ = {.begin = span_.begin + slots, .end = span_.end + slots, .latest = span_.latest + slots};
  }

  static std::size_t count_inputs(const Site& site) noexcept { return site.weather.count() + site.own_inputs; }

  // Inputs near the present are kept by tick: the step, or an hour if the step is longer and averages them.
  static Duration tick_of(const Site& site) noexcept { return std::min<Duration>(site.step, std::chrono::hours(1)); }
  static std::size_t count_ticks(const Site& site) noexcept {
    return static_cast<std::size_t>((look_back + site.horizon + std::chrono::days(1)) / tick_of(site));
  }

  Status allocate(const Site& site, std::size_t capacity, Memory& memory) noexcept {
    site_ = site;
    inputs_ = count_inputs(site);
    LOADCAST_TRY(loads_.allocate(memory, capacity, missing<T>()));
    LOADCAST_TRY(abnormal_.allocate(memory, capacity));
    LOADCAST_TRY(past_inputs_.allocate(memory, capacity * inputs_, missing<T>()));
    LOADCAST_TRY(near_inputs_.allocate(memory, count_ticks(site), inputs_));
    return adopt_calendar(site.zone, site.holidays, memory);
  }

  LOADCAST_COLD Status adopt_calendar(const Zone& zone, const Holidays& holidays, Memory& memory) noexcept {
    Result<detail::Calendar> calendar = detail::Calendar::create(zone, holidays, memory);
    LOADCAST_TRY(calendar);
    calendar_ = std::move(*calendar);
    ++calendar_revision_;
    site_.zone = calendar_.zone();
    site_.holidays = calendar_.holidays();
    grid_ = Grid(site_.step, site_.zone, site_.offset);
    const Duration tick_offset = grid_.uniform() ? grid_.start(0).time_since_epoch() : site_.offset;
    ticks_ = Grid(tick_of(site_), grid_.uniform() ? Zone() : site_.zone, tick_offset);
    return {};
  }

  bool kept(Slot slot) const noexcept { return slot >= span_.begin && slot < span_.end; }
  std::size_t place(Slot slot) const noexcept { return static_cast<std::size_t>(slot) & (loads_.size() - 1); }

  /// Before the first load the present is unknown, and whatever was written a while before `written` may go.
  Slot oldest_tick(Slot written) const noexcept {
    return empty() ? written - static_cast<Slot>(count_ticks(site_)) : ticks_.slot(grid_.start(span_.end) - look_back);
  }

  T near_input(std::size_t index, Slot slot) const noexcept {
    if (grid_.uniform()) {
      return near_inputs_.get(index, slot);
    }
    T sum = 0;
    T count = 0;
    const Slot last = ticks_.slot(grid_.start(slot + 1) - Duration(1));
    for (Slot tick = ticks_.slot(grid_.start(slot)); tick <= last; ++tick) {
      if (const T value = near_inputs_.get(index, tick); is_finite(value)) {
        sum += value;
        count += 1;
      }
    }
    return count > 0 ? sum / count : missing<T>();
  }

  /// Lets inputs that come late, such as observed weather, into the history.
  void refresh(std::size_t index, Slot first_tick, Slot last_tick) noexcept {
    const Slot last = std::min(grid_.slot(ticks_.start(last_tick)), span_.end - 1);
    for (Slot slot = std::max(grid_.slot(ticks_.start(first_tick)), span_.begin); slot <= last; ++slot) {
      if (const T value = near_input(index, slot); is_finite(value)) {
        past_inputs_[(place(slot) * inputs_) + index] = value;
      }
    }
  }

  detail::Calendar calendar_;
  std::uint32_t calendar_revision_ = 0;
  Site site_;
  Grid grid_;
  Grid ticks_;
  std::size_t inputs_ = 0;
  Span span_;
  detail::Array<T> loads_;
  detail::Array<bool> abnormal_;
  detail::Array<T> past_inputs_;
  detail::InputStore<T> near_inputs_;
  detail::AbnormalPeriods periods_;
};

}  // namespace loadcast::inline LOADCAST_ABI
