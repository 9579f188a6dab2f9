#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/tuning/detail/trials.hpp>
#include <loadcast/tuning/detail/unit_scale.hpp>
#include <loadcast/tuning/parameter_space.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// The loss at a point, from work done in the given resources. With an executor it is called from several threads at
/// once. A search passes over a point that fails, unless memory ran out or the work was cancelled.
using Objective = FunctionRef<Result<double>(const ParameterPoint&, Resources)>;

struct SearchSummary {
  ParameterPoint best{};
  double loss = 0;
  std::size_t trials = 0;
  std::size_t failed = 0;  ///< Where all fail, the search returns the first error instead.
};

struct RandomSearchOptions {
  std::size_t trials = 20;
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    return detail::require_option(trials >= 1 && trials <= detail::max_trials,
                                  "a random search needs from 1 to a million trials");
  }
};

namespace detail {

using PointAt = FunctionRef<ParameterPoint(std::size_t)>;

inline Result<SearchSummary> summarise_search(std::span<const Outcome> outcomes, PointAt point_at) noexcept {
  const Result<std::size_t> best = best_outcome(outcomes);
  LOADCAST_TRY(best);
  const auto failed = std::ranges::count_if(outcomes, [](const Outcome& outcome) { return !outcome.loss; });
  return SearchSummary{.best = point_at(*best),
                       .loss = *outcomes[*best].loss,
                       .trials = outcomes.size(),
                       .failed = static_cast<std::size_t>(failed)};
}

inline Result<SearchSummary> search_points(std::size_t count, PointAt point_at, Objective objective,
                                           Resources resources, Progress progress) noexcept {
  const auto outcomes = run_job(
      count, [&](std::size_t index, Resources own) { return objective(point_at(index), own); }, resources, progress);
  LOADCAST_TRY(outcomes);
  return summarise_search(*outcomes, point_at);
}

inline std::size_t grid_size(const Parameter& parameter) noexcept {
  if (parameter.whole) {
    return std::min(parameter.grid_points, static_cast<std::size_t>(parameter.high - parameter.low) + 1);
  }
  return parameter.low == parameter.high ? 1 : parameter.grid_points;
}

}  // namespace detail

/// Tries every combination of the parameters' grid points, which are evenly spread from end to end.
inline Result<SearchSummary> grid_search(const ParameterSpace& space, Objective objective, Resources resources = {},
                                         Progress progress = {}) noexcept {
  LOADCAST_TRY(space.validate());
  std::size_t count = 1;
  for (std::size_t axis = 0; axis < space.size(); ++axis) {
    LOADCAST_TRY(detail::require_option(detail::grid_size(space[axis]) <= detail::max_trials / count,
                                        "the grid has over a million points: use fewer, or a random search"));
    count *= detail::grid_size(space[axis]);
  }
  const auto point_at = [&](std::size_t index) {
    ParameterPoint point;
    for (std::size_t axis = space.size(); axis-- > 0;) {
      const std::size_t size = detail::grid_size(space[axis]);
      const double unit = size == 1 ? 0.5 : static_cast<double>(index % size) / static_cast<double>(size - 1);
      point.values[axis] = detail::UnitScale(space[axis], false).value(unit);
      index /= size;
    }
    return point;
  };
  return detail::search_points(count, point_at, objective, resources, progress);
}

/// Tries points drawn evenly from the space.
inline Result<SearchSummary> random_search(const ParameterSpace& space, Objective objective,
                                           const RandomSearchOptions& options = {}, Resources resources = {},
                                           Progress progress = {}) noexcept {
  LOADCAST_TRY(space.validate());
  LOADCAST_TRY(options.validate());
  const auto point_at = [&](std::size_t index) {
    detail::Random random(options.seed, index);
    return detail::random_point(space, random);
  };
  return detail::search_points(options.trials, point_at, objective, resources, progress);
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
