#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/result.hpp>
#include <loadcast/time/time.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::detail {

/// No offset from UTC reaches this many seconds (RFC 8536).
inline constexpr std::int32_t offset_limit = 26 * 3600;

constexpr bool valid_offset(std::int64_t seconds) noexcept { return seconds > -offset_limit && seconds < offset_limit; }

/// When in each year the clocks change.
struct ClockChange {
  enum class Form : std::uint8_t {
    month_week_day,  ///< "M3.5.0": weekday `day` (0 is Sunday) of `week` (5 is the last) of `month`.
    julian,          ///< "J60": `day` from 1, never counting 29 February.
    day_of_year,     ///< "59": `day` from 0.
  };

  Form form = Form::day_of_year;
  std::uint8_t month = 0;
  std::uint8_t week = 0;
  std::uint16_t day = 0;
  std::int32_t time = 2 * 3600;  ///< Seconds after midnight, on the clock before the change.

  constexpr bool valid() const noexcept {
    const bool day_exists = form == Form::month_week_day
                                ? month >= 1 && month <= 12 && week >= 1 && week <= 5 && day <= 6
                                : day <= 365 && (form == Form::day_of_year || (form == Form::julian && day >= 1));
    return day_exists && time > -168 * 3600 && time < 168 * 3600;
  }

  constexpr LocalTime in(int year) const noexcept {
    Date date;
    if (form == Form::month_week_day) {
      const Date from =
          week < 5 ? civil_date(year, month, (7 * week) - 6) : civil_date(year + (month / 12), (month % 12) + 1, -6);
      date = on_or_after(from, std::chrono::weekday{day});
    } else if (form == Form::julian && day >= 60) {
      date = civil_date(year, 3, day - 59);
    } else {
      date = civil_date(year, 1, form == Form::julian ? day : day + 1);
    }
    return date + Duration{time};
  }

  constexpr bool operator==(const ClockChange&) const = default;
};

/// A POSIX TZ rule. Offsets are seconds east of Greenwich, and equal where the clocks never change.
struct ZoneRule {
  std::int32_t standard = 0;
  std::int32_t summer = 0;
  ClockChange start;
  ClockChange end;

  constexpr bool valid() const noexcept {
    return valid_offset(standard) && valid_offset(summer) && start.valid() && end.valid();
  }

  constexpr Duration offset(Instant instant) const noexcept {
    if (standard == summer) {
      return Duration{standard};
    }
    const LocalTime now{std::clamp(instant, first_instant, last_instant).time_since_epoch() + Duration{standard}};
    const int year = year_of(std::chrono::floor<std::chrono::days>(now));
    const LocalTime from = start.in(year);
    const LocalTime until = end.in(year)-Duration{summer - standard};
    const bool in_summer = from <= until ? now >= from && now < until : now >= from || now < until;
    return Duration{in_summer ? summer : standard};
  }

  constexpr bool operator==(const ZoneRule&) const = default;
};

/// Reads the TZ grammar of POSIX.1, with the signed hours up to 167 that RFC 8536 adds.
class ZoneRuleParser {
 public:
  constexpr explicit ZoneRuleParser(std::string_view text) noexcept : rest_(text) {}

  constexpr Result<ZoneRule> parse() noexcept {
    ZoneRule rule;
    name();
    rule.summer = rule.standard = -time(24);
    if (ok_ && !rest_.empty()) {
      name();
      rule.summer = rest_.empty() || next() == ',' ? rule.standard + 3600 : -time(24);
      if (ok_ && rest_.empty()) {
        return Error{ErrorCode::invalid_option,
                     "the TZ rule does not say when summer time starts and ends: add that, as in "
                     "EST5EDT,M3.2.0,M11.1.0"};
      }
      rule.start = change();
      rule.end = change();
    }
    if (!ok_ || !rest_.empty() || !rule.valid()) {
      return Error{ErrorCode::invalid_option,
                   "this is not a POSIX TZ rule: write one such as CET-1CEST,M3.5.0,M10.5.0/3, or give a zone's name "
                   "to io::load_zone"};
    }
    return rule;
  }

 private:
  constexpr char next() const noexcept { return rest_.empty() ? '\0' : rest_.front(); }
  constexpr bool at_digit() const noexcept { return next() >= '0' && next() <= '9'; }
  constexpr bool at_letter() const noexcept { return (next() | 0x20) >= 'a' && (next() | 0x20) <= 'z'; }
  constexpr void require(bool holds) noexcept { ok_ = ok_ && holds; }

  constexpr bool take(char wanted) noexcept {
    const bool found = next() == wanted;
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  constexpr void name() noexcept {
    const bool quoted = take('<');
    std::size_t length = 0;
    for (; at_letter() || (quoted && (at_digit() || next() == '+' || next() == '-')); ++length) {
      rest_.remove_prefix(1);
    }
    require(length >= 3 && (!quoted || take('>')));
  }

  constexpr std::int32_t number(std::int32_t most) noexcept {
    require(at_digit());
    std::int32_t value = 0;
    for (; ok_ && at_digit(); rest_.remove_prefix(1)) {
      value = (10 * value) + (next() - '0');
      require(value <= most);
    }
    return value;
  }

  constexpr std::int32_t time(std::int32_t most_hours) noexcept {
    const bool negative = !take('+') && take('-');
    std::int32_t seconds = 3600 * number(most_hours);
    for (std::int32_t unit = 60; unit > 0 && take(':'); unit /= 60) {
      seconds += unit * number(59);
    }
    return negative ? -seconds : seconds;
  }

  constexpr ClockChange change() noexcept {
    ClockChange result;
    require(take(','));
    if (take('M')) {
      result.form = ClockChange::Form::month_week_day;
      result.month = static_cast<std::uint8_t>(number(12));
      require(take('.'));
      result.week = static_cast<std::uint8_t>(number(5));
      require(take('.'));
    } else if (take('J')) {
      result.form = ClockChange::Form::julian;
    }
    result.day = static_cast<std::uint16_t>(number(365));
    if (take('/')) {
      result.time = time(167);
    }
    return result;
  }

  std::string_view rest_;
  bool ok_ = true;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
