#include <doctest/doctest.h>

#include <limits>
#include <loadcast/models/gradient_boosting.hpp>
#include <numeric>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/thread_executor.hpp"
#include "trees/helpers.hpp"

using namespace loadcast;
using namespace trees;
using Model = GradientBoosting<float>;

namespace {

/// One tree that takes a whole step.
constexpr Model::Options stump{.trees = 1, .learning_rate = 1, .max_depth = 1, .min_leaf_rows = 1, .l2 = 0};

support::Problem<float> one_column(const std::vector<float>& x, const std::vector<float>& y) {
  return {.x = {.rows = x.size(), .cols = 1, .values = x}, .y = y};
}

float at(const Model& model, float input) { return model.predict(std::span(&input, 1)).value_or(-999); }

}  // namespace

TEST_CASE("training in steps gives the model of fit, never allocates, and lets go of x once it is binned") {
  auto data = support::smooth_problem<float>(500, 11);
  const Model::Options options{.trees = 20, .row_fraction = 0.7, .column_fraction = 0.8, .loss = BoostingLoss::huber};
  const auto whole = fitted<Model>(options, data);
  auto trainer = Model::Trainer::start(options, data.x.view(), data.y);
  REQUIRE(trainer.has_value());
  CHECK(trainer->steps_left() == 31);
  CHECK(trainer->finish()->trees() == 0);
  std::size_t steps = 0;
  CHECK(support::mallocs_during([&] {
          while (!trainer->done() && trainer->step()) {
            if (++steps == data.x.cols) {
              std::fill(data.x.values.begin(), data.x.values.end(), 0.0F);
            }
          }
        }) == 0);
  CHECK(steps == 31);
  CHECK(trainer->step().has_value());
  CHECK(trainer->summary().stop == StopReason::completed);
  CHECK(support::saved(*trainer->finish()) == support::saved(whole));
}

TEST_CASE("a trainer that was moved from is done, and has no model") {
  const std::array<float, 4> x{1, 2, 3, 4};
  auto trainer = GradientBoosting<float>::Trainer::start({}, {x.data(), 4, 1}, x);
  const auto moved = std::move(*trainer);
  CHECK_FALSE(moved.done());
  CHECK(trainer->done());
  CHECK(trainer->step().has_value());
  CHECK(trainer->finish().error().code == ErrorCode::not_fitted);
}

TEST_CASE("two threads boost the same model") {
  const auto data = support::smooth_problem<float>(9000, 19);
  support::TwoThreads threads;
  CHECK(support::saved(fitted<Model>({.trees = 3}, data, {heap(), threads})) ==
        support::saved(fitted<Model>({.trees = 3}, data)));
}

TEST_CASE("leaves hold the constant that each loss asks for") {
  const auto data = one_column({0, 0, 0, 0, 0, 1, 1, 1, 1, 1}, {1, 2, 3, 4, 10, 101, 102, 103, 104, 140});
  Model::Options options = stump;
  CHECK(at(fitted<Model>(options, data), 1) == doctest::Approx(110));
  options.l2 = 5;
  CHECK(at(fitted<Model>(options, data), 1) == doctest::Approx(57 + (53.0 / 2)));
  options = stump;
  options.loss = BoostingLoss::quantile;
  CHECK(predictions(fitted<Model>(options, data), one_column({0, 1}, {}).x) == std::vector<float>{3, 103});
  options.quantile = 0.25;
  CHECK(predictions(fitted<Model>(options, data), one_column({0, 1}, {}).x) == std::vector<float>{2, 102});
}

TEST_CASE("a quantile model has its share of unseen rows below it") {
  const auto fresh = support::smooth_problem<float>(3000, 1, 2);
  for (const double level : {0.1, 0.5, 0.9}) {
    const auto model = fitted<Model>(
        {.trees = 80, .learning_rate = 0.3, .max_depth = 3, .loss = BoostingLoss::quantile, .quantile = level},
        support::smooth_problem<float>(2000, 1));
    const std::vector<float> out = predictions(model, fresh.x);
    const double below = std::inner_product(out.begin(), out.end(), fresh.y.begin(), 0.0, std::plus{}, std::greater{});
    CHECK(std::abs((below / 3000) - level) < 0.035);
  }
}

