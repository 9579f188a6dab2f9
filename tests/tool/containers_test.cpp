#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

#include "support/oracle.hpp"
#include "tool/shell.hpp"

namespace {

using support::has;

/// What tests/oracles/tool_workbooks.py wrote.
const std::string workbooks = LOADCAST_WORKBOOKS "/";

const std::string right =
    "time,load\n2025-01-31T23:30:00Z,1.5\n2025-01-31T23:45:00Z,0.1\n2025-02-01T00:00:00Z,1234.567\n"
    "2025-02-01T00:15:00Z,-2\n";

/// The `form` for each of those rows, with a time as text for @, as Unix time for #, and the load for $.
std::string each_row(const std::string& form, const std::string& between = ",") {
  constexpr std::array times{"2025-01-31T23:30:00Z", "2025-01-31T23:45:00Z", "2025-02-01T00:00:00Z",
                             "2025-02-01T00:15:00Z"};
  constexpr std::array loads{"1.5", "0.1", "1234.567", "-2"};
  std::string text;
  for (std::size_t row = 0; row < times.size(); ++row) {
    text += row > 0 ? between : "";
    for (const char letter : form) {
      const std::string unix_time = letter == '#' ? std::to_string(1738366200 + (900 * row)) : std::string(1, letter);
      text += letter == '@' ? times[row] : (letter == '$' ? loads[row] : unix_time);
    }
  }
  return text;
}

struct Files : support::Shell {
  /// Writes a file with ' for ".
  void put(const std::string& name, std::string text) const {
    std::ranges::replace(text, '\'', '"');
    folder.write(name, text);
  }

  std::string read(const std::string& text, const std::string& options = "") {
    put("file", text);
    return run("read file " + options) == 0 ? out : errors;
  }
};

TEST_CASE_FIXTURE(Files, "workbooks of two other libraries give the same loads") {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(workbooks)) {
    if (file.path().filename().string().starts_with("same_")) {
      succeeds("read '" + file.path().string() + "'");
      CHECK_MESSAGE(out == right, file.path().string());
      ++count;
    }
  }
  CHECK(count == 13);
  succeeds("read - <'" + workbooks + "ends.xlsx'");
  CHECK(has(out, "time,load\n2025-01-31T23:15:00Z,1\n"));
}

TEST_CASE_FIXTURE(Files, "a sheet is chosen aloud, or asked for") {
  const std::string sheets = "'" + workbooks + "same_sheets.xlsx'";
  succeeds("read " + sheets + " --weather " + sheets);
  CHECK(has(errors, "read from \"Daten\" (--table chooses among \"Info\", \"Tage\""));
  CHECK(has(errors, "the header is on line 5"));
  CHECK(out.ends_with("2025-02-01T00:15:00Z,-2,3\n2025-02-01T00:30:00Z,,4\n2025-02-01T00:45:00Z,,5\n"));
  succeeds("read " + sheets + " --sheet tag");
  CHECK(has(out, "2025-02-01T00:00:00Z,1232.567"));
  fails("read " + sheets + " --table x", 1, "--table \"x\" fits no one table");
  fails("read '" + workbooks + "two_meters.xlsx'", 1, "\"Garage\"");
  succeeds("read '" + workbooks + "two_meters.xlsx' --table 1");
  CHECK(out == right);
  fails("read '" + workbooks + "needs_option.xlsx'", 1, "could be any of the columns");
  succeeds("read '" + workbooks + "needs_option.xlsx' --load HT");
  CHECK(out == right);
}

