#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/time/sun.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What a clear sky gives panels that face a few ways, in kW/m². Any real roof is close to a mix of them.
using Planes = std::array<double, 8>;

/// A tilted panel is parallel to level ground somewhere else, so the sun's height there is its angle to the panel.
inline Planes clear_sky_planes(Instant time, const Location& place) noexcept {
  // Degrees towards the equator, and east.
  constexpr std::array<Location, Planes().size()> moves{
      {{0, 0}, {30, 0}, {60, 0}, {25, 25}, {25, -25}, {0, 45}, {0, -45}, {-25, 0}}};
  constexpr double diffuse = 0.15;  // The share of a clear sky's light that comes from all of it.
  const double height = sun_height(time, place);
  const double level = clear_sky_irradiance(height) / 1000;
  Planes planes{};
  for (std::size_t plane = 0; plane < planes.size() && level > 0; ++plane) {
    const double latitude = place.latitude - std::copysign(moves[plane].latitude, place.latitude);
    const double facing = sun_height(time, {latitude, place.longitude + moves[plane].longitude});
    // The beam weakens with the air that it passes (Meinel's rule), which spares a low sun's steep panels.
    const double beam = 1.353 * std::pow(0.7, std::pow(1 / std::max(height, 0.03), 0.678));
    planes[plane] = (diffuse * level) + (beam * std::max(facing, 0.0));
  }
  return planes;
}

inline double mix(const Planes& sizes, const Planes& planes) noexcept {
  double sum = 0;
  for (std::size_t plane = 0; plane < planes.size(); ++plane) {
    sum += sizes[plane] * planes[plane];
  }
  return sum;
}

/// The sizes, none negative, whose mix `dips` exceed only for the share `above` of the time: a quantile regression, by
/// reweighted least squares. Dips that are missing are passed over. `scale` is a typical one, and above 0.
inline Planes fit_envelope(std::span<const Planes> planes, std::span<const double> dips, double above,
                           double scale) noexcept {
  constexpr int reweightings = 60;  // The fit moves by under 1 % after that.
  constexpr int sweeps = 200;       // The planes are alike, so coordinate descent is slow.
  constexpr double smooth = 0.01;   // Of `scale`: the loss is quadratic within it.
  Planes sizes{};
  sizes[1] = scale;
  for (int round = 0; round < reweightings; ++round) {
    std::array<Planes, Planes().size()> gram{};
    Planes moment{};
    for (std::size_t row = 0; row < dips.size(); ++row) {
      if (!is_finite(dips[row]) || planes[row][0] <= 0) {
        continue;
      }
      const double residual = dips[row] - mix(sizes, planes[row]);
      const double weight = (residual > 0 ? 1 - above : above) / std::max(std::abs(residual) / scale, smooth);
      for (std::size_t plane = 0; plane < sizes.size(); ++plane) {
        moment[plane] += weight * planes[row][plane] * dips[row];
        for (std::size_t other = 0; other < sizes.size(); ++other) {
          gram[plane][other] += weight * planes[row][plane] * planes[row][other];
        }
      }
    }
    for (std::size_t step = 0; step < sweeps * sizes.size(); ++step) {
      if (const std::size_t plane = step % sizes.size(); gram[plane][plane] > 0) {
        sizes[plane] = std::max(sizes[plane] + ((moment[plane] - mix(sizes, gram[plane])) / gram[plane][plane]), 0.0);
      }
    }
  }
  return sizes;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
