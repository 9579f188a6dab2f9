#pragma once

#include <doctest/doctest.h>

#include <chrono>
#include <cmath>
#include <loadcast/basic_forecaster.hpp>
#include <vector>

#include "support/synthetic_site.hpp"

namespace support {

/// Runs a method on the synthetic site, inside a buffer of the size that it asks for.
template <loadcast::Method Method>
struct MethodTrial {
  using T = typename Method::Scalar;
  using Forecaster = loadcast::Forecaster<T, Method>;
  static constexpr loadcast::Instant start = SyntheticSite::start;

  /// Mean absolute errors: over all leads, at the first, and of the load a week earlier.
  struct Errors {
    double all = 0;
    double first = 0;
    double last_week = 0;
  };

  struct Answer {
    T value;
    bool fallback;
  };

  SyntheticSite data;
  std::vector<std::byte> buffer;
  Forecaster forecaster;
  loadcast::Instant now = start;

  MethodTrial(const loadcast::Site& site, const typename Method::Options& options)
      : buffer(*Forecaster::memory_needed(site, options)), forecaster(*Forecaster::create(site, buffer, options)) {}

  void run_until(loadcast::Instant end, loadcast::FunctionRef<double(loadcast::Instant)> load = {}) {
    REQUIRE(
        feed(forecaster, data, now, end, [&](loadcast::Instant time) { return load ? load(time) : data.load(time); }));
    now = end;
  }

  /// Observes that many days of load without weather, and only then refits.
  void fit_once(int days, loadcast::FunctionRef<double(loadcast::Instant)> load) {
    for (; now < start + std::chrono::days(days); now += forecaster.site().step) {
      REQUIRE(forecaster.observe(now, load(now)).has_value());
    }
    REQUIRE(forecaster.refit().value_or({}) == loadcast::RefitOutcome::adopted);
  }

  Answer at(std::size_t lead) {
    T value = 0;
    const auto quality = forecaster.forecast(now, {.values = {&value, 1}, .leads = {&lead, 1}});
    REQUIRE(quality.has_value());
    return {value, quality->fallback};
  }

  /// Learns for `learning_days`, then forecasts every 5 hours for `days`, never by the fallback.
  Errors errors(int learning_days, int days) {
    using std::chrono::hours;
    const loadcast::Site& site = forecaster.site();
    const loadcast::Duration every = site.step * static_cast<int>(site.steps_in(hours(5)));
    const int origins = static_cast<int>(days * hours(24) / every);
    std::vector<T> values(site.horizon_steps());
    const auto count = static_cast<double>(values.size()) * origins;
    Errors sums;
    for (int origin = 0; origin < origins; ++origin) {
      run_until(start + (learning_days * hours(24)) + (origin * every));
      REQUIRE_FALSE(forecaster.forecast(now, values)->fallback);
      sums.first += std::abs(values[0] - data.load(now)) / origins;
      loadcast::Instant time = now;
      for (const T value : values) {
        sums.all += std::abs(value - data.load(time)) / count;
        sums.last_week += std::abs(data.load(time - hours(168)) - data.load(time)) / count;
        time += site.step;
      }
    }
    return sums;
  }
};

}  // namespace support
