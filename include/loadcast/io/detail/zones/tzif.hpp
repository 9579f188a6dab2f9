#pragma once

#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/time/zone.hpp>
#include <optional>
#include <string_view>
#include <vector>

// The TZif format of RFC 8536.
namespace loadcast::inline LOADCAST_ABI::io::detail {

struct ZoneFile {
  std::vector<ZoneTransition> transitions;
  Zone rule{};  ///< Holds after the last transition.
};

/// A signed big-endian number of up to 8 bytes.
inline std::int64_t big_endian(std::string_view bytes) noexcept {
  std::uint64_t value = is_ascii(bytes.front()) ? 0 : ~std::uint64_t{0};
  for (const char byte : bytes) {
    value = (value << 8U) | static_cast<unsigned char>(byte);
  }
  return static_cast<std::int64_t>(value);
}

/// The parts of a header and its data block that matter here.
struct TzifBlock {
  std::string_view times;
  std::string_view type_of_time;
  std::string_view types;
  bool leap_seconds = false;
};

/// Removes a block from the front of `bytes`.
inline std::optional<TzifBlock> take_tzif_block(std::string_view& bytes, std::size_t time_size) noexcept {
  constexpr std::size_t header_size = 44;
  if (bytes.size() < header_size || !bytes.starts_with("TZif")) {
    return {};
  }
  const auto count = [&](std::size_t index) {
    return std::uint64_t{static_cast<std::uint32_t>(big_endian(bytes.substr(20 + (4 * index), 4)))};
  };
  const std::uint64_t size = header_size + count(0) + count(1) + (count(2) * (time_size + 4)) +
                             (count(3) * (time_size + 1)) + (count(4) * 6) + count(5);
  if (size > bytes.size() || count(4) == 0) {
    return {};
  }
  const auto times = static_cast<std::size_t>(count(3));
  const std::string_view data = bytes.substr(header_size);
  const TzifBlock block{.times = data.substr(0, times * time_size),
                        .type_of_time = data.substr(times * time_size, times),
                        .types = data.substr(times * (time_size + 1), static_cast<std::size_t>(count(4)) * 6),
                        .leap_seconds = count(2) > 0};
  bytes.remove_prefix(static_cast<std::size_t>(size));
  return block;
}

inline Result<ZoneFile> parse_tzif_parts(std::string_view bytes) {
  const Error damaged{ErrorCode::corrupt_file, "the zone's file is damaged or not TZif: reinstall the tzdata package"};
  const std::size_t time_size = bytes.size() > 4 && bytes[4] != '\0' ? 8 : 4;
  std::optional<TzifBlock> block = take_tzif_block(bytes, 4);
  if (block && time_size == 8) {
    block = take_tzif_block(bytes, 8);
  }
  if (!block || block->type_of_time.size() >= Zone::max_transitions) {
    return damaged;
  }
  if (block->leap_seconds) {
    return bad_option({"the zone counts leap seconds, and Unix time does not: name it without \"right/\""});
  }
  const auto offset_of = [&](std::size_t type) { return Duration{big_endian(block->types.substr(6 * type, 4))}; };
  ZoneFile file{.transitions = {{.at = Instant::min(), .offset = offset_of(0)}}};
  for (std::size_t index = 0; index < block->type_of_time.size(); ++index) {
    const std::size_t type = static_cast<unsigned char>(block->type_of_time[index]);
    if (6 * type >= block->types.size()) {
      return damaged;
    }
    const Instant at{Duration{big_endian(block->times.substr(index * time_size, time_size))}};
    file.transitions.push_back({.at = at, .offset = offset_of(type)});
  }
  std::string_view footer;
  if (time_size == 8) {
    if (!bytes.starts_with('\n') || bytes.find('\n', 1) == std::string_view::npos) {
      return damaged;
    }
    footer = bytes.substr(1, bytes.find('\n', 1) - 1);
  }
  const auto rule = footer.empty() ? Zone::fixed(file.transitions.back().offset) : Zone::parse(footer);
  if (!rule || !rule->with_transitions(file.transitions)) {
    return damaged;
  }
  file.rule = *rule;
  return file;
}

/// Drops the last transitions where the rule gives the same. Many files list them up to 2037, and each one would be
/// copied into every forecaster and its saved state.
inline void drop_redundant_transitions(ZoneFile& file) {
  std::vector<ZoneTransition>& table = file.transitions;
  constexpr std::chrono::weeks stride{1};
  for (; table.size() > 1; table.pop_back()) {
    const ZoneTransition from = table[table.size() - 2];
    const Instant until = table.back().at;
    if (from.at < loadcast::detail::first_instant || until > loadcast::detail::last_instant ||
        until - from.at > 60 * stride || file.rule.offset(until - Duration{1}) != from.offset) {
      return;
    }
    for (Instant time = from.at; time < until; time += stride) {
      if (file.rule.offset(time) != from.offset) {
        return;
      }
    }
  }
  table.clear();
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
