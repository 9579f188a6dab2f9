#include <doctest/doctest.h>

#include <array>
#include <loadcast/ensembles/frame_choice.hpp>
#include <loadcast/ensembles/held_forecasts.hpp>
#include <loadcast/ensembles/rolling_weights.hpp>
#include <vector>

#include "support/model_files.hpp"
#include "support/table.hpp"

using namespace loadcast;
using doctest::Approx;
using Three = std::array<double, 3>;

namespace {

const double none = missing<double>();

/// The paper's formula, written out: the MAE of the combination when the newest known error is `lead` rows old.
double plain_replay(MatrixView<const double> forecasts, std::size_t window, std::size_t lead) {
  double total = 0;
  for (std::size_t row = lead; row < forecasts.rows(); ++row) {
    double sum = 0;
    double weights = 0;
    for (std::size_t member = 0; member < forecasts.cols(); ++member) {
      double error = 0;
      for (std::size_t back = lead; back < lead + window && back <= row; ++back) {
        error += std::abs(forecasts(row - back, member));
      }
      sum += forecasts(row, member) / error;
      weights += 1 / error;
    }
    total += std::abs(sum / weights);
  }
  return total;
}

/// Who serves on each of 22 days of two steps, if member `day % 3` is the best on that day.
template <class Frame>
std::vector<std::size_t> servers(std::size_t lead = 1) {
  auto rule = FrameChoice<double, Frame>::create(3, {.steps_per_day = 2, .lead = lead});
  std::vector<std::size_t> chosen;
  for (std::size_t day = 0; day < 22; ++day) {
    chosen.push_back(rule->chosen());
    Three forecasts{12, 12, 12};
    forecasts[day % 3] = 11;
    REQUIRE((rule->update(forecasts, 10) && rule->update(forecasts, 10)));
  }
  return chosen;
}

}  // namespace

TEST_CASE("weights are inverse to the MAE over the window") {
  auto rule = RollingWeights<double>::create(3, {.min_window = 2, .max_window = 2});
  CHECK(*rule->combine(Three{3, 6, 9}) == Approx(6));
  REQUIRE(rule->update(Three{90, 0, 0}, 10).has_value());  // Leaves the window.
  REQUIRE(rule->update(Three{11, 7, 14}, 10).has_value());
  REQUIRE(rule->update(Three{50, 50, 50}, none).has_value());
  REQUIRE(rule->update(Three{9, 11, 6}, 10).has_value());
  CHECK(rule->mean_loss(1) == 2);
  CHECK(rule->weights()[0] == Approx(4.0 / 7));
  CHECK(*rule->combine(Three{7, 14, 21}) == Approx(11));
  CHECK(*rule->combine(Three{none, 3, 6}) == Approx(4));
  CHECK(rule->combine(Three{none, none, none}).error().code == ErrorCode::numerical_failure);
  CHECK(rule->update(std::array<double, 2>{}, 1).error().code == ErrorCode::size_mismatch);

  auto squared = RollingWeights<float, SquaredLoss>::create(2);
  REQUIRE(squared->update(std::array{1.F, 2.F}, 0).has_value());
  CHECK(squared->weights()[0] == Approx(0.8));
  CHECK(load<RollingWeights<float>>(support::saved(*squared)).error().code == ErrorCode::wrong_model);
}

TEST_CASE("members without error share all the weight, and one without a score has none") {
  auto rule = RollingWeights<double>::create(3);
  REQUIRE(rule->update(Three{5, 5, 6}, 5).has_value());
  CHECK(*rule->combine(Three{1, 3, 100}) == 2);
  CHECK(*rule->combine(Three{none, none, 100}) == 100);
  rule = RollingWeights<double>::create(3);
  REQUIRE(rule->update(Three{none, 4, 6}, 5).has_value());
  CHECK(*rule->combine(Three{100, 1, 3}) == 2);
  CHECK_FALSE(RollingWeights<double>::create(0));
  CHECK_FALSE(RollingWeights<double>::create(3, {.min_window = 0}));
  CHECK(RollingWeights<double>().combine({}).error().code == ErrorCode::not_fitted);
}

