#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/tuning/bayesian_search_options.hpp>
#include <loadcast/tuning/detail/gaussian_process.hpp>
#include <loadcast/tuning/detail/trials.hpp>
#include <loadcast/tuning/detail/unit_scale.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Proposes each point of a Bayesian search from the outcomes of those before it.
class BayesianPlanner {
 public:
  BayesianPlanner(const ParameterSpace& space, const BayesianSearchOptions& options) noexcept
      : space_(space), options_(options), random_(options.seed) {}

  Status start(Memory& memory) noexcept {
    LOADCAST_TRY(space_.validate());
    LOADCAST_TRY(options_.validate());
    LOADCAST_TRY(points_.allocate(memory, options_.trials));
    for (std::size_t axis = 0; axis < space_.size(); ++axis) {
      for (std::size_t index = 0; index < initial(); ++index) {
        const double unit = (static_cast<double>(index) + random_.uniform()) / static_cast<double>(initial());
        points_[index].values[axis] = UnitScale(space_[axis]).value(unit);
        std::swap(points_[index].values[axis], points_[random_.below(index + 1)].values[axis]);
      }
    }
    return process_.allocate(memory, options_.trials, space_.size());
  }

  std::size_t initial() const noexcept { return std::min(options_.initial_trials, options_.trials); }
  const ParameterPoint& point(std::size_t index) const noexcept { return points_[index]; }

  /// Sets point `past.size()` to the untried candidate with the greatest expected improvement.
  void propose(std::span<const Outcome> past) noexcept {
    ParameterPoint& next = points_[past.size()];
    next = random_point(space_, random_);
    const Result<std::size_t> best = best_outcome(past);
    if (!best) {
      return;
    }
    learn(past, *past[*best].loss);
    double greatest = -1;
    for (std::size_t index = 0; index < options_.candidates; ++index) {
      const ParameterPoint candidate = index % 2 == 0 ? random_point(space_, random_) : near(points_[*best]);
      const double gain = expected_improvement(process_.predict(to_unit(candidate)), 0);
      if (gain > greatest && std::find(points_.data(), &next, candidate) == &next) {
        greatest = gain;
        next = candidate;
      }
    }
  }

 private:
  /// Models log(1 + excess / typical excess), so that one disastrous trial does not flatten the rest.
  /// A trial that failed counts as the worst.
  void learn(std::span<const Outcome> past, double least) noexcept {
    double worst = 0;
    FiniteMean log_excess;
    for (const Outcome& outcome : past) {
      const double excess = outcome.loss.value_or(least) - least;
      worst = std::max(worst, excess);
      log_excess.add(excess > 0 ? std::log(excess) : missing<double>());
    }
    const double typical = log_excess.count > 0 ? std::exp(log_excess.value()) : 1;
    process_.clear();
    for (std::size_t index = 0; index < past.size(); ++index) {
      const double excess = past[index].loss ? *past[index].loss - least : std::max(worst, typical);
      process_.add(to_unit(points_[index]), std::log1p(std::min(excess / typical, 1e100)));
    }
    process_.fit();
  }

  GaussianProcess::Point to_unit(const ParameterPoint& point) const noexcept {
    GaussianProcess::Point unit{};
    for (std::size_t axis = 0; axis < space_.size(); ++axis) {
      unit[axis] = UnitScale(space_[axis]).unit(point[axis]);
    }
    return unit;
  }

  ParameterPoint near(ParameterPoint point) noexcept {
    // From a hundredth of each range, which refines the best point, to a third, which can leave its basin.
    constexpr double min_log_radius = -2;
    constexpr double max_log_radius = -0.5;
    const double radius = std::pow(10.0, random_.uniform(min_log_radius, max_log_radius));
    for (std::size_t axis = 0; axis < space_.size(); ++axis) {
      const UnitScale scale(space_[axis]);
      point.values[axis] = scale.value(scale.unit(point[axis]) + (radius * random_.normal()));
    }
    return point;
  }

  ParameterSpace space_;
  BayesianSearchOptions options_;
  Random random_;
  Array<ParameterPoint> points_;
  GaussianProcess process_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
