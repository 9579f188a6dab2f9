#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <loadcast/basic_forecaster.hpp>
#include <loadcast/methods/auto.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/time/regions.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// The Forecaster of basic_forecaster.hpp, with `auto` as its method unless another is named.
template <Real T, Method M = Auto<T>>
class Forecaster;

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
