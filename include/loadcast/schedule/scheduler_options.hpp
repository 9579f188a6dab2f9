#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/result.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

struct SchedulerOptions {
  std::size_t budget = 0;                  ///< The most targets that one run recomputes. It must be given.
  std::span<const double> lead_weights{};  ///< Empty, or how much each lead matters, in steps from 0.
  bool fill_budget = false;       ///< Spend the whole budget, as the paper does, even where no gain is expected.
  std::size_t max_days = 60;      ///< Days simulated before giving up on two equal ones.
  std::size_t max_budgets = 256;  ///< `search_budget` tries at most this many, evenly spaced.

  Status validate() const noexcept {
    return detail::require_option(budget >= 1 && max_days >= 1 && max_budgets >= 1,
                                  "budget, max_days and max_budgets must be at least 1");
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
