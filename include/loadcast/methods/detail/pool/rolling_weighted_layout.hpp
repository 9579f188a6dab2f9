#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/methods/detail/pool/row_source.hpp>
#include <loadcast/methods/rolling_weighted_options.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The inputs of the rolling-weighted method. All members see all of them.
template <Real T>
class RollingWeightedLayout {
 public:
  static std::size_t max_width(const Site& site, const RollingWeightedOptions& /*options*/) noexcept {
    return 6 + 5 + RowSource<T>::calendar_width + (4 * site.weather.count()) + (2 * site.own_inputs);
  }

  static std::size_t max_columns(std::size_t /*member*/, const Site& site,
                                 const RollingWeightedOptions& options) noexcept {
    return max_width(site, options);
  }

  Status plan(const Timeline<T>& /*timeline*/, Slot /*first*/, Slot /*end*/, Slot /*lead*/,
              const RollingWeightedOptions& options, Resources /*resources*/) noexcept {
    extra_ = options.extra_inputs;
    return {};
  }

  MatrixView<const T> columns(std::size_t /*member*/, MatrixView<const T> x) const noexcept { return x; }

  /// With the extra inputs the models learn a change, which lets trees and kernels follow the load to new levels.
  T write(RowSource<T>& source, Slot target, Slot lead) const noexcept {
    const Grid& grid = source.timeline().grid();
    const Slot origin = target - lead;
    const Slot per_day = source.steps_in(std::chrono::days(1));
    const auto days = static_cast<int>((lead + per_day - 1) / per_day);
    const Slot day_before = grid.days_before(target, days);
    const Slot week_before = grid.days_before(target, (days + 6) / 7 * 7);
    const Slot recent = std::max(lead, min_recent_steps);
    const Slot stride = (recent + max_recent_loads - 1) / max_recent_loads;

    const T newest = source.load(origin);
    source.put(newest);
    if (lead > 1) {
      source.put(source.load(origin - lead));
    }
    source.put(source.load(day_before));
    source.put(source.load(week_before));
    source.put(source.mean_load(origin, recent / stride, stride));
    source.put(newest - source.load(origin - lead));
    put_weather(source, target, lead);
    if (!extra_) {
      return 0;
    }

    const T usual = source.mean_load(day_before, usual_days, per_day);
    const T usual_at_origin = source.mean_load(day_before - lead, usual_days, per_day);
    source.put(usual);
    source.put(usual_at_origin);
    source.put(source.load(week_before - lead));
    source.put(source.day_off(day_before) ? 1 : 0);
    source.put(source.day_off(week_before) ? 1 : 0);
    source.put_calendar(target);
    for (std::size_t input = 0; input < source.timeline().inputs(); ++input) {
      if (source.has(input)) {
        if (input >= source.site().weather.count()) {
          source.put_input(input, target);
        }
        source.put_input(input, origin);
      }
    }
    return short_lead_divisor * lead <= per_day ? newest + usual - usual_at_origin : usual;
  }

  bool suits(const Site& /*site*/, const RollingWeightedOptions& /*options*/) const noexcept { return true; }
  void archive(Archive& archive) noexcept { archive(extra_); }

 private:
  static constexpr Slot min_recent_steps = 4;  // An hour at the paper's step: fewer would repeat the newest load.
  // The paper's longest lead. Longer spans are sampled, to bound the cost.
  static constexpr Slot max_recent_loads = 96;
  static constexpr Slot usual_days = 7;          // Each weekday once.
  static constexpr Slot short_lead_divisor = 4;  // The newest deviation is taken to last for a quarter of a day.
  static constexpr Slot weather_instants = 3;    // As in the paper.

  /// At up to three instants an hour apart that end at the target.
  void put_weather(RowSource<T>& source, Slot target, Slot lead) const noexcept {
    const Slot hour = std::chrono::hours(1) / source.site().step;
    const Slot instants = hour == 0 ? 1 : std::clamp<Slot>(lead / hour, 1, weather_instants);
    for (const WeatherChannel channel : weather_channels) {
      const std::optional<std::size_t> input = source.timeline().input_of(channel);
      const bool wanted = input && source.has(*input) && (extra_ || channel != WeatherChannel::irradiance);
      for (Slot instant = 0; wanted && instant < instants; ++instant) {
        source.put_input(*input, target - (instant * hour));
      }
    }
  }

  bool extra_ = false;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
