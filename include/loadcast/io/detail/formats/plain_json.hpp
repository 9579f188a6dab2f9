#pragma once

#include <cstddef>
#include <loadcast/io/detail/formats/forecast_view.hpp>
#include <loadcast/io/detail/formats/json_writer.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::io::detail {

template <Real T>
void write_window(JsonWriter& json, const ForecastView<T>& view, const Totals<T>& totals) noexcept {
  const Forecast<T>& forecast = view.forecast;
  const auto total = [&](T mean, std::span<const T> quantiles) {
    json.key("mean").number(mean);
    json.key("quantiles").object([&] {
      for (std::size_t level = 0; level < quantiles.size(); ++level) {
        json.key(forecast.levels[level]).number(quantiles[level]);
      }
    });
  };
  const std::size_t last = totals.first + totals.count.value_or(view.size() - totals.first) - 1;
  json.key("from").text(view.start(totals.first));
  json.key("to").text(view.start(last) + view.length(last));
  json.key("sum").object([&] { total(totals.sum, totals.sum_quantiles); });
  json.key("peak").object([&] {
    total(totals.peak, totals.peak_quantiles);
    json.key("time").text(totals.peak_time);
    if (forecast.limit) {
      json.key("exceedance").number(totals.exceedance);
    }
  });
}

/// A list for each field that the forecast has, in the load's own unit.
template <Real T>
void write_plain_json(JsonWriter& json, const ForecastView<T>& view, std::string_view unit) noexcept {
  const Forecast<T>& forecast = view.forecast;
  const auto column = [&](std::span<const T> cells, std::size_t index) {
    json.list(view.size(), [&](std::size_t row) { json.number(cells[(row * (cells.size() / view.size())) + index]); });
  };
  const auto named = [&](std::string_view name, std::span<const T> cells) {
    if (!cells.empty()) {
      json.key(name);
      column(cells, 0);
    }
  };
  json.key("origin").text(view.grid.start(view.origin));
  json.key("step_seconds").number(view.grid.step().count());
  if (!unit.empty()) {
    json.key("unit").text(unit);
  }
  json.key("time").list(view.size(), [&](std::size_t row) { json.text(view.start(row)); });
  named("forecast", forecast.values);
  named("mean", forecast.means);
  if (!forecast.quantiles.empty()) {
    json.key("quantiles").object([&] {
      for (std::size_t level = 0; level < forecast.levels.size(); ++level) {
        json.key(forecast.levels[level]);
        column(forecast.quantiles, level);
      }
    });
  }
  if (forecast.limit) {
    json.key("limit").number(*forecast.limit);
  }
  named("exceedance", forecast.exceedance);
  if (!forecast.paths.empty()) {
    json.key("paths").list(forecast.paths.size() / view.size(),
                           [&](std::size_t path) { column(forecast.paths, path); });
  }
  if (!forecast.totals.empty()) {
    json.key("totals").list(forecast.totals.size(), [&](std::size_t window) {
      json.object([&] { write_window(json, view, forecast.totals[window]); });
    });
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
