#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

// Takes a forecaster's file apart as docs/model-files.md describes it, without the library's reader.
namespace saved {

struct Section {
  std::string_view name;
  std::string_view bytes;

  bool is_one_of(std::initializer_list<std::string_view> names) const { return std::ranges::count(names, name) > 0; }

  bool was_in_version_1() const {
    return is_one_of({"site", "history", "intake", "abnormal", "calibration", "weather", "method", "profile", "linear",
                      "adaptive", "correction", "scales", "combiner", "examples", "trees", "network"});
  }
};

inline std::size_t take_number(std::string_view& rest) {
  std::size_t number = 0;
  for (unsigned shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
    byte = static_cast<unsigned char>(rest.front());
    rest.remove_prefix(1);
    number |= std::size_t{byte & 0x7fU} << shift;
  }
  return number;
}

inline std::string_view take_text(std::string_view& rest) {
  const std::size_t size = take_number(rest);
  const std::string_view text = rest.substr(0, size);
  rest.remove_prefix(size);
  return text;
}

/// What follows the kind, up to the checksum.
inline std::string_view after_kind(std::span<const std::byte> file) {
  std::string_view rest(reinterpret_cast<const char*>(file.data()) + 24, file.size() - 28);
  take_text(rest);
  return rest;
}

/// The sections that hold fields, and not further sections.
inline void list_sections(std::string_view rest, bool method_has_sections, std::vector<Section>& out) {
  while (!rest.empty()) {
    Section section{.name = take_text(rest), .bytes = {}};
    take_number(rest);
    section.bytes = take_text(rest);
    if (section.is_one_of({"edge", "near", "far"}) || (section.name == "method" && method_has_sections)) {
      list_sections(section.bytes, false, out);
    } else {
      out.push_back(section);
    }
  }
}

inline std::vector<Section> sections_of(std::span<const std::byte> file, std::string_view kind) {
  std::vector<Section> sections;
  list_sections(after_kind(file), kind == "edge" || kind == "auto", sections);
  return sections;
}

}  // namespace saved
