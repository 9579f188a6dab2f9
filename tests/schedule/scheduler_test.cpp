#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <loadcast/core/arena.hpp>
#include <loadcast/schedule/rivals.hpp>
#include <loadcast/schedule/scheduler.hpp>
#include <map>
#include <vector>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/resources.hpp"

using namespace loadcast;
using namespace std::chrono_literals;
using Targets = std::vector<std::size_t>;

namespace {

ErrorTable table_of(const ScheduleShape& shape, FunctionRef<double(std::size_t, std::size_t)> error) {
  ErrorTable table = *ErrorTable::create(shape);
  for (std::size_t run = 0; run < shape.runs; ++run) {
    for (std::size_t target = shape.first_target(run); target < shape.targets(); ++target) {
      REQUIRE(table.add(run, target, error(run, target)));
    }
  }
  return table;
}

ErrorTable noisy_table(const ScheduleShape& shape, std::uint64_t seed) {
  detail::Random random(seed);
  return table_of(shape, [&](std::size_t run, std::size_t target) {
    return std::sqrt(static_cast<double>(1 + target - shape.first_target(run))) + random.uniform();
  });
}

/// Two intervals and two runs a day, today and tomorrow.
ErrorTable small_table() {
  static constexpr std::array<std::array<double, 4>, 2> errors{{{1, 4, 6, 8}, {0, 2, 5, 9}}};
  return table_of({.slots = 2, .runs = 2, .days = 2},
                  [](std::size_t run, std::size_t target) { return errors[run][target]; });
}

Targets chosen(const Schedule& schedule, std::size_t run) {
  Targets targets;
  for (std::size_t target = 0; target < schedule.shape().targets(); ++target) {
    if (schedule.recomputes(run, target)) {
      targets.push_back(target);
    }
  }
  return targets;
}

/// Follows the schedule on an absolute clock, and averages what is held through one late day.
double replayed_error(const Schedule& schedule, const ErrorTable& errors) {
  const ScheduleShape shape = schedule.shape();
  std::map<std::size_t, double> held;
  double sum = 0;
  double count = 0;
  for (std::size_t now = 0; now < (shape.days + 1) * shape.runs; ++now) {
    const std::size_t run = now % shape.runs;
    const std::size_t day = now / shape.runs;
    for (std::size_t target = shape.first_target(run); target < shape.targets(); ++target) {
      if (schedule.recomputes(run, target)) {
        held[(day * shape.slots) + target] = errors.mean(run, target);
      }
      if (day == shape.days) {
        sum += held.at((day * shape.slots) + target);
        ++count;
      }
    }
  }
  return sum / count;
}

}  // namespace

TEST_CASE("the paper's deadline allows 165 forecasts for each region") {
  CHECK(*budget_for({.limit = 7min, .setup = 0.6329s, .per_forecast = 0.1336s, .sites = 19}) == 165);
  CHECK(*budget_for({.limit = 0.3s, .per_forecast = 0.1s}) == 3);
  CHECK(!budget_for({.limit = 1s, .setup = 2s, .per_forecast = 0.1s}));
  CHECK(!budget_for({.limit = 1s}));
  CHECK(!budget_for({.limit = 1s, .per_forecast = 0.1s, .sites = 0}));
}

