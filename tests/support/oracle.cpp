#include "support/oracle.hpp"

#include <doctest/doctest.h>

#include <cstdlib>
#include <fstream>

namespace support {

Table<double> oracle(const std::string& script, const std::string& name) {
  std::ifstream file(std::string(LOADCAST_ORACLES) + "/" + script + ".txt");
  Table<double> table;
  for (std::string found, numbers; file >> found >> table.rows >> table.cols && std::getline(file, numbers);) {
    if (found == name) {
      char* next = numbers.data();
      table.values.resize(table.rows * table.cols);
      for (double& value : table.values) {
        value = std::strtod(next, &next);
      }
      return table;
    }
  }
  FAIL("tests/oracles/", script, ".py wrote no array called ", name);
  return {};
}

std::string source_path(const std::string& relative) { return std::string(LOADCAST_ROOT) + "/" + relative; }

std::string real_data_folder() {
  const char* const chosen = std::getenv("LOADCAST_DATA");
  std::string folder = chosen != nullptr ? chosen : source_path("../shared/data");
  if (!std::ifstream(folder + "/series/index.csv")) {
    MESSAGE("skipped: no real data in ", folder, "; set LOADCAST_DATA");
    folder.clear();
  }
  return folder;
}

}  // namespace support
