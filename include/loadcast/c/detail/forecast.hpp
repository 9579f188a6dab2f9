#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/c/detail/arguments.hpp>
#include <loadcast/forecaster/detail/forecast_checks.hpp>
#include <loadcast/methods/forecast.hpp>
#include <span>

// From a LoadcastForecast to a Forecast, and back.
namespace loadcast::inline LOADCAST_ABI::detail::c {

/// Windows are converted on the stack, where these take about 1 KiB. Further ones take a further forecast.
inline constexpr std::size_t windows_at_once = 16;

/// What C's pointers and counts can get wrong, and spans cannot. The Forecaster checks the rest.
inline Status check_arrays(const LoadcastForecast* given, std::size_t horizon) noexcept {
  LOADCAST_TRY(check_struct(given, "give a LoadcastForecast whose size is its sizeof"));
  if (given->values == nullptr || given->steps == 0 || given->steps > horizon) {
    return Error{ErrorCode::size_mismatch, "give LoadcastForecast.values, with steps from 1 to horizon_steps"};
  }
  LOADCAST_TRY(
      require_option((given->levels != nullptr || (given->level_count == 0)) && given->level_count <= max_levels,
                     "LoadcastForecast.level_count must be up to 32, and needs levels"));
  LOADCAST_TRY(
      require_option(given->totals != nullptr || given->total_count == 0, "LoadcastForecast.total_count needs totals"));
  LOADCAST_TRY(require_option((given->paths != nullptr || given->path_count == 0) &&
                                  given->path_count <= PTRDIFF_MAX / sizeof(float) / given->steps,
                              "LoadcastForecast.path_count needs paths, with room for steps x path_count"));
  for (const LoadcastTotals& window : span_of(given->totals, given->total_count)) {
    LOADCAST_TRY(check_struct(&window, "give each LoadcastTotals its sizeof as its size"));
  }
  return {};
}

inline Totals<float> window_of(const LoadcastTotals& given, std::size_t levels) noexcept {
  return {.first = given.first,
          .count = optional_of(given.count != 0 ? &given.count : nullptr),
          .sum_quantiles = span_of(given.sum_quantiles, levels),
          .peak_quantiles = span_of(given.peak_quantiles, levels)};
}

inline void write_window(const Totals<float>& totals, LoadcastTotals& out) noexcept {
  out.sum = totals.sum;
  out.peak = totals.peak;
  out.exceedance = totals.exceedance;
  out.peak_time = seconds(totals.peak_time);
}

inline void write_quality(const Quality& quality, LoadcastQuality& out) noexcept {
  out.origin = seconds(quality.origin);
  out.history_seconds = seconds(quality.history);
  out.load_age_seconds = seconds(quality.load_age);
  out.weather_age_seconds = seconds(quality.weather_age);
  out.lacked_from = seconds(quality.lacked_from);
  out.changed_at = seconds(quality.changed_at);
  out.lacked_weather = 0;
  for (const WeatherChannel channel : weather_channels) {
    out.lacked_weather |= quality.lacked_weather[channel] ? flag_of(channel) : 0;
  }
  out.lacked_own_inputs = quality.lacked_own_inputs;
  out.abnormal = quality.abnormal;
  out.fallback = quality.fallback;
}

template <class Forecaster>
Status forecast(Forecaster& forecaster, Instant now, const LoadcastForecast* given, LoadcastQuality* quality) noexcept {
  LOADCAST_TRY(check_arrays(given, forecaster.site().horizon_steps()));
  if (quality != nullptr) {
    LOADCAST_TRY(check_struct(quality, "give a LoadcastQuality whose size is its sizeof, or NULL"));
  }
  const std::size_t steps = given->steps;
  Forecast<float> out{.values = span_of(given->values, steps),
                      .levels = span_of(given->levels, given->level_count),
                      .quantiles = span_of(given->quantiles, steps * given->level_count),
                      .limit = optional_of(given->limit),
                      .exceedance = span_of(given->exceedance, steps),
                      .means = span_of(given->means, steps),
                      .paths = span_of(given->paths, steps * given->path_count),
                      .seed = given->seed};
  std::array<Totals<float>, windows_at_once> windows;
  std::span<LoadcastTotals> waiting = span_of(given->totals, given->total_count);
  do {
    out.totals = std::span(windows).first(std::min(waiting.size(), windows.size()));
    for (std::size_t index = 0; index < out.totals.size(); ++index) {
      windows[index] = window_of(waiting[index], given->level_count);
    }
    const Result<Quality> result = forecaster.forecast(now, out);
    LOADCAST_TRY(result);
    for (std::size_t index = 0; index < out.totals.size(); ++index) {
      write_window(windows[index], waiting[index]);
    }
    if (quality != nullptr) {
      write_quality(*result, *quality);
    }
    waiting = waiting.subspan(out.totals.size());
    out.quantiles = out.exceedance = out.means = out.paths = {};
  } while (!waiting.empty());
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::detail::c
