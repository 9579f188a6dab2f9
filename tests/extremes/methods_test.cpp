// The method contract runs in float, and is fitted at hourly steps and longer. These take the other end of both.
#include <doctest/doctest.h>

#include <loadcast/methods/arx_narx.hpp>
#include <loadcast/methods/auto.hpp>
#include <loadcast/methods/frame_selector.hpp>
#include <loadcast/methods/halofmi.hpp>
#include <loadcast/methods/rolling_weighted.hpp>
#include <loadcast/methods/stacked_holt.hpp>

#include "support/method_trial.hpp"
#include "support/model_files.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

template <template <class> class Method>
void check_in_double_at_minute_steps(const typename Method<double>::Options& options) {
  using Trial = support::MethodTrial<Method<double>>;
  Trial trial({.step = 1min, .horizon = 2h}, options);
  const typename Trial::Errors errors = trial.errors(22, 2);
  CHECK(errors.all < errors.last_week);

  auto restored = Trial::Forecaster::load(support::saved(trial.forecaster));
  REQUIRE(restored.has_value());
  std::array<double, 120> values{};
  REQUIRE(restored->forecast(trial.now, values).has_value());
  CHECK(values[90] == doctest::Approx(trial.at(90).value).epsilon(1e-9));
}

}  // namespace

TEST_CASE("auto runs in double at 1-minute steps") {
  check_in_double_at_minute_steps<Auto>({.examples = 1024, .trees = 10, .epochs = 2});
}

TEST_CASE("rolling-weighted runs in double at 1-minute steps") {
  check_in_double_at_minute_steps<RollingWeighted>(
      {.history_days = 28, .max_rows = 300, .trials = 0, .max_centres = 20, .mlp_epochs = 1});
}

TEST_CASE("frame-selector runs in double at 1-minute steps") {
  check_in_double_at_minute_steps<FrameSelector>(
      {.linear_lag_hours = 6, .other_lag_hours = 2, .history_days = 28, .max_rows = 300, .trials = 0});
}

TEST_CASE("stacked-holt runs in double at 1-minute steps") {
  check_in_double_at_minute_steps<StackedHolt>({.history_days = 28, .max_rows = 400});
}

TEST_CASE("halofmi runs in double at 1-minute steps") {
  check_in_double_at_minute_steps<Halofmi>(
      {.folds = 2, .network = {.hidden = {12}, .learning_rate = 0.01}, .history_days = 28, .max_rows = 400});
}

TEST_CASE("arx-narx runs in double at 1-minute steps") {
  check_in_double_at_minute_steps<ArxNarx>({.models_per_day = 12, .history_days = 28});
}
