#include "support.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <loadcast/io/read_csv.hpp>
#include <loadcast/io/text_values.hpp>
#include <sstream>

namespace papers {

using namespace loadcast;

namespace {

std::string series_folder() {
  const char* const data = std::getenv("LOADCAST_DATA");
  return std::string(data != nullptr ? data : "../shared/data") + "/series/";
}

/// The first cells of a series' line in index.csv: name, zone, step, test days and first origin.
io::Result<std::array<std::string, 5>> index_entry(const std::string& name) {
  std::ifstream index(series_folder() + "index.csv");
  for (std::string line; std::getline(index, line);) {
    std::array<std::string, 5> cells;
    std::istringstream rest(line);
    for (std::string& cell : cells) {
      std::getline(rest, cell, ',');
    }
    if (cells[0] == name) {
      return cells;
    }
  }
  return io::Error{ErrorCode::invalid_option, name + " is not in " + series_folder() + "index.csv"};
}

}  // namespace

RealSeries RealSeries::read(const std::string& name, std::optional<Duration> step) {
  const auto entry = must(index_entry(name));
  return {.name = name,
          .data = must(io::read_csv(series_folder() + name + ".csv", {.zone = entry[1], .step = step})),
          .first_origin = must(io::parse_time(entry[4]))};
}

std::vector<std::string> all_series_names() {
  std::ifstream index(series_folder() + "index.csv");
  std::vector<std::string> names;
  std::string line;
  for (std::getline(index, line); std::getline(index, line);) {
    names.push_back(line.substr(0, line.find(',')));
  }
  return names;
}

std::vector<std::string> series_names(int argc, char** argv, const std::vector<std::string>& usual) {
  return argc > 1 ? std::vector<std::string>(argv + 1, argv + argc) : usual;
}

void print_header(const std::string& caption, const std::vector<std::string>& columns) {
  std::printf("\n%s\n\n", caption.c_str());
  print_row(columns);
  print_row(std::vector<std::string>(columns.size(), "---"));
}

void print_row(const std::vector<std::string>& cells) {
  for (const std::string& cell : cells) {
    std::printf("| %s ", cell.c_str());
  }
  std::puts("|");
  std::fflush(stdout);
}

std::string fixed(Result<double> value, int decimals) {
  std::array<char, 64> text{"-"};
  if (value && is_finite(*value)) {
    std::snprintf(text.data(), text.size(), "%.*f", decimals, *value);
  }
  return text.data();
}

std::string percent(Result<double> fraction, int decimals) {
  return fixed(100 * fraction.value_or(missing<double>()), decimals);
}

}  // namespace papers
