#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/site.hpp>
#include <numbers>

namespace support {

/// A synthetic site that can be read at any time in any order: daily and weekly cycles, heating, PV and noise.
struct SyntheticSite {
  /// A Monday.
  static constexpr loadcast::Instant start = std::chrono::sys_days(std::chrono::year(2024) / 3 / 4);

  double noise = 0.3;
  std::uint64_t seed = 1;

  static double days(loadcast::Instant time) { return static_cast<double>((time - start).count()) / 86400; }

  /// Wanders smoothly within (-1, 1), taking a new value every `period` days.
  double wander(loadcast::Instant time, double period, std::uint64_t stream) const {
    const double place = (days(time) + 10'000) / period;
    const auto at = [&](double knot) {
      return loadcast::detail::Random(seed + (stream << 32U), static_cast<std::uint64_t>(knot)).uniform(-1, 1);
    };
    return std::lerp(at(place), at(place + 1), place - std::floor(place));
  }

  double temperature(loadcast::Instant time) const {
    return 8 - (3 * std::cos(2 * std::numbers::pi * days(time))) + (8 * wander(time, 1.3, 1));
  }

  double irradiance(loadcast::Instant time) const {
    return std::max(0.0, -std::cos(2 * std::numbers::pi * days(time))) * (450 + (350 * wander(time, 0.6, 2)));
  }

  double load(loadcast::Instant time) const {
    const bool weekend = std::fmod(days(time) + 7000, 7) >= 5;
    const double cycle = 1 - std::cos(2 * std::numbers::pi * (days(time) - 0.1));
    const double jitter = loadcast::detail::Random(seed, static_cast<std::uint64_t>((time - start).count())).normal();
    return 10 + ((weekend ? 1 : 4) * cycle) + (0.4 * std::max(0.0, 15 - temperature(time))) -
           (0.006 * irradiance(time)) + (noise * (jitter + (2 * wander(time, 0.2, 3))));
  }

  template <class T>
  loadcast::Weather<T> weather(loadcast::Instant time) const {
    return {.temperature = static_cast<T>(temperature(time)), .irradiance = static_cast<T>(irradiance(time))};
  }
};

/// Runs a forecaster through [from, to) as a host would: weather a horizon ahead, each load, and refits when due.
/// Returns whether every call succeeded.
template <class Forecaster, class Load>
bool feed(Forecaster& forecaster, const SyntheticSite& site, loadcast::Instant from, loadcast::Instant to,
          const Load& load, bool with_weather = true) {
  using T = typename Forecaster::Scalar;
  const loadcast::Grid& grid = forecaster.grid();
  const auto ahead = static_cast<loadcast::Slot>(forecaster.site().horizon_steps());
  bool fine = true;
  loadcast::Slot expected = grid.slot(from);
  for (loadcast::Slot slot = grid.slot(from); slot < grid.slot(to); ++slot) {
    for (; with_weather && expected <= slot + ahead; ++expected) {
      fine = forecaster.expect(grid.start(expected), site.weather<T>(grid.start(expected))) && fine;
    }
    const double reading = load(grid.start(slot));
    fine = (!loadcast::is_finite(reading) || forecaster.observe(grid.start(slot), reading)) && fine;
    fine = (!forecaster.refit_due() || forecaster.refit()) && fine;
  }
  return fine;
}

template <class Forecaster>
bool feed(Forecaster& forecaster, const SyntheticSite& site, loadcast::Instant from, loadcast::Instant to) {
  return feed(forecaster, site, from, to, [&](loadcast::Instant time) { return site.load(time); });
}

}  // namespace support
