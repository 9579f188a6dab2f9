#pragma once

#include <cstddef>
#include <loadcast/core/arena.hpp>
#include <string>
#include <vector>

#include "support/frame.hpp"

namespace bench {

/// Prints the time and peak memory of a fit on `rows` rows, and on ten times as many.
template <class Model>
void growth(const std::string& name, const typename Model::Options& options, std::size_t rows) {
  for (const std::size_t count : {rows, 10 * rows}) {
    const Table table = training_rows(count);
    std::vector<std::byte> buffer(Model::memory_needed(options, count, Table::cols) + loadcast::Memory::alignment);
    loadcast::Arena arena(buffer);
    Model model(options, arena);
    const double seconds = seconds_once([&] { require(model.fit(table.x(), table.y).has_value(), name + " failed"); });
    figure(name + "/" + std::to_string(count) + "-rows/time", seconds, "s");
    figure(name + "/" + std::to_string(count) + "-rows/memory", static_cast<double>(arena.peak()) / (1U << 20U), "MiB");
  }
}

}  // namespace bench
