#include <doctest/doctest.h>

#include <loadcast/ensembles/adaptive_frame_selector.hpp>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/models/linear.hpp>
#include <memory>

#include "support/regressor_contract.hpp"

using namespace loadcast;
using doctest::Approx;

namespace {

using Row = std::span<const float>;
using Rows = MatrixView<const float>;

/// A user's model that cannot be saved. It answers with one input, and refuses to fit where that is not there.
struct Echo {
  using Scalar = float;
  std::size_t column = 0;

  Result<FitSummary> fit(Rows x, Row /*y*/) const {
    return column < x.cols() ? Result<FitSummary>(FitSummary{}) : Error{ErrorCode::invalid_option, "no such column"};
  }
  float predict(Row row) const noexcept { return row[column]; }
  Status predict(Rows x, std::span<float> out) const noexcept {
    for (std::size_t row = 0; row < x.rows(); ++row) {
      out[row] = x(row, column);
    }
    return {};
  }
};

/// A user's online model that can only be moved. It answers with the last target that it saw.
struct Persistence {
  using Scalar = float;
  std::unique_ptr<float> last = std::make_unique<float>();

  Result<FitSummary> fit(Rows /*x*/, Row y) const {
    *last = y.back();
    return FitSummary{};
  }
  Status update(Row /*row*/, float target) const {
    *last = target;
    return {};
  }
  float predict(Row /*row*/) const noexcept { return *last; }
  Status predict(Rows /*x*/, std::span<float> out) const noexcept {
    std::ranges::fill(out, *last);
    return {};
  }
};

using Weighted = RollingWeightedEnsemble<Linear<float>, Linear<float>>;
using Nested = AdaptiveFrameSelector<FrameB, AbsoluteLoss, Weighted, Linear<float>>;
using Chosen = RollingWeightedEnsemble<RegressorPool<float>>;

template <class... Members>
concept Poolable = requires { typename RollingWeightedEnsemble<Members...>; };

static_assert(OnlineRegressor<Nested> && Archivable<Nested> && OnlineRegressor<AnyRegressor<double>>);
static_assert(Poolable<Nested, Echo> && !Poolable<Echo, int> && !Poolable<Echo, Linear<double>>);

/// Rows (t + 1, t - 3) for the targets t.
support::Problem<float> ramp(std::size_t rows) {
  support::Problem<float> data{.x = {.rows = rows, .cols = 2}, .y = std::vector<float>(rows)};
  for (std::size_t row = 0; row < rows; ++row) {
    data.y[row] = static_cast<float>(row);
    data.x.view()(row, 0) = data.y[row] + 1;
    data.x.view()(row, 1) = data.y[row] - 3;
  }
  return data;
}

}  // namespace

TEST_CASE("nested ensembles keep the Regressor contract") {
  support::check_regressor<Nested>({.rule = {.steps_per_day = 6, .lead = 2}});
}

TEST_CASE("a pool chosen at run time keeps the Regressor contract") {
  const auto make = [](Resources resources) {
    RegressorPool<float> pool(resources.memory());
    const bool added = pool.add(Linear<float>()) && pool.add(Nested()) && pool.add(Linear<float>({.l2 = 5}));
    return Chosen({}, resources, added ? std::move(pool) : RegressorPool<float>());
  };
  CHECK(make({}).member_name(1) == "adaptive-frame-selector");
  support::RegressorContract<Chosen>::check(make, make({}).fit_memory_needed(120, 3));
  const auto data = ramp(20);
  CHECK(Chosen().fit(data.x.view(), data.y).error().code == ErrorCode::invalid_option);
  CHECK(load<Chosen>(support::saved(make({}))).error().code == ErrorCode::wrong_model);
}

TEST_CASE("an ensemble of doubles continues bit for bit after a load") {
  using Model = RollingWeightedEnsemble<Linear<double>, Linear<double>>;
  const auto data = support::smooth_problem<double>(80, 3);
  Model model({.rule = {.lead = 3}}, {}, Linear<double>(), Linear<double>({.l2 = 9}));
  REQUIRE(model.fit(data.x.view().slice(0, 50), std::span(data.y).first(50)).has_value());
  for (std::size_t row = 50; row < 78; ++row) {
    auto copy = load<Model>(support::saved(model));
    CHECK(*copy->issue(data.x.view().row(row + 2)) == *model.issue(data.x.view().row(row + 2)));
    REQUIRE((copy->update(data.x.view().row(row), data.y[row]) && model.update(data.x.view().row(row), data.y[row])));
    CHECK(support::saved(*copy) == support::saved(model));
  }
}

