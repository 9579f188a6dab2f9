#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <loadcast/core/arena.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/tuning/feature_elimination.hpp>
#include <loadcast/tuning/lags.hpp>
#include <loadcast/tuning/search.hpp>
#include <loadcast/tuning/training_window.hpp>
#include <vector>

#include "support/malloc_counter.hpp"
#include "support/oracle.hpp"
#include "support/resources.hpp"
#include "support/thread_executor.hpp"

using namespace loadcast;
using doctest::Approx;

namespace {

// The values come from "tuning_reference.py".
support::Table<double> reference(const char* name) { return support::oracle("tuning_reference", name); }

constexpr auto linear = [](Resources resources) { return Linear<double>({}, resources); };
constexpr FoldOptions four_folds{.folds = 4, .gap = 2};

}  // namespace

TEST_CASE("folds equal scikit-learn's TimeSeriesSplit") {
  const auto table = reference("folds");
  for (std::size_t row = 0; row < table.rows; ++row) {
    const auto at = [&](std::size_t col) { return static_cast<std::size_t>(table.view()(row, col)); };
    const auto fold =
        time_fold(at(0), {.folds = at(1), .test_rows = at(2), .gap = at(3), .max_training_rows = at(4)}, at(5));
    REQUIRE(fold.has_value());
    CHECK(std::array{fold->training_first, fold->training_rows, fold->test_first, fold->test_rows} ==
          std::array{at(6), at(7), at(8), at(9)});
  }
  CHECK(time_fold(3, {}, 0).error().code == ErrorCode::not_enough_data);
  CHECK(time_fold(100, {.gap = 25}, 0).error().code == ErrorCode::not_enough_data);
  CHECK(time_fold(100, {.test_rows = SIZE_MAX / 2}, 0).error().code == ErrorCode::not_enough_data);
  CHECK_FALSE(time_fold(100, {.folds = 0}, 0));
  CHECK_FALSE(time_fold(100, {}, 3));
}

