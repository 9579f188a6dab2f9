#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/schedule/error_table.hpp>
#include <loadcast/schedule/schedule.hpp>
#include <span>
#include <utility>

// Candela Esclapez et al., Energies 15, 3670 (2022).
namespace loadcast::inline LOADCAST_ABI {

/// A run takes `setup + per_forecast * forecasts * sites` and must end within `limit`.
struct Deadline {
  std::chrono::duration<double> limit{};
  std::chrono::duration<double> setup{};
  std::chrono::duration<double> per_forecast{};
  std::size_t sites = 1;
};

/// The most forecasts for each site that a run can make in time.
inline Result<std::size_t> budget_for(const Deadline& deadline) noexcept {
  using detail::require_option, detail::within;
  LOADCAST_TRY(
      require_option(within(deadline.limit.count(), 0, 1e9) && within(deadline.setup.count(), 0, 1e9) &&
                         within(deadline.per_forecast.count(), 1e-12, 1e9) && deadline.sites > 0,
                     "the deadline is unusable: give a positive limit, time per forecast and number of sites"));
  const double each = deadline.per_forecast.count() * static_cast<double>(deadline.sites);
  // The margin keeps an exact fit, such as 0.3 s at 0.1 s each, from rounding down.
  const double most = std::floor(((deadline.limit - deadline.setup).count() / each) + 1e-9);
  LOADCAST_TRY(require_option(most >= 1, "the deadline leaves no time for a forecast: allow more, or fewer sites"));
  return static_cast<std::size_t>(std::min(most, 1e9));
}

struct SchedulerOptions {
  std::size_t budget = 0;                ///< The most targets that one run recomputes. It must be given.
  std::span<const double> lead_weights;  ///< Empty, or how much each lead matters, in steps from 0.
  bool fill_budget = false;              ///< Spend the whole budget, as the paper does, even where no gain is expected.
  std::size_t max_days = 60;             ///< Days simulated before giving up on two equal ones.
  std::size_t max_budgets = 256;         ///< `search_budget` tries at most this many, evenly spaced.
};

struct SchedulePlan {
  Schedule schedule;
  std::size_t budget = 0;
  double mean_error = 0;   ///< On the errors that it was chosen by, which flatters it.
  std::size_t days = 0;    ///< Days simulated.
  bool converged = false;  ///< Whether two days in a row agreed. Otherwise the schedule is that of the best day.
};

namespace detail {

inline Status check_budget(const ScheduleShape& shape, std::size_t budget) noexcept {
  return require_option(budget >= shape.slots / shape.runs,
                        "the budget cannot keep up with the clock: allow at least slots / runs targets a run");
}

inline void copy_choices(const Schedule& from, Schedule& to) noexcept {
  to.clear();
  choose_where(to, [&](std::size_t run, std::size_t target) { return from.recomputes(run, target); });
}

/// Simulates the runs, and tracks the expected error of each forecast held (the paper's R).
class RunSimulator {
 public:
  static std::size_t memory_needed(const ScheduleShape& shape) noexcept {
    return bytes_for<double>(shape.targets()) + bytes_for<Candidate>(shape.targets());
  }

  /// Starts as if all but the new day had been forecast: a small budget would never clear the backlog otherwise.
  Status prepare(const ErrorTable& errors, Memory& memory) noexcept {
    const ScheduleShape& shape = errors.shape();
    LOADCAST_TRY(held_.allocate(memory, shape.targets(), never));
    for (std::size_t target = 0; target + shape.slots < shape.targets(); ++target) {
      held_[target] = errors.mean(0, target + shape.slots);
    }
    return candidates_.allocate(memory, shape.targets());
  }

  /// Writes the next day's choices to `schedule`.
  void day(const ErrorTable& errors, const SchedulerOptions& options, Schedule& schedule) noexcept {
    const ScheduleShape& shape = errors.shape();
    schedule.clear();
    for (std::size_t run = 0; run < shape.runs; ++run) {
      for (const Candidate& chosen : choose(errors, options, run)) {
        held_[chosen.target] = errors.mean(run, chosen.target);
        (void)schedule.add(run, chosen.target);
      }
    }
    std::fill(std::copy(held_.begin() + shape.slots, held_.end(), held_.begin()), held_.end(), never);
  }

 private:
  static constexpr double never = -1;      // Errors are not negative.
  static constexpr double urgent = 1e250;  // Above any weight times any error.

