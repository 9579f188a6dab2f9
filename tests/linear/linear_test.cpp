#include <loadcast/features/scaler.hpp>
#include <loadcast/models/bayesian_ridge.hpp>
#include <loadcast/models/elastic_net.hpp>
#include <loadcast/models/lasso.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/linear_svr.hpp>

#include "support/comparison.hpp"
#include "support/oracle.hpp"
#include "support/regressor_contract.hpp"

using namespace loadcast;
using support::largest_difference, support::predicted, support::trained;

namespace {

std::vector<double> expected(const char* name) { return support::oracle("linear_sklearn", name).values; }

template <class T>
support::Problem<T> oracle_problem() {
  return {support::oracle_as<T>("linear_sklearn", "x"), support::oracle_as<T>("linear_sklearn", "y").values};
}

/// The target is near 500, with a standard deviation near 50.
template <class Model>
double distance(const typename Model::Options& options, const char* name) {
  const auto data = oracle_problem<typename Model::Scalar>();
  return largest_difference(predicted(trained<Model>(options, data), data.x.view()), expected(name));
}

}  // namespace

static_assert(RankingRegressor<Linear<double>> && RankingRegressor<Lasso<float>> && RankingRegressor<LinearSvr<float>>);

TEST_CASE("the linear models keep the Regressor contract") {
  support::check_regressor<Linear<float>>();
  support::check_regressor<Lasso<float>>();
  support::check_regressor<ElasticNet<float>>();
  support::check_regressor<BayesianRidge<float>>();
  support::check_regressor<LinearSvr<float>>();
}

TEST_CASE_TEMPLATE("the linear models agree with scikit-learn", T, float, double) {
  const double close = sizeof(T) == 4 ? 2e-4 : 1e-6;
  CHECK(distance<Linear<T>>({}, "least_squares") < close);
  CHECK(distance<Linear<T>>({.l2 = 20}, "ridge") < close);
  CHECK(distance<Linear<T>>({.l2 = 20, .standardise = false}, "raw_ridge") < close);
  CHECK(distance<Lasso<T>>({.penalty = 0.02, .tolerance = 1e-10}, "lasso") < close);
  CHECK(distance<Lasso<T>>({.penalty = 3, .tolerance = 1e-10, .standardise = false}, "raw_lasso") < close);
  CHECK(distance<Lasso<T>>({.penalty = 0.02}, "lasso") < 5e-3);
  CHECK(distance<ElasticNet<T>>({.penalty = 0.05, .l1_ratio = 0.3, .tolerance = 1e-10}, "elastic_net") < close);
  CHECK(distance<BayesianRidge<T>>({.tolerance = 1e-10}, "bayesian") < close);
  CHECK(distance<BayesianRidge<T>>({.tolerance = 1e-10, .standardise = false}, "raw_bayesian") < close);
  CHECK(distance<LinearSvr<T>>({.c = 2, .tolerance = 1e-6, .max_epochs = 5000}, "svr") < 0.05);
  CHECK(distance<LinearSvr<T>>({.c = 0.002, .epsilon = 0, .tolerance = 1e-6}, "weak_svr") < 0.05);
}

TEST_CASE("coefficients, the intercept and the chosen penalty are in the data's units") {
  const auto data = oracle_problem<double>();
  const auto plain = trained<Linear<double>>({}, data);
  CHECK(largest_difference(plain.coefficients(), expected("coefficients")) < 1e-7);
  CHECK(plain.intercept() == doctest::Approx(expected("intercept")[0]).epsilon(1e-9));
  CHECK(trained<BayesianRidge<double>>({.standardise = false}, data).l2() ==
        doctest::Approx(expected("raw_bayesian_l2")[0]).epsilon(1e-3));

  const auto sparse = trained<Lasso<double>>({.penalty = 3, .standardise = false}, data);
  const std::vector<double> theirs = expected("raw_lasso_coefficients");
  REQUIRE(std::ranges::count(theirs, 0.0) > 2);
  for (std::size_t col = 0; col < theirs.size(); ++col) {
    CHECK((sparse.coefficients()[col] == 0) == (theirs[col] == 0));
  }
}

