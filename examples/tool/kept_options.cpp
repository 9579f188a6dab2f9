#include "tool/kept_options.hpp"

#include <vector>

namespace tool {
namespace {

using Values = std::vector<std::string>;

/// The zone and the step are the site's, which the model holds already. A weather file is data, and goes stale.
template <class Visit>
void for_each_kept_option(ReadArguments& arguments, const Visit& visit) {
  loadcast::io::ReadOptions& options = arguments.options;
  visit("file-zone", options.file_zone);
  visit("time", options.time);
  visit("load", options.load);
  visit("minus", options.minus);
  visit("only", options.only);
  visit("stamps", arguments.stamps);
  visit("kind", arguments.kind);
  visit("dates", arguments.dates);
  visit("decimal", arguments.decimal);
  visit("temperature", options.temperature);
  visit("irradiance", options.irradiance);
  visit("cloud", options.cloud);
  visit("wind", options.wind);
  visit("humidity", options.humidity);
  visit("holiday-column", options.holiday_column);
  visit("inputs", options.inputs);
  visit("table", arguments.table);
  WeatherArguments& weather = arguments.weather;
  visit("weather-zone", weather.zone);
  visit("weather-table", weather.table);
  visit("weather-time", weather.time);
  visit("weather-only", weather.only);
  visit("weather-stamps", weather.stamps);
  visit("weather-dates", weather.dates);
  visit("weather-decimal", weather.decimal);
}

Values as_list(const Values& values) { return values; }
Values as_list(const std::string& value) { return value.empty() ? Values{} : Values{value}; }
void append(Values& values, const std::string& value) { values.push_back(value); }
void append(std::string& only, const std::string& value) { only = value; }

/// A column's name may hold a line break, so a value goes on in each further line that starts with a tab.
std::string note_line(const std::string& option, const std::string& value) {
  std::string line = option + "=";
  for (const char letter : value) {
    line += letter == '\n' ? std::string("\n\t") : std::string(1, letter);
  }
  return line + "\n";
}

Values values_in(std::string_view note, const std::string& option) {
  Values values;
  for (bool inside = false; !note.empty();) {
    const std::string_view line = note.substr(0, note.find('\n'));
    note.remove_prefix(std::min(line.size() + 1, note.size()));
    if (inside && line.starts_with('\t')) {
      values.back().append("\n").append(line.substr(1));
      continue;
    }
    inside = line.starts_with(option + "=");
    if (inside) {
      values.emplace_back(line.substr(option.size() + 1));
    }
  }
  return values;
}

}  // namespace

std::string note_of(ReadArguments arguments, const std::string& unit) {
  std::string note = unit.empty() ? "" : note_line("unit", unit);
  for_each_kept_option(arguments, [&](const std::string& option, const auto& given) {
    for (const std::string& value : as_list(given)) {
      note += note_line(option, value);
    }
  });
  return note;
}

std::string unit_in(std::string_view note) {
  const Values units = values_in(note, "unit");
  return units.empty() ? "" : units.front();
}

std::string take_kept_options(std::string_view note, ReadArguments& arguments) {
  const bool other_load = !arguments.options.load.empty();  // The kept --minus belongs to the kept --load.
  std::string taken;
  for_each_kept_option(arguments, [&](const std::string& option, auto& given) {
    const bool open = given.empty() && !(option == "minus" && other_load);
    for (const std::string& value : open ? values_in(note, option) : Values{}) {
      append(given, value);
      taken.append(" --").append(option).append(" ").append(value);
    }
  });
  return taken;
}

}  // namespace tool
