#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/models/detail/linear/fista.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct LassoOptions {
  double penalty = 0.01;    ///< Minimises mean squared error / 2 + penalty |w|_1.
  double tolerance = 1e-6;  ///< Stops when each |proximal gradient| <= tolerance * sd(input) * sd(target).
  std::size_t max_iterations = 10000;
  bool standardise = true;  ///< Whether inputs and target are standardised first, which frees `penalty` of units.

  Status validate() const noexcept { return detail::Fista{penalty, 0, tolerance, max_iterations}.validate(); }
  void archive(Archive& archive) noexcept { archive(penalty, tolerance, max_iterations, standardise); }
};

/// Sparse regression by FISTA: the weights of inputs that add little are exactly 0.
template <Real T>
class Lasso : public detail::FistaBase<Lasso<T>, T, LassoOptions> {
 public:
  static constexpr std::string_view name = "lasso";
  using detail::FistaBase<Lasso, T, LassoOptions>::FistaBase;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
