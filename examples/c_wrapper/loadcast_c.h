/* The method `edge` for C. It lives in the caller's buffer and never touches the heap, so there is nothing to free.
 * Times are Unix seconds. A function that returns text returns NULL on success, and else the cause and the remedy. */
#ifndef LOADCAST_C_H
#define LOADCAST_C_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct LoadcastForecaster;

struct LoadcastSite {
  int32_t step_seconds;
  int32_t horizon_steps;
  const char* zone;     /* A POSIX rule such as "CET-1CEST,M3.5.0,M10.5.0/3", or NULL for UTC. */
  const char* holidays; /* A region such as "NL", or NULL for none. */
};

const char* loadcast_memory_needed(const struct LoadcastSite* site, size_t* bytes);
const char* loadcast_create(const struct LoadcastSite* site, void* buffer, size_t bytes,
                            struct LoadcastForecaster** forecaster);

/* The file must lie outside the buffer. A failure sets *forecaster to NULL and may spoil one that the buffer
 * held, so to keep a live forecaster, give another buffer and another handle. */
const char* loadcast_load(const void* file, size_t file_bytes, void* buffer, size_t bytes,
                          struct LoadcastForecaster** forecaster);

/* `write` gets blocks of 256 bytes and a last shorter one, and returns 0 on success. */
const char* loadcast_save(const struct LoadcastForecaster* forecaster,
                          int (*write)(void* context, const void* block, size_t bytes), void* context);

const char* loadcast_observe(struct LoadcastForecaster* forecaster, int64_t time, double power);

/* In degrees Celsius and W/m2. NAN stands for unknown. */
const char* loadcast_expect(struct LoadcastForecaster* forecaster, int64_t time, float temperature, float irradiance);

/* Writes `steps` values, and for each a row of `level_count` quantiles, which may be 0. */
const char* loadcast_forecast(struct LoadcastForecaster* forecaster, int64_t now, float* values, size_t steps,
                              const double* levels, size_t level_count, float* quantiles);

#ifdef __cplusplus
}
#endif
#endif
