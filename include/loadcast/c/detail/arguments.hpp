#pragma once

#include <loadcast/loadcast.h>

#include <cstddef>
#include <cstdint>
#include <loadcast/core/result.hpp>
#include <loadcast/series/weather.hpp>
#include <loadcast/time/time.hpp>
#include <optional>
#include <span>
#include <string_view>

// Checks and conversions of what the C functions take and return.
namespace loadcast::inline LOADCAST_ABI::detail::c {

constexpr std::int32_t code_of(ErrorCode code) noexcept { return static_cast<std::int32_t>(code) + 1; }

template <class T>
LoadcastStatus status_of(const Result<T>& result) noexcept {
  return result ? LoadcastStatus{LOADCAST_OK, ""}
                : LoadcastStatus{code_of(result.error().code), result.error().message};
}

/// Each struct has had one size so far. When one grows, its size must too, and its older sizes must pass here.
template <class Struct>
Status check_struct(const Struct* given, const char* message) noexcept {
  return require_option(given != nullptr && given->size == sizeof(Struct), message);
}

inline Instant instant(std::int64_t seconds) noexcept { return Instant(Duration(seconds)); }
inline std::int64_t seconds(Instant time) noexcept { return time.time_since_epoch().count(); }
inline std::int64_t seconds(Duration span) noexcept { return span.count(); }

template <class Time>
std::int64_t seconds(const std::optional<Time>& time) noexcept {
  return time ? seconds(*time) : LOADCAST_NEVER;
}

template <class T>
std::optional<T> optional_of(const T* value) noexcept {
  return value != nullptr ? std::optional(*value) : std::nullopt;
}

/// Empty for NULL.
template <class T>
std::span<T> span_of(T* first, std::size_t count) noexcept {
  return {first, first != nullptr ? count : 0};
}

inline std::span<const std::byte> bytes_of(const void* first, std::size_t count) noexcept {
  return span_of(static_cast<const std::byte*>(first), count);
}

inline std::string_view text_of(const char* text) noexcept { return text != nullptr ? text : ""; }

constexpr std::uint32_t flag_of(WeatherChannel channel) noexcept { return 1U << static_cast<unsigned>(channel); }

/// Whether `flags` is `none`, or has none but the lowest `count` flags.
constexpr bool is_set(std::uint32_t flags, std::size_t count, std::uint32_t none) noexcept {
  return flags == none || flags >> count == 0;
}

inline Result<Weather<float>> weather_of(const LoadcastWeather* given) noexcept {
  LOADCAST_TRY(check_struct(given, "give a LoadcastWeather whose size is its sizeof"));
  LOADCAST_TRY(
      require_option(given->channels != 0 && is_set(given->channels, weather_channels.size(), LOADCAST_NO_WEATHER),
                     "LoadcastWeather.channels must name the values that are given, such as LOADCAST_TEMPERATURE"));
  Weather<float> weather;
  for (const WeatherChannel channel : weather_channels) {
    if ((given->channels & flag_of(channel)) != 0) {
      weather[channel] = weather_field(*given, channel);
    }
  }
  return weather;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail::c