TEST_CASE("cross-validation equals scikit-learn's for each loss") {
  const auto x = reference("x");
  auto y = reference("y").values;
  const auto losses = reference("losses").values;
  CHECK(*cross_validate(linear, x.view(), y, four_folds) == Approx(losses[0]));
  CHECK(*cross_validate<SquaredLoss>(linear, x.view(), y, four_folds) == Approx(losses[1]));
  CHECK(*cross_validate<PercentageLoss>(linear, x.view(), y, four_folds) == Approx(losses[2]));

  const auto ridge = [](const ParameterPoint& point, Resources resources) {
    return Linear<double>({.l2 = point[0]}, resources);
  };
  const auto found = grid_search({Parameter::linear(0, 3000, 4)}, cross_validated(ridge, x.view(), y, four_folds));
  CHECK(found->best[0] == 0);
  CHECK(found->loss == Approx(losses[0]));

  std::ranges::fill(y, 0.0);
  CHECK(cross_validate<PercentageLoss>(linear, x.view(), y).error().code == ErrorCode::undefined);
  y.pop_back();
  CHECK(cross_validate(linear, x.view(), y).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("feature elimination equals scikit-learn's RFECV") {
  const auto x = reference("x");
  const auto y = reference("y").values;
  const auto ranks = reference("ranks");
  std::vector<std::size_t> columns(x.cols);
  for (const std::size_t run : {0U, 1U}) {
    const auto rank = ranks.view().row(run);
    const auto kept = eliminate_features(linear, x.view(), y, columns, {.folds = four_folds, .step = 1 + (2 * run)});
    REQUIRE(kept.has_value());
    CHECK(kept->count == std::ranges::count(rank, 1.0));
    CHECK(kept->count < x.cols);
    CHECK(kept->loss == Approx(reference("elimination_losses").values[run]));
    CHECK(std::ranges::is_sorted(columns, {}, [&](std::size_t column) { return rank[column]; }));
    CHECK(std::ranges::is_sorted(std::span(columns).first(kept->count)));
  }
  CHECK(eliminate_features(linear, x.view(), y, columns, {.min_features = 99})->count == x.cols);
  CHECK_FALSE(eliminate_features(linear, x.view(), y, columns, {.step = 0}));
  CHECK(eliminate_features(linear, x.view(), y, {}).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("the training window stops short of a change, and a tolerance shortens it") {
  auto data = support::smooth_problem<double>(600, 3);
  std::for_each(data.y.begin(), data.y.begin() + 300, [](double& value) { value += 5; });
  const std::array<std::size_t, 4> windows{400, 200, 30, 2};
  TrainingWindowOptions options{.folds = {.test_rows = 30}};
  CHECK(search_training_window(linear, data.x.view(), data.y, windows, options)->rows == 200);
  options.tolerance = 0.5;
  CHECK(search_training_window(linear, data.x.view(), data.y, windows, options)->rows == 30);
  CHECK_FALSE(search_training_window(linear, data.x.view(), data.y, {}));
}

TEST_CASE("ACF and PACF equal those of statsmodels") {
  auto series = reference("series").values;
  std::vector<double> out(61);
  const auto matches = [&](const char* name) {
    return std::ranges::equal(out, reference(name).values, [](double a, double b) { return std::abs(a - b) < 1e-10; });
  };
  CHECK((autocorrelation<double>(series, out) && matches("acf")));
  CHECK((partial_autocorrelation<double>(series, out) && matches("pacf")));
  const auto known = reference("known").values;
  std::ranges::transform(series, known, series.begin(),
                         [](double value, double keep) { return keep > 0 ? value : missing<double>(); });
  CHECK((autocorrelation<double>(series, out) && matches("gappy_acf")));

  CHECK(autocorrelation<float>(std::vector<float>(100, 0.1F), out).error().code == ErrorCode::undefined);
  CHECK(autocorrelation<double>(std::span(series).first(60), out).error().code == ErrorCode::not_enough_data);
}

TEST_CASE("lag choice finds the lags that made the series") {
  const auto series = reference("series").values;
  std::array<std::size_t, 2> lags{};
  CHECK(*choose_lags<double>(series, lags) == 2);
  CHECK(lags == std::array<std::size_t, 2>{1, 24});
  CHECK(*choose_lags<double>(series, lags, {.criterion = LagCriterion::acf_peaks}) == 2);
  CHECK(lags == std::array<std::size_t, 2>{24, 49});  // Lag 1 pushes the second peak on, in statsmodels too.
  CHECK(*choose_lags<double>(series, lags,
                             {.min_lag = 24, .stride = 24, .criterion = LagCriterion::acf, .min_strength = 0.45}) == 1);
  CHECK_FALSE(choose_lags<double>(series, lags, {.stride = 0}));
}

TEST_CASE("each job reports, cancels, keeps to its memory and ignores the number of workers") {
  const auto x = reference("x");
  const auto y = reference("y").values;
  const std::array<std::size_t, 3> windows{20, 40, 80};
  std::array<std::size_t, 11> columns{};
  const auto run = [&](int job, Resources resources, Progress progress) -> Result<double> {
    if (job == 0) {
      return cross_validate(linear, x.view(), y, {}, resources, progress);
    }
    if (job == 1) {
      const auto kept = eliminate_features(linear, x.view(), y, columns, {}, resources, progress);
      return kept ? Result<double>(kept->loss) : kept.error();
    }
    if (job == 2) {
      const auto window = search_training_window(linear, x.view(), y, windows, {}, resources, progress);
      return window ? Result<double>(window->loss) : window.error();
    }
    const auto count = choose_lags<double>(y, columns, {.max_lag = 50, .significance = 0}, resources, progress);
    return count ? Result<double>(static_cast<double>(columns[5])) : count.error();
  };
  std::vector<std::byte> buffer(1U << 18U);
  Arena arena(buffer);
  support::TwoThreads threads;
  for (int job = 0; job < 4; ++job) {
    CAPTURE(job);
    std::size_t left = SIZE_MAX;
    const auto watch = [&](std::size_t done, std::size_t total) {
      return std::exchange(left, total - done) > total - done;
    };
    double alone = 0;
    CHECK(support::mallocs_during([&] { alone = run(job, arena, watch).value_or(-1); }) == 0);
    CHECK(left == 0);
    CHECK(run(job, {arena, threads}, {}).value_or(-2) == alone);
    CHECK(run(job, arena, [](std::size_t done, std::size_t) { return done == 0; }).error().code ==
          ErrorCode::cancelled);
    CHECK(arena.used() == 0);
    support::WatchedMemory memory;
    for (std::size_t allowance = 0; allowance < 4; ++allowance) {
      memory.allowance = allowance;
      CHECK(run(job, memory, {}).error().code == ErrorCode::out_of_memory);
      CHECK(memory.live_bytes == 0);
    }
  }
}
