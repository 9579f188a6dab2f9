#pragma once

#include <algorithm>
#include <cstddef>
#include <limits>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/core/regressor.hpp>
#include <loadcast/models/detail/neural/backprop.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

inline constexpr Error training_diverged{ErrorCode::numerical_failure,
                                         "training overflowed: standardise the data, or lower learning_rate"};

/// What the solvers of a network share: the held-out rows, early stopping, the starts, and the best weights so far.
template <Real T>
class NetworkFit {
 public:
  static constexpr std::size_t block = 96;  // Rows at a time: the default batch, and whole tiles of a Product.

  MlpOptions options;
  Network<T> network;
  Backprop<T> backprop;
  Examples<T> training;
  Examples<T> validation;
  Random random;

  static std::size_t memory_needed(const NetworkShape<T>& shape) noexcept {
    return Network<T>::memory_needed(shape) + bytes_for<T>(shape.size) + Backprop<T>::memory_needed(shape, block);
  }

  /// Borrows `x` and `y`. The first start is from `warm`, unless that is null.
  Status begin(Memory& memory, const MlpOptions& settings, MatrixView<const T> x, std::span<const T> y,
               const Network<T>* warm = nullptr) noexcept {
    options = settings;
    const double fraction = options.training == MlpTraining::bayesian_regularisation ? 0 : options.validation_fraction;
    const auto held = static_cast<std::size_t>(fraction * static_cast<double>(y.size()));
    training = {x.slice(0, y.size() - held), y.first(y.size() - held)};
    if (held > 0) {
      validation = {x.slice(y.size() - held, held), y.last(held)};
    }
    LOADCAST_TRY(network.allocate_for(memory, options, x, y));
    LOADCAST_TRY(best_.allocate(memory, network.shape.size));
    LOADCAST_TRY(backprop.allocate(memory, network.shape, options, block));
    restart();
    if (warm != nullptr) {
      network.warm_start(*warm);
    }
    return {};
  }

  bool done() const noexcept { return start_ == options.starts; }
  FitSummary summary() const noexcept { return summary_; }

  /// Epochs since the latest start. At 0 a solver forgets its state.
  std::size_t epoch() const noexcept { return epoch_; }

  /// Takes the epoch's summed losses, and moves to the next start where this one has ended.
  /// `stuck` says that the solver can descend no further.
  void end_epoch(double training_loss, double validation_loss, bool stuck = false) noexcept {
    const bool held_out = validation.size() > 0;
    const double loss = held_out ? validation_loss : training_loss;
    ++epoch_;
    ++summary_.iterations;
    if (!is_finite(loss)) {
      end_start(StopReason::early_stopped);
      return;
    }
    ++stalled_epochs_;
    if (loss < (1 - options.tolerance) * progress_loss_) {
      progress_loss_ = loss;
      stalled_epochs_ = 0;
    }
    const bool stalled = options.patience > 0 && stalled_epochs_ >= options.patience;
    const bool last = stuck || stalled || epoch_ == options.max_epochs;
    if ((held_out || last) && loss < best_loss_) {
      best_loss_ = loss;
      best_start_ = start_;
      std::copy(network.parameters.begin(), network.parameters.end(), best_.begin());
    }
    if (last) {
      const StopReason when_stalled = held_out && !stuck ? StopReason::early_stopped : StopReason::converged;
      end_start(stuck || stalled ? when_stalled : StopReason::iteration_limit);
    }
  }

  /// Leaves the best weights in `network`, or the present ones if none have been judged yet.
  Result<FitSummary> finish() noexcept {
    if (best_loss_ < none) {
      std::copy(best_.begin(), best_.end(), network.parameters.begin());
    } else if (start_ > 0 || !all_finite<T>(network.parameters)) {
      return training_diverged;
    }
    return summary_;
  }

 private:
  static constexpr double none = std::numeric_limits<double>::max();

  LOADCAST_NOINLINE void restart() noexcept {
    random = Random(options.seed, start_);
    network.randomise(random);
    epoch_ = 0;
    stalled_epochs_ = 0;
    progress_loss_ = none;
  }

  LOADCAST_NOINLINE void end_start(StopReason reason) noexcept {
    if (best_start_ == start_++) {
      summary_.stop = reason;
    }
    if (!done()) {
      restart();
    }
  }

  Array<T> best_;
  double best_loss_ = none;
  double progress_loss_ = none;  // The loss at this start's last progress.
  std::size_t best_start_ = 0;
  std::size_t start_ = 0;
  std::size_t epoch_ = 0;
  std::size_t stalled_epochs_ = 0;
  FitSummary summary_{.stop = StopReason::iteration_limit};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
