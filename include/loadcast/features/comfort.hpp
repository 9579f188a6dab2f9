#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <loadcast/core/numbers.hpp>
#include <type_traits>

// How the weather feels to those who heat and cool. Temperatures are in °C; a missing input gives a missing result.
namespace loadcast::inline LOADCAST_ABI {

/// Thom's (1959) temperature-humidity index (THI), in °C, from relative humidity in percent.
template <Real T>
T temperature_humidity_index(T temperature, std::type_identity_t<T> humidity) noexcept {
  if (!is_finite(temperature) || !is_finite(humidity)) {
    return missing<T>();
  }
  const T dryness = 1 - (std::clamp<T>(humidity, 0, 100) / 100);
  return temperature - (T(0.55) * dryness * (temperature - T(14.5)));
}

/// How far the temperature lies below `base`, or 0.
template <Real T>
T heating_degrees(T temperature, std::type_identity_t<T> base = 15) noexcept {
  return is_finite(temperature) ? std::max<T>(base - temperature, 0) : missing<T>();
}

/// How far the temperature lies above `base`, or 0.
template <Real T>
T cooling_degrees(T temperature, std::type_identity_t<T> base = 20) noexcept {
  return is_finite(temperature) ? std::max<T>(temperature - base, 0) : missing<T>();
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
