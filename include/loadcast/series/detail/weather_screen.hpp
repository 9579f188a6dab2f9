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
    const Instant present = timeline.grid().start(timeline.end());
    const Duration longest = timeline.site().cleaning.longest_fault;
    if (present - channel.learned > longest) {
      channel = {};  // The season has moved on.
    }
    if (channel.days == 0 || std::chrono::abs(time - present) > longest + timeline.site().horizon) {
      return true;
    }
    return which == WeatherChannel::temperature ? believes_temperature(timeline, channel, time, value)
                                                : believes_size(timeline, which, channel, time, value);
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
  static constexpr T brightest = 1500;          // W/m²: more than the sun gives.
  static constexpr T growth_from_means =
      12;                               // A step over an hour keeps means, and a winter's noon is five times the day's.
  static constexpr T season_days = 10;  // Longer than a heat wave, which must not pass for °F.
  static constexpr T clear_fit = 4;     // Times nearer to the mean. A day in °C passes that near.
  static constexpr T storm = 30;        // m/s, which may follow weeks of calm.

  struct Channel {
    T days = 0;
    T mean = 0;
    T low = 0;
    T high = 0;
    Instant learned{};
    std::optional<Instant> since{};  // The first and the last time of a run of absurd values.
    Instant until{};

    bool suspect(Instant time) const noexcept { return since && time <= until + doubt_lasts; }
    void doubt(Instant time) noexcept {
      const bool goes_on = suspect(time);
      since = std::min(goes_on ? *since : time, time);
      until = goes_on ? std::max(until, time) : time;
    }

    void archive(Archive& archive) noexcept {
      archive(days, mean, low, high, learned, since, until);
      archive.check(is_finite(days) && days >= 0 && in_calendar(learned) && in_calendar(since.value_or(until)) &&
                    in_calendar(until));
    }
  };

  static bool believes_temperature(const Timeline<T>& timeline, Channel& channel, Instant time, T value) noexcept {
    const T converted = (value - 32) * 5 / 9;
    const bool suspect = channel.suspect(time);
    // In a hard frost the two scales meet, so a doubt that has lasted yields only to a clear fit.
    const T margin = suspect && channel.until - *channel.since > doubt_lasts ? clear_fit : 1;
    const bool fits_fahrenheit = std::abs(converted - channel.mean) < margin * std::abs(value - channel.mean);
    const auto leaps = [&] {
      const T before =
          timeline.weather(WeatherChannel::temperature, timeline.grid().slot(time - std::chrono::hours(1)));
      return timeline.grid().uniform() && value > channel.high && is_finite(before) && value - before > kelvin_an_hour;
    };
    if (value <= channel.high + kelvin_beyond && value >= channel.low - kelvin_beyond &&
        !(fits_fahrenheit && (suspect || leaps()))) {
      channel.since = suspect && time < *channel.since ? channel.since : std::nullopt;
      return true;
    }
    if (fits_fahrenheit && suspect && time > channel.until) {  // Follow the season, so as to know °F for good.
      const T days = static_cast<T>(static_cast<std::int32_t>((time - channel.until).count())) / 86400;
      const T shift = (converted - channel.mean) * days / season_days;
      channel.mean += shift;
      channel.low += shift;
      channel.high += shift;
      channel.learned = time;
    }
    channel.doubt(time);
    return false;
  }

  static bool believes_size(TimelineWriter<T>& timeline, WeatherChannel which, Channel& channel, Instant time,
                            T value) noexcept {
    const bool suspect = channel.suspect(time);
    const bool sun = which == WeatherChannel::irradiance;
    const T growth = timeline.grid().uniform() ? (suspect ? doubted_growth : most_growth) : growth_from_means;
    const T harmless = sun ? (timeline.grid().uniform() ? clear_winter_day : brightest) : storm;
    if (value <= std::max(growth * channel.high, harmless)) {
      return !suspect || channel.until == *channel.since ||
             time > channel.until + std::min<Duration>(channel.until - *channel.since, doubt_lasts);
    }
    channel.learned = sun && value > brightest ? time : channel.learned;  // No season explains that.
    channel.doubt(time);
    if (channel.until > *channel.since) {
      timeline.withdraw_weather(*timeline.input_of(which), time - std::chrono::hours(12), time);
    }
    return false;
  }

  std::array<Channel, screened.size()> channels_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
