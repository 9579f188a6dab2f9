#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/models/detail/linear/fista.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct ElasticNetOptions {
  double penalty = 0.01;    ///< Minimises mean squared error / 2 + penalty (r |w|_1 + (1 - r) |w|^2 / 2).
  double l1_ratio = 0.5;    ///< r: 1 is the lasso and 0 is ridge.
  double tolerance = 1e-6;  ///< Stops when each |proximal gradient| <= tolerance * sd(input) * sd(target).
  std::size_t max_iterations = 10000;
  bool standardise = true;  ///< Whether inputs and target are standardised first, which frees `penalty` of units.

  Status validate() const noexcept {
    LOADCAST_TRY(detail::require_option(detail::within(l1_ratio, 0, 1), "l1_ratio must be from 0 to 1"));
    return detail::Fista{penalty, 0, tolerance, max_iterations}.validate();
  }
  void archive(Archive& archive) noexcept { archive(penalty, l1_ratio, tolerance, max_iterations, standardise); }
};

/// Regression with both an l1 and an l2 penalty (Zou and Hastie, 2005), by FISTA.
template <Real T>
class ElasticNet : public detail::FistaBase<ElasticNet<T>, T, ElasticNetOptions> {
 public:
  static constexpr std::string_view name = "elastic-net";
  using detail::FistaBase<ElasticNet, T, ElasticNetOptions>::FistaBase;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
