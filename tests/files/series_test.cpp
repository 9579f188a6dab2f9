#include <doctest/doctest.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/io/csv_writer.hpp>
#include <loadcast/io/text_values.hpp>
#include <string>
#include <vector>

#include "reading.hpp"

namespace {

using namespace reading;
using namespace loadcast;
using namespace std::chrono;

const Options counter{.kind = ReadingKind::counter};

/// A file from rows such as "00:15,3", all on one day.
std::string on_one_day(const std::string& header, const std::vector<std::string>& rows) {
  std::string text = "time," + header + '\n';
  for (const std::string& row : rows) {
    text += "2024-01-31 " + row + '\n';
  }
  return text;
}

std::string hourly(const std::vector<double>& values) {
  std::vector<std::string> rows;
  rows.reserve(values.size());
  for (const double value : values) {
    rows.push_back(std::to_string(rows.size()) + ":00," + io::format_number(value));
  }
  return on_one_day("reading", rows);
}

std::string written(const io::Series& series) {
  std::FILE* const file = std::tmpfile();
  REQUIRE(file != nullptr);
  CHECK(io::write_csv(series, file));
  std::string text(static_cast<std::size_t>(std::ftell(file)), ' ');
  CHECK(std::fseek(file, 0, SEEK_SET) == 0);
  CHECK(std::fread(text.data(), 1, text.size(), file) == text.size());
  std::fclose(file);
  return text;
}

TEST_CASE("a first or last day that the rows cover in part has no load") {
  std::string text = "time,load\n";
  for (int hour = 5; hour < (3 * 24) + 6; ++hour) {
    text += std::to_string(1706659200 + (3600 * hour)) + "," + std::to_string(hour % 24) + "\n";
  }
  CHECK(shown(text, {.step = 24h}) == "2024-01-31T00:00 1d: _ 11.5 11.5 _");
  CHECK(shown(text.substr(0, 10) + text.substr(text.find("1706832000")), {.step = 24h}) ==
        "2024-02-02T00:00 1d: 11.5 _");
  check_noted(text, "a part of the interval from 2024-02-03T00:00:00Z", {.step = 24h});
}

TEST_CASE("intervals that share one row are known when it is complete") {
  const auto hours_known = [](const Outcome& series) {
    std::vector<std::int64_t> known;
    for (const Instant time : series->known_at) {
      known.push_back((time - series->times.front()) / 1h);
    }
    return known;
  };
  CHECK(hours_known(read_text(hourly({1, 2}))).empty());
  CHECK(hours_known(read_text(hourly({1, 2}), {.step = 30min})) == std::vector<std::int64_t>{1, 0, 2, 1});
  const std::string silent = on_one_day("reading", {"0:00,1", "1:00,2", "2:00,3", "5:00,6", "6:00,7", "7:00,8"});
  CHECK(hours_known(read_text(silent, counter)) == std::vector<std::int64_t>{0, 1, 5, 5, 4, 5, 6});
  const std::string quarters = on_one_day("load", {"0:00,1", "0:15,2", "0:30,3"});
  CHECK(read_text(quarters, {.step = 10min})->known_at[0] == sys_days(2024y / 1 / 31) + 15min);
  const std::string uneven = on_one_day("load", {"0:15,1", "0:22,2", "0:55,3", "1:04,4"});
  const Outcome ends = read_text(uneven, {.step = 15min, .stamps = Stamps::end});
  CHECK(ends->known_at.at(ends->times.size() - 3) == sys_days(2024y / 1 / 31) + 55min);  // The interval from 0:30.
  check_noted(silent, "3 intervals lie where the counter was silent", counter);
  check_refused(hourly({2e16, 3e16}), "beyond 1e15");
}

TEST_CASE("the step and its phase") {
  CHECK(shown(on_one_day("load", {"00:00,1", "00:15,2", "00:45,3", "01:15,4"})) == "2024-01-31T00:00 15m: 1 2 _ 3 _ 4");
  CHECK(shown(on_one_day("load", {"00:07,1", "00:22,2", "00:37,3"})) == "2024-01-31T00:07 15m: 1 2 3");
  CHECK(shown(on_one_day("load", {"00:00:03,1", "00:14:58,2", "00:30:41,3"})) == "2024-01-31T00:00 15m: 1 2 3");
  const double none = missing<double>();
  CHECK(shown(hourly({1, none, 2, none, 3, none, 4, none, 5, none, 6})) == "2024-01-31T00:00 2h: 1 2 3 4 5 6");
  CHECK(shown(on_one_day("load", {"00:00:00,1", "00:00:30,2", "00:01:00,3", "00:01:30,5"})) ==
        "2024-01-31T00:00 1m: 1.5 4");
  CHECK(shown(on_one_day("load", {"00:00 - 00:15,1", "01:00 - 01:15,2"})) == "2024-01-31T00:00 15m: 1 _ _ _ 2");
  check_refused(on_one_day("load", {"00:00,1"}), "ReadOptions::step");
  CHECK(shown(on_one_day("load", {"00:00,1"}), {.step = 1h}) == "2024-01-31T00:00 1h: 1");
  check_refused("date,load\n2024-01-01,1\n2024-02-01,2\n2024-03-01,3\n", "days apart");
  check_refused(hourly({1, 2}), "ReadOptions::step", {.step = 7min});
}

TEST_CASE("power is averaged and energy summed") {
  const std::vector<std::string> rows{"00:00,1", "00:30,2", "01:00,3", "01:30,5"};
  CHECK(shown(on_one_day("kW", rows), {.step = 1h}) == "2024-01-31T00:00 1h: 1.5 4");
  CHECK(shown(on_one_day("kWh", rows), {.step = 1h}) == "2024-01-31T00:00 1h: 3 8");
  check_noted(on_one_day("kWh", rows), "energy|ReadOptions::kind", {.step = 1h});
  CHECK(shown(on_one_day("load", rows), {.step = 1h, .kind = ReadingKind::energy}) == "2024-01-31T00:00 1h: 3 8");
  CHECK(shown(hourly({2, 4}), {.step = 30min}) == "2024-01-31T00:00 30m: 2 2 4 4");
  CHECK(shown(hourly({2, 4}), {.step = 30min, .stamps = Stamps::end, .kind = ReadingKind::energy}) ==
        "2024-01-30T23:00 30m: 1 1 2 2");
  CHECK(shown(on_one_day("W", {"00:00,100", "00:06,200", "00:45,400", "01:02,400", "01:30,100"}), {.step = 1h}) ==
        "2024-01-31T00:00 1h: 240 250");
  CHECK(shown(on_one_day("MW", {"00:00 - 01:00,1", "01:00 - 02:00,2", "02:00 - 02:30,3", "02:30 - 03:00,4",
                                "03:00 - 03:30,5"})) == "2024-01-31T00:00 30m: 1 1 2 2 3 4 5");
}

TEST_CASE("a meter that went from hours to half hours") {
  std::string file = "time,kWh\n";
  for (int half = 0; half < 200; half += half < 60 ? 2 : 1) {
    file += io::format_time(sys_days{2024y / 1 / 1} + (half * 30min)) + (half < 60 ? ",2\n" : ",1\n");
  }
  const Outcome series = read_text(file);
  REQUIRE(series);
  CHECK(series->load == std::vector<double>(200, 1));
}

TEST_CASE("a daily step follows the site's clock") {
  std::string file = "time,kWh\n";
  for (int hour = 0; hour < 49; ++hour) {
    file += io::format_time(sys_days{2024y / 10 / 25} + hours{22 + hour}) + ",1\n";
  }
  CHECK(shown(file, {.zone = "Europe/Berlin", .step = 24h}) == "2024-10-25T22:00 1d: 24 25");
}

TEST_CASE("a counter becomes its increase") {
  CHECK(shown(hourly({8350.274, 8350.385, 8350.705}), counter) == "2024-01-31T00:00 1h: 0.111 0.32");
  CHECK(shown(hourly({13423.6, 0, 13423.7}), counter) == "2024-01-31T00:00 1h: 0.05 0.05");
  CHECK(shown(hourly({1199.7, 1199.9, 0.1, 0.3}), counter) == "2024-01-31T00:00 1h: 0.2 0.1 0.2");
  CHECK(shown(hourly({99999.5, 99999.8, 0.1, 0.4}), counter) == "2024-01-31T00:00 1h: 0.3 0.3 0.3");
  CHECK(shown(hourly({5000000.001, 5000000.002, 5000000.004}), counter) == "2024-01-31T00:00 1h: 0.001 0.002");
  check_noted(hourly({13423.6, 0, 13423.7}), "line 3: counter strayed", counter);
  CHECK(read_text(hourly({13423.6, 0, 13423.7}), counter)->findings.at(0).fault == Fault::counter_glitch);
  CHECK(shown(on_one_day("in,out", {"00:00,10,500", "01:00,13,501", "02:00,15,0.5", "03:00,16,1.5"}),
              {.load = {"in"}, .minus = {"out"}, .kind = ReadingKind::counter}) == "2024-01-31T00:00 1h: 2 1.5 0");
  std::string rising = "time,load\n";
  for (int hour = 0; hour < 30; ++hour) {
    rising += std::to_string(1706659200 + (3600 * hour)) + ',' + std::to_string(100 + hour) + '\n';
  }
  check_noted(rising, "ReadOptions::kind = counter");
}

TEST_CASE("weather keeps its own spacing, and goes on after the load") {
  CHECK(shown(on_one_day("load,temperature", {"00:00,1,5", "00:30,2,", "01:00,3,6", "02:00,,7"})) ==
        "2024-01-31T00:00 30m: 1 2 3 _ _ | temperature 5 _ 6 _ 7");
  CHECK(shown(on_one_day("load,temperature", {"00:00,1,5", "00:30,3,6", "01:00,3,-9999", "01:30,3,7"}), {.step = 1h}) ==
        "2024-01-31T00:00 1h: 2 3 | temperature 5.5 7");
}

TEST_CASE("a temperature in Fahrenheit is pointed out") {
  check_noted(on_one_day("load,temp", {"00:00,1,50", "01:00,2,68"}), "Celsius");
}

TEST_CASE("a holiday column gives dates on the site's clock") {
  const Outcome series = read_text(
      "time,load,Holiday\n2024-12-23T23:00Z,1,0\n2024-12-24T23:00Z,2,1\n2024-12-25T23:00Z,3,Boxing "
      "Day\n2024-12-26T23:00Z,4,\n",
      {.zone = "Europe/Paris"});
  REQUIRE(series);
  CHECK(series->holidays == std::vector{Date{2024y / 12 / 25}, Date{2024y / 12 / 26}});
}

TEST_CASE("past a limit comes a refusal that names the line") {
  const std::string file = on_one_day("load", {"00:00,1", "00:01,2", "00:02,3"});
  check_refused(file + "9999-12-31 00:00,4\n", "line 5|9999-12-31|limit");
  check_refused(file + "0001-01-01 00:00,4\n", "line 5|limit");
  check_refused(file + "2029-01-01 00:00,4\n", "line 5|limit");
  check_refused(file + std::string(io::ReadLimits::line_bytes + 1, 'x'), "line 5|limit");
  check_refused(file + std::string(io::ReadLimits::columns, ','), "line 5|limit of 4096 columns");
  std::string century = "date,load\n";
  for (int year = 1980; year < 2090; year += 5) {
    century += std::to_string(year) + "-01-01,1\n" + std::to_string(year) + "-01-02,1\n";
  }
  check_refused(century, "100 years");
  CHECK(read_text(file + "2024-07-01 00:00,4\n"));
}

// It takes some seconds and half a gigabyte, so it runs only with --no-skip.
TEST_CASE("ten years of minutes load" * doctest::skip()) {
  constexpr int count = 3653 * 1440;
  std::string file = "time,load\n";
  for (int minute = 0; minute < count; ++minute) {
    file.append(std::to_string(1400000040 + (60 * minute))).append(minute % 2 == 0 ? ",1\n" : ",2\n");
  }
  const Outcome series = read_text(file);
  REQUIRE(series);
  CHECK(series->load.size() == count);
  CHECK(series->load.back() == 2);
}

TEST_CASE("a message cannot steer the terminal") {
  const std::string message = shown(hourly({1, 2}), {.load = {"\x1b[2J" + std::string(5000, 'x')}});
  CHECK(message.find('\x1b') == std::string::npos);
  CHECK(message.size() < 200);
}

TEST_CASE("text from a file stays text in what we write") {
  const Outcome series =
      read_text("time,load,=SUM(A1),\"a,\"\"b\"\"\",\"x;@y\",-1\n2024-01-31,-1,2,3,4,5\n2024-02-01,,6,7,8,9\n",
                {.inputs = {"3,4,5,6"}});
  REQUIRE(series);
  CHECK(written(*series) ==
        "time,load,'=SUM(A1),\"a,\"\"b\"\"\",\"x;'@y\",'-1\n2024-01-31T00:00:00Z,-1,2,3,4,5\n2024-02-01T00:00:00Z,,6,7,"
        "8,9\n");
}

TEST_CASE("a series gives the site and the recording that it describes") {
  const Outcome series = read_text("time,kWh,wind,tariff,holiday\n2024-01-31T00:00,1,4,7,1\n2024-01-31T00:30,2,5,8,1\n",
                                   {.zone = "+01:00", .inputs = {"tariff"}});
  REQUIRE(series);
  const Site site = series->site({.horizon = 48h, .meter = {.stamps = Stamps::end}});
  CHECK((site.step == 30min && site.horizon == 48h && site.zone.offset({}) == 1h));
  CHECK((site.kind == ReadingKind::energy && site.meter.stamps == Stamps::start && site.own_inputs == 1));
  CHECK((site.weather.wind && site.weather.count() == 1));
  CHECK(site.holidays.is_holiday(Date{2024y / 1 / 31}));
  const Recording recording = series->recording();
  REQUIRE(recording.validate());
  CHECK((recording.readings[1] == 2 && recording.weather.wind[1] == 5 && recording.own_inputs[0][1] == 8));
  CHECK(recording.weather.temperature.empty());
}

TEST_CASE("running totals are pointed out, also where their difference falls") {
  std::string text = "time,in,out\n";
  for (int hour = 0; hour < 48; ++hour) {
    text += std::to_string(1700000000 + (3600 * hour)) + "," + std::to_string(100 + hour) + "," +
            std::to_string(50 + (hour / 2 * 3)) + "\n";
  }
  const Outcome series = read_text(text, {.load = {"in"}, .minus = {"out"}});
  REQUIRE(series);
  CHECK(std::ranges::any_of(series->notes,
                            [](const std::string& note) { return note.ends_with("ReadOptions::kind = counter"); }));
}

TEST_CASE("what we write reads back exactly") {
  detail::Random random(5);
  io::Series series{.weather = {{"temperature", {}}}};
  for (int index = 0; index < 3000; ++index) {
    series.times.emplace_back(sys_days{2024y / 2 / 20} + (index * 15min));
    series.load.push_back(index % 97 == 5 ? missing<double>()
                                          : (random.uniform() - 0.5) * std::pow(10.0, (index % 24) - 12));
    series.weather[0].values.push_back(std::round(3000 * random.uniform()) / 100);
  }
  const std::string text = written(series);
  const Outcome again = read_text(text);
  REQUIRE(again);
  CHECK((written(*again) == text));
}

TEST_CASE("a failed write is reported") {
  if (std::FILE* const full = std::fopen("/dev/full", "w")) {
    CHECK(io::CsvWriter(full).text("a").end_row().finish().error().code == ErrorCode::io_failure);
    std::fclose(full);
  }
}

TEST_CASE("times, durations and numbers as text") {
  CHECK(*io::parse_duration("15m") == 15min);
  CHECK(*io::parse_duration("10d") == 240h);
  for (const char* text : {"", "15", "m", "0h", "-1h", "1.5h", "1w", "99999999999999999999d"}) {
    CHECK_FALSE(io::parse_duration(text));
  }
  CHECK(io::format_duration(90min) == "90m");
  CHECK(io::format_time(*io::parse_time("2024-02-29T01:02:03+01:00")) == "2024-02-29T00:02:03Z");
  CHECK(io::format_time(*io::parse_time("2024-07-01", *Zone::fixed(2h))) == "2024-06-30T22:00:00Z");
  CHECK_FALSE(io::parse_time("2023-02-29"));
  CHECK_FALSE(io::parse_time("01/02/2024"));
  CHECK(io::format_number(0.1F) == "0.1");
  CHECK(io::format_number(100000.0) == "100000");
  CHECK(io::format_number(-0.0) == "0");
}

}  // namespace
