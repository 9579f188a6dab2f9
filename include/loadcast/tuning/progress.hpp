#pragma once

#include <cstddef>
#include <loadcast/core/function_ref.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Told how much of a tuning job is done, on the thread that started it, first with `done` at 0 and last with `total`.
/// Returning false ends the job with the error `cancelled`.
using TuningProgress = FunctionRef<bool(std::size_t done, std::size_t total)>;

}  // namespace loadcast::inline LOADCAST_ABI
