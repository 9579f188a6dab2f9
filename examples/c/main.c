/* A synthetic shop, with whichever one method is compiled in: it learns ten days, saves, boots again and forecasts
 * a day. It uses no heap, and prints whole numbers only, so it also runs on a microcontroller. */
#include <loadcast/loadcast.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifndef STATE_KIB
#define STATE_KIB 48 /* For tiny. Give edge 256. */
#endif

enum { hour = 3600, steps = 24, capacity = STATE_KIB * 1024 };

static const int64_t start = 1706742000; /* Midnight in Amsterdam, 1 February 2024. */

static unsigned char state[capacity];
static unsigned char flash[capacity];

static void must(LoadcastStatus status) {
  if (status.code != LOADCAST_OK) {
    puts(status.message);
    exit(1);
  }
}

static int write_page(void* partition, size_t offset, const void* block, size_t bytes) {
  if (offset + bytes > capacity) {
    return 1;
  }
  memcpy((unsigned char*)partition + offset, block, bytes);
  return 0;
}

static int hours(int64_t time) { return (int)((time - start) / hour); }
static int celsius(int64_t time) { return abs(hours(time) % 100 - 50) / 5; }
static int watts(int64_t time) {
  const int open = hours(time) % 24 >= 8 && hours(time) % 24 < 18;
  return (open ? 3000 : 1000) + 10 * (10 - celsius(time)) + hours(time) * hours(time) % 53;
}

static void first_boot(int64_t until) {
  const LoadcastCalendar calendar = {.size = sizeof calendar, .zone = "CET-1CEST,M3.5.0,M10.5.0/3", .holidays = "NL"};
  const LoadcastOptions options = {.size = sizeof options,
                                   .step_seconds = hour,
                                   .horizon_steps = steps,
                                   .calendar = &calendar,
                                   .weather = LOADCAST_TEMPERATURE,
                                   .lower_bound = &(double){0}};
  LoadcastForecaster* forecaster = NULL;
  must(loadcast_forecaster_create(&options, state, sizeof state, &forecaster));

  for (int64_t now = start; now < until; now += hour) {
    const int64_t ahead = now + (steps + 1) * hour;
    const LoadcastWeather weather = {
        .size = sizeof weather, .channels = LOADCAST_TEMPERATURE, .temperature = (float)celsius(ahead)};
    must(loadcast_forecaster_expect(forecaster, ahead, &weather));
    must(loadcast_forecaster_observe(forecaster, now, hours(now) == 200 ? -9999 : watts(now), 0));
  }
  must(loadcast_forecaster_save_blocks(forecaster, NULL, write_page, flash));
}

/* Returns the mean error in watts. */
static int second_boot(int64_t now) {
  LoadcastForecaster* forecaster = NULL;
  must(loadcast_forecaster_load(flash, sizeof flash, state, sizeof state, &forecaster));

  LoadcastFinding finding = {.size = sizeof finding};
  for (size_t age = 0; loadcast_forecaster_finding(forecaster, age, &finding).code == LOADCAST_OK; ++age) {
    printf("hour %d: %s\n", hours(finding.time), finding.text);
  }

  const double levels[2] = {0.1, 0.9};
  float values[steps], band[steps][2];
  LoadcastTotals day = {.size = sizeof day};
  const LoadcastForecast forecast = {.size = sizeof forecast,
                                     .values = values,
                                     .steps = steps,
                                     .levels = levels,
                                     .level_count = 2,
                                     .quantiles = &band[0][0],
                                     .totals = &day,
                                     .total_count = 1};
  must(loadcast_forecaster_forecast(forecaster, now, &forecast, NULL));

  int error = 0;
  for (int step = 0; step < steps; ++step) {
    printf("%02d:00 %d W (%d to %d)\n", step, (int)values[step], (int)band[step][0], (int)band[step][1]);
    error += abs((int)values[step] - watts(now + step * hour));
  }
  printf("%d Wh in all, with a peak of %d W\n", (int)day.sum, (int)day.peak);
  return error / steps;
}

int main(void) {
  const int64_t power_cut = start + 10 * 24 * hour;
  first_boot(power_cut);
  memset(state, 0xff, sizeof state); /* RAM does not survive it. */
  const int error = second_boot(power_cut);
  printf("The mean error is %d W.\n", error);
  return error < 100 ? 0 : 1;
}
