#include <doctest/doctest.h>

#include <loadcast/methods/seasonal_naive.hpp>

#include "support/method_contract.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

TEST_CASE("seasonal-naive keeps the method contract") { support::MethodContract<SeasonalNaive<float>>::check(); }

TEST_CASE("seasonal-naive repeats last week on the site's clock, across a clock change") {
  const Zone zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
  auto forecaster = Forecaster<float, SeasonalNaive<float>>::create({.step = 1h, .zone = zone});
  const Instant origin = std::chrono::sys_days(2024y / 4 / 2);
  const auto local_hours = [&](Instant time) {
    return static_cast<double>(zone.to_local(time).time_since_epoch() / 1h);
  };
  REQUIRE(support::feed(*forecaster, {}, origin - 240h, origin, local_hours));
  std::array<float, 24> values{};
  REQUIRE(forecaster->forecast(origin, values).has_value());
  CHECK(values[0] == local_hours(origin) - 168);
  CHECK(values[23] == local_hours(origin) - 168 + 23);
}