TEST_CASE_FIXTURE(Files, "JSON in the usual shapes") {
  const std::string records = "[" + each_row("{'date':'@','value':$}") + "]";
  const std::string others = "[" + each_row("{'date':'@','value':7}") + "]";
  const std::string times = "[" + each_row("'@'") + "]";
  const std::string loads = "[" + each_row("$") + "]";
  const std::string pairs = "[" + each_row("[#000,$]") + "]";
  const auto check = [&](const std::string& text) { CHECK_MESSAGE(read(text) == right, text); };
  check(records);
  check("\xef\xbb\xbf \n" + records);
  check(each_row("{'t':#,'kW':'$','x':NaN}", "\n"));
  check("[" + each_row("{'tags':['a','b'],'interval':{'start':'@'},'use':{'cost':3,'kWh':$}}") + "]");
  check("{'a':{'b':[{'c':{'links':[{'href':'x'},{'href':'y'}],'nodes':" + records + "}}]}}");
  check("{'energy':{'timeUnit':'QUARTER_OF_AN_HOUR','unit':'Wh','values':" + records + "}}");
  check("{'energyDetails':{'unit':'Wh','meters':[{'type':'Production','values':" + others +
        "},{'type':'Consumption','values':" + records + "}]}}");
  check("{'prices':" + others + ",'production':" + others + ",'consumption':" + records + "}");
  check("{'result':{'sensor.grid':[" + each_row("{'start':#000,'end':#900,'change':$}") + "]}}");
  check("{'meta':{'ids':[1,2]},'data':{'time':" + times + ",'power':" + loads + "}}");
  check("{'unix_seconds':[" + each_row("#") +
        "],'types':[{'name':'Solar','data':[1,2,3,4]},{'name':'Load','data':" + loads + "}]}");
  check("{'series':" + pairs + "}");
  check("[['when','gas','kW']," + each_row("['@',3,$]") + "]");
  check("{'columns':['time','voltage','P'],'values':[" + each_row("['@',230,$]") + "]}");
  check("{'columns':['load'],'index':" + times + ",'data':[" + each_row("[$]") + "]}");
  check("{'load':{" + each_row("'#000':$") + "}}");
  check("{" + each_row("'@':$") + "}");
  check("{" + each_row("'@':{'load':$}") + "}");
  check(
      "[{'date':'2025-01-31','total':9,'slots':[{'time':'23:30','kWh':1.5},{'time':'23:45','kWh':0.1}]},"
      "{'date':'2025-02-01','total':8,'slots':[{'time':'00:00','kWh':1234.567},{'time':'00:15','kWh':-2}]}]");
  CHECK(has(read("{'unit':'Wh','values':" + records + "}", "--step 30m"), "23:30:00Z,1.6\n"));
  CHECK(has(read("{'a':" + records + ",'b':" + others + "}"), "name one with --table"));
  CHECK(read("{'a':" + records + ",'b':" + others + "}", "--table a") == right);
}

TEST_CASE_FIXTURE(Files, "Home Assistant's history, which names a sensor once") {
  const auto sensor = [](const std::string& name, const std::string& state) {
    return "[{'entity_id':'sensor." + name +
           "','state':'unknown','attributes':{'unit_of_measurement':'kWh','friendly_name':'X'},"
           "'last_changed':'2025-01-31T23:15:00+00:00','last_updated':'2025-01-31T23:15:00+00:00'}," +
           each_row("{'state':'" + state + "','last_changed':'@'}") + "]";
  };
  const std::string rows = right.substr(right.find('\n'));
  CHECK(read("[" + sensor("house", "$") + "]").ends_with(rows));
  const std::string both = "[" + sensor("car", "7") + "," + sensor("house", "$") + "]";
  CHECK(has(read(both), "--only \"entity_id=sensor.car\""));
  CHECK(read(both, "--only entity_id=sensor.house").ends_with(rows));
}

std::string entry(const std::string& self, const std::string& related, const std::string& content) {
  return "<entry><content>" + content + "</content><link rel='self' href='" + self + "'/><link rel='related' href='" +
         related + "'/></entry>\n";
}

std::string reading_type(int flow, int uom, int power) {
  return "<e:ReadingType><e:flowDirection>" + std::to_string(flow) + "</e:flowDirection><e:powerOfTenMultiplier>" +
         std::to_string(power) + "</e:powerOfTenMultiplier><e:uom>" + std::to_string(uom) + "</e:uom></e:ReadingType>";
}

std::string block(const std::string& value) {
  return "<e:IntervalBlock>" +
         each_row(
             "<e:IntervalReading><e:cost>5</e:cost><e:timePeriod><e:duration>900</e:duration><e:start>#</e:start>"
             "</e:timePeriod><e:value>" +
                 value + "</e:value></e:IntervalReading>",
             "\n") +
         "</e:IntervalBlock>";
}

std::string feed(const std::string& entries) {
  return "<?xml version='1.0'?>\n<feed xmlns='http://www.w3.org/2005/Atom' xmlns:e='http://naesb.org/espi'>" + entries +
         "</feed>";
}

TEST_CASE_FIXTURE(Files, "Green Button XML, tied by links or by order") {
  CHECK(read(feed(entry("", "", block("$")) + entry("", "", reading_type(1, 72, 0)))) == right);
  const std::string meter = "<e:MeterReading/>";
  const std::string linked =
      feed(entry("T/3", "", reading_type(1, 169, 0)) + entry("T/2", "", reading_type(19, 72, -3)) +
           entry("T/1", "", reading_type(1, 72, 0)) + entry("U/1/M/1", "T/1", meter) + entry("U/1/M/2", "T/2", meter) +
           entry("U/1/M/3", "T/3", meter) + entry("U/1/M/2/B/1", "", block("500")) +
           entry("U/1/M/1/B/1", "", block("$")) + entry("U/1/M/3/B/1", "", block("9")));
  CHECK(read(linked) == right);
  CHECK(has(read(linked, "--load consumption --minus export --step 30m"), "23:30:00Z,0.6\n"));
  CHECK(read(feed(entry("", "", meter) + entry("", "", reading_type(19, 72, 0)) + entry("", "", block("7")) +
                  entry("", "", meter) + entry("", "", reading_type(1, 72, 0)) + entry("", "", block("$")))) == right);
  CHECK(has(read(feed(entry("", "", reading_type(1, 169, 0)) + entry("", "", block("9")))), "no electric load"));
  CHECK(has(read(feed("")), "no IntervalReading"));
}

