#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/timeline.hpp>
#include <optional>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What a forecast for `targets` is made from. `first_load` and `weather_given` say when those came, if they have.
template <Real T>
Quality quality_of(const Timeline<T>& timeline, Slot origin, std::span<const Slot> targets,
                   std::optional<Slot> first_load, std::optional<Slot> weather_given) noexcept {
  Quality quality{.origin = timeline.grid().start(origin)};
  const auto since = [&](Slot slot) { return std::max(quality.origin - timeline.grid().start(slot), Duration{}); };
  quality.history = since(first_load.value_or(origin));
  quality.load_age = since(timeline.latest() + 1);
  if (weather_given) {
    quality.weather_age = std::min(since(*weather_given), quality.history);
  }
  const auto lacks = [&](std::size_t input) {
    const auto gap = std::ranges::find_if(targets, [&](Slot slot) { return !is_finite(timeline.input(input, slot)); });
    if (gap != targets.end()) {
      quality.lacked_from = std::min(quality.lacked_from.value_or(Instant::max()), timeline.grid().start(*gap));
    }
    return gap != targets.end();
  };
  for (const WeatherChannel channel : weather_channels) {
    quality.lacked_weather[channel] = timeline.site().weather[channel] && lacks(*timeline.input_of(channel));
  }
  for (std::size_t input = 0; input < timeline.site().own_inputs; ++input) {
    quality.lacked_own_inputs = lacks(timeline.own_input(input)) || quality.lacked_own_inputs;
  }
  quality.abnormal = std::ranges::any_of(targets, [&](Slot slot) { return timeline.abnormal(slot); });
  return quality;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
