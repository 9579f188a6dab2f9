#include <doctest/doctest.h>

#include <cmath>
#include <loadcast/ensembles/adaptive_frame_selector.hpp>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/ensembles/stacked_holt_ensemble.hpp>
#include <loadcast/models/linear.hpp>
#include <memory>
#include <numeric>

#include "support/regressor_contract.hpp"

using namespace loadcast;

namespace {

/// A user's model: the mean target. It cannot be saved, and with `Extra` it can only be moved.
template <class Extra = int>
struct Mean {
  using Scalar = float;
  float mean = 0;
  std::size_t rows = 0;
  Extra extra{};

  Result<FitSummary> fit(MatrixView<const float> /*x*/, std::span<const float> y) {
    rows = y.size();
    mean = std::accumulate(y.begin(), y.end(), 0.F) / static_cast<float>(rows);
    return FitSummary{};
  }
  Result<float> predict(std::span<const float> /*row*/) const noexcept { return mean; }
  Status predict(MatrixView<const float> /*x*/, std::span<float> out) const noexcept {
    std::ranges::fill(out, mean);
    return {};
  }
};

template <class Model>
concept Stackable = requires { typename StackedHoltEnsemble<Model>; };

/// The inputs explain all but a slow swing.
support::Problem<float> drifting() {
  support::Problem<float> problem = support::smooth_problem<float>(600, 3);
  for (std::size_t row = 0; row < problem.y.size(); ++row) {
    problem.y[row] += 2 * std::sin(static_cast<float>(row) / 25);
  }
  return problem;
}

/// Fits on 400 rows, then forecasts each of the others before it learns from it.
template <class Model>
double later_error(Model& model) {
  const auto [x, y] = drifting();
  REQUIRE(model.fit(x.view().slice(0, 400), std::span(y).first(400)));
  double sum = 0;
  for (std::size_t row = 400; row < y.size(); ++row) {
    sum += std::abs(*model.predict(x.view().row(row)) - y[row]);
    if constexpr (OnlineRegressor<Model>) {
      REQUIRE(model.update(x.view().row(row), y[row]));
    }
  }
  return sum / 200;
}

using Stacked = StackedHoltEnsemble<Linear<float>>;

}  // namespace

static_assert(OnlineRegressor<Stacked> && Stackable<Mean<>> && !Stackable<int> && !Stackable<Holt<float>>);

TEST_CASE("the stacked ensemble keeps the contract") { support::check_regressor<Stacked>(); }

TEST_CASE("Holt removes the drift that the first level leaves") {
  Linear<float> alone;
  Stacked stacked;
  CHECK(later_error(alone) > 1);
  CHECK(later_error(stacked) < 0.3);
  CHECK(stacked.correction().options().smoothing.beta != 0.5);

  const auto [x, y] = drifting();
  std::array<float, 4> out{};
  REQUIRE(stacked.forecast(x.view().slice(0, 4), out));
  const auto row = x.view().row(3);
  CHECK(out[3] == doctest::Approx(*stacked.model().predict(row) + stacked.correction().correction(4)));
  CHECK(out[3] == doctest::Approx(*stacked.predict_at(row, 4)));
  stacked.skip();
  CHECK(out[3] == doctest::Approx(*stacked.predict_at(row, 3)));
  CHECK(stacked.update(row, missing<float>()).error().code == ErrorCode::invalid_input);
  CHECK(Stacked({.lead = 0}).fit(x.view(), y).error().code == ErrorCode::invalid_option);
}

TEST_CASE("alpha and beta are tuned on rows that the model has not seen") {
  const auto [x, y] = drifting();
  Linear<float> head;
  std::vector<float> forecasts(120);
  REQUIRE(head.fit(x.view().slice(0, 480), std::span(y).first(480)));
  for (std::size_t row = 0; row < forecasts.size(); ++row) {
    forecasts[row] = *head.predict(x.view().row(480 + row));
  }
  HoltCorrection<float> rule;
  REQUIRE(rule.tune(forecasts, std::span(y).last(120), {.lead = 3}));
  Stacked stacked({.lead = 3});
  REQUIRE(stacked.fit(x.view(), y));
  CHECK(stacked.correction().options().smoothing.alpha == rule.options().smoothing.alpha);
  CHECK(stacked.correction().options().smoothing.beta == rule.options().smoothing.beta);
}

TEST_CASE("the stacked ensemble takes a user's model") {
  StackedHoltEnsemble<Mean<>> copyable;
  StackedHoltEnsemble<Mean<std::unique_ptr<int>>> movable;
  Mean<> alone;
  CHECK(later_error(copyable) < later_error(alone));
  CHECK(later_error(movable) < later_error(alone));
  CHECK(copyable.model().rows == 400);
  CHECK(movable.model().rows == 320);
  CHECK(saved_size(copyable).error().code == ErrorCode::wrong_model);
}

TEST_CASE("the three ensembles nest in each other") {
  using Rolling = RollingWeightedEnsemble<Mean<>, Linear<float>>;
  using Selector = AdaptiveFrameSelector<FrameB, AbsoluteLoss, Mean<>, Linear<float>>;
  StackedHoltEnsemble<Rolling> over_rolling;
  StackedHoltEnsemble<Selector> over_selector;
  RollingWeightedEnsemble<Stacked, Linear<float>> in_rolling;
  AdaptiveFrameSelector<FrameB, AbsoluteLoss, Linear<float>, Stacked> in_selector;
  Rolling rolling;
  CHECK(later_error(over_rolling) < 0.7 * later_error(rolling));
  CHECK(later_error(over_selector) < 0.7);
  CHECK(later_error(in_rolling) < 0.5);
  CHECK(later_error(in_selector) < 0.3);

  const auto copy = load<decltype(in_rolling)>(support::saved(in_rolling));
  const std::array<float, 3> row{};
  CHECK(*copy->predict(row) == *in_rolling.predict(row));
}
