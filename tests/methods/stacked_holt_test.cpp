#include <doctest/doctest.h>

#include <loadcast/methods/stacked_holt.hpp>

#include "support/method_contract.hpp"
#include "support/method_trial.hpp"
#include "support/refit_checkpoint.hpp"

using namespace loadcast;
using namespace std::chrono_literals;
using Trial = support::MethodTrial<StackedHolt<float>>;

TEST_CASE("stacked-holt keeps the method contract") {
  support::MethodContract<StackedHolt<float>>::check({.history_days = 60, .max_rows = 400});
}

TEST_CASE("each first level of stacked-holt beats last week, and Holt improves its first hour") {
  for (const FirstLevel level : {FirstLevel::linear, FirstLevel::neural, FirstLevel::svr}) {
    StackedHoltOptions options{
        .first_level = level, .units = 2, .search_size = true, .history_days = 40, .max_rows = 300};
    const auto stacked = Trial({.step = 30min}, options).errors(30, 10);
    options.second_level = SecondLevel::none;
    const auto alone = Trial({.step = 30min}, options).errors(30, 10);
    CHECK(stacked.all < 0.5 * stacked.last_week);
    CHECK(stacked.first < 0.9 * alone.first);
  }
}

TEST_CASE("stacked-holt works at daily steps") {
  const auto errors =
      Trial({.step = 24h}, {.second_level = SecondLevel::plain, .loss = LossKind::percentage}).errors(120, 40);
  CHECK(errors.all < 0.7 * errors.last_week);
}

TEST_CASE("stacked-holt on weekends alone, or one hour alone, reads and answers nothing else") {
  const auto weekend = [](Instant time) { return Holidays().is_weekend(Zone().date(time)); };
  const auto ten = [](Instant time) { return time.time_since_epoch() % 24h == 10h; };
  for (const bool weekends : {true, false}) {
    const StackedHoltOptions options{.weekends_only = weekends, .hour = weekends ? std::nullopt : std::optional(10U)};
    Trial trial({.step = 1h, .horizon = 168h}, options);
    Trial disturbed({.step = 1h, .horizon = 168h}, options);
    const auto inside = [&](Instant time) { return weekends ? weekend(time) : ten(time); };
    const Instant now = Trial::start + (70 * 24h);
    trial.run_until(now);
    disturbed.run_until(now, [&](Instant time) { return disturbed.data.load(time) + (inside(time) ? 0 : 3); });
    for (std::size_t lead = 0; lead < 168; ++lead) {
      const Instant time = now + (static_cast<int>(lead) * 1h);
      const auto [value, fallback] = trial.at(lead);
      REQUIRE(fallback != inside(time));
      if (inside(time)) {
        CHECK(std::abs(value - trial.data.load(time)) < 2.5);
        CHECK(std::abs(value - disturbed.at(lead).value) < 0.5);
      }
    }
  }
}

TEST_CASE("stacked-holt refuses impossible options") {
  for (const StackedHoltOptions& options : {StackedHoltOptions{.units = 11},
                                            {.degree = 0},
                                            {.filter = -1s},
                                            {.hour = 24},
                                            {.history_days = 3},
                                            {.max_rows = 1},
                                            {.refit_every = 0s}}) {
    CHECK(options.validate().error().code == ErrorCode::invalid_option);
  }
}

TEST_CASE("a checkpoint during a refit of stacked-holt leaves that refit due") {
  support::check_checkpoint_during_refit<StackedHolt<float>>({.max_rows = 400});
}
