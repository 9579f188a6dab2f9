#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/io/detail/csv/layout.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <optional>
#include <string_view>
#include <vector>

// Recognises a file with a row for each day by its header: "00:00, 00:15, ..." or "H1, H2, ...".
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// A name without the words around its figures: "kWh 00:30" gives "00:30".
inline std::string_view figures_of(std::string_view name) noexcept {
  constexpr std::string_view digits = "0123456789";
  const std::size_t first = name.find_first_of(digits);
  return first == std::string_view::npos ? "" : name.substr(first, name.find_last_of(digits) + 1 - first);
}

inline std::vector<DayColumn> columns_by_clock(const Table& table) {
  std::vector<DayColumn> found;
  int latest = 0;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    const std::string_view name = table.headings[column].name;
    const std::string_view from_digit = name.substr(std::min(name.find_first_of("0123456789"), name.size()));
    const std::optional<Stamp> whole = parse_clock(from_digit);
    if (const std::optional<Stamp> clock = whole ? whole : parse_clock(figures_of(name))) {
      found.push_back({.column = column, .clock = *clock});
      latest = std::max(latest, *clock->time);
    }
  }
  constexpr std::size_t fewest = 4;  // Fewer times in a header are as likely the names of tariffs.
  if (found.size() < fewest) {
    return {};
  }
  if (Stamp& last = found.back().clock; last.time == 0 && found[found.size() - 2].clock.time == latest) {
    last.time = seconds_per_day;  // "23:45, 00:00" ends the day.
  }
  return found;
}

inline std::vector<DayColumn> columns_by_number(const Table& table) {
  std::vector<DayColumn> found;
  constexpr int most_periods = 1500;  // The minutes in a day of 25 hours.
  std::vector<int> numbers;
  for (std::size_t column = 0; column < table.headings.size(); ++column) {
    const std::optional<std::int64_t> number = parse_whole(figures_of(table.headings[column].name));
    if (number && *number <= most_periods) {
      numbers.push_back(static_cast<int>(*number));
      found.push_back({.column = column, .period = numbers.back()});
    }
  }
  std::sort(numbers.begin(), numbers.end());
  const bool complete =
      numbers.size() >= fewest_periods && numbers.front() <= 1 &&
      std::adjacent_find(numbers.begin(), numbers.end(), [](int a, int b) { return b != a + 1; }) == numbers.end();
  return complete ? found : std::vector<DayColumn>{};
}

inline std::vector<DayColumn> find_day_columns(const Table& table) {
  const std::vector<DayColumn> found = columns_by_clock(table);
  return found.empty() ? columns_by_number(table) : found;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
