#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstdint>
#include <loadcast/core/config.hpp>

namespace loadcast::inline LOADCAST_ABI {

enum class Scaling : std::uint8_t {
  standard,  ///< To mean 0 and standard deviation 1.
  range,     ///< The least value to 0 and the greatest to 1.
  none,
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
