#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/methods/detail/pool/row_source.hpp>
#include <loadcast/methods/frame_selector_options.hpp>
#include <loadcast/tuning/lags.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The inputs of the frame-selector method. A lag is the mean load of an hour, or of a step where that is longer.
/// The run of lags comes last, so that a member with fewer of them sees the first columns.
template <Real T>
class FrameSelectorLayout {
 public:
  static constexpr std::size_t linear_members = 4;

  static std::size_t max_width(const Site& site, const FrameSelectorOptions& options) noexcept {
    return RowSource<T>::calendar_width + 5 + (2 * (site.weather.count() + site.own_inputs)) + options.chosen_lags +
           lags_in(site, std::max(options.linear_lag_hours, options.other_lag_hours));
  }

  /// The most that `columns` gives a member.
  static std::size_t max_columns(std::size_t member, const Site& site, FrameSelectorOptions options) noexcept {
    options.linear_lag_hours = options.other_lag_hours =
        member < linear_members ? options.linear_lag_hours : options.other_lag_hours;
    return max_width(site, options);
  }

  /// Chooses lags from the loads of [first, end).
  Status plan(const Timeline<T>& timeline, Slot first, Slot end, Slot lead, const FrameSelectorOptions& options,
              Resources resources) noexcept {
    const Site& site = timeline.site();
    linear_lags_ = lags_in(site, options.linear_lag_hours);
    other_lags_ = lags_in(site, options.other_lag_hours);
    const std::size_t unit = site.steps_in(std::chrono::hours(1));
    Array<T> series;
    LOADCAST_TRY(series.allocate(resources.memory(), static_cast<std::size_t>(std::max<Slot>(end - first, 0)) / unit));
    for (std::size_t index = 0; index < series.size(); ++index) {
      FiniteMean mean;
      for (std::size_t step = index * unit; step < (index + 1) * unit; ++step) {
        mean.add(static_cast<double>(timeline.load(first + static_cast<Slot>(step))));
      }
      series[index] = static_cast<T>(mean.value());
    }
    const LagOptions candidates{
        .min_lag = ((static_cast<std::size_t>(lead) + unit - 1) / unit) + std::min(linear_lags_, other_lags_),
        .max_lag = std::min(lags_in(site, max_lag_hours), series.size() / min_series_to_lag)};
    const Result<std::size_t> found =
        choose_lags<T>(series, std::span(chosen_).first(options.chosen_lags), candidates, resources);
    chosen_count_ = found.value_or(0);
    return found || !is_fatal(found.error()) ? Status{} : found.error();
  }

  MatrixView<const T> columns(std::size_t member, MatrixView<const T> x) const noexcept {
    const std::size_t unseen =
        std::max(linear_lags_, other_lags_) - (member < linear_members ? linear_lags_ : other_lags_);
    return x.columns(0, x.cols() - std::min(unseen, x.cols()));
  }

  /// The models learn the change from the load at the origin, and so can follow the load to new levels.
  T write(RowSource<T>& source, Slot target, Slot lead) const noexcept {
    using std::chrono::hours;
    const Timeline<T>& timeline = source.timeline();
    const Slot origin = target - lead;
    const Slot unit = source.steps_in(hours(1));
    source.put_calendar(target);
    source.put(static_cast<T>(std::chrono::weekday(timeline.grid().moment(target).date).iso_encoding()));
    source.put(source.day_off(origin) ? 1 : 0);
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (source.has(input)) {
        source.put_input(input, target);
        source.put_input(input, origin);
      }
    }
    if (const auto temperature = timeline.input_of(WeatherChannel::temperature);
        temperature && source.has(*temperature)) {
      for (const int back : temperature_lag_hours) {
        source.put_input(*temperature, target - source.steps_in(hours(back)));
      }
    }
    // Centred, as far as the origin allows, so that a daily lag is in phase with the target.
    const auto lag = [&](Slot slot) { return source.mean_load(std::min(slot + (unit / 2), origin), unit); };
    for (const std::size_t chosen : std::span(chosen_).first(chosen_count_)) {
      source.put(lag(target - (static_cast<Slot>(chosen) * unit)));
    }
    source.put(source.load(origin));
    for (std::size_t back = 1; back < std::max(linear_lags_, other_lags_); ++back) {
      source.put(lag(origin - (static_cast<Slot>(back) * unit)));
    }
    return source.load(origin);
  }

  /// Whether a loaded layout fits the rows that these options make room for.
  bool suits(const Site& site, const FrameSelectorOptions& options) const noexcept {
    return linear_lags_ <= lags_in(site, options.linear_lag_hours) &&
           other_lags_ <= lags_in(site, options.other_lag_hours) && chosen_count_ <= options.chosen_lags &&
           std::ranges::max(chosen_) <= 1024;
  }

  void archive(Archive& archive) noexcept { archive(linear_lags_, other_lags_, chosen_count_, chosen_); }

 private:
  static constexpr std::size_t max_lag_hours = 336;    // The paper's longest.
  static constexpr std::size_t min_series_to_lag = 3;  // At a longer lag, too few pairs would estimate the PACF.
  static constexpr std::array temperature_lag_hours{3, 6, 12};  // Buildings follow the air over hours.

  static std::size_t lags_in(const Site& site, std::size_t hours) noexcept {
    const std::size_t steps = site.steps_in(std::chrono::hours(static_cast<int>(hours)));
    return std::max<std::size_t>(steps / site.steps_in(std::chrono::hours(1)), 1);
  }

  std::size_t linear_lags_ = 1;
  std::size_t other_lags_ = 1;
  std::size_t chosen_count_ = 0;
  std::array<std::size_t, 16> chosen_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
