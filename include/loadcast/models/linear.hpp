#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/models/detail/linear/linear_base.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct LinearOptions {
  double l2 = 0;            ///< Minimises the sum of squared errors + l2 |w|^2. 0 is least squares.
  bool standardise = true;  ///< Whether w is that of standardised inputs.

  Status validate() const noexcept {
    return detail::require_option(detail::within(l2, 0, 1e30), "l2 must be finite and at least 0");
  }
  void archive(Archive& archive) noexcept { archive(l2, standardise); }
};

/// Least squares and ridge regression. Collinear inputs share their weight.
template <Real T>
class Linear : public detail::LinearBase<Linear<T>, T, LinearOptions> {
  using Base = detail::LinearBase<Linear, T, LinearOptions>;
  friend detail::ModelBase<Linear, T, LinearOptions>;

 public:
  static constexpr std::string_view name = "linear";
  using Base::Base;

  static std::size_t memory_needed(const LinearOptions& /*options*/, std::size_t /*rows*/, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    return Base::moments_bytes(inputs);
  }

 private:
  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    return this->fit_moments(x, y, [&](detail::Moments<T>& moments, double* weights) -> Result<FitSummary> {
      LOADCAST_TRY(moments.solve_ridge(this->options().l2 / static_cast<double>(y.size()), weights));
      return FitSummary{};
    });
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
