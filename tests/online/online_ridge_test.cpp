#include <doctest/doctest.h>

#include <array>
#include <loadcast/models/online_ridge.hpp>

#include "support/oracle.hpp"
#include "support/regressor_contract.hpp"

using namespace loadcast;

static_assert(OnlineRegressor<OnlineRidge<float>>);

TEST_CASE("OnlineRidge keeps the contract") { support::check_regressor<OnlineRidge<float>>(); }

TEST_CASE_TEMPLATE("row by row, it reaches scikit-learn's weighted ridge", T, float, double) {
  const auto x = support::oracle_as<T>("online_ridge", "x");
  const auto y = support::oracle_as<T>("online_ridge", "y").values;
  OnlineRidge<T> model({.l2 = 2.5, .half_life_rows = 80, .solve_every = 3});
  REQUIRE(model.fit(x.view().slice(0, 1), std::span(y).first(1)).has_value());
  for (std::size_t row = 1; row < x.rows; ++row) {
    REQUIRE(model.update(x.view().row(row), y[row]).has_value());
  }
  const double tolerance = sizeof(T) == 4 ? 1e-3 : 1e-8;
  const auto expected = support::oracle("online_ridge", "coefficients").values;
  for (std::size_t input = 0; input < x.cols; ++input) {
    CHECK(model.coefficients()[input] == doctest::Approx(expected[input]).epsilon(tolerance));
  }
  CHECK(*model.predict(x.view().row(5)) ==
        doctest::Approx(support::oracle("online_ridge", "predictions").values[5]).epsilon(tolerance));
}

TEST_CASE("in float it neither drifts nor winds up over ten years of quarter hours") {
  detail::Random random(5);
  OnlineRidge<float> model({.l2 = 1e-3, .half_life_rows = 2000, .solve_every = 96});
  std::array<float, 3> row{};
  REQUIRE(model.fit({row.data(), 1, 3}, std::array{50.F}).has_value());
  bool fine = true;
  for (int step = 0; step < 350'400; ++step) {
    const bool resting = step > 1000 && step < 345'000;  // The last input does not move for most of the time.
    row = {static_cast<float>(1000 + random.normal()), static_cast<float>(random.normal()),
           resting ? 0.F : static_cast<float>(random.normal())};
    fine = model.update(row, 50 + (2 * row[0]) - row[1] + (3 * row[2])) && fine;
  }
  CHECK(fine);
  CHECK(model.coefficients()[0] == doctest::Approx(2).epsilon(1e-3));
  CHECK(model.coefficients()[2] == doctest::Approx(3).epsilon(1e-3));
  CHECK(model.update(std::array{1e30F, 0.F, 0.F}, 1).error().code == ErrorCode::numerical_failure);
  CHECK(*model.predict(std::array{1000.F, 1.F, 1.F}) == doctest::Approx(2052).epsilon(1e-5));
}

TEST_CASE("the small solver agrees with its scalar path, for any size and any leading part") {
  detail::Random random(9);
  for (const std::size_t size : {1U, 7U, 16U, 37U}) {
    support::Table<double> system{.rows = size, .cols = size + 1};
    std::vector<double> packed;
    for (std::size_t row = 0; row < size; ++row) {
      for (std::size_t col = row; col <= size; ++col) {
        system.view()(row, col) = random.uniform(-1, 1) + (row == col ? 40 : 0);
        packed.push_back(system.view()(row, col));
      }
    }
    const std::size_t last = packed.size() - 1;
    packed.resize(detail::small_system_storage(size));
    auto vector = packed;
    auto scalar = packed;
    REQUIRE(detail::factor_small_system(vector.data(), size));
    REQUIRE(detail::factor_small_system<double, detail::ScalarLanes<double>>(scalar.data(), size));
    CHECK(vector[last] == doctest::Approx(scalar[last]).epsilon(1e-12));
    for (const std::size_t count : {size, (size + 1) / 2}) {
      std::vector<double> x(count);
      detail::solve_small_system(vector.data(), size, x.data(), count);
      for (std::size_t row = 0; row < count; ++row) {
        double sum = 0;
        for (std::size_t col = 0; col < count; ++col) {
          sum += system.view()(std::min(row, col), std::max(row, col)) * x[col];
        }
        CHECK(sum == doctest::Approx(system.view()(row, size)).epsilon(1e-12));
      }
    }
    packed[last - 1] = -1;
    CHECK_FALSE(detail::factor_small_system(packed.data(), size));
  }
}
