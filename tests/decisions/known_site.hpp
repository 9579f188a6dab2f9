#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/io/owned_forecast.hpp>
#include <vector>

// A synthetic site whose true distributions are known, so that they can be simulated by brute force.
namespace known {

using namespace std::chrono_literals;

inline constexpr loadcast::Instant start = std::chrono::sys_days(std::chrono::year(2024) / 3 / 4);

/// Highest at 18:00 UTC, and at weekends without that hump.
inline double median_load(loadcast::Instant time) {
  const double hours = static_cast<double>((time - start).count()) / 3600;
  const bool weekend = std::fmod(hours / 24 + 7000, 7) >= 5;
  return 10 + (weekend ? 0 : 6 * std::exp(-std::pow((std::fmod(hours + 24000, 24) - 18) / 1.5, 2)));
}

/// Errors that are skewed, have a median of 0, and persist.
class Errors {
 public:
  explicit Errors(std::uint64_t seed, double persistence = 0.8) : random_(seed), persistence_(persistence) {}

  double next() {
    normal_ = (persistence_ * normal_) + (std::sqrt(1 - (persistence_ * persistence_)) * random_.normal());
    return std::exp(0.6 * normal_) - 1;
  }

 private:
  loadcast::detail::Random random_;
  double persistence_;
  double normal_ = random_.normal();
};

/// It knows the median, and nothing of the errors.
class TrueMedian {
 public:
  using Scalar = float;
  using Options = loadcast::SeasonalNaiveOptions;
  static constexpr std::string_view name = "true-median";

  static std::size_t history(const loadcast::Site& /*site*/, const Options& /*options*/) noexcept { return 1; }
  static std::size_t memory_needed(const loadcast::Site& /*site*/, const Options& /*options*/) noexcept { return 0; }
  static loadcast::Result<TrueMedian> create(const loadcast::Site& /*site*/, const Options& /*options*/,
                                             loadcast::Resources /*resources*/) noexcept {
    return TrueMedian();
  }
  void learn(const loadcast::Timeline<float>& /*timeline*/) noexcept {}
  void predict(const loadcast::Timeline<float>& timeline, const loadcast::Request<float>& request) noexcept {
    std::ranges::transform(request.targets, request.values.begin(), [&](loadcast::Slot slot) {
      return static_cast<float>(median_load(timeline.grid().start(slot)));
    });
  }
  std::span<const std::string_view> member_names() const noexcept { return {}; }
  void archive(loadcast::Archive& /*archive*/) noexcept {}
};

using Forecaster = loadcast::Forecaster<float, TrueMedian>;

struct Site {
  Forecaster forecaster;
  Errors errors;
  loadcast::Instant now = start;
  std::vector<double> loads;

  explicit Site(int days, const loadcast::Site& site = {.step = 30min}, double persistence = 0.8)
      : forecaster(Forecaster::create(site).value()), errors(1, persistence) {
    run(std::chrono::days(days));
  }

  void run(loadcast::Duration span) {
    const loadcast::Grid& grid = forecaster.grid();
    bool taken = true;
    for (const loadcast::Instant end = now + span; now < end; now = grid.start(grid.slot(now) + 1)) {
      loads.push_back(median_load(now) + errors.next());
      taken = forecaster.observe(now, loads.back()) && taken;
    }
    REQUIRE(taken);
  }

  loadcast::io::OwnedForecast<float> forecast(const loadcast::io::ForecastOptions& options = {}) {
    return loadcast::io::forecast(forecaster, now, options).value();
  }
};

inline double quantile(std::vector<double> values, double level) {
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(level * static_cast<double>(values.size()))];
}

}  // namespace known
