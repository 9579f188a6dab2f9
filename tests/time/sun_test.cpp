#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <loadcast/time/sun.hpp>
#include <vector>

#include "support/oracle.hpp"

namespace {

using namespace loadcast;

TEST_CASE_TEMPLATE("the sun's height agrees with astral from 1989 to 2058", T, float, double) {
  const std::vector<double> table = support::oracle("time_sun", "heights").values;
  REQUIRE(table.size() == 4000);
  double worst = 0;
  for (std::size_t row = 0; row < table.size(); row += 4) {
    const Instant time{Duration{std::llround(table[row])}};
    worst = std::max(worst, std::abs(sun_height<T>(time, {table[row + 1], table[row + 2]}) - table[row + 3]));
  }
  CHECK(worst < 3e-4);
}

TEST_CASE("a clear sky gives about a kilowatt overhead, and nothing at night") {
  using namespace std::chrono;
  const Instant noon = sys_days{2024y / 3 / 20} + 12h;
  CHECK(clear_sky_irradiance(noon, {0, 0}) == doctest::Approx(1037).epsilon(0.002));
  CHECK(clear_sky_irradiance(noon, {60, 0}) == doctest::Approx(490).epsilon(0.01));
  CHECK(clear_sky_irradiance(noon, {0, 180}) == 0);
  CHECK(clear_sky_irradiance(0.0F) == 0);
}

TEST_CASE("a location is on Earth") {
  CHECK(Location{-90, 180}.validate());
  CHECK_FALSE(Location{91, 0}.validate());
  CHECK_FALSE(Location{0, missing<double>()}.validate());
}

}  // namespace
