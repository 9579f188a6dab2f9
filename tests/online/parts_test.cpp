#include <doctest/doctest.h>

#include <array>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/ensembles/error_corrector.hpp>
#include <loadcast/ensembles/online_combiner.hpp>
#include <loadcast/ensembles/quantile_calibrator.hpp>
#include <loadcast/features/day_type_profile.hpp>
#include <loadcast/methods/detail/edge/spike_guard.hpp>

#include "support/model_files.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

TEST_CASE("the profile is a fading mean in which other shapes of day count a little") {
  auto profile = DayTypeProfile<double>::create({.step = 1h}, {.half_life_days = 1});
  CHECK(profile->at(DayShape::workday, 8h).empty());
  REQUIRE(profile->update(DayShape::workday, 8h, std::array{10.0}).has_value());
  CHECK(profile->at(DayShape::sunday, 8h)[0] == 10);
  REQUIRE(profile->update(DayShape::workday, 8h, std::array{16.0}).has_value());
  CHECK(profile->at(DayShape::workday, 8h + 30min)[0] == doctest::Approx(((0.5 * 10) + 16) / 1.5));
  REQUIRE(profile->update(DayShape::sunday, 8h, std::array{2.0}).has_value());
  CHECK(profile->at(DayShape::sunday, 8h)[0] == doctest::Approx(((0.015 * 14) + 2) / 1.015));
  CHECK(profile->at(DayShape::workday, 9h).empty());
  CHECK(profile->update(DayShape::workday, 8h, std::array{missing<double>()}).error().code == ErrorCode::invalid_input);
  CHECK(profile->update(DayShape::workday, 8h, std::array{1.0, 2.0}).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("the corrector finds the best predictor of an autoregressive error at each lead") {
  const Site site{.step = 1h};
  const Grid grid(site.step, site.zone);
  auto corrector = ErrorCorrector<double, 2>::create(site);
  detail::Random random(2);
  std::array<double, 2> errors{};
  std::array<std::array<double, 2>, 3> distance{};
  const std::array<Slot, 3> leads{1, 4, 24};
  for (Slot slot = 0; slot < 6000; ++slot) {
    errors = {(0.9 * errors[0]) + random.normal(), random.normal()};  // The second cannot be foreseen.
    corrector->update(grid, slot, errors);
    for (std::size_t at = 0; at < leads.size() && slot >= 5000; ++at) {
      const auto correction = corrector->correction(slot + leads[at], grid.moment(slot + leads[at]));
      distance[at][0] += std::abs(correction[0] - (std::pow(0.9, leads[at]) * errors[0])) / 1000;
      distance[at][1] += std::abs(correction[1]) / 1000;
    }
  }
  CHECK(distance[0][0] < 0.1);  // The error itself is 1.8 on average.
  CHECK(distance[1][0] < 0.25);
  CHECK(distance[2][0] < 0.5);  // That adds 4 % to the error, where next to nothing can be foreseen.
  CHECK(distance[0][1] < 0.15);
}

TEST_CASE("the corrector passes over an impossible error, and a blank one corrects nothing") {
  const Grid grid(1h, Zone(), {});
  auto corrector = ErrorCorrector<float>::create({.step = 1h});
  ErrorCorrector<float> blank;
  for (Slot slot = 0; slot < 500; ++slot) {
    corrector->update(grid, slot, {slot == 200 ? 1e20F : 2});
    blank.update(grid, slot, {2});
  }
  CHECK(corrector->correction(500, grid.moment(500))[0] == doctest::Approx(2).epsilon(0.1));
  CHECK(blank.correction(500, grid.moment(500))[0] == 0);
}

TEST_CASE("parts are saved within a type that has a Scalar, and go on as they were") {
  struct Parts {
    using Scalar [[maybe_unused]] = float;
    QuantileCalibrator<float> calibrator;
    void archive(Archive& archive) noexcept { archive(calibrator); }
  };
  Parts parts{QuantileCalibrator<float>(15min)};
  auto restored = load<Parts>(support::saved(parts));
  for (const float error : {1.F, 5.F, 2.F}) {
    parts.calibrator.update(8h, error, 1);
    restored->calibrator.update(8h, error, 1);
  }
  CHECK(restored->calibrator.distribution(8h).quantile(0.9) == parts.calibrator.distribution(8h).quantile(0.9));
}

TEST_CASE("the combiner finds the best blend, in any unit, and follows a change") {
  for (const double unit : {1e-6, 1e6}) {
    OnlineCombiner<double, 3> combiner(0.3);
    detail::Random random(4);
    const auto run = [&](std::array<double, 3> noise) {
      for (int step = 0; step < 6000; ++step) {
        combiner.update(
            {unit * noise[0] * random.normal(), unit * noise[1] * random.normal(), unit * noise[2] * random.normal()},
            0);
      }
      return combiner.weights({0, 0, 0});
    };
    const auto weights = run({1, 2, 10});  // Independent errors: the best weights are 1 / variance.
    CHECK(weights[0] == doctest::Approx(0.79).epsilon(0.05));
    CHECK(weights[2] < 0.03);
    CHECK(run({10, 10, 1})[2] > 0.93);
  }
}

TEST_CASE("members that agree but for rounding teach the combiner nothing") {
  OnlineCombiner<float, 4> combiner(4);
  for (int step = 0; step < 200; ++step) {
    const float same = 1000 + (0.37F * static_cast<float>(step));
    combiner.update({same, same, std::nextafter(same, 0.F), missing<float>()}, 0);
  }
  CHECK(combiner.weights({1, 1, 1, 1}) == std::array{0.25F, 0.25F, 0.25F, 0.25F});
}

TEST_CASE("a member that sleeps has no weight and keeps its standing") {
  const auto asleep = missing<float>();
  OnlineCombiner<float, 3> combiner;
  for (int step = 0; step < 300; ++step) {
    combiner.update({1, 5, 5}, 1);
  }
  const float before = combiner.weights({1, 5, 5})[0];
  CHECK(before > 0.9F);
  for (int step = 0; step < 50; ++step) {
    combiner.update({asleep, 2, 2}, 1);
  }
  CHECK(combiner.combine({asleep, 2, 4}) == doctest::Approx(3));
  CHECK(combiner.weights({1, 5, 5})[0] == doctest::Approx(before).epsilon(0.01));
  CHECK_FALSE(is_finite(combiner.combine({asleep, asleep, asleep})));
}

TEST_CASE("the calibrator covers skewed errors at any level, by night as by day") {
  QuantileCalibrator<float> calibrator(1h);
  detail::Random random(6);
  const std::array levels{0.05, 0.2, 0.5, 0.9};
  std::array<std::array<double, 4>, 2> below{};
  for (int hour = 0; hour < 24 * 700; ++hour) {
    const Duration time = (hour % 24) * 1h;
    const bool day = time >= 6h && time < 18h;
    const auto error = static_cast<float>((day ? 50 : 10) * (-std::log(1 - random.uniform()) - 0.7));
    for (std::size_t at = 0; at < levels.size() && hour >= 24 * 200; ++at) {
      below[day ? 1 : 0][at] += error <= calibrator.distribution(time).quantile(levels[at]) ? 1 / 6000.0 : 0;
    }
    calibrator.update(time, error, calibrator.scale(time));
  }
  for (std::size_t at = 0; at < levels.size(); ++at) {
    CHECK(std::abs(below[0][at] - levels[at]) < 0.02);
    CHECK(std::abs(below[1][at] - levels[at]) < 0.02);
  }
  CHECK(calibrator.scale(12h) > 3 * calibrator.scale(0h));
}

TEST_CASE("quantiles never cross, and exceedance is their inverse") {
  detail::Random random(8);
  for (int trial = 0; trial < 200; ++trial) {
    ErrorDistribution<float>::Knots knots{};
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      knots[knot] = static_cast<float>(static_cast<double>(knot) + random.uniform(0, trial % 2 == 0 ? 0.9 : 5));
    }
    const ErrorDistribution<float> errors(knots);
    float previous = errors.quantile(1e-6);
    for (int percent = 1; percent < 100; ++percent) {
      const float quantile = errors.quantile(percent / 100.0);
      REQUIRE(quantile >= std::exchange(previous, quantile));
      REQUIRE((trial % 2 != 0 || std::abs(errors.exceedance(quantile) - (1 - (percent / 100.0))) < 1e-3));
    }
  }
  CHECK(ErrorDistribution<float>({}).exceedance(-1) == 1);
  CHECK(ErrorDistribution<float>({}).exceedance(0) == 0);
}

TEST_CASE("the spike guard clips a wild load, but never learns a wild forecast in place of a usual load") {
  detail::SpikeGuard<double> guard;
  for (int hour = 0; hour < 24 * 10; ++hour) {
    guard.clip((hour % 24) * 1h, 1, 10 + (hour % 2), 10.5);
  }
  CHECK(guard.clip(0h, 1, 10, 500) == 10);
  CHECK(guard.clip(12h, 1, 5000, 10.5) < 11);
}

TEST_CASE("block floating point is exact to 15 bits of the largest value, and packing again changes nothing") {
  detail::Random random(4);
  for (int trial = 0; trial < 300; ++trial) {
    const double size = std::pow(10, random.uniform(-20, 15));
    std::array<float, 5> values{};
    std::ranges::generate(values, [&] { return static_cast<float>(size * random.uniform(-1, 1)); });
    const auto packed = detail::BlockFloat<float, 5>(values).values();
    for (std::size_t index = 0; index < values.size(); ++index) {
      REQUIRE(std::abs(packed[index] - values[index]) <= size / 16384);
    }
    REQUIRE(detail::BlockFloat<float, 5>(packed).values() == packed);
  }
  CHECK(detail::BlockFloat<float, 2>({1, missing<float>()}).values() == std::array{0.F, 0.F});
}
