#include <doctest/doctest.h>

#include <loadcast/eigen.hpp>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/ensembles/stacked_holt_ensemble.hpp>
#include <loadcast/models/arx.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/online_ridge.hpp>

using namespace loadcast;

namespace {

/// A model that is given column-major matrices answers as one that is given views of the same values.
/// tests/api/eigen.cxx compiles the calls of all other models.
template <class Model>
void check_like_views() {
  const Eigen::MatrixXf x = Eigen::MatrixXf::Random(120, 3);
  const Eigen::VectorXf y = x.rowwise().squaredNorm();
  const RowMatrix<float> rows = x;
  Model given_eigen;
  Model given_views;
  REQUIRE(given_eigen.fit(x.topRows(100), y.head(100)));
  REQUIRE(given_views.fit(rows.topRows(100), as_span(y.head(100))));
  for (Eigen::Index row = 100; row < 110; ++row) {
    if constexpr (requires { given_eigen.issue(x.row(row)); }) {
      CHECK(given_eigen.issue(x.row(row)).value() == given_views.issue(as_span(rows.row(row))).value());
    }
    REQUIRE(given_eigen.update(x.row(row), y(row)));
    REQUIRE(given_views.update(as_span(rows.row(row)), y(row)));
  }
  Eigen::VectorXf expected(10);
  REQUIRE(given_views.predict(rows.bottomRows(10), as_span(expected)));
  CHECK((given_eigen.predict(x.bottomRows(10)).value() == expected));

  RowMatrix<float> table(10, 2);
  if constexpr (requires { given_eigen.forecast(x, table.col(1)); }) {
    REQUIRE(given_views.forecast(rows.bottomRows(10), as_span(expected)));
    REQUIRE(given_eigen.forecast(x.bottomRows(10), table.col(1)));
    CHECK((table.col(1) == expected));
    CHECK(given_eigen.predict_at(x.row(0), 3).value() == given_views.predict_at(as_span(rows.row(0)), 3).value());
  }
  if constexpr (requires { given_eigen.predict_members(x.row(0), expected); }) {
    REQUIRE(given_views.predict_members(as_span(rows.row(0)), as_span(expected.head(2))));
    REQUIRE(given_eigen.predict_members(x.row(0), table.col(1).head(2)));
    CHECK((table.col(1).head(2) == expected.head(2)));
  }
}

}  // namespace

TEST_CASE("models and ensembles learn and predict from column-major matrices") {
  check_like_views<Arx<float>>();
  check_like_views<RollingWeightedEnsemble<Linear<float>, OnlineRidge<float>>>();
  check_like_views<StackedHoltEnsemble<Linear<float>>>();
}