TEST_CASE("collinear inputs share their weight, and importances ignore units") {
  auto data = support::smooth_problem<float>(500, 5);
  for (std::size_t row = 0; row < 500; ++row) {
    const std::span<float> x = data.x.view().row(row);
    x[2] = (1000 * x[0]) + 3e4F;  // A copy in another unit, up to rounding.
    x[3] = 0.1F;
    x[4] = x[1];
    data.y[row] = (6 * x[0]) - (2 * x[1]);
  }
  const auto model = trained<Linear<float>>({}, data);
  CHECK(largest_difference(predicted(model, data.x.view()), data.y) < 2e-5);
  std::vector<float> shares(5);
  REQUIRE(model.importances(shares).has_value());
  CHECK(largest_difference(shares, std::vector{0.375, 0.125, 0.375, 0.0, 0.125}) < 0.02);
  CHECK(model.importances(std::span(shares).first(4)).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("more inputs than rows are fitted exactly, and overflow is an error") {
  auto data = support::smooth_problem<double>(10, 40);
  CHECK(largest_difference(predicted(trained<Linear<double>>({}, data), data.x.view()), data.y) < 1e-8);
  data.x.view()(3, 3) = 1e200;
  CHECK(Linear<double>().fit(data.x.view(), data.y).error().code == ErrorCode::numerical_failure);
  CHECK(LinearSvr<double>().fit(data.x.view(), data.y).error().code == ErrorCode::numerical_failure);
}

TEST_CASE("the linear SVR converges quickly whatever c is, also on nearly collinear inputs") {
  for (const std::size_t cols : {1U, 40U}) {
    auto data = support::smooth_problem<float>(3000, cols, cols);
    for (std::size_t at = 0; at < data.x.values.size(); ++at) {
      data.x.values[at] += at % cols == 0 ? 0 : 5 * data.x.values[at - (at % cols)];
    }
    const auto error = [&](const auto& model) {
      return support::rms_difference(predicted(model, data.x.view()), data.y);
    };
    for (const double c : {1.0, 1e6}) {
      CAPTURE(cols);
      CAPTURE(c);
      LinearSvr<float> model({.c = c});
      CHECK(model.fit(data.x.view(), data.y)->stop == StopReason::converged);
      CHECK(error(model) < 1.03 * error(trained<Linear<float>>({}, data)));
    }
  }
}

TEST_CASE("the scaler agrees with scikit-learn, undoes itself and survives a file") {
  const auto data = oracle_problem<double>();
  for (const Scaling scaling : {Scaling::standard, Scaling::range}) {
    Scaler<double> fitted(scaling);
    REQUIRE(fitted.fit(data.x.view()).has_value());
    const auto scaler = load<Scaler<double>>(support::saved(fitted));
    support::Table<double> out = data.x;
    REQUIRE(scaler->transform(out.view(), out.view()).has_value());
    CHECK(largest_difference(out.values, expected(scaling == Scaling::range ? "range" : "standard")) < 1e-11);
    REQUIRE(scaler->restore(out.view().row(5), out.view().row(5)).has_value());
    CHECK(largest_difference(out.view().row(5), data.x.view().row(5)) < 1e-11);
  }
}

TEST_CASE("the scaler takes a constant column to 0, and refuses bad input") {
  std::vector<float> values{0.1F, 1, 0.1F, 3};
  std::vector<float> row{900, missing<float>()};
  Scaler<float> scaler;
  CHECK(scaler.transform(row, row).error().code == ErrorCode::not_fitted);
  REQUIRE(scaler.fit({values.data(), 2, 2}).has_value());
  CHECK(scaler.fit({row.data(), 1, 2}).error().code == ErrorCode::invalid_input);
  CHECK(scaler.fit({}).error().code == ErrorCode::not_enough_data);
  CHECK(scaler.transform(values, values).error().code == ErrorCode::size_mismatch);
  REQUIRE(scaler.transform(row, row).has_value());
  CHECK(row[0] == 0);
  CHECK(!is_finite(row[1]));
  REQUIRE(scaler.restore(row, row).has_value());
  CHECK(row[0] == 0.1F);
}

TEST_CASE("a scaler reports a value that overflows, and passes on one that is missing") {
  const std::array<float, 4> x{0, 0, 1e-3F, 1e6F};
  Scaler<float> scaler;
  REQUIRE(scaler.fit({x.data(), 2, 2}));
  std::array<float, 2> out{};
  CHECK(scaler.transform(std::array{3e38F, 0.F}, out).error().code == ErrorCode::numerical_failure);
  CHECK(scaler.restore(std::array{0.F, 3e38F}, out).error().code == ErrorCode::numerical_failure);
  CHECK(scaler.transform(std::array{missing<float>(), 0.F}, out));
  CHECK_FALSE(is_finite(out[0]));
}
