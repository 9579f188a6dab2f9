#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/forecaster/detail/forecast_checks.hpp>
#include <loadcast/io/detail/formats/optimisers.hpp>
#include <loadcast/io/detail/formats/plain_json.hpp>
#include <loadcast/io/detail/formats/s2.hpp>
#include <optional>
#include <span>
#include <string_view>

// A forecast as the JSON that a controller reads. Nothing here allocates.
namespace loadcast::inline LOADCAST_ABI::io {

enum class Format : std::uint8_t {
  json,    ///< Every field of the forecast, in the load's own unit.
  s2,      ///< The message PowerForecast of S2, in W. It has bands where the levels include `s2_levels`.
  emhass,  ///< The parameter `load_power_forecast` of EMHASS, in W.
  evcc,    ///< The `time_series` of evcc's optimizer, in Wh and without the prices.
};

inline constexpr std::array<double, 4> s2_levels{0.025, 0.16, 0.84, 0.975};

struct FormatOptions {
  Format format = Format::json;
  std::string_view unit{};  ///< The load's: W, kW, MW or GW, or one of them with h. Only `json` does without.

  std::string_view message_id{};  ///< For S2: a UUID. By default it is derived from the forecast.
  std::size_t phase = 0;          ///< For S2: 1 to 3, or 0 for the sum of three phases.
};

namespace detail {

template <Real T>
loadcast::Status check_format(const Site& site, const Forecast<T>& forecast, const FormatOptions& options) noexcept {
  using loadcast::detail::require_option;
  LOADCAST_TRY(site.validate());
  Forecast<T> written = forecast;
  written.members = written.weights = {};
  LOADCAST_TRY(loadcast::detail::check_forecast(written, site.horizon_steps(), 0));
  LOADCAST_TRY(require_option(options.format <= Format::evcc, "the format must be json, s2, emhass or evcc"));
  if (options.format == Format::json) {
    return {};
  }
  const std::optional<LoadUnit> unit = LoadUnit::parse(options.unit);
  LOADCAST_TRY(require_option(unit.has_value(), "this format needs the load's unit: give W, kW, MW, Wh, kWh or MWh"));
  // One reading in each interval is neither summed nor averaged, so its kind does not matter.
  LOADCAST_TRY(require_option(unit->energy ? site.kind != ReadingKind::power || site.meter.period == site.step
                                           : site.kind == ReadingKind::power,
                              "the unit does not suit the readings' kind: power is in W, and energy in Wh"));
  LOADCAST_TRY(require_option(forecast.leads.empty(), "this format needs every interval: leave out leads"));
  LOADCAST_TRY(require_option(options.format != Format::s2 || forecast.values.size() <= most_s2_elements,
                              "S2 allows 288 intervals: shorten the forecast, or lengthen its step"));
  LOADCAST_TRY(require_option((options.message_id.empty() || is_uuid(options.message_id)) && options.phase <= 3,
                              "for S2, message_id must be a UUID, and phase from 0 to 3"));
  const auto usable = [](std::span<const T> loads) {
    return std::ranges::all_of(
        loads, [](const T& load) { return loadcast::detail::within(static_cast<double>(load), -1e20, 1e20); });
  };
  if (!usable(forecast.values) || !usable(forecast.means) || !usable(forecast.quantiles)) {
    return loadcast::Error{ErrorCode::invalid_input, "this format has no place for a missing load: forecast again"};
  }
  return {};
}

}  // namespace detail

/// Writes a forecast of `site` whose first interval holds `origin`, and returns its length in bytes.
/// Controllers are given its `means` if it has them, and else its `values`.
template <Real T>
loadcast::Result<std::size_t> write_forecast(const Site& site, Instant origin, const Forecast<T>& forecast,
                                             const FormatOptions& options, Sink sink) noexcept {
  LOADCAST_TRY(loadcast::detail::check_time(origin));
  LOADCAST_TRY(detail::check_format(site, forecast, options));
  const Grid grid(site.step, site.zone, site.offset);
  const detail::ForecastView<T> view{forecast, grid, grid.slot(origin),
                                     detail::LoadUnit::parse(options.unit).value_or(detail::LoadUnit{})};
  detail::JsonWriter json(sink);
  json.object([&] {
    switch (options.format) {
      case Format::json:
        return detail::write_plain_json(json, view, options.unit);
      case Format::s2:
        return detail::write_s2(json, view, options.message_id, options.phase);
      case Format::emhass:
        return detail::write_emhass(json, view);
      case Format::evcc:
        return detail::write_evcc(json, view);
    }
  });
  return json.finish();
}

/// The same into a buffer. The text has no terminator.
template <Real T>
loadcast::Result<std::size_t> write_forecast(const Site& site, Instant origin, const Forecast<T>& forecast,
                                             const FormatOptions& options, std::span<char> buffer) noexcept {
  std::span<std::byte> rest = std::as_writable_bytes(buffer);
  const auto append = [&](std::span<const std::byte> bytes) {
    if (bytes.size() > rest.size()) {
      return false;
    }
    std::ranges::copy(bytes, rest.begin());
    rest = rest.subspan(bytes.size());
    return true;
  };
  return write_forecast(site, origin, forecast, options, Sink(append));
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
