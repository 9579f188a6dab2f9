#include <doctest/doctest.h>

#include <array>
#include <loadcast/io/holiday_file.hpp>
#include <string>
#include <vector>

#include "support/oracle.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono;

using Days = std::vector<year_month_day>;

std::string event(const std::string& lines) { return "BEGIN:VEVENT\n" + lines + "\nEND:VEVENT\n"; }
std::string calendar(const std::string& events) { return "BEGIN:VCALENDAR\n" + events + "END:VCALENDAR\n"; }
std::string lone(const std::string& lines) { return calendar(event(lines)); }

Days days_in(const std::string& text, const Zone& zone = {}, int last_year = 2030) {
  const auto file = io::parse_holidays(text, zone, last_year);
  REQUIRE_MESSAGE(file, (file ? "" : file.error().message));
  return {file->dates.begin(), file->dates.end()};
}

/// The failure's message, or else the notes.
std::string said_of(const std::string& text) {
  const auto file = io::parse_holidays(text);
  std::string said = file ? "" : "error: " + file.error().message;
  for (const std::string& note : file ? file->notes : std::vector<std::string>{}) {
    said += note + ". ";
  }
  return said;
}

std::string oracle_text(const std::string& name) {
  std::string text;
  for (const double byte : support::oracle("time_icalendar", name).values) {
    text += static_cast<char>(static_cast<int>(byte));
  }
  return text;
}

year_month_day day_numbered(double number) { return sys_days{days{static_cast<int>(number)}}; }

TEST_CASE("random recurrence rules give the days that dateutil gives") {
  std::vector<Days> expected(400);
  const std::vector<double> pairs = support::oracle("time_icalendar", "days").values;
  for (std::size_t row = 0; row < pairs.size(); row += 2) {
    expected.at(static_cast<std::size_t>(pairs[row])).push_back(day_numbered(pairs[row + 1]));
  }
  const std::string events = oracle_text("events");
  std::string_view rest = events;
  for (const Days& wanted : expected) {
    const std::string lines(io::detail::take_until(rest, '|'));
    CHECK_MESSAGE(days_in(lone(lines)) == wanted, lines);
  }
}

TEST_CASE("a calendar that the holidays package exports gives its days") {
  Days expected;
  for (const double number : support::oracle("time_icalendar", "exported_days").values) {
    expected.push_back(day_numbered(number));
  }
  CHECK(days_in(oracle_text("exported")) == expected);
}

TEST_CASE("an event's days, however its length is written") {
  const Days eve{2025y / 12 / 24};
  for (const char* lines :
       {"DTSTART;VALUE=DATE:20251224", "DTSTART:20251224\nDTEND:20251225", "DTSTART:20251224\nDTEND:20251224",
        "DURATION:P1D\nDTSTART:20251224", "dtstart:20251224t000000", "DTSTART:20251224T000000\nDURATION:PT23H59M",
        "DTSTART;TZID=\"(UTC+01:00) Amsterdam; Bern\":20251224T000000\nDTEND;TZID=Other:20251225T000000",
        "DTSTART:20251223T120000\nDTEND:20251225T120000", "DTST\n ART:2025\n\t1224",
        "DTSTART:20251224\nBEGIN:VALARM\nDURATION:P9D\nEND:VALARM"}) {
    CHECK_MESSAGE(days_in(lone(lines)) == eve, std::string(lines));
  }
  CHECK(days_in(lone("DTSTART:20251231\nDTEND:20260102")) == Days{2025y / 12 / 31, 2026y / 1 / 1});
  CHECK(days_in(lone("DTSTART:20250721\nDURATION:P2W")).size() == 14);
  const std::string zone_part =
      "BEGIN:VTIMEZONE\nBEGIN:STANDARD\nDTSTART:16011028T030000\nEND:STANDARD\nEND:VTIMEZONE\n";
  CHECK(days_in(calendar(zone_part) + lone("DTSTART:20251224") + lone("DTSTART:20251224")) == eve);
}

TEST_CASE("times in UTC are placed on the site's clock") {
  const Zone auckland = *Zone::fixed(13h);
  const std::string day = "DTSTART:20251223T110000Z\nDTEND;TZID=UTC:20251224T110000";
  CHECK(days_in(lone(day)) == Days{2025y / 12 / 23});
  CHECK(days_in(lone(day), auckland) == Days{2025y / 12 / 24});
  CHECK(days_in(lone(day + "\nRRULE:FREQ=DAILY;UNTIL=20251225T110000Z\nEXDATE:20251224T110000Z"), auckland) ==
        Days{2025y / 12 / 24, 2025y / 12 / 26});
  for (const char* until : {"20251225", "20251224T110000Z", "20251225T105959Z", "20251225T235959Z"}) {
    CHECK(days_in(lone(std::string("DTSTART:20251224\nRRULE:FREQ=DAILY;UNTIL=") + until), auckland).size() == 2);
  }
}