TEST_CASE("members that fail to fit or give NaN drop out and are reported") {
  const auto data = ramp(50);
  RollingWeightedEnsemble<Echo, Echo, Echo> model({}, {}, Echo{0}, Echo{1}, Echo{7});
  CHECK(model.fit(data.x.view(), data.y)->iterations == 2);
  CHECK(model.member_status(2).error().message == std::string_view("no such column"));
  CHECK(*model.predict(std::array{4.F, 8.F}) == Approx(5));

  const std::array spoilt{missing<float>(), 8.F};
  std::array<float, 1> out{};
  CHECK(*model.predict(spoilt) == 8);
  CHECK((model.predict(Rows(spoilt.data(), 1, 2), out) && out[0] == 8));
  CHECK(model.member_status(0).has_value());
  REQUIRE(model.update(spoilt, 11).has_value());
  CHECK(model.member_status(0).error().code == ErrorCode::numerical_failure);
  CHECK(model.missed_forecasts(0) == 1);
  REQUIRE(model.update(std::array{4.F, 0.F}, 3).has_value());
  CHECK(model.member_status(0).has_value());
  CHECK(model.update(spoilt, missing<float>()).error().code == ErrorCode::invalid_input);
  CHECK(saved_size(model).error().code == ErrorCode::wrong_model);

  RollingWeightedEnsemble<Echo, Echo, Echo> hopeless({}, {}, Echo{7}, Echo{8}, Echo{9});
  CHECK(hopeless.fit(data.x.view(), data.y).error().code == ErrorCode::invalid_option);
  CHECK_FALSE(hopeless.fitted());
}

TEST_CASE("an online member is scored on what it knew a lead earlier") {
  const auto data = ramp(140);
  RollingWeightedEnsemble<Persistence, Echo> model({.rule = {.max_window = 3, .lead = 4}});
  REQUIRE(model.fit(data.x.view().slice(0, 100), std::span(data.y).first(100)).has_value());
  CHECK(model.rule().mean_loss(0) == 4);
  for (std::size_t row = 100; row < 130; ++row) {
    const float issued = *model.issue(data.x.view().row(row + 3));
    CHECK(issued == *model.predict(data.x.view().row(row + 3)));
    if (row == 110) {
      model.skip();
    } else {
      REQUIRE(model.update(data.x.view().row(row), data.y[row]).has_value());
    }
  }
  CHECK(model.rule().mean_loss(0) == 4);
  CHECK(model.rule().weights()[0] == Approx(0.2));
  CHECK(model.blank().error().code == ErrorCode::undefined);
}

TEST_CASE("AnyRegressor forwards to its model, from the caller's memory") {
  const auto data = ramp(20);
  support::WatchedMemory memory;
  {
    AnyRegressor<float> any;
    CHECK(any.fit(data.x.view(), data.y).error().code == ErrorCode::not_fitted);
    any = *AnyRegressor<float>::create(Persistence(), memory);
    CHECK(memory.live_bytes == sizeof(Persistence));
    CHECK((any.online() && any.update({}, 9) && *any.predict(Row{}) == 9));
    CHECK(any.model_name() == "custom");
    CHECK(any.importances({}).error().code == ErrorCode::undefined);

    any = *AnyRegressor<float>::create(Linear<float>({.l2 = 2}), memory);
    std::array<float, 2> shares{};
    CHECK((any.fit(data.x.view(), data.y) && any.importances(shares) && !any.online()));
    CHECK(shares[0] == Approx(0.5));
    CHECK(any.get<Echo>() == nullptr);
    CHECK(support::saved(any) == support::saved(*any.get<Linear<float>>()));
    CHECK(any.blank()->get<Linear<float>>()->options().l2 == 2);
    const auto copy = load<AnyRegressor<float>>(support::saved(any), memory, *any.blank(memory));
    CHECK(*copy->predict(data.x.view().row(3)) == *any.predict(data.x.view().row(3)));
    memory.allowance = 0;
    CHECK(AnyRegressor<float>::create(Echo(), memory).error().code == ErrorCode::out_of_memory);
  }
  CHECK(memory.live_bytes == 0);
}
