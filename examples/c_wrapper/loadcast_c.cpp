// Release 1.0's seven C functions, on <loadcast/loadcast.h>. A new program uses that header: see examples/c.
// The handle is the same, so a program may include both headers and move over one call at a time.
#include "loadcast_c.h"

#define LOADCAST_IMPLEMENT_EDGE
#include <loadcast/loadcast.h>

namespace {

const char* message(LoadcastStatus status) { return status.code == LOADCAST_OK ? nullptr : status.message; }

template <class Use>
const char* with_site(const LoadcastSite& site, const Use& use) {
  const LoadcastCalendar calendar{.size = sizeof calendar, .zone = site.zone, .holidays = site.holidays};
  const LoadcastOptions options{.size = sizeof options,
                                .method = LOADCAST_EDGE,
                                .step_seconds = site.step_seconds,
                                .horizon_steps = site.horizon_steps,
                                .calendar = &calendar};
  return message(use(&options));
}

}  // namespace

const char* loadcast_memory_needed(const LoadcastSite* site, size_t* bytes) {
  *bytes = 0;
  return with_site(*site, [&](const auto* options) { return loadcast_forecaster_memory_needed(options, bytes); });
}

const char* loadcast_create(const LoadcastSite* site, void* buffer, size_t bytes, LoadcastForecaster** forecaster) {
  *forecaster = nullptr;
  return with_site(*site,
                   [&](const auto* options) { return loadcast_forecaster_create(options, buffer, bytes, forecaster); });
}

const char* loadcast_load(const void* file, size_t file_bytes, void* buffer, size_t bytes,
                          LoadcastForecaster** forecaster) {
  *forecaster = nullptr;
  return message(loadcast_forecaster_load(file, file_bytes, buffer, bytes, forecaster));
}

const char* loadcast_save(const LoadcastForecaster* forecaster, int (*write)(void*, const void*, size_t),
                          void* context) {
  auto forward = [&](const void* block, size_t bytes) { return write(context, block, bytes); };
  const LoadcastWriter writer = [](void* function, size_t /*offset*/, const void* block, size_t bytes) {
    return (*static_cast<decltype(forward)*>(function))(block, bytes);
  };
  return message(loadcast_forecaster_save_blocks(forecaster, nullptr, writer, &forward));
}

const char* loadcast_observe(LoadcastForecaster* forecaster, int64_t time, double power) {
  return message(loadcast_forecaster_observe(forecaster, time, power, 0));
}

const char* loadcast_expect(LoadcastForecaster* forecaster, int64_t time, float temperature, float irradiance) {
  const LoadcastWeather weather{.size = sizeof weather,
                                .channels = LOADCAST_TEMPERATURE | LOADCAST_IRRADIANCE,
                                .temperature = temperature,
                                .irradiance = irradiance};
  return message(loadcast_forecaster_expect(forecaster, time, &weather));
}

const char* loadcast_forecast(LoadcastForecaster* forecaster, int64_t now, float* values, size_t steps,
                              const double* levels, size_t level_count, float* quantiles) {
  const LoadcastForecast forecast{.size = sizeof forecast,
                                  .values = values,
                                  .steps = steps,
                                  .levels = levels,
                                  .level_count = level_count,
                                  .quantiles = quantiles};
  return message(loadcast_forecaster_forecast(forecaster, now, &forecast, nullptr));
}
