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
    return bytes_for<T>(shape.size) + bytes_for<Stride>(shape.size);
  }

  static Status train(Memory& memory, NetworkFit<T>& fit) noexcept {
    Array<T> gradient;
    Array<Stride> strides;
    LOADCAST_TRY(gradient.allocate(memory, fit.network.shape.size));
    LOADCAST_TRY(strides.allocate(memory, gradient.size()));
    while (!fit.done()) {
      if (fit.epoch() == 0) {
        strides.fill({});
      }
      const double loss = fit.backprop.gradient(fit.network, fit.training, static_cast<T>(fit.options.l2), gradient);
      if (!is_finite(loss) || !all_finite<T>(gradient)) {
        return training_diverged;
      }
      for (std::size_t at = 0; at < gradient.size(); ++at) {
        fit.network.parameters[at] -= strides[at].next(gradient[at]);
      }
      fit.end_epoch(loss, fit.backprop.loss(fit.network, fit.validation));
    }
    return {};
  }

 private:
  struct Stride {
    T length = T(0.01);
    T sign = 0;

    T next(T slope) noexcept {
      const auto now = static_cast<T>(int{slope > 0} - int{slope < 0});
      const T agreement = now * sign;
      if (agreement != 0) {
        length = std::clamp(length * (agreement > 0 ? T(1.2) : T(0.5)), T(1e-6), T{1});
      }
      sign = agreement < 0 ? 0 : now;
      return sign * length;
    }
  };
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
