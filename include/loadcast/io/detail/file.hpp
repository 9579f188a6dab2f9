#pragma once

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <loadcast/io/detail/huge_pages.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/win32.hpp>
#include <loadcast/io/error.hpp>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace loadcast::inline LOADCAST_ABI::io::detail {

struct CloseFile {
  void operator()(std::FILE* file) const noexcept { std::fclose(file); }
};

/// Null, with the cause in `errno`, if it fails.
inline std::FILE* open_to_read(const std::string& path) {
#if defined(_WIN32)
  return win32::open_stream(path);
#else
  return std::fopen(path.c_str(), "rb");
#endif
}

inline Error cannot_write(const std::string& path, std::string_view cause) {
  return {ErrorCode::io_failure, say({"cannot write ", quote(path, 300), ": ", cause})};
}

/// All the bytes of a file or pipe, unless there are more than `limit`.
inline Result<std::string> file_bytes(const std::string& path, std::size_t limit) {
  const auto failure = [&] {
    const int number = errno;
    const std::string cause = std::generic_category().message(number);
    return Error{number == ENOENT ? ErrorCode::not_found : ErrorCode::io_failure,
                 say({"cannot read ", quote(path, 300), ": ", cause})};
  };
  const auto too_large = [&] {
    const bool in_mib = limit > 0 && limit % (1U << 20U) == 0;
    return bad_input({quote(path, 300), " is larger than the limit of ", in_mib ? limit >> 20U : limit,
                      in_mib ? " MiB" : " bytes", ": use a part of it"});
  };
  const std::unique_ptr<std::FILE, CloseFile> file(open_to_read(path));
  if (!file) {
    return failure();
  }
  long size = 0;
  if (std::fseek(file.get(), 0, SEEK_END) == 0) {  // A pipe has no size.
    size = std::max(std::ftell(file.get()), 0L);
    if (std::fseek(file.get(), 0, SEEK_SET) != 0) {
      return failure();
    }
  }
  std::string bytes;
  for (std::size_t room = 4096; std::feof(file.get()) == 0;) {
    const std::size_t filled = bytes.size();
    reserve_to_fill(bytes, room);
    bytes.resize(room);
    bytes.resize(filled + std::fread(bytes.data() + filled, 1, room - filled, file.get()));
    if (std::ferror(file.get()) != 0) {
      return failure();
    }
    const auto expected = static_cast<std::size_t>(size);
    if (std::max(bytes.size(), expected) > limit) {
      return too_large();
    }
    room = expected >= room ? expected + 1 : std::min((2 * room) - 1, limit) + 1;
  }
  return bytes;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
