#include "tool/days_off.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <loadcast/io/holiday_file.hpp>
#include <loadcast/io/text_values.hpp>
#include <loadcast/time/regions.hpp>
#include <string_view>

namespace tool {
namespace {

using namespace loadcast;
using Weekdays = std::vector<std::chrono::weekday>;

constexpr std::array<std::string_view, 7> weekday_names{"monday", "tuesday",  "wednesday", "thursday",
                                                        "friday", "saturday", "sunday"};

/// The regions' tables hold no earlier dates.
constexpr int first_table_year = 2015;

/// Lists the regions of the country that `code` starts with, or else the countries.
io::Error no_such_region(const std::string& code, const std::string& country) {
  std::string countries;
  std::string parts;
  for (const holidays::Region& region : holidays::all()) {
    if (region.code.size() == 2) {
      countries.append(" ").append(region.code);
    }
    if (std::ranges::equal(region.code.substr(0, 2), country,
                           [](char known, unsigned char given) { return known == std::toupper(given); })) {
      parts.append(" ").append(region.code);
    }
  }
  return usage_error("--holidays: there is no region " + in_quotes(code) + ": choose from" +
                     (parts.empty() ? countries + " and regions such as DE-BY" : parts) +
                     ", or give the site's own days with --holiday-file");
}

io::Result<Weekdays> parse_weekend(std::string text) {
  std::ranges::transform(text, text.begin(),
                         [](unsigned char letter) { return static_cast<char>(std::tolower(letter)); });
  Weekdays weekend;
  for (const std::string& part : text == "none" ? std::vector<std::string>{} : split(text, ',')) {
    const auto* const name =
        std::ranges::find_if(weekday_names, [&](std::string_view whole) { return whole.starts_with(part); });
    if (part.size() < 2 || name == weekday_names.end()) {
      return usage_error("--weekend: " + in_quotes(part) + " is no day of the week: write fri,sat, or sun, or none");
    }
    weekend.emplace_back(static_cast<unsigned>(name - weekday_names.begin()) + 1);
  }
  return weekend;
}

Weekdays weekend_of(const Holidays& holidays) {
  Weekdays weekend;
  for (int day = 1; day <= 7; ++day) {
    if (const Date date{std::chrono::year{2024} / 1 / day}; holidays.is_weekend(date)) {  // From a Monday.
      weekend.emplace_back(date);
    }
  }
  return weekend;
}

std::string format_date(Date date) { return io::format_time(Instant{date.time_since_epoch()}).substr(0, 10); }

void remark_on_tables(const Holidays& holidays, const io::Series& series) {
  if (holidays.last_year() == Holidays{}.last_year() || series.times.empty()) {
    return;
  }
  const auto year_at = [](Instant time) {
    return int{std::chrono::year_month_day{std::chrono::floor<std::chrono::days>(time)}.year()};
  };
  constexpr std::chrono::days longest_horizon{15};
  if (year_at(series.times.front()) < first_table_year ||
      year_at(series.times.back() + longest_horizon) > holidays.last_year()) {
    remark("some of the region's holidays are known only from " + std::to_string(first_table_year) + " to " +
           std::to_string(holidays.last_year()) + ": give those of other years with --holiday-file");
  }
}

}  // namespace

io::Result<DaysOff> DaysOff::parse(const std::string& region, const std::string& weekend, const std::string& file) {
  DaysOff days;
  days.file_ = file;
  if (!region.empty()) {
    const Result<Holidays> found = holidays::find(region);
    if (!found) {
      return no_such_region(region, region.substr(0, region.find_first_of("-_")));
    }
    days.region_ = *found;
  }
  if (!weekend.empty()) {
    const io::Result<Weekdays> parsed = parse_weekend(weekend);
    LOADCAST_TRY(parsed);
    days.weekend_ = *parsed;
  }
  return days;
}

io::Result<Holidays> DaysOff::apply(const Holidays& kept, const io::Series& series) {
  dates_ = series.holidays;
  dates_.insert(dates_.end(), kept.dates().begin(), kept.dates().end());
  if (!file_.empty()) {
    LOADCAST_TRY(add_file(series.zone));
  }
  std::ranges::sort(dates_);
  dates_.erase(std::unique(dates_.begin(), dates_.end()), dates_.end());

  Holidays result = region_.value_or(kept).with_dates(dates_);
  const Weekdays usual = weekend_of({});
  if (weekend_ || weekend_of(kept) != usual) {  // Someone chose it for the site, so a region does not undo it.
    result = result.with_weekend(weekend_.value_or(weekend_of(kept)));
  } else if (weekend_of(result) != usual) {
    remark("the region's weekend is " + format_weekend(result) + "; --weekend sets another");
  }
  remark_on_tables(result, series);
  return result;
}

io::Status DaysOff::add_file(const Zone& zone) {
  const io::Result<io::HolidayFile> file = io::read_holidays(file_, zone);
  if (!file) {
    return io::Error{file.error().code, "--holiday-file: " + file.error().message};
  }
  for (const std::string& note : file->notes) {
    remark("--holiday-file: " + note);
  }
  if (const std::vector<Date>& dates = file->dates; !dates.empty()) {
    remark("--holiday-file: days off from " + format_date(dates.front()) + " to " + format_date(dates.back()) + " (" +
           std::to_string(dates.size()) + ")");
    dates_.insert(dates_.end(), dates.begin(), dates.end());
  }
  return {};
}

std::string format_weekend(const Holidays& holidays) {
  std::string text;
  for (const std::chrono::weekday day : weekend_of(holidays)) {
    text.append(text.empty() ? "" : ",").append(weekday_names.at(day.iso_encoding() - 1).substr(0, 3));
  }
  return text.empty() ? "none" : text;
}

}  // namespace tool
