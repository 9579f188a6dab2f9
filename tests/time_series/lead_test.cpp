// Models whose forecast depends on the lead, inside the ensembles and cross-validation.
#include <doctest/doctest.h>

#include <cmath>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/ensembles/stacked_holt_ensemble.hpp>
#include <loadcast/models/arx.hpp>
#include <loadcast/tuning/cross_validation.hpp>
#include <vector>

using namespace loadcast;
using doctest::Approx;

namespace {

/// A line, plus errors that last for some steps.
struct Lasting {
  std::vector<float> inputs;
  std::vector<float> y;

  Lasting() {
    detail::Random random(3);
    double error = 0;
    for (int row = 0; row < 600; ++row) {
      error = (0.9 * error) + random.normal();
      inputs.push_back(static_cast<float>(random.normal()));
      y.push_back((3 * inputs.back()) + static_cast<float>(error));
    }
  }

  MatrixView<const float> x() const { return {inputs.data(), inputs.size(), 1}; }
};

/// Forecasts the last target that it has learned.
struct LastTarget {
  using Scalar = float;
  float last = 0;
  bool learns = true;

  Result<FitSummary> fit(MatrixView<const float> /*x*/, std::span<const float> y) {
    last = y.back();
    return FitSummary{};
  }
  float predict(std::span<const float> /*row*/) const noexcept { return last; }
  Status predict(MatrixView<const float> /*x*/, std::span<float> out) const noexcept {
    std::ranges::fill(out, last);
    return {};
  }
  Status update(std::span<const float> /*row*/, float target) noexcept {
    last = learns ? target : last;
    return detail::require_option(learns, "it does not learn");
  }
};

constexpr std::array<float, 1> one_row{0.5F};
constexpr HoltCorrectionOptions repeats_the_error{.smoothing = {.alpha = 1, .beta = 0}};

}  // namespace

TEST_CASE("an ensemble asks a member for its own lead, also through a wrapper") {
  const Lasting data;
  Arx<float> alone;
  REQUIRE(alone.fit(data.x(), data.y));
  const float wanted = *alone.predict_at(one_row, 24);
  REQUIRE(std::abs(wanted - *alone.predict(one_row)) > 0.1);

  RegressorPool<float> pool;
  REQUIRE(pool.add(Arx<float>()));
  RollingWeightedEnsemble<Arx<float>, RegressorPool<float>> ensemble({.rule = {.lead = 24}}, {}, {}, std::move(pool));
  REQUIRE(ensemble.fit(data.x(), data.y));
  std::array<float, 1> batch{};
  REQUIRE(ensemble.predict({one_row.data(), 1, 1}, batch));
  for (const float value : {batch[0], *ensemble.predict(one_row), *ensemble.issue(one_row)}) {
    CHECK(value == Approx(wanted));
  }

  StackedHoltEnsemble<Arx<float>> stacked({.lead = 24, .validation_fraction = 0});
  REQUIRE(stacked.fit(data.x(), data.y));
  CHECK(*stacked.predict(one_row) == Approx(wanted));
  std::array<float, 5> ahead{};
  REQUIRE(stacked.forecast(data.x().slice(0, 5), ahead));
  CHECK(ahead[4] == Approx(*alone.predict_at(data.x().row(4), 5)));
}

TEST_CASE("the stacked ensemble learns the errors of the forecasts that it issued") {
  StackedHoltEnsemble<LastTarget> stacked({.lead = 4, .validation_fraction = 0, .correction = repeats_the_error});
  REQUIRE(stacked.fit({one_row.data(), 1, 1}, std::array{0.F}));
  for (int step = 1; step <= 10; ++step) {  // A ramp, on which the last target is 4 short.
    REQUIRE(stacked.issue(one_row));
    REQUIRE(stacked.update(one_row, static_cast<float>(step)));
  }
  CHECK(*stacked.predict(one_row) == Approx(14));
}

TEST_CASE("the stacked ensemble corrects a model that refuses to learn") {
  StackedHoltEnsemble<LastTarget> stacked({.validation_fraction = 0, .correction = repeats_the_error}, {},
                                          {.learns = false});
  const std::array gap{missing<float>()};
  REQUIRE(stacked.fit({gap.data(), 1, 1}, std::array{1.F}));
  REQUIRE(stacked.update(one_row, 101));
  CHECK(*stacked.predict(one_row) == Approx(101));
  const auto moved = std::move(stacked);
  CHECK(moved.fitted());
  CHECK_FALSE(stacked.fitted());  // NOLINT(bugprone-use-after-move)
}

TEST_CASE("cross-validation takes a sequence model through its test rows as it would go live") {
  const Lasting data;
  for (const std::size_t lead : {1U, 3U}) {
    Arx<float> live;
    REQUIRE(live.fit(data.x().slice(0, 501 - lead), std::span(data.y).first(501 - lead)));
    double error = 0;
    for (std::size_t row = 500; row < 600; ++row) {
      error += std::abs(*live.predict_at(data.x().row(row), lead) - data.y[row]) / 100;
      REQUIRE(live.update(data.x().row(row + 1 - lead), data.y[row + 1 - lead]));
    }
    const FoldOptions folds{.folds = 1, .test_rows = 100, .gap = lead - 1};
    const auto plain = [](Resources resources) { return Arx<float>({}, resources); };
    const auto wrapped = [](Resources resources) { return AnyRegressor<float>::create(Arx<float>(), resources); };
    CHECK(*cross_validate(plain, data.x(), data.y, folds) == Approx(error));
    CHECK(*cross_validate(wrapped, data.x(), data.y, folds) == Approx(error));
    const auto in_ensemble = [&](Resources resources) {
      return RollingWeightedEnsemble<Arx<float>>({.rule = {.lead = lead}}, resources);
    };
    CHECK(*cross_validate(in_ensemble, data.x(), data.y, folds) == Approx(error));
    CHECK(*cross_validate(in_ensemble, data.x(), data.y, {.folds = 1, .test_rows = 100}) ==
          Approx(error).epsilon(0.03));
    CHECK(cross_validate(in_ensemble, data.x(), data.y, {.gap = lead}).error().code == ErrorCode::invalid_option);
  }
}