TEST_CASE("a small schedule, worked out") {
  // Midnight: the new day takes two of three; target 0 would gain 5 - 1 and target 1 gain 8 - 4, and the nearer wins.
  // Noon: target 1 gains 8 - 2, target 2 gains 6 - 5, and target 3 would lose 1.
  const ErrorTable errors = small_table();
  const auto plan = plan_schedule(errors, {.budget = 3});
  REQUIRE(plan);
  CHECK(plan->converged);
  CHECK(chosen(plan->schedule, 0) == Targets{0, 2, 3});
  CHECK(chosen(plan->schedule, 1) == Targets{1, 2});
  CHECK(plan->mean_error == doctest::Approx(((1 + 8 + 6 + 8) + (2 + 5 + 8)) / 7.0));

  // Filling the budget spoils target 3 at noon, so at midnight it has 9 - 4 to gain.
  const auto filled = plan_schedule(errors, {.budget = 3, .fill_budget = true});
  CHECK(chosen(filled->schedule, 0) == Targets{1, 2, 3});
  CHECK(chosen(filled->schedule, 1) == Targets{1, 2, 3});

  const std::array<double, 4> weights{1, 2, 1, 1};
  const auto weighted = plan_schedule(errors, {.budget = 3, .lead_weights = weights});
  CHECK(chosen(weighted->schedule, 0) == Targets{1, 2, 3});
  CHECK(weighted->mean_error == doctest::Approx(((5 + (2 * 4) + 6 + 8) + (2 + (2 * 5) + 8)) / 9.0));
}

TEST_CASE("a budget below a day's intervals reaches the new day over several runs") {
  const auto plan = plan_schedule(small_table(), {.budget = 1});
  CHECK(chosen(plan->schedule, 0) == Targets{2});
  CHECK(chosen(plan->schedule, 1) == Targets{3});
  CHECK(!plan->schedule.covers(0, 3));
  CHECK(plan->schedule.covers(1, 3));
  CHECK(plan->schedule.covers(0, 1));
  CHECK(plan->mean_error == doctest::Approx(((6 + 9 + 6 + 9) + (9 + 6 + 9)) / 7.0));
}

TEST_CASE("plans keep their budget, and their stated error is that of following them") {
  std::size_t cycles = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const ScheduleShape shape{.slots = 12, .runs = seed % 2 == 0 ? 12U : 4U, .days = 1 + (seed % 5)};
    const ErrorTable errors = noisy_table(shape, seed);
    const std::size_t budget = 12 + (seed % 7);
    const auto plan = plan_schedule(errors, {.budget = budget, .fill_budget = seed % 3 != 0, .max_days = 20});
    REQUIRE(plan);
    CHECK(plan->schedule.peak() <= budget);
    CHECK(plan->days <= shape.days + 20);
    CHECK(plan->mean_error == doctest::Approx(replayed_error(plan->schedule, errors)));
    const Schedule random = *random_schedule(shape, budget, seed);
    CHECK(random.count(0) == std::min(budget, shape.targets()));
    CHECK(plan->mean_error <= replayed_error(random, errors) + 1e-9);
    cycles += plan->converged ? 0U : 1U;
  }
  CHECK(cycles > 0);  // So the bound on the loop was needed.
  CHECK(cycles < 60);
}

TEST_CASE("the search finds the budget that brute force does") {
  const ScheduleShape shape{.slots = 6, .runs = 6, .days = 4};
  const ErrorTable errors = noisy_table(shape, 1);
  const auto best = search_budget(errors, errors, {.budget = 1000, .fill_budget = true});
  REQUIRE(best);
  CHECK(best->budget < shape.targets());
  for (std::size_t budget = 1; budget <= shape.targets(); ++budget) {
    const double error = plan_schedule(errors, {.budget = budget, .fill_budget = true})->mean_error;
    CHECK((budget < best->budget ? error > best->mean_error : error >= best->mean_error));
  }
  const ErrorTable later = noisy_table(shape, 2);
  const auto judged = search_budget(errors, later, {.budget = 9, .max_budgets = 3});
  CHECK(judged->budget % 3 == 0);
  CHECK(judged->mean_error == *judged->schedule.mean_error(later));
}

