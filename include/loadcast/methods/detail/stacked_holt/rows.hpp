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
  /// 11 columns for the time, the day and the lags, then the weather twice. The temperature takes three columns.
  static constexpr std::size_t columns(std::size_t inputs, bool temperature = true) noexcept {
    return 11 + (2 * (inputs + (temperature ? 2 : 0)));
  }

 public:
  static constexpr std::size_t max_width = columns(UsableInputs<T>::capacity);

  StackedHoltRows() = default;
  StackedHoltRows(const Timeline<T>& timeline, const StackedHoltOptions& options, Slot first) noexcept
      : range_(timeline, first), inputs_(timeline, first) {
    set_filter(timeline.site(), options);
  }

  static std::size_t most_columns(const Site& site) noexcept { return columns(site.weather.count() + site.own_inputs); }

  std::size_t width(const Timeline<T>& timeline) const noexcept {
    return columns(inputs_.count(timeline), inputs_.has(timeline.input_of(WeatherChannel::temperature)));
  }

  /// Some are missing where no earlier day has a load at this time.
  void write(const Timeline<T>& timeline, DayKinds& kinds, Slot target, T* row) const noexcept {
    const Moment moment = timeline.grid().moment(target);
    const T angle = 2 * std::numbers::pi_v<T> * static_cast<T>(moment.time_of_day.count()) / 86400;
    const T sine = std::sin(angle);
    const T cosine = std::cos(angle);
    const EarlierDays<T> earlier(timeline, target, four_weeks_reach);
    const Lags lags = find_lags(earlier, kinds, moment.date);
    const auto filtered = [&](int days) { return range_.to_unit(filter_at(timeline, earlier.slot(days))); };
    for (const T value :
         {sine, cosine, 2 * sine * cosine, (cosine * cosine) - (sine * sine), T(kinds.off(moment.date)),
          T(kinds(moment.date) == DayShape::saturday), T(kinds.off(moment.date - std::chrono::days(1))),
          filtered(lags.latest), filtered(lags.similar), filtered(lags.week), range_.to_unit(lags.mean)}) {
      *row++ = value;
    }
    write_weather(timeline, earlier.slot(lags.similar), write_weather(timeline, target, row));
  }

  const LoadRange<T>& range() const noexcept { return range_; }
  const UsableInputs<T>& inputs() const noexcept { return inputs_; }

  /// The filter follows from the site and the options, and is not saved.
  void set_filter(const Site& site, const StackedHoltOptions& options) noexcept {
    const double sigma = std::chrono::duration<double>(options.filter) / site.step;
    const auto window =
        std::min(static_cast<std::size_t>((filter_sigmas * sigma) + 1), GaussianFilterOptions::max_window);
    filter_ = GaussianFilter<T>::create({.window = window, .sigma = sigma}).value_or({});
    delay_ = std::min<Slot>(std::lround(filter_.delay()), static_cast<Slot>(site.steps_per_day() / max_delay_divisor));
  }

  void archive(Archive& archive) noexcept { archive(range_, inputs_); }

 private:
  static constexpr int mean_days = 10;        // Two weeks of working days: more would smooth more, but lag the season.
  static constexpr double filter_sigmas = 2;  // The window then holds 95 % of the Gaussian's weight.
  static constexpr std::size_t max_delay_divisor = 4;  // A daily lag is read at most a quarter of a day late.

  // No first level standardises, so these bring the weather to about [-1, 1].
  static constexpr T deviations_per_unit = 3;
  static constexpr T mild_celsius = 15;
  static constexpr T degrees_per_unit = 15;

  /// Days back to the latest load at this time: on any day, on a day of this kind, and on this weekday too.
  struct Lags {
    int latest = 0;
    int similar = 0;
    int week = 0;
    T mean = 0;  ///< Over the last days of this kind.
  };

  static Lags find_lags(const EarlierDays<T>& earlier, DayKinds& kinds, Date date) noexcept {
    const DayShape kind = kinds(date);
    Lags lags;
    int count = 0;
    for (int days = earlier.first(); days <= earlier.last() && (count < mean_days || lags.week == 0); ++days) {
      const T load = earlier.load(days);
      if (!is_finite(load)) {
        continue;
      }
      lags.latest = lags.latest == 0 ? days : lags.latest;
      if (kinds(date - std::chrono::days(days)) == kind) {
        lags.similar = lags.similar == 0 ? days : lags.similar;
        lags.week = lags.week == 0 && days % 7 == 0 ? days : lags.week;
        lags.mean += (load - lags.mean) / static_cast<T>(++count);
      }
    }
    if (count == 0) {
      lags.similar = lags.latest = std::max(lags.latest, earlier.first());
      lags.mean = earlier.load(lags.latest);
    }
    lags.week = lags.week == 0 ? lags.similar : lags.week;
    return lags;
  }

  /// A causal filter lags, so it is read that much later where that load is known.
  T filter_at(const Timeline<T>& timeline, Slot slot) const noexcept {
    const Slot newest = is_finite(timeline.load(slot + delay_)) ? slot + delay_ : slot;
    return filter_([&](std::size_t age) { return timeline.load(newest - static_cast<Slot>(age)); });
  }

  T* write_weather(const Timeline<T>& timeline, Slot slot, T* row) const noexcept {
    const auto temperature = timeline.input_of(WeatherChannel::temperature);
    const auto humidity = timeline.input_of(WeatherChannel::humidity);
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (inputs_.has(input) && input != temperature) {
        *row++ = inputs_.standardised(timeline, input, slot) / deviations_per_unit;
      }
    }
    if (inputs_.has(temperature)) {
      T apparent = inputs_.temperature(timeline, *temperature, slot);
      apparent = inputs_.has(humidity) ? temperature_humidity_index(apparent, inputs_.value(timeline, *humidity, slot))
                                       : apparent;
      for (const T degrees : {apparent - mild_celsius, heating_degrees(apparent), cooling_degrees(apparent)}) {
        *row++ = degrees / degrees_per_unit;
      }
    }
    return row;
  }

  LoadRange<T> range_;
  UsableInputs<T> inputs_;
  GaussianFilter<T> filter_;
  Slot delay_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
