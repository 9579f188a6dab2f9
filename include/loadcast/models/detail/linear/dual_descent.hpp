#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/core/regressor.hpp>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/kernels/vector.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Dual coordinate descent with shrinking for linear SVR (Ho and Lin, 2012).
/// The bias is the weight of one more input, which is always 1.
///
/// Alone, that method crawls once c is large. So it works on problems with a small c whose penalty pulls the weights
/// towards a centre, and the centre follows them: the proximal point method, which ends at the true c's solution.
template <Real T>
class DualDescent {
 public:
  DualDescent(T c, T epsilon) noexcept : c_(c), epsilon_(epsilon) {}

  static constexpr std::size_t memory_needed(std::size_t rows, std::size_t inputs) noexcept {
    const std::size_t stride = padded<T>(inputs + 1);
    return bytes_for<T>(rows * stride) + (2 * bytes_for<T>(stride)) + bytes_for<Dual>(rows);
  }

  Status prepare(Memory& memory, MatrixView<const T> x, std::span<const T> y, const Scales<T>& scales,
                 Scale<T> target) noexcept {
    const std::size_t stride = padded<T>(x.cols() + 1);
    LOADCAST_TRY(rows_.allocate(memory, x.rows() * stride));
    LOADCAST_TRY(allocate_each(memory, stride, weights_, centre_));
    LOADCAST_TRY(duals_.allocate(memory, x.rows()));
    double sizes = 0;
    for (std::size_t row = 0; row < x.rows(); ++row) {
      T* const values = &rows_[row * stride];
      scales.apply(x.row(row).data(), values);
      values[x.cols()] = 1;
      const T norm = dot(values, values, stride);
      duals_[row] = {.row = values, .target = target.apply(y[row]), .step = 1 / norm};
      norms_ += norm;
      sizes += std::abs(duals_[row].target);
      first_violation_ += std::max(std::abs(duals_[row].target) - epsilon_, T{0});
    }
    // One row may then move its own prediction by about half a typical target.
    bound_ = std::min(c_, static_cast<T>(sizes / norms_ / 2));
    return is_finite(norms_) ? Status{} : Status{result_not_finite};
  }

  FitSummary solve(double tolerance, std::size_t max_epochs, std::uint64_t seed) noexcept {
    Random random(seed);
    active_ = duals_.size();
    for (std::size_t epoch = 1; epoch <= max_epochs; ++epoch) {
      const bool whole = active_ == duals_.size();
      random.shuffle(duals_.span().first(active_));
      const bool settled = pass() <= tolerance * first_violation_;
      if (settled && whole && squared_proximal_gradient() <= square(tolerance * bound_) * norms_) {
        return {.stop = StopReason::converged, .iterations = epoch};
      }
      if (settled || epoch % unshrink_period == 0) {
        active_ = duals_.size();
      }
      if (epoch < max_epochs) {
        move_centre();
      }
    }
    return {.stop = StopReason::iteration_limit, .iterations = max_epochs};
  }

  std::span<const T> weights() const noexcept { return weights_; }

 private:
  struct Dual {
    const T* row = nullptr;
    T target = 0;
    T step = 0;
    T value = 0;
  };

  /// Visits each active row, and returns the summed violation of the optimality conditions.
  double pass() noexcept {
    const T margin = std::exchange(worst_, 0);
    double total = 0;
    for (std::size_t at = 0; at < active_;) {
      Dual& dual = duals_[at];
      const T error = dot(dual.row, weights_.data(), weights_.size()) - dual.target;
      const T gain_up = dual.value < bound_ ? -error - (dual.value < 0 ? -epsilon_ : epsilon_) : -largest;
      const T gain_down = dual.value > -bound_ ? error - (dual.value > 0 ? -epsilon_ : epsilon_) : -largest;
      const T violation = std::max(gain_up, gain_down);
      if (violation < -margin) {  // Held more firmly than anything moved in the last pass.
        std::swap(dual, duals_[--active_]);
        continue;
      }
      if (violation > 0) {
        total += violation;
        worst_ = std::max(worst_, violation);
        const T free = dual.value - (dual.step * error);
        const T value =
            std::clamp(free - std::clamp(free, -dual.step * epsilon_, dual.step * epsilon_), -bound_, bound_);
        add_scaled(weights_.data(), value - dual.value, dual.row, weights_.size());
        dual.value = value;
      }
      ++at;
    }
    return total;
  }

  /// weights = proximal_share() * centre + the sum of value * row
  T proximal_share() const noexcept { return 1 - (bound_ / c_); }

  /// It is 0 at the true solution.
  double squared_proximal_gradient() const noexcept {
    double sum = 0;
    for (std::size_t at = 0; at < weights_.size(); ++at) {
      sum += square(double{proximal_share() * (weights_[at] - centre_[at])});
    }
    return sum;
  }

  void move_centre() noexcept {
    for (std::size_t at = 0; at < weights_.size(); ++at) {
      const T move = weights_[at] - centre_[at];
      centre_[at] += move;
      weights_[at] += proximal_share() * move;
    }
  }

  static constexpr std::size_t unshrink_period = 16;  // Epochs. The centre moves, so no row is set aside for long.
  static constexpr T largest = std::numeric_limits<T>::max();

  T c_;
  T epsilon_;
  T bound_ = 0;  // The c of the inner problems.
  double norms_ = 0;
  double first_violation_ = 0;
  T worst_ = largest;
  std::size_t active_ = 0;
  Array<T> rows_;
  Array<T> weights_;
  Array<T> centre_;
  Array<Dual> duals_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
