// Eigen's types, in every model and ensemble.
#include <loadcast/eigen.hpp>

#include "api.hpp"

namespace api {

template <class... Models>
void take_eigen(const Eigen::MatrixXf& x, Eigen::VectorXf& y, Models&... models) {
  is<Result<FitSummary>>(models.fit(x, y)...);
  is<Result<Eigen::VectorXf>>(models.predict(x)...);
  is<Result<float>>(models.predict(x.row(0))...);
  is<Status>(models.predict(x, y)...);
}

template <template <class> class... Models>
void models_take_eigen(const Eigen::MatrixXf& x, Eigen::VectorXf& y) {
  std::tuple<Models<float>...> models;
  take_eigen(x, y, std::get<Models<float>>(models)...);
}

void eigen_models(const Eigen::MatrixXf& x, Eigen::VectorXf& y) {
  models_take_eigen<AdaBoost, AnyRegressor, Arx, BayesianRidge, DecisionTree, ElasticNet, ExtraTrees, GradientBoosting,
                    Lasso, Linear, LinearSvr, Mlp, Narx, NearestNeighbours, OnlineRidge, RandomForest, RbfNetwork, Svr,
                    TreeEnsemble>(x, y);
  RollingWeightedEnsemble<Linear<float>> rolling;
  AdaptiveFrameSelector<FrameA, AbsoluteLoss, Linear<float>> selector;
  StackedHoltEnsemble<Linear<float>> stacked;
  Frozen<Linear<float>> frozen;
  take_eigen(x, y, rolling, selector, stacked, frozen);

  const auto row = x.row(0);
  is<Status>(Arx<float>().update(row, 1), Narx<float>().update(row, 1), Mlp<float>().update(row, 1),
             OnlineRidge<float>().update(row, 1), AnyRegressor<float>().update(row, 1), rolling.update(row, 1),
             stacked.update(row, 1), Narx<float>().forecast(x, y), stacked.forecast(x, y),
             rolling.predict_members(row, y));
  is<Result<float>>(rolling.issue(row), stacked.issue(row), AnyRegressor<float>().issue(row),
                    stacked.predict_at(row, 2), Arx<float>().predict_at(row, 2));
  is<Result<FitSummary>>(Mlp<float>().partial_fit(x, y));
}

void eigen_views(const RowMatrix<float>& x, Eigen::VectorXf& y) {
  is<Out>(as_span(y));
  is<Row>(as_span(x.row(0)));
  is<Eigen::Map<Eigen::VectorXf>>(as_eigen(as_span(y)));
  is<Eigen::Map<const RowMatrix<float>, Eigen::Unaligned, Eigen::OuterStride<>>>(as_eigen(Rows(x)));
}

}  // namespace api
