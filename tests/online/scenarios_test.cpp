#include <numeric>

#include "run.hpp"

// What happens to real sites, played to both default methods on synthetic data.
using namespace online_test;

TEST_CASE_TEMPLATE("a level that drops to a quarter for two weeks is followed down and up", Method, BOTH) {
  Run<Method> run;
  run.load = [&](Instant time) { return run.data.load(time) * (time >= day(60) && time < day(74) ? 0.25 : 1); };
  const double usual = run.error(50, 59);
  CHECK(run.error(61, 63) < 3);  // Not to follow would cost 11.
  CHECK(run.error(66, 73) < 1.2);
  CHECK(run.error(75, 77) < 3);
  CHECK(run.error(81, 88) < 2.5 * usual);
  CHECK(run.error(102, 112) < 1.5 * usual);
}

TEST_CASE_TEMPLATE("one EV charge at 25 times the base load does not echo", Method, BOTH) {
  Run<Method> plain;
  Run<Method> charged;
  charged.load = [&](Instant time) { return time >= day(45.75) && time < day(45.875) ? 400 : charged.data.load(time); };
  for (const double origin : {45.875 + (1 / 24.0), 46.5, 47.5, 52.5}) {
    plain.until(day(origin));
    charged.until(day(origin));
    plain.forecast(plain.now);
    charged.forecast(charged.now);
    for (std::size_t lead = 0; lead < 24; ++lead) {
      CHECK(std::abs(charged.values[lead] - plain.values[lead]) < 0.6);  // The charge adds 385.
      CHECK(charged.width(lead) < 2 * plain.width(lead));
    }
  }
}

TEST_CASE_TEMPLATE("ten years in float bring no drift and no NaN", Method, BOTH) {
  Run<Method> run;
  const double first = run.error(300, 400);
  CHECK(run.error(3550, 3650) < 1.1 * first);
  CHECK(first < 0.5);  // The noise alone is 0.37.
  CHECK(detail::all_finite<float>(run.band));
}

TEST_CASE_TEMPLATE("without weather its members sleep, the band widens, and the sun still shines", Method, BOTH) {
  Run<Method> run;
  run.until(day(50));
  CHECK_FALSE(run.forecast(run.now).lacked_from.has_value());
  const float informed = run.width(12);
  run.with_weather = false;
  run.until(day(50.5));
  CHECK(run.forecast(run.now).lacked_from == day(51));
  run.until(day(52));
  const Quality quality = run.forecast(run.now);
  CHECK(quality.lacked_weather.irradiance);
  CHECK(*quality.weather_age >= 47h);
  CHECK(run.width(12) > 1.5F * informed);

  std::vector<float> members(24 * run.forecaster.member_names().size());
  REQUIRE(run.forecaster.forecast(run.now, {.values = run.values, .members = members}).has_value());
  CHECK_FALSE(is_finite(members[0]));
  CHECK(is_finite(members[2]));

  double noon_bias = 0;
  for (int number = 53; number < 73; ++number) {
    run.until(day(number));
    run.forecast(run.now);
    noon_bias += (run.values[12] - run.load(run.now + 12h)) / 20;
  }
  CHECK(std::abs(noon_bias) < 1);  // No sun would make it 2.7.
}

TEST_CASE_TEMPLATE("after days of silence it says so, and widens its band", Method, BOTH) {
  Run<Method> run;
  run.until(day(50));
  run.forecast(run.now);
  const float fresh = run.width(0);
  const auto readings = std::exchange(run.load, [](Instant) { return missing<double>(); });
  run.until(day(57));
  run.load = readings;
  const Quality quality = run.forecast(run.now);
  CHECK(quality.load_age == 7 * 24h);
  CHECK_FALSE(quality.fallback);
  CHECK_FALSE(quality.lacked_from.has_value());
  CHECK(run.width(0) > 1.3F * fresh);
  CHECK(run.error(run.now) < 1);
}

