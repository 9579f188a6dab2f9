#include "loadcast_c.h"

#include <loadcast/basic_forecaster.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/time/regions.hpp>
#include <memory>

using Forecaster = loadcast::Forecaster<float, loadcast::Edge<float>>;

struct LoadcastForecaster {
  Forecaster inner;
};

namespace {

template <class Outcome>
const char* message(const Outcome& outcome) {
  return outcome ? nullptr : outcome.error().message;
}

loadcast::Instant instant(int64_t seconds) { return loadcast::Instant(std::chrono::seconds(seconds)); }

loadcast::Result<loadcast::Site> site_of(const LoadcastSite& given) {
  const auto zone = given.zone != nullptr ? loadcast::Zone::parse(given.zone) : loadcast::Zone{};
  const auto holidays = given.holidays != nullptr ? loadcast::holidays::find(given.holidays) : loadcast::Holidays{};
  if (!zone || !holidays) {
    return zone ? holidays.error() : zone.error();
  }
  const std::chrono::seconds step(given.step_seconds);
  return loadcast::Site{.step = step, .horizon = step * given.horizon_steps, .zone = *zone, .holidays = *holidays};
}

/// Puts the handle at the start of the buffer, and has `make` build the forecaster in the rest.
template <class Make>
const char* build_in(void* buffer, size_t bytes, LoadcastForecaster** handle, const Make& make) {
  *handle = nullptr;
  if (std::align(alignof(LoadcastForecaster), sizeof(LoadcastForecaster), buffer, bytes) == nullptr) {
    return "the buffer is too small: give it what loadcast_memory_needed() states";
  }
  auto made = make(std::span(static_cast<std::byte*>(buffer), bytes).subspan(sizeof(LoadcastForecaster)));
  if (made) {
    *handle = new (buffer) LoadcastForecaster{std::move(*made)};
  }
  return message(made);
}

}  // namespace

const char* loadcast_memory_needed(const LoadcastSite* site, size_t* bytes) {
  const auto converted = site_of(*site);
  const loadcast::Result<size_t> needed = converted ? Forecaster::memory_needed(*converted) : converted.error();
  *bytes = needed ? *needed + sizeof(LoadcastForecaster) + alignof(LoadcastForecaster) : 0;
  return message(needed);
}

const char* loadcast_create(const LoadcastSite* site, void* buffer, size_t bytes, LoadcastForecaster** forecaster) {
  return build_in(buffer, bytes, forecaster, [&](std::span<std::byte> rest) {
    const auto converted = site_of(*site);
    return converted ? Forecaster::create(*converted, rest) : converted.error();
  });
}

const char* loadcast_load(const void* file, size_t file_bytes, void* buffer, size_t bytes,
                          LoadcastForecaster** forecaster) {
  return build_in(buffer, bytes, forecaster, [&](std::span<std::byte> rest) {
    return Forecaster::load({static_cast<const std::byte*>(file), file_bytes}, rest);
  });
}

const char* loadcast_save(const LoadcastForecaster* forecaster, int (*write)(void*, const void*, size_t),
                          void* context) {
  return message(loadcast::save(forecaster->inner, [&](std::span<const std::byte> block) {
    return write(context, block.data(), block.size()) == 0;
  }));
}

const char* loadcast_observe(LoadcastForecaster* forecaster, int64_t time, double power) {
  return message(forecaster->inner.observe(instant(time), power));
}

const char* loadcast_expect(LoadcastForecaster* forecaster, int64_t time, float temperature, float irradiance) {
  return message(forecaster->inner.expect(instant(time), {.temperature = temperature, .irradiance = irradiance}));
}

const char* loadcast_forecast(LoadcastForecaster* forecaster, int64_t now, float* values, size_t steps,
                              const double* levels, size_t level_count, float* quantiles) {
  return message(forecaster->inner.forecast(
      instant(now),
      {.values = {values, steps}, .levels = {levels, level_count}, .quantiles = {quantiles, steps * level_count}}));
}
