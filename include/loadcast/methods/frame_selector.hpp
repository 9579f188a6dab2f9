#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/methods/detail/pool/frame_selector_recipe.hpp>
#include <loadcast/methods/detail/pool/pool_method.hpp>
#include <loadcast/methods/frame_selector_options.hpp>

namespace loadcast::inline LOADCAST_ABI {
/// The method of the OSIRIS project (2017): of ten tuned models, the one that won a reference frame forecasts.
template <Real T>
class FrameSelector : public detail::PoolMethod<FrameSelector<T>, detail::FrameSelectorRecipe<T>> {
 public:
  /// A pool's mean loss by finished frame (row, oldest first) and member (column). It lasts until the next reading.
  MatrixView<const double> errors(std::size_t pool = 0) const noexcept {
    return pool < this->pools() ? this->rule_of(pool).errors() : MatrixView<const double>{};
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
