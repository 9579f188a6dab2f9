#include <loadcast/models/bayesian_ridge.hpp>
#include <loadcast/models/elastic_net.hpp>
#include <loadcast/models/lasso.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/linear_svr.hpp>
#include <loadcast/models/online_ridge.hpp>

#include "model_of.hpp"

namespace binding {

template <>
void name_fields(Fields& fields, loadcast::LinearOptions& options) {
  fields("l2", options.l2);
  fields("standardise", options.standardise);
}

template <>
void name_fields(Fields& fields, loadcast::LassoOptions& options) {
  fields("penalty", options.penalty);
  fields("tolerance", options.tolerance);
  fields("max_iterations", options.max_iterations);
  fields("standardise", options.standardise);
}

template <>
void name_fields(Fields& fields, loadcast::ElasticNetOptions& options) {
  fields("penalty", options.penalty);
  fields("l1_ratio", options.l1_ratio);
  fields("tolerance", options.tolerance);
  fields("max_iterations", options.max_iterations);
  fields("standardise", options.standardise);
}

template <>
void name_fields(Fields& fields, loadcast::BayesianRidgeOptions& options) {
  fields("noise_prior", options.noise_prior);
  fields("weight_prior", options.weight_prior);
  fields("tolerance", options.tolerance);
  fields("max_iterations", options.max_iterations);
  fields("standardise", options.standardise);
}

template <>
void name_fields(Fields& fields, loadcast::LinearSvrOptions& options) {
  fields("c", options.c);
  fields("epsilon", options.epsilon);
  fields("tolerance", options.tolerance);
  fields("max_epochs", options.max_epochs);
  fields("standardise", options.standardise);
  fields("seed", options.seed);
}

template <>
void name_fields(Fields& fields, loadcast::OnlineRidgeOptions& options) {
  fields("l2", options.l2);
  fields("half_life_rows", options.half_life_rows);
  fields("solve_every", options.solve_every);
}

void add_linear_models(ModelKinds& kinds) {
  using namespace loadcast;
  add_models<Linear, Lasso, ElasticNet, BayesianRidge, LinearSvr, OnlineRidge>(kinds);
}

}  // namespace binding
