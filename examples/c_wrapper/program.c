/* Learns three weeks of a synthetic shop, saves, loads into another buffer, and checks tomorrow's forecast. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "loadcast_c.h"

enum { hours = 24, capacity = 256 * 1024 };

struct Flash {
  unsigned char bytes[capacity];
  size_t used;
};

static int write_page(void* context, const void* block, size_t bytes) {
  struct Flash* flash = context;
  if (bytes > capacity - flash->used) {
    return 1;
  }
  memcpy(flash->bytes + flash->used, block, bytes);
  flash->used += bytes;
  return 0;
}

static void must(const char* error) {
  if (error != NULL) {
    fprintf(stderr, "%s\n", error);
    exit(1);
  }
}

static double kilowatts(int hour) { return (hour % hours >= 8 && hour % hours < 18 ? 30 : 10) + 0.1 * (hour % 7); }

int main(void) {
  static unsigned char first[capacity], second[capacity];
  static struct Flash flash;
  const struct LoadcastSite site = {.step_seconds = 3600, .horizon_steps = hours, .zone = "UTC0", .holidays = "NL"};
  struct LoadcastForecaster *forecaster, *restored;
  size_t needed;
  must(loadcast_memory_needed(&site, &needed));
  must(needed < capacity ? NULL : "the buffer is too small");
  must(loadcast_create(&site, first, needed / 2, &forecaster) != NULL ? NULL : "half the memory was accepted");
  must(loadcast_create(&site, first + 1, needed, &forecaster)); /* Any alignment will do. */

  int64_t now = 1706745600; /* 1 February 2024 */
  for (int hour = 0; hour < 21 * hours; ++hour, now += 3600) {
    must(loadcast_expect(forecaster, now + 25 * 3600, 5, NAN));
    must(loadcast_observe(forecaster, now, kilowatts(hour)));
  }
  must(loadcast_save(forecaster, write_page, &flash));
  must(loadcast_load(flash.bytes, sizeof flash.bytes, second, needed, &restored));

  const double levels[2] = {0.1, 0.9};
  float values[hours], again[hours], band[hours * 2];
  must(loadcast_forecast(forecaster, now, values, hours, levels, 2, band));
  must(loadcast_forecast(restored, now, again, hours, NULL, 0, NULL));
  for (int hour = 0; hour < hours; ++hour) {
    printf("%02d:00 %5.1f kW (%.1f to %.1f)\n", hour, values[hour], band[2 * hour], band[2 * hour + 1]);
    must(again[hour] == values[hour] && fabs(values[hour] - kilowatts(hour)) < 2 ? NULL : "the forecast is wrong");
  }
  return 0;
}
