#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/detail/holidays/date_list.hpp>
#include <loadcast/io/detail/holidays/days_off.hpp>
#include <loadcast/io/detail/holidays/icalendar.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/time/zone.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io {

/// A site's own days off, from an iCalendar file or a list of dates.
struct HolidayFile {
  std::vector<Date> dates{};         ///< In order, for `Holidays::with_dates`.
  std::vector<std::string> notes{};  ///< What was left out or looks wrong. Show these to the user.
};

namespace detail {

/// A yearly event then takes a few dozen dates, and outlasts any device.
inline constexpr int default_last_year = 2060;

/// The text without a byte-order mark and with line feeds alone. Only ASCII matters, so UTF-16 just loses its zeros.
inline std::string plain_lines(std::string_view bytes) {
  bytes.remove_prefix(std::min(bytes.find_first_not_of("\xef\xbb\xbf\xfe\xff"), bytes.size()));
  std::string text;
  char previous = '\0';
  for (const char byte : bytes) {
    if (byte != '\0' && (byte != '\n' || previous != '\r')) {
      text += byte == '\r' ? '\n' : byte;
    }
    previous = byte == '\0' ? previous : byte;
  }
  return text;
}

/// Longer than any seasonal closure. A table with a row for every day gives such a run.
inline constexpr std::size_t unlikely_run = 300;

inline bool has_unlikely_run(const std::vector<Date>& sorted) noexcept {
  for (std::size_t last = unlikely_run; last < sorted.size(); ++last) {
    if (sorted[last] - sorted[last - unlikely_run] == std::chrono::days{unlikely_run}) {
      return true;
    }
  }
  return false;
}

}  // namespace detail

/// The days off in the text of an iCalendar file (RFC 5545), or of a list with a date on each line.
/// Times in UTC are placed on the clock of `zone`. Events that repeat are followed up to the end of `last_year`.
inline Result<HolidayFile> parse_holidays(std::string_view bytes, const Zone& zone = {},
                                          int last_year = detail::default_last_year) {
  if (last_year < 1 || last_year > 9999) {
    return detail::bad_option({"last_year must be from 1 to 9999"});
  }
  const std::string text = detail::plain_lines(bytes);
  const std::size_t start = std::min(text.find_first_not_of(" \t\n"), text.size());
  const bool icalendar = detail::is_one_of(std::string_view(text).substr(start, 6), "begin:");
  HolidayFile file;
  detail::DaysOff days;
  LOADCAST_TRY(icalendar ? detail::ical::Reader(zone, last_year, days).read(text, file.notes)
                         : detail::read_date_list(text, days));
  file.dates = days.sorted();
  if (file.dates.empty()) {
    file.notes.emplace_back("the file names no day off");
  } else if (detail::has_unlikely_run(file.dates)) {
    file.notes.push_back(detail::say(
        {"more than ", detail::unlikely_run, " days in a row are off: the file should name no working day"}));
  }
  return file;
}

/// The same for a file of up to 16 MiB.
inline Result<HolidayFile> read_holidays(const std::string& path, const Zone& zone = {},
                                         int last_year = detail::default_last_year) {
  const Result<std::string> bytes = detail::file_bytes(path, std::size_t{16} << 20U);
  LOADCAST_TRY(bytes);
  return parse_holidays(*bytes, zone, last_year);
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
