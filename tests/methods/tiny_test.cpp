#include <doctest/doctest.h>

#include <array>
#include <loadcast/methods/tiny.hpp>
#include <loadcast/time/regions.hpp>
#include <vector>

#include "support/method_contract.hpp"
#include "support/other_weights.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

using Pretrained = Forecaster<float, Tiny<float>>;
constexpr Instant first_day = support::SyntheticSite::start;

Pretrained hourly() { return *Pretrained::create({.step = 1h}); }

std::array<float, 24> next_day(Pretrained& forecaster, Instant now) {
  std::array<float, 24> values{};
  REQUIRE(forecaster.forecast(now, values).has_value());
  return values;
}

/// Feeds `days` days, and gives the MAE of the forecast before each, over that of the load a day earlier.
template <class Load>
double against_yesterday(Pretrained& forecaster, Instant from, int days, const Load& load) {
  const support::SyntheticSite data;
  double error = 0;
  double naive = 0;
  for (Instant origin = from; origin < from + (days * 24h); origin += 24h) {
    Instant time = origin;
    for (const float value : next_day(forecaster, origin)) {
      error += std::abs(value - load(time));
      naive += std::abs(load(time - 24h) - load(time));
      time += 1h;
    }
    REQUIRE(support::feed(forecaster, data, origin, time, load));
  }
  return error / naive;
}

}  // namespace

TEST_CASE("tiny keeps the method contract") { support::MethodContract<Tiny<float>>::check({}, 30); }

TEST_CASE("tiny keeps to its sizes at 15-minute steps, a day ahead, with temperature and irradiance") {
  const Site site{.holidays = holidays::netherlands};
  CHECK(*Pretrained::memory_needed(site) + sizeof(Pretrained) <= 48 * 1024);
  CHECK(detail::tiny::built_in_weights().size() <= 64 * 1024);
  CHECK(detail::tiny::check_weights(detail::tiny::built_in_weights()).has_value());
}

TEST_CASE("tiny beats yesterday's load from its second day, and again three days after a change") {
  const support::SyntheticSite data;
  const auto usual = [&](Instant time) { return data.load(time); };
  Pretrained forecaster = hourly();
  REQUIRE(support::feed(forecaster, data, first_day, first_day + 24h));
  CHECK(against_yesterday(forecaster, first_day + 24h, 14, usual) < 0.7);

  const std::vector<std::byte> file = support::saved(forecaster);
  const Instant change = first_day + (15 * 24h);
  for (const double factor : {1e-3, 0.2, 3.0, 1e3}) {
    INFO("the load is multiplied by ", factor);
    const auto changed = [&](Instant time) { return factor * data.load(time); };
    Pretrained copy = *Pretrained::load(file);
    REQUIRE(support::feed(copy, data, change, change + 72h, changed));
    CHECK(against_yesterday(copy, change + 72h, 7, changed) < 0.8);
  }
}

TEST_CASE("tiny's forecasts scale with the load's unit") {
  const support::SyntheticSite data;
  const Instant end = first_day + (5 * 24h);
  Pretrained plain = hourly();
  REQUIRE(support::feed(plain, data, first_day, end));
  for (const double unit : {1e-6, 1e9}) {
    Pretrained scaled = hourly();
    REQUIRE(support::feed(scaled, data, first_day, end, [&](Instant time) { return unit * data.load(time); }));
    CHECK(next_day(scaled, end)[13] / unit == doctest::Approx(next_day(plain, end)[13]).epsilon(2e-3));
  }
}

TEST_CASE("tiny learns the effect of a host's own input, in any unit") {
  auto forecaster = Pretrained::create({.step = 1h, .weather = WeatherChannels::none(), .own_inputs = 1});
  const support::SyntheticSite data;
  const auto plan = [&](Instant time) { return 5000 * data.wander(time, 0.3, 9); };
  const auto load = [&](Instant time) { return 20 + (plan(time) / 1000) + (0.2 * data.wander(time, 0.05, 8)); };
  const Instant end = first_day + (12 * 24h);
  for (Instant time = first_day - 24h; time < end; time += 1h) {
    REQUIRE(forecaster->expect_input(0, time + 24h, time + 25h, static_cast<float>(plan(time + 24h))));
    REQUIRE((time < first_day || forecaster->observe(time, load(time))));
  }
  double error = 0;
  Instant time = end;
  for (const float value : next_day(*forecaster, end)) {
    error += std::abs(value - load(time)) / 24;
    time += 1h;
  }
  CHECK(error < 0.5);  // Without the input it is 2.
}

TEST_CASE("a checkpoint names its weights, goes on exactly under them, and opens under others") {
  const std::vector<std::byte> weights = support::other_weights();
  const support::SyntheticSite data;
  const Instant now = first_day + (4 * 24h);
  Pretrained live = hourly();
  const std::uint32_t built_in = live.method().weights_id();
  REQUIRE(live.set_weights(weights));
  const std::uint32_t own = live.method().weights_id();
  REQUIRE(support::feed(live, data, first_day, now));

  Pretrained same = *Pretrained::load(support::saved(live));
  Pretrained other = *Pretrained::load(support::saved(live));
  CHECK(own != built_in);
  CHECK(other.method().weights_id() == built_in);
  CHECK(other.method().learned_weights_id() == own);
  CHECK(next_day(other, now) != next_day(live, now));
  REQUIRE(same.set_weights(weights));
  for (Pretrained* forecaster : {&live, &same, &other}) {
    REQUIRE(support::feed(*forecaster, data, now, now + 24h));
  }
  CHECK(support::saved(same) == support::saved(live));
  CHECK(other.method().learned_weights_id() == built_in);
  CHECK(against_yesterday(other, now + 24h, 4, [&](Instant time) { return data.load(time); }) < 0.7);
  REQUIRE(live.set_weights({}));
  CHECK(live.method().weights_id() == built_in);
}

TEST_CASE("weights that are damaged, cut short or of another kind are refused, and those in use stay") {
  const std::vector<std::byte> weights = support::other_weights();
  Pretrained forecaster = hourly();
  const std::uint32_t built_in = forecaster.method().weights_id();
  const auto refusal = [&](std::size_t flipped) {
    std::vector<std::byte> file = weights;
    file[flipped] ^= std::byte{2};
    return forecaster.set_weights(file).error().code;
  };
  CHECK(refusal(0) == ErrorCode::wrong_model);
  CHECK(refusal(8) == ErrorCode::unsupported_version);
  CHECK(refusal(30000) == ErrorCode::corrupt_file);
  CHECK(forecaster.set_weights(std::span(weights).first(weights.size() - 1)).error().code == ErrorCode::corrupt_file);
  CHECK(forecaster.set_weights(support::saved(forecaster)).error().code == ErrorCode::wrong_model);
  CHECK(forecaster.method().weights_id() == built_in);
}

TEST_CASE("a stated band that is too narrow, and skewed the wrong way, comes to cover its levels") {
  detail::BandCalibrator<double> calibrator(2h);
  detail::Random random(5);
  double below = 0;
  double above = 0;
  for (int step = -3000; step < 5000; ++step) {
    const double size = random.uniform(1, 50);
    const Band<double> band{.below = size, .above = size / 3};
    const double error = size * random.normal();
    const ErrorDistribution<double> errors(calibrator.errors(band));
    below += step >= 0 && error < errors.quantile(0.1) ? 1 : 0;
    above += step >= 0 && error > errors.quantile(0.9) ? 1 : 0;
    calibrator.update(error, band);
  }
  CHECK(std::abs((below / 5000) - 0.1) < 0.01);
  CHECK(std::abs((above / 5000) - 0.1) < 0.01);
}
