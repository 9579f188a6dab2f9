#include <doctest/doctest.h>

#include <cmath>
#include <loadcast/models/arx.hpp>
#include <loadcast/models/narx.hpp>

#include "support/oracle.hpp"
#include "support/regressor_contract.hpp"

using namespace loadcast;
using doctest::Approx;

static_assert(OnlineRegressor<Arx<float>> && OnlineRegressor<Narx<float>>);

TEST_CASE("ARX and NARX keep the contract") {
  support::check_regressor<Arx<float>>();
  NarxOptions quick;
  quick.network.hidden = {2};
  quick.network.max_epochs = 12;
  support::check_regressor<Narx<float>>(quick);
}

TEST_CASE_TEMPLATE("ARX agrees with statsmodels' maximum likelihood", T, float, double) {
  const auto x = support::oracle_as<T>("time_series_models", "x");
  const auto y = support::oracle_as<T>("time_series_models", "y").values;
  Arx<T> model({.lags = 2});
  REQUIRE(model.fit(x.view().slice(0, 1000), std::span(y).first(1000))->stop == StopReason::converged);
  const auto expected = support::oracle("time_series_models", "arx_parameters").values;
  CHECK(std::abs(model.intercept() - expected[0]) < 0.03);
  for (std::size_t col = 0; col < 3; ++col) {
    CHECK(std::abs(model.coefficients()[col] - expected[1 + col]) < 0.003);
  }
  // Yule-Walker and the likelihood treat the ends differently. The standard error of each is 0.03.
  CHECK(std::abs(model.error_coefficients()[0] - expected[4]) < 0.01);
  CHECK(std::abs(model.error_coefficients()[1] - expected[5]) < 0.01);
  const auto forecasts = support::oracle("time_series_models", "arx_forecast").values;
  for (std::size_t lead = 1; lead <= 5; ++lead) {
    CHECK(std::abs(*model.predict_at(x.view().row(999 + lead), lead) - forecasts[lead - 1]) < 0.03);
  }

  // A target that is exactly as forecast, or missing, teaches nothing; one that is 1 higher moves the next by a[1].
  const T third = *model.predict_at(x.view().row(1002), 3);
  model.skip();
  REQUIRE(model.update(x.view().row(1001), *model.predict(x.view().row(1001)) + 1));
  CHECK(*model.predict(x.view().row(1002)) == Approx(third + model.error_coefficients()[0]).epsilon(1e-4));
}

TEST_CASE("NARX learns a nonlinear system, and follows it in closed loop") {
  constexpr std::size_t rows = 400;
  constexpr std::size_t ahead = 20;
  auto [x, y] = support::smooth_problem<float>(rows + ahead, 1);
  y[0] = y[1] = 0;
  for (std::size_t row = 2; row < y.size(); ++row) {
    y[row] = (0.9F * std::sin(y[row - 1])) - (0.3F * y[row - 2]) + x.values[row];
  }
  Narx<float> model;
  REQUIRE(model.fit(x.view().slice(0, rows), std::span(y).first(rows)));
  std::array<float, ahead> out{};
  REQUIRE(model.forecast(x.view().slice(rows, ahead), out));
  for (std::size_t step = 0; step < ahead; ++step) {
    CHECK(std::abs(out[step] - y[rows + step]) < 0.05);
    const std::span<const float> row = x.view().row(rows + step);
    REQUIRE(*model.predict(row) == out[step]);
    REQUIRE(model.update(row, out[step]));
  }
  CHECK(model.forecast(x.view(), out).error().code == ErrorCode::size_mismatch);
  const auto wide = support::smooth_problem<float>(9, 127);
  CHECK(model.fit(wide.x.view(), wide.y).error().code == ErrorCode::invalid_option);
}
