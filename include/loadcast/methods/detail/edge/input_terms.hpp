#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/series/site.hpp>

// How weather and the host's inputs enter a linear model. Weather is scaled by fixed, physical spreads, so that one
// penalty suits all terms and a hinge that has barely been reached cannot get a wild slope.
namespace loadcast::inline LOADCAST_ABI::detail {

/// A weather channel, in the same order, or an input of the host's.
enum class InputKind : std::uint8_t { temperature, irradiance, cloud, wind, humidity, own };

inline constexpr std::size_t max_inputs = weather_channels.size() + Site::max_own_inputs;
inline constexpr std::size_t max_drivers = max_inputs + 2;  // Temperature has three.

/// An input with its means over the last hours and the last day: buildings answer slowly.
template <Real T>
struct Smoothed {
  T now = 0;
  T hours = 0;
  T day = 0;

  template <class Archive>
  void archive(Archive& archive) noexcept {
    archive(now, hours, day);
  }
};

template <Real T>
T above(T value, int knot) noexcept {
  return std::max<T>(value - static_cast<T>(knot), 0);
}

template <Real T>
T below(T value, int knot) noexcept {
  return std::max<T>(static_cast<T>(knot) - value, 0);
}

/// One over the usual spread of an input.
template <Real T>
T input_scale(InputKind kind) noexcept {
  static constexpr std::array<float, 6> scales{1 / 6.F, 1 / 200.F, 1 / 70.F, 1 / 3.F, 1 / 40.F, 1};
  return static_cast<T>(scales[static_cast<std::size_t>(kind)]);
}

constexpr std::size_t term_count(InputKind kind) noexcept {
  constexpr std::array<std::size_t, 6> counts{12, 3, 2, 5, 1, 2};
  return counts[static_cast<std::size_t>(kind)];
}

/// Writes the terms for the effect of an input. `off` is 1 on a day off; `sun` is the clear-sky irradiance in kW/m².
template <Real T>
T* write_terms(InputKind kind, const Smoothed<T>& input, T off, T sun, T* out) noexcept {
  const T scale = input_scale<T>(kind);
  const auto write = [&](auto... terms) { ((*out++ = terms * scale), ...); };
  const auto [now, hours, day] = input;
  switch (kind) {
    case InputKind::temperature:
      // Hinges in °C: where heating and cooling start, and where they work harder.
      write(now, hours, day, below(hours, 9), below(hours, 15), above(hours, 20), above(hours, 26), below(day, 14),
            above(day, 18), above(day, 23), off * below(hours, 15), off * above(hours, 20));
      break;
    case InputKind::irradiance:
      write(now, hours, above(now, 300));  // Panels gain less above a dull day's W/m².
      break;
    case InputKind::cloud:
      write(now, 3 * now * sun);
      break;
    case InputKind::wind:
      write(now, hours, above(now, 3), above(now, 6), above(now, 10));  // A turbine's curve, in m/s.
      break;
    case InputKind::humidity:
      write(now);
      break;
    case InputKind::own:
      write(now, hours);
      break;
  }
  return out;
}

constexpr std::size_t driver_count(InputKind kind) noexcept { return kind == InputKind::temperature ? 3 : 1; }

/// Writes the few terms by which earlier days are compared with this one. The first is the scaled input itself.
template <Real T>
T* write_drivers(InputKind kind, const Smoothed<T>& input, T* out) noexcept {
  const T scale = input_scale<T>(kind);
  *out++ = input.now * scale;
  if (kind == InputKind::temperature) {
    const T felt = (input.hours + input.day) / 2;
    *out++ = below(felt, 15) * scale;
    *out++ = above(felt, 19) * scale;
  }
  return out;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
