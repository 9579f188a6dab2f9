#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <loadcast/ensembles/ensemble.hpp>
#include <loadcast/ensembles/rolling_weights.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Weights its members by the inverse of their recent MAE. For another loss, name the rule: see `Ensemble`.
template <class... Members>
using RollingWeightedEnsemble = Ensemble<RollingWeights<detail::CommonScalar<Members...>>, Members...>;

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