TEST_CASE("spikes pull the squared loss, but not Huber's, nor the absolute") {
  auto data = support::smooth_problem<float>(1000, 2);
  const std::vector<float> clean = data.y;
  for (std::size_t row = 0; row < 1000; row += 50) {
    data.y[row] += 1000;
  }
  const auto worst = [&](BoostingLoss loss) {
    return largest_difference(
        predictions(fitted<Model>({.trees = 40, .learning_rate = 0.2, .loss = loss}, data), data.x), clean);
  };
  CHECK(worst(BoostingLoss::squared) > 50);
  CHECK(worst(BoostingLoss::huber) < 1.5);
  CHECK(worst(BoostingLoss::quantile) < 1.5);
}

TEST_CASE("Huber's loss learns a target that is nearly always the same") {
  auto data = one_column(std::vector<float>(200), std::vector<float>(200));
  std::fill_n(data.x.values.begin(), 8, 1.0F);
  std::fill_n(data.y.begin(), 8, 50.0F);
  const auto model =
      fitted<Model>({.trees = 30, .learning_rate = 0.5, .min_leaf_rows = 2, .loss = BoostingLoss::huber}, data);
  CHECK(at(model, 1) == doctest::Approx(50).epsilon(0.01));
}

TEST_CASE("missing values go where the data says, or else with the majority") {
  const float gap = missing<float>();
  const float infinity = std::numeric_limits<float>::infinity();
  const std::vector<float> x{1, 2, 3, 4, gap, -infinity};
  CHECK(at(fitted<Model>(stump, one_column(x, {0, 0, 6, 6, 0, 0})), gap) == 0);
  CHECK(at(fitted<Model>(stump, one_column(x, {0, 0, 6, 6, 6, 6})), gap) == 6);
  const auto apart = fitted<Model>(stump, one_column(x, {0, 0, 0, 0, 6, 6}));
  CHECK(predictions(apart, one_column({-9, 1e30F, gap, infinity}, {}).x) == std::vector<float>{0, 0, 6, 6});
  CHECK(at(fitted<Model>(stump, one_column({1, 2, 3, 4}, {0, 0, 0, 8})), gap) == 0);
  CHECK(at(fitted<Model>(stump, one_column({1, 2, 3, 4}, {0, 8, 8, 8})), gap) == 8);
  CHECK(at(fitted<Model>(stump, one_column({gap, gap}, {2, 4})), 1) == 3);
}

TEST_CASE("early stopping keeps the best trees, and learns nothing else from the last rows") {
  auto data = support::smooth_problem<float>(400, 5);
  for (std::size_t row = 0; row < 400; ++row) {
    data.y[row] += static_cast<float>(detail::Random(row).normal());
  }
  Model::Options options{.learning_rate = 0.3, .row_fraction = 0.8, .validation_fraction = 0.25, .patience = 5};
  Model model(options);
  const auto summary = model.fit(data.x.view(), data.y);
  REQUIRE(summary.has_value());
  CHECK(summary->stop == StopReason::early_stopped);
  CHECK(summary->iterations == model.trees());

  auto head = data;
  head.x.rows = 300;
  head.y.resize(300);
  options.validation_fraction = 0;
  const auto held_out_loss = [&](std::size_t trees) {
    options.trees = trees;
    const std::vector<float> out = predictions(fitted<Model>(options, head), data.x);
    return std::inner_product(out.begin() + 300, out.end(), data.y.begin() + 300, 0.0, std::plus{},
                              [](double one, double other) { return (one - other) * (one - other); });
  };
  const double least = held_out_loss(model.trees());
  CHECK(predictions(fitted<Model>(options, head), data.x) == predictions(model, data.x));
  CHECK(importances(fitted<Model>(options, head)) == importances(model));
  for (std::size_t trees = 1; trees <= model.trees() + 5; ++trees) {
    CHECK(held_out_loss(trees) >= least);
  }
}

