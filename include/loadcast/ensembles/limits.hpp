#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/config.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// The most members of one ensemble or rule. Nest ensembles for more.
inline constexpr std::size_t max_ensemble_members = 32;

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
