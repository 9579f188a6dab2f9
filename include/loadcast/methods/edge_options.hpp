#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <loadcast/core/archive.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// A reading counts half as much after one half-life of further readings.
struct EdgeOptions {
  double linear_half_life_days = 120;   ///< Of the members `linear` and `no-weather`.
  double adaptive_half_life_days = 21;  ///< Of the member `adaptive`.

  Status validate() const noexcept {
    return detail::require_option(
        detail::within(linear_half_life_days, 1, 3650) && detail::within(adaptive_half_life_days, 1, 3650),
        "a half-life must be from 1 to 3650 days");
  }
  void archive(Archive& archive) noexcept { archive(linear_half_life_days, adaptive_half_life_days); }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
