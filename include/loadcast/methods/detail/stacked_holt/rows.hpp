#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/features/comfort.hpp>
#include <loadcast/features/gaussian_filter.hpp>
#include <loadcast/methods/detail/earlier_days.hpp>
#include <loadcast/methods/detail/load_range.hpp>
#include <loadcast/methods/detail/usable_inputs.hpp>
#include <loadcast/methods/stacked_holt_options.hpp>
#include <numbers>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Whether an interval belongs to the series that `stacked-holt` works on.
template <Real T>
bool in_subset(const Timeline<T>& timeline, const StackedHoltOptions& options, Slot slot) noexcept {
  if (!options.weekends_only && !options.hour) {
    return true;
  }
  const Moment moment = timeline.grid().moment(slot);
  const Duration from = std::chrono::hours(static_cast<int>(options.hour.value_or(0)));
  const bool overlaps =
      moment.time_of_day < from + std::chrono::hours(1) && moment.time_of_day + timeline.site().step > from;
  return (!options.hour || overlaps) && (!options.weekends_only || timeline.site().holidays.is_weekend(moment.date));
}

/// The first level's inputs: time, kind of day, filtered loads of earlier days, and the weather now and then.
/// No load is under a day old, so one model serves every lead, and the errors that Holt sees are those it must correct.
template <Real T>
class StackedHoltRows {
 public:
  static constexpr std::size_t max_width = 11 + (2 * (UsableInputs<T>::capacity + 2));

  StackedHoltRows() = default;
  StackedHoltRows(const Timeline<T>& timeline, const StackedHoltOptions& options, Slot first) noexcept
      : range_(timeline, first), inputs_(timeline, first) {
    set_filter(timeline.site(), options);
  }

  static std::size_t most_columns(const Site& site) noexcept {
    return 11 + (2 * (site.weather.count() + site.own_inputs + 2));
  }

  std::size_t width(const Timeline<T>& timeline) const noexcept {
    std::size_t weather = inputs_.has(timeline.input_of(WeatherChannel::temperature)) ? 2 : 0;
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      weather += inputs_.has(input) ? 1U : 0U;
    }
    return 11 + (2 * weather);
  }

  /// Some are missing where no earlier day has a load at this time.
  void write(const Timeline<T>& timeline, DayKinds& kinds, Slot target, T* row) const noexcept {
    const Moment moment = timeline.grid().moment(target);
    const T angle = 2 * std::numbers::pi_v<T> * static_cast<T>(moment.time_of_day.count()) / 86400;
    const T sine = std::sin(angle);
    const T cosine = std::cos(angle);
    const EarlierDays<T> earlier(timeline, target, 27);
    const Lags lags = find_lags(earlier, kinds, moment.date);
    const auto filtered = [&](int days) { return range_.to_unit(filter_at(timeline, earlier.slot(days))); };
    for (const T value : {sine, cosine, 2 * sine * cosine, (cosine * cosine) - (sine * sine), T(kinds.off(moment.date)),
                          T(kinds(moment.date) == DayShape::saturday), T(kinds.off(moment.date - std::chrono::days(1))),
                          filtered(lags.latest), filtered(lags.like), filtered(lags.week), range_.to_unit(lags.mean)}) {
      *row++ = value;
    }
    write_weather(timeline, earlier.slot(lags.like), write_weather(timeline, target, row));
  }

  const LoadRange<T>& range() const noexcept { return range_; }
  const UsableInputs<T>& inputs() const noexcept { return inputs_; }

  /// The filter follows from the site and the options, and is not saved.
  void set_filter(const Site& site, const StackedHoltOptions& options) noexcept {
    const double sigma = std::chrono::duration<double>(options.filter) / site.step;
    const auto window = std::min(static_cast<std::size_t>((2 * sigma) + 1), GaussianFilterOptions::max_window);
    filter_ = GaussianFilter<T>::create({.window = window, .sigma = sigma}).value_or({});
    lead_ = std::min<Slot>(std::lround(filter_.delay()), static_cast<Slot>(site.steps_per_day() / 4));
  }

  void archive(Archive& archive) noexcept { archive(range_, inputs_); }

 private:
  /// Days back to the latest load at this time: on any day, on a day of this kind, and on this weekday too.
  struct Lags {
    int latest = 0;
    int like = 0;
    int week = 0;
    T mean = 0;  ///< Over the last days of this kind.
  };

  static Lags find_lags(const EarlierDays<T>& earlier, DayKinds& kinds, Date date) noexcept {
    const DayShape kind = kinds(date);
    Lags lags;
    int count = 0;
    for (int days = earlier.first(); days <= earlier.last() && (count < 10 || lags.week == 0); ++days) {
      const T load = earlier.load(days);
      if (!is_finite(load)) {
        continue;
      }
      lags.latest = lags.latest == 0 ? days : lags.latest;
      if (kinds(date - std::chrono::days(days)) == kind) {
        lags.like = lags.like == 0 ? days : lags.like;
        lags.week = lags.week == 0 && days % 7 == 0 ? days : lags.week;
        lags.mean += (load - lags.mean) / static_cast<T>(++count);
      }
    }
    if (count == 0) {
      lags.like = lags.latest = std::max(lags.latest, earlier.first());
      lags.mean = earlier.load(lags.latest);
    }
    lags.week = lags.week == 0 ? lags.like : lags.week;
    return lags;
  }

  /// A causal filter lags, so it is read that much later where that load is known.
  T filter_at(const Timeline<T>& timeline, Slot slot) const noexcept {
    const Slot newest = is_finite(timeline.load(slot + lead_)) ? slot + lead_ : slot;
    return filter_([&](std::size_t age) { return timeline.load(newest - static_cast<Slot>(age)); });
  }

  T* write_weather(const Timeline<T>& timeline, Slot slot, T* row) const noexcept {
    const auto temperature = timeline.input_of(WeatherChannel::temperature);
    const auto humidity = timeline.input_of(WeatherChannel::humidity);
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (inputs_.has(input) && input != temperature) {
        *row++ = inputs_.standardised(timeline, input, slot) / 3;
      }
    }
    if (inputs_.has(temperature)) {
      T felt = std::clamp<T>(inputs_.value(timeline, *temperature, slot), -60, 60);
      felt = inputs_.has(humidity) ? temperature_humidity_index(felt, inputs_.value(timeline, *humidity, slot)) : felt;
      for (const T degrees : {felt - 15, heating_degrees(felt), cooling_degrees(felt)}) {
        *row++ = degrees / 15;
      }
    }
    return row;
  }

  LoadRange<T> range_;
  UsableInputs<T> inputs_;
  GaussianFilter<T> filter_;
  Slot lead_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
