#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <loadcast/ensembles/ensemble.hpp>
#include <loadcast/ensembles/frame_choice.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Forecasts with the one member that had the least `Loss` in the reference `Frame`.
template <FramePolicy Frame, LossPolicy Loss, class... Members>
using AdaptiveFrameSelector = Ensemble<FrameChoice<detail::CommonScalar<Members...>, Frame, Loss>, Members...>;

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
