#include <loadcast/models/bayesian_ridge.hpp>
#include <loadcast/models/elastic_net.hpp>
#include <loadcast/models/lasso.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/linear_svr.hpp>

#include "support/regressor_contract.hpp"

using namespace loadcast;

static_assert(RankingRegressor<Linear<double>> && RankingRegressor<Lasso<float>> && RankingRegressor<LinearSvr<float>>);

TEST_CASE("the linear models keep the Regressor contract") {
  support::check_regressor<Linear<float>>();
  support::check_regressor<Lasso<float>>();
  support::check_regressor<ElasticNet<double>>();
  support::check_regressor<BayesianRidge<float>>();
  support::check_regressor<LinearSvr<float>>();
}
