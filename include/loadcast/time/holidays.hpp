#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <loadcast/core/detail/temporaries.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/time/holiday_rule.hpp>
#include <loadcast/time/time.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// What kind of day it is. A holiday in the weekend is a holiday.
enum class DayType : std::uint8_t { workday, bridge_day, weekend, holiday };

/// A site's days off: rules, dates of its own, and the weekend. By default that is Saturday and Sunday alone.
/// The rules and dates are borrowed, so they must outlive this value and its copies. time/regions.hpp has ready ones.
class Holidays {
 public:
  static constexpr std::size_t max_rules = 256;
  static constexpr std::size_t max_dates = 20000;

  constexpr Holidays() = default;
  constexpr explicit Holidays(std::span<const HolidayRule> rules) noexcept : rules_(rules) {}
  template <detail::TemporaryContainer<HolidayRule> Rules>
  constexpr explicit Holidays(Rules&& rules LOADCAST_LIFETIME_BOUND) noexcept  // NOLINT(bugprone-forwarding-*)
      : Holidays(detail::span_of_temporary<HolidayRule>(rules)) {}

  /// The same, with `dates` as the site's own holidays. Any order works; sorted dates are found faster.
  constexpr Holidays with_dates(std::span<const Date> dates) const noexcept {
    Holidays result = *this;
    result.dates_ = dates;
    result.sorted_ = std::is_sorted(dates.begin(), dates.end());
    return result;
  }
  template <detail::TemporaryContainer<Date> Dates>
  constexpr Holidays with_dates(Dates&& dates LOADCAST_LIFETIME_BOUND) const noexcept {
    return with_dates(detail::span_of_temporary<Date>(dates));
  }

  /// The same, with another weekend, as in `with_weekend({Friday, Saturday})`.
  constexpr Holidays with_weekend(std::initializer_list<std::chrono::weekday> days) const noexcept {
    return with_weekend(std::span<const std::chrono::weekday>(days.begin(), days.size()));
  }
  constexpr Holidays with_weekend(std::span<const std::chrono::weekday> days) const noexcept {
    Holidays result = *this;
    result.weekend_ = 0;
    for (const std::chrono::weekday day : days) {
      result.weekend_ |= static_cast<std::uint8_t>(1U << std::min(day.c_encoding(), 7U));
    }
    return result;
  }

  constexpr std::span<const HolidayRule> rules() const noexcept { return rules_; }
  constexpr std::span<const Date> dates() const noexcept { return dates_; }

  /// The year with which a region's tables end, or 9999 where it needs none. Later years lack the holidays that
  /// follow no rule, such as those of lunar calendars.
  constexpr int last_year() const noexcept {
    int last = 0;
    for (const HolidayRule& rule : rules_) {
      last = rule.anchor_ == HolidayRule::Anchor::table ? std::max<int>(last, rule.last_year_) : last;
    }
    return last > 0 ? last : 9999;
  }

  constexpr Status validate() const noexcept {
    LOADCAST_TRY(detail::require_option(rules_.size() <= max_rules && dates_.size() <= max_dates,
                                        "give at most 256 holiday rules and 20000 dates"));
    return detail::require_option(
        weekend_ < 0x80U && std::all_of(
                                rules_.begin(), rules_.end(), [](const auto& rule) { return rule.valid(); }),
        "a holiday rule or the weekend names a day that does not exist: check its years, month, day, weekday and "
        "shifts");
  }

  constexpr bool is_weekend(Date date) const noexcept {
    const std::chrono::weekday weekday{std::clamp(date, detail::first_date, detail::last_date)};
    return (weekend_ & (1U << weekday.c_encoding())) != 0;
  }

  constexpr bool is_holiday(Date date) const noexcept {
    if (sorted_ ? std::binary_search(dates_.begin(), dates_.end(), date)
                : std::find(dates_.begin(), dates_.end(), date) != dates_.end()) {
      return true;
    }
    if (rules_.empty() || date < detail::first_date || date > detail::last_date) {
      return false;
    }
    const int year = detail::year_of(date);
    const auto day_of_year = static_cast<int>((date - detail::civil_date(year, 1, 0)).count());
    return std::any_of(rules_.begin(), rules_.end(),
                       [&](const HolidayRule& rule) { return rule.falls_on(date, year, day_of_year); });
  }

  /// A lone working day between two days off, at least one of them a holiday.
  constexpr bool is_bridge_day(Date date) const noexcept { return day_type(date) == DayType::bridge_day; }

  constexpr DayType day_type(Date date) const noexcept {
    if (is_holiday(date)) {
      return DayType::holiday;
    }
    if (is_weekend(date)) {
      return DayType::weekend;
    }
    const Date today = std::clamp(date, detail::first_date, detail::last_date);
    const Date before = today - std::chrono::days{1};
    const Date after = today + std::chrono::days{1};
    const bool bridge =
        is_holiday(before) ? is_weekend(after) || is_holiday(after) : is_weekend(before) && is_holiday(after);
    return bridge ? DayType::bridge_day : DayType::workday;
  }

 private:
  friend class detail::Calendar;

  std::span<const HolidayRule> rules_;
  std::span<const Date> dates_;
  std::uint8_t weekend_ = 0b1000001;  ///< A bit for each weekday, from Sunday.
  bool sorted_ = true;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
