#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/core/result.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Is told how much of a long job is done, on the thread that started it. Returning false ends the job with the error
/// `cancelled`.
using Progress = FunctionRef<bool(std::size_t done, std::size_t total)>;

namespace detail {

inline Status report(Progress progress, std::size_t done, std::size_t total) noexcept {
  return !progress || progress(done, total) ? Status{}
                                            : Error{ErrorCode::cancelled, "the progress callback asked to stop"};
}

}  // namespace detail

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
