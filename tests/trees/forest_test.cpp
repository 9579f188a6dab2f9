#include <doctest/doctest.h>

#include <limits>
#include <loadcast/core/arena.hpp>
#include <loadcast/models/ada_boost.hpp>
#include <loadcast/models/decision_tree.hpp>
#include <loadcast/models/extra_trees.hpp>
#include <loadcast/models/random_forest.hpp>
#include <map>
#include <numeric>

#include "support/model_files.hpp"
#include "support/thread_executor.hpp"
#include "trees/helpers.hpp"

using namespace loadcast;
using namespace trees;

TEST_CASE_TEMPLATE("two threads grow the same forest, within the stated memory", Model, RandomForest<float>,
                   ExtraTrees<float>) {
  const auto data = support::smooth_problem<float>(300, 5);
  const typename Model::Options options{.trees = 19};
  std::vector<std::byte> buffer(Model::memory_needed(options, 300, 5, 2) + Memory::alignment);
  Arena arena(buffer);
  support::TwoThreads threads;
  const auto alone = fitted<Model>(options, data);
  CHECK(support::saved(fitted<Model>(options, data, {arena, threads})) == support::saved(alone));
  CHECK(predictions(fitted<Model>({.trees = 19, .seed = 1}, data), data.x) != predictions(alone, data.x));
}

TEST_CASE("a full tree parts any two values, however near or far") {
  constexpr float most = std::numeric_limits<float>::max();
  const std::vector<float> x{1, -most, std::nextafter(1.0F, 2.0F), most, 0, std::nextafter(most, 0.0F), -1e-30F};
  const support::Problem<float> data{.x = {.rows = 7, .cols = 1, .values = x}, .y = {1, 2, 3, 4, 5, 6, 7}};
  CHECK(predictions(fitted<DecisionTree<float>>({.min_leaf_rows = 1}, data), data.x) == data.y);
  CHECK(predictions(fitted<ExtraTrees<float>>({.trees = 2, .min_leaf_rows = 1}, data), data.x) == data.y);
}

TEST_CASE("a tree may be far deeper than the grower's stack") {
  support::Problem<float> data{.x = {.rows = 60, .cols = 1}, .y = std::vector<float>(60)};
  for (std::size_t row = 0; row < 60; ++row) {  // Each split takes off the largest target alone.
    data.x.values[row] = static_cast<float>(row);
    data.y[row] = std::ldexp(1.0F, 2 * static_cast<int>(row));
  }
  CHECK(predictions(fitted<DecisionTree<float>>({.min_leaf_rows = 1}, data), data.x) == data.y);
}

TEST_CASE("a table too long for the caches is split where its target steps") {
  constexpr std::size_t rows = 70'000;
  static_assert(detail::outgrow_cache<std::uint32_t>(rows));
  support::Problem<float> data{.x = {.rows = rows, .cols = 3}, .y = std::vector<float>(rows)};
  detail::Random random;
  std::ranges::generate(data.x.values, [&] { return static_cast<float>(random.below(50)); });
  for (std::size_t row = 0; row < rows; ++row) {
    const std::span<const float> x = data.x.view().row(row);
    data.y[row] = (x[1] < 2 ? 64.0F : 0) + (x[2] < 30 ? 4.0F : 0) + (x[0] < 17 ? 1.0F : 0);
  }
  const auto forest = fitted<RandomForest<float>>({.trees = 2, .max_depth = 3, .column_fraction = 1}, data);
  CHECK(predictions(forest, data.x) == data.y);
}

TEST_CASE("leaves keep to the limits on their rows and depth") {
  const auto data = support::smooth_problem<float>(500, 3);
  const auto leaves = [&](const auto& model) {
    std::map<float, std::size_t> rows;
    for (const float value : predictions(model, data.x)) {
      ++rows[value];
    }
    return rows;
  };
  CHECK(leaves(fitted<DecisionTree<float>>({.max_depth = 3}, data)).size() == 8);
  CHECK(leaves(fitted<DecisionTree<float>>({.min_leaf_rows = SIZE_MAX}, data)).size() == 1);
  for (const auto& tree : {leaves(fitted<DecisionTree<float>>({.min_leaf_rows = 13}, data)),
                           leaves(fitted<ExtraTrees<float>>({.trees = 1, .min_leaf_rows = 13}, data))}) {
    CHECK(tree.size() > 10);
    CHECK(std::ranges::all_of(tree, [](const auto& leaf) { return leaf.second >= 13; }));
  }
}

TEST_CASE("importances rank the inputs, sum to 1, and are 0 without a split") {
  auto data = support::smooth_problem<float>(300, 3);
  const auto ada_boost = fitted<AdaBoost<float>>({.trees = 5}, data);
  for (const auto& shares : {importances(ada_boost), importances(fitted<ExtraTrees<float>>({.trees = 5}, data))}) {
    CHECK(std::ranges::is_sorted(shares, std::greater{}));
    CHECK(shares[0] + shares[1] + shares[2] == doctest::Approx(1));
  }
  std::vector<float> out(2);
  CHECK(fails(ada_boost.importances(out), ErrorCode::size_mismatch));
  CHECK(fails(AdaBoost<float>().importances(out), ErrorCode::not_fitted));
  std::fill(data.y.begin(), data.y.end(), 4.0F);
  CHECK(importances(fitted<RandomForest<float>>({.trees = 2}, data)) == std::vector<float>(3));
}

TEST_CASE("AdaBoost stops at a perfect tree") {
  auto data = support::smooth_problem<float>(100, 1);
  for (std::size_t row = 0; row < 100; ++row) {
    data.y[row] = data.x.values[row] = static_cast<float>(row % 2);
  }
  const auto model = fitted<AdaBoost<float>>({}, data);
  CHECK(model.trees() == 1);
  CHECK(predictions(model, data.x) == data.y);
}

TEST_CASE("the weighted median is the one that sorting finds") {
  detail::Random random;
  for (std::size_t size = 1; size < 40; ++size) {
    std::vector<float> values;
    std::vector<float> votes;
    std::vector<float> ballots;
    for (std::size_t index = 0; index < size; ++index) {
      values.push_back(static_cast<float>(random.below(15)));
      ballots.insert(ballots.end(), 1 + random.below(5), values.back());
      votes.push_back(static_cast<float>(ballots.size()) - std::accumulate(votes.begin(), votes.end(), 0.0F));
    }
    std::ranges::sort(ballots);
    CHECK(detail::weighted_median<float>(values, votes.data()) == ballots[(ballots.size() - 1) / 2]);
  }
}

TEST_CASE("impossible forests are refused") {
  const auto data = support::smooth_problem<float>(2000, 1);
  const auto refuses = [&](auto model) { return fails(model.fit(data.x.view(), data.y), ErrorCode::invalid_option); };
  CHECK(refuses(RandomForest<float>({.trees = 0})));
  CHECK(refuses(RandomForest<float>({.row_fraction = 0})));
  CHECK(refuses(RandomForest<float>({.trees = 100'000, .min_leaf_rows = 1})));
  CHECK(refuses(ExtraTrees<float>({.column_fraction = missing<double>()})));
  CHECK(refuses(DecisionTree<float>({.min_leaf_rows = 0})));
  CHECK(refuses(AdaBoost<float>({.trees = 513})));
  const auto wide = support::smooth_problem<float>(2, 4097);
  CHECK(fails(DecisionTree<float>().fit(wide.x.view(), wide.y), ErrorCode::invalid_input));
}
