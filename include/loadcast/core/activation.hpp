#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstdint>
#include <loadcast/core/config.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// What a network's hidden units apply to their sums.
enum class Activation : std::uint8_t { relu, tanh, logistic };

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
