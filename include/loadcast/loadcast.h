/* loadcast for C99: the Forecaster, in float, with the methods tiny, edge and auto. docs/c.md is the manual.
 *
 * One C++20 file of the host's compiles the implementation, with the methods that it names and no others:
 *
 *   #define LOADCAST_IMPLEMENT_TINY      and, or instead, LOADCAST_IMPLEMENT_EDGE and LOADCAST_IMPLEMENT_AUTO
 *   #define LOADCAST_IMPLEMENT_REGIONS "NL DE-BY"      if flash is short; by default every region's holidays
 *   #include <loadcast/loadcast.h>
 *
 * A forecaster lives in the caller's buffer and never touches the heap, so there is nothing to free. It is for one
 * thread at a time. Times are Unix seconds. No pointer is kept but those to the buffer and to weights.
 *
 * Make each struct as in `LoadcastOptions options = {.size = sizeof options, ...}`, also one that is only written to.
 * A field that is 0 or NULL takes its default. Later releases add fields at the end, and tell by `size` which ones a
 * program has. They may also add constants and functions. */
#ifndef LOADCAST_LOADCAST_H
#define LOADCAST_LOADCAST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* NOLINTBEGIN(modernize-use-using, readability-identifier-naming, performance-enum-size): this is C. */
/* The enums have no names, and fields hold them as integers, so that -fshort-enums changes no layout. */

/* ---- Results ---- */

enum {
  LOADCAST_OK = 0,
  LOADCAST_INVALID_OPTION = 1,
  LOADCAST_INVALID_INPUT = 2,
  LOADCAST_SIZE_MISMATCH = 3,
  LOADCAST_NOT_ENOUGH_DATA = 4,
  LOADCAST_NOT_FITTED = 5,
  LOADCAST_OUT_OF_MEMORY = 6,
  LOADCAST_NUMERICAL_FAILURE = 7,
  LOADCAST_UNDEFINED = 8,
  LOADCAST_CANCELLED = 9,
  LOADCAST_CORRUPT_FILE = 10,
  LOADCAST_UNSUPPORTED_VERSION = 11, /* The file is from a later release: do not overwrite it. */
  LOADCAST_WRONG_MODEL = 12,
  LOADCAST_IO_FAILURE = 13,
  LOADCAST_NOT_FOUND = 14
};

/* What every function returns. It alone will never grow. */
typedef struct LoadcastStatus {
  int32_t code;
  const char* message; /* A string literal that names the cause and the remedy. Empty on success. */
} LoadcastStatus;

/* ---- Creating ---- */

typedef struct LoadcastForecaster LoadcastForecaster;

enum { LOADCAST_TINY = 1, LOADCAST_EDGE = 2, LOADCAST_AUTO = 3 };

/* What a meter reports: the load from a time on, the energy of an interval, or the energy so far. */
enum { LOADCAST_POWER = 0, LOADCAST_ENERGY = 1, LOADCAST_COUNTER = 2 };

/* Sets of weather channels and of weekdays, to join with |. As 0 takes the default, the empty set has a name. */
enum {
  LOADCAST_TEMPERATURE = 0x01,
  LOADCAST_IRRADIANCE = 0x02,
  LOADCAST_CLOUD = 0x04,
  LOADCAST_WIND = 0x08,
  LOADCAST_HUMIDITY = 0x10,
  LOADCAST_NO_WEATHER = 0x4000
};
enum {
  LOADCAST_SUNDAY = 0x01,
  LOADCAST_MONDAY = 0x02,
  LOADCAST_TUESDAY = 0x04,
  LOADCAST_WEDNESDAY = 0x08,
  LOADCAST_THURSDAY = 0x10,
  LOADCAST_FRIDAY = 0x20,
  LOADCAST_SATURDAY = 0x40,
  LOADCAST_NO_WEEKEND = 0x4000
};

