#include <algorithm>

#include "run.hpp"
#include "support/model_files.hpp"

// Lasting changes, laid over synthetic sites.
using namespace online_test;

namespace {

constexpr Instant change = day(40.4);

bool at_night(Instant time) { return (time - day(0)) % 24h >= 1h && (time - day(0)) % 24h < 5h; }

detail::Random random_at(Instant time) {
  return detail::Random(5, static_cast<std::uint64_t>((time - day(0)).count()));
}

/// From 0.2 to 0.8 kW.
double home(const support::SyntheticSite& data, Instant time) {
  return 0.2 + std::clamp((data.load(time) - 8) / 30, 0.0, 0.4) + random_at(time).uniform(0, 0.2);
}

/// What day-ahead forecasts from `first` to `last` were like.
struct Outcome {
  double over_naive = 0;  ///< The error over that of the better of yesterday's load and last week's.
  float lowest = 1e30F;
  float highest = -1e30F;
  float lowest_quantile = 1e30F;
  double coverage = 0;
};

template <class Method>
Outcome outcome(Run<Method>& run, double first, double last) {
  Outcome out;
  std::array<double, 3> errors{};
  int count = 0;
  for (Instant origin = day(first); origin < day(last); origin += 7h) {
    origin = std::chrono::floor<std::chrono::hours>(origin);
    run.until(origin);
    errors[0] += 24 * run.error(origin);
    for (std::size_t lead = 0; lead < 24; ++lead, ++count) {
      const Instant time = origin + (static_cast<int>(lead) * 1h);
      const double load = run.load(time);
      errors[1] += std::abs(load - run.load(time - 24h));
      errors[2] += std::abs(load - run.load(time - 168h));
      out.coverage += load >= run.band[2 * lead] && load <= run.band[(2 * lead) + 1] ? 1 : 0;
    }
    out.lowest = std::min(out.lowest, std::ranges::min(run.values));
    out.highest = std::max(out.highest, std::ranges::max(run.values));
    out.lowest_quantile = std::min(out.lowest_quantile, std::ranges::min(run.band));
  }
  out.over_naive = errors[0] / std::min(errors[1], errors[2]);
  out.coverage /= count;
  return out;
}

/// Runs to two days after the change, which must have been reported by then.
template <class Method>
Outcome notice(Run<Method>& run) {
  const Outcome out = outcome(run, 39, 42.4);
  run.until(day(42.375));
  const std::optional<Instant> changed_at = run.forecast(run.now).changed_at;
  REQUIRE(changed_at.has_value());
  CHECK(std::chrono::abs(*changed_at - change) < 16h);  // A nightly load shows only at night.
  CHECK(run.count(Fault::changed) == 1);
  CHECK(run.forecaster.findings().latest(Fault::changed) == changed_at);
  return out;
}

}  // namespace

TEST_CASE_TEMPLATE("a home that starts or stops charging each night is followed within its range", Method, BOTH) {
  for (const bool starts : {true, false}) {
    CAPTURE(starts);
    Run<Method> run;
    run.load = [&](Instant time) {
      return home(run.data, time) + (at_night(time) && (time >= change) == starts ? 7 : 0);
    };
    const Outcome first = notice(run);
    const Outcome later = outcome(run, 42.4, 61);
    CHECK(later.over_naive < 0.9);
    CHECK(std::max(first.highest, later.highest) < 8.7F);  // It never draws over 7.8 kW.
    CHECK(std::min(first.lowest_quantile, later.lowest_quantile) >= 0);

    // In the end the long-memory members know the new habit, and serve again.
    run.until(day(80));
    CHECK_FALSE(run.forecast(run.now).changed_at.has_value());
    CHECK(outcome(run, 80, 90).over_naive < 0.9);
    CHECK(run.count(Fault::changed) == 1);
  }
}

TEST_CASE_TEMPLATE("a charge on two days of the week is forecast once one has come again", Method, BOTH) {
  Run<Method> run;
  run.load = [&](Instant time) {
    const auto weekday = (time - day(0)) / 24h % 7;
    return home(run.data, time) + (at_night(time) && time >= change && (weekday == 0 || weekday == 3) ? 7 : 0);
  };
  CHECK(outcome(run, 50, 75).over_naive < 1.1);
}

TEST_CASE_TEMPLATE("a battery that holds the meter near zero is no dead meter", Method, BOTH) {
  Run<Method> run;
  run.load = [&](Instant time) {
    return time >= change ? 0.1 + (0.15 * random_at(time).normal()) : run.data.load(time);
  };
  notice(run);
  const Outcome later = outcome(run, 42.4, 61);
  CHECK(later.over_naive < 0.85);
  CHECK(std::abs(later.coverage - 0.8) < 0.15);
  CHECK(run.count(Fault::dead) == 0);
}

TEST_CASE_TEMPLATE("a new unit is followed, and all that was learned still holds", Method, BOTH) {
  Run<Method> plain;
  const double usual = plain.error(46, 60);
  for (const double gain : {1e-3, 1e3}) {
    CAPTURE(gain);
    Run<Method> run;
    run.load = [&](Instant time) { return run.data.load(time) * (time >= change ? gain : 1); };
    notice(run);
    CHECK(run.forecaster.findings()[0].value == doctest::Approx(gain).epsilon(0.1).scale(0));
    CHECK(outcome(run, 42.4, 46).over_naive < 0.6);
    CHECK(run.error(46, 60) < 1.25 * gain * usual);
    CHECK(std::abs(outcome(run, 60, 75).coverage - 0.8) < 0.15);  // In the old unit, the band would hold all or none.
    CHECK(run.count(Fault::dead) == 0);
  }
}

