#pragma once

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <loadcast/time/sun.hpp>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

// A CSV file with a row for each site, and the columns name, zone, region, latitude and longitude in any order.
// All but the name may be empty or left out. A cell that holds a comma, as a TZ rule may, stands in double quotes.
namespace fleet {

struct Place {
  std::string zone;
  std::string region;
  std::string latitude;
  std::string longitude;

  std::string text() const { return zone + ';' + region + ';' + latitude + ';' + longitude; }

  std::optional<loadcast::Location> location() const {
    const auto degrees = [](const std::string& cell) {
      char* end = nullptr;
      const double value = std::strtod(cell.c_str(), &end);
      if (cell.empty() || *end != '\0') {
        throw std::runtime_error("give both latitude and longitude as numbers, not \"" + cell + '"');
      }
      return value;
    };
    if (latitude.empty() && longitude.empty()) {
      return std::nullopt;
    }
    return loadcast::Location{degrees(latitude), degrees(longitude)};
  }
};

using Places = std::map<std::string, Place>;

inline std::vector<std::string> cells_of(const std::string& line) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char letter : line) {
    if (letter == '"') {
      quoted = !quoted;
    } else if (letter == ',' && !quoted) {
      cells.emplace_back();
    } else if (letter != '\r') {
      cells.back() += letter;
    }
  }
  return cells;
}

inline Places read_places(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  const std::vector<std::string> headings = cells_of(line.starts_with("\xEF\xBB\xBF") ? line.substr(3) : line);
  if (std::ranges::count(headings, "name") != 1) {
    throw std::runtime_error(path.string() + " must be a CSV file with a column \"name\"");
  }
  Places places;
  while (std::getline(file, line)) {
    const std::vector<std::string> cells = cells_of(line);
    const auto cell = [&](const char* heading) {
      const auto column = static_cast<std::size_t>(std::ranges::find(headings, heading) - headings.begin());
      return column < std::min(cells.size(), headings.size()) ? cells[column] : "";
    };
    const Place place{cell("zone"), cell("region"), cell("latitude"), cell("longitude")};
    if (!cell("name").empty() && !places.emplace(cell("name"), place).second) {
      throw std::runtime_error(path.string() + " has two rows for " + cell("name"));
    }
  }
  return places;
}

}  // namespace fleet
