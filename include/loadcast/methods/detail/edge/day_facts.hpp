#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/features/day_type_profile.hpp>
#include <loadcast/series/timeline.hpp>
#include <utility>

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

/// The facts of the few days that forecasts keep asking for. It changes no result, so it is not saved.
template <Real T>
class DayFactsCache {
 public:
  const DayFacts<T>& at(const Timeline<T>& timeline, Date date) noexcept {
    if (std::exchange(revision_, timeline.calendar_revision()) != timeline.calendar_revision()) {
      days_.fill({});
    }
    DayFacts<T>& day = days_[static_cast<std::size_t>(date.time_since_epoch().count()) % days_.size()];
    if (day.date != date) {
      day = DayFacts<T>::of(timeline.site().holidays, date);
    }
    return day;
  }

 private:
  std::array<DayFacts<T>, 4> days_{};
  std::uint32_t revision_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