TEST_CASE("the rivals' busiest runs are those of the paper's table 5") {
  const ScheduleShape paper;
  CHECK(complete_schedule(paper)->peak() == 240);
  CHECK(fixed_table_schedule(paper)->count(9) == 207);
  CHECK(fixed_table_schedule(paper)->peak() == 207);
  CHECK(fixed_table_schedule(paper)->count(1) == 0);
  CHECK(stalest_day_schedule(paper)->peak() == 48);
  CHECK(random_schedule(paper, 71)->peak() == 71);
  CHECK(*random_schedule(paper, 71, 1) != *random_schedule(paper, 71, 2));

  // After the new day, the others take turns.
  const Schedule stalest = *stalest_day_schedule(paper);
  std::map<std::size_t, int> turns;
  for (std::size_t run = 0; run < 9; ++run) {
    ++turns[chosen(stalest, run).back() / 24];
  }
  CHECK(chosen(stalest, 0).back() == 239);
  CHECK(turns.size() == 9);
}

TEST_CASE("the rivals cover every target at any step") {
  for (const ScheduleShape shape :
       {ScheduleShape{96, 96, 15}, ScheduleShape{48, 3, 2}, ScheduleShape{1, 1, 31}, ScheduleShape{144, 24, 1}}) {
    for (const auto& rival : {complete_schedule(shape), fixed_table_schedule(shape), stalest_day_schedule(shape),
                              random_schedule(shape, shape.slots)}) {
      std::size_t covered = 0;
      for (std::size_t target = 0; target < shape.targets(); ++target) {
        covered += rival->covers(0, target) ? 1U : 0U;
      }
      CHECK(covered == shape.targets());
    }
  }
}

TEST_CASE("the scheduler refuses what it cannot use") {
  CHECK(!ErrorTable::create({.slots = 24, .runs = 5}));
  CHECK(!Schedule::create({.runs = 0}));
  CHECK(!stalest_day_schedule({.days = 32}));
  CHECK(!random_schedule({.runs = 0}, 5));
  ErrorTable empty = *ErrorTable::create({});
  CHECK(!empty.add(3, 2, 1));
  CHECK(!empty.add(0, 240, 1));
  CHECK(!empty.add(0, 0, missing<double>()));
  CHECK(!empty.add(0, 0, -1));
  CHECK(plan_schedule(empty, {.budget = 50}).error().code == ErrorCode::not_enough_data);

  const ErrorTable errors = small_table();
  CHECK(plan_schedule(errors, {}).error().code == ErrorCode::invalid_option);
  for (const std::vector<double>& weights : {std::vector<double>{1}, {0, 0, 0, 0}, {1, -1, 1, 1}}) {
    CHECK(!plan_schedule(errors, {.budget = 2, .lead_weights = weights}));
  }
  CHECK(complete_schedule({})->mean_error(errors).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("an error table that was moved from is empty") {
  auto table = ErrorTable::create({.slots = 2, .runs = 1, .days = 1});
  ErrorTable moved = std::move(*table);
  CHECK(moved.add(0, 0, 1).has_value());
  CHECK_FALSE(table->add(0, 0, 1).has_value());
  CHECK(table->count(0, 0) == 0);
}

TEST_CASE("planning stays within its stated memory, and a schedule survives a file") {
  const ScheduleShape shape{.slots = 24, .runs = 12, .days = 3};
  const ErrorTable errors = noisy_table(shape, 3);
  std::vector<std::byte> buffer(scheduler_memory_needed(shape) + Memory::alignment);
  Arena arena(buffer);
  bool planned = false;
  CHECK(support::mallocs_during([&] { planned = search_budget(errors, errors, {.budget = 30}, arena).has_value(); }) ==
        0);
  CHECK(planned);
  for (std::size_t allowance = 0; allowance < 5; ++allowance) {
    support::WatchedMemory memory;
    memory.allowance = allowance;
    CHECK(plan_schedule(errors, {.budget = 30}, memory).error().code == ErrorCode::out_of_memory);
  }

  const Schedule schedule = (*plan_schedule(errors, {.budget = 30})).schedule;
  std::vector<std::byte> file = support::saved(schedule);
  CHECK(*load<Schedule>(file) == schedule);
  file[detail::header_bytes + 11] = std::byte{9};  // Nine days, with the bits of three.
  support::reseal(file);
  CHECK(load<Schedule>(file).error().code == ErrorCode::corrupt_file);
}
