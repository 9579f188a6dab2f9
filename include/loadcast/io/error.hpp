#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <loadcast/core/result.hpp>
#include <string>

namespace loadcast::inline LOADCAST_ABI::io {

/// A failure whose message can name a file's line and quote from it.
struct Error {
  ErrorCode code{};
  std::string message;
};

template <class T>
using Result = loadcast::Result<T, Error>;
using Status = Result<void>;

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