/* The site's clock and days off. */
typedef struct LoadcastCalendar {
  size_t size;
  const char* zone;     /* A POSIX rule such as "CET-1CEST,M3.5.0,M10.5.0/3". By default UTC. */
  const char* holidays; /* A region such as "NL" or "DE-BY". By default none. */
  const int32_t* dates; /* Up to 366 days off of the site's own, each as in 20251224. */
  size_t date_count;
  uint32_t weekend; /* By default the region's, or Saturday and Sunday. */
} LoadcastCalendar;

/* The method and the site. A pointer stands for a number that may be absent: `.lower_bound = &(double){0}`. */
typedef struct LoadcastOptions {
  size_t size;
  int32_t method;         /* By default the only one that is compiled in. */
  int32_t step_seconds;   /* Required. From a minute to a day, and it divides a day. */
  int32_t horizon_steps;  /* Required. Up to 15 days. */
  int32_t offset_seconds; /* Intervals start at local midnight plus this, plus whole steps. */
  const LoadcastCalendar* calendar;
  const double* latitude; /* With the longitude, it gives a site with PV the sun's height. */
  const double* longitude;
  uint32_t weather;          /* The channels to keep room for. By default temperature and irradiance. */
  uint32_t own_inputs;       /* How many inputs of its own the host supplies, up to 8. */
  const double* lower_bound; /* No forecast or quantile lies beyond these. */
  const double* upper_bound;

  /* The meter, as in docs/readings.md. */
  int32_t kind;
  bool stamps_at_end;             /* The time of a reading names the end of its period. */
  bool keep_spikes;               /* These three each turn a part of the cleaning off. */
  bool keep_stuck;                /* A meter that repeats one value. */
  bool keep_dead;                 /* A meter that stays around zero. */
  int32_t period_seconds;         /* What one reading stands for. By default it follows their spacing. */
  int32_t longest_spread_seconds; /* A counter's longer silence is a gap. By default 3 hours. */
  int32_t longest_fault_seconds;  /* A meter that is stuck or dead for longer is believed. By default 35 days. */
  double counter_wraps_at;        /* By default powers of ten and registers of 16, 31 and 32 bits. */
  const double* lowest_reading;   /* Readings beyond these are dropped. */
  const double* highest_reading;

  /* For edge and auto, as in EdgeOptions. */
  double linear_half_life_days;
  double adaptive_half_life_days;

  /* For auto, as in AutoOptions. Its memory and the time of a refit follow `examples`. */
  uint32_t examples;
  uint32_t trees;
  uint32_t epochs;
  int32_t refit_every_seconds;
  uint64_t seed;
} LoadcastOptions;

/* The size of a buffer that is enough for good, at any alignment. If the calendar will grow, ask with the largest. */
LoadcastStatus loadcast_forecaster_memory_needed(const LoadcastOptions* options, size_t* bytes);

/* The buffer must stay where it is. A failure leaves *forecaster as it was. After LOADCAST_OUT_OF_MEMORY, one that
 * lived in the buffer may be lost, and calls on it then fail. */
LoadcastStatus loadcast_forecaster_create(const LoadcastOptions* options, void* buffer, size_t bytes,
                                          LoadcastForecaster** forecaster);

/* New rules or dates. The history stays, and a failure changes nothing. */
LoadcastStatus loadcast_forecaster_set_calendar(LoadcastForecaster* forecaster, const LoadcastCalendar* calendar);

/* Gives tiny or auto a weights file, or with NULL and 0 the built-in weights. The bytes are read in place, so they may
 * lie in flash, and must stay. A checkpoint does not hold them: call this again after loading. */
LoadcastStatus loadcast_forecaster_set_weights(LoadcastForecaster* forecaster, const void* file, size_t file_bytes);

/* ---- Input ---- */

/* Takes a reading, at any rate and in any order. A faulty one is no error: it becomes a finding. `controlled` is the
 * part of it that the host steers, such as a battery, which is not learned; usually 0. */
