#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/series/detail/timeline_writer.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Turns away weather that is absurd for the site and the season, as it is after a provider has changed its unit.
///
/// A wrong unit also gives values that look possible, such as a dull day in kJ/m². So once two are absurd, the channel
/// is distrusted for as long again as they have kept coming, and what it gave for the time ahead is withdrawn.
template <Real T>
class WeatherScreen {
 public:
  /// Learns the weather of the interval that has just ended.
  void learn(const Timeline<T>& timeline) noexcept {
    const Slot slot = timeline.end() - 1;
    const T days = 1 / static_cast<T>(timeline.site().steps_per_day());
    for (std::size_t index = 0; index < screened.size(); ++index) {
      if (const T value = timeline.weather(screened[index], slot); is_finite(value)) {
        Channel& channel = channels_[index];
        channel.days = std::min(channel.days + days, memory_days);
        const T rate = days / channel.days;
        channel.mean += (value - channel.mean) * rate;
        // Dull days in a wrong unit pass, and must not make way for the bright ones.
        const bool free = screened[index] == WeatherChannel::temperature || channel.days < 2 * least_days;
        const T most = free ? value : std::max(channel.high, channel.mean) * (1 + (rise_a_day * days));
        channel.high = std::max(std::min(value, most), channel.high + ((channel.mean - channel.high) * rate));
        channel.low = std::min(value, channel.low + ((channel.mean - channel.low) * rate));
        channel.learned = timeline.grid().start(slot);
      }
    }
  }

  bool believes(TimelineWriter<T>& timeline, WeatherChannel which, Instant time, T value) noexcept {
    const auto index = static_cast<std::size_t>(std::ranges::find(screened, which) - screened.begin());
    if (index == screened.size() || channels_[index].days < least_days) {
      return true;
    }
    Channel& channel = channels_[index];
    if (std::chrono::abs(time - channel.learned) > timeline.site().cleaning.longest_fault + timeline.site().horizon) {
      channel = {};  // The season has moved on, or the new unit has come to stay.
      return true;
    }
    const bool suspect = channel.since && time <= channel.until + doubt_lasts;
    const bool distrusted = suspect && channel.until > *channel.since;
    if (!absurd(timeline, which, channel, time, value, suspect)) {
      return !distrusted || which == WeatherChannel::temperature ||
             time > channel.until + std::min<Duration>(channel.until - *channel.since, doubt_lasts);
    }
    channel.since = suspect ? std::min(*channel.since, time) : time;
    channel.until = suspect ? std::max(channel.until, time) : time;
    if (channel.until > *channel.since && which != WeatherChannel::temperature) {
      timeline.withdraw_weather(*timeline.input_of(which), time - std::chrono::hours(12), time);
    }
    return false;
  }

  void archive(Archive& archive) noexcept { archive(channels_); }

 private:
  // Cloud and humidity may take any value at any time.
  static constexpr std::array screened{WeatherChannel::temperature, WeatherChannel::irradiance, WeatherChannel::wind};
  static constexpr T least_days = 5;    // Fewer may all have been dull.
  static constexpr T memory_days = 45;  // About a season's half.
  static constexpr std::chrono::hours doubt_lasts{48};
  static constexpr T kelvin_beyond = 25;        // Heat waves and cold snaps pass the last weeks' extremes by less,
  static constexpr T kelvin_an_hour = 18;       // and come more slowly; a turn to °F leaps further above -17 °C.
  static constexpr T rise_a_day = T{0.5F};      // Of the highest, while values lie above it: a tenth on a bright day.
  static constexpr T doubted_growth = T{1.3F};  // In place of the next, once a channel is suspect.
  static constexpr T most_growth = 2;           // Of the highest irradiance or wind. kJ/m² and km/h give 3.6.
  static constexpr T clear_winter_day = 500;    // W/m², which may follow weeks of gloom.
  static constexpr T storm = 30;                // m/s, which may follow weeks of calm.

  struct Channel {
    T days = 0;
    T mean = 0;
    T low = 0;
    T high = 0;
    Instant learned{};
    std::optional<Instant> since{};  // The first and the last time of a run of absurd values.
    Instant until{};

    void archive(Archive& archive) noexcept {
      archive(days, mean, low, high, learned, since, until);
      archive.check(is_finite(days) && days >= 0 && in_calendar(learned) && in_calendar(since.value_or(until)) &&
                    in_calendar(until));
    }
  };

  static bool absurd(const Timeline<T>& timeline, WeatherChannel which, const Channel& channel, Instant time, T value,
                     bool suspect) noexcept {
    if (which != WeatherChannel::temperature) {
      return value > std::max((suspect ? doubted_growth : most_growth) * channel.high,
                              which == WeatherChannel::wind ? storm : clear_winter_day);
    }
    const T from_fahrenheit = (value - 32) * 5 / 9;
    const bool likelier = std::abs(from_fahrenheit - channel.mean) < std::abs(value - channel.mean);
    const auto leaps = [&] {
      const T before = timeline.weather(which, timeline.grid().slot(time - std::chrono::hours(1)));
      return value > channel.high && is_finite(before) && value - before > kelvin_an_hour;
    };
    return value > channel.high + kelvin_beyond || value < channel.low - kelvin_beyond ||
           (likelier && (suspect || leaps()));
  }

  std::array<Channel, screened.size()> channels_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
