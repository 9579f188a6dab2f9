#pragma once

#include <charconv>
#include <chrono>
#include <cstdint>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/zones/table.hpp>
#include <loadcast/io/detail/zones/tzif.hpp>
#include <optional>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::io::detail {

inline std::chrono::minutes take_minutes(std::string_view& words) noexcept {
  const std::string_view word = take_until(words, ' ');
  std::int32_t count = 0;
  std::from_chars(word.data(), word.data() + word.size(), count);
  return std::chrono::minutes{count};
}

/// From the words that follow a zone's names in `zone_table`.
inline ZoneFile unpack_zone(std::string_view words) {
  ZoneFile file{.transitions = {}, .rule = *Zone::parse(take_until(words, ' '))};
  if (!words.empty()) {
    file.transitions.push_back({.at = Instant::min(), .offset = take_minutes(words)});
  }
  for (Instant at = std::chrono::sys_days{std::chrono::year{zone_table_first_year} / 1 / 1}; !words.empty();) {
    at += take_minutes(words);
    file.transitions.push_back({.at = at, .offset = take_minutes(words)});
  }
  return file;
}

inline std::optional<ZoneFile> built_in_zone(std::string_view name) {
  for (std::string_view entry : zone_table) {
    for (std::string_view names = take_until(entry, ';'); !names.empty();) {
      if (take_until(names, ' ') == name) {
        return unpack_zone(entry);
      }
    }
  }
  return std::nullopt;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
