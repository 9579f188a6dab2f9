#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/c/detail/arguments.hpp>
#include <loadcast/c/detail/forecast.hpp>
#include <loadcast/c/detail/handle.hpp>
#include <loadcast/core/model_file.hpp>
#include <span>
#include <utility>

// The functions of loadcast.h. With C linkage, these are the same functions as those that it declares globally.
// NOLINTBEGIN(misc-definitions-in-headers): one file of the host's compiles them.
namespace loadcast::inline LOADCAST_ABI::detail::c {

inline constexpr const char* no_place = "the place for the result is NULL: give a variable's address";
inline constexpr Error no_file{ErrorCode::invalid_option, "the file is NULL: give the bytes of a model file"};

extern "C" {

LoadcastStatus loadcast_forecaster_memory_needed(const LoadcastOptions* options, size_t* bytes) {
  return status_of(with_options(options, [&](auto, const Site&, const auto&, std::size_t needed) -> Status {
    LOADCAST_TRY(require_option(bytes != nullptr, no_place));
    *bytes = needed;
    return {};
  }));
}

LoadcastStatus loadcast_forecaster_create(const LoadcastOptions* options, void* buffer, size_t bytes,
                                          LoadcastForecaster** forecaster) {
  const Result<std::span<std::byte>> room = buffer_of(buffer, bytes, forecaster);
  return room ? status_of(c::create(options, *room, *forecaster)) : status_of(room);
}

LoadcastStatus loadcast_forecaster_set_calendar(LoadcastForecaster* forecaster, const LoadcastCalendar* calendar) {
  return with_handle(forecaster, [&](auto& handle) -> Status {
    OwnDates dates;
    Site site;
    LOADCAST_TRY(read_calendar(calendar, dates, site));
    return handle.forecaster.set_calendar(site.zone, site.holidays);
  });
}

LoadcastStatus loadcast_forecaster_set_weights(LoadcastForecaster* forecaster, const void* file, size_t file_bytes) {
  return with_handle(forecaster, [&](auto& handle) -> Status {
    const std::span<const std::byte> weights = bytes_of(file, file_bytes);
    if constexpr (requires { handle.forecaster.set_weights(weights); }) {
      LOADCAST_TRY(require_option((file == nullptr) == (file_bytes == 0),
                                  "give the weights with their size, or NULL and 0 for the built-in ones"));
      LOADCAST_TRY(require_option(!overlap(weights, handle.buffer),
                                  "the weights lie in the forecaster's buffer: give each its own memory"));
      return handle.forecaster.set_weights(weights);
    } else {
      return require_option(false, "edge has no weights: they are for tiny and auto");
    }
  });
}

LoadcastStatus loadcast_forecaster_observe(LoadcastForecaster* forecaster, int64_t time, double reading,
                                           double controlled) {
  return with_handle(forecaster,
                     [&](auto& handle) { return handle.forecaster.observe(instant(time), reading, controlled); });
}

LoadcastStatus loadcast_forecaster_correct(LoadcastForecaster* forecaster, int64_t time, double load) {
  return with_handle(forecaster, [&](auto& handle) { return handle.forecaster.correct(instant(time), load); });
}

LoadcastStatus loadcast_forecaster_expect(LoadcastForecaster* forecaster, int64_t time,
                                          const LoadcastWeather* weather) {
  return with_handle(forecaster, [&](auto& handle) -> Status {
    const Result<Weather<float>> values = weather_of(weather);
    LOADCAST_TRY(values);
    return handle.forecaster.expect(instant(time), *values);
  });
}

LoadcastStatus loadcast_forecaster_expect_input(LoadcastForecaster* forecaster, size_t input, int64_t from, int64_t to,
                                                float value) {
  return with_handle(forecaster, [&](auto& handle) {
    return handle.forecaster.expect_input(input, instant(from), instant(to), value);
  });
}

LoadcastStatus loadcast_forecaster_mark_abnormal(LoadcastForecaster* forecaster, int64_t from, int64_t to,
                                                 bool abnormal) {
  return with_handle(
      forecaster, [&](auto& handle) { return handle.forecaster.mark_abnormal(instant(from), instant(to), abnormal); });
}

LoadcastStatus loadcast_forecaster_forecast(LoadcastForecaster* forecaster, int64_t now,
                                            const LoadcastForecast* forecast, LoadcastQuality* quality) {
  return with_handle(forecaster,
                     [&](auto& handle) { return c::forecast(handle.forecaster, instant(now), forecast, quality); });
}

LoadcastStatus loadcast_forecaster_refit_step(LoadcastForecaster* forecaster, int32_t* state) {
  return with_handle(forecaster, [&](auto& handle) -> Status {
    LOADCAST_TRY(require_option(state != nullptr, no_place));
    *state = LOADCAST_REFIT_IDLE;  // After a failure too, so that a loop on the state ends.
    return unwrap(refit_step(handle), *state);
  });
}

LoadcastStatus loadcast_forecaster_info(const LoadcastForecaster* forecaster, LoadcastInfo* info) {
  return with_handle(forecaster, [&](const auto& handle) -> Status {
    LOADCAST_TRY(check_struct(info, "give a LoadcastInfo whose size is its sizeof"));
    const auto& inner = handle.forecaster;
    info->method = handle.method;
    info->step_seconds = static_cast<std::int32_t>(inner.site().step.count());
    info->horizon_steps = static_cast<std::int32_t>(inner.site().horizon_steps());
    info->weights_id = info->learned_weights_id = 0;
    if constexpr (requires { inner.method().weights_id(); }) {
      info->weights_id = inner.method().weights_id();
      info->learned_weights_id = inner.method().learned_weights_id();
    }
    info->newest_reading = seconds(inner.newest_reading());
    info->findings = inner.findings().total();
    return {};
  });
}

LoadcastStatus loadcast_forecaster_finding(const LoadcastForecaster* forecaster, size_t age, LoadcastFinding* finding) {
  return with_handle(forecaster, [&](const auto& handle) -> Status {
    LOADCAST_TRY(check_struct(finding, "give a LoadcastFinding whose size is its sizeof"));
    if (age >= handle.forecaster.findings().size()) {
      return Error{ErrorCode::not_found, "no finding of this age is kept: count from 0, the newest"};
    }
    const Finding& found = handle.forecaster.findings()[age];
    finding->fault = static_cast<std::int32_t>(found.fault);
    finding->count = found.count;
    finding->time = seconds(found.time);
    finding->value = found.value;
    finding->text = describe(found.fault).data();  // NOLINT(bugprone-suspicious-stringview-data-usage): a literal
    return {};
  });
}

LoadcastStatus loadcast_forecaster_count_fault(const LoadcastForecaster* forecaster, int32_t fault, uint64_t* count) {
  return with_handle(forecaster, [&](const auto& handle) -> Status {
    LOADCAST_TRY(require_option(static_cast<std::size_t>(fault) < fault_kinds,
                                "there is no such fault: give one such as LOADCAST_FAULT_GAP"));
    LOADCAST_TRY(require_option(count != nullptr, no_place));
    *count = handle.forecaster.findings().count(static_cast<Fault>(fault));
    return {};
  });
}

LoadcastStatus loadcast_forecaster_accuracy(const LoadcastForecaster* forecaster, int64_t ahead_seconds,
                                            LoadcastAccuracy* accuracy) {
  return with_handle(forecaster, [&](const auto& handle) -> Status {
    LOADCAST_TRY(check_struct(accuracy, "give a LoadcastAccuracy whose size is its sizeof"));
    const Result<Accuracy> found =
        handle.forecaster.accuracy(ahead_seconds != 0 ? Duration(ahead_seconds) : handle.forecaster.site().horizon);
    LOADCAST_TRY(found);
    accuracy->ahead_seconds = seconds(found->ahead);
    accuracy->span_seconds = seconds(found->span);
    accuracy->mae = found->mae;
    accuracy->bias = found->bias;
    accuracy->coverage = found->coverage;
    accuracy->mean_load = found->mean_load;
    accuracy->skill = found->skill.value_or(missing<double>());
    return {};
  });
}

LoadcastStatus loadcast_forecaster_saved_size(const LoadcastForecaster* forecaster, const char* note, size_t* bytes) {
  return with_handle(forecaster, [&](const auto& handle) -> Status {
    LOADCAST_TRY(require_option(bytes != nullptr, no_place));
    return unwrap(loadcast::saved_size(handle.forecaster, text_of(note)), *bytes);
  });
}

LoadcastStatus loadcast_forecaster_save(const LoadcastForecaster* forecaster, const char* note, void* file,
                                        size_t capacity, size_t* file_bytes) {
  return with_handle(forecaster, [&](const auto& handle) -> Status {
    const std::span<std::byte> room = span_of(static_cast<std::byte*>(file), capacity);
    LOADCAST_TRY(require_option(file != nullptr && !overlap(room, handle.buffer),
                                "the file is NULL, or lies in the forecaster's buffer: give it its own memory"));
    std::size_t unwanted = 0;
    return unwrap(loadcast::save(handle.forecaster, room, text_of(note)),
                  file_bytes != nullptr ? *file_bytes : unwanted);
  });
}

LoadcastStatus loadcast_forecaster_save_blocks(const LoadcastForecaster* forecaster, const char* note,
                                               LoadcastWriter writer, void* context) {
  return with_handle(forecaster, [&](const auto& handle) -> Status {
    LOADCAST_TRY(require_option(writer != nullptr, "the writer is NULL: give a function that stores blocks"));
    std::size_t offset = 0;
    const auto sink = [&](std::span<const std::byte> block) {
      return writer(context, std::exchange(offset, offset + block.size()), block.data(), block.size()) == 0;
    };
    LOADCAST_TRY(loadcast::save(handle.forecaster, Sink(sink), text_of(note)));
    return {};
  });
}

LoadcastStatus loadcast_forecaster_load(const void* file, size_t file_bytes, void* buffer, size_t bytes,
                                        LoadcastForecaster** forecaster) {
  if (file == nullptr) {
    return status_of(Status(no_file));
  }
  const Result<std::span<std::byte>> room = buffer_of(buffer, bytes, forecaster);
  return room ? status_of(c::load(bytes_of(file, file_bytes), *room, *forecaster)) : status_of(room);
}

LoadcastStatus loadcast_forecaster_load_blocks(LoadcastReader reader, void* context, void* buffer, size_t bytes,
                                               LoadcastForecaster** forecaster) {
  if (reader == nullptr) {
    return status_of(require_option(false, "the reader is NULL: give a function that fetches blocks"));
  }
  const auto source = [&](std::size_t offset, std::span<std::byte> block) {
    return reader(context, offset, block.data(), block.size()) == 0;
  };
  const Result<std::span<std::byte>> room = buffer_of(buffer, bytes, forecaster);
  return room ? status_of(c::load(Source(source), *room, *forecaster)) : status_of(room);
}

LoadcastStatus loadcast_inspect(const void* file, size_t file_bytes, LoadcastFileInfo* info) {
  return status_of([&]() -> Status {
    LOADCAST_TRY(check_struct(info, "give a LoadcastFileInfo whose size is its sizeof"));
    const Result<ModelFileInfo> found = file != nullptr ? inspect(bytes_of(file, file_bytes)) : no_file;
    LOADCAST_TRY(found);
    info->method = found->scalar_bytes == sizeof(float) ? method_named(found->kind) : 0;
    info->version = found->version;
    info->file_bytes = found->file_bytes;
    info->note = found->note.data();
    info->note_bytes = found->note.size();
    return {};
  }());
}

}  // extern "C"
}  // namespace loadcast::inline LOADCAST_ABI::detail::c
// NOLINTEND(misc-definitions-in-headers)

#include <loadcast/core/detail/restore_macros.inc>
