#include <doctest/doctest.h>

#include <array>
#include <cmath>

#include "c/host.hpp"
#include "support/other_weights.hpp"

using namespace c_host;

TEST_CASE("every C function refuses a forecaster that is NULL, was never made, or whose buffer has moved") {
  const Host host(coarse(LOADCAST_TINY));
  Bytes copy = host.buffer;
  Bytes zeros(256);
  for (std::byte* const place : {static_cast<std::byte*>(nullptr), copy.data(), zeros.data(), zeros.data() + 1}) {
    auto* const stale = reinterpret_cast<LoadcastForecaster*>(place);
    for (const LoadcastStatus status :
         {loadcast_forecaster_set_calendar(stale, nullptr), loadcast_forecaster_set_weights(stale, nullptr, 0),
          loadcast_forecaster_observe(stale, start, 1, 0), loadcast_forecaster_correct(stale, start, 1),
          loadcast_forecaster_expect(stale, start, nullptr), loadcast_forecaster_expect_input(stale, 0, 0, 1, 1),
          loadcast_forecaster_mark_abnormal(stale, 0, 1, true),
          loadcast_forecaster_forecast(stale, 0, nullptr, nullptr), loadcast_forecaster_refit_step(stale, nullptr),
          loadcast_forecaster_info(stale, nullptr), loadcast_forecaster_finding(stale, 0, nullptr),
          loadcast_forecaster_count_fault(stale, 0, nullptr), loadcast_forecaster_accuracy(stale, 0, nullptr),
          loadcast_forecaster_saved_size(stale, nullptr, nullptr),
          loadcast_forecaster_save(stale, nullptr, nullptr, 0, nullptr),
          loadcast_forecaster_save_blocks(stale, nullptr, nullptr, nullptr)}) {
      CHECK(refused(status, LOADCAST_INVALID_OPTION, "the forecaster is NULL, or its buffer was moved"));
    }
  }
}

TEST_CASE("a NULL pointer or a struct without its size is named, and changes nothing") {
  Host host(coarse(LOADCAST_TINY));
  LoadcastForecaster* const live = host.forecaster;
  const std::int64_t now = host.learn(2);
  const Bytes before = checkpoint_of(live);
  const auto names = [](LoadcastStatus status, const char* words) {
    CHECK(refused(status, LOADCAST_INVALID_OPTION, words));
  };
  const auto names_struct = [&]<class Struct>(Struct given, const char* words, const auto& call) {
    names(call(nullptr), words);
    for (const std::size_t size : {std::size_t{0}, sizeof given - 4, sizeof given + 8}) {
      given.size = size;
      names(call(&given), words);
    }
  };
  const LoadcastOptions options = coarse(LOADCAST_TINY);
  void* const buffer = host.buffer.data();
  const std::size_t bytes = host.buffer.size();
  names_struct(options, "LoadcastOptions", [&](const LoadcastOptions* given) {
    return loadcast_forecaster_create(given, buffer, bytes, &host.forecaster);
  });
  names_struct(LoadcastCalendar{}, "LoadcastCalendar",
               [&](const LoadcastCalendar* given) { return loadcast_forecaster_set_calendar(live, given); });
  names_struct(LoadcastWeather{}, "LoadcastWeather whose",
               [&](const LoadcastWeather* given) { return loadcast_forecaster_expect(live, now, given); });
  names_struct(LoadcastForecast{}, "LoadcastForecast",
               [&](const LoadcastForecast* given) { return loadcast_forecaster_forecast(live, now, given, nullptr); });
  names_struct(LoadcastInfo{}, "LoadcastInfo", [&](LoadcastInfo* out) { return loadcast_forecaster_info(live, out); });
  names_struct(LoadcastFinding{}, "LoadcastFinding",
               [&](LoadcastFinding* out) { return loadcast_forecaster_finding(live, 0, out); });
  names_struct(LoadcastAccuracy{}, "LoadcastAccuracy",
               [&](LoadcastAccuracy* out) { return loadcast_forecaster_accuracy(live, 0, out); });
  names_struct(LoadcastFileInfo{}, "LoadcastFileInfo",
               [&](LoadcastFileInfo* out) { return loadcast_inspect(before.data(), before.size(), out); });

  auto info = blank<LoadcastFileInfo>();
  std::uint64_t count = 0;
  names(loadcast_inspect(nullptr, 100, &info), "the file is NULL");
  names(loadcast_forecaster_memory_needed(&options, nullptr), "the place for the result");
  names(loadcast_forecaster_create(&options, nullptr, bytes, &host.forecaster), "the buffer is NULL");
  names(loadcast_forecaster_create(&options, buffer, bytes, nullptr), "the place for the forecaster");
  names(loadcast_forecaster_load(nullptr, 100, buffer, bytes, &host.forecaster), "the file is NULL");
  names(loadcast_forecaster_load(before.data(), before.size(), nullptr, bytes, &host.forecaster), "the buffer is NULL");
  names(loadcast_forecaster_load(before.data(), before.size(), buffer, bytes, nullptr), "the place for the forecaster");
  names(loadcast_forecaster_load_blocks(nullptr, nullptr, buffer, bytes, &host.forecaster), "the reader is NULL");
  names(loadcast_forecaster_save(live, nullptr, nullptr, bytes, nullptr), "the file is NULL");
  names(loadcast_forecaster_save_blocks(live, nullptr, nullptr, nullptr), "the writer is NULL");
  names(loadcast_forecaster_saved_size(live, nullptr, nullptr), "the place for the result");
  names(loadcast_forecaster_refit_step(live, nullptr), "the place for the result");
  names(loadcast_forecaster_count_fault(live, 0, nullptr), "the place for the result");
  names(loadcast_forecaster_count_fault(live, -1, &count), "no such fault");
  names(loadcast_forecaster_count_fault(live, LOADCAST_FAULT_CHANGED + 1, &count), "no such fault");
  CHECK(host.forecaster == live);
  CHECK(checkpoint_of(live) == before);
}

