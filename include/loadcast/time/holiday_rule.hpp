#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI {

namespace detail {

class Calendar;
struct DateTable;

template <class Small>
constexpr Small clamped_to(int value, int low, int high) noexcept {
  return static_cast<Small>(std::clamp(value, low, high));
}

/// Easter Sunday in the Gregorian calendar (Meeus 1991, chapter 8).
constexpr Date western_easter(int year) noexcept {
  const int cycle = year % 19;
  const int century = year / 100;
  const int moon = ((19 * cycle) + century - (century / 4) - (((8 * century) + 13) / 25) + 15) % 30;
  const int full_moon = 21 + moon - (moon == 29 || (moon == 28 && cycle > 10) ? 1 : 0);
  return on_or_after(civil_date(year, 3, full_moon + 1), std::chrono::Sunday);
}

/// Easter Sunday by the Julian reckoning, as a Gregorian date.
constexpr Date orthodox_easter(int year) noexcept {
  const int full_moon = 21 + (((19 * (year % 19)) + 15) % 30);
  const int calendar_gap = (year / 100) - (year / 400) - 2;
  return on_or_after(civil_date(year, 3, full_moon + calendar_gap + 1), std::chrono::Sunday);
}

}  // namespace detail

/// How one holiday falls in each year, as in `HolidayRule::fixed(12, 25).substitute(Sunday, 1).from(1971)`.
/// Months count from 1. A rule with an impossible argument is not `valid()`, and never falls.
class HolidayRule {
 public:
  constexpr HolidayRule() = default;

  static constexpr HolidayRule fixed(int month, int day) noexcept {
    HolidayRule rule;
    rule.month_ = detail::clamped_to<std::uint8_t>(month, 0, 13);
    rule.day_ = detail::clamped_to<std::uint8_t>(day, 0, 32);
    return rule;
  }

  /// A holiday of one year alone.
  static constexpr HolidayRule once(int year, int month, int day) noexcept {
    return fixed(month, day).from(year).until(year);
  }

  /// The first `weekday` on or after a date.
  static constexpr HolidayRule weekday_from(std::chrono::weekday weekday, int month, int day) noexcept {
    HolidayRule rule = fixed(month, day);
    rule.anchor_ = Anchor::weekday;
    rule.weekday_ = static_cast<std::uint8_t>(weekday.c_encoding());
    return rule;
  }

  /// The first to fourth `weekday` of a month.
  static constexpr HolidayRule nth_weekday(int nth, std::chrono::weekday weekday, int month) noexcept {
    return weekday_from(weekday, month, nth >= 1 && nth <= 4 ? (7 * nth) - 6 : 0);
  }

  static constexpr HolidayRule last_weekday(std::chrono::weekday weekday, int month) noexcept {
    // December's must not count back from January, or `from` and `until` would speak of the next year.
    return month == 12 ? weekday_from(weekday, 12, 25)
                       : weekday_from(weekday, month >= 1 && month < 12 ? month + 1 : 0, 1).plus(-7);
  }

  /// `days` after Easter Sunday: -2 is Good Friday.
  static constexpr HolidayRule easter(int days = 0) noexcept { return movable(Anchor::easter, 8).plus(days); }
  static constexpr HolidayRule orthodox_easter(int days = 0) noexcept {
    return movable(Anchor::orthodox_easter, 21).plus(days);
  }

  /// The same rule, up to 120 days later or earlier.
  constexpr HolidayRule plus(int days) const noexcept {
    HolidayRule rule = *this;
    rule.offset_ =
        detail::clamped_to<std::int8_t>(offset_ + std::clamp(days, -999, 999), -max_offset - 1, max_offset + 1);
    return rule;
  }

  /// The first and the last year in which the rule holds.
  constexpr HolidayRule from(int year) const noexcept {
    HolidayRule rule = *this;
    rule.first_year_ = detail::clamped_to<std::int16_t>(year, 1, 10000);
    return rule;
  }
  constexpr HolidayRule until(int year) const noexcept {
    HolidayRule rule = *this;
    rule.last_year_ = detail::clamped_to<std::int16_t>(year, 0, 9999);
    return rule;
  }

  /// Only in the years that are a multiple of `years`.
  constexpr HolidayRule every(int years) const noexcept {
    HolidayRule rule = *this;
    rule.period_ = detail::clamped_to<std::uint8_t>(years > 255 ? 0 : years, 0, 255);
    return rule;
  }

  /// Where the holiday falls on `weekday`, the day that is `days` later (-7 to 7) is a holiday too.
  constexpr HolidayRule substitute(std::chrono::weekday weekday, int days) const noexcept {
    HolidayRule rule = *this;
    if (anchor_ == Anchor::table) {  // Its dates lie in the place of the shifts, so it becomes invalid.
      rule.period_ = 0;
    }
    rule.shifts_[weekday.c_encoding() % 7] =
        detail::clamped_to<std::int8_t>(weekday.ok() ? days : max_shift + 1, -max_shift - 1, max_shift + 1);
    return rule;
  }

