#include <doctest/doctest.h>

#include <string>
#include <string_view>

#include "reading.hpp"

namespace {

using namespace reading;
using loadcast::io::DecimalMark;

const std::string clean = "time,load\n2024-01-31 00:00,1.5\n2024-01-31 01:00,-2\n2024-01-31 02:00,1234.25\n";
const std::string right = "2024-01-31T00:00 1h: 1.5 -2 1234.25";

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string widened(std::u16string_view text, std::size_t width, bool big_endian) {
  std::string bytes;
  for (const unsigned unit : text) {
    for (std::size_t index = 0; index < width; ++index) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? width - 1 - index : index)));
    }
  }
  return bytes;
}

std::string with_loads(const std::string& a, const std::string& b, const std::string& c,
                       const std::string& separator = ";") {
  return replaced("time#load\n2024-01-31 00:00#" + a + "\n2024-01-31 01:00#" + b + "\n2024-01-31 02:00#" + c + "\n",
                  "#", separator);
}

TEST_CASE("encodings") {
  CHECK(shown(clean) == right);
  CHECK(shown("\xef\xbb\xbf" + clean) == right);
  const std::u16string wide(clean.begin(), clean.end());
  for (const bool big_endian : {false, true}) {
    CHECK(shown(widened(u"\ufeff" + wide, 2, big_endian)) == right);
    CHECK(shown(widened(wide, 2, big_endian)) == right);
    CHECK(shown(widened(u"\ufeff" + wide, 4, big_endian)) == right);
  }
  CHECK(shown(widened(u"\ufefftime,load,\U0001f50c\n2024-01-31,1,2\n2024-02-01,3,4", 2, false), {.inputs = {"3"}}) ==
        "2024-01-31T00:00 1d: 1 3 | \xf0\x9f\x94\x8c 2 4");
  const std::string legacy = "time;Z\xe4hler \x80;other\n2024-01-31;1;2\n2024-02-01;3;4";
  CHECK(shown(legacy, {.load = {"other"}, .inputs = {"Z\xc3\xa4hler"}}) ==
        "2024-01-31T00:00 1d: 2 4 | Z\xc3\xa4hler \xe2\x82\xac 1 3");
  check_noted(legacy, "Windows-1252", {.load = {"za\xcc\x88h"}});
  CHECK(shown(clean + std::string(100, '\0')) == right);
}

TEST_CASE("separators, quotes and line ends") {
  for (const char* separator : {";", "\t", "|", ", ", " ; ", "  "}) {
    CHECK(shown(replaced(clean, ",", separator)) == right);
  }
  for (const char* end : {"\r\n", "\r", "\r\r\n", ",\n", "\n\n", "\n,,\n"}) {
    CHECK(shown(replaced(clean, "\n", end)) == right);
  }
  CHECK(shown(replaced(replaced(clean, "\n", ",ok\n"), "load,ok", "load,")) == right);
  CHECK(shown("sep=;\n" + replaced(clean, ",", ";")) == right);
  CHECK(shown('"' + replaced(replaced(clean, ",", "\",\""), "\n", "\"\n\"") + '"') == right);
  CHECK(shown(replaced(replaced(clean, "\n", ",\"a, \"\"b\"\"\nc\"\n"), "1.5", "=\"1.5\"")) == right);
  CHECK(shown('"' + replaced(replaced(clean, "\n", "\"\n\""), "1.5", "\"\"1.5\"\"") + '"') == right);
  CHECK(shown("\"An open quote\n" + clean) == right);
}

TEST_CASE("titles, units and footers") {
  for (const char* title :
       {"Report\n\n", "# Exported: 2024-02-01\n# By: a, b\n", "From,2024-01-01\nTo,2024-01-31\nMeter,12\n",
        "Details,Values\n", "Date range:,January\n"}) {
    CHECK(shown(title + clean) == right);
  }
  CHECK(shown(replaced(clean, "load\n", "load\n,kW\n")) == right);
  CHECK(shown(replaced(clean, "load\n", "load\nUTC,[kW]\n")) == right);
  CHECK(shown(replaced(clean, "-2\n", "-2\ntime,load\n")) == right);
  CHECK(shown("# " + clean) == right);
  CHECK(shown(clean.substr(10)) == right);
  CHECK(shown(replaced(clean, "time,load", ",0")) == right);
  CHECK(shown(clean + "Total,1233.75\n\nNo warranty, of any kind, is given\n") == right);
  check_noted("Report\n" + clean + "Total,1233.75\n", "header is on line 2|line 6 (\"Total\"): skipped");
}

