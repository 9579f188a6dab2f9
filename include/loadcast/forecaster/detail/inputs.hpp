#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/forecaster/detail/forecast_checks.hpp>
#include <loadcast/series/detail/findings_log.hpp>
#include <loadcast/series/detail/weather_screen.hpp>
#include <optional>

// The way of the weather and the host's inputs into the Timeline.
namespace loadcast::inline LOADCAST_ABI::detail {

/// Call before an input is stored.
template <Real T>
void note_if_late(const TimelineWriter<T>& timeline, FindingsLog& findings, std::size_t input, Slot slot,
                  T value) noexcept {
  if (timeline.lacked(input, slot)) {
    findings.add({Fault::late_input, timeline.grid().start(slot), static_cast<double>(value)}, true);
  }
}

/// Sets `given` to the present if any of it is believed.
template <Real T>
Status take_weather(TimelineWriter<T>& timeline, WeatherScreen<T>& screen, FindingsLog& findings, Instant time,
                    const Weather<T>& weather, std::optional<Slot>& given) noexcept {
  LOADCAST_TRY(check_time(time));
  for (const WeatherChannel channel : weather_channels) {
    LOADCAST_TRY(require_option(timeline.site().weather[channel] || !is_finite(weather[channel].value_or(missing<T>())),
                                "the site has no room for this weather: turn it on in Site::weather"));
  }
  for (const WeatherChannel channel : weather_channels) {
    const T value = weather[channel].value_or(missing<T>());
    if (plausible_weather(channel, static_cast<double>(value)) && screen.believes(timeline, channel, time, value)) {
      const std::size_t input = *timeline.input_of(channel);
      note_if_late(timeline, findings, input, timeline.grid().slot(time), value);
      timeline.set_weather(input, time, value);
      given = timeline.present();
    } else if (is_finite(value)) {
      findings.add({Fault::bad_input, time, static_cast<double>(value)}, true);
    }
  }
  return {};
}

template <Real T>
Status take_input(TimelineWriter<T>& timeline, FindingsLog& findings, std::size_t input, Instant from, Instant to,
                  T value) noexcept {
  LOADCAST_TRY(check_period(from, to));
  LOADCAST_TRY(require_option(input < timeline.site().own_inputs, "no such input: raise Site::own_inputs"));
  LOADCAST_TRY(require_option(to - from <= std::chrono::days(366), "give an input for at most a year"));
  const bool usable = within(static_cast<double>(value), -largest_reading, largest_reading);
  if (const Slot ended = std::min(timeline.grid().slot(to - Duration(1)), timeline.latest());
      usable && ended >= timeline.grid().slot(from)) {
    note_if_late(timeline, findings, timeline.own_input(input), ended, value);
  }
  timeline.set_input(timeline.own_input(input), from, to, usable ? value : missing<T>());
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
