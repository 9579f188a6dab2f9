#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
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
  std::uint32_t lacked = 0;  // A bit for each input.
  for (const Slot target : targets) {
    const InputsAt<T> values(timeline, target);
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (!is_finite(values[input])) [[unlikely]] {
        quality.lacked_from = lacked == 0 ? timeline.grid().start(target) : quality.lacked_from;
        lacked |= 1U << input;
      }
    }
    if (timeline.abnormal(target)) {
      quality.abnormal = true;
    }
  }
  for (const WeatherChannel channel : weather_channels) {
    if (timeline.site().weather[channel]) {
      quality.lacked_weather[channel] = (lacked & 1U) != 0;
      lacked >>= 1U;
    } else {
      quality.lacked_weather[channel] = false;
    }
  }
  quality.lacked_own_inputs = lacked != 0;
  return quality;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