TEST_CASE("decimal and thousands marks") {
  CHECK(shown(with_loads("1,5", "-2", "1234,25")) == right);
  CHECK(shown(with_loads("1,5", "-2", "1.234,25")) == right);
  CHECK(shown(with_loads("1,5", "\xe2\x88\x92\x32", "1\xc2\xa0\x32\x33\x34,25")) == right);
  CHECK(shown(with_loads("+1.5", "(2)", "1'234.25")) == right);
  CHECK(shown(with_loads("15e-1", "2-", "1.23425E+03")) == right);
  CHECK(shown(with_loads("1.5 kW", "-2kW", "\"1,234.25 KW\"", ",")) == right);
  CHECK(shown(with_loads("\"1,5\"", "-2", "\"1234,25\"", ",")) == right);
  CHECK(shown(with_loads("1.234", "2.500", "3,5")) == "2024-01-31T00:00 1h: 1234 2500 3.5");
  CHECK(shown(with_loads("1.234", "2.500", "0.125")) == "2024-01-31T00:00 1h: 1.234 2.5 0.125");
  CHECK(shown(with_loads("1.034", "987", "1.002")) == "2024-01-31T00:00 1h: 1034 987 1002");
  CHECK(shown("time;load;other\n2024-01-31;21.783;881\n2024-02-01;22.521;2.804") == "2024-01-31T00:00 1d: 21783 22521");
  CHECK(shown("time;load;temp\n2024-01-31;1.234;0,5\n2024-02-01;2.345;1") ==
        "2024-01-31T00:00 1d: 1234 2345 | temperature 0.5 1");
}

TEST_CASE("a mark that the file does not settle is never guessed in silence") {
  check_noted(with_loads("1,234", "2,345", "3,456"), "line 2 (\"1,234\")|decimals|ReadOptions::decimal");
  check_noted(with_loads("\"1,234\"", "\"2,345\"", "\"3,456\"", ","), "line 2|thousands|ReadOptions::decimal");
  const std::string german = replaced(with_loads("1.234", "2.345", "3.456"), "2024-01-31", "31.01.2024");
  check_refused(german, "line 2 (\"1.234\")|ReadOptions::decimal");
  CHECK(shown(german, {.decimal = DecimalMark::comma}) == "2024-01-31T00:00 1h: 1234 2345 3456");
  CHECK(shown(german, {.decimal = DecimalMark::point}) == "2024-01-31T00:00 1h: 1.234 2.345 3.456");
  check_refused(with_loads("1,5", "2.5", "1.234"), "line 2|line 3|ReadOptions::decimal");
  check_refused(with_loads("1,5", "2,5", "3,5", ","), "line 2|more cells|quotes");
}

TEST_CASE("cells without a number are missing") {
  for (const char* cell :
       {"", "NaN", "n/a", "-", "unavailable", "inf", "1e999", "#DIV/0!", "about 3", "1.2.3", "-9999"}) {
    CHECK(shown(replaced(clean, "-2", cell)) == "2024-01-31T00:00 1h: 1.5 _ 1234.25");
  }
  check_noted(replaced(clean, "-2", "about 3"), "line 3 (\"about 3\"): not a number");
  check_noted(replaced(clean, "-2", "-9999"), "line 3: error code");
}

TEST_CASE("columns are found by name, in any case and order") {
  CHECK(shown("Wind Speed,TEMP (C),Remarks,Verbrauch "
              "[kWh],GHI,Zeitstempel,Preis,RH\n3,4,ok,1,5,2024-01-31,9,6\n3,4,ok,2,5,2024-02-01,8,6") ==
        "2024-01-31T00:00 1d: 1 2 | temperature 4 4 | irradiance 5 5 | wind 3 3 | humidity 6 6");
  CHECK(shown("date,load forecast,actual load,wind generation,wind,dew point "
              "temperature\n2024-01-31,7,1,5,5000,1\n2024-02-01,8,2,6,6000,2") == "2024-01-31T00:00 1d: 1 2");
  CHECK(shown(",when,x\n0,2024-01-31,1\n1,2024-02-01,2") == "2024-01-31T00:00 1d: 1 2");
  check_noted("date,x,voltage\n2024-01-31,1,230\n2024-02-01,2,230", "column 2 \"x\" (ReadOptions::load)");
}