TEST_CASE_TEMPLATE("a marked vacation is forecast from itself and forgotten on return", Method, BOTH) {
  Run<Method> run;
  run.load = [&](Instant time) {
    return time >= day(50) && time < day(64) ? 2 + (run.data.load(time) / 50) : run.data.load(time);
  };
  const double usual = run.error(40, 49);
  REQUIRE(run.forecaster.mark_abnormal(day(50), day(64)).has_value());
  CHECK(run.error(50.5, 63) < 0.2);
  CHECK(run.forecast(run.now).abnormal);
  CHECK(run.error(63.5, 68) < 1.4 * usual);
}

TEST_CASE_TEMPLATE("a marked outage is not taken for a dead meter", Method, BOTH) {
  Run<Method> run;
  run.load = [&](Instant time) { return time >= day(10) && time < day(14) ? 0 : run.data.load(time); };
  REQUIRE(run.forecaster.mark_abnormal(day(10), day(14)).has_value());
  CHECK(run.error(10.5, 13) < 0.01);
  CHECK(run.error(14.5, 16) < 1.5);
  CHECK(run.forecaster.findings().count(Fault::dead) == 0);
}

TEST_CASE_TEMPLATE("weather that the site has room for but never gets puts no member to sleep", Method, BOTH) {
  Run<Method> run;
  run.with_weather = false;
  run.until(day(20));
  std::array<float, 7> members{};
  const std::span awake = std::span(members).first(run.forecaster.member_names().size());
  REQUIRE(run.forecaster.forecast(run.now, {.values = std::span(run.values).first(1), .members = awake}).has_value());
  CHECK(detail::all_finite<float>(awake.first(4)));
  if constexpr (RefittingMethod<Method>) {
    auto fresh = *Forecaster<float, Method>::create({.step = 1h}, {.examples = 256});
    for (Instant time = day(0); time < day(15); time += 1h) {
      REQUIRE(fresh.observe(time, run.load(time)).has_value());
    }
    CHECK(fresh.refit_due());  // With the fewest examples allowed, too.
  }
}

TEST_CASE("irradiance may come in another unit") {
  const auto error = [](float per_watt) {
    Run<Edge<float>> run;
    run.with_weather = false;
    double sum = 0;
    for (int number = 0; number < 40; ++number) {
      for (Instant time = day(number); time < day(number + 2); time += 1h) {
        const Weather<float> weather = run.data.weather<float>(time);
        REQUIRE(run.forecaster.expect(time, {weather.temperature, *weather.irradiance * per_watt}).has_value());
      }
      sum += number >= 30 ? run.error(run.now) : 0;
      run.until(day(number + 1));
    }
    return sum;
  };
  CHECK(error(3600) < 1.3 * error(1));  // Without weather it is about twice as large.
}

TEST_CASE("the excess of a rare load does not grow when the clock is set back") {
  detail::SpikeGuard<float> guard;
  for (int hour = 0; hour < 72; ++hour) {
    guard.clip((hour % 24) * 1h, 1, hour % 2 == 0 ? 9 : 11, 10);
  }
  guard.clip(0h, 1, 100, 10);
  CHECK(guard.excess_after(0) > 80);
  CHECK(guard.excess_after(-24) == guard.excess_after(0));
}

TEST_CASE_TEMPLATE("a shift plan given as an input is learned, in any unit", Method, BOTH) {
  Run<Method> run({.step = 1h, .own_inputs = 1});
  const auto shift = [&](Instant time) {
    return run.data.wander(std::chrono::floor<std::chrono::days>(time), 1, 7) > 0;
  };
  run.load = [&](Instant time) { return run.data.load(time) + (shift(time) ? 6 : 0); };
  double error = 0;
  for (int number = 0; number < 70; ++number) {
    for (const int ahead : {number, number + 1}) {
      REQUIRE(run.forecaster.expect_input(0, day(ahead), day(ahead + 1), shift(day(ahead)) ? 1e-3F : 0).has_value());
    }
    error += number >= 60 ? run.error(run.now) / 10 : 0;
    run.until(day(number + 1));
  }
  CHECK(error < 0.8);  // Without the plan it would be 3.
}

