#include <doctest/doctest.h>

#include <loadcast/methods/arx_narx.hpp>

#include "support/method_contract.hpp"
#include "support/method_trial.hpp"
#include "support/refit_checkpoint.hpp"

using namespace loadcast;
using namespace std::chrono_literals;
using Trial = support::MethodTrial<ArxNarx<float>>;

namespace {

ArxNarxOptions quick() {
  ArxNarxOptions options{.models_per_day = 12, .history_days = 90};
  options.narx.network.hidden = {2};
  options.narx.network.max_epochs = 8;
  return options;
}

}  // namespace

TEST_CASE("arx-narx keeps the method contract") { support::MethodContract<ArxNarx<float>>::check(quick(), 55); }

TEST_CASE("arx-narx forecasts ten days through a clock change, on the log or the load itself") {
  const Site site{.step = 30min, .horizon = 240h, .zone = *Zone::parse("AEST-10AEDT,M10.1.0,M5.2.0/3")};
  for (const LoadTransform transform : {LoadTransform::log, LoadTransform::identity}) {
    ArxNarxOptions options = quick();
    options.transform = transform;
    Trial trial({.step = site.step, .horizon = site.horizon}, options);
    const auto errors = trial.errors(65, 4);
    CHECK(errors.all < 0.5 * errors.last_week);
    CHECK(trial.forecaster.method().logarithmic() == (transform == LoadTransform::log));
  }
  const auto errors = Trial(site, quick()).errors(67, 4);
  CHECK(errors.all < 0.8 * errors.last_week);
}

TEST_CASE("arx-narx leaves the log for a net load, and its members add up to its forecast") {
  Trial trial({.step = 1h}, quick());
  trial.run_until(Trial::start + (60 * 24h), [&](Instant time) { return trial.data.load(time) - 14; });
  CHECK_FALSE(trial.forecaster.method().logarithmic());
  std::array<float, 24> values{};
  std::array<float, 48> members{};
  std::array<float, 48> weights{};
  REQUIRE(trial.forecaster.forecast(trial.now, {.values = values, .members = members, .weights = weights}));
  for (std::size_t row = 0; row < values.size(); ++row) {
    const float sum = (members[2 * row] * weights[2 * row]) + (members[(2 * row) + 1] * weights[(2 * row) + 1]);
    CHECK(values[row] == doctest::Approx(sum).epsilon(1e-4));
    CHECK(std::abs(values[row] + 14 - trial.data.load(trial.now + (static_cast<int>(row) * 1h))) < 3);
  }
}

TEST_CASE("with years of history arx-narx follows growth by the yearly mean") {
  ArxNarxOptions options = quick();
  options.history_days = 1500;
  options.refit_every = 100 * 24h;
  options.arx.lags = 0;  // Or its errors would carry the level.
  options.latest_load = false;
  Trial trial({.step = 24h}, options);
  const auto growing = [&](Instant time) {
    return trial.data.load(time) * (1 + (support::SyntheticSite::days(time) / 1500));
  };
  const auto arx_error = [&](int days) {
    trial.run_until(Trial::start + (days * 24h), growing);
    std::array<float, 1> value{};
    std::array<float, 2> members{};
    REQUIRE(trial.forecaster.forecast(trial.now, {.values = value, .members = members}));
    return std::abs((members[0] / growing(trial.now)) - 1);
  };
  const auto mean_error = [&](int first) {
    double sum = 0;
    for (int day = first; day < first + 50; ++day) {
      sum += arx_error(day) / 50;
    }
    return sum;
  };
  const double before = mean_error(1000);
  CHECK(mean_error(1300) < 0.5 * before);
}

TEST_CASE("a checkpoint during a refit of arx-narx leaves that refit due") {
  support::check_checkpoint_during_refit<ArxNarx<float>>(quick());
}
