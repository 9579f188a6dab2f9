#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/time/time.hpp>
#include <loadcast/time/zone.hpp>
#include <optional>
#include <string_view>

// The numbers, dates, times and durations of iCalendar (RFC 5545, section 3.3).
namespace loadcast::inline LOADCAST_ABI::io::detail::ical {

/// One to nine digits.
inline std::optional<int> parse_count(std::string_view text) noexcept {
  if (text.empty() || text.size() > 9 || !std::all_of(text.begin(), text.end(), is_digit)) {
    return {};
  }
  int number = 0;
  for (const char digit : text) {
    number = (10 * number) + (digit - '0');
  }
  return number;
}

/// As "20251224".
inline std::optional<Date> parse_date(std::string_view text) noexcept {
  const int number = text.size() == 8 ? parse_count(text).value_or(0) : 0;
  const auto date = std::chrono::year{number / 10000} / (number / 100 % 100) / (number % 100);
  return number >= 10000 && date.ok() ? std::optional(Date{date}) : std::nullopt;
}

/// A date, or a date and a time.
struct Time {
  Date date{};
  std::optional<Duration> of_day{};
  bool utc = false;

  /// A time that is not in UTC counts as the site's own, whatever zone it names: a day off is one on the local clock.
  LocalTime on_clock(const Zone& zone) const noexcept {
    const LocalTime written = date + of_day.value_or(Duration{});
    return utc ? zone.to_local(Instant{written.time_since_epoch()}) : written;
  }
  Date day(const Zone& zone) const noexcept { return std::chrono::floor<std::chrono::days>(on_clock(zone)); }
};

/// As "20251224", "20251224T120000" or "20251224T120000Z".
inline std::optional<Time> parse_time(std::string_view text) noexcept {
  const std::optional<Date> date = parse_date(text.substr(0, 8));
  if (!date || text.size() == 8) {
    return date ? std::optional(Time{*date}) : std::nullopt;
  }
  const bool utc = text.size() == 16 && lower(text.back()) == 'z';
  const std::optional<int> clock =
      (utc || text.size() == 15) && lower(text[8]) == 't' ? parse_count(text.substr(9, 6)) : std::nullopt;
  if (!clock || *clock > 240000 || *clock / 100 % 100 > 59 || *clock % 100 > 60) {
    return {};
  }
  return Time{*date, Duration{(*clock / 10000 * 3600) + (*clock / 100 % 100 * 60) + (*clock % 100)}, utc};
}

/// As "P2W", "P1D" or "P1DT12H30M".
inline std::optional<Duration> parse_duration(std::string_view text) noexcept {
  using namespace std::chrono;
  text.remove_prefix(text.starts_with('+') ? 1 : 0);
  if (text.size() < 3 || lower(text.front()) != 'p') {
    return {};
  }
  text.remove_prefix(1);
  Duration sum{};
  const auto take = [&](char letter, Duration unit) {
    const std::size_t digits = text.find_first_not_of("0123456789");
    if (const std::optional<int> count = parse_count(text.substr(0, digits));
        count && digits < text.size() && lower(text[digits]) == letter) {
      sum += *count * unit;
      text.remove_prefix(digits + 1);
    }
  };
  take('w', weeks{1});
  take('d', days{1});
  if (text.size() > 1 && lower(text.front()) == 't') {
    text.remove_prefix(1);
    take('h', hours{1});
    take('m', minutes{1});
    take('s', seconds{1});
  }
  return text.empty() ? std::optional(sum) : std::nullopt;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail::ical
