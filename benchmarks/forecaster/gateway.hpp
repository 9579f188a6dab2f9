#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

// An `edge` behind plain types, so that one program can hold today's and that of release 1.0.
namespace gateway {

/// Of a Dutch site, at 15-minute steps.
struct Reading {
  std::int64_t second = 0;
  double load = 0;
  float temperature = 0;
  float irradiance = 0;
};

inline constexpr std::size_t steps = 96;

/// Takes the reading `now` and the weather a day later, and forecasts that day with three quantiles.
/// Returns the values, or nothing if a call failed.
using Serve = std::function<std::span<const float>(std::size_t now)>;

/// Each starts a new forecaster, which borrows the readings.
Serve today(const std::vector<Reading>& readings);
Serve release_1_0(const std::vector<Reading>& readings);

}  // namespace gateway
