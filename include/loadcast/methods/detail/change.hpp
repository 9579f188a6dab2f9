#pragma once

#include <cstdint>
#include <loadcast/series/grid.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What a method that follows lasting changes tells the Forecaster.
struct Change {
  std::optional<Slot> since{};  ///< The start of the lasting change that it follows.
  double gain = 1;              ///< The load's size since then, over what it would have been.
  Slot settled = INT64_MAX;     ///< Forecasts from more steps ago were made before a change, or in doubt of one.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
