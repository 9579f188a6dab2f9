#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/core/regressor.hpp>
#include <loadcast/models/detail/linear/linear_base.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Minimises mean squared error / 2 + l1 |w|_1 + l2 |w|^2 / 2 by FISTA (Beck and Teboulle, 2009), restarting the
/// momentum when it points uphill (O'Donoghue and Candes, 2015). An iteration's cost does not depend on the rows.
struct Fista {
  double l1;
  double l2;
  double tolerance;
  std::size_t max_iterations;

  static constexpr std::size_t memory_needed(std::size_t inputs) noexcept { return bytes_for<double>(3 * inputs); }

  Status validate() const noexcept {
    LOADCAST_TRY(require_option(within(l1, 0, 1e30) && within(l2, 0, 1e30), "penalty must be finite and at least 0"));
    LOADCAST_TRY(require_option(within(tolerance, 0, 1), "tolerance must be from 0 to 1"));
    return require_option(max_iterations > 0, "max_iterations must be at least 1");
  }

  template <Real T>
  Result<FitSummary> solve(Memory& memory, const Moments<T>& moments, double* weights) const noexcept {
    const std::size_t size = moments.inputs();
    const MatrixView<const double> covariance = moments.covariance();
    Array<double> work;
    LOADCAST_TRY(work.allocate(memory, 3 * size));
    double* const ahead = work.data();
    double* const next = ahead + size;
    double* const steps = next + size;
    choose_steps(moments, steps);

    double momentum = 1;
    for (std::size_t iteration = 1; iteration <= max_iterations; ++iteration) {
      bool converged = true;
      double uphill = 0;
      for (std::size_t at = 0; at < size; ++at) {
        const double slope = dot(&covariance(at, 0), ahead, size) - moments.cross()[at] + (l2 * ahead[at]);
        const double moved = ahead[at] - (steps[at] * slope);
        next[at] = moved - std::clamp(moved, -steps[at] * l1, steps[at] * l1);
        const double gradient = steps[at] > 0 ? (ahead[at] - next[at]) / steps[at] : 0;
        converged = converged && square(gradient) <= square(tolerance) * covariance(at, at) * moments.target_variance();
        uphill += gradient * (next[at] - weights[at]);
      }
      const double before = uphill > 0 ? 1 : momentum;
      momentum = (1 + std::sqrt(1 + (4 * square(before)))) / 2;
      for (std::size_t at = 0; at < size; ++at) {
        ahead[at] = next[at] + ((before - 1) / momentum * (next[at] - weights[at]));
        weights[at] = next[at];
      }
      if (converged) {
        return FitSummary{.stop = StopReason::converged, .iterations = iteration};
      }
    }
    return FitSummary{.stop = StopReason::iteration_limit, .iterations = max_iterations};
  }

 private:
  /// A step for each weight, so that units do not matter. Gershgorin's theorem on the correlations makes them safe.
  template <Real T>
  void choose_steps(const Moments<T>& moments, double* steps) const noexcept {
    const MatrixView<const double> covariance = moments.covariance();
    for (std::size_t row = 0; row < covariance.rows(); ++row) {
      double bound = 0;
      for (std::size_t col = 0; col < covariance.rows(); ++col) {
        if (covariance(col, col) > 0) {
          bound += std::abs(covariance(row, col)) * std::sqrt(covariance(row, row) / covariance(col, col));
        }
      }
      steps[row] = bound > 0 ? 1 / (bound + l2) : 0;
    }
  }
};

/// A linear model that `Fista` trains. The whole penalty is l1, unless the options have an `l1_ratio`.
template <class Model, Real T, class Options>
class FistaBase : public LinearBase<Model, T, Options> {
 public:
  using LinearBase<Model, T, Options>::LinearBase;

  static std::size_t memory_needed(const Options& /*options*/, std::size_t /*rows*/, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    return FistaBase::moments_bytes(inputs) + Fista::memory_needed(inputs);
  }

 protected:
  friend ModelBase<Model, T, Options>;

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    const Options& options = this->options();
    double l1 = options.penalty;
    if constexpr (requires { options.l1_ratio; }) {
      l1 *= options.l1_ratio;
    }
    const Fista fista{l1, options.penalty - l1, options.tolerance, options.max_iterations};
    return this->fit_moments(x, y, [&](const Moments<T>& moments, double* weights) {
      return fista.solve(this->memory(), moments, weights);
    });
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