  /// Like `substitute`, but wherever this rule has a substitute day, the day itself is no holiday.
  constexpr HolidayRule move(std::chrono::weekday weekday, int days) const noexcept {
    HolidayRule rule = substitute(weekday, days);
    rule.moves_ = true;
    return rule;
  }

  LOADCAST_NOINLINE constexpr bool valid() const noexcept {
    const bool lacks_leap_day = first_year_ == last_year_ && lacks_day_in(first_year_);
    return first_year_ <= last_year_ && !lacks_leap_day && period_ > 0 && offset_ >= -max_offset &&
           offset_ <= max_offset && (std::chrono::month{month_} / std::chrono::day{day_}).ok() && first_year_ >= 1 &&
           last_year_ <= 9999 &&
           (anchor_ == Anchor::table || (anchor_ < Anchor::table && weekday_ <= 6 && has_valid_shifts()));
  }

  constexpr bool operator==(const HolidayRule&) const = default;

 private:
  friend class Holidays;
  friend class detail::Calendar;
  friend struct detail::DateTable;

  /// A `table` lists up to seven dates, each about a year after the last. Only the regions have them. So that rules
  /// keep their size in memory and in files, it uses two fields in its own way: `weekday_` is the first date's year
  /// from `table_epoch`, and `shifts_` holds how many days each holiday lasts and then, up to a `table_end`, the days
  /// from each date to the next, less 365.
  enum class Anchor : std::uint8_t { fixed, weekday, easter, orthodox_easter, table };
  static constexpr int table_epoch = 2000;
  static constexpr std::int8_t table_end = -128;
  static constexpr int max_offset = 120;
  static constexpr int max_shift = 7;

  /// A movable feast keeps the middle of its range, in April, as its date.
  static constexpr HolidayRule movable(Anchor anchor, int day) noexcept {
    HolidayRule rule = fixed(4, day);
    rule.anchor_ = anchor;
    return rule;
  }

  constexpr Date anchor_in(int year) const noexcept {
    if (anchor_ == Anchor::easter || anchor_ == Anchor::orthodox_easter) {
      return anchor_ == Anchor::easter ? detail::western_easter(year) : detail::orthodox_easter(year);
    }
    const Date date = detail::civil_date(year, month_, day_);
    return anchor_ == Anchor::weekday ? detail::on_or_after(date, std::chrono::weekday{weekday_}) : date;
  }

  constexpr bool lacks_day_in(int year) const noexcept {
    return anchor_ == Anchor::fixed && month_ == 2 && day_ == 29 && !std::chrono::year{year}.is_leap();
  }

  constexpr bool has_valid_shifts() const noexcept {
    int furthest = 0;
    for (const std::int8_t days : shifts_) {
      furthest = std::max(furthest, days < 0 ? -days : +days);
    }
    return furthest <= max_shift;
  }

  /// Whether the table has the day that is `days` after its first date.
  constexpr bool table_has(int days) const noexcept {
    for (std::size_t next = 1; next < shifts_.size() && shifts_[next] != table_end && days >= shifts_[0]; ++next) {
      days -= 365 + shifts_[next];
    }
    return days >= 0 && days < shifts_[0];
  }

  constexpr bool falls_on(Date date, int year, int day_of_year) const noexcept {
    const bool table = anchor_ == Anchor::table;
    if (!table) {
      // The distance from the rule's usual day rules out most dates at once, and finds the year around New Year.
      int distance = day_of_year - ((61 * (month_ - 1) / 2) + day_ + offset_);
      if (distance > 182 || distance < -182) {
        year += distance > 0 ? 1 : -1;
        distance += distance > 0 ? -365 : 365;
      }
      if (const int reach = anchor_ == Anchor::orthodox_easter ? 100 : 28; distance > reach || distance < -reach) {
        return false;
      }
    }
    if (year < first_year_ || year > last_year_ || !valid() || year % period_ != 0 || lacks_day_in(year)) {
      return false;
    }
    const Date day = anchor_in(table ? table_epoch + weekday_ : year) + std::chrono::days{offset_};
    const auto after = static_cast<int>((date - day).count());
    return table ? table_has(after)
                 : after == shifts_[std::chrono::weekday{day}.c_encoding()] || (after == 0 && !moves_);
  }

  std::int16_t first_year_ = 1;
  std::int16_t last_year_ = 9999;
  Anchor anchor_ = Anchor::fixed;
  std::uint8_t month_ = 1;
  std::uint8_t day_ = 1;
  std::uint8_t weekday_ = 0;
  std::int8_t offset_ = 0;
  std::uint8_t period_ = 1;
  bool moves_ = false;
  std::array<std::int8_t, 7> shifts_{};  ///< By weekday, from Sunday.
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