LoadcastStatus loadcast_forecaster_observe(LoadcastForecaster* forecaster, int64_t time, double reading,
                                           double controlled);

/* Replaces the load of the past interval that holds `time`. NAN withdraws it. */
LoadcastStatus loadcast_forecaster_correct(LoadcastForecaster* forecaster, int64_t time, double load);

typedef struct LoadcastWeather {
  size_t size;
  uint32_t channels; /* Required: which of the values are given. One that is NAN is unknown all the same. */
  float temperature; /* Degrees Celsius */
  float irradiance;  /* W/m2, global horizontal */
  float cloud;       /* % */
  float wind;        /* m/s */
  float humidity;    /* % */
} LoadcastWeather;

/* Takes the weather at `time`, forecast or observed. Keep it a horizon ahead of the readings. */
LoadcastStatus loadcast_forecaster_expect(LoadcastForecaster* forecaster, int64_t time, const LoadcastWeather* weather);

/* Takes the value of one of the host's own inputs, such as a tariff, from `from` until `to`. The first is 0. */
LoadcastStatus loadcast_forecaster_expect_input(LoadcastForecaster* forecaster, size_t input, int64_t from, int64_t to,
                                                float value);

/* Marks a period, such as a vacation, as one not to learn from; or with false, as normal again. */
LoadcastStatus loadcast_forecaster_mark_abnormal(LoadcastForecaster* forecaster, int64_t from, int64_t to,
                                                 bool abnormal);

/* ---- Forecasts ---- */

/* Stands for a time or an age that there is none of. */
#define LOADCAST_NEVER INT64_MIN

/* The sum and the peak of a window of a forecast. The fields up to `peak_quantiles` ask, and the rest answer. */
typedef struct LoadcastTotals {
  size_t size;
  size_t first;          /* Steps from the origin. */
  size_t count;          /* By default up to the forecast's end. */
  float* sum_quantiles;  /* Room for `level_count`, or NULL. */
  float* peak_quantiles; /* Likewise. */
  float sum;             /* The mean of the sum of the loads. For energy from power, multiply by the step. */
  float peak;            /* The mean of the highest load. */
  float exceedance;      /* The probability that the peak is above `limit`; NAN without one. */
  int64_t peak_time;     /* The start of the interval that is most likely to hold the peak. */
} LoadcastTotals;

/* Where to write a forecast. All but `values` and `steps` may be left out. Each array has a row for each step. */
typedef struct LoadcastForecast {
  size_t size;
  float* values; /* The median of each interval. */
  size_t steps;  /* From 1 to the horizon. */
  float* means;  /* The expected load. Unlike the values, these add up to the energy. */

  const double* levels; /* Up to 32, each strictly between 0 and 1. */
  size_t level_count;
  float* quantiles; /* Row by row, a column for each level. It may be NULL if the levels are for totals. */

  const float* limit;
  float* exceedance; /* The probability that the load is above `limit`. */

  LoadcastTotals* totals; /* One for each window. */
  size_t total_count;

  float* paths; /* Row by row, a column for each of `path_count` equally likely courses. */
  size_t path_count;
  uint64_t seed; /* The same seed, origin and state give the same paths. */
} LoadcastForecast;

/* What a forecast was made from, and what it lacked. */
typedef struct LoadcastQuality {
  size_t size;
  int64_t origin;              /* The start of the first interval. */
  int64_t history_seconds;     /* From the first load to the origin. */
  int64_t load_age_seconds;    /* From the end of the newest measured interval to the origin. */
  int64_t weather_age_seconds; /* Since the host last gave weather, or LOADCAST_NEVER. */
  int64_t lacked_from;         /* The first interval that lacked an input, or LOADCAST_NEVER. */
  int64_t changed_at;          /* When the site changed, while the forecast rests on the days since; likewise. */
  uint32_t lacked_weather;     /* The site's channels that some interval lacked, or 0. */
  bool lacked_own_inputs;
  bool abnormal; /* Some interval lies in a period marked as abnormal. */
  bool fallback; /* The method had no answer for some interval, and the seasonal naive stands in. */
} LoadcastQuality;

