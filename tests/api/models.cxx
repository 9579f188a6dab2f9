#include "api.hpp"

namespace api {

static_assert(in_order(Activation::relu, Activation::tanh, Activation::logistic));
static_assert(in_order(MlpTraining::adam, MlpTraining::levenberg_marquardt, MlpTraining::bayesian_regularisation,
                       MlpTraining::rprop));
static_assert(in_order(MlpLoss::squared, MlpLoss::huber));
static_assert(in_order(SvrKernel::gaussian, SvrKernel::polynomial, SvrKernel::linear));
static_assert(in_order(BoostingLoss::squared, BoostingLoss::huber, BoostingLoss::quantile));
static_assert(in_order(AdaBoostLoss::linear, AdaBoostLoss::squared, AdaBoostLoss::exponential));
static_assert(OnlineRegressor<OnlineRidge<float>> && OnlineRegressor<Mlp<float>> && OnlineRegressor<Arx<float>> &&
              OnlineRegressor<Narx<float>>);

/// What every model has.
template <template <class> class Kind>
Kind<float> model(const typename Kind<float>::Options& options) {
  using Model = Kind<float>;
  static_assert(Regressor<Model> && Regressor<Kind<double>> && Archivable<Model> &&
                std::same_as<typename Model::Scalar, float>);
  Model made(options, heap());
  validates(made.options());
  is<Result<FitSummary>>(made.fit(Rows{}, Row{}));
  is<Result<float>>(made.predict(Row{}));
  is<Status>(made.predict(Rows{}, Out{}));
  is<Size>(made.inputs(), Model::memory_needed(options, 9, 2), Model::memory_needed(options, 9, 2, 4));
  is<bool>(made.fitted(), Model::accepts_missing);
  is<std::string_view>(Model::name);
  return made;
}

void linear_models(Row row, Out out) {
  const auto linear = [&](const RankingRegressor auto& each) {
    is<Row>(each.coefficients());
    is<float>(each.intercept());
    is<Status>(each.importances(out));
  };
  linear(model<Linear>(LinearOptions{.l2 = 0.5, .standardise = true}));
  linear(model<Lasso>(LassoOptions{.penalty = 0.5, .tolerance = 0.5, .max_iterations = 1, .standardise = true}));
  linear(model<ElasticNet>(
      ElasticNetOptions{.penalty = 0.5, .l1_ratio = 0.5, .tolerance = 0.5, .max_iterations = 1, .standardise = true}));
  linear(model<LinearSvr>(
      LinearSvrOptions{.c = 0.5, .epsilon = 0.5, .tolerance = 0.5, .max_epochs = 1, .standardise = true, .seed = 1}));
  const auto bayesian = model<BayesianRidge>(BayesianRidgeOptions{
      .noise_prior = 0.5, .weight_prior = 0.5, .tolerance = 0.5, .max_iterations = 1, .standardise = true});
  linear(bayesian);
  auto online = model<OnlineRidge>(OnlineRidgeOptions{.l2 = 0.5, .half_life_rows = 1.5, .solve_every = 1});
  use(bayesian.l2(), online.update(row, 1), online.coefficients());
}

void kernel_models(Rows rows, Row row) {
  const auto svr = model<Svr>(SvrOptions{.kernel = SvrKernel::linear,
                                         .c = 0.5,
                                         .epsilon = 0.5,
                                         .gamma = 0.5,
                                         .degree = 2,
                                         .constant = 0.5,
                                         .tolerance = 0.5,
                                         .max_iterations = 1,
                                         .cache_bytes = 1,
                                         .shrinking = true,
                                         .standardise = true});
  const auto rbf =
      model<RbfNetwork>(RbfNetworkOptions{.fuzzy_sets = 2, .max_centres = 1, .neighbours = 1, .width = 0.5, .l2 = 0.5});
  model<NearestNeighbours>(
      {.neighbours = NearestNeighboursOptions::max_neighbours, .weight_by_distance = true, .standardise = true});
  is<Size>(svr.support_vectors(), rbf.centres(), rbf.fuzzy_sets());
  is<Result<Svr<float>>>(Svr<float>::from_parts(svr.options(), rows, row, 0, heap()));
  is<Result<RbfNetwork<float>>>(RbfNetwork<float>::from_parts(rows, row, row, 0, heap()));
}

void networks(Rows rows, Row row) {
  auto mlp = model<Mlp>({.hidden = {MlpOptions::max_units, MlpOptions::max_layers},
                         .activation = Activation::relu,
                         .training = MlpTraining::adam,
                         .loss = MlpLoss::huber,
                         .huber_delta = 0.5,
                         .l2 = 0.5,
                         .max_epochs = 1,
                         .starts = 1,
                         .validation_fraction = 0.5,
                         .patience = 1,
                         .tolerance = 0.5,
                         .batch_size = 1,
                         .learning_rate = 0.5,
                         .final_rate_ratio = 0.5,
                         .standardise = true,
                         .incremental = true,
                         .seed = 1});
  const std::array layers{MlpLayer<float>{.weights = rows, .biases = row}};
  auto trainer = Mlp<float>::Trainer::start(mlp.options(), rows, row, heap(), &mlp);
  is<Status>(trainer->step(), trainer->step(1));
  is<bool>(trainer->done());
  is<FitSummary>(trainer->summary(), *mlp.partial_fit(rows, row));
  is<Result<Mlp<float>>>(trainer->finish(), Mlp<float>::from_parts(mlp.options(), layers, heap()));
}

void trees(Rows rows, Row row, std::span<const Size> sizes) {
  const auto grown = [](const RankingRegressor auto& each) { is<Size>(each.trees()); };
  grown(model<DecisionTree>(DecisionTreeOptions{.max_depth = 1, .min_leaf_rows = 1, .seed = 1}));
  grown(model<RandomForest>(RandomForestOptions{
      .trees = 1, .max_depth = 1, .min_leaf_rows = 1, .column_fraction = 0.5, .row_fraction = 0.5, .seed = 1}));
  grown(model<ExtraTrees>(
      ExtraTreesOptions{.trees = 1, .max_depth = 1, .min_leaf_rows = 1, .column_fraction = 0.5, .seed = 1}));
  grown(model<AdaBoost>({.trees = AdaBoostOptions::max_trees,
                         .max_depth = 1,
                         .min_leaf_rows = 1,
                         .learning_rate = 0.5,
                         .loss = AdaBoostLoss::linear,
                         .seed = 1}));
  const GradientBoostingOptions boosting{.trees = 1,
                                         .learning_rate = 0.5,
                                         .max_depth = 1,
                                         .min_leaf_rows = 1,
                                         .l2 = 0.5,
                                         .row_fraction = 0.5,
                                         .column_fraction = 0.5,
                                         .bins = 2,
                                         .loss = BoostingLoss::huber,
                                         .quantile = 0.5,
                                         .huber_quantile = 0.5,
                                         .validation_fraction = 0.5,
                                         .patience = 1,
                                         .seed = 1};
  grown(model<GradientBoosting>(boosting));
  auto trainer = GradientBoosting<float>::Trainer::start(boosting, rows, row, heap());
  is<Status>(trainer->step());
  is<Result<GradientBoosting<float>>>(trainer->finish());
  use(trainer->done(), trainer->steps_left(), trainer->summary());

  const std::array nodes{TreeNode<float>{.value = 1, .input = 0, .left = -1, .right = -1, .missing_left = true}};
  const auto imported = TreeEnsemble<float>::from_parts(
      TreeEnsembleOptions{.base = 0.5, .average = true, .ties_go_right = true}, nodes, sizes, 1, heap());
  use(imported->predict(row), imported->trees(), TreeEnsemble<float>::memory_needed(1, 1, 1));
}

void time_series(Rows rows, Row row, Out out) {
  auto holt = Holt<float>::create(HoltOptions{.alpha = 0.5, .beta = 0.5, .phi = 0.5});
  auto arx =
      model<Arx>({.lags = ArxOptions::max_lags, .regression = LinearOptions{}, .max_iterations = 1, .tolerance = 0.5});
  auto narx = model<Narx>({.lags = NarxOptions::max_lags, .network = MlpOptions{}});
  holt->start(1, 0);
  holt->update(1);
  holt->skip(2);
  arx.skip();
  narx.skip();
  is<float>(holt->level(), holt->trend(), holt->reach(2), *holt->forecast(2), *arx.predict_at(row, 2), arx.intercept());
  is<Row>(arx.coefficients(), arx.error_coefficients());
  is<Status>(narx.forecast(rows, out), narx.forecast([&](Size step) { return rows.row(step); }, out));
  use(holt->options(), narx.network(), NarxOptions::max_columns);
}

}  // namespace api
