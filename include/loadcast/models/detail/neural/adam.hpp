#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/kernels/neural.hpp>
#include <loadcast/models/detail/neural/network_fit.hpp>
#include <numbers>
#include <numeric>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The state of Adam (Kingma and Ba, 2015).
template <Real T>
class Adam {
 public:
  static std::size_t memory_needed(const NetworkShape<T>& shape) noexcept { return 3 * bytes_for<T>(shape.size); }

  LOADCAST_NOINLINE Status allocate(Memory& memory, const NetworkShape<T>& shape) noexcept {
    return allocate_each(memory, shape.size, first_, second_, gradient_);
  }

  bool allocated() const noexcept { return !gradient_.empty(); }
  std::uint64_t steps() const noexcept { return steps_; }

  LOADCAST_NOINLINE void reset() noexcept {
    first_.fill(0);
    second_.fill(0);
    steps_ = 0;
  }

  void copy(const Adam& other) noexcept {
    std::copy(other.first_.begin(), other.first_.end(), first_.begin());
    std::copy(other.second_.begin(), other.second_.end(), second_.begin());
    steps_ = other.steps_;
  }

  /// One step on `batch`. Returns its summed loss, or an error and changes nothing where the gradient overflows.
  Result<double> learn(Network<T>& network, Backprop<T>& backprop, const Examples<T>& batch, double l2,
                       double rate) noexcept {
    const double loss = backprop.gradient(network, batch, static_cast<T>(l2), gradient_);
    if (!is_finite(loss) || !is_finite(dot(gradient_.data(), gradient_.data(), gradient_.size()))) {
      return training_diverged;
    }
    const auto steps = static_cast<double>(++steps_);
    constexpr double max_first_steps = 400;  // 0.9^400 is lost beside 1, and far higher powers underflow.
    rate *= std::sqrt(1 - std::pow(adam_second_decay, steps)) /
            (1 - std::pow(adam_first_decay, std::min(steps, max_first_steps)));
    adam_step(network.parameters.data(), first_.data(), second_.data(), gradient_.data(), static_cast<T>(rate),
              gradient_.size());
    return loss;
  }

  void archive(Archive& archive, const NetworkShape<T>& shape) noexcept {
    archive(steps_);
    shape.archive(archive, first_);
    shape.archive(archive, second_);
    const bool sound =
        steps_ < UINT64_MAX / 2 && std::all_of(second_.begin(), second_.end(), [](T at) { return at >= 0; });
    if (archive.check(sound) && archive.loading()) {
      archive.adopt(gradient_.allocate(archive.resources().memory(), shape.size));
    }
  }

 private:
  Array<T> first_;
  Array<T> second_;
  Array<T> gradient_;
  std::uint64_t steps_ = 0;
};

/// Epochs of shuffled minibatches, which can pause after any of them.
template <Real T>
class AdamEpochs {
 public:
  Adam<T> adam;

  static std::size_t memory_needed(const NetworkShape<T>& shape, std::size_t rows) noexcept {
    return Adam<T>::memory_needed(shape) + bytes_for<std::size_t>(rows);
  }

  LOADCAST_NOINLINE Status begin(Memory& memory, const NetworkFit<T>& fit) noexcept {
    LOADCAST_TRY(adam.allocate(memory, fit.network.shape));
    LOADCAST_TRY(order_.allocate(memory, fit.training.size()));
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    return {};
  }

  /// Learns from, or scores, one minibatch. Returns its number of rows.
  std::size_t advance(NetworkFit<T>& fit) noexcept {
    const std::size_t before = next_;
    if (next_ < order_.size()) {
      learn(fit);
    } else {
      const Examples<T> batch = fit.validation.part(next_ - order_.size(), fit.options.batch_size);
      validation_loss_ += fit.backprop.loss(fit.network, batch);
      next_ += batch.size();
    }
    const std::size_t rows = next_ - before;
    if (next_ == order_.size() + fit.validation.size()) {
      fit.end_epoch(std::exchange(training_loss_, 0), std::exchange(validation_loss_, 0));
      next_ = 0;
    }
    return rows;
  }

 private:
  void learn(NetworkFit<T>& fit) noexcept {
    const MlpOptions& options = fit.options;
    if (next_ == 0 && fit.epoch() == 0 && started_) {
      adam.reset();
    }
    started_ = true;
    const Examples<T> batch = Examples<T>{fit.training.x, fit.training.y, order_}.part(next_, options.batch_size);
    for (std::size_t at = next_; at < next_ + batch.size(); ++at) {  // The shuffle is spread out too.
      std::swap(order_[at], order_[at + fit.random.below(order_.size() - at)]);
    }
    const double epochs =
        static_cast<double>(fit.epoch()) + (static_cast<double>(next_) / static_cast<double>(order_.size()));
    const double fallen = (1 - std::cos(std::numbers::pi * epochs / static_cast<double>(options.max_epochs))) / 2;
    const double rate = options.learning_rate * (1 - ((1 - options.final_rate_ratio) * fallen));
    if (const Result<double> loss = adam.learn(fit.network, fit.backprop, batch, options.l2, rate)) {
      training_loss_ += *loss;
    } else {
      training_loss_ = validation_loss_ = missing<double>();
    }
    next_ += batch.size();
  }

  Array<std::size_t> order_;
  std::size_t next_ = 0;  // Among the training rows, and then the held-out ones.
  double training_loss_ = 0;
  double validation_loss_ = 0;
  bool started_ = false;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
