#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cmath>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/time/time.hpp>
#include <numbers>

namespace loadcast::inline LOADCAST_ABI {

/// A place on Earth, in degrees north and east.
struct Location {
  double latitude = 0;
  double longitude = 0;

  Status validate() const noexcept {
    return detail::require_option(detail::within(latitude, -90, 90) && detail::within(longitude, -180, 180),
                                  "give a latitude from -90 to 90 and a longitude from -180 to 180, in degrees");
  }

  template <class Archive>
  void archive(Archive& archive) noexcept {
    archive(latitude, longitude);
    archive.check(validate().has_value());
  }
};

/// The sine of the sun's elevation, without refraction: 1 overhead, negative at night.
/// It follows the Astronomical Almanac's short formulas (Michalsky 1988).
template <Real T = double>
T sun_height(Instant instant, const Location& location) noexcept {
  // Whole turns go first, in double: float could not hold decades of them.
  const auto radians = [](double degrees) {
    const double turns = degrees * (1.0 / 360);
    return static_cast<T>(2 * std::numbers::pi * (turns - std::floor(turns)));
  };
  constexpr double noon_2000 = 946728000;
  constexpr auto tilt_sine = static_cast<T>(0.39772);  // The Earth's axis: 23.436 degrees.
  constexpr auto tilt_cosine = static_cast<T>(0.91751);
  const double days = (static_cast<double>(instant.time_since_epoch().count()) - noon_2000) * (1.0 / 86400);
  const T anomaly = radians(357.528 + (0.9856003 * days));
  const T ecliptic = radians(280.460 + (0.9856474 * days)) +
                     (std::sin(anomaly) * (static_cast<T>(0.033423) + (static_cast<T>(0.000698) * std::cos(anomaly))));
  const T sidereal = radians(280.46062 + (360.98564737 * days) + location.longitude);
  const T latitude = radians(location.latitude);
  const T along = (std::cos(sidereal) * std::cos(ecliptic)) + (std::sin(sidereal) * tilt_cosine * std::sin(ecliptic));
  return (std::sin(latitude) * tilt_sine * std::sin(ecliptic)) + (std::cos(latitude) * along);
}

/// Irradiance on level ground under a clear sky, in W/m², from the `sun_height` (Haurwitz 1945).
template <Real T>
T clear_sky_irradiance(T height) noexcept {
  return height > static_cast<T>(0.001) ? T{1098} * height * std::exp(static_cast<T>(-0.057) / height) : T{0};
}

template <Real T = double>
T clear_sky_irradiance(Instant instant, const Location& location) noexcept {
  return clear_sky_irradiance(sun_height<T>(instant, location));
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
