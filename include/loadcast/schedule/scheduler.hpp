#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/core/resources.hpp>
#include <loadcast/schedule/deadline.hpp>
#include <loadcast/schedule/detail/run_simulator.hpp>
#include <loadcast/schedule/error_table.hpp>
#include <loadcast/schedule/schedule.hpp>
#include <loadcast/schedule/scheduler_options.hpp>
#include <utility>

// Candela Esclapez et al., Energies 15, 3670 (2022).
namespace loadcast::inline LOADCAST_ABI {

struct SchedulePlan {
  Schedule schedule{};
  std::size_t budget = 0;
  double mean_error = 0;   ///< On the errors that it was chosen by, which flatters it.
  std::size_t days = 0;    ///< Days simulated.
  bool converged = false;  ///< Whether two days in a row agreed. Otherwise the schedule is that of the best day.
};

/// Enough for `plan_schedule` or `search_budget`, the result included.
inline std::size_t scheduler_memory_needed(const ScheduleShape& shape) noexcept {
  return detail::RunSimulator::memory_needed(shape) + (4 * Schedule::memory_needed(shape));
}

/// Each run takes the targets never forecast, nearest first, then those whose error should fall the most.
inline Result<SchedulePlan> plan_schedule(const ErrorTable& errors, const SchedulerOptions& options,
                                          Resources resources = {}) noexcept {
  const ScheduleShape& shape = errors.shape();
  LOADCAST_TRY(detail::check_budget(shape, options.budget));
  LOADCAST_TRY(options.validate());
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
  LOADCAST_TRY(options.validate());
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

#include <loadcast/core/detail/restore_macros.inc>
