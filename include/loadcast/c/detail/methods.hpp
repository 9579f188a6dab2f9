#pragma once

#include <array>
#include <cstdint>
#include <loadcast/c/detail/arguments.hpp>
#include <loadcast/core/arena.hpp>
#include <loadcast/core/detail/file_frame.hpp>
#include <string_view>
#include <type_traits>

#ifdef LOADCAST_IMPLEMENT_TINY
#include <loadcast/methods/tiny.hpp>
#endif
#ifdef LOADCAST_IMPLEMENT_EDGE
#include <loadcast/methods/edge.hpp>
#endif
#ifdef LOADCAST_IMPLEMENT_AUTO
#include <loadcast/methods/auto.hpp>
#endif

// The methods that the host chose. A switch picks among them, and no table of functions, so that the linker can drop
// whatever the host never calls.
namespace loadcast::inline LOADCAST_ABI::detail::c {

/// The kinds of their files, from LOADCAST_TINY on.
inline constexpr std::array<std::string_view, 3> method_names{"tiny", "edge", "auto"};

/// 0 for any other name.
constexpr std::int32_t method_named(std::string_view name) noexcept {
  std::int32_t method = LOADCAST_AUTO;
  while (method > 0 && method_names[static_cast<std::size_t>(method - 1)] != name) {
    --method;
  }
  return method;
}

/// Calls `use` with the type of a method. One that is not compiled in is an error with the code `absent`.
template <class Use>
Status with_method(std::int32_t method, [[maybe_unused]] const Use& use,
                   ErrorCode absent = ErrorCode::invalid_option) noexcept {
  switch (method) {
    case LOADCAST_TINY:
#ifdef LOADCAST_IMPLEMENT_TINY
      return use(std::type_identity<Tiny<float>>());
#else
      return Error{absent, "the method tiny is not compiled in: define LOADCAST_IMPLEMENT_TINY in the C++ file"};
#endif
    case LOADCAST_EDGE:
#ifdef LOADCAST_IMPLEMENT_EDGE
      return use(std::type_identity<Edge<float>>());
#else
      return Error{absent, "the method edge is not compiled in: define LOADCAST_IMPLEMENT_EDGE in the C++ file"};
#endif
    case LOADCAST_AUTO:
#ifdef LOADCAST_IMPLEMENT_AUTO
      return use(std::type_identity<Auto<float>>());
#else
      return Error{absent, "the method auto is not compiled in: define LOADCAST_IMPLEMENT_AUTO in the C++ file"};
#endif
    default:
      return Error{absent, "LoadcastOptions.method must be LOADCAST_TINY, LOADCAST_EDGE or LOADCAST_AUTO"};
  }
}

/// 0 unless exactly one is compiled in.
inline std::int32_t only_method() noexcept {
  std::int32_t only = 0;
  for (std::int32_t method = LOADCAST_TINY; method <= LOADCAST_AUTO; ++method) {
    if (with_method(method, [](auto /*type*/) { return Status{}; })) {
      if (only != 0) {
        return 0;
      }
      only = method;
    }
  }
  return only;
}

struct VerifiedFile {
  std::int32_t method = 0;
  std::size_t bytes = 0;
};

/// Verifies a file and reads its kind. Unlike `inspect`, it serves a Source too.
LOADCAST_COLD inline Result<VerifiedFile> verify(FileReader reader) noexcept {
  const Result<FileReader::Header> header = reader.verify();
  LOADCAST_TRY(header);
  if (header->scalar_bytes != sizeof(float)) {
    return Error{ErrorCode::wrong_model, "the file is in double, and loadcast.h is in float: save a float forecaster"};
  }
  Arena none({});
  for (const std::string_view name : method_names) {
    bool found = false;
    const Status read = reader.read<float>(*header, none, [&](Archive& archive) {
      archive.tag(name);
      found = archive.ok();
    });
    if (found) {
      return VerifiedFile{.method = method_named(name), .bytes = header->checksum_at + checksum_bytes};
    }
    if (read.error().code != ErrorCode::wrong_model) {
      return read.error();
    }
  }
  return Error{ErrorCode::wrong_model, "the file holds no forecaster of tiny, edge or auto: load it from C++"};
}

}  // namespace loadcast::inline LOADCAST_ABI::detail::c
