#pragma once

#include <array>
#include <cstddef>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/grid.hpp>
#include <optional>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// So many W, or so many Wh in each interval.
struct LoadUnit {
  double factor = 1;
  bool energy = false;

  static std::optional<LoadUnit> parse(std::string_view name) noexcept {
    const bool energy = name.ends_with('h');
    name.remove_suffix(energy ? 1 : 0);
    double factor = 1;
    for (const std::string_view known : {"W", "kW", "MW", "GW"}) {
      if (name == known) {
        return LoadUnit{factor, energy};
      }
      factor *= 1000;
    }
    return std::nullopt;
  }
};

/// A checked forecast with its times and its unit.
template <Real T>
struct ForecastView {
  const Forecast<T>& forecast;
  Grid grid;
  Slot origin;
  LoadUnit unit;

  std::size_t size() const noexcept { return forecast.values.size(); }
  Slot slot(std::size_t row) const noexcept {
    return origin + static_cast<Slot>(forecast.leads.empty() ? row : forecast.leads[row]);
  }
  Instant start(std::size_t row) const noexcept { return grid.start(slot(row)); }

  /// Not always the step: a day may have 23 or 25 hours.
  Duration length(std::size_t row) const noexcept { return grid.start(slot(row) + 1) - start(row); }

  T expected(std::size_t row) const noexcept {
    return (forecast.means.empty() ? forecast.values : forecast.means)[row];
  }
  T quantile(std::size_t row, std::size_t level) const noexcept {
    return forecast.quantiles[(row * forecast.levels.size()) + level];
  }

  T watts(std::size_t row, T load) const noexcept { return scaled(load, unit.energy ? 1 / hours(row) : 1); }
  T watt_hours(std::size_t row, T load) const noexcept { return scaled(load, unit.energy ? 1 : hours(row)); }

  double hours(std::size_t row) const noexcept { return static_cast<double>(length(row).count()) / 3600; }
  T scaled(T load, double by) const noexcept { return static_cast<T>(static_cast<double>(load) * unit.factor * by); }
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
