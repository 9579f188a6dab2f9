#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <loadcast/time/regions.hpp>
#include <vector>

#include "support/oracle.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono;

year_month_day date_of(double number) { return sys_days{days{static_cast<int>(number)}}; }

std::vector<Date> days_off(const HolidayRule& rule, year first, year last) {
  std::vector<Date> found;
  for (Date date{first / 1 / 1}; date <= Date{last / 12 / 31}; date += days{1}) {
    if (Holidays({&rule, 1}).is_holiday(date)) {
      found.push_back(date);
    }
  }
  return found;
}

bool falls_on(const HolidayRule& rule, year first, year last, const std::vector<year_month_day>& expected) {
  return days_off(rule, first, last) == std::vector<Date>(expected.begin(), expected.end());
}

static_assert(holidays::netherlands.is_holiday(Date{2025y / 4 / 26}));

TEST_CASE("a rule's years are those in which it falls, and years in which it cannot are refused") {
  CHECK(falls_on(HolidayRule::last_weekday(Monday, 12).from(2021).until(2022), 2019y, 2024y,
                 {2021y / 12 / 27, 2022y / 12 / 26}));
  CHECK(HolidayRule::once(2024, 2, 29).valid());
  CHECK_FALSE(HolidayRule::once(2023, 2, 29).valid());
  CHECK_FALSE(HolidayRule::fixed(5, 1).from(2025).until(2020).valid());
}

TEST_CASE("both Easters agree with dateutil for five centuries") {
  const std::vector<double> table = support::oracle("time_calendar", "easter").values;
  for (std::size_t row = 0; row < table.size(); row += 3) {
    const year when{static_cast<int>(table[row])};
    CHECK(falls_on(HolidayRule::easter(), when, when, {date_of(table[row + 1])}));
    CHECK(falls_on(HolidayRule::orthodox_easter(), when, when, {date_of(table[row + 2])}));
  }
}

TEST_CASE("rules") {
  CHECK(falls_on(HolidayRule::fixed(2, 29), 2023y, 2025y, {2024y / 2 / 29}));
  CHECK(falls_on(HolidayRule::last_weekday(Friday, 12), 2021y, 2022y, {2021y / 12 / 31, 2022y / 12 / 30}));
  CHECK(falls_on(HolidayRule::last_weekday(Thursday, 2), 2024y, 2024y, {2024y / 2 / 29}));
  CHECK(falls_on(HolidayRule::nth_weekday(4, Thursday, 11).plus(1), 2024y, 2024y, {2024y / 11 / 29}));
  CHECK(falls_on(HolidayRule::once(2021, 12, 20).plus(120), 2021y, 2023y, {2022y / 4 / 19}));
  CHECK(
      falls_on(HolidayRule::once(2022, 1, 1).substitute(Saturday, -1), 2021y, 2022y, {2021y / 12 / 31, 2022y / 1 / 1}));
  CHECK(falls_on(HolidayRule::once(2023, 12, 31).move(Sunday, 1), 2023y, 2024y, {2024y / 1 / 1}));
}

TEST_CASE("an impossible rule is reported, and never falls") {
  for (const HolidayRule rule :
       {HolidayRule::fixed(13, 1), HolidayRule::fixed(4, 31), HolidayRule::fixed(257, 1), HolidayRule::easter(300),
        HolidayRule::nth_weekday(5, Monday, 1), HolidayRule::last_weekday(Monday, 0), HolidayRule::fixed(1, 1).every(0),
        HolidayRule::weekday_from(weekday{9}, 1, 1), HolidayRule::fixed(1, 1).substitute(Sunday, 8)}) {
    CHECK_FALSE(Holidays({&rule, 1}).validate());
    CHECK(falls_on(rule, 2023y, 2024y, {}));
  }
}

TEST_CASE("day types") {
  CHECK(holidays::germany.day_type(Date{2024y / 5 / 8}) == DayType::workday);
  CHECK(holidays::germany.day_type(Date{2024y / 5 / 9}) == DayType::holiday);
  CHECK(holidays::germany.is_bridge_day(Date{2024y / 5 / 10}));
  CHECK(holidays::germany.day_type(Date{2024y / 5 / 11}) == DayType::weekend);
  CHECK(holidays::germany.is_bridge_day(Date{2023y / 10 / 2}));
  CHECK(holidays::spain.is_bridge_day(Date{2022y / 12 / 7}));
  CHECK_FALSE(holidays::germany.is_bridge_day(Date{2024y / 4 / 2}));
  CHECK(Holidays{}.day_type(Date{2024y / 12 / 25}) == DayType::workday);
  CHECK(holidays::germany.day_type(Date::min()) == DayType::workday);
}

TEST_CASE("another weekend, and the site's own dates in any order") {
  std::array dates{Date{2024y / 8 / 7}, Date{2024y / 1 / 3}, Date{2024y / 3 / 4}};
  for (int round = 0; round < 2; ++round) {
    const Holidays site = holidays::france.with_weekend({Friday, Saturday}).with_dates(dates);
    CHECK(site.is_weekend(Date{2024y / 8 / 9}));
    CHECK_FALSE(site.is_weekend(Date{2024y / 8 / 11}));
    CHECK(site.is_holiday(Date{2024y / 7 / 14}));
    CHECK(std::all_of(dates.begin(), dates.end(), [&](Date date) { return site.is_holiday(date); }));
    CHECK(site.is_bridge_day(Date{2024y / 8 / 8}));
    std::sort(dates.begin(), dates.end());
  }
  CHECK(Holidays{}.with_weekend({Friday, Sunday}).day_type(Date{2024y / 8 / 10}) == DayType::workday);
}

TEST_CASE("regions are found by code") {
  CHECK(holidays::find("de-by")->is_holiday(Date{2024y / 1 / 6}));
  CHECK_FALSE(holidays::find("DE")->is_holiday(Date{2024y / 1 / 6}));
  CHECK_FALSE(holidays::find("DE-"));
  CHECK_FALSE(holidays::find(""));
}

}  // namespace
