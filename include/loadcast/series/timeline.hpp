#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/resources.hpp>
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
class InputsAt;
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

  /// Of a timeline, or a copy of one, that keeps at least `history` intervals, the last `input_history` with inputs.
  static std::size_t memory_needed(const Site& site, std::size_t history,
                                   std::size_t input_history = max_history) noexcept {
    const std::size_t capacity = std::bit_ceil(std::min(history, max_history));
    const std::size_t input_capacity = std::bit_ceil(std::min(input_history, capacity));
    return detail::Calendar::memory_needed(site.zone, site.holidays) + detail::bytes_for<T>(capacity) +
           detail::bytes_for<bool>(capacity) + detail::bytes_for<T>(input_capacity * count_inputs(site)) +
           detail::InputStore<T>::memory_needed(count_ticks(site), count_inputs(site));
  }

  /// A snapshot that a refit can read while this one moves on.
  Result<Timeline> copy(Resources resources = {}) const noexcept {
    Result<Timeline> other = Timeline();
    Result<detail::Calendar> calendar = detail::Calendar::create(site_.zone, site_.holidays, resources.memory());
    LOADCAST_TRY(calendar);
    LOADCAST_TRY(other->allocate(site_, loads_.size(), input_capacity_, std::move(*calendar), resources.memory()));
    std::ranges::copy(loads_, other->loads_.begin());
    std::ranges::copy(abnormal_, other->abnormal_.begin());
    std::ranges::copy(past_inputs_, other->past_inputs_.begin());
    other->near_inputs_.copy_from(near_inputs_);
    other->periods_ = periods_;
    other->span_ = span_;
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
    if (slot >= inputs_begin() && slot < span_.end) {
      return past_inputs_[input_place(slot) + index];
    }
    return near_input(index, slot);
  }

  T weather(WeatherChannel channel, Slot slot) const noexcept {
    const std::optional<std::size_t> index = input_of(channel);
    return index ? input(*index, slot) : missing<T>();
  }

 private:
  friend detail::TimelineWriter<T>;
  friend detail::InputsAt<T>;

  struct Span {
    Slot begin = 0;
    Slot end = 0;
    Slot latest = 0;
  };

  static constexpr std::chrono::hours look_back{6};

  Timeline() = default;

  static std::size_t count_inputs(const Site& site) noexcept { return site.weather.count() + site.own_inputs; }

  // Inputs near the present are kept by tick: the step, or an hour if the step is longer and averages them.
  static Duration tick_of(const Site& site) noexcept { return std::min<Duration>(site.step, std::chrono::hours(1)); }
  static std::size_t count_ticks(const Site& site) noexcept {
    return static_cast<std::size_t>((look_back + site.horizon + std::chrono::days(1)) / tick_of(site));
  }

  Status allocate(const Site& site, std::size_t capacity, std::size_t input_capacity, detail::Calendar&& calendar,
                  Memory& memory) noexcept {
    site_ = site;
    install(std::move(calendar));
    inputs_ = count_inputs(site);
    input_capacity_ = input_capacity;
    LOADCAST_TRY(loads_.allocate(memory, capacity, missing<T>()));
    LOADCAST_TRY(abnormal_.allocate(memory, capacity));
    LOADCAST_TRY(past_inputs_.allocate(memory, input_capacity * inputs_, missing<T>()));
    return near_inputs_.allocate(memory, count_ticks(site), inputs_);
  }

  LOADCAST_COLD void install(detail::Calendar&& calendar) noexcept {
    calendar_ = std::move(calendar);
    ++calendar_revision_;
    site_.zone = calendar_.zone();
    site_.holidays = calendar_.holidays();
    grid_ = Grid(site_.step, site_.zone, site_.offset);
    const Duration tick_offset = grid_.uniform() ? grid_.start(0).time_since_epoch() : site_.offset;
    ticks_ = Grid(tick_of(site_), grid_.uniform() ? Zone() : site_.zone, tick_offset);
  }

  bool kept(Slot slot) const noexcept { return slot >= span_.begin && slot < span_.end; }
  std::size_t place(Slot slot) const noexcept { return static_cast<std::size_t>(slot) & (loads_.size() - 1); }

  Slot inputs_begin() const noexcept { return std::max(span_.begin, span_.end - static_cast<Slot>(input_capacity_)); }
  std::size_t input_place(Slot slot) const noexcept {
    return (static_cast<std::size_t>(slot) & (input_capacity_ - 1)) * inputs_;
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

  detail::Calendar calendar_;
  std::uint32_t calendar_revision_ = 0;
  Site site_;
  Grid grid_;
  Grid ticks_;
  std::size_t inputs_ = 0;
  std::size_t input_capacity_ = 1;
  Span span_;
  detail::Array<T> loads_;
  detail::Array<bool> abnormal_;
  detail::Array<T> past_inputs_;
  detail::InputStore<T> near_inputs_;
  detail::AbnormalPeriods periods_;
};

namespace detail {

/// `Timeline::input` for all the inputs of one interval, which is looked up once.
template <Real T>
class InputsAt {
 public:
  InputsAt(const Timeline<T>& timeline, Slot slot) noexcept : timeline_(timeline), slot_(slot) {
    if (slot >= timeline.end() && timeline.inputs() > 0 && timeline.grid().uniform()) {
      row_ = timeline.near_inputs_.row(slot);
    }
  }

  T operator[](std::size_t index) const noexcept {
    if (row_ == nullptr) [[unlikely]] {
      return find(timeline_, index, slot_);
    }
    return row_[index];
  }

 private:
  LOADCAST_NOINLINE static T find(const Timeline<T>& timeline, std::size_t index, Slot slot) noexcept {
    return timeline.input(index, slot);
  }

  const Timeline<T>& timeline_;
  Slot slot_;
  const T* row_ = nullptr;
};

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
