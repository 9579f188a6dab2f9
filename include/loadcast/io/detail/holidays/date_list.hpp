#pragma once

#include <cstddef>
#include <loadcast/io/detail/holidays/days_off.hpp>
#include <loadcast/io/detail/holidays/values.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <optional>
#include <string>
#include <string_view>

// A list of days off: on each line a date or a range of dates, and perhaps a name before or after it.
namespace loadcast::inline LOADCAST_ABI::io::detail {

inline constexpr std::string_view list_separators = " \t,;\"";

/// Removes a leading "2025-12-24" from `text`, if it has one.
inline std::optional<Date> take_iso_date(std::string_view& text) {
  if (text.size() < 10 || text[4] != '-' || text[7] != '-') {
    return {};
  }
  const std::optional<Date> date = ical::parse_date(say({text.substr(0, 4), text.substr(5, 2), text.substr(8, 2)}));
  text.remove_prefix(date ? 10 : 0);
  return date;
}

/// The line from the word that looks like a date, or all of it if there is none.
inline std::string_view from_date_on(std::string_view line) noexcept {
  for (std::size_t dash = 1; dash + 1 < line.size(); ++dash) {
    if (line[dash] == '-' && is_digit(line[dash - 1]) && is_digit(line[dash + 1])) {
      return line.substr(line.find_last_of(list_separators, dash) + 1);
    }
  }
  return line;
}

inline Status add_listed_days(std::string_view line, DaysOff& days) {
  std::string_view rest = from_date_on(line);
  const std::optional<Date> first = take_iso_date(rest);
  std::optional<Date> last = first;
  if (first && rest.starts_with('/')) {
    rest.remove_prefix(1);
    last = take_iso_date(rest);
  }
  if (!last || (!rest.empty() && list_separators.find(rest.front()) == std::string_view::npos)) {
    return bad_input({quote(line), " is no date: write a day as 2025-12-24, and a range as 2025-07-21/2025-08-08"});
  }
  for (std::size_t at = 0; at < rest.size(); ++at) {
    if (std::string_view later = rest.substr(at); take_iso_date(later)) {
      return bad_input({quote(line), " has a further date: give each its line, or a range as 2025-07-21/2025-08-08"});
    }
  }
  if (const std::string field = fold(rest.substr(rest.find_last_of(",;\t") + 1));
      is_one_of(field, "0 false no") || field == fold("0.0")) {
    return bad_input({quote(line), " seems to mark a working day: list only the days off"});
  }
  if (*last < *first) {
    return bad_input({quote(line), " ends before it starts"});
  }
  return days.add(*first, *last);
}

/// `text` has lines that end in a line feed alone. The first may be a heading, and `#` starts a comment.
inline Status read_date_list(std::string_view text, DaysOff& days) {
  bool first = true;
  for (std::size_t number = 1; !text.empty(); ++number) {
    std::string_view line = take_until(text, '\n');
    line = trim(line.substr(0, line.find('#')));
    if (!line.empty()) {
      if (!first || has_digit(line)) {
        LOADCAST_TRY(at_line(number, add_listed_days(line, days)));
      }
      first = false;
    }
  }
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
