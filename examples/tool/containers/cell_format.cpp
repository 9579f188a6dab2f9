#include "tool/containers/cell_format.hpp"

#include <algorithm>
#include <cmath>
#include <loadcast/io/text_values.hpp>

namespace tool::containers {

CellFormat::CellFormat(std::string_view code) {
  namespace detail = loadcast::io::detail;
  bool month_or_minute = false;
  while (!code.empty() && code.front() != ';') {  // Later sections are for negative numbers and text.
    const char letter = detail::lower(code.front());
    code.remove_prefix(1);
    if (letter == '"') {
      const std::string_view literal = detail::trim(detail::take_until(code, '"'));
      unit_ = detail::is_unit(literal) ? literal : unit_;
    } else if (letter == '[') {  // A colour, a locale, or hours that go past 24.
      clock_ = detail::is_one_of(detail::take_until(code, ']'), "h hh") || clock_;
    } else if (letter == '\\' || letter == '_' || letter == '*') {
      code.remove_prefix(std::min<std::size_t>(code.size(), 1));
    } else if (letter == '%') {
      unit_ = "%";
    }
    date_ = date_ || letter == 'y' || letter == 'd';
    clock_ = clock_ || letter == 'h' || letter == 's';
    month_or_minute = month_or_minute || letter == 'm';
  }
  date_ = date_ || (month_or_minute && !clock_);
}

CellFormat CellFormat::built_in(std::int64_t number) {
  const auto within = [&](int first, int last) { return number >= first && number <= last; };
  if (within(18, 21) || within(32, 33) || within(45, 47)) {
    return CellFormat("h");
  }
  if (within(14, 22) || within(27, 36) || within(50, 58)) {
    return CellFormat(number == 22 ? "d h" : "d");
  }
  return CellFormat(within(9, 10) ? "%" : "");
}

std::string CellFormat::text(std::string_view number, bool from_1904) const {
  namespace io = loadcast::io;
  constexpr double last_day = 2958465;  // 31 December 9999.
  constexpr std::int64_t day = 86400;
  const auto parsed = date_ || clock_ || !unit_.empty() ? io::detail::parse_number(number, '.') : std::nullopt;
  if (parsed && !date_ && !clock_) {
    return (unit_ == "%" ? io::format_number(100 * parsed->value) : std::string(number)) + ' ' + unit_;
  }
  if (!parsed || parsed->value < 0 || parsed->value > last_day) {
    return std::string(number);
  }
  const std::int64_t seconds = std::llround(parsed->value * day);
  const std::int64_t unix_day_zero = from_1904 ? 24107 : 25569;
  std::string time = io::format_time(loadcast::Instant(loadcast::Duration(seconds - (unix_day_zero * day))));
  if (seconds < 2 * day) {  // A time of day alone, which may be 24:00 or 25:00.
    return std::to_string(seconds / 3600) + time.substr(13, 6);
  }
  time[10] = ' ';
  return time.substr(0, clock_ || seconds % day != 0 ? 19 : 10);
}

}  // namespace tool::containers