TEST_CASE("impossible options are named") {
  const auto refuses = [](const char* words, const auto& spoil) {
    auto calendar = blank<LoadcastCalendar>();
    LoadcastOptions options = coarse(LOADCAST_TINY);
    options.calendar = &calendar;
    spoil(options, calendar);
    std::size_t bytes = 0;
    CHECK(refused(loadcast_forecaster_memory_needed(&options, &bytes), LOADCAST_INVALID_OPTION, words));
  };
  const double number = 200;
  for (const std::int32_t method : {0, 4, -1}) {  // With three compiled in, there is no default.
    refuses("LoadcastOptions.method", [&](auto& options, auto&) { options.method = method; });
  }
  for (const std::int32_t bad : {0, -900, INT32_MAX, INT32_MIN}) {
    refuses("the step", [&](auto& options, auto&) { options.step_seconds = options.horizon_steps = bad; });
    refuses("the horizon", [&](auto& options, auto&) { options.horizon_steps = bad; });
  }
  refuses("LoadcastOptions.kind", [](auto& options, auto&) { options.kind = 256; });
  refuses("longitude", [&](auto& options, auto&) { options.latitude = &number; });
  refuses("latitude", [&](auto& options, auto&) { options.latitude = options.longitude = &number; });
  refuses("LoadcastOptions.weather", [](auto& options, auto&) { options.weather = LOADCAST_NO_WEATHER | 1; });
  refuses("8 inputs", [](auto& options, auto&) { options.own_inputs = 9; });
  refuses("are for auto", [](auto& options, auto&) { options.trees = 9; });
  refuses("are for edge and auto", [](auto& options, auto&) { options.adaptive_half_life_days = 9; });
  refuses("not a zone's name", [](auto&, auto& calendar) { calendar.zone = "Europe/Berlin"; });
  refuses("no region", [](auto&, auto& calendar) { calendar.holidays = "Atlantis"; });
  refuses("LoadcastCalendar.weekend", [](auto&, auto& calendar) { calendar.weekend = 0x80; });
  refuses("date_count", [](auto&, auto& calendar) { calendar.date_count = 1; });
  const std::vector<std::int32_t> many(367, 20250101);
  for (const std::size_t count : {std::size_t{0}, many.size()}) {
    refuses("date_count", [&](auto&, auto& calendar) { calendar = {sizeof calendar, {}, {}, many.data(), count}; });
  }
  for (const std::int32_t date : {20250229, 20251301, 251224, 0, -20250101, 1709510400}) {
    refuses("20251224", [&](auto&, auto& calendar) { calendar = {sizeof calendar, {}, {}, &date, 1}; });
  }
}

