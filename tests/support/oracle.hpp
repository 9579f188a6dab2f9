#pragma once

#include <string>
#include <vector>

#include "support/table.hpp"

namespace support {

/// The array `name` that tests/oracles/`script`.py worked out. A vector comes as one column.
Table<double> oracle(const std::string& script, const std::string& name);

/// The same, rounded to `T`.
template <class T>
Table<T> oracle_as(const std::string& script, const std::string& name) {
  const Table<double> exact = oracle(script, name);
  return {.rows = exact.rows, .cols = exact.cols, .values = std::vector<T>(exact.values.begin(), exact.values.end())};
}

/// A path inside the checkout.
std::string source_path(const std::string& relative);

/// The folder of real data: LOADCAST_DATA, else ../shared/data. Empty, with a message, where it is absent.
std::string real_data_folder();

}  // namespace support