TEST_CASE("the window search equals brute force, with scores delayed by the lead") {
  std::size_t differing = 0;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    detail::Random random(seed);
    support::Table<double> forecasts{.rows = 200, .cols = 3};
    for (std::size_t at = 0; at < forecasts.values.size(); ++at) {
      forecasts.values[at] = random.normal() * ((at / 30) % 3 == at % 3 ? 1 : 5);
    }
    std::array<std::size_t, 2> best{3, 3};
    for (const std::size_t run : {0U, 1U}) {
      const std::size_t lead = 1 + (7 * run);
      for (std::size_t window = 4; window <= 15; ++window) {
        const bool better =
            plain_replay(forecasts.view(), window, lead) < plain_replay(forecasts.view(), best[run], lead);
        best[run] = better ? window : best[run];
      }
      CHECK(
          RollingWeights<double>::from_history(forecasts.view(), std::vector<double>(200), {.lead = lead})->window() ==
          best[run]);
    }
    differing += best[0] != best[1] ? 1U : 0U;
  }
  CHECK(differing > 4);
}

TEST_CASE("held forecasts come back after their lead, once") {
  auto held = HeldForecasts<double>::create(1, 3);
  for (int step = 0; step < 12; ++step) {
    if (step != 5) {
      held->hold()[0] = step + 2;
    }
    const std::span<const double> due = held->advance();
    CHECK((step < 2 || step == 7 ? due.empty() : due.size() == 1 && due[0] == step));
  }
}

TEST_CASE("frames A, B and C use last week's, yesterday's and the same weekday's winner") {
  const auto a = servers<FrameA>();
  const auto b = servers<FrameB>();
  const auto c = servers<FrameC>();
  const auto c_day_ahead = servers<FrameC>(3);
  for (std::size_t day = 7; day < 22; ++day) {
    CHECK(a[day] == (day / 7) - 1);  // The member that wins a week's first day wins three of its days.
    CHECK(b[day] == (day - 1) % 3);
    CHECK(c[day] == (day - 7) % 3);
    CHECK(c_day_ahead[day] == (day + 1 - 7) % 3);
  }
  CHECK(c[3] == 2);  // Yesterday stands in during the first week.
}

TEST_CASE("the error matrix holds mean losses, and method weights tip the choice") {
  using Rule = FrameChoice<double, FrameB, PercentageLoss>;
  const std::array forecasts{0.0, 0.0, 0.0, 11.0, 12.0, none, 5.0, 5.0, 5.0, 22.0, 21.0, none, 55.0, 40.0, none};
  const std::array actuals{1.0, 10.0, 0.0, 20.0, 50.0};
  const MatrixView<const double> history(forecasts.data(), 5, 3);
  auto rule = Rule::from_history(history, actuals, {.steps_per_day = 2, .kept_frames = 2});
  REQUIRE(rule->errors().rows() == 2);
  CHECK(rule->errors()(0, 1) == Approx(0.2));  // The zero load has no percentage.
  CHECK(rule->errors()(1, 0) == Approx(0.1));
  CHECK(rule->errors()(1, 1) == Approx(0.125));
  CHECK_FALSE(is_finite(rule->errors()(1, 2)));
  CHECK(*rule->combine(Three{1, 2, 3}) == 1);
  CHECK(*rule->combine(Three{none, 2, 3}) == 2);
  CHECK(*rule->combine(Three{none, none, 3}) == 3);
  CHECK(Rule::from_history(history, actuals, {.steps_per_day = 2, .method_weights = {1.3}})->chosen() == 1);
  CHECK_FALSE(Rule::create(3, {.method_weights = {-1}}));

  const auto file = support::saved(*rule);
  CHECK(load<Rule>(file)->errors()(1, 1) == Approx(0.125));
  CHECK(load<FrameChoice<double, FrameC, PercentageLoss>>(file).error().code == ErrorCode::wrong_model);
}
