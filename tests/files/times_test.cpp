#include <doctest/doctest.h>

#include <chrono>
#include <initializer_list>
#include <string>
#include <vector>

#include "reading.hpp"

namespace {

using namespace reading;
using namespace std::chrono_literals;
using loadcast::Stamps;
using loadcast::io::DateOrder;

const Options berlin{.zone = "Europe/Berlin"};

/// A file whose loads count from 1, with a row for each of `times` behind `prefix`.
std::string rows(const std::vector<std::string>& times, const std::string& header = "time",
                 const std::string& prefix = "") {
  std::string text = header + ";load\n";
  for (std::size_t index = 0; index < times.size(); ++index) {
    text += prefix + times[index] + ';' + std::to_string(index + 1) + '\n';
  }
  return text;
}

std::vector<std::string> numbers(int first, int last, int skipped = -1) {
  std::vector<std::string> list;
  for (int number = first; number <= last; ++number) {
    if (number != skipped) {
      list.push_back(std::to_string(number));
    }
  }
  return list;
}

std::string joined(const std::vector<std::string>& list, const std::string& before) {
  std::string text;
  for (const std::string& item : list) {
    text += before + item;
  }
  return text;
}

std::string counting(int last) { return joined(numbers(1, last), " "); }

TEST_CASE("ways to write a time") {
  const std::vector<std::vector<std::string>> pairs{
      {"2024-01-31T12:00:00Z", "2024-01-31t13:00:00.000z"},
      {"2024-01-31 17:30:00+05:30", "2024-01-31 08:00:00 -0500"},
      {"2024-01-31 07:00-05:00", "2024-01-31 08:00-05:00"},
      {"2024-01-31 13:00:00+01", "2024-01-31T14:00+01:00[Europe/Paris]"},
      {"2024-01-31 13:00 CET", "2024-01-31 15:00 UTC+2"},
      {"2024/1/31 12:00", "2024.01.31 13.00"},
      {"20240131T120000", "20240131 1300"},
      {"2024013112", "2024013113"},
      {"202401311200", "202401311300"},
      {"31/01/2024 12:00", "31-01-2024 13h00"},
      {"31.01.24, 12:00 Uhr", "31.01.24, 13:00 Uhr"},
      {"1/31/2024 12:00:00 PM", "1/31/2024 1:00 p.m."},
      {"31-JAN-2024 12:00", "31JAN2024:13:00:00"},
      {"January 31st, 2024 at 12 PM", "Wed, 31 Jan 2024 13:00:00 GMT"},
      {"31 janv. 2024 12:00", "31 de enero de 2024 13:00"},
      {"12:00 31.01.2024", "13:00 31.01.2024"},
      {"1706702400", "1706706000.0"},
      {"1706702400000", "1706706000000"},
      {"1706702400000000000", "1.706706e18"},
      {"45322.5", "45322.54167"},
      {"2024-01-31 12:00 - 2024-01-31 13:00", "2024-01-31 13:00 to 2024-01-31 14:00"},
      {"2024-01-31 12:00-13:00", "2024-01-31 13:00-14:00"},
      {"2024-01-31T12:00Z/2024-01-31T13:00Z", "2024-01-31T13:00Z/2024-01-31T14:00Z"},
      {"31/01/2024 13:00:00 (CET) - 31/01/2024 14:00:00 (CET)",
       "31/01/2024 14:00:00 (CET) - 31/01/2024 15:00:00 (CET)"}};
  for (const auto& pair : pairs) {
    CAPTURE(pair[0]);
    CHECK(shown(rows(pair)) == "2024-01-31T12:00 1h: 1 2");
  }
  CHECK(shown(rows({"1/30/2024 11:00 PM", "1/31/2024 12:00 AM"})) == "2024-01-30T23:00 1h: 1 2");
  CHECK(shown(rows({"31. M\xc3\xa4rz 2024", "1 avril 2024"})) == "2024-03-31T00:00 1d: 1 2");
  CHECK(shown(rows({"2024-01-30 23:00", "2024-01-31", "2024-01-31 01:00"})) == "2024-01-30T23:00 1h: 1 2 3");
}

TEST_CASE("a time in several columns") {
  const std::string right = "2024-01-31T12:00 1h: 1 2";
  CHECK(shown(rows({"12:00", "1:00 PM"}, "Date;Time", "2024-01-31;")) == right);
  CHECK(shown(rows({"12:00", "13:00"}, "Date;Time", "2024-01-31 00:00:00;")) == right);
  CHECK(shown(rows({"12 - 13", "13 - 14"}, "Date;Hours", "31-01-2024;")) == right);
  CHECK(shown(rows({"12:59;12:00", "13:59;13:00"}, "DATE;END TIME;START TIME", "2024-01-31;")) == right);
  CHECK(shown(rows({"1.3e1", "14.0"}, "Date;Hour", "2024-01-31;")) == right);
  CHECK(shown(rows({"12:00 13:00", "13:00 14:00"}, "Date;Hours", "2024-01-31;")) == right);
  CHECK(shown(rows({"1200", "1300"}, "Date;Time", "20240131;")) == right);
  CHECK(shown(rows({"12;0", "13;0"}, "Day;Month;Year;Hour;Minute", "31;1;2024;")) == right);
  CHECK(shown(rows({"12;0", "13;0"}, "a;b;c;d;e", "2024;1;31;"), {.time = {"a,b,c,d,e"}}) == right);
  CHECK(shown(rows({"2024-01-31 13:00;2024-01-31 12:00", "2024-01-31 14:00;2024-01-31 13:00"}, "HourDK;HourUTC"),
              berlin) == right);
  CHECK(shown(rows({"2024-01-31 12:00", "2024-01-31 13:00"}, "Exported;When", "2024-03-01 09:41;")) == right);
  check_refused(rows({"2024-01-31", "2024-02-01"}), "line 2|no date in column 2|ReadOptions::time", {.time = {"load"}});
}

TEST_CASE("the order of day and month") {
  const std::string one_day = rows({"00:00", "01:00"}, "time", "01/02/2024 ");
  check_refused(one_day, "line 2 (\"01/02/2024 00:00\")|ReadOptions::dates = dmy or ReadOptions::dates = mdy");
  CHECK(shown(one_day, {.dates = DateOrder::dmy}) == "2024-02-01T00:00 1h: 1 2");
  CHECK(shown(one_day, {.dates = DateOrder::mdy}) == "2024-01-02T00:00 1h: 1 2");
  CHECK(shown(rows({"12/01/2024", "13/01/2024"})) == "2024-01-12T00:00 1d: 1 2");
  CHECK(shown(rows({"01/12/2024", "01/13/2024"})) == "2024-01-12T00:00 1d: 1 2");
  CHECK(shown(rows({"01/02/2024 23:00", "02/02/2024 00:00"})) == "2024-02-01T23:00 1h: 1 2");
  check_noted(rows({"02/01/2024 23:00", "02/02/2024 00:00"}), "month first (ReadOptions::dates)");
  CHECK(shown(rows({"24-01-30", "24-01-31"})) == "2024-01-30T00:00 1d: 1 2");
  check_refused(rows({"13/01/2024", "01/14/2024"}), "line 2|line 3|ReadOptions::dates");
  check_refused(rows({"13/01/2024", "14/01/2024"}), "line 2|ReadOptions::dates", {.dates = DateOrder::mdy});
}

TEST_CASE("times that end their intervals") {
  const std::string right = "2024-01-31T22:00 1h: 1 2";
  CHECK(shown(rows({"23:00", "24:00"}, "date;hour", "2024-01-31;")) == right);
  CHECK(shown(rows({"30 22:00", "30 23:00", "30 00:00", "31 01:00"}, "time", "2024-01-")) ==
        "2024-01-30T21:00 1h: 1 2 3 4");
  check_noted(rows({"23:00", "24:00"}, "time", "2024-01-31 "), "line 3|24:00|ReadOptions::stamps");
  CHECK(shown(rows({"2024-01-31 23:00", "2024-02-01 00:00"}, "Hour ending")) == right);
  CHECK(shown(rows({"2024-01-31 23:00", "2024-02-01 00:00"}), {.stamps = Stamps::end}) == right);
  CHECK(shown(rows({"22:00 - 23:00", "23:00 - 24:00"}, "time", "2024-01-31 "), {.stamps = Stamps::end}) == right);
  CHECK(shown(rows({"23:00", "24:00"}, "time", "2024-01-31 "), {.stamps = Stamps::start}) ==
        "2024-01-31T23:00 1h: 1 2");
}

TEST_CASE("the repeated autumn hour") {
  const std::string day = "2024-10-27 ";
  const std::string file = rows({"01:30", "02:00", "02:30", "02:00", "02:30", "03:00"}, "time", day);
  CHECK(shown(file, berlin) == "2024-10-26T23:30 30m: 1 2 3 4 5 6");
  check_refused(file, "lines 3 and 5|clocks go back|ReadOptions::zone");
  CHECK(shown(rows({"03:00", "02:30", "02:00", "02:30", "02:00", "01:30"}, "time", day), berlin) ==
        "2024-10-26T23:30 30m: 6 5 4 3 2 1");
  CHECK(shown(rows({"01:30", "02:00", "02:00", "02:30", "02:30", "03:00"}, "time", day), berlin) ==
        "2024-10-26T23:30 30m: 1 2 4 3 5 6");
  CHECK(shown(rows({"01:30", "02:30", "02:00", "02:30", "03:00"}, "time", day), berlin) ==
        "2024-10-26T23:30 30m: 1 _ 2 3 4 5");
  CHECK(shown(rows({"01:00", "2A:00", "2B:00", "03:00"}, "time", day), berlin) == "2024-10-26T23:00 1h: 1 2 3 4");
  CHECK(shown(rows({"01:00", "02:00", "03:00", "04:00"}, "time", day), berlin) == "2024-10-26T23:00 1h: 1 2 _ 3 4");
  const Options ends{.zone = "Europe/Berlin", .stamps = Stamps::end};
  CHECK(shown(rows({"01:00", "02:00", "02:00", "03:00", "04:00"}, "time", day), ends) ==
        "2024-10-26T22:00 1h: 1 2 3 4 5");
  CHECK(shown(rows({"01:00", "02:00", "03:00", "03:00", "04:00"}, "time", day), ends) ==
        "2024-10-26T22:00 1h: 1 2 3 4 5");
  CHECK(shown(rows({"01:00", "02:00", "02:00", "03:00"}, "time", "2024-04-07 "), {.zone = "Australia/Sydney"}) ==
        "2024-04-06T14:00 1h: 1 2 3 4");
  CHECK(shown(rows({"01:00 - 02:00", "02:00 - 02:00", "02:00 - 03:00", "03:00 - 04:00"}, "Time (CET/CEST)", day)) ==
        "2024-10-26T23:00 1h: 1 2 3 4");
}

TEST_CASE("the skipped spring hour") {
  const std::string day = "2024-03-31 ";
  CHECK(shown(rows({"01:00", "03:00", "04:00"}, "time", day), berlin) == "2024-03-31T00:00 1h: 1 2 3");
  const std::string filled = rows({"01:00", "02:00", "03:00"}, "time", day);
  CHECK(shown(filled, berlin) == "2024-03-31T00:00 1h: 1 3");
  check_noted(filled, "line 3|ReadOptions::file_zone", berlin);
  CHECK(shown(filled, {.zone = "Europe/Berlin", .file_zone = "+01:00"}) == "2024-03-31T00:00 1h: 1 2 3");
  const Options ends{.zone = "Europe/Berlin", .stamps = Stamps::end};
  CHECK(shown(rows({"01:00", "02:00", "04:00"}, "time", day), ends) == "2024-03-30T23:00 1h: 1 2 3");
  CHECK(shown(rows({"01:00", "03:00", "04:00"}, "time", day), ends) == "2024-03-30T23:00 1h: 1 2 3");
  CHECK(shown(rows({"2024-09-07", "2024-09-08", "2024-09-09"}), {.zone = "America/Santiago"}) ==
        "2024-09-07T04:00 1d: 1 2 3");
}

TEST_CASE("whose clock it is") {
  check_noted(rows({"2024-01-31 12:00", "2024-01-31 13:00"}), "taken as UTC (ReadOptions::zone)");
  CHECK(shown(rows({"2024-01-31 12:00", "2024-01-31 13:00"}, "Time (UTC)"), berlin) == "2024-01-31T12:00 1h: 1 2");
  CHECK(shown(rows({"2024-01-31 12:00", "2024-01-31 13:00"}, "Date Time, GMT-05:00")) == "2024-01-31T17:00 1h: 1 2");
  CHECK(shown(rows({"2024-01-31 12:00", "2024-01-31 13:00"}), {.zone = "Asia/Kathmandu"}) ==
        "2024-01-31T06:15 1h: 1 2");
  CHECK(shown(rows({"2024-03-30T00:00+01:00", "2024-03-31T00:00+01:00", "2024-04-01T00:00+02:00"})) ==
        "2024-03-29T23:00 1d: 1 2 3");
  check_refused(rows({"2024-01-31T12:00+01:00", "2024-01-31T13:00"}), "line 3|ReadOptions::zone");
  check_refused(rows({"2024-01-31", "2024-02-01"}), "Europe/Atlantis", {.zone = "Europe/Atlantis"});
}

TEST_CASE("a date with an hour or period number") {
  CHECK(shown(rows(numbers(1, 24), "date;hour", "2024-01-31;")) == "2024-01-31T00:00 1h:" + counting(24));
  CHECK(shown(rows(numbers(0, 23), "date;hour", "2024-01-31;")) == "2024-01-31T00:00 1h:" + counting(24));
  CHECK(shown(rows(numbers(7, 8), "date;hour", "2024-01-31;"), {.stamps = Stamps::start}) ==
        "2024-01-31T07:00 1h: 1 2");
  CHECK(shown(rows(numbers(1, 96), "date;n", "2024-01-31;")) == "2024-01-31T00:00 15m:" + counting(96));
  CHECK(shown(rows(numbers(1, 288), "date;period", "2024-01-31;")) == "2024-01-31T00:00 5m:" + counting(288));
  CHECK(shown(rows(numbers(1, 46), "date;period", "2024-03-31;"), berlin) == "2024-03-30T23:00 30m:" + counting(46));
  CHECK(shown(rows(numbers(1, 50), "date;period", "2024-10-27;"), berlin) == "2024-10-26T22:00 30m:" + counting(50));
  CHECK(shown(rows(numbers(1, 24, 3), "date;HE", "2024-03-31;"), berlin) == "2024-03-30T23:00 1h:" + counting(23));
  CHECK(shown(rows({"0", "1", "2", "2", "3"}, "date;hour", "2024-10-27;"), berlin) ==
        "2024-10-26T22:00 1h:" + counting(5));
  check_refused(rows(numbers(1, 50), "date;period", "2024-10-27;"), "line 50|ReadOptions::zone");
  const std::string few = rows(numbers(1, 3), "date;period", "2024-01-31;");
  check_refused(few, "line 4|ReadOptions::step");
  CHECK(shown(few, {.step = 30min}) == "2024-01-31T00:00 30m: 1 2 3");
}

TEST_CASE("a row for each day") {
  const std::string days = "\n2024-01-30;1;2;3;4\n2024-01-31;5;;7;8\n";
  const std::string right = "2024-01-30T00:00 6h: 1 2 3 4 5 _ 7 8";
  CHECK(shown("Day;00:00;06:00;12:00;18:00" + days) == right);
  CHECK(shown("Day;06:00;12:00;18:00;24:00" + days) == right);
  CHECK(shown("Day;kWh 6:00 AM;kWh 12:00 PM;kWh 6:00 PM;kWh 12:00 AM" + days) == right);
  CHECK(shown("Day;00:00-06:00;06:00-12:00;12:00-18:00;18:00-00:00" + days) == right);
  const auto day = [](const char* date, int last) { return std::string("\n") + date + joined(numbers(1, last), ";"); };
  CHECK(shown("Date" + joined(numbers(1, 24), ";H") + ";Total" + day("2024-01-31", 25)) ==
        "2024-01-31T00:00 1h:" + counting(24));
  std::string clocks = "Date";
  for (const std::string& hour : numbers(0, 23)) {
    clocks += ';' + hour + ":00";
  }
  for (const std::string& header :
       {"Date" + joined(numbers(1, 24), ";"), "Date" + joined(numbers(1, 25), ";"), clocks}) {
    CAPTURE(header);
    CHECK(shown(header + day("2024-03-31", 23) + day("2024-04-01", 24), berlin) ==
          "2024-03-30T23:00 1h:" + counting(23) + counting(24));
    CHECK(shown(header + day("2024-10-26", 24) + day("2024-10-27", 25), berlin) ==
          "2024-10-25T22:00 1h:" + counting(24) + counting(25));
    CHECK(shown(header + day("2024-01-30", 23) + day("2024-01-31", 24), berlin) ==
          "2024-01-29T23:00 1h:" + counting(23) + " _" + counting(24));
  }
}

TEST_CASE("a clock that jumps for one row") {
  for (const char* jump : {"02-29 02:00", "01-01 02:00"}) {
    const std::string file = rows({"01-31 00:00", "01-31 01:00", jump, "01-31 03:00", "01-31 04:00"}, "time", "2024-");
    CHECK(shown(file) == "2024-01-31T00:00 1h: 1 2 _ 4 5");
    check_noted(file, "line 4: skipped, from a clock that jumped");
  }
  CHECK(shown(rows({"01", "02", "03", "04", "05", "06", "02", "07"}, "date", "2024-01-")) ==
        "2024-01-01T00:00 1d: 1 2 3 4 5 6 8");
  CHECK(shown(rows({"01", "03", "04", "05", "06", "02", "07"}, "date", "2024-01-")) ==
        "2024-01-01T00:00 1d: 1 6 2 3 4 5 7");
}

TEST_CASE("rows out of order, repeated or damaged") {
  CHECK(shown(rows({"02:00", "01:00", "00:00"}, "time", "2024-01-31 ")) == "2024-01-31T00:00 1h: 3 2 1");
  CHECK(shown(rows({"00:00", "03:00", "01:00", "04:00"}, "time", "2024-01-31 ")) == "2024-01-31T00:00 1h: 1 3 _ 2 4");
  const std::string corrected = rows({"00:00", "01:00", "01:00", "02:00"}, "time", "2024-01-31 ");
  CHECK(shown(corrected) == "2024-01-31T00:00 1h: 1 3 4");
  check_noted(corrected, "lines 3 and 4|line 4 counts");
  CHECK(shown(rows({"02:00", "01:00", "01:00", "00:00"}, "time", "2024-01-31 ")) == "2024-01-31T00:00 1h: 4 2 1");
  const std::string once = rows({"00:00", "01:00"}, "time", "2024-01-31 ");
  CHECK(shown(once + once) == "2024-01-31T00:00 1h: 1 2");
  const std::string damaged = rows({"2024-01-31 00:00", "2024-01-41 01:00", "2024-01-31 02:00", "2024-01-31 03:00"});
  CHECK(shown(damaged) == "2024-01-31T00:00 1h: 1 _ 3 4");
  check_noted(damaged, "line 3 (\"2024-01-41 01:00\"): skipped");
  check_refused(damaged + "31 Foo 2024;5\n", "line 3|ReadOptions::time");
  CHECK(shown(rows({"1970-01-01 00:00", "2024-01-31 00:00", "2024-01-31 01:00"})) == "2024-01-31T00:00 1h: 2 3");
}

}  // namespace
