#include <algorithm>

#include "run.hpp"

// Forecasts stay with what a synthetic site can do, and weather in another unit is not believed.
using namespace online_test;

namespace {

/// Gives the weather through `convert` from day 40 on, and returns the mean error of the next two weeks.
template <class Method, class Convert>
double error_with_weather(Run<Method>& run, const Convert& convert) {
  run.until(day(39));
  run.with_weather = false;
  double sum = 0;
  for (int number = 39; number < 54; ++number) {
    for (Instant time = day(number + 1); time < day(number + 2); time += 1h) {
      REQUIRE(run.forecaster.expect(time, convert(run.data.template weather<float>(time), time)).has_value());
    }
    run.until(day(number + 1));
    sum += run.error(run.now) / 15;
  }
  return sum;
}

}  // namespace

TEST_CASE_TEMPLATE("a plant that idles is not forecast to export at its usual lunch dip", Method, BOTH) {
  Run<Method> run;
  run.load = [&](Instant time) {
    const auto hour = (time - day(0)) % 24h / 1h;
    const bool works = hour >= 8 && hour < 20 && hour != 12 && time < day(40) && (time - day(0)) / 24h % 7 < 5;
    return run.data.load(time) * (works ? 20 : 1);
  };
  for (Instant origin = day(30); origin < day(50); origin += 5h) {
    run.until(origin);
    run.forecast(origin);
    REQUIRE(std::min(std::ranges::min(run.values), std::ranges::min(run.band)) >= 0);
  }
}

TEST_CASE_TEMPLATE("a PV home is forecast to export by day, and never in the dark", Method, BOTH) {
  const Location place{.latitude = 52, .longitude = 0};
  Run<Method> run({.step = 1h, .location = place});
  run.levels = {0.01, 0.99};
  run.load = [&](Instant time) {
    const double sun = clear_sky_irradiance(time + 30min, place) * (1.2 + run.data.wander(time, 0.6, 2)) / 300;
    return 0.05 + std::pow(run.data.wander(time, 0.04, 5), 4) - sun;
  };
  float lowest = 0;
  for (Instant origin = day(3); origin < day(50); origin += 7h) {
    run.until(origin);
    run.forecast(origin);
    for (std::size_t lead = 0; lead < 24; ++lead) {
      REQUIRE((run.band[2 * lead] >= 0 || sun_height(origin + (static_cast<int>(lead) * 1h) + 30min, place) > 0));
    }
    lowest = std::min(lowest, std::ranges::min(run.values));
  }
  CHECK(lowest < -1);
}

TEST_CASE_TEMPLATE("record weather is believed, and lifts the forecast beyond the record", Method, BOTH) {
  Run<Method> run;
  run.until(day(58));
  float record = 0;
  for (Instant time = day(0); time < run.now; time += 1h) {
    record = std::max(record, static_cast<float>(run.load(time)));
  }
  for (Instant time = run.now; time < run.now + 24h; time += 1h) {
    const auto colder = static_cast<float>(std::min<std::int64_t>((time - run.now) / 1h * 3, 20));
    REQUIRE(run.forecaster.expect(time, {.temperature = -colder}).has_value());
  }
  run.forecast(run.now);
  CHECK(run.count(Fault::bad_input) == 0);
  CHECK(std::ranges::max(run.values) > record + 2.5F);  // A tenth of the range would be 2.
}

TEST_CASE_TEMPLATE("weather in another unit is reported, and costs no more than none", Method, BOTH) {
  for (const WeatherChannel channel : {WeatherChannel::temperature, WeatherChannel::irradiance}) {
    CAPTURE(to_string(channel));
    Run<Method> without;
    const double blind = error_with_weather(without, [&](Weather<float> weather, Instant) {
      weather[channel].reset();
      return weather;
    });
    Run<Method> run;
    const double wrong = error_with_weather(run, [&](Weather<float> weather, Instant) {
      *weather[channel] =
          channel == WeatherChannel::temperature ? (1.8F * *weather[channel]) + 32 : 3.6F * *weather[channel];
      return weather;
    });
    CHECK(wrong < 1.1 * blind);
    CHECK(run.count(Fault::bad_input) > 200);
    CHECK(run.forecast(run.now).lacked_weather[channel]);

    run.with_weather = true;
    run.until(day(57));
    CHECK_FALSE(run.forecast(run.now).lacked_weather[channel]);
  }
}

TEST_CASE("a day with the wrong sign leaves no export behind once it is corrected") {
  Run<Edge<float>> run;
  run.levels = {0.001, 0.999};
  const auto truth = [&](Instant time) { return std::pow(run.data.wander(time, 0.04, 5), 4); };
  run.load = [&](Instant time) { return time >= day(30) && time < day(31) ? -truth(time) : truth(time); };
  run.until(day(31.25));
  run.forecast(run.now);
  CHECK(std::ranges::min(run.band) < 0);
  for (Instant time = day(30); time < day(31); time += 1h) {
    REQUIRE(run.forecaster.correct(time, truth(time)).has_value());
  }
  run.forecast(run.now);
  CHECK(std::ranges::min(run.band) >= 0);
}

TEST_CASE("through a year's seasons, °F is never believed, and one glitch or wrong time changes nothing") {
  for (const bool fahrenheit : {false, true}) {
    CAPTURE(fahrenheit);
    auto forecaster = *Forecaster<float, SeasonalNaive<float>>::create({.step = 1h});
    const support::SyntheticSite data;
    int believed = 0;
    for (Instant time = day(0); time < day(400); time += 1h) {
      const double celsius = data.temperature(time) + (12 * std::sin(support::SyntheticSite::days(time) / 58));
      const double given = time == day(40.5) ? 60 : (fahrenheit && time >= day(60) ? (1.8 * celsius) + 32 : celsius);
      REQUIRE(forecaster.expect(time == day(58) ? Instant{} : time, {.temperature = static_cast<float>(given)}));
      REQUIRE(forecaster.observe(time, data.load(time)));
      believed += time >= day(60) && is_finite(forecaster.timeline().weather(WeatherChannel::temperature,
                                                                             forecaster.grid().slot(time)))
                      ? 1
                      : 0;
    }
    CHECK((fahrenheit ? believed < 340 * 24 / 20 : believed == 340 * 24));
  }
}

TEST_CASE("at long steps, hourly weather is not measured against the steps' means") {
  for (const Duration step : {6h, 24h}) {
    auto forecaster = *Forecaster<float, SeasonalNaive<float>>::create({.step = step});
    const support::SyntheticSite data;
    for (Instant time = day(0); time < day(60); time += 1h) {
      REQUIRE(forecaster.expect(time + 24h, data.weather<float>(time)));
      REQUIRE(forecaster.observe(time, data.load(time)));
    }
    CHECK(forecaster.findings().count(Fault::bad_input) == 0);
  }
}

TEST_CASE("one absurd value costs no other") {
  Run<Edge<float>> run;
  error_with_weather(run, [](const Weather<float>& weather, Instant time) {
    return time == day(45.5) ? Weather<float>{.temperature = 60, .irradiance = 4000} : weather;
  });
  CHECK(run.count(Fault::bad_input) == 2);
}
