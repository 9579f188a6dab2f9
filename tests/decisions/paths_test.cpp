#include <doctest/doctest.h>

#include "decisions/known_site.hpp"
#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"

namespace {

using namespace std::chrono_literals;

/// Of neighbouring errors, over all paths.
double lag_correlation(const loadcast::io::OwnedForecast<float>& forecast, std::size_t paths) {
  double products = 0;
  double squares = 0;
  for (std::size_t cell = paths; cell < forecast.paths.size(); ++cell) {
    const double error = forecast.paths[cell] - forecast.means[cell / paths];
    products += error * (forecast.paths[cell - paths] - forecast.means[(cell / paths) - 1]);
    squares += error * error;
  }
  return products / squares;
}

TEST_CASE("in each interval the paths agree with the quantiles") {
  known::Site site(30);
  for (const std::size_t paths : {20U, 200U}) {
    const auto forecast = site.forecast({.paths = paths});
    double worst = 0;
    for (std::size_t cell = 0; cell < forecast.quantiles.size(); ++cell) {
      const auto below = std::ranges::count_if(forecast.paths.subspan(cell / 3 * paths, paths),
                                               [&](float load) { return load < forecast.quantiles[cell]; });
      worst = std::max(worst,
                       std::abs((static_cast<double>(below) / static_cast<double>(paths)) - forecast.levels[cell % 3]));
    }
    CHECK(worst < 0.021);
  }
}

TEST_CASE("paths persist as the site's errors do, even one drawn alone") {
  for (const double persistence : {0.0, 0.9}) {
    known::Site site(30, {.step = 30min}, persistence);
    const double truth = std::expm1(0.36 * persistence) / std::expm1(0.36);  // Of a log-normal process.
    CHECK(std::abs(lag_correlation(site.forecast({.paths = 64}), 64) - truth) < 0.12);
    double alone = 0;
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
      alone += lag_correlation(site.forecast({.paths = 1, .seed = seed}), 1) / 20;
    }
    CHECK(std::abs(alone - truth) < 0.2);
  }
}

TEST_CASE("a seed repeats its paths, in a restored forecaster too, and asking changes nothing") {
  known::Site site(12);
  site.forecast({.windows = {}});  // Any forecast notes its time.
  const std::vector<std::byte> before = support::saved(site.forecaster);
  const auto forecast = site.forecast({.paths = 5, .seed = 3});
  CHECK(support::saved(site.forecaster) == before);
  CHECK_FALSE(std::ranges::equal(forecast.paths, site.forecast({.paths = 5, .seed = 4}).paths));

  known::Forecaster restored = known::Forecaster::load(before).value();
  const auto again = loadcast::io::forecast(restored, site.now, {.paths = 5, .seed = 3}).value();
  CHECK((std::ranges::equal(forecast.paths, again.paths) && std::ranges::equal(forecast.means, again.means)));
  CHECK(std::ranges::equal(forecast.totals[0].peak_quantiles, again.totals[0].peak_quantiles));
  CHECK(restored.accuracy()->mae == site.forecaster.accuracy()->mae);
}

TEST_CASE("means, totals, paths and accuracy allocate nothing, and their state fits 3 KiB") {
  known::Site site(12);
  loadcast::io::OwnedForecast<float> room(48, {.limit = 12, .paths = 100});
  bool fine = false;
  CHECK(support::mallocs_during(
            [&] { fine = site.forecaster.forecast(site.now, room) && site.forecaster.accuracy(); }) == 0);
  CHECK(fine);
  using Record = loadcast::detail::TrackRecord<float>;
  CHECK(Record::memory_needed({}) + sizeof(Record) <= 3 * 1024);
}

}  // namespace
