#include <doctest/doctest.h>

#include <chrono>
#include <string>

#include "reading.hpp"

// Which rows are readings, and what time each stands for.
namespace {

using namespace reading;
using namespace std::chrono_literals;
using loadcast::Stamps;

std::string one(int /*row*/) { return "1"; }
std::string two_digits(int number) { return (number < 10 ? "0" : "") + std::to_string(number); }

std::string newest_first(const std::string& rows) {
  std::string reversed;
  for (std::size_t at = 0; at < rows.size(); at = rows.find('\n', at) + 1) {
    reversed.insert(0, rows, at, rows.find('\n', at) + 1 - at);
  }
  return reversed;
}

TEST_CASE("whole days from one step after midnight have times that end their intervals") {
  for (const auto step : {5min, 15min, 30min, 60min}) {
    const std::string rows = rows_from("2025-02-03 00:00", step, static_cast<int>(48h / step) + 1, one);
    const std::string ends = rows.substr(rows.find('\n') + 1);
    for (const std::string& body : {ends, newest_first(ends)}) {
      CHECK(summed("Zeit,kW\n" + body).starts_with("2025-02-03T00:00"));
      CHECK(summed("Zeit,kW\n" + body).find(std::to_string(48h / step) + " rows, 0 missing") != std::string::npos);
    }
    check_noted("Zeit,kW\n" + ends, "end their intervals (ReadOptions::stamps)");
    CHECK(summed("Zeit,kW\n" + rows).starts_with("2025-02-03T00:00"));
    CHECK_FALSE(summed("Zeit,kW\n" + ends, {.stamps = Stamps::start}).starts_with("2025-02-03T00:00"));
    CHECK_FALSE(summed("Start,kW\n" + ends).starts_with("2025-02-03T00:00"));
  }
}

TEST_CASE("a missing load or row does not hide whole days") {
  const std::string rows =
      rows_from("2025-02-03 00:15", 15min, 96, [](int row) { return row == 0 || row > 90 ? "" : "1"; });
  CHECK(summed("Zeit,kW\n" + rows) == "2025-02-03T00:00 15m: 96 rows, 6 missing, sum 90");
  CHECK(summed("Zeit,kW\n2025-02-03 00:15,1\n" + rows_from("2025-02-03 00:45", 15min, 94, one)) ==
        "2025-02-03T00:00 15m: 96 rows, 1 missing, sum 95");
}

TEST_CASE("rows that start whole days in UTC are not taken for ends") {
  std::string file = "Zeit,kW\n";
  for (int hour = 1; hour <= 24; ++hour) {
    file += (hour < 24 ? "2025-02-03T" : "2025-02-04T") + two_digits(hour % 24) + ":00+01:00,1\n";
  }
  CHECK(summed(file, {.zone = "Europe/Paris"}) == "2025-02-03T00:00 1h: 24 rows, 0 missing, sum 24");
}

TEST_CASE("hours from 1 count from midnight on days of 23 and 25") {
  for (const std::string minutes : {"", ":00"}) {
    const auto day = [&](const std::string& date, int hours) {
      std::string rows;
      for (int hour = 1; hour <= hours; ++hour) {
        rows.append(date).append(";").append(two_digits(hour)).append(minutes).append(";1\n");
      }
      return rows;
    };
    const Options madrid{.zone = "Europe/Madrid"};
    const std::string header = "Fecha;Hora;Consumo\n";
    CHECK(summed(header + day("29/03/2025", 24) + day("30/03/2025", 23) + day("31/03/2025", 24), madrid) ==
          "2025-03-28T23:00 1h: 71 rows, 0 missing, sum 71");
    CHECK(summed(header + day("26/10/2025", 25) + day("27/10/2025", 24), madrid) ==
          "2025-10-25T22:00 1h: 49 rows, 0 missing, sum 49");
    CHECK(summed(header + day("30/03/2025", 23), madrid) == "2025-03-29T23:00 1h: 23 rows, 0 missing, sum 23");
    check_refused(header + day("26/10/2025", 25), "line 26|ReadOptions::zone");
  }
}

TEST_CASE("a mark after a time is passed over, and the repeated hour is kept") {
  for (const std::string mark : {" DST", "*", " (DST)", "X", " **"}) {
    CAPTURE(mark);
    const std::string file =
        "Hour Ending,ERCOT\n11/02/2024 24:00,9\n11/03/2024 01:00,1\n11/03/2024 02:00,2\n11/03/2024 02:00" + mark +
        ",3\n11/03/2024 03:00,4\n";
    CHECK(shown(file, {.zone = "America/Chicago"}) == "2024-11-03T04:00 1h: 9 1 2 3 4");
  }
  CHECK(shown("Date,HE,MW\n2024-11-03,1,1\n2024-11-03,2,2\n2024-11-03,2*,3\n2024-11-03,3,4\n2024-11-03,4,5\n",
              {.zone = "America/Chicago"}) == "2024-11-03T05:00 1h: 1 2 3 4 5");
}

TEST_CASE("a total is no reading") {
  const std::string day = rows_from("2025-02-03", 1h, 24, [](int) { return "2"; });
  const std::string next = rows_from("2025-02-04", 1h, 24, [](int) { return "3"; });
  const std::string right = "2025-02-03T00:00 1h: 48 rows, 0 missing, sum 120";
  CHECK(summed("time,kWh\n" + day + next + "2025-02-03 00:00,120\n") == right);
  CHECK(summed("time,kWh\n" + day + next + "2025-02-05 00:00,120\n") == right);
  CHECK(summed("time,kWh\n2025-02-03,120\n" + day + next) == right);
  CHECK(summed("time,kWh\n" + day + "2025-02-03,48\n" + next + "2025-02-04,72\n") == right);
  CHECK(summed("time,kWh,note\n" + day + next + "2025-02-05 00:00,777,Summe\n") == right);
  CHECK(summed("time,kWh\n" + day + next + "2025-02-03 00:00 - 2025-02-05 00:00,777\n") == right);
  CHECK(summed("time,kWh\n" + day + next + "Total 2025-02-04,120\n") == right);
  const std::string tariffs = rows_from("2025-02-03", 1h, 24, [](int hour) { return hour < 3 ? "1," : ",2"; });
  CHECK(summed("time,a,b\n" + tariffs + "2025-02-04 00:00,3,42\n", {.load = {"a,b"}})
            .ends_with("24 rows, 0 missing, sum 45"));
  check_noted("time,kWh\n" + day + next + "2025-02-05 00:00,120\n", "line 50: skipped, as a total");
  CHECK(shown("von;bis;kWh\n01.01.2025;31.12.2025;900\n01.01.2025;02.01.2025;1\n02.01.2025;03.01.2025;2\n"
              "03.01.2025;04.01.2025;4\n") == "2025-01-01T00:00 1d: 1 2 4");
  CHECK(summed("time,kWh\n" + rows_from("2025-02-03", 1h, 24, [](int hour) { return hour == 9 ? "23" : "1"; })) ==
        "2025-02-03T00:00 1h: 24 rows, 0 missing, sum 46");
}

TEST_CASE("a second register never replaces the first") {
  const auto block = [](const std::string& rest, int count) {
    return rows_from("2025-02-03", 1h, count, [&](int) { return rest; });
  };
  const auto check = [&](const std::string& header, const std::string& first, const std::string& second) {
    const std::string file = "time,value," + header + "\n" + block("1," + first, 200) + block("7," + second, 2);
    check_refused(file, first + "|" + second + "|ReadOptions::only");
    CHECK(summed(file, {.only = {"3=" + first}}) == "2025-02-03T00:00 1h: 200 rows, 0 missing, sum 200");
  };
  check("OBIS", "1-1:1.29.0", "1-1:2.29.0");
  check("Register", "1.8.0", "2.8.0");
  check("Richtung", "A+", "A-");
  check("meter", "1001", "1002");
  check("Z\u00e4hlernummer", "1001", "1002");
  check("", "Haus", "Garage");
  CHECK(summed("time,value,type\n" + block("7,Einspeisung", 200) + block("1,Bezug", 200)) ==
        "2025-02-03T00:00 1h: 200 rows, 0 missing, sum 200");
  check_refused("time,value\n" + block("1", 200) + block("7", 3), "a second meter");
  check_refused("time,value\n" + block("1", 200) + "\nExport\ntime,value\n" +
                    rows_from("2025-02-04 10:00", 1h, 4, [](int) { return "7"; }),
                "a second meter");
  CHECK(summed("time,value,type\n" + block("7,gas", 9) + block("1,electricity", 9)).ends_with("sum 9"));
  check_refused("time,Import\n" + block("1", 24) + "time,Export\n2025-02-04 00:00,7\n", "line 26|a second table");
  CHECK(summed("time,value,status\n" + block("1,estimated", 200) + block("2,measured", 1)) ==
        "2025-02-03T00:00 1h: 200 rows, 0 missing, sum 201");
}

TEST_CASE("a date may head its rows") {
  const std::string right = "2025-02-13T06:00 6h: 1 2 3 4 5 6 7";
  const auto file = [](const std::string& first, const std::string& second, const std::string& indent = "") {
    return first + "\n" + indent + "06:00;1\n" + indent + "12:00;2\n" + indent + "18:00;3\n" + second + "\n" + indent +
           "00:00;4\n" + indent + "06:00;5\n" + indent + "12:00;6\n" + indent + "18:00;7\n";
  };
  CHECK(shown("Heure;kW\n" + file("13/02/2025;", "14/02/2025;")) == right);
  CHECK(shown("Zeit;kW\n" + file("Donnerstag, 13. Februar 2025", "Freitag, 14. Februar 2025")) == right);
  CHECK(shown(file("Date: 2025-02-13\nTime;kW", "\nDate: 2025-02-14\nTime;kW")) == right);
  CHECK(shown("Date;Time;kW\n" + file("2025-02-13;;", "2025-02-14;;", ";")) == right);
  CHECK(shown("Zeit;kWh\n" + file("13.02.2025;6", "14.02.2025;22")) == right);
  CHECK(
      shown(
          "Date;Time;kW\n2025-02-13;06:00;1\n;12:00;2\n;18:00;3\n2025-02-14;00:00;4\n;06:00;5\n;12:00;6\n;18:00;7\n") ==
      right);
}

TEST_CASE("a meter's step may change") {
  const auto four = [](int) { return "4"; };
  for (const int hours : {4, 48, 500}) {
    for (const int quarters : {8, 96, 960}) {
      CAPTURE(hours);
      CAPTURE(quarters);
      const std::string count = std::to_string((4 * hours) + quarters);
      const std::string right = (" 15m: " + count).append(" rows, 0 missing, sum ").append(count);
      const std::string before = rows_from("2025-01-01", 1h, hours + 1, four);
      const std::string change = before.substr(before.size() - 19, 16);
      const std::string slow = before.substr(0, before.size() - 19);
      CHECK(summed("start,kWh\n" + slow + rows_from(change, 15min, quarters, one)) == "2025-01-01T00:00" + right);
      CHECK(summed("start,kW\n" + rows_from("2025-01-01", 1h, hours, one) + rows_from(change, 15min, quarters, one)) ==
            "2025-01-01T00:00" + right);
      CHECK(summed("end,kWh\n" + before.substr(19) + rows_from(change, 15min, quarters + 1, one).substr(19)) ==
            "2025-01-01T00:00" + right);
    }
  }
  CHECK(summed("time,kWh\n" + rows_from("2025-01-01", 1h, 24, four) +
               rows_from("2025-01-02", 30min, 48, [](int) { return "2"; }) + rows_from("2025-01-03", 15min, 96, one)) ==
        "2025-01-01T00:00 15m: 288 rows, 0 missing, sum 288");
  CHECK(summed("time,kWh\n" + rows_from("2025-01-01", 15min, 96, one) + rows_from("2025-01-02", 1h, 240, four)) ==
        "2025-01-01T00:00 15m: 1056 rows, 0 missing, sum 1056");
}

/// 2000 on average, and then 0.
std::string two_hours_on(const char* from, loadcast::Duration poll) {
  const int count = static_cast<int>(2h / poll);
  const int ripple = count > 1 ? 10 : 0;
  return rows_from(from, poll, count + 1, [&](int row) {
    return row == count ? "0" : std::to_string(2000 + (row % 2 == 0 ? ripple : -ripple));
  });
}

TEST_CASE("the rows of a sensor that reports only changes hold until the next") {
  for (const auto poll : {1min, 5min, 15min}) {
    for (const bool ripples : {false, true}) {
      std::string file = "last_changed,state\n";
      for (const char* on : {"2025-01-01 04:00", "2025-01-01 17:00", "2025-01-02 04:00", "2025-01-02 19:00"}) {
        file += two_hours_on(on, ripples ? poll : 120min);
      }
      CAPTURE(poll.count());
      CHECK(summed(file, {.step = 1h}) == "2025-01-01T04:00 1h: 41 rows, 0 missing, sum 16000");
      check_noted(file, "only changes");
    }
  }
  const auto meter = [](int minute) { return minute < 60 ? "2000" : "0"; };
  CHECK(summed("time,W\n" + rows_from("2025-01-01", 1min, 120, meter) + rows_from("2025-01-01 10:00", 1min, 120, meter),
               {.step = 1h}) == "2025-01-01T00:00 1h: 12 rows, 8 missing, sum 4000");
}

TEST_CASE("a register that resets each day loses no interval") {
  const Options local{.zone = "Asia/Kolkata", .kind = loadcast::ReadingKind::counter};
  const std::string file = "time,Today (Wh)\n" + rows_from("2025-01-06", 15min, 289,
                                                           [](int row) { return std::to_string(100 * (row % 96)); });
  CHECK(summed(file, local) == "2025-01-05T18:30 15m: 288 rows, 0 missing, sum 28800");
  check_noted(file, "ReadOptions::kind = counter");
}

std::string nem12_day(const std::string& date, const std::string& value, int count, const std::string& quality = "A") {
  std::string row = "300," + date;
  for (int index = 0; index < count; ++index) {
    row += "," + value;
  }
  return row + "," + quality + ",,,20250206090000,\r\n";
}

std::string nem12_channel(const std::string& suffix, const std::string& unit, int minutes) {
  return "200,0000000000,E1B1," + suffix + "," + suffix + ",N1,M1," + unit + "," + std::to_string(minutes) + ",\r\n";
}

TEST_CASE("NEM12") {
  const std::string head = "100,NEM12,202502060900,MDP,RETAILER\r\n";
  const std::string used = nem12_channel("E1", "KWH", 30) + nem12_day("20250203", "1", 48);
  const std::string sent = nem12_channel("B1", "KWH", 30) + nem12_day("20250203", ".25", 48);
  const std::string right = "2025-02-02T14:00 30m: 48 rows, 0 missing, sum 48";
  CHECK(summed(head + used + "900\r\n", {.zone = "Australia/Sydney"}) == right);
  CHECK(summed("sep=,\n" + used) == right);
  CHECK(summed(head + sent + nem12_channel("Q1", "KVARH", 5) + nem12_day("20250203", "9", 288) + used) == right);
  CHECK(summed(head + used + sent, {.load = {"E1"}, .minus = {"B1"}}).ends_with("sum 36"));
  CHECK(summed(head + used, {.step = 1h}).ends_with("24 rows, 0 missing, sum 48"));
  CHECK(summed(head + used + nem12_channel("E1", "WH", 5) + nem12_day("20250204", "500", 288)) ==
        "2025-02-02T14:00 5m: 576 rows, 0 missing, sum 192");
  CHECK(summed(head + used + nem12_day("20250204", "1", 48, "V") + "400,1,40,A,,\r\n400,41,44,N,,\r\n")
            .ends_with("96 rows, 4 missing, sum 92"));
  check_refused(head + used + nem12_channel("E2", "KWH", 30) + nem12_day("20250203", "2", 48),
                "E1|E2|ReadOptions::load");
  check_refused(head + used + nem12_day("20250204", "1", 47), "line 4|48 values");
  check_refused(head + nem12_day("20250204", "1", 48), "line 2|no 200 record");
}

}  // namespace
