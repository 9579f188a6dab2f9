#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/rows.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/time/zone.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Open-Meteo's CSV: two lines on the place and its clock, then a table for each step that was asked for.
namespace loadcast::inline LOADCAST_ABI::io::detail::open_meteo {

inline constexpr std::string_view offset_name = "utc_offset_seconds";

/// The file with the longest of its tables alone, on its own lines. Nothing for any other file, or for one table.
inline std::string longest_table(std::string_view text, Notes& notes) {
  struct Section {
    std::size_t start = 0;
    std::size_t line = 0;
    std::size_t rows = 0;
  };
  if (text.substr(0, text.find_first_of("\r\n")).find(offset_name) == std::string_view::npos) {
    return {};
  }
  std::vector<Section> sections;
  std::size_t line = 0;
  for (std::string_view rest = text; !rest.empty(); ++line) {
    const std::size_t start = text.size() - rest.size();
    const std::string_view row = take_until(rest, '\n');
    if (row.starts_with("time") || row.starts_with("location_id,time")) {
      sections.push_back({start, line});
    } else if (!sections.empty()) {
      ++sections.back().rows;
    }
  }
  if (sections.size() < 2) {
    return {};
  }
  const auto longest = std::ranges::max_element(sections, {}, &Section::rows);
  const std::size_t end = longest + 1 == sections.end() ? text.size() : (longest + 1)->start;
  notes.push_back(say({"of ", sections.size(), " tables, the longest was read, from line ", longest->line + 1}));
  return say({text.substr(0, sections.front().start), std::string(longest->line - sections.front().line, '\n'),
              text.substr(longest->start, end - longest->start)});
}

/// The offset that is stated above the table. It holds for all rows, in summer and in winter.
inline std::optional<Zone> zone(const Table& table) {
  for (std::size_t index = 0; index + 1 < table.titles.size(); ++index) {
    const std::vector<std::string_view>& names = table.titles[index].cells;
    const auto column = static_cast<std::size_t>(std::ranges::find(names, offset_name) - names.begin());
    const std::optional<Number> seconds = parse_any_number(table.titles[index + 1][column]);
    if (column < names.size() && seconds && std::abs(seconds->value) < seconds_per_day) {
      const auto fixed = Zone::fixed(Duration{std::lround(seconds->value)});
      return fixed ? std::optional(*fixed) : std::nullopt;
    }
  }
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail::open_meteo