TEST_CASE_FIXTURE(Files, "damaged files, and those past a limit, are refused") {
  CHECK(has(read("[{'a':1},\n{'a':"), "line 2 of the JSON is damaged"));
  CHECK(has(read("{'error':true,'reason':'none'}"), "no list"));
  CHECK(has(read(std::string(100000, '[')), "limit of 64 levels"));
  CHECK(has(read(feed("<entry>")), "line 2 of the XML is damaged"));
  std::string deep;
  for (int level = 0; level < 100; ++level) {
    deep += "<a>";
  }
  CHECK(has(read(feed(deep)), "limit of 64 levels"));
  CHECK(has(read("<!DOCTYPE a [<!ENTITY b 'c'>]><UsagePoint>&b;</UsagePoint>"), "DOCTYPE"));
  put("file", "[[");
  std::filesystem::resize_file(folder / "file", (128U << 20U) + 1);
  fails("read file", 1, "limit of 128 MiB");

  std::ifstream source(workbooks + "same_plain.xlsx", std::ios::binary);
  std::string zip(std::istreambuf_iterator<char>(source), {});
  folder.write("file", zip.substr(0, zip.size() / 2));
  fails("read file", 1, "damaged or cut short");
  constexpr std::size_t size_top_byte = 27;  // In an entry of the central directory.
  zip.at(zip.find("PK\x01\x02") + size_top_byte) = 0x40;
  folder.write("file", zip);
  fails("read file", 1, "limit of 512 MiB unpacked");
}

TEST_CASE_FIXTURE(Files, "--weather takes Open-Meteo's JSON and CSV") {
  put("load.csv", right);
  put("om.json",
      "{'latitude':40.7,'utc_offset_seconds':-18000,'timezone':'America/New_York',"
      "'current':{'time':'2025-01-31T18:15','temperature_2m':0},"
      "'hourly_units':{'time':'iso8601','temperature_2m':'\u00b0F','wind_speed_10m':'km/h'},"
      "'hourly':{'time':['2025-01-31T18:00','2025-01-31T19:00','2025-01-31T20:00'],"
      "'temperature_2m':[32,50,68],'wind_speed_10m':[36,36,null]},"
      "'daily_units':{'temperature_2m_max':'\u00b0F'},'daily':{'time':['2025-01-31'],'temperature_2m_max':[99]}}");
  succeeds("read load.csv --weather om.json");
  CHECK(out.starts_with("time,load,temperature,wind\n2025-01-31T23:30:00Z,1.5,5,10\n"));
  CHECK(out.ends_with("2025-02-01T01:00:00Z,,20,\n"));
  const std::string cases = "'" + support::source_path("tests/files/cases/two_files_");
  succeeds("read " + cases + "load.csv' --zone Europe/Amsterdam --weather " + cases + "weather.csv'");
  CHECK(out.starts_with("time,load,temperature\n2025-02-02T23:00:00Z,1,\n2025-02-03T00:00:00Z,1.1,0\n"));
}

TEST_CASE_FIXTURE(Files, "a weather file has options of its own, which a model keeps") {
  put("load.csv", right);
  put("air.csv", "at;TT\n01/02/2025 00:30;4\n01/02/2025 01:30;8\n");
  fails("read load.csv --weather air.csv --temperature TT", 1, "give --weather-dates dmy or");
  fails("read load.csv --weather none.csv", 1, "--weather: cannot read");
  fails("read load.csv --weather air.csv --weather-dates x", 2, "--weather-dates takes");
  const std::string options = " --temperature TT --weather-dates dmy --weather-zone +01:00";
  succeeds("read load.csv --weather air.csv" + options);
  CHECK(has(out, "2025-01-31T23:45:00Z,0.1,5\n"));
  const std::string train = "train load.csv --method seasonal-naive --horizon 15m --weather air.csv" + options;
  fails(train + " --model air.csv", 2, "is a file to read");
  succeeds(train + " --model site.model");
  succeeds("forecast load.csv --model site.model --weather air.csv");
  CHECK((has(errors, "read as in training") && has(errors, "--weather-zone +01:00") &&
         !has(errors, "lacks temperature")));
  put("own.csv", "time,load,TT\n" + each_row("@,$,3", "\n"));
  put("wind.csv", "time,wind\n" + each_row("@,6", "\n"));
  succeeds("read own.csv --temperature TT --weather wind.csv");
  CHECK(has(out, "1.5,3,6\n"));
}

}  // namespace
