#include <doctest/doctest.h>

#include <chrono>
#include <string>

#include "reading.hpp"

// Which column is the load, and in which unit.
namespace {

using namespace reading;
using namespace std::chrono_literals;

std::string two_columns(const std::string& first, const std::string& second) {
  return "time;" + first + ";" + second + "\n2025-02-03 05:00;1;7\n2025-02-03 06:00;2;8\n2025-02-03 07:00;3;6\n";
}

TEST_CASE("gas, water, prices, percentages and voltages are never the load") {
  for (const char* other : {"Gas",
                            "Gas consumption (kWh)",
                            "Gasverbrauch [m\u00b3]",
                            "Gasverbruik",
                            "Consommation gaz",
                            "Consumo de g\u00e1s",
                            "Water usage",
                            "Wasserverbrauch",
                            "Consumption (m3)",
                            "Usage (therms)",
                            "Load (%)",
                            "load_pct",
                            "Load factor",
                            "Energy price",
                            "Consumption cost",
                            "Strompreis ct/kWh",
                            "Verbruik (\u20ac)",
                            "Elpris",
                            "Voltage",
                            "Spannung L1",
                            "Load current (A)",
                            "Stromst\u00e4rke",
                            "Reactive power",
                            "Demand (kvar)",
                            "Battery SoC",
                            "CPU load"}) {
    CAPTURE(std::string(other));
    for (const char* load : {"Active power (kW)", "Electricity", "Strom", "P1"}) {
      CHECK(shown(two_columns(load, other)) == "2025-02-03T05:00 1h: 1 2 3");
      CHECK(shown(two_columns(other, load)) == "2025-02-03T05:00 1h: 7 8 6");
    }
    check_refused(two_columns(other, "Price"), "no electric load|ReadOptions::load");
    CHECK(shown(two_columns(other, "Price"), {.load = {"2"}}) == "2025-02-03T05:00 1h: 1 2 3");
  }
  CHECK(shown(two_columns("Water heater (kW)", "Water (l)")) == "2025-02-03T05:00 1h: 1 2 3");
  CHECK(shown("time,Usage,Meter\n2025-02-03,1 m3,5 kWh\n2025-02-04,2 m3,6 kWh\n") == "2025-02-03T00:00 1d: 5 6");
}

TEST_CASE("where the load is not clear, the candidates are listed") {
  check_refused(two_columns("Heat consumption (kWh)", "Electricity (kWh)"),
                "2 \"Heat|3 \"Electricity|ReadOptions::load");
  check_refused(two_columns("UPS load", "Output power (W)"), "could be any");
  check_refused(two_columns("Verbrauch HT", "Verbrauch NT"), "2 \"Verbrauch HT\", 3 \"Verbrauch NT\"");
  check_refused(two_columns("Solar power", "House"), "2 \"Solar power\", 3 \"House\"");
  check_refused(
      "time,Consumption day,Night\n" +
          rows_from("2025-02-03", 1h, 24, [](int hour) { return hour < 7 ? "," + std::to_string(hour) : "2,"; }),
      "could be any");
}

TEST_CASE("a unit in a column of its own says whether values are energies") {
  const auto hourly = [](const std::string& header, const std::string& row) {
    return shown(header + "\n" + rows_from("2025-02-03", 30min, 2, [&](int) { return row; }), {.step = 1h});
  };
  CHECK(hourly("time,Volume,Unit", "2,kWh") == "2025-02-03T00:00 1h: 4");
  CHECK(hourly("Zeit,Einheit,Status,Wert", "Wh,ok,2") == "2025-02-03T00:00 1h: 4");
  CHECK(hourly("time,value,quality,", "2,A,KWH") == "2025-02-03T00:00 1h: 4");
  for (const std::string unit : {"[kWh]", "kW\u00b7h", "Kilowatt hours"}) {
    CHECK(hourly("time,value,unit", "2," + unit) == "2025-02-03T00:00 1h: 4");
  }
  CHECK(hourly("time,value,unit", "2,kWh/h") == "2025-02-03T00:00 1h: 2");
  CHECK(hourly("time,value,UOM", "2,kW") == "2025-02-03T00:00 1h: 2");
  CHECK(hourly("time,value", "2 kWh") == "2025-02-03T00:00 1h: 4");
  CHECK(hourly("Values in kWh\ntime,value", "2") == "2025-02-03T00:00 1h: 4");
  CHECK(hourly("time,Volume,Unit", "2,m\u00b3").starts_with("error"));
}

TEST_CASE("units that change become the first") {
  CHECK(shown("time;P\n2025-02-03;1,5 kW\n2025-02-04;940 W\n2025-02-05;0,002 MW\n") ==
        "2025-02-03T00:00 1d: 1.5 0.94 2");
  CHECK(shown("time,P\n2025-02-03,310W\n2025-02-04,1.620kW\n2025-02-05,500 mW\n") ==
        "2025-02-03T00:00 1d: 310 1620 0.5");
  const std::string beside = "time,value,unit\n2025-02-03,900,Wh\n2025-02-04,1.2,kWh\n";
  CHECK(shown(beside) == "2025-02-03T00:00 1d: 900 1200");
  check_noted(beside, "line 3|converted to \"Wh\"");
  check_refused(beside + "2025-02-05,3,kW\n", "line 4|another kind of unit|ReadOptions::only");
  CHECK(shown(two_columns("Import (kW)", "Export (W)"), {.load = {"2"}, .minus = {"3"}}) ==
        "2025-02-03T05:00 1h: 0.993 1.992 2.994");
}

TEST_CASE("the series names the unit that the file states") {
  CHECK(read_text(two_columns("Verbrauch [KWH]", "Gas"))->unit == "kWh");
  CHECK(read_text(two_columns("Use (K Wh)", "Gas"))->unit == "kWh");
  CHECK(read_text("time,P\n2025-02-03,3 W\n2025-02-04,1 kW\n")->unit == "W");
  CHECK(read_text(two_columns("load", "Gas"))->unit.empty());
  CHECK(read_text(two_columns("load (MW)", "Gas"), {.kind = loadcast::ReadingKind::energy})->unit.empty());
}

TEST_CASE("a tariff's column is empty outside its hours, and a row without any load is a gap") {
  const auto tariffs = [](int hour) -> std::string {
    const int clock = hour % 24;
    return hour == 30 ? ",," : (clock < 7 ? "1,," : (clock == 7 ? "0.5,0.5," : (clock < 20 ? "-,1,-" : ",,1")));
  };
  const std::string file = "time,F1 kWh,F2 kWh,F3 kWh\n" + rows_from("2025-02-03", 1h, 72, tariffs);
  CHECK(summed(file, {.load = {"2,3,4"}}) == "2025-02-03T00:00 1h: 72 rows, 1 missing, sum 71");
  const auto exported = [](int hour) { return hour % 24 >= 10 && hour % 24 < 14 ? "1,3" : "1,"; };
  CHECK(summed("time,in,out\n" + rows_from("2025-02-03", 1h, 48, exported), {.load = {"in"}, .minus = {"out"}}) ==
        "2025-02-03T00:00 1h: 48 rows, 0 missing, sum 24");
  const auto faulty = [](int hour) { return hour == 9 || hour == 10 ? "1," : "1,1"; };
  CHECK(summed("time,L1,L2\n" + rows_from("2025-02-03", 1h, 48, faulty), {.load = {"2,3"}}) ==
        "2025-02-03T00:00 1h: 48 rows, 2 missing, sum 92");
}

}  // namespace
