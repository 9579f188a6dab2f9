#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/io/detail/formats/forecast_view.hpp>
#include <loadcast/io/detail/formats/json_writer.hpp>

// The parts of a request to an open-source optimiser that hold the load.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// EMHASS takes a list for its own steps from its own now. Values by time it aligns and resamples, so they are safe.
template <Real T>
void write_emhass(JsonWriter& json, const ForecastView<T>& view) noexcept {
  json.key("load_power_forecast").object([&] {
    for (std::size_t row = 0; row < view.size(); ++row) {
      json.key(view.start(row)).number(view.watts(row, view.expected(row)));
    }
  });
}

/// evcc's optimizer takes no negative energy, so a net load becomes demand (`gt`) and generation (`ft`).
template <Real T>
void write_evcc(JsonWriter& json, const ForecastView<T>& view) noexcept {
  const auto energy = [&](std::size_t row, T sign) {
    json.number(std::max<T>(sign * view.watt_hours(row, view.expected(row)), 0));
  };
  json.key("time_series").object([&] {
    json.key("dt").list(view.size(), [&](std::size_t row) { json.number(view.length(row).count()); });
    json.key("gt").list(view.size(), [&](std::size_t row) { energy(row, 1); });
    json.key("ft").list(view.size(), [&](std::size_t row) { energy(row, -1); });
  });
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
