#pragma once

#include <loadcast/series/grid.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What a method that follows lasting changes tells the Forecaster.
struct Change {
  std::optional<Slot> since{};  ///< The start of the lasting change that it follows.
  double gain = 1;              ///< The load's size since then, over what it would have been.
  bool settled = true;          ///< False while forecasts from before a change still await their outcome.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
