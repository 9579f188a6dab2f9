#include <doctest/doctest.h>

#include <loadcast/methods/rolling_weighted.hpp>

#include "support/pool_methods.hpp"
#include "support/refit_checkpoint.hpp"

using namespace loadcast;
using namespace std::chrono_literals;
using doctest::Approx;

namespace {

constexpr RollingWeightedOptions quick{
    .history_days = 60, .max_rows = 150, .trials = 0, .max_centres = 20, .mlp_epochs = 1};
constexpr Instant start = support::SyntheticSite::start;

std::vector<Slot> leads_of(Duration step, Duration horizon) {
  const detail::PoolLeads found = detail::RollingWeightedRecipe<float>::leads({.step = step, .horizon = horizon});
  return {found.leads.begin(), found.leads.begin() + static_cast<Slot>(found.size)};
}

/// Slots 0 to 999, at 15 minutes, with the temperature equal to the slot.
template <class Load>
detail::TimelineWriter<double> timeline_of(const Load& load) {
  detail::TimelineWriter<double> timeline;
  REQUIRE(timeline.allocate({}, 1000, {}, heap()));
  for (Slot slot = 0; slot < 1000; ++slot) {
    timeline.set_weather(0, timeline.grid().start(slot), static_cast<double>(slot));
    timeline.append(slot, load(static_cast<double>(slot)));
  }
  return timeline;
}

}  // namespace

TEST_CASE("rolling-weighted keeps the method contract") {
  support::MethodContract<RollingWeighted<float>>::check(quick, 19);
}

TEST_CASE("rolling-weighted tunes alike on any number of workers") {
  RollingWeightedOptions options = quick;
  options.trials = 6;
  options.mlp_starts = 2;
  options.extra_inputs = false;
  support::check_tuned_refit<RollingWeighted<float>>(options);
  CHECK(RollingWeightedOptions::paper().validate().has_value());
  CHECK_FALSE(RollingWeightedOptions{.min_window = 16}.validate());
}

TEST_CASE("the pools sit at the paper's leads, scaled to the horizon") {
  CHECK(leads_of(15min, 24h) == std::vector<Slot>{1, 4, 8, 12, 24, 96});
  CHECK(leads_of(10min, 24h) == std::vector<Slot>{1, 6, 12, 18, 36, 144});
  CHECK(leads_of(1h, 24h) == std::vector<Slot>{1, 2, 3, 4, 6, 24});
  CHECK(leads_of(24h, 72h) == std::vector<Slot>{1, 2, 3});
  CHECK(leads_of(1min, 1min) == std::vector<Slot>{1});
}

TEST_CASE("a row holds the inputs of the paper's table") {
  const Timeline<double> timeline = timeline_of([](double slot) { return slot; });
  const detail::LoadRange<double> range(timeline, 0);
  const detail::UsableInputs<double> usable(timeline, 0);
  detail::RowSource<double> source(timeline, range, usable, detail::Gaps::kept);
  std::array<double, 32> row{};
  source.start(row, 900);
  CHECK(detail::RollingWeightedLayout<double>().write(source, 912, 12) == 0);
  REQUIRE(source.width() == 9);
  const std::array<double, 6> loads{900, 900 - 12, 900 - 84, 900 - 660, 894.5, 12};
  for (std::size_t column = 0; column < loads.size(); ++column) {
    CHECK(row[column] * 999 == Approx(loads[column]));
  }
  CHECK(row[6] == usable.standardised(timeline, 0, 912));
  CHECK(row[8] == usable.standardised(timeline, 0, 904));
}

TEST_CASE("cleaning drops a stuck stretch and a spike, but not a night at zero or a new level") {
  detail::TimelineWriter<double> timeline = timeline_of([](double slot) {
    if (slot >= 100 && slot < 150) {
      return slot < 120 ? 30 + (slot * 1e-5) : 0.0;
    }
    return (slot == 500 ? 99 : 10) + (slot >= 700 ? 6 : 0) + (3 * std::sin(slot / 9));
  });
  const double deviation = detail::load_deviation(timeline, 0);
  detail::drop_flat_stretches(timeline, 0, quick.flat_limit * deviation);
  detail::drop_outliers(timeline, 0, quick.outlier_limit * deviation);
  for (Slot slot = 0; slot < 1000; ++slot) {
    REQUIRE(is_finite(timeline.load(slot)) != (slot == 500 || (slot >= 100 && slot < 120)));
  }
}

TEST_CASE("a pool's weights come from the errors of the forecasts that were made a lead earlier") {
  RollingWeightedOptions options = quick;
  options.min_window = options.max_window = 3;
  const support::SyntheticSite site;
  auto forecaster = Forecaster<float, RollingWeighted<float>>::create({.step = 1h}, options);
  Instant now = start + (13 * 24h);
  REQUIRE(support::feed(*forecaster, site, start, now));
  REQUIRE(forecaster->expect(now + 24h, site.weather<float>(now + 24h)).has_value());
  std::array<double, 6> errors{};
  for (int hour = 0; hour < 8; ++hour, now += 1h) {  // The pool at 6 hours scores the first three of these.
    const support::Explained made(*forecaster, now);
    CHECK(made.adds_up());
    for (std::size_t member = 0; member < errors.size() && hour < 3; ++member) {
      errors[member] += std::abs(made.members.view()(5, member) - site.load(now + 5h));
    }
    REQUIRE(support::feed(*forecaster, site, now, now + 1h));
  }
  const support::Explained made(*forecaster, now);
  for (std::size_t member = 0; member < errors.size(); ++member) {
    CHECK(forecaster->method().rule(4).mean_loss(member) == Approx(errors[member] / 3).epsilon(1e-3));
    CHECK(made.weights.view()(5, member) * errors[member] ==
          Approx(made.weights.view()(5, 0) * errors[0]).epsilon(1e-3));
  }
}

TEST_CASE("a checkpoint during a refit of rolling-weighted leaves that refit due") {
  RollingWeightedOptions options = quick;
  options.tune_every = {};
  support::check_checkpoint_during_refit<RollingWeighted<float>>(options);
}
