#pragma once

#include <malloc.h>
#include <unistd.h>

#include <array>
#include <fstream>
#include <string>
#include <vector>

#include "forecaster/calls.hpp"

// Many sites held in memory, far more than any cache, and a round of one reading and one forecast for each.
namespace fleet {

inline constexpr std::size_t warm_steps = 35 * calls::steps;  // By then `auto` has trained members.
inline constexpr std::size_t phases = 4;  // Some work comes once an hour, so the sites stand at each quarter of one.

inline double resident_bytes() {
  malloc_trim(0);
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

/// The weather a day ahead, and the reading of the row `now`.
template <class Forecaster>
void take_reading(Forecaster& forecaster, std::size_t now) {
  const loadcast::io::Series& series = calls::substation();
  papers::must(forecaster.expect(series.times[now + calls::steps], calls::weather_at(now + calls::steps)));
  papers::must(forecaster.observe(series.times[now], series.load[now]));
}

template <class Forecaster>
std::array<std::vector<std::byte>, phases> checkpoints() {
  std::array<std::vector<std::byte>, phases> files;
  auto forecaster = papers::must(Forecaster::create(calls::substation_site()));
  for (std::size_t now = 0; now < warm_steps + phases; ++now) {
    if (now >= warm_steps) {
      files[now - warm_steps].resize(papers::must(loadcast::saved_size(forecaster)));
      papers::must(loadcast::save(forecaster, std::span(files[now - warm_steps])));
    }
    take_reading(forecaster, now);
    if (forecaster.refit_due()) {
      papers::must(forecaster.refit());
    }
  }
  return files;
}

template <class Method>
void measure(std::size_t count) {
  using Forecaster = loadcast::Forecaster<float, Method>;
  const auto files = checkpoints<Forecaster>();
  const double resident_before = resident_bytes();
  std::vector<Forecaster> sites;
  sites.reserve(count);
  for (std::size_t site = 0; site < count; ++site) {
    sites.push_back(papers::must(Forecaster::load(files[site % phases])));
  }
  std::array<float, calls::steps> values{};
  std::array<float, calls::steps * calls::levels.size()> quantiles{};
  const loadcast::Forecast<float> out{.values = values, .levels = calls::levels, .quantiles = quantiles};
  std::size_t fallbacks = 0;
  const double seconds = bench::seconds_once([&] {
    for (std::size_t site = 0; site < count; ++site) {
      const std::size_t now = warm_steps + (site % phases);
      take_reading(sites[site], now);
      fallbacks += papers::must(sites[site].forecast(calls::substation().times[now + 1], out)).fallback ? 1U : 0U;
    }
  });
  const std::string name = std::string(Method::name) + "/" + std::to_string(count) + "-sites";
  bench::require(fallbacks == 0, name + ": some forecasts were the fallback's");
  bench::figure(name + "/resident", (resident_bytes() - resident_before) / (1U << 20U), "MiB");
  bench::figure(name + "/round", seconds, "s");
}

}  // namespace fleet