TEST_CASE_TEMPLATE("weights and parts add up to what they explain", Method, BOTH) {
  Run<Method> run;
  run.until(day(50));
  const std::size_t count = run.forecaster.member_names().size();
  std::vector<float> members(24 * count);
  std::vector<float> weights(24 * count);
  std::array<LinearParts<float>, 24> parts{};
  const Forecast<float> out{.values = run.values, .members = members, .weights = weights, .parts = parts};
  REQUIRE(run.forecaster.forecast(run.now, out).has_value());
  for (std::size_t lead = 0; lead < 24; ++lead) {
    const float* const first = &members[lead * count];
    CHECK(std::inner_product(first, first + count, &weights[lead * count], 0.F) == doctest::Approx(run.values[lead]));
    CHECK(parts[lead].calendar + parts[lead].weather + parts[lead].recent_load == doctest::Approx(*first));
  }
  const LinearParts<float> before = parts[12];
  const auto brighter = static_cast<float>(run.data.irradiance(run.now + 12h) + 200);
  REQUIRE(run.forecaster.expect(run.now + 12h, {.irradiance = brighter}).has_value());
  REQUIRE(run.forecaster.forecast(run.now, out).has_value());
  CHECK(parts[12].weather - before.weather == doctest::Approx(-0.006 * 200).epsilon(0.25));
  CHECK(parts[12].calendar == doctest::Approx(before.calendar).epsilon(1e-4));
}

TEST_CASE("a location lets a PV site without weather follow the lengthening days") {
  const Location place{.latitude = 60, .longitude = 10};
  const auto error_with = [&](std::optional<Location> location) {
    Run<Edge<float>> run({.step = 1h, .location = location, .weather = WeatherChannels::none()});
    run.with_weather = false;
    run.load = [&](Instant time) {
      return 3 + (0.05 * run.data.wander(time, 0.04, 5)) - (clear_sky_irradiance(time + 30min, place) / 50);
    };
    return run.error(20, 50);
  };
  CHECK(error_with(place) < 0.9 * error_with({}));
}

TEST_CASE("forecasts go on during a refit") {
  Run<Auto<float>> full;
  full.until(day(40));
  auto job = full.forecaster.prepare_refit();
  CHECK(full.forecaster.adopt(*full.forecaster.prepare_refit()).error().code == ErrorCode::not_fitted);
  const double before = full.error(full.now);
  int steps = 0;
  for (; job->step() && !job->done(); ++steps) {
    REQUIRE(full.error(full.now) == before);
  }
  CHECK(steps > 100);
  CHECK(full.forecaster.adopt(std::move(*job)).value() == RefitOutcome::adopted);
  CHECK(full.error(full.now) != before);
}

TEST_CASE("members that do worse on the newest days than those that served are turned down") {
  for (const bool reversed : {false, true}) {
    detail::ExampleStore<float> store;
    REQUIRE(store.allocate(1000, 1, detail::Random(1), heap()).has_value());
    detail::Random random(2);
    for (int row = 0; row < 1000; ++row) {
      const auto x = static_cast<float>(random.uniform(-1, 1));
      store.offer(std::array{x},
                  {.error = reversed && row > 900 ? -x : x, .served = 0, .day = static_cast<float>(row)});
    }
    detail::MemberTraining<float> training;
    REQUIRE(training.prepare(store, 900, 1, {.trees = 30}, {}).has_value());
    while (!training.done()) {
      REQUIRE(training.step().has_value());
    }
    CHECK(training.passed() == !reversed);
  }
}

TEST_CASE("a holiday that the host declares for tomorrow changes tomorrow's forecast at once") {
  Run<Edge<float>> run;
  run.until(day(50));
  run.forecast(run.now);
  const float workday = run.values[14];
  const std::array dates{Zone().date(day(50))};
  REQUIRE(run.forecaster.set_calendar({}, Holidays().with_dates(dates)).has_value());
  run.forecast(run.now);
  CHECK(run.values[14] < workday - 3);  // A day off has 6 less at that hour.
}
