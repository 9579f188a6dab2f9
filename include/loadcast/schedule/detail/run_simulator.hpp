#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/schedule/error_table.hpp>
#include <loadcast/schedule/schedule.hpp>
#include <loadcast/schedule/scheduler_options.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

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
  static constexpr double never = -1;          // Not forecast yet. Errors are not negative.
  static constexpr double first_gain = 1e250;  // Of a target's first forecast: above any weight times any error.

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
      const double gain = held_[target] < 0 ? first_gain : weight * (held_[target] - errors.mean(run, target));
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

}  // namespace loadcast::inline LOADCAST_ABI::detail