TEST_CASE("occurrences are added, excluded, moved and cancelled") {
  const std::string fridays = event("UID:a\nDTSTART:20250103\nRRULE:FREQ=WEEKLY;COUNT=5\nEXDATE:20250110,20250117");
  CHECK(days_in(calendar(event("UID:a\nRECURRENCE-ID:20250124\nDTSTART:20250123") + fridays +
                         event("UID:a\nRECURRENCE-ID:20250131\nSTATUS:CANCELLED") +
                         event("UID:b\nDTSTART:20250110\nRDATE;VALUE=DATE:20250601"))) ==
        Days{2025y / 1 / 3, 2025y / 1 / 10, 2025y / 1 / 23, 2025y / 6 / 1});
  CHECK(days_in(lone("DTSTART:20240229\nRRULE:FREQ=YEARLY"), {}, 2031) == Days{2024y / 2 / 29, 2028y / 2 / 29});
  CHECK(days_in(lone("DTSTART:20250721\nRRULE:FREQ=YEARLY;BYWEEKNO=30;COUNT=2")).back() == 2026y / 7 / 20);
  CHECK(days_in(lone("DTSTART:20250101T010000Z\nDURATION:P1D\nRRULE:FREQ=DAILY;UNTIL=00010101T000000"),
                *Zone::fixed(5h)) == Days{2025y / 1 / 1});
  CHECK(days_in(lone("DTSTART:20991224")) == Days{2099y / 12 / 24});
}

TEST_CASE("a list of dates, in any encoding and with any line ends") {
  const std::string list =
      "date,name\r\n# Ours\r7,Mid-winter Eve,2025-12-24\n\n\"2025-01-02\" # Stocktaking\n2025-07-31/2025-08-01 x";
  const Days expected{2025y / 1 / 2, 2025y / 7 / 31, 2025y / 8 / 1, 2025y / 12 / 24};
  CHECK(days_in("\xef\xbb\xbf" + list) == expected);
  std::string wide = "\xff\xfe";
  for (const char letter : list) {
    wide += {letter, '\0'};
  }
  CHECK(days_in(wide) == expected);
}

TEST_CASE("what is left out is noted, and what cannot be read is refused with its line") {
  const std::string start = "DTSTART:20250101\n";
  const std::vector<std::array<std::string, 2>> cases{
      {lone(start + "STATUS:CANCELLED"), "line 2: a cancelled event was left out. the file names no day off"},
      {lone(start + "DESCRIPTION:Observance\\nTo hide"), "line 2: an observance was left out"},
      {lone("DTSTART:20250101T090000\nDURATION:PT8H"), "line 2: an event that fills at most half of a day"},
      {lone(start + "RRULE:FREQ=YEARLY"), "line 2: an event repeats beyond 2060"},
      {"2025-01-01/2025-12-31", "more than 300 days in a row are off"},
      {"", "the file names no day off"},
      {lone("DTSTART:20250229"), "error: line 3: \"20250229\" is not a date"},
      {lone("SUMMARY:x"), "error: line 2: the event has no DTSTART"},
      {lone(start + "DTEND:20241231"), "error: line 2: the event ends before it starts"},
      {lone(start + "DURATION:-P1D"), "error: line 4: \"-P1D\" is not a duration"},
      {lone(start + "DTEND:22250101"), "error: line 2: there are more than 20000 days off"},
      {lone(start + "RRULE:FREQ=HOURLY"), "error: line 2: cannot follow \"FREQ=HOURLY\""},
      {lone(start + "RRULE:RSCALE=CHINESE;FREQ=YEARLY"), "error: line 2: cannot follow \"RSCALE=CHINESE\""},
      {lone(start + "RRULE:FREQ=DAILY;INTERVAL=0"), "error: line 2: cannot follow \"INTERVAL=0\""},
      {lone(start + "RRULE:COUNT=3"), "error: line 2: the RRULE has no FREQ"},
      {lone(start + "EXRULE:FREQ=DAILY"), "error: line 4: cannot follow EXRULE"},
      {lone("DTSTART:00010101\nRRULE:FREQ=DAILY;BYYEARDAY=1\nRRULE:FREQ=YEARLY;BYYEARDAY=2\n"
            "RRULE:FREQ=YEARLY;BYYEARDAY=3"),
       "error: line 2: the events span or repeat over too many days"},
      {"BEGIN:VCALENDAR\nBEGIN:VEVENT\n" + start, "error: the file ends inside \"VEVENT\""},
      {calendar("BEGIN:VEVENT\n"), "error: line 3: END of \"VCALENDAR\" does not match"},
      {"2025-01-01\n24.12.2025", "error: line 2: \"24.12.2025\" is no date"},
      {"2025-13-01, 2025-12-24", "error: line 1: \"2025-13-01, 2025-12-24\" is no date"},
      {"2025-01-02;0.0", "error: line 1: \"2025-01-02;0.0\" seems to mark a working day"},
      {"2025-12-23T23:00Z", "error: line 1: \"2025-12-23T23:00Z\" is no date"},
      {"2025-07-21,2025-08-08", "error: line 1: \"2025-07-21,2025-08-08\" has a further date"},
      {"2025-08-08/2025-07-21", "error: line 1: \"2025-08-08/2025-07-21\" ends before it starts"},
      {"date,holiday\n2025-01-01,1\n2025-01-02,0", "error: line 3: \"2025-01-02,0\" seems to mark a working day"},
  };
  for (const auto& [text, expected] : cases) {
    const std::string said = said_of(text);
    CHECK_MESSAGE(said.starts_with(expected), said);
  }
  CHECK(said_of(lone(start + "RRULE:FREQ=YEARLY;COUNT=3\nDESCRIPTION:Observance of the founding")).empty());
  CHECK_FALSE(io::parse_holidays("", {}, 10000));
  CHECK(io::read_holidays(support::source_path("tests/fuzz/seeds/holiday_file/list"))->dates.size() == 20);
  CHECK(io::read_holidays(support::source_path("none.ics")).error().code == ErrorCode::not_found);
}

}  // namespace
