#include <loadcast/models/ada_boost.hpp>
#include <loadcast/models/decision_tree.hpp>
#include <loadcast/models/extra_trees.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/random_forest.hpp>
#include <loadcast/models/tree_ensemble.hpp>

#include "model_of.hpp"

namespace binding {

template <>
void name_fields(Fields& fields, loadcast::DecisionTreeOptions& options) {
  fields("max_depth", options.max_depth);
  fields("min_leaf_rows", options.min_leaf_rows);
  fields("seed", options.seed);
}

template <>
void name_fields(Fields& fields, loadcast::RandomForestOptions& options) {
  fields("trees", options.trees);
  fields("max_depth", options.max_depth);
  fields("min_leaf_rows", options.min_leaf_rows);
  fields("column_fraction", options.column_fraction);
  fields("row_fraction", options.row_fraction);
  fields("seed", options.seed);
}

template <>
void name_fields(Fields& fields, loadcast::ExtraTreesOptions& options) {
  fields("trees", options.trees);
  fields("max_depth", options.max_depth);
  fields("min_leaf_rows", options.min_leaf_rows);
  fields("column_fraction", options.column_fraction);
  fields("seed", options.seed);
}

template <>
void name_fields(Fields& fields, loadcast::AdaBoostOptions& options) {
  fields("trees", options.trees);
  fields("max_depth", options.max_depth);
  fields("min_leaf_rows", options.min_leaf_rows);
  fields("learning_rate", options.learning_rate);
  fields("loss", options.loss, {"linear", "squared", "exponential"});
  fields("seed", options.seed);
}

template <>
void name_fields(Fields& fields, loadcast::GradientBoostingOptions& options) {
  fields("trees", options.trees);
  fields("learning_rate", options.learning_rate);
  fields("max_depth", options.max_depth);
  fields("min_leaf_rows", options.min_leaf_rows);
  fields("l2", options.l2);
  fields("row_fraction", options.row_fraction);
  fields("column_fraction", options.column_fraction);
  fields("bins", options.bins);
  fields("loss", options.loss, {"squared", "huber", "quantile"});
  fields("quantile", options.quantile);
  fields("huber_quantile", options.huber_quantile);
  fields("validation_fraction", options.validation_fraction);
  fields("patience", options.patience);
  fields("seed", options.seed);
}

void add_tree_models(ModelKinds& kinds) {
  using namespace loadcast;
  add_models<DecisionTree, RandomForest, ExtraTrees, AdaBoost, GradientBoosting>(kinds);
  add_imported<TreeEnsemble<float>, TreeEnsemble<double>>(kinds);
}

ModelPointer import_trees(bool wide, Rows nodes, const std::vector<std::size_t>& sizes, std::size_t inputs, double base,
                          bool average) {
  if (nodes.cols() != 5) {
    refuse("a node has five fields");
  }
  const auto make = [&]<class T>(T /*type*/) -> ModelPointer {
    using Trees = loadcast::TreeEnsemble<T>;
    std::vector<loadcast::TreeNode<T>> parts(nodes.rows());
    for (std::size_t row = 0; row < nodes.rows(); ++row) {
      const auto whole = [&](std::size_t col) { return static_cast<std::int32_t>(nodes(row, col)); };
      parts[row] = {.value = Narrowed<T>::narrow(nodes(row, 0)),
                    .input = whole(1),
                    .left = whole(2),
                    .right = whole(3),
                    .missing_left = whole(4) != 0};
    }
    return std::make_unique<ModelOf<Trees, false>>(
        checked(Trees::from_parts({.base = base, .average = average}, parts, sizes, inputs)));
  };
  return wide ? make(double{}) : make(float{});
}

}  // namespace binding