  struct Candidate {
    double gain = 0;
    std::size_t target = 0;
  };

  std::span<const Candidate> choose(const ErrorTable& errors, const SchedulerOptions& options,
                                    std::size_t run) noexcept {
    const std::size_t first = errors.shape().first_target(run);
    std::size_t count = 0;
    for (std::size_t target = first; target < held_.size(); ++target) {
      const double weight = options.lead_weights.empty() ? 1 : options.lead_weights[target - first];
      const double gain = held_[target] < 0 ? urgent : weight * (held_[target] - errors.mean(run, target));
      if (gain > 0 || options.fill_budget) {
        candidates_[count++] = {.gain = gain, .target = target};
      }
    }
    const std::size_t taken = std::min(count, options.budget);
    std::nth_element(candidates_.begin(), candidates_.begin() + taken, candidates_.begin() + count,
                     [](const Candidate& a, const Candidate& b) {
                       return a.gain != b.gain ? a.gain > b.gain : a.target < b.target;
                     });
    return candidates_.span().first(taken);
  }

  Array<double> held_;
  Array<Candidate> candidates_;
};

}  // namespace detail

/// Enough for `plan_schedule` or `search_budget`, the result included.
inline std::size_t scheduler_memory_needed(const ScheduleShape& shape) noexcept {
  return detail::RunSimulator::memory_needed(shape) + (4 * Schedule::memory_needed(shape));
}

/// Each run takes the targets never forecast, nearest first, then those whose error should fall the most.
inline Result<SchedulePlan> plan_schedule(const ErrorTable& errors, const SchedulerOptions& options,
                                          Resources resources = {}) noexcept {
  const ScheduleShape& shape = errors.shape();
  LOADCAST_TRY(detail::check_budget(shape, options.budget));
  LOADCAST_TRY(detail::require_option(options.max_days >= 1, "max_days is 0: allow at least one day"));
  Result<Schedule> today = Schedule::create(shape, resources);
  Result<Schedule> yesterday = Schedule::create(shape, resources);
  Result<Schedule> best = Schedule::create(shape, resources);
  if (!today || !yesterday || !best) {
    return detail::out_of_memory;
  }
  LOADCAST_TRY(today->mean_error(errors, options.lead_weights));
  detail::RunSimulator simulator;
  LOADCAST_TRY(simulator.prepare(errors, resources.memory()));

  // Until the first day's forecasts have left the horizon, a day's choices reflect the start.
  SchedulePlan plan{.schedule = std::move(*best), .budget = options.budget};
  for (; plan.days < shape.days; ++plan.days) {
    simulator.day(errors, options, *yesterday);
  }
  for (std::size_t day = 0; day < options.max_days && !plan.converged; ++day, ++plan.days) {
    simulator.day(errors, options, *today);
    plan.converged = *today == *yesterday;
    const double error = *today->mean_error(errors, options.lead_weights);
    if (day == 0 || plan.converged || error < plan.mean_error) {
      plan.mean_error = error;
      detail::copy_choices(*today, plan.schedule);
    }
    std::swap(*today, *yesterday);
  }
  return plan;
}

/// The plan whose budget, at most `options.budget`, does best on `validation`; among equals, the smallest.
/// The paper passes one table twice. Errors from another span guard against fitting the first one's noise.
inline Result<SchedulePlan> search_budget(const ErrorTable& errors, const ErrorTable& validation,
                                          SchedulerOptions options, Resources resources = {}) noexcept {
  const ScheduleShape& shape = errors.shape();
  LOADCAST_TRY(detail::check_budget(shape, options.budget));
  LOADCAST_TRY(detail::require_option(options.max_budgets >= 1, "max_budgets is 0: allow at least one"));
  const std::size_t most = std::min(options.budget, shape.targets());
  const std::size_t spread = most - (shape.slots / shape.runs);
  const std::size_t stride = (spread / options.max_budgets) + 1;
  SchedulePlan best;
  for (std::size_t below = 0; below <= spread; below += stride) {
    options.budget = most - below;
    Result<SchedulePlan> plan = plan_schedule(errors, options, resources);
    LOADCAST_TRY(plan);
    const Result<double> error = plan->schedule.mean_error(validation, options.lead_weights);
    LOADCAST_TRY(error);
    if (below == 0 || *error <= best.mean_error) {
      best = std::move(*plan);
      best.mean_error = *error;
    }
  }
  return best;
}

}  // namespace loadcast::inline LOADCAST_ABI