TEST_CASE("a stump takes the best of all cuts, for any number of columns") {
  for (const std::size_t cols : {1U, 7U, 8U, 9U, 21U}) {
    auto data = support::smooth_problem<float>(101, cols, cols);
    for (std::size_t row = 0; row < 101; ++row) {
      data.y[row] = static_cast<float>(detail::Random(cols, row).normal());
    }
    const auto explained = [&](const auto& side_of) {
      double sums[2] = {};
      double counts[2] = {};
      for (std::size_t row = 0; row < 101; ++row) {
        sums[side_of(row)] += data.y[row];
        counts[side_of(row)] += 1;
      }
      return std::min(counts[0], counts[1]) < 10 ? 0
                                                 : (sums[0] * sums[0] / counts[0]) + (sums[1] * sums[1] / counts[1]);
    };
    double best = 0;
    for (std::size_t cut = 0; cut < data.x.values.size(); ++cut) {
      best = std::max(best,
                      explained([&](std::size_t row) { return data.x.view()(row, cut % cols) > data.x.values[cut]; }));
    }
    Model::Options options = stump;
    options.min_leaf_rows = 10;
    const std::vector<float> out = predictions(fitted<Model>(options, data), data.x);
    CHECK(explained([&](std::size_t row) { return out[row] == out[0]; }) == doctest::Approx(best));
  }
}

TEST_CASE("bins are about equally full beside a value that most rows share") {
  auto data = support::smooth_problem<float>(3000, 1);
  std::fill_n(data.x.values.begin(), 2000, 0.0F);
  detail::BinnedTable<float> table;
  detail::ColumnSorter<float> sorter;
  REQUIRE((table.allocate(heap(), 3000, 1, 21) && sorter.allocate(heap(), 3000)));
  table.bin_column(data.x.view(), 0, 3000, sorter);
  std::vector<std::size_t> counts(22);
  for (std::size_t row = 0; row < 3000; ++row) {
    const std::size_t bin = table.column(0)[row];
    ++counts.at(bin);
    CHECK(data.x.values[row] <= table.edge(0, bin));
    CHECK((bin == 1 || data.x.values[row] > table.edge(0, bin - 1)));
  }
  std::sort(counts.begin(), counts.end());
  CHECK(counts[21] == 2000);
  CHECK(counts[20] < 75);
}

TEST_CASE("boosting works at any scale, or says that it overflowed") {
  const auto data = support::smooth_problem<float>(200, 2);
  const std::vector<float> plain = predictions(fitted<Model>({.trees = 5}, data), data.x);
  for (const float scale : {0x1p-90F, 0x1p90F}) {
    auto scaled = data;
    for (float& value : scaled.y) {
      value *= scale;
    }
    CHECK(predictions(fitted<Model>({.trees = 5}, scaled), data.x)[7] / scale == doctest::Approx(plain[7]));
  }
  for (const BoostingLoss loss : {BoostingLoss::squared, BoostingLoss::huber, BoostingLoss::quantile}) {
    const auto huge = one_column({1, 2, 3}, {3e38F, 3e38F, -3e38F});
    CHECK(fails(Model({.loss = loss}).fit(huge.x.view(), huge.y), ErrorCode::numerical_failure));
  }
}

TEST_CASE("impossible boosting options are refused") {
  const Model::Options impossible[] = {{.trees = 0},        {.learning_rate = 0},     {.max_depth = 0},
                                       {.max_depth = 17},   {.min_leaf_rows = 0},     {.l2 = missing<double>()},
                                       {.row_fraction = 0}, {.column_fraction = 1.5}, {.bins = 256},
                                       {.quantile = 1},     {.huber_quantile = 0},    {.validation_fraction = 1},
                                       {.patience = 0}};
  const auto data = support::smooth_problem<float>(20, 2);
  for (const Model::Options& options : impossible) {
    CHECK(fails(Model::Trainer::start(options, data.x.view(), data.y), ErrorCode::invalid_option));
  }
}