/* Forecasts from the interval that holds `now`. `quality` may be NULL. */
LoadcastStatus loadcast_forecaster_forecast(LoadcastForecaster* forecaster, int64_t now,
                                            const LoadcastForecast* forecast, LoadcastQuality* quality);

/* ---- Refits ---- */

enum {
  LOADCAST_REFIT_IDLE = 0,    /* None is due. tiny and edge never need one. */
  LOADCAST_REFIT_RUNNING = 1, /* Call again. Any other call may come between. */
  LOADCAST_REFIT_ADOPTED = 2,
  LOADCAST_REFIT_DECLINED = 3 /* The old models go on serving, as they do after a failure. */
};

/* Begins a refit if one is due, or does a slice of the one under way. A checkpoint does not hold that work. */
LoadcastStatus loadcast_forecaster_refit_step(LoadcastForecaster* forecaster, int32_t* state);

/* ---- Watching ---- */

typedef struct LoadcastInfo {
  size_t size;
  int32_t method;
  int32_t step_seconds;
  int32_t horizon_steps;
  uint32_t weights_id;         /* The checksum of the weights in use; 0 for edge. */
  uint32_t learned_weights_id; /* That of the weights with which it learned last. */
  int64_t newest_reading;      /* Or LOADCAST_NEVER. Give a restored forecaster the readings after this. */
  uint64_t findings;           /* How many there have been. A host that logs them reads as many as this has grown by. */
} LoadcastInfo;

LoadcastStatus loadcast_forecaster_info(const LoadcastForecaster* forecaster, LoadcastInfo* info);

/* What can be wrong with readings: see docs/readings.md. */
enum {
  LOADCAST_FAULT_NOT_FINITE = 0,
  LOADCAST_FAULT_SENTINEL = 1,
  LOADCAST_FAULT_OUT_OF_RANGE = 2,
  LOADCAST_FAULT_REPEATED = 3,
  LOADCAST_FAULT_OUT_OF_ORDER = 4,
  LOADCAST_FAULT_TOO_LATE = 5,
  LOADCAST_FAULT_WRONG_TIME = 6,
  LOADCAST_FAULT_CLOCK_SET = 7,
  LOADCAST_FAULT_COUNTER_GLITCH = 8,
  LOADCAST_FAULT_COUNTER_RESTART = 9,
  LOADCAST_FAULT_COUNTER_WRAP = 10,
  LOADCAST_FAULT_GAP = 11,
  LOADCAST_FAULT_SPIKE = 12,
  LOADCAST_FAULT_STUCK = 13,
  LOADCAST_FAULT_DEAD = 14,
  LOADCAST_FAULT_BAD_INPUT = 15,
  LOADCAST_FAULT_LATE_INPUT = 16,
  LOADCAST_FAULT_CHANGED = 17
};

/* Something that was dropped or repaired. */
typedef struct LoadcastFinding {
  size_t size;
  int32_t fault;
  uint32_t count;   /* Intervals for a gap, a spike and a stuck or dead meter; otherwise readings. */
  int64_t time;     /* Of the first reading or interval. */
  double value;     /* The first, as it came. For a clock that was set the jump in seconds, for a change the gain. */
  const char* text; /* A string literal: what was wrong, and what was done about it. */
} LoadcastFinding;

/* The newest has age 0. Beyond those that are kept, at least 16, the result is LOADCAST_NOT_FOUND. */
LoadcastStatus loadcast_forecaster_finding(const LoadcastForecaster* forecaster, size_t age, LoadcastFinding* finding);

/* How many readings or intervals have ever had this fault. */
LoadcastStatus loadcast_forecaster_count_fault(const LoadcastForecaster* forecaster, int32_t fault, uint64_t* count);

