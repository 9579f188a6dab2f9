#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/core/result.hpp>
#include <loadcast/tuning/detail/trials.hpp>

namespace loadcast::inline LOADCAST_ABI {

struct BayesianSearchOptions {
  std::size_t trials = 30;
  std::size_t initial_trials = 6;  ///< These form a Latin hypercube, and run side by side.
  std::size_t candidates = 500;    ///< The points among which each later trial is chosen.
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    return detail::require_option(
        trials >= 1 && trials <= 1000 && initial_trials >= 1 && candidates >= 1 && candidates <= detail::max_trials,
        "a Bayesian search needs from 1 to 1000 trials, an initial trial, and from 1 to a million candidates");
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
