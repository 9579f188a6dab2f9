#include <doctest/doctest.h>

#include "decisions/known_site.hpp"

namespace {

using namespace std::chrono_literals;

TEST_CASE("live accuracy is that of the forecasts that were made") {
  known::Site site(13, {.step = 1h, .horizon = 3h});  // Under two weeks, so all count alike.
  double errors = 0;
  double bias = 0;
  double compared = 0;
  double naive = 0;
  const std::size_t count = site.loads.size();
  for (std::size_t hour = 3; hour < count; ++hour) {
    const double error = known::median_load(known::start + std::chrono::hours(hour)) - site.loads[hour];
    errors += std::abs(error) / static_cast<double>(count - 3);
    bias += error / static_cast<double>(count - 3);
    compared += hour >= 168 ? std::abs(error) : 0;
    naive += hour >= 168 ? std::abs(site.loads[hour] - site.loads[hour - 168]) : 0;
  }
  const loadcast::Accuracy accuracy = site.forecaster.accuracy().value();
  CHECK((accuracy.ahead == 3h && accuracy.span == std::chrono::hours(count - 3)));
  CHECK(accuracy.mae == doctest::Approx(errors).epsilon(1e-3));
  CHECK(accuracy.bias == doctest::Approx(bias).epsilon(1e-3));
  CHECK(accuracy.skill.value_or(0) == doctest::Approx(1 - (compared / naive)).epsilon(1e-3));
  CHECK(site.forecaster.accuracy(10min)->ahead == 1h);
}

TEST_CASE("live accuracy shows a site that goes bad") {
  known::Site site(40, {.step = 1h});
  const loadcast::Accuracy before = site.forecaster.accuracy().value();
  CHECK((std::abs(before.coverage - 0.8) < 0.07 && before.skill > 0.15 && before.span == 14 * 24h));
  for (int hour = 0; hour < 21 * 24; ++hour, site.now += 1h) {
    REQUIRE(site.forecaster.observe(site.now, known::median_load(site.now) + 3 + site.errors.next()));
  }
  const loadcast::Accuracy after = site.forecaster.accuracy().value();
  CHECK((after.bias < -2 && after.skill < 0 && after.mean_load > before.mean_load + 2));
}

TEST_CASE("accuracy says when it cannot tell") {
  known::Site site(1, {.step = 1h});
  CHECK(site.forecaster.accuracy().error().code == loadcast::ErrorCode::not_enough_data);
  CHECK_FALSE(site.forecaster.accuracy(1h).value().skill.has_value());
  CHECK(site.forecaster.accuracy(25h).error().code == loadcast::ErrorCode::invalid_option);
  CHECK(site.forecaster.accuracy(0h).error().code == loadcast::ErrorCode::invalid_option);
}

}  // namespace