/* How the forecaster's own forecasts have fared at one lead, over about the last two weeks. */
typedef struct LoadcastAccuracy {
  size_t size;
  int64_t ahead_seconds; /* The lead that was measured. */
  int64_t span_seconds;  /* How much time the figures rest on. */
  double mae;
  double bias;      /* The forecast less the load. */
  double coverage;  /* The share of loads from the 10 % quantile to the 90 %. */
  double mean_load; /* Of the absolute loads. */
  double skill;     /* 1 less the ratio of the error to that of last week's load; NAN while that has no error. */
} LoadcastAccuracy;

/* At the measured lead nearest to `ahead_seconds`; with 0, at the horizon. */
LoadcastStatus loadcast_forecaster_accuracy(const LoadcastForecaster* forecaster, int64_t ahead_seconds,
                                            LoadcastAccuracy* accuracy);

/* ---- Saving and loading: the files are those of the C++ interface, and serve on any processor ---- */

/* `note` is a text of the host's own that loadcast_inspect gives back, or NULL. */
LoadcastStatus loadcast_forecaster_saved_size(const LoadcastForecaster* forecaster, const char* note, size_t* bytes);

/* Memory that is too small is left untouched. `file_bytes` gets the file's size, and may be NULL. */
LoadcastStatus loadcast_forecaster_save(const LoadcastForecaster* forecaster, const char* note, void* file,
                                        size_t capacity, size_t* file_bytes);

/* Restores a forecaster of any method that is compiled in, to continue bit for bit. The file must lie outside the
 * buffer, and is not needed after. Bytes after its end are ignored, as in a flash partition. A failure leaves
 * *forecaster as it was. One that lived in the buffer survives a file that is cut short, fails its checksum, or has
 * another version or method. After other failures it may be lost, and calls on it then fail. */
LoadcastStatus loadcast_forecaster_load(const void* file, size_t file_bytes, void* buffer, size_t bytes,
                                        LoadcastForecaster** forecaster);

/* These write or read `bytes` at `offset` in a file, and return 0 on success. Blocks start at multiples of 256 bytes,
 * and are no longer than that. A writer gets each once and in order, all but the last full. A reader gets each
 * several times. */
typedef int (*LoadcastWriter)(void* context, size_t offset, const void* block, size_t bytes);
typedef int (*LoadcastReader)(void* context, size_t offset, void* block, size_t bytes);

/* The same for storage that is not mapped into memory. */
LoadcastStatus loadcast_forecaster_save_blocks(const LoadcastForecaster* forecaster, const char* note,
                                               LoadcastWriter writer, void* context);
LoadcastStatus loadcast_forecaster_load_blocks(LoadcastReader reader, void* context, void* buffer, size_t bytes,
                                               LoadcastForecaster** forecaster);

typedef struct LoadcastFileInfo {
  size_t size;
  int32_t method; /* 0 where the file holds something that this interface cannot load. */
  uint32_t version;
  size_t file_bytes;
  const char* note; /* It points into the file, and has no closing 0. */
  size_t note_bytes;
} LoadcastFileInfo;

/* Verifies a model file, and says what it holds. */
LoadcastStatus loadcast_inspect(const void* file, size_t file_bytes, LoadcastFileInfo* info);

/* NOLINTEND(modernize-use-using, readability-identifier-naming, performance-enum-size) */

#ifdef __cplusplus
}
#endif
#endif

/* This lies outside the guard, since the host's file may have included the declarations already. */
#if defined(LOADCAST_IMPLEMENT_TINY) || defined(LOADCAST_IMPLEMENT_EDGE) || defined(LOADCAST_IMPLEMENT_AUTO)
#ifdef __cplusplus
#include <loadcast/c/detail/functions.hpp>
#else
#error "define LOADCAST_IMPLEMENT_TINY, _EDGE or _AUTO in one C++20 file alone, and not in C files"
#endif
#endif
