#pragma once

#include <loadcast/io/error.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/series.hpp>
#include <string>
#include <vector>

namespace tool {

/// A second file with the weather, and how to read that.
struct WeatherArguments {
  std::string file;
  std::string table;
  std::string zone;
  std::vector<std::string> time;
  std::vector<std::string> only;
  std::string stamps;
  std::string dates;
  std::string decimal;
};

/// The file and the reading options, which every command that takes a file of load shares.
struct ReadArguments {
  std::string file;
  loadcast::io::ReadOptions options;
  std::string table;
  WeatherArguments weather;

  // These become options once they are checked.
  std::string step;
  std::string stamps;
  std::string kind;
  std::string dates;
  std::string decimal;
};

/// Adds them to a CLI11 command. It is a template so that this header need not include CLI11, which is slow to compile.
template <class App>
void add_read_options(App& command, ReadArguments& arguments) {
  loadcast::io::ReadOptions& options = arguments.options;
  const char* group = "Reading options";
  const auto one = [&](const char* name, std::string& value, const char* form, const char* help) {
    command.add_option(name, value, help)->type_name(form)->group(group);
  };
  const auto list = [&](const char* name, std::vector<std::string>& values, const char* form, const char* help) {
    command.add_option(name, values, help)->type_name(form)->allow_extra_args(false)->group(group);
  };
  command
      .add_option("FILE", arguments.file,
                  "Load, and perhaps weather, as CSV, NEM12, .xlsx, JSON or Green Button XML; - is standard input")
      ->required();
  one("--table,--sheet", arguments.table, "NAME", "The sheet of a workbook, or the list in JSON, that holds the load");
  one("--zone", options.zone, "ZONE", "The site's clock: Europe/Amsterdam, a POSIX TZ rule, or +05:30");
  one("--file-zone", options.file_zone, "ZONE", "The clock of times without an offset, if it is not the site's");
  one("--step", arguments.step, "D", "The length of an interval, such as 15m, 1h or 1d (default: the file's)");
  list("--time", options.time, "COLUMNS", "The time, or its parts. A column is a name, its start, or a number from 1");
  list("--load", options.load, "COLUMNS", "The load; several are summed, as in --load 2,3");
  list("--minus", options.minus, "COLUMNS", "What to subtract from the load, such as export");
  list("--only", options.only, "COLUMN=START", "Keep the rows whose cell starts so; may be repeated");
  one("--stamps", arguments.stamps, "start|end", "Which end of its interval a time names");
  one("--kind", arguments.kind, "power|energy|counter", "Power is averaged, energy summed, a counter differenced");
  one("--dates", arguments.dates, "dmy|mdy|ymd", "The order in a date such as 01/02/2024");
  one("--decimal", arguments.decimal, "point|comma", "The decimal mark in a number such as 1.234");
  one("--temperature", options.temperature, "COLUMN", "Outdoor temperature in degrees Celsius, or none");
  one("--irradiance", options.irradiance, "COLUMN", "Global horizontal irradiance in W/m2, or none");
  one("--cloud", options.cloud, "COLUMN", "Cloud cover in %, or none");
  one("--wind", options.wind, "COLUMN", "Wind speed in m/s, or none");
  one("--humidity", options.humidity, "COLUMN", "Relative humidity in %, or none");
  one("--holiday-column", options.holiday_column, "COLUMN", "Marks holidays with 1 or a name, or none");
  list("--inputs", options.inputs, "COLUMNS", "Further columns to use as inputs, such as a tariff");

  WeatherArguments& weather = arguments.weather;
  group = "Weather from a second file";
  one("--weather", weather.file, "FILE", "Such as Open-Meteo's CSV or JSON. Past the last load it is the forecast");
  one("--weather-zone", weather.zone, "ZONE", "The clock of its times, if it states none and it is not the site's");
  one("--weather-table", weather.table, "NAME", "As --table, for that file");
  list("--weather-time", weather.time, "COLUMNS", "As --time");
  list("--weather-only", weather.only, "COLUMN=START", "As --only");
  one("--weather-stamps", weather.stamps, "start|end", "As --stamps");
  one("--weather-dates", weather.dates, "dmy|mdy|ymd", "As --dates");
  one("--weather-decimal", weather.decimal, "point|comma", "As --decimal");
}

/// Reads the file, and writes what was guessed to standard error. Bad usage has the code `invalid_option`.
loadcast::io::Result<loadcast::io::Series> load_series(const ReadArguments& arguments);

loadcast::io::Status run_read(const ReadArguments& arguments);

}  // namespace tool
