#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/models/detail/neural/network_fit.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Resilient backpropagation in the form iRprop- (Igel and Huesken, 2000).
template <Real T>
class Rprop {
 public:
  static std::size_t memory_needed(const NetworkShape<T>& shape) noexcept {
    return bytes_for<T>(shape.size) + bytes_for<Step>(shape.size);
  }

  static Status train(Memory& memory, NetworkFit<T>& fit) noexcept {
    Array<T> gradient;
    Array<Step> steps;
    LOADCAST_TRY(allocate_each(memory, fit.network.shape.size, gradient, steps));
    while (!fit.done()) {
      if (fit.epoch() == 0) {
        steps.fill({});
      }
      const double loss = fit.backprop.gradient(fit.network, fit.training, static_cast<T>(fit.options.l2), gradient);
      if (!is_finite(loss) || !all_finite<T>(gradient)) {
        return training_diverged;
      }
      for (std::size_t at = 0; at < gradient.size(); ++at) {
        fit.network.parameters[at] -= steps[at].next(gradient[at]);
      }
      fit.end_epoch(loss, fit.backprop.loss(fit.network, fit.validation));
    }
    return {};
  }

 private:
  static constexpr T growth = T(1.2);  // These two are the algorithm's standard factors.
  static constexpr T shrinkage = T(0.5);
  static constexpr T first_length = T(0.01);  // Weights start below about 1, so this is a small move,
  static constexpr T max_length = 1;          // and a longer one would saturate a unit at once.
  static constexpr T min_length = T(1e-6);    // A much shorter one is lost in a float weight's rounding.

  struct Step {
    T length = first_length;
    T sign = 0;

    T next(T slope) noexcept {
      const auto now = static_cast<T>(int{slope > 0} - int{slope < 0});
      const T agreement = now * sign;
      if (agreement != 0) {
        length = std::clamp(length * (agreement > 0 ? growth : shrinkage), min_length, max_length);
      }
      sign = agreement < 0 ? 0 : now;
      return sign * length;
    }
  };
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
