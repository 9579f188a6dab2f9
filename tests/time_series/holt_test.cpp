#include <doctest/doctest.h>

#include <cmath>
#include <loadcast/ensembles/holt_correction.hpp>
#include <loadcast/features/comfort.hpp>
#include <loadcast/features/gaussian_filter.hpp>
#include <vector>

#include "support/model_files.hpp"
#include "support/oracle.hpp"

using namespace loadcast;
using doctest::Approx;

namespace {

/// Errors that wander, under noise.
std::vector<double> wandering(std::size_t size, double memory, std::uint64_t seed) {
  detail::Random random(seed);
  std::vector<double> values(size);
  double level = 0;
  for (double& value : values) {
    level = (memory * level) + (0.4 * random.normal());
    value = 20 + level + (0.5 * random.normal());
  }
  return values;
}

double mean_error(const HoltCorrectionOptions& options, const std::vector<double>& actuals, std::size_t lead) {
  HoltCorrection<double> rule = *HoltCorrection<double>::create(options);
  double sum = 0;
  for (std::size_t now = 0; now + lead < actuals.size(); ++now) {
    rule.update(20, actuals[now]);
    sum += std::abs(20 + rule.correction(lead) - actuals[now + lead]);
  }
  return sum / static_cast<double>(actuals.size() - lead);
}

}  // namespace

TEST_CASE("Holt on four values, worked out") {
  Holt<double> holt;
  CHECK(holt.forecast().error().code == ErrorCode::not_enough_data);
  for (const double value : {1, 3, 4}) {
    holt.update(value);
    CHECK(*holt.forecast(5) == value);
  }
  // From level 1 and trend (2 + 4) / 2: (3.5, 2.75), then (5.125, 2.1875), then (7.65625, 2.359375).
  holt.update(8);
  CHECK(holt.level() == 7.65625);
  CHECK(holt.trend() == 2.359375);
  CHECK(*holt.forecast(2) == 12.375);
  holt.update(missing<double>());
  CHECK(*holt.forecast(1) == 12.375);
  CHECK(load<Holt<double>>(support::saved(holt))->level() == holt.level());
  CHECK(!Holt<float>::create({.alpha = 1.5}));
}

TEST_CASE_TEMPLATE("Holt agrees with statsmodels, plain and damped", T, float, double) {
  for (const bool damped : {false, true}) {
    Holt<T> holt = *Holt<T>::create({.alpha = 0.6, .beta = 0.2, .phi = damped ? 0.85 : 1});
    for (const T value : support::oracle_as<T>("time_series_models", "series").values) {
      holt.update(value);
    }
    const auto expected = support::oracle("time_series_models", damped ? "damped" : "plain").values;
    for (std::size_t lead = 1; lead <= expected.size(); ++lead) {
      CHECK(*holt.forecast(lead) == Approx(expected[lead - 1]).epsilon(sizeof(T) == 4 ? 1e-5 : 1e-12));
    }
    holt.skip(7);
    CHECK(*holt.forecast(5) == Approx(expected[11]));
  }
}

TEST_CASE("Holt starts afresh after an overflow") {
  Holt<float> holt;
  for (const float value : {3e38F, -3e38F, 3e38F, -3e38F, 2.F}) {
    holt.update(value);
  }
  CHECK(*holt.forecast() == 2);
}

TEST_CASE("the correction counts gaps as steps, and fades") {
  HoltCorrection<double> rule =
      *HoltCorrection<double>::create({.smoothing = {}, .fade = 0.5, .start_from_errors = true});
  CHECK(rule.correction() == 0);
  for (const double actual : {11, 13, 14, 18}) {
    rule.update(10, actual);
  }
  CHECK(rule.correction(2) == 12.375 / 4);
  rule.update(missing<double>(), 5);
  CHECK(rule.correction(1) == 12.375 / 4);
  CHECK(load<HoltCorrection<double>>(support::saved(rule))->correction(1) == 12.375 / 4);
}

