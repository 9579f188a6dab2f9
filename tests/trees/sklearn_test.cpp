#include <doctest/doctest.h>

#include <loadcast/models/ada_boost.hpp>
#include <loadcast/models/decision_tree.hpp>
#include <loadcast/models/extra_trees.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/random_forest.hpp>
#include <loadcast/models/tree_ensemble.hpp>

#include "support/oracle.hpp"
#include "trees/helpers.hpp"

using namespace loadcast;
using namespace trees;

namespace {

constexpr std::size_t training_rows = 600;

support::Table<double> reference(const char* name) { return support::oracle("trees_sklearn", name); }

support::Problem<double> training(const char* table = "x") {
  support::Problem<double> data{.x = reference(table), .y = reference("y").values};
  data.x.rows = training_rows;
  data.y.resize(training_rows);
  return data;
}

/// The pinball loss on the test rows, averaged over three seeds. At level 0.5 it is half the absolute error.
template <class Model>
double test_loss(typename Model::Options options, double level = 0.5) {
  const std::vector<double> y = reference("y").values;
  double sum = 0;
  for (options.seed = 0; options.seed < 3; ++options.seed) {
    const std::vector<double> out = predictions(fitted<Model>(options, training()), reference("x"));
    for (std::size_t row = training_rows; row < y.size(); ++row) {
      sum += std::max(level * (y[row] - out[row]), (1 - level) * (out[row] - y[row]));
    }
  }
  return sum / static_cast<double>(3 * (y.size() - training_rows));
}

double off_by(double ours, const char* name, std::size_t index = 0) {
  return std::abs((ours / reference(name).values[index]) - 1);
}

}  // namespace

TEST_CASE("a decision tree is scikit-learn's, on unseen rows too") {
  const auto tree = fitted<DecisionTree<double>>({.max_depth = 7, .min_leaf_rows = 8}, training());
  CHECK(largest_difference(predictions(tree, reference("x")), reference("tree").values) < 1e-12);
  CHECK(largest_difference(importances(tree), reference("tree_importances").values) < 1e-12);
}

TEST_CASE("the forests' errors are within 3 % of scikit-learn's") {
  const RandomForestOptions options{.trees = 40, .min_leaf_rows = 3, .column_fraction = 0.5};
  CHECK(off_by(2 * test_loss<RandomForest<double>>(options), "forest_error") < 0.03);
  CHECK(largest_difference(importances(fitted<RandomForest<double>>(options, training())),
                           reference("forest_importances").values) < 0.03);
  CHECK(off_by(2 * test_loss<ExtraTrees<double>>({.trees = 40, .min_leaf_rows = 3, .column_fraction = 0.5}),
               "extra_error") < 0.03);
}

TEST_CASE("AdaBoost's error is within 3 % of scikit-learn's under each loss") {
  for (const AdaBoostLoss loss : {AdaBoostLoss::linear, AdaBoostLoss::squared, AdaBoostLoss::exponential}) {
    const double error = 2 * test_loss<AdaBoost<double>>({.trees = 30, .max_depth = 6, .loss = loss});
    CHECK(off_by(error, "ada_errors", static_cast<std::size_t>(loss)) < 0.03);
  }
}

TEST_CASE("boosting grows scikit-learn's trees where each value has a bin, with missing values too") {
  const auto data = training("coarse");
  const auto model = fitted<GradientBoosting<double>>(
      {.trees = 20, .learning_rate = 0.2, .max_depth = 4, .min_leaf_rows = 15, .l2 = 2}, data);
  CHECK(largest_difference(predictions(model, data.x), reference("boosted").values) < 1e-6);
}

TEST_CASE("boosting's Huber and quantile errors are at most 3 % above scikit-learn's") {
  GradientBoostingOptions options{.learning_rate = 0.2, .max_depth = 4, .min_leaf_rows = 15, .l2 = 0, .bins = 255};
  options.trees = 60;
  options.loss = BoostingLoss::quantile;
  options.quantile = 0.8;
  CHECK(test_loss<GradientBoosting<double>>(options, 0.8) < 1.03 * reference("pinball").values[0]);
  options.trees = 40;
  options.loss = BoostingLoss::huber;
  options.row_fraction = 0.8;
  CHECK(off_by(2 * test_loss<GradientBoosting<double>>(options), "huber_error") < 0.03);
}

TEST_CASE("a forest exported from scikit-learn predicts as it did there") {
  const support::Table<double> fields = reference("nodes");
  std::vector<TreeNode<double>> nodes;
  for (std::size_t row = 0; row < fields.rows; ++row) {
    const auto whole = [&](std::size_t col) { return static_cast<std::int32_t>(fields.view()(row, col)); };
    nodes.push_back({fields.view()(row, 0), whole(1), whole(2), whole(3), whole(4) != 0});
  }
  const std::vector<std::size_t> sizes = support::oracle_as<std::size_t>("trees_sklearn", "sizes").values;
  const auto model = TreeEnsemble<double>::from_parts({.average = true}, nodes, sizes, 6);
  REQUIRE(model.has_value());
  CHECK(largest_difference(predictions(*model, reference("coarse")), reference("exported").values) < 1e-12);
}
