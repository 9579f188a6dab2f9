#include <doctest/doctest.h>

#include <loadcast/methods/halofmi.hpp>

#include "support/method_contract.hpp"
#include "support/method_trial.hpp"
#include "support/refit_checkpoint.hpp"

using namespace loadcast;
using namespace std::chrono_literals;
using Trial = support::MethodTrial<Halofmi<float>>;

namespace {

HalofmiOptions quick() {
  HalofmiOptions options{.folds = 3, .history_days = 120, .max_rows = 400};
  options.network.hidden = {12};
  options.network.learning_rate = 0.01;
  return options;
}

/// Noise that repeats, in part, every third day.
double every_third_day(Instant time) {
  const auto noise = [](Instant at) {
    return detail::Random(5, static_cast<std::uint64_t>(at.time_since_epoch() / 1h)).normal();
  };
  double sum = 20;
  for (int back = 0; back < 12; ++back) {
    sum += std::pow(0.8, back) * noise(time - (back * 72h));
  }
  return sum;
}

}  // namespace

TEST_CASE("halofmi keeps the method contract") { support::MethodContract<Halofmi<float>>::check(quick()); }

TEST_CASE("halofmi beats last week, walking forward or sliding, and recent lags improve its first hour") {
  HalofmiOptions options = quick();
  const auto walking = Trial({.step = 1h}, options).errors(60, 20);
  CHECK(walking.all < 0.9 * walking.last_week);
  options.window_days = 35;
  options.day_types = true;
  const auto sliding = Trial({.step = 1h}, options).errors(60, 20);
  CHECK(sliding.all < 0.9 * sliding.last_week);
  options.latest_load = false;
  CHECK(sliding.first < 0.6 * Trial({.step = 1h}, options).errors(60, 20).first);
}

TEST_CASE("the filter and each ranker of halofmi keep the lag that matters") {
  for (const LagRanker ranker : {LagRanker::none, LagRanker::linear, LagRanker::forest, LagRanker::boosting}) {
    HalofmiOptions options = quick();
    options.ranker = ranker;
    options.min_correlation = ranker == LagRanker::none ? 0.25 : -1;
    Trial trial({.step = 1h}, options);
    trial.fit_once(60, [](Instant time) { return every_third_day(time); });
    int kept = 0;
    for (std::size_t days = 1; days <= 14; ++days) {
      kept += trial.forecaster.method().uses_lag(days) ? 1 : 0;
    }
    CHECK(trial.forecaster.method().uses_lag(3));
    CHECK(kept < (ranker == LagRanker::none ? 5 : 14));
  }
}

TEST_CASE("halofmi's search picks a window that leaves out an old regime, and a network from its grid") {
  HalofmiOptions options = quick();
  options.search_window = options.search_grid = true;
  options.network.max_epochs = 20;
  options.folds = 2;
  options.min_correlation = -1;
  options.ranker = LagRanker::none;
  Trial trial({.step = 2h}, options);
  const Instant end = Trial::start + (120 * 24h);
  trial.fit_once(120, [&](Instant time) {
    const double swing = every_third_day(time) - 20;
    const double old = time.time_since_epoch() / 24h % 2 == 0 ? 4 * swing : -4 * swing;
    return 50 + (time < end - (62 * 24h) ? old : swing);
  });
  const Halofmi<float>& method = trial.forecaster.method();
  CHECK(method.window_days() > 0);
  CHECK(method.network().hidden[0] >= 20);
}

TEST_CASE("halofmi refuses impossible options") {
  for (const HalofmiOptions& options : {HalofmiOptions{.min_correlation = 2},
                                        {.folds = 1},
                                        {.network = {.training = MlpTraining::rprop}},
                                        {.window_days = 400},
                                        {.refit_epochs = 0},
                                        {.select_every = 1h}}) {
    CHECK(options.validate().error().code == ErrorCode::invalid_option);
  }
}

TEST_CASE("a checkpoint during a refit of halofmi leaves that refit due") {
  HalofmiOptions options = quick();
  options.select_every = options.refit_every;
  support::check_checkpoint_during_refit<Halofmi<float>>(options);
}
