#include <doctest/doctest.h>

#include <algorithm>
#include <loadcast/time/regions.hpp>
#include <set>
#include <string>
#include <vector>

#include "support/oracle.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono;

/// The package leaves out some days of a break or feast that fall on a day off anyway, but they are no ordinary ones.
bool may_be_unlisted(const holidays::Region& region, Date date) {
  return region.code == "CN" ? region.holidays.is_weekend(date)
                             : (region.code.starts_with("ES") || region.code == "IN") && weekday{date} == Sunday;
}

TEST_CASE("every region agrees with the holidays package on each day of 2015 to 2035") {
  for (const holidays::Region& region : holidays::all()) {
    const std::string code(region.code);
    CAPTURE(code);
    CHECK(region.holidays.validate());
    const std::vector<double> listed = support::oracle("time_calendar", code).values;
    std::string wrong_days;
    for (Date date{2015y / 1 / 1}; date < Date{2036y / 1 / 1}; date += days{1}) {
      const auto number = date.time_since_epoch().count();
      const bool expected = std::ranges::binary_search(listed, static_cast<double>(number));
      if (region.holidays.is_holiday(date) != expected && (expected || !may_be_unlisted(region, date))) {
        wrong_days += " " + std::to_string(number);
      }
    }
    CHECK(wrong_days == "");
  }
}

TEST_CASE("every region has the weekend that the holidays package gives it") {
  std::vector<double> found;
  for (const holidays::Region& region : holidays::all()) {
    for (Date date{2024y / 1 / 1}; date < Date{2024y / 1 / 8}; date += days{1}) {
      found.push_back(region.holidays.is_weekend(date) ? 1 : 0);
    }
  }
  CHECK(found == support::oracle("time_calendar", "weekends").values);
}

TEST_CASE("the countries and regions that are covered") {
  std::set<std::string_view> codes;
  for (const holidays::Region& region : holidays::all()) {
    CHECK(codes.insert(region.code).second);
  }
  CHECK(std::ranges::count_if(codes, [](std::string_view code) { return code.size() == 2; }) >= 50);
  const std::string_view union_and_more =
      "AT BE BG CY CZ DE DK EE ES FI FR GR HR HU IE IT LT LU LV MT NL PL PT RO SE SI SK BR CA CN IN JP KR";
  for (std::size_t at = 0; at < union_and_more.size(); at += 3) {
    CHECK(codes.contains(union_and_more.substr(at, 2)));
  }
  const auto parts_of = [&](std::string_view prefix) {
    return std::ranges::count_if(codes, [&](std::string_view code) { return code.starts_with(prefix); });
  };
  CHECK(parts_of("AU-") == 8);
  CHECK(parts_of("CA-") == 13);
  CHECK(parts_of("CH-") == 26);
  CHECK(parts_of("ES-") == 19);
}

TEST_CASE("Australia has its observed days, and Sweden and Denmark their eves") {
  for (const year_month_day day : {2021y / 12 / 27, 2021y / 12 / 28, 2022y / 1 / 3, 2025y / 1 / 27}) {
    CHECK(holidays::australia.is_holiday(Date{day}));
  }
  for (const year_month_day day : {2025y / 12 / 24, 2025y / 12 / 31}) {
    CHECK(holidays::sweden.is_holiday(Date{day}));
    CHECK(holidays::denmark.is_holiday(Date{day}));
  }
  CHECK(holidays::sweden.is_holiday(Date{2025y / 6 / 20}));
}

TEST_CASE("a region says when its tables end, and after that has only its rules") {
  std::string with_tables;
  for (const holidays::Region& region : holidays::all()) {
    if (region.holidays.last_year() != 9999) {
      CHECK(region.holidays.last_year() == 2035);
      with_tables.append(region.code).append(" ");
    }
  }
  CHECK(with_tables == "CH-GL CL CN ES-CE ES-ML IL IN JP KR MA NZ SA TR ");
  int count = 0;
  for (Date date{2036y / 1 / 1}; date < Date{2040y / 1 / 1}; date += days{1}) {
    count += holidays::turkey.is_holiday(date) ? 1 : 0;
  }
  CHECK(count == 4 * 7);
}

TEST_CASE("a host may limit the years of a region's table, but not shift it by weekday") {
  std::vector<HolidayRule> rules;
  for (const HolidayRule& rule : holidays::turkey.rules()) {
    if (rule.until(2024).valid() && rule.from(2024).valid()) {
      rules.push_back(rule.from(2024).until(2024));
    }
  }
  for (Date date{2023y / 1 / 1}; date < Date{2026y / 1 / 1}; date += days{1}) {
    const bool kept = year_month_day{date}.year() == 2024y && holidays::turkey.is_holiday(date);
    REQUIRE(Holidays(rules).is_holiday(date) == kept);
  }
  CHECK_FALSE(holidays::turkey.rules().back().substitute(Sunday, 1).valid());
}

}  // namespace
