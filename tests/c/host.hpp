#pragma once

#include <doctest/doctest.h>
#include <loadcast/loadcast.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

// What a C program would have around a forecaster.
namespace c_host {

using Bytes = std::vector<std::byte>;

inline constexpr std::int64_t hour = 3600;
inline constexpr std::int64_t start = 1709510400;  // Monday, 4 March 2024

inline void must(LoadcastStatus status) {
  REQUIRE(std::string_view(status.message) == "");
  REQUIRE(status.code == LOADCAST_OK);
}

/// Whether a call failed with this code, and with these words in its message.
inline bool refused(LoadcastStatus status, std::int32_t code, std::string_view words) {
  const bool right = status.code == code && std::string_view(status.message).find(words) != std::string_view::npos;
  if (!right) {
    MESSAGE(status.code, ": ", doctest::String(status.message));
  }
  return right;
}

template <class Struct>
Struct blank() {
  return {.size = sizeof(Struct)};
}

/// Three-hour steps, and for auto a small ensemble.
inline LoadcastOptions coarse(std::int32_t method) {
  LoadcastOptions options{.size = sizeof options, .method = method, .step_seconds = 3 * hour, .horizon_steps = 8};
  if (method == LOADCAST_AUTO) {
    options.examples = 768;
    options.trees = 4;
    options.epochs = 6;
  }
  return options;
}

inline std::size_t needed(const LoadcastOptions& options) {
  std::size_t bytes = 0;
  must(loadcast_forecaster_memory_needed(&options, &bytes));
  return bytes;
}

inline Bytes checkpoint_of(const LoadcastForecaster* forecaster, const char* note = nullptr) {
  std::size_t bytes = 0;
  must(loadcast_forecaster_saved_size(forecaster, note, &bytes));
  Bytes file(bytes);
  must(loadcast_forecaster_save(forecaster, note, file.data(), file.size(), nullptr));
  return file;
}

inline int read_block(void* file, std::size_t offset, void* block, std::size_t bytes) {
  const Bytes& from = *static_cast<const Bytes*>(file);
  if (offset + bytes > from.size()) {
    return 1;
  }
  std::copy_n(from.data() + offset, bytes, static_cast<std::byte*>(block));
  return 0;
}

/// A forecaster in a buffer of just the size that it asks for.
struct Host {
  explicit Host(const LoadcastOptions& options) : buffer(needed(options)) {
    must(loadcast_forecaster_create(&options, buffer.data(), buffer.size(), &forecaster));
  }

  /// Gives three-hourly readings from the start on, and returns the time after them.
  std::int64_t learn(std::int64_t days) const {
    for (std::int64_t step = 0; step < 8 * days; ++step) {
      const auto load = static_cast<double>(10 + (step % 8) + (step * step % 3));
      must(loadcast_forecaster_observe(forecaster, start + (3 * hour * step), load, 0));
    }
    return start + (24 * hour * days);
  }

  Bytes buffer;
  LoadcastForecaster* forecaster = nullptr;
};

}  // namespace c_host
