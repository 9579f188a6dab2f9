#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// A run takes `setup + per_forecast * forecasts * sites` and must end within `limit`.
struct Deadline {
  std::chrono::duration<double> limit{};
  std::chrono::duration<double> setup{};
  std::chrono::duration<double> per_forecast{};
  std::size_t sites = 1;
};

/// The most forecasts for each site that a run can make in time.
inline Result<std::size_t> budget_for(const Deadline& deadline) noexcept {
  using detail::require_option, detail::within;
  LOADCAST_TRY(
      require_option(within(deadline.limit.count(), 0, 1e9) && within(deadline.setup.count(), 0, 1e9) &&
                         within(deadline.per_forecast.count(), 1e-12, 1e9) && deadline.sites > 0,
                     "the deadline is unusable: give a positive limit, time per forecast and number of sites"));
  const double each = deadline.per_forecast.count() * static_cast<double>(deadline.sites);
  // The margin keeps an exact fit, such as 0.3 s at 0.1 s each, from rounding down.
  const double most = std::floor(((deadline.limit - deadline.setup).count() / each) + 1e-9);
  LOADCAST_TRY(require_option(most >= 1, "the deadline leaves no time for a forecast: allow more, or fewer sites"));
  return static_cast<std::size_t>(std::min(most, 1e9));
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
