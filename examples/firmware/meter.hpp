#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <loadcast/series/weather.hpp>
#include <loadcast/time/time.hpp>

// A synthetic home with PV. It is worked out in whole numbers, so that every processor gets the same readings.
namespace meter {

inline constexpr loadcast::Instant start = std::chrono::sys_days(std::chrono::year(2024) / 3 / 4);

inline int minutes(loadcast::Instant time) { return static_cast<int>((time - start) / std::chrono::minutes(1)); }

/// Rises from 0 to 1000 and falls back, once a period.
inline int wave(int minute, int period) { return 1000 - (std::abs((2 * (minute % period)) - period) * 1000 / period); }

inline int tenths_of_degree(int minute) { return (wave(minute, 1440) / 20) + (wave(minute, 7700) / 8); }
inline int sunshine(int minute) { return std::max(0, wave(minute, 1440) - 500) * (600 + wave(minute, 4100)) / 1000; }

inline loadcast::Weather<float> weather(loadcast::Instant time) {
  return {.temperature = static_cast<float>(tenths_of_degree(minutes(time))) / 10,
          .irradiance = static_cast<float>(sunshine(minutes(time)))};
}

inline int watts(loadcast::Instant time) {
  const int minute = minutes(time);
  const std::uint32_t mixed = static_cast<std::uint32_t>(minute) * 2654435761U;
  const auto noise = static_cast<int>(((mixed ^ (mixed >> 15U)) * 2246822519U) >> 24U);
  const int activity = (minute / 1440 % 7 >= 5 ? 2 : 1) * wave(minute + 1000, 1440);
  return 400 + activity + (6 * std::max(0, 150 - tenths_of_degree(minute))) - (2 * sunshine(minute)) + noise;
}

}  // namespace meter
