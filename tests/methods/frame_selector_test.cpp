#include <doctest/doctest.h>

#include <loadcast/methods/frame_selector.hpp>

#include "support/pool_methods.hpp"
#include "support/refit_checkpoint.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

constexpr FrameSelectorOptions quick{
    .linear_lag_hours = 6, .other_lag_hours = 2, .chosen_lags = 2, .history_days = 60, .max_rows = 150, .trials = 0};
constexpr Instant start = support::SyntheticSite::start;

std::size_t place_of_greatest(std::span<const float> weights) {
  return static_cast<std::size_t>(std::ranges::max_element(weights) - weights.begin());
}

}  // namespace

TEST_CASE("frame-selector keeps the method contract") {
  support::MethodContract<FrameSelector<float>>::check(quick, 19);
}

TEST_CASE("frame-selector tunes alike on any number of workers") {
  support::check_tuned_refit<FrameSelector<float>>({.history_days = 14, .max_rows = 60, .folds = 2, .trials = 2});
  CHECK(FrameSelectorOptions::paper().validate().has_value());
  CHECK_FALSE(FrameSelectorOptions{.linear_lag_hours = 0}.validate());
}

TEST_CASE("the winner of the reference frame on the site's clock serves") {
  const Site site{.step = 1h, .zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3")};
  const Instant monday = start + (28 * 24h) - 2h;  // Local midnight, the day after the clocks went forward.
  for (const FrameKind frame : {FrameKind::a, FrameKind::b, FrameKind::c}) {
    FrameSelectorOptions options = quick;
    options.frame = frame;
    options.method_weights[0] = 1000;
    auto forecaster = Forecaster<float, FrameSelector<float>>::create(site, options);
    REQUIRE(support::feed(*forecaster, {}, start + (7 * 24h), monday - 1h));
    const auto newest_error = [&] {
      return forecaster->method().errors()(forecaster->method().errors().rows() - 1, 1);
    };
    CHECK(support::Explained(*forecaster, monday - 1h).adds_up());
    const double before = newest_error();
    REQUIRE(support::feed(*forecaster, {}, monday - 1h, monday));
    const support::Explained made(*forecaster, monday);
    CHECK(made.adds_up());
    CHECK(newest_error() != before);

    const MatrixView<const double> errors = forecaster->method().errors();
    const auto reference = errors.row(errors.rows() - (frame == FrameKind::c ? 7 : 1));
    const auto winner = static_cast<std::size_t>(std::ranges::min_element(reference.subspan(1)) - reference.begin());
    CHECK(place_of_greatest(made.weights.view().row(0)) == winner);
    CHECK(made.weights.view()(23, winner) == 1);
  }
}

TEST_CASE("a checkpoint during a refit of frame-selector leaves that refit due") {
  FrameSelectorOptions options = quick;
  options.tune_every = {};
  support::check_checkpoint_during_refit<FrameSelector<float>>(options);
}
