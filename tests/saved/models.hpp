#pragma once

#include <loadcast/core/model_file.hpp>
#include <loadcast/ensembles/adaptive_frame_selector.hpp>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/ensembles/stacked_holt_ensemble.hpp>
#include <loadcast/features/scaler.hpp>
#include <loadcast/models/ada_boost.hpp>
#include <loadcast/models/arx.hpp>
#include <loadcast/models/bayesian_ridge.hpp>
#include <loadcast/models/decision_tree.hpp>
#include <loadcast/models/elastic_net.hpp>
#include <loadcast/models/extra_trees.hpp>
#include <loadcast/models/frozen.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/holt.hpp>
#include <loadcast/models/lasso.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/linear_svr.hpp>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/narx.hpp>
#include <loadcast/models/nearest_neighbours.hpp>
#include <loadcast/models/online_ridge.hpp>
#include <loadcast/models/random_forest.hpp>
#include <loadcast/models/rbf_network.hpp>
#include <loadcast/models/svr.hpp>
#include <loadcast/models/tree_ensemble.hpp>
#include <vector>

#include "support/table.hpp"

namespace saved {

/// Calls `visit` with each kind of model, not yet fitted. The options matter only for writing its file.
template <class Visit>
void for_each_model(const Visit& visit) {
  using namespace loadcast;
  visit(AdaBoost<float>({.trees = 4, .max_depth = 3}));
  visit(Arx<float>());
  visit(BayesianRidge<float>());
  visit(DecisionTree<float>());
  visit(ElasticNet<float>());
  visit(ExtraTrees<float>({.trees = 3, .max_depth = 4}));
  visit(Frozen<Mlp<float>>());
  visit(Frozen<Svr<float>>());
  visit(GradientBoosting<float>({.trees = 20, .learning_rate = 0.3, .max_depth = 3}));
  visit(Holt<float>());
  visit(Lasso<float>());
  visit(Linear<double>());
  visit(LinearSvr<float>());
  visit(Mlp<float>({.hidden = {5, 3}, .max_epochs = 30}));
  visit(Narx<float>({.network = {.hidden = {3}, .max_epochs = 30}}));
  visit(NearestNeighbours<float>());
  visit(OnlineRidge<float>());
  visit(RandomForest<float>({.trees = 3}));
  visit(RbfNetwork<float>({.fuzzy_sets = 4}));
  visit(Scaler<float>());
  visit(Svr<float>());
  visit(TreeEnsemble<float>());
  visit(
      AdaptiveFrameSelector<FrameA, AbsoluteLoss, Linear<float>, DecisionTree<float>>({.rule = {.steps_per_day = 6}}));
  visit(RollingWeightedEnsemble<Linear<float>, DecisionTree<float>>());
  visit(StackedHoltEnsemble<Linear<float>>());
}

inline constexpr std::size_t columns = 3;

/// Loads a model, has it answer for some new rows and learn from them if it can. Empty where any of that is refused.
template <class Model>
std::vector<double> use_model(std::span<const std::byte> file, loadcast::Memory& memory,
                              std::vector<std::byte>* saved_again = nullptr) {
  using T = typename Model::Scalar;
  auto model = loadcast::load<Model>(file, memory, Model());
  if (!model) {
    return {};
  }
  if (saved_again != nullptr) {
    saved_again->resize(loadcast::save(*model, std::span(*saved_again)).value_or(0));
  }
  const auto data = support::smooth_problem<T>(19, columns, 2);
  std::vector<T> out(data.y.size());
  bool fine = true;
  if constexpr (std::same_as<Model, loadcast::Holt<T>>) {
    model->update(3);
    out = {model->forecast(1).value_or(0), model->forecast(5).value_or(0)};
  } else if constexpr (std::same_as<Model, loadcast::Scaler<T>>) {
    out.resize(columns);
    fine = model->transform(data.x.view().row(0), out).has_value();
  } else {
    fine = model->predict(data.x.view(), out).has_value();
    for (std::size_t row = 0; row < 3; ++row) {
      if constexpr (loadcast::OnlineRegressor<Model>) {
        fine = model->update(data.x.view().row(row), data.y[row]) && fine;
      }
      out.push_back(model->predict(data.x.view().row(row + 1)).value_or(0));
    }
  }
  return fine ? std::vector<double>(out.begin(), out.end()) : std::vector<double>{};
}

}  // namespace saved
