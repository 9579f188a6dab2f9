#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/models/detail/linear/dual_descent.hpp>
#include <loadcast/models/detail/linear/linear_base.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct LinearSvrOptions {
  double c = 1;             ///< Minimises |w|^2 / 2 + c * the sum of max(|error| - epsilon, 0).
  double epsilon = 0.1;     ///< Errors up to this size cost nothing.
  double tolerance = 1e-4;  ///< Stops when a pass's summed violation <= tolerance * that of the start.
  std::size_t max_epochs = 1000;
  bool standardise = true;  ///< Whether inputs and target are standardised first, so `epsilon` has no unit.
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    LOADCAST_TRY(require_option(within(c, 1e-12, 1e12), "c must be from 1e-12 to 1e12"));
    LOADCAST_TRY(require_option(within(epsilon, 0, 1e20), "epsilon must be finite and at least 0"));
    LOADCAST_TRY(require_option(within(tolerance, 0, 1), "tolerance must be from 0 to 1"));
    return require_option(max_epochs > 0, "max_epochs must be at least 1");
  }
  void archive(Archive& archive) noexcept { archive(c, epsilon, tolerance, max_epochs, standardise, seed); }
};

/// Linear support vector regression whose time and memory grow linearly with the rows.
template <Real T>
class LinearSvr : public detail::LinearBase<LinearSvr<T>, T, LinearSvrOptions> {
  using Base = detail::LinearBase<LinearSvr, T, LinearSvrOptions>;
  friend detail::ModelBase<LinearSvr, T, LinearSvrOptions>;

 public:
  static constexpr std::string_view name = "linear-svr";
  using Base::Base;

  static std::size_t memory_needed(const LinearSvrOptions& /*options*/, std::size_t rows, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    return Base::state_bytes(inputs) + (2 * detail::Scales<T>::memory_needed(inputs)) +
           detail::DualDescent<T>::memory_needed(rows, inputs);
  }

 private:
  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    const LinearSvrOptions& options = this->options();
    const Scaling scaling = detail::standard_if(options.standardise);
    const Result<detail::Scale<T>> target = detail::Scale<T>::of(y, scaling);
    detail::Scales<T> standard;
    detail::Scales<T> scales;
    detail::DualDescent<T> solver(static_cast<T>(options.c), static_cast<T>(options.epsilon));
    LOADCAST_TRY(target);
    LOADCAST_TRY(this->allocate_state());
    LOADCAST_TRY(standard.fit(this->memory(), x, Scaling::standard));
    LOADCAST_TRY(scales.fit(this->memory(), x, scaling));
    LOADCAST_TRY(solver.prepare(this->memory(), x, y, scales, *target));
    const FitSummary summary = solver.solve(options.tolerance, options.max_epochs, options.seed);
    for (std::size_t col = 0; col < x.cols(); ++col) {
      const double coefficient = double{solver.weights()[col]} * double{scales[col].factor} * double{target->spread()};
      this->add_term(col, coefficient, scales[col].offset, standard[col].spread());
    }
    this->add_level(target->undo(solver.weights()[x.cols()]));
    return summary;
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
