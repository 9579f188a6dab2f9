#include <doctest/doctest.h>

#include <loadcast/models/ada_boost.hpp>
#include <loadcast/models/decision_tree.hpp>
#include <loadcast/models/extra_trees.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/random_forest.hpp>
#include <loadcast/models/tree_ensemble.hpp>

#include "support/regressor_contract.hpp"

using namespace loadcast;

static_assert(RankingRegressor<DecisionTree<double>> && RankingRegressor<RandomForest<float>> &&
              RankingRegressor<ExtraTrees<float>> && RankingRegressor<AdaBoost<float>> &&
              RankingRegressor<GradientBoosting<float>> && Regressor<TreeEnsemble<float>>);

TEST_CASE("a decision tree is a Regressor") { support::check_regressor<DecisionTree<double>>({.min_leaf_rows = 2}); }
TEST_CASE("a random forest is a Regressor") { support::check_regressor<RandomForest<float>>({.trees = 17}); }
TEST_CASE("extra trees are a Regressor") { support::check_regressor<ExtraTrees<float>>({.trees = 3}); }
TEST_CASE("AdaBoost is a Regressor") { support::check_regressor<AdaBoost<float>>({.trees = 6, .max_depth = 4}); }

TEST_CASE("gradient boosting is a Regressor under each loss") {
  for (const BoostingLoss loss : {BoostingLoss::squared, BoostingLoss::huber, BoostingLoss::quantile}) {
    support::check_regressor<GradientBoosting<float>>({.trees = 16,
                                                       .learning_rate = 0.4,
                                                       .min_leaf_rows = 5,
                                                       .row_fraction = 0.8,
                                                       .loss = loss,
                                                       .validation_fraction = loss == BoostingLoss::huber ? 0.2 : 0});
  }
}