TEST_CASE("a unit that is put right on the third day is followed") {
  Run<Edge<float>> run;
  run.load = [&](Instant time) { return run.data.load(time) * (time >= day(2.5) ? 1 : 1000); };
  CHECK(outcome(run, 4.5, 24).over_naive < 1.1);
  CHECK(outcome(run, 24, 40).over_naive < 0.7);
}

TEST_CASE_TEMPLATE("the old accuracy is back two days after three weeks of something else", Method, BOTH) {
  Run<Method> plain;
  const double usual = plain.error(63.5, 70);
  const std::array<std::function<double(double, Instant)>, 3> spells{
      [](double, Instant time) { return random_at(time).uniform(1, 1.2); },  // A plant is shut.
      [](double load, Instant) { return 0.3 * load; },                       // A vacation.
      [](double, Instant) { return 0.0; }};                                  // The meter is dead.
  for (std::size_t spell = 0; spell < spells.size(); ++spell) {
    CAPTURE(spell);
    Run<Method> run;
    run.load = [&](Instant time) {
      return time >= change && time < day(61.4) ? spells[spell](run.data.load(time), time) : run.data.load(time);
    };
    if (spell < 2) {
      notice(run);
      CHECK(outcome(run, 42.4, 60).over_naive < 0.85);
    }
    CHECK(run.error(63.5, 70) < 1.25 * usual);
    CHECK_FALSE(run.forecast(run.now).changed_at.has_value());
    CHECK((run.count(Fault::dead) > 0) == (spell == 2));
  }
}

TEST_CASE("a site that was closed for a season opens with all that it knew") {
  Run<Edge<float>> plain;
  Run<Edge<float>> run;
  run.load = [&](Instant time) {
    return time >= change && time < day(140) ? random_at(time).uniform(0.1, 0.11) : run.data.load(time);
  };
  CHECK(run.error(100, 110) < 0.005);
  CHECK(run.error(142, 149) < 1.25 * plain.error(142, 149));
}

TEST_CASE("a charger that stood by for weeks is learned once it is used") {
  Run<Edge<float>> run;
  const auto charges = [](Instant time) {
    const auto first = static_cast<int>(random_at(std::chrono::floor<std::chrono::days>(time)).below(20));
    const auto hour = (time - day(0)) % 24h / 1h;
    return time >= day(20) && hour >= first && hour < first + 4;
  };
  run.load = [&](Instant time) { return charges(time) ? 7 : random_at(time).uniform(0.004, 0.005); };
  double next_hour = 0;
  int count = 0;
  for (Instant time = day(60); time < day(90); time += 1h) {
    if (charges(time - 1h) && !charges(time - 2h)) {
      run.until(time);
      run.forecast(time);
      next_hour += run.values[0];
      ++count;
    }
  }
  CHECK(next_hour / count > 3);  // A charge that has begun goes on.
}

TEST_CASE("at daily steps too, a change is handed over") {
  auto forecaster = *Forecaster<float, Edge<float>>::create({.step = 24h});
  const support::SyntheticSite data;
  REQUIRE(support::feed(forecaster, data, day(0), day(200),
                        [&](Instant time) { return data.load(time) / (time >= day(60) ? 3 : 1); }));
  std::array<float, 1> value{};
  CHECK_FALSE(forecaster.forecast(day(200), value)->changed_at.has_value());
  CHECK(forecaster.findings().count(Fault::changed) == 1);
}

TEST_CASE("a PV meter with a standby at night takes its new unit") {
  Run<Edge<float>> run;
  run.load = [&](Instant time) {
    return (random_at(time).uniform(1, 2) - (8 * run.data.irradiance(time))) / (time >= change ? 1000 : 1);
  };
  CHECK(run.error(70, 80) < 0.1);  // Without the weather it would be 0.5.
  CHECK_FALSE(run.forecast(run.now).changed_at.has_value());
}

TEST_CASE("the errors of a new plant's first weekend are no change") {
  Run<Edge<float>> run;
  run.load = [&](Instant time) {
    const bool works = (time - day(0)) / 24h % 7 < 5 && (time - day(0)) % 24h >= 6h && (time - day(0)) % 24h < 16h;
    return (works ? 100 : 20) + random_at(time).normal();
  };
  run.until(day(60));
  CHECK(run.count(Fault::changed) == 0);
}

TEST_CASE("the band widens at a change, and then narrows") {
  Run<Edge<float>> run;
  run.load = [&](Instant time) { return run.data.load(time) / (time >= change ? 4 : 1); };
  const auto width_at = [&](double number) {
    run.until(day(number));
    run.forecast(run.now);
    return run.width(12);
  };
  const float usual = width_at(40);
  CHECK(width_at(41) > 2 * usual);
  CHECK(width_at(50) < 0.7F * usual);
}

TEST_CASE("a steady site reports no change, nor does one odd day") {
  Run<Edge<float>> run;
  run.load = [&](Instant time) { return run.data.load(time) / (time >= day(44.25) && time < day(45) ? 3 : 1); };
  run.until(day(400));
  CHECK(run.count(Fault::changed) == 0);
}

TEST_CASE("a checkpoint taken at any stage of a change goes on bit for bit") {
  Run<Edge<float>> run;
  run.load = [&](Instant time) { return run.data.load(time) / (time >= change ? 4 : 1); };
  for (const double number : {40.5, 41.25, 50.0, 68.0, 70.0}) {
    run.until(day(number));
    Run<Edge<float>> restored;
    restored.forecaster = *decltype(run.forecaster)::load(support::saved(run.forecaster));
    restored.load = run.load;
    restored.now = run.now;
    CHECK(restored.error(number, number + 0.75) == run.error(number, number + 0.75));
    CHECK(restored.band == run.band);
  }
}
