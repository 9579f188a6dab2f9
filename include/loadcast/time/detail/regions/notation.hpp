#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/time/holiday_rule.hpp>
#include <loadcast/time/holidays.hpp>
#include <span>

// What the regions' rules are written in. Every file that includes a Forecaster evaluates them all, so this keeps to
// loops and whole numbers, which compilers evaluate much faster than algorithms and dates.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Packs dates, written as 2025'01'29, into rules.
struct DateTable {
  static constexpr std::size_t dates_per_rule = 7;

  /// Holidays of `length` days, which begin `offset` days after each of `count` dates and end in the same year.
  static constexpr HolidayRule pack(const int* dates, std::size_t count, int length, int offset) noexcept {
    HolidayRule rule;
    rule.anchor_ = HolidayRule::Anchor::table;
    rule.first_year_ = static_cast<std::int16_t>(dates[0] / 10000);
    rule.last_year_ = static_cast<std::int16_t>(dates[count - 1] / 10000);
    rule.weekday_ = static_cast<std::uint8_t>(rule.first_year_ - HolidayRule::table_epoch);
    rule.month_ = static_cast<std::uint8_t>(dates[0] / 100 % 100);
    rule.day_ = static_cast<std::uint8_t>(dates[0] % 100);
    rule.offset_ = static_cast<std::int8_t>(offset);
    std::int8_t* const shifts = rule.shifts_.data();
    shifts[0] = static_cast<std::int8_t>(length);
    for (std::size_t index = 1; index < count; ++index) {
      shifts[index] = static_cast<std::int8_t>(day_number(dates[index]) - day_number(dates[index - 1]) - 365);
    }
    if (count < dates_per_rule) {
      shifts[count] = HolidayRule::table_end;
    }
    return rule;
  }

  /// Counts days, from 1901 to 2099. Its years start in March, so that the leap day comes last.
  static constexpr int day_number(int date) noexcept {
    const int month = ((date / 100 % 100) + 9) % 12;
    return (1461 * ((date / 10000) - (month / 10)) / 4) + (((153 * month) + 2) / 5) + (date % 100);
  }
};

// The tables' dates and the decreed days are those that the Python package `holidays` lists.
namespace region_rules {

using Rule = HolidayRule;
using std::chrono::Friday, std::chrono::Monday, std::chrono::Saturday, std::chrono::Sunday, std::chrono::Thursday,
    std::chrono::Tuesday, std::chrono::Wednesday;

/// Each region's list is a constant of its own, so that a program holds only those that it names.
template <std::size_t Size>
struct List {
  Rule rules[Size];

  constexpr Holidays holidays() const noexcept { return Holidays(std::span<const Rule>(&rules[0], Size)); }
};

template <class... Rules>
List(Rules...) -> List<sizeof...(Rules)>;

constexpr Rule* append(Rule* end, const Rule* rules, std::size_t count) noexcept {
  for (std::size_t index = 0; index < count; ++index) {
    *end++ = rules[index];
  }
  return end;
}

template <std::size_t Shared, std::size_t Own>
constexpr List<Shared + Own> with(const List<Shared>& shared, const Rule (&own)[Own]) noexcept {
  List<Shared + Own> all;
  append(append(all.rules, shared.rules, Shared), own, Own);
  return all;
}

template <std::size_t... Sizes>
constexpr List<(Sizes + ...)> join(const List<Sizes>&... lists) noexcept {
  List<(Sizes + ...)> all;
  Rule* end = all.rules;
  ((end = append(end, lists.rules, Sizes)), ...);
  return all;
}

constexpr Rule on(int month, int day) noexcept { return Rule::fixed(month, day); }
constexpr Rule once(int date) noexcept { return Rule::once(date / 10000, date / 100 % 100, date % 100); }

/// Days that were each decreed for one year.
template <std::size_t Size>
constexpr List<Size> decreed(const int (&dates)[Size]) noexcept {
  List<Size> all;
  for (std::size_t index = 0; index < Size; ++index) {
    all.rules[index] = once(dates[index]);
  }
  return all;
}

/// A feast that follows no rule, from its dates: 238 to 492 days apart. See `DateTable::pack` for the rest.
template <std::size_t Size>
constexpr auto yearly(const int (&dates)[Size], int length = 1, int offset = 0) noexcept {
  constexpr std::size_t most = DateTable::dates_per_rule;
  List<(Size + most - 1) / most> all;
  for (std::size_t first = 0; first < Size; first += most) {
    all.rules[first / most] = DateTable::pack(&dates[first], Size - first < most ? Size - first : most, length, offset);
  }
  return all;
}

/// Days in a row, in one year alone. It counts as a table, so it suits only a region that has `yearly` ones.
constexpr Rule days_from(int date, int length) noexcept { return DateTable::pack(&date, 1, length, 0); }

constexpr Rule monday_if_sunday(Rule rule) noexcept { return rule.substitute(Sunday, 1); }
constexpr Rule or_monday(Rule rule) noexcept { return rule.substitute(Saturday, 2).substitute(Sunday, 1); }
constexpr Rule or_nearest_workday(Rule rule) noexcept { return rule.substitute(Saturday, -1).substitute(Sunday, 1); }
/// For two holidays in a row, which share Monday and Tuesday between them.
constexpr Rule or_two_days_on(Rule rule) noexcept { return rule.substitute(Saturday, 2).substitute(Sunday, 2); }

inline constexpr Rule new_year = on(1, 1);
inline constexpr Rule epiphany = on(1, 6);
inline constexpr Rule saint_joseph = on(3, 19);
inline constexpr Rule may_day = on(5, 1);
inline constexpr Rule saint_john = on(6, 24);
inline constexpr Rule assumption = on(8, 15);
inline constexpr Rule reformation = on(10, 31);
inline constexpr Rule all_saints = on(11, 1);
inline constexpr Rule armistice = on(11, 11);
inline constexpr Rule immaculate_conception = on(12, 8);
inline constexpr Rule christmas_eve = on(12, 24);
inline constexpr Rule christmas = on(12, 25);
inline constexpr Rule boxing_day = on(12, 26);
inline constexpr Rule new_years_eve = on(12, 31);
inline constexpr Rule maundy_thursday = Rule::easter(-3);
inline constexpr Rule good_friday = Rule::easter(-2);
inline constexpr Rule holy_saturday = Rule::easter(-1);
inline constexpr Rule easter = Rule::easter();
inline constexpr Rule easter_monday = Rule::easter(1);
inline constexpr Rule ascension = Rule::easter(39);
inline constexpr Rule pentecost = Rule::easter(49);
inline constexpr Rule whit_monday = Rule::easter(50);
inline constexpr Rule corpus_christi = Rule::easter(60);

}  // namespace region_rules
}  // namespace loadcast::inline LOADCAST_ABI::detail
