#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/features/day_type_profile.hpp>
#include <loadcast/time/holidays.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What the calendar says of a day, worked out once for all its intervals.
template <Real T>
struct DayFacts {
  static constexpr std::size_t flag_count = 9;

  Date date = Date::min();
  DayShape shape = DayShape::workday;
  bool holiday = false;
  std::size_t weekday = 0;
  T season = 0;  ///< The share of the year that has passed.
  std::array<T, flag_count> flags{};

  bool off() const noexcept { return shape != DayShape::workday; }

  LOADCAST_COLD static DayFacts of(const Holidays& holidays, Date date) noexcept {
    constexpr std::chrono::days day(1);
    const auto is_off = [&](Date other) { return day_shape(holidays, other) != DayShape::workday; };
    DayFacts facts{.date = date,
                   .shape = day_shape(holidays, date),
                   .holiday = holidays.is_holiday(date),
                   .weekday = std::chrono::weekday(date).c_encoding()};
    const auto day_of_year = static_cast<int>((date - civil_date(year_of(date), 1, 1)).count());
    facts.season = static_cast<T>(day_of_year) / 366;
    const bool work = !facts.off();
    const bool weekend = holidays.is_weekend(date);
    const bool after_off = is_off(date - day);
    const bool before_off = is_off(date + day);
    const bool year_end = day_of_year >= 356 || day_of_year < 3;
    const std::array<bool, flag_count> flags{facts.off(),
                                             facts.shape == DayShape::saturday,
                                             facts.holiday && !weekend,
                                             after_off,
                                             before_off,
                                             work && after_off,
                                             work && after_off && before_off,
                                             work && year_end,
                                             holidays.is_holiday(date - day)};
    std::copy(flags.begin(), flags.end(), facts.flags.begin());
    return facts;
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