TEST_CASE("columns are chosen by name, start or number") {
  const std::string file =
      "time,Import T1,Import T2,\"Export, all\",t,on\n2024-01-31,0.1,0.2,1,7,yes\n2024-02-01,10,20,2,8,no\n";
  check_refused(file, "2 \"Import T1\", 3 \"Import T2\"|ReadOptions::load");
  CHECK(shown(file, {.load = {"2,3"}}) == "2024-01-31T00:00 1d: 0.3 30");
  CHECK(shown(file, {.load = {"import t1", "IMPORT_T2"}, .minus = {"Export, all"}}) == "2024-01-31T00:00 1d: -0.7 28");
  CHECK(shown(file, {.load = {"ex"}, .inputs = {"on"}, .temperature = "t"}) ==
        "2024-01-31T00:00 1d: 1 2 | temperature 7 8 | on 1 0");
  check_refused(file, "ReadOptions::load \"Imp\" fits the columns 2", {.load = {"Imp"}});
  check_refused(file, "ReadOptions::load \"9\" fits no column", {.load = {"9"}});
  check_refused(file, "twice", {.load = {"2"}, .minus = {"2"}});
  check_refused(file, "line 2 (\"yes\")|not numbers", {.load = {"on"}});
  CHECK(shown("time,load,temp\n2024-01-31,1,2\n2024-02-01,3,4", {.temperature = "none"}) == "2024-01-31T00:00 1d: 1 3");
  CHECK(shown("time,a,b\n2024-01-31,1,\n2024-02-01,,4", {.load = {"a,b"}}) == "2024-01-31T00:00 1d: 1 4");
  CHECK(shown("time,a,b\n2024-01-31,1,2\n2024-02-01,,4", {.load = {"a,b"}}) == "2024-01-31T00:00 1d: 3 _");
}

TEST_CASE("several series in one file") {
  const std::string file =
      "time,Register,kWh\n2024-01-30,In day,1\n2024-01-30,Out,7\n2024-01-31,In "
      "night,2\n2024-01-31,Out,8\n2024-02-01,In day,3\n2024-02-01,Out,9\n";
  check_refused(file, "lines 2 and 3|ReadOptions::only = \"Register=In\"");
  CHECK(shown(file, {.only = {"register=in"}}) == "2024-01-30T00:00 1d: 1 2 3");
  check_refused(file, "no row passes ReadOptions::only", {.only = {"Register=Gas"}});
  check_refused(file, "COLUMN=START", {.only = {"Register"}});
  check_refused(
      "entity_id,state,time\na,1,2024-01-31 00:01\na,2,2024-01-31 01:02\nb,70,2024-01-31 00:03\nb,80,2024-01-31 01:04",
      "line 4|ReadOptions::only = \"entity_id=a\"");
  CHECK(shown("meter,kW,time\nold,1,2024-01-30\nnew,2,2024-01-31") == "2024-01-30T00:00 1d: 1 2");
}

TEST_CASE("other formats get advice") {
  check_refused("PK\x03\x04 and more", "workbook|save it as CSV");
  check_refused("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "workbook|save it as CSV");
  check_refused("<?xml version=\"1.0\"?><Workbook>", "save it as CSV");
  check_refused("\x1f\x8b\x08", "unpack");
  check_refused("[{\"time\": 1}]", "JSON");
  check_refused("\x01\x02\x03\x04\x05", "not text");
  check_refused("", "empty");
  check_refused("time,load\n", "a time and a value");
  check_refused("x|y\n1|2|z\n", "ReadOptions::time");
  check_refused("a,b\n1,2\n3,4\n", "line 2|ReadOptions::time");
  CHECK(read_file("no/such/file.csv").error().code == loadcast::ErrorCode::not_found);
  CHECK(read_file(".").error().code == loadcast::ErrorCode::io_failure);
}

}  // namespace
