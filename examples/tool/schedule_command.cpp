#include <cstdio>
#include <loadcast/io/text_values.hpp>
#include <loadcast/schedule/backtest_errors.hpp>
#include <loadcast/schedule/rivals.hpp>
#include <loadcast/schedule/scheduler.hpp>
#include <numeric>

#include "tool/commands.hpp"

namespace tool {
namespace scheduling {
namespace {

using namespace loadcast;
constexpr Duration day = std::chrono::days(1);
constexpr Duration hour = std::chrono::hours(1);

template <class Value>
io::Result<Value> with_context(Result<Value> result, const std::string& context) {
  return result ? io::Result<Value>(std::move(*result)) : explained(result.error(), context);
}

io::Result<std::size_t> budget_from(const ScheduleArguments& arguments) {
  if (arguments.deadline.empty()) {
    return arguments.budget > 0 ? io::Result<std::size_t>(static_cast<std::size_t>(arguments.budget))
                                : usage_error("give --budget N, the forecasts that one run can make, or --deadline");
  }
  const auto limit = of_option("--deadline", io::parse_duration(arguments.deadline));
  LOADCAST_TRY(limit);
  using Seconds = std::chrono::duration<double>;
  return of_option("--deadline",
                   with_context(budget_for({.limit = *limit,
                                            .setup = Seconds(arguments.setup_seconds),
                                            .per_forecast = Seconds(arguments.forecast_seconds),
                                            .sites = static_cast<std::size_t>(std::max(arguments.sites, 0))}),
                                ""));
}

io::Result<ScheduleShape> shape_from(const ScheduleArguments& arguments, const Site& site) {
  Duration every = site.step;
  if (arguments.every.empty()) {
    while (every < hour || day % every != Duration{}) {
      every += site.step;
    }
  } else {
    const auto given = of_option("--every", io::parse_duration(arguments.every));
    LOADCAST_TRY(given);
    every = *given;
  }
  if (every % site.step != Duration{} || day % every != Duration{}) {
    return usage_error("--every must divide a day, and be a whole number of steps of " +
                       io::format_duration(site.step));
  }
  if (site.horizon % day != Duration{}) {
    return usage_error("--horizon: a schedule covers whole days, today included: give one such as 10d");
  }
  return ScheduleShape{.slots = site.steps_per_day(),
                       .runs = static_cast<std::size_t>(day / every),
                       .days = static_cast<std::size_t>(site.horizon / day)};
}

/// One weight for each lead, from one for each day ahead. The last goes on.
io::Result<std::vector<double>> weights_from(const std::string& text, const ScheduleShape& shape) {
  std::vector<double> weights;
  for (const std::string& part : text.empty() ? std::vector<std::string>{} : split(text, ',')) {
    const double weight = parse_number(part).value_or(-1);
    if (weight < (weights.empty() ? 1e-9 : 0) || weight > 1e9 || weights.size() == shape.targets()) {
      return usage_error("--weights: give at most one for each day of the horizon, as in 4,2,1, the first above 0");
    }
    weights.insert(weights.end(), shape.slots, weight);
  }
  weights.resize(weights.empty() ? 0 : shape.targets(), weights.empty() ? 0 : weights.back());
  return weights;
}

/// A backtest whose origins include every run, also after a clock change.
io::Result<Backtest<float>> forecast_everything(const ScheduleArguments& arguments, const Job& job,
                                                const ScheduleShape& shape) {
  Engine& engine = *job.engines.front();
  const Site& site = engine.site();
  const Instant end = job.series.times.back();
  Instant from = end - std::min<Duration>(365 * day, 2 * (end - job.series.times.front()) / 3);
  if (!arguments.from.empty()) {
    const auto given = of_option("--from", io::parse_time(arguments.from, site.zone));
    LOADCAST_TRY(given);
    from = *given;
  }
  const Duration every = day / static_cast<Slot>(shape.runs);
  const Duration common(std::gcd(every.count(), hour.count()));
  const ProgressLine progress("Forecasting every target at every run");
  return with_context(Backtest<float>::run(engine, job.series.recording(),
                                           {.from = site.zone.to_instant(LocalTime(site.zone.date(from))),
                                            .every = common % site.step == Duration{} ? common : site.step,
                                            .levels = {},
                                            .keep_members = false},
                                           {}, progress),
                      "schedule");
}

/// As in "0-5 9 23".
std::string slots_of(const Schedule& schedule, std::size_t run, std::size_t days_ahead) {
  const std::size_t slots = schedule.shape().slots;
  const auto chosen = [&](std::size_t slot) {
    return slot < slots && schedule.recomputes(run, (days_ahead * slots) + slot);
  };
  std::string text;
  for (std::size_t slot = 0; slot < slots; ++slot) {
    const bool starts = slot == 0 || !chosen(slot - 1);
    if (chosen(slot) && (starts || !chosen(slot + 1))) {
      text += (starts ? (text.empty() ? "" : " ") : "-") + std::to_string(slot);
    }
  }
  return text;
}

void print_schedule(const Schedule& schedule, Duration step) {
  const ScheduleShape& shape = schedule.shape();
  std::printf(
      "The intervals to recompute, in steps of %s from local midnight. Day 0 is today.\n\nrun    day  intervals\n",
      io::format_duration(step).c_str());
  for (std::size_t run = 0; run < shape.runs; ++run) {
    const std::size_t minutes = run * 1440 / shape.runs;
    for (std::size_t ahead = 0; ahead < shape.days; ++ahead) {
      if (const std::string slots = slots_of(schedule, run, ahead); !slots.empty()) {
        std::printf("%02zu:%02zu  %3zu  %s\n", minutes / 60, minutes % 60, ahead, slots.c_str());
      }
    }
  }
}

io::Status print_rivals(SchedulePlan plan, const ErrorTable& early, const ErrorTable& late,
                        std::span<const double> weights) {
  const ScheduleShape& shape = early.shape();
  const std::array<std::pair<const char*, Result<Schedule>>, 5> schedules{
      {{"optimised", std::move(plan.schedule)},
       {"everything", complete_schedule(shape)},
       {"fixed-table", fixed_table_schedule(shape)},
       {"random", random_schedule(shape, plan.budget)},
       {"stalest-day", stalest_day_schedule(shape)}}};
  std::printf("\n%-12s %12s %10s %12s %12s\n", "schedule", "busiest run", "mean run", "MAE, built", "MAE, later");
  for (const auto& [name, schedule] : schedules) {
    if (!schedule) {
      return explained(schedule.error(), name);
    }
    double mean = 0;
    for (std::size_t run = 0; run < shape.runs; ++run) {
      mean += static_cast<double>(schedule->count(run)) / static_cast<double>(shape.runs);
    }
    std::printf("%-12s %12zu %10.1f %12.6g %12.6g\n", name, schedule->peak(), mean,
                *schedule->mean_error(early, weights), *schedule->mean_error(late, weights));
  }
  if (*schedules[0].second->mean_error(late, weights) > *schedules[3].second->mean_error(late, weights)) {
    std::printf(
        "\nLater, the optimised schedule did worse than a random one: it fitted noise. Build it on more runs.\n");
  }
  return {};
}

io::Status compare(const Backtest<float>& backtest, const Engine& engine, const ScheduleShape& shape,
                   const SchedulerOptions& options, bool search) {
  // The later span starts once the outcome of the last forecast that builds the schedule is known.
  const auto gap = std::min(backtest.steps() / static_cast<std::size_t>(backtest.origin(1) - backtest.origin(0)),
                            backtest.origins());
  const std::size_t half = (backtest.origins() - gap) / 2;
  const auto early = with_context(backtest_errors(backtest, engine.grid(), shape, 0, half), "the span to build on");
  const auto late = with_context(backtest_errors(backtest, engine.grid(), shape, half + gap), "the span to measure on");
  LOADCAST_TRY(early);
  LOADCAST_TRY(late);
  auto plan =
      with_context(search ? search_budget(*early, *early, options) : plan_schedule(*early, options), "schedule");
  LOADCAST_TRY(plan);
  print_schedule(plan->schedule, engine.site().step);
  const auto time = [&](std::size_t index) { return io::format_time(engine.grid().start(backtest.origin(index))); };
  std::printf(
      "\nBudget %zu of %zu, for %s.%s\nBuilt on the runs from %s to %s.\nMeasured later on those from %s to %s.\n",
      std::min(plan->budget, shape.targets()), shape.targets(), std::string(engine.name()).c_str(),
      plan->converged ? "" : " No two days agreed, so this is the best day's schedule.", time(0).c_str(),
      time(half - 1).c_str(), time(half + gap).c_str(), time(backtest.origins() - 1).c_str());
  return print_rivals(std::move(*plan), *early, *late, options.lead_weights);
}

}  // namespace
}  // namespace scheduling

io::Status run_schedule(ScheduleArguments arguments) {
  const auto budget = scheduling::budget_from(arguments);
  LOADCAST_TRY(budget);
  JobArguments& wanted = arguments.job;
  wanted.horizon = wanted.horizon.empty() ? "10d" : wanted.horizon;
  wanted.method = wanted.method.empty() && find_method("arx-narx") ? "arx-narx" : wanted.method;
  const io::Result<Job> job = prepare_job(wanted);
  LOADCAST_TRY(job);
  const Engine& engine = *job->engines.front();
  const auto shape = scheduling::shape_from(arguments, engine.site());
  LOADCAST_TRY(shape);
  if (const std::size_t least = shape->slots / shape->runs; *budget < least) {
    return usage_error("a budget of " + std::to_string(*budget) + " cannot keep up with the " + std::to_string(least) +
                       " intervals between two runs: raise it, or shorten --every");
  }
  const auto weights = scheduling::weights_from(arguments.weights, *shape);
  LOADCAST_TRY(weights);
  const auto backtest = scheduling::forecast_everything(arguments, *job, *shape);
  LOADCAST_TRY(backtest);
  if (const std::size_t fallbacks = backtest->summary().fallbacks; fallbacks > 0) {
    remark("at " + std::to_string(fallbacks) + " of " + std::to_string(backtest->origins()) +
           " origins the seasonal naive stood in for the method");
  }
  return scheduling::compare(*backtest, engine, *shape,
                             {.budget = *budget, .lead_weights = *weights, .fill_budget = arguments.fill},
                             arguments.search);
}

}  // namespace tool
