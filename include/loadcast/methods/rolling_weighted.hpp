#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/methods/detail/pool/pool_method.hpp>
#include <loadcast/methods/detail/pool/rolling_weighted_recipe.hpp>
#include <loadcast/methods/rolling_weighted_options.hpp>

namespace loadcast::inline LOADCAST_ABI {
/// The method of Giamarelos et al. (2023): six models at each of six leads, weighted by their recent errors.
template <Real T>
class RollingWeighted : public detail::PoolMethod<RollingWeighted<T>, detail::RollingWeightedRecipe<T>> {
 public:
  /// A pool's window and weights.
  const RollingWeights<T>& rule(std::size_t pool) const noexcept { return this->rule_of(pool).weights; }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
