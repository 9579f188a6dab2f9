#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/series/grid.hpp>
#include <optional>
#include <span>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io {

struct ForecastOptions {
  /// As in `Totals`. By default, the whole forecast.
  struct Window {
    std::size_t first = 0;
    std::optional<std::size_t> count{};
  };

  std::optional<std::size_t> steps{};  ///< By default, the horizon.
  std::vector<double> levels{0.1, 0.5, 0.9};
  std::optional<double> limit{};
  std::vector<Window> windows = std::vector<Window>(1);  ///< One for each of `totals`.
  std::size_t paths = 0;                                 ///< Up to 10000.
  std::uint64_t seed = 0;
};

/// A `Forecast` that owns what its fields show. It can be moved, but not copied.
template <Real T>
class OwnedForecast : public Forecast<T> {
 public:
  Quality quality{};
  std::vector<Instant> times;  ///< The start of each interval.

  /// With room for `rows` intervals, and for all that `options` ask.
  OwnedForecast(std::size_t rows, const ForecastOptions& options)
      : Forecast<T>{.values = {}, .seed = options.seed}, levels_(options.levels) {
    this->values = room(rows);
    this->means = room(rows);
    this->levels = levels_;
    this->quantiles = room(rows * levels_.size());
    this->paths = room(rows * options.paths);
    if (options.limit) {
      this->limit =
          loadcast::detail::within(*options.limit, -1e30, 1e30) ? static_cast<T>(*options.limit) : missing<T>();
      this->exceedance = room(rows);
    }
    for (const ForecastOptions::Window& window : options.windows) {
      totals_.push_back({window.first, window.count, room(levels_.size()), room(levels_.size())});
    }
    this->totals = totals_;
  }

  OwnedForecast(OwnedForecast&&) noexcept = default;
  OwnedForecast& operator=(OwnedForecast&&) noexcept = default;
  ~OwnedForecast() = default;

  /// At `levels[index]`.
  T quantile(std::size_t row, std::size_t index) const noexcept {
    return this->quantiles[(row * levels_.size()) + index];
  }
  template <std::floating_point Level>
  void quantile(std::size_t, Level) const = delete;  // Give the level's place in `levels`.

  T path(std::size_t row, std::size_t index) const noexcept {
    return this->paths[(row * (this->paths.size() / this->values.size())) + index];
  }

 private:
  std::span<T> room(std::size_t count) { return cells_.emplace_back(count); }

  std::vector<double> levels_;
  std::vector<Totals<T>> totals_;
  std::vector<std::vector<T>> cells_;
};

/// Forecasts as `forecaster.forecast` does, into memory from the heap: medians, means, quantiles and totals.
template <class Forecaster, Real T = typename Forecaster::Scalar>
loadcast::Result<OwnedForecast<T>> forecast(Forecaster& forecaster, Instant now, const ForecastOptions& options = {}) {
  const std::size_t rows = options.steps.value_or(forecaster.site().horizon_steps());
  LOADCAST_TRY(
      loadcast::detail::require_option(rows >= 1 && rows <= forecaster.site().horizon_steps() && options.paths <= 10000,
                                       "ask for 1 to Site::horizon_steps() steps, and up to 10000 paths"));
  OwnedForecast<T> owned(rows, options);
  const loadcast::Result<Quality> quality = forecaster.forecast(now, owned);
  LOADCAST_TRY(quality);
  owned.quality = *quality;
  const Grid& grid = forecaster.grid();
  for (std::size_t row = 0; row < rows; ++row) {
    owned.times.push_back(grid.start(grid.slot(now) + static_cast<Slot>(row)));
  }
  return owned;
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
