#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/core/random.hpp>
#include <loadcast/core/regressor.hpp>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/kernels/vector.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Dual coordinate descent with shrinking for linear SVR (Ho and Lin, 2012).
/// The bias is the weight of one more input, which is always 1.
template <Real T>
class DualDescent {
 public:
  DualDescent(T c, T epsilon) noexcept : c_(c), epsilon_(epsilon) {}

  static constexpr std::size_t memory_needed(std::size_t rows, std::size_t inputs) noexcept {
    return bytes_for<T>(rows * padded<T>(inputs + 1)) + bytes_for<T>(padded<T>(inputs + 1)) + bytes_for<Dual>(rows);
  }

  Status prepare(Memory& memory, MatrixView<const T> x, std::span<const T> y, const Scales<T>& scales,
                 Scale<T> target) noexcept {
    const std::size_t stride = padded<T>(x.cols() + 1);
    LOADCAST_TRY(rows_.allocate(memory, x.rows() * stride));
    LOADCAST_TRY(weights_.allocate(memory, stride));
    LOADCAST_TRY(duals_.allocate(memory, x.rows()));
    for (std::size_t row = 0; row < x.rows(); ++row) {
      T* const values = &rows_[row * stride];
      scales.apply(x.row(row).data(), values);
      values[x.cols()] = 1;
      duals_[row] = {.row = values, .target = target.apply(y[row]), .step = 1 / dot(values, values, stride)};
      if (duals_[row].step == 0) {
        return result_not_finite;
      }
    }
    return {};
  }

  FitSummary solve(double tolerance, std::size_t max_epochs, std::uint64_t seed) noexcept {
    double goal = 0;
    for (const Dual& dual : duals_) {
      goal += tolerance * std::max(double{std::abs(dual.target) - epsilon_}, 0.0);
    }
    Random random(seed);
    active_ = duals_.size();
    for (std::size_t epoch = 1; epoch <= max_epochs; ++epoch) {
      const bool whole = active_ == duals_.size();
      random.shuffle(duals_.span().first(active_));
      if (pass() <= goal) {
        if (whole) {
          return {.stop = StopReason::converged, .iterations = epoch};
        }
        active_ = duals_.size();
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
      const T gain_up = dual.value < c_ ? -error - (dual.value < 0 ? -epsilon_ : epsilon_) : -largest;
      const T gain_down = dual.value > -c_ ? error - (dual.value > 0 ? -epsilon_ : epsilon_) : -largest;
      const T violation = std::max(gain_up, gain_down);
      if (violation < -margin) {  // Held more firmly than anything moved in the last pass.
        std::swap(dual, duals_[--active_]);
        continue;
      }
      if (violation > 0) {
        total += violation;
        worst_ = std::max(worst_, violation);
        const T free = dual.value - (dual.step * error);
        const T value = std::clamp(free - std::clamp(free, -dual.step * epsilon_, dual.step * epsilon_), -c_, c_);
        add_scaled(weights_.data(), value - dual.value, dual.row, weights_.size());
        dual.value = value;
      }
      ++at;
    }
    return total;
  }

  static constexpr T largest = std::numeric_limits<T>::max();

  T c_;
  T epsilon_;
  T worst_ = largest;
  std::size_t active_ = 0;
  Array<T> rows_;
  Array<T> weights_;
  Array<Dual> duals_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