TEST_CASE("tuning does as well as a fine grid, and only on errors known at the lead") {
  const std::vector<double> forecasts(600, 20);
  for (const std::size_t lead : {1U, 6U}) {
    const std::vector<double> actuals = wandering(forecasts.size(), 0.98, lead);
    HoltCorrection<double> rule;
    const double loss = *rule.tune(forecasts, actuals, {.lead = lead});
    CHECK(loss == Approx(mean_error(rule.options(), actuals, lead)));
    CHECK(loss > 0.4);  // The noise alone has that, and cannot be forecast.
    double least = 1e9;
    for (int alpha = 0; alpha <= 20; ++alpha) {
      for (int beta = 0; beta <= 20; ++beta) {
        least = std::min(least, mean_error({.smoothing = {alpha / 20.0, beta / 20.0, 0.9}}, actuals, lead));
      }
    }
    CHECK(loss <= 1.002 * least);
  }
}

TEST_CASE("tuning fades a correction that does not last, and refuses what it cannot score") {
  const std::vector<double> forecasts(2000, 20);
  const std::vector<double> actuals = wandering(forecasts.size(), 0.8, 3);
  HoltCorrection<double> lasting;
  HoltCorrection<double> fading;
  CHECK(*fading.tune(forecasts, actuals, {.leads = 8, .fade = true}) < *lasting.tune(forecasts, actuals, {.leads = 8}));
  CHECK(fading.options().fade == Approx(0.8).epsilon(0.1));

  const std::vector<double> zeros(forecasts.size());
  CHECK(fading.tune<PercentageLoss>(forecasts, zeros).error().code == ErrorCode::not_enough_data);
  CHECK(fading.tune(forecasts, std::span(actuals).first(9)).error().code == ErrorCode::size_mismatch);
  CHECK(fading.tune(forecasts, actuals, {.lead = 0}).error().code == ErrorCode::invalid_option);
}

TEST_CASE("tuning on errors that cannot be forecast leaves forecasts all but alone, however long it then runs") {
  const std::vector<double> forecasts(3000, 20);
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const std::vector<double> actuals = wandering(forecasts.size(), 0, seed);
    HoltCorrection<double> rule;
    REQUIRE(rule.tune(std::span(forecasts).first(300), std::span(actuals).first(300), {.leads = 24, .phi = true}));
    const std::vector<double> others = wandering(forecasts.size(), 0, seed + 10);
    CHECK(mean_error(rule.options(), others, 12) < 1.1 * mean_error({.fade = 0}, others, 12));
  }
}

TEST_CASE("the Gaussian filter agrees with SciPy, and looks only back") {
  const auto filter = *GaussianFilter<double>::create({.window = 5, .sigma = 1.5});
  std::vector<double> values = support::oracle("time_series_models", "series").values;
  const auto expected = support::oracle("time_series_models", "filtered").values;
  values[50] = 1e6;
  values[51] = missing<double>();
  filter.apply(values);
  for (std::size_t at = 0; at < 50; ++at) {
    CHECK(values[at] == Approx(expected[at]).epsilon(1e-12));
  }
  CHECK(!is_finite(values[51]));
  CHECK(values[56] == Approx(expected[56]));
  CHECK(GaussianFilter<double>::create({})->delay() == Approx(1 / (1 + std::exp(0.5))));
  CHECK(!GaussianFilter<float>::create({.window = 65}));
  CHECK(!GaussianFilter<float>::create({.sigma = 0}));
}

TEST_CASE("the comfort indices") {
  // The same index in Fahrenheit is F - 0.55 (1 - RH) (F - 58): 86 °F at 40 % gives 76.76 °F.
  CHECK(temperature_humidity_index(30.0, 40.0) == Approx((76.76 - 32) / 1.8).epsilon(1e-3));
  CHECK(temperature_humidity_index(30.F, 120.F) == 30);
  CHECK(!is_finite(temperature_humidity_index(30.F, missing<float>())));
  CHECK(heating_degrees(11.F) == 4);
  CHECK(cooling_degrees(11.F) == 0);
  CHECK(cooling_degrees(26.0, 24.0) == 2);
  CHECK(!is_finite(heating_degrees(missing<float>())));
}
