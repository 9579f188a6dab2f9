#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/progress.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/ensembles/detail/rule_checks.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Lets trials that run side by side share a Memory that is made for one thread, such as an Arena.
class LockedMemory final : public Memory {
 public:
  explicit LockedMemory(Memory& inner) noexcept : inner_(&inner) {}

  void* allocate(std::size_t bytes) noexcept override {
    lock();
    void* const block = inner_->allocate(bytes);
    busy_.clear(std::memory_order_release);
    return block;
  }

  void deallocate(void* block, std::size_t bytes) noexcept override {
    lock();
    inner_->deallocate(block, bytes);
    busy_.clear(std::memory_order_release);
  }

 private:
  void lock() noexcept {
    while (busy_.test_and_set(std::memory_order_acquire)) {
    }
  }

  Memory* inner_;
  std::atomic_flag busy_;
};

inline constexpr std::size_t max_trials = 1000000;

inline constexpr Error loss_undefined{ErrorCode::undefined,
                                      "the loss is not finite: with zero targets, use the absolute or squared loss"};

/// Counts a job's work for its callback.
class ProgressMeter {
 public:
  ProgressMeter(Progress progress, std::size_t total) noexcept : progress_(progress), total_(total) {}

  Status advance(std::size_t count) noexcept {
    done_ += count;
    return report(progress_, done_, total_);
  }

 private:
  Progress progress_;
  std::size_t total_;
  std::size_t done_ = 0;
};

/// A trial's loss, or why it has none.
struct Outcome {
  Result<double> loss = loss_undefined;
};

using Trial = FunctionRef<Result<double>(std::size_t index, Resources)>;

/// Runs a trial for each outcome, as many at once as there are workers. A trial that runs alone may use them itself.
/// Stops for want of memory or when cancelled; other failures stay in their outcomes.
inline Status run_trials(std::span<Outcome> outcomes, Trial trial, Resources resources, ProgressMeter& meter) noexcept {
  for (std::size_t first = 0; first < outcomes.size(); first += resources.workers()) {
    const std::size_t count = std::min(resources.workers(), outcomes.size() - first);
    LockedMemory shared(resources.memory());
    resources.run(count, [&](std::size_t task) {
      const Result<double> loss = trial(first + task, count == 1 ? resources : Resources(shared));
      outcomes[first + task].loss = !loss || is_finite(*loss) ? loss : loss_undefined;
    });
    for (const Outcome& outcome : outcomes.subspan(first, count)) {
      if (!outcome.loss && is_fatal(outcome.loss.error())) {
        return outcome.loss.error();
      }
    }
    LOADCAST_TRY(meter.advance(count));
  }
  return {};
}

/// A whole job of `count` trials.
inline Result<Array<Outcome>> run_job(std::size_t count, Trial trial, Resources resources, Progress progress) noexcept {
  ProgressMeter meter(progress, count);
  Array<Outcome> outcomes;
  LOADCAST_TRY(meter.advance(0));
  LOADCAST_TRY(outcomes.allocate(resources.memory(), count));
  LOADCAST_TRY(run_trials(outcomes, trial, resources, meter));
  return outcomes;
}

/// The first of the outcomes with the least loss. Where all failed, the first error.
inline Result<std::size_t> best_outcome(std::span<const Outcome> outcomes) noexcept {
  std::size_t best = 0;
  for (std::size_t index = 1; index < outcomes.size(); ++index) {
    const Result<double>& loss = outcomes[index].loss;
    best = loss && (!outcomes[best].loss || *loss < *outcomes[best].loss) ? index : best;
  }
  LOADCAST_TRY(outcomes[best].loss);
  return best;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