TEST_CASE("a forecast whose pointers and counts disagree is refused") {
  const Host host(coarse(LOADCAST_EDGE));
  std::array<float, 8> values{};
  const LoadcastForecast plain{.size = sizeof plain, .values = values.data(), .steps = values.size()};
  CHECK(refused(loadcast_forecaster_forecast(host.forecaster, start, &plain, nullptr), LOADCAST_NOT_ENOUGH_DATA,
                "no load"));
  const std::int64_t now = host.learn(2);
  must(loadcast_forecaster_forecast(host.forecaster, now, &plain, nullptr));

  const auto refuses = [&](std::int32_t code, const char* words, const auto& spoil) {
    LoadcastForecast out = plain;
    spoil(out);
    CHECK(refused(loadcast_forecaster_forecast(host.forecaster, now, &out, nullptr), code, words));
  };
  const double level = 0.5;
  refuses(LOADCAST_SIZE_MISMATCH, "values", [](auto& out) { out.values = nullptr; });
  for (const std::size_t steps : {std::size_t{0}, std::size_t{9}, SIZE_MAX}) {
    refuses(LOADCAST_SIZE_MISMATCH, "horizon_steps", [&](auto& out) { out.steps = steps; });
  }
  refuses(LOADCAST_INVALID_OPTION, "needs levels", [](auto& out) { out.level_count = 1; });
  refuses(LOADCAST_INVALID_OPTION, "up to 32", [&](auto& out) { out.levels = &level, out.level_count = SIZE_MAX; });
  refuses(LOADCAST_SIZE_MISMATCH, "quantiles", [&](auto& out) { out.levels = &level, out.level_count = 1; });
  refuses(LOADCAST_INVALID_OPTION, "limit", [](auto& out) { out.exceedance = out.values; });
  refuses(LOADCAST_INVALID_OPTION, "needs paths", [](auto& out) { out.path_count = 1; });
  refuses(LOADCAST_INVALID_OPTION, "path_count", [](auto& out) { out.paths = out.values, out.path_count = SIZE_MAX; });
  refuses(LOADCAST_INVALID_OPTION, "needs totals", [](auto& out) { out.total_count = 1; });
  LoadcastTotals window{};
  refuses(LOADCAST_INVALID_OPTION, "LoadcastTotals", [&](auto& out) { out.totals = &window, out.total_count = 1; });
  window = {.size = sizeof window, .first = 7, .count = 2};
  refuses(LOADCAST_INVALID_OPTION, "window", [&](auto& out) { out.totals = &window, out.total_count = 1; });

  LoadcastQuality unsized{};
  CHECK(refused(loadcast_forecaster_forecast(host.forecaster, now, &plain, &unsized), LOADCAST_INVALID_OPTION,
                "LoadcastQuality"));
  for (const std::int64_t time : {1000 * now, INT64_MAX, LOADCAST_NEVER}) {
    CHECK(
        refused(loadcast_forecaster_forecast(host.forecaster, time, &plain, nullptr), LOADCAST_INVALID_INPUT, "unit"));
    CHECK(refused(loadcast_forecaster_observe(host.forecaster, time, 1, 0), LOADCAST_INVALID_INPUT, "unit"));
  }
}

TEST_CASE("weather must name its channels, and weights must be whole and lie apart") {
  const Host host(coarse(LOADCAST_TINY));
  const auto expect = [&](std::uint32_t channels) {
    const LoadcastWeather weather{.size = sizeof weather, .channels = channels, .temperature = NAN, .wind = 3};
    return loadcast_forecaster_expect(host.forecaster, start, &weather);
  };
  must(expect(LOADCAST_TEMPERATURE));
  CHECK(refused(expect(0), LOADCAST_INVALID_OPTION, "channels"));
  CHECK(refused(expect(0x20), LOADCAST_INVALID_OPTION, "channels"));
  CHECK(refused(expect(LOADCAST_WIND), LOADCAST_INVALID_OPTION, "no room for this weather"));

  Bytes weights = support::other_weights();
  const auto set = [&](const void* file, std::size_t bytes) {
    return loadcast_forecaster_set_weights(host.forecaster, file, bytes);
  };
  CHECK(refused(set(nullptr, weights.size()), LOADCAST_INVALID_OPTION, "with their size"));
  CHECK(refused(set(weights.data(), 0), LOADCAST_INVALID_OPTION, "with their size"));
  CHECK(refused(set(&host.buffer.back(), 1), LOADCAST_INVALID_OPTION, "lie in the forecaster's buffer"));
  CHECK(refused(loadcast_forecaster_set_weights(Host(coarse(LOADCAST_EDGE)).forecaster, weights.data(), weights.size()),
                LOADCAST_INVALID_OPTION, "edge has no weights"));
  weights.back() ^= std::byte{1};
  CHECK(refused(set(weights.data(), weights.size()), LOADCAST_CORRUPT_FILE, "weights"));
}
