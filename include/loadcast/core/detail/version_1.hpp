#pragma once

#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Lists a section that every file has. This is the whole reader of version-1 files: they hold version 1 of each such
/// section, in the same order and without headings. So these sections keep their order, and each can read its
/// version 1.
template <class... Fields>
void required_section(Archive& archive, std::string_view name, std::uint32_t version, Fields&&... fields) noexcept {
  const auto list = [&] { archive(fields...); };
  if (archive.version() == 1) {
    list();
  } else if (!archive.section(name, version, list)) {
    archive.adopt(from_later_release);
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
