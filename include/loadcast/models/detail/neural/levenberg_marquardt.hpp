#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/kernels/cholesky.hpp>
#include <loadcast/kernels/product.hpp>
#include <loadcast/models/detail/neural/network_fit.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Levenberg-Marquardt for a network (Hagan and Menhaj, 1994), with Bayesian regularisation as Foresee and Hagan
/// (1997) add it. J'J is summed a block of rows at a time, so memory does not grow with the rows.
template <Real T>
class LevenbergMarquardt {
 public:
  static constexpr std::size_t max_weights = 8192;

  static std::size_t memory_needed(const NetworkShape<T>& shape) noexcept {
    const std::size_t size = std::min(shape.weights, max_weights);
    return bytes_for<T>((size + 1) * gram_stride<T>(size + 1)) + bytes_for<T>(scratch_size(size)) + bytes_for<T>(size) +
           bytes_for<Weight>(size);
  }

  static Status train(Memory& memory, NetworkFit<T>& fit) noexcept {
    LevenbergMarquardt solver(fit);
    LOADCAST_TRY(solver.allocate(memory));
    while (!fit.done()) {
      solver.run_epoch();
    }
    return {};
  }

 private:
  struct Weight {
    T* parameter = nullptr;
    T before = 0;
    T penalised = 0;  // 1 or 0.
  };

  explicit LevenbergMarquardt(NetworkFit<T>& fit) noexcept
      : fit_(fit), size_(fit.network.shape.weights), stride_(gram_stride<T>(size_ + 1)) {}

  static std::size_t scratch_size(std::size_t size) noexcept {
    return std::max(size, NetworkFit<T>::block) * gram_stride<T>(size + 1);
  }

  bool bayesian() const noexcept { return fit_.options.training == MlpTraining::bayesian_regularisation; }
  double rows() const noexcept { return static_cast<double>(fit_.training.size()); }
  MatrixView<T> gram() noexcept { return gram_.matrix(size_ + 1, stride_); }
  MatrixView<T> factor() noexcept { return {scratch_.data(), size_, size_, stride_}; }

  Status allocate(Memory& memory) noexcept {
    LOADCAST_TRY(require_option(size_ <= max_weights,
                                "Levenberg-Marquardt takes at most 8192 weights: use fewer units, or train by Adam"));
    LOADCAST_TRY(gram_.allocate(memory, (size_ + 1) * stride_));
    LOADCAST_TRY(scratch_.allocate(memory, scratch_size(size_)));
    LOADCAST_TRY(allocate_each(memory, size_, step_, weights_));
    Backprop<T>::for_each_column(fit_.network.shape, [&](std::size_t column, std::size_t parameter, bool is_bias) {
      weights_[column] = {.parameter = &fit_.network.parameters[parameter],
                          .penalised = is_bias && !bayesian() ? T{0} : T{1}};
    });
    return {};
  }

  void run_epoch() noexcept {
    if (fit_.epoch() == 0) {
      damping_ = first_damping * rows();
      penalty_ = bayesian() ? first_penalty : fit_.options.l2 * rows();
      loss_ = fit_.backprop.loss(fit_.network, fit_.training);
    }
    linearise();
    if (bayesian() && fit_.epoch() >= warm_up) {
      maximise_evidence();
    }
    const bool descended = descend();
    fit_.end_epoch(loss_, fit_.backprop.loss(fit_.network, fit_.validation), !descended);
  }

  /// Leaves J'J in `gram()`, and J'e in its last row.
  void linearise() noexcept {
    gram_.fill(0);
    for (std::size_t first = 0; first < fit_.training.size(); first += NetworkFit<T>::block) {
      const Examples<T> block = fit_.training.part(first, NetworkFit<T>::block);
      const MatrixView<T> jacobian = scratch_.matrix(block.size(), stride_);
      fit_.backprop.jacobian(fit_.network, block, jacobian);
      add_gram<T>(jacobian, gram());
    }
    for (Weight& weight : weights_) {
      weight.before = *weight.parameter;
    }
  }

  /// Raises the damping until a step lowers the objective. Where none does, the weights stay.
  bool descend() noexcept {
    const double objective = loss_ + (penalty_ * squared_weights() / 2);
    for (; damping_ < max_damping * rows(); damping_ *= adaptation) {
      if (!factorise(damping_)) {
        continue;
      }
      for (std::size_t at = 0; at < size_; ++at) {
        step_[at] = gram()(size_, at) + (static_cast<T>(penalty_) * weights_[at].penalised * weights_[at].before);
      }
      cholesky_solve<T>(factor(), step_.data());
      for (std::size_t at = 0; at < size_; ++at) {
        *weights_[at].parameter = weights_[at].before - step_[at];
      }
      const double loss = fit_.backprop.loss(fit_.network, fit_.training);
      const double reached = loss + (penalty_ * squared_weights() / 2);
      if (is_finite(reached) && reached < objective) {
        loss_ = loss;
        damping_ = std::max(damping_ / adaptation, tiny * rows());
        return true;
      }
    }
    for (const Weight& weight : weights_) {
      *weight.parameter = weight.before;
    }
    return false;
  }

  /// penalty = weight precision / noise precision, each from the effective number of parameters.
  void maximise_evidence() noexcept {
    if (!factorise(0)) {
      penalty_ *= adaptation;  // It is lost in the rounding of J'J.
      return;
    }
    double effective = 0;
    for (std::size_t at = 0; at < size_; ++at) {
      effective += std::max(1 - (penalty_ * double{cholesky_inverse_diagonal<T>(factor(), at, step_.data())}), 0.0);
    }
    const double next = effective * 2 * loss_ / (std::max(rows() - effective, 1.0) * std::max(squared_weights(), tiny));
    penalty_ = std::max(std::clamp(next, penalty_ / adaptation, penalty_ * adaptation), tiny);
  }

  LOADCAST_NOINLINE bool factorise(double damping) noexcept {
    const auto added = [&](std::size_t at) {
      return static_cast<T>(damping + (penalty_ * double{weights_[at].penalised}));
    };
    return cholesky_factor_sum<T>(gram(), added, factor());
  }

  LOADCAST_NOINLINE double squared_weights() const noexcept {
    double sum = 0;
    for (const Weight& weight : weights_) {
      sum += weight.penalised * square(*weight.parameter);
    }
    return sum;
  }

  /// The errors of a random network would pass for noise, and the penalty would then flatten it.
  static constexpr std::size_t warm_up = 5;
  static constexpr double first_penalty = 1e-2;  // Slight, for the same reason.
  static constexpr double first_damping = 0.1;  // For each row. Cautious, since a random network is far from a minimum.
  static constexpr double max_damping = 1e8;    // For each row. The step is then lost in a float weight's rounding.
  static constexpr double adaptation = 4;  // Of damping and penalty: more overshoots, less takes more factorisations.
  static constexpr double tiny = 1e-12;    // Keeps above 0 what is divided by, or only ever multiplied.

  NetworkFit<T>& fit_;
  std::size_t size_;
  std::size_t stride_;
  double damping_ = 0;
  double penalty_ = 0;
  double loss_ = 0;
  Array<T> gram_;
  Array<T> scratch_;  // A block of the Jacobian, and later a Cholesky factor.
  Array<T> step_;
  Array<Weight> weights_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
