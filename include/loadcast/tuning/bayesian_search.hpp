#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/tuning/bayesian_search_options.hpp>
#include <loadcast/tuning/detail/bayesian_planner.hpp>
#include <loadcast/tuning/search.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Tries, one after another, the points where a Gaussian process expects the greatest improvement
/// (Jones, Schonlau and Welch, 1998). After the initial trials, the executor goes to the objective.
inline Result<SearchSummary> bayesian_search(const ParameterSpace& space, Objective objective,
                                             const BayesianSearchOptions& options = {}, Resources resources = {},
                                             Progress progress = {}) noexcept {
  detail::BayesianPlanner planner(space, options);
  detail::ProgressMeter meter(progress, options.trials);
  detail::Array<detail::Outcome> outcomes;
  LOADCAST_TRY(planner.start(resources.memory()));
  LOADCAST_TRY(outcomes.allocate(resources.memory(), options.trials));
  LOADCAST_TRY(meter.advance(0));
  for (std::size_t done = 0; done < options.trials;) {
    const std::size_t count = done == 0 ? planner.initial() : 1;
    if (done > 0) {
      planner.propose(outcomes.span().first(done));
    }
    const auto trial = [&](std::size_t index, Resources own) { return objective(planner.point(done + index), own); };
    LOADCAST_TRY(detail::run_trials(outcomes.span().subspan(done, count), trial, resources, meter));
    done += count;
  }
  return detail::summarise_search(outcomes, [&](std::size_t index) { return planner.point(index); });
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
