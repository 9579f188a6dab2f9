#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/kernels/cholesky.hpp>
#include <loadcast/models/detail/linear/linear_base.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct BayesianRidgeOptions {
  double noise_prior = 1e-6;   ///< Shape and rate of the gamma prior on the noise's precision.
  double weight_prior = 1e-6;  ///< The same for the weights' precision.
  double tolerance = 1e-4;     ///< Stops when |change of l2| <= tolerance * l2.
  std::size_t max_iterations = 300;
  bool standardise = true;  ///< Whether inputs and target are standardised first.

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    LOADCAST_TRY(require_option(within(noise_prior, 1e-30, 1e30) && within(weight_prior, 1e-30, 1e30),
                                "noise_prior and weight_prior must be finite and above 0"));
    LOADCAST_TRY(require_option(within(tolerance, 0, 1), "tolerance must be from 0 to 1"));
    return require_option(max_iterations > 0, "max_iterations must be at least 1");
  }
  void archive(Archive& archive) noexcept {
    archive(noise_prior, weight_prior, tolerance, max_iterations, standardise);
  }
};

/// Ridge regression whose penalty maximises the evidence (MacKay, 1992).
template <Real T>
class BayesianRidge : public detail::LinearBase<BayesianRidge<T>, T, BayesianRidgeOptions> {
  using Base = detail::LinearBase<BayesianRidge, T, BayesianRidgeOptions>;
  friend detail::ModelBase<BayesianRidge, T, BayesianRidgeOptions>;

 public:
  static constexpr std::string_view name = "bayesian-ridge";
  using Base::Base;

  static std::size_t memory_needed(const BayesianRidgeOptions& /*options*/, std::size_t /*rows*/, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    return Base::moments_bytes(inputs) + detail::bytes_for<double>(inputs);
  }

  /// The penalty that was chosen, as `LinearOptions::l2` counts it.
  double l2() const noexcept { return l2_; }

 private:
  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    return this->fit_moments(x, y, [&](detail::Moments<T>& moments, double* weights) {
      return maximise_evidence(moments, static_cast<double>(y.size()), weights);
    });
  }

  Result<FitSummary> maximise_evidence(detail::Moments<T>& moments, double rows, double* weights) noexcept {
    const BayesianRidgeOptions& options = this->options();
    detail::Array<double> scratch;
    LOADCAST_TRY(scratch.allocate(this->memory(), this->inputs()));
    l2_ = moments.target_variance();
    for (std::size_t iteration = 1;; ++iteration) {
      LOADCAST_TRY(moments.solve_ridge(l2_ / rows, weights));
      double effective = 0;  // The effective number of parameters.
      for (std::size_t col = 0; col < this->inputs(); ++col) {
        if (moments.spread(col) > 0) {
          effective += 1 - (l2_ / rows * detail::cholesky_inverse_diagonal(moments.factor(), col, scratch.data()));
        }
      }
      effective = std::clamp(effective, 0.0, rows - 1);
      const double weight_precision = (effective + (2 * options.weight_prior)) /
                                      (detail::dot(weights, weights, this->inputs()) + (2 * options.weight_prior));
      const double noise_precision = (rows - effective + (2 * options.noise_prior)) /
                                     ((rows * moments.mean_squared_error(weights)) + (2 * options.noise_prior));
      const double next = weight_precision / noise_precision;
      const bool converged = std::abs(next - l2_) <= options.tolerance * l2_;
      if (converged || iteration == options.max_iterations) {
        return FitSummary{converged ? StopReason::converged : StopReason::iteration_limit, iteration};
      }
      l2_ = next;
    }
  }

  void archive_state(Archive& archive) noexcept {
    Base::archive_state(archive);
    archive(l2_);
  }

  double l2_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
