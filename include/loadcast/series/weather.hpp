#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <optional>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

enum class WeatherChannel : std::uint8_t { temperature, irradiance, cloud, wind, humidity };

inline constexpr std::array weather_channels{WeatherChannel::temperature, WeatherChannel::irradiance,
                                             WeatherChannel::cloud, WeatherChannel::wind, WeatherChannel::humidity};

constexpr std::string_view to_string(WeatherChannel channel) noexcept {
  constexpr std::array<std::string_view, 5> names{"temperature", "irradiance", "cloud", "wind", "humidity"};
  return names[static_cast<std::size_t>(channel)];
}

namespace detail {

template <class Fields>
constexpr auto& weather_field(Fields& fields, WeatherChannel channel) noexcept {
  const std::array all{&fields.temperature, &fields.irradiance, &fields.cloud, &fields.wind, &fields.humidity};
  return *all[static_cast<std::size_t>(channel)];
}

}  // namespace detail

/// The weather at one time, observed or forecast. What is left out, or NaN, is unknown.
template <Real T>
struct Weather {
  std::optional<T> temperature{};  ///< °C
  std::optional<T> irradiance{};   ///< W/m², global horizontal
  std::optional<T> cloud{};        ///< %
  std::optional<T> wind{};         ///< m/s
  std::optional<T> humidity{};     ///< %

  constexpr std::optional<T>& operator[](WeatherChannel channel) noexcept {
    return detail::weather_field(*this, channel);
  }
  constexpr const std::optional<T>& operator[](WeatherChannel channel) const noexcept {
    return detail::weather_field(*this, channel);
  }
};

/// The channels that a site keeps room for. One that never arrives costs memory, not accuracy.
struct WeatherChannels {
  bool temperature = true;
  bool irradiance = true;
  bool cloud = false;
  bool wind = false;
  bool humidity = false;

  static constexpr WeatherChannels none() noexcept { return {.temperature = false, .irradiance = false}; }
  static constexpr WeatherChannels all() noexcept { return {.cloud = true, .wind = true, .humidity = true}; }

  constexpr bool& operator[](WeatherChannel channel) noexcept { return detail::weather_field(*this, channel); }
  constexpr bool operator[](WeatherChannel channel) const noexcept { return detail::weather_field(*this, channel); }

  constexpr std::size_t count() const noexcept {
    std::size_t total = 0;
    for (const WeatherChannel channel : weather_channels) {
      total += (*this)[channel] ? 1U : 0U;
    }
    return total;
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
