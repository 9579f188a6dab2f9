#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/detail/number_cell.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/time_cell.hpp>
#include <loadcast/io/detail/time_text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/time/zone.hpp>
#include <string>
#include <string_view>

// Times, durations and numbers as text, whatever the host's locale.
namespace loadcast::inline LOADCAST_ABI::io {

/// As "2024-01-01T00:00:00Z", within the years 1 to 9999.
inline std::string format_time(Instant time) {
  const auto text = detail::time_text(time);
  return {text.data(), text.size()};
}

namespace detail {

struct TimeUnit {
  std::string_view names;  ///< The first letter is the one that is written.
  std::int64_t seconds;
};
inline constexpr std::array<TimeUnit, 4> time_units{{{"d", 86400}, {"h", 3600}, {"m min", 60}, {"s", 1}}};

}  // namespace detail

/// As "15m", "7h" or "10d": in the largest unit that needs no fraction.
inline std::string format_duration(Duration duration) {
  const detail::TimeUnit unit = *std::find_if(detail::time_units.begin(), detail::time_units.end(),
                                              [&](const auto& each) { return duration.count() % each.seconds == 0; });
  return std::to_string(duration.count() / unit.seconds) + unit.names.front();
}

/// The shortest text that reads back as `value`, and nothing for NaN and infinity.
template <Real T>
std::string format_number(T value) {
  if (!is_finite(value)) {
    return {};
  }
  if (value == 0) {
    return "0";
  }
  std::array<char, 48> text{};
  const bool ordinary = std::abs(value) >= static_cast<T>(1e-5) && std::abs(value) < static_cast<T>(1e15);
  const auto format = ordinary ? std::chars_format::fixed : std::chars_format::scientific;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format).ptr};
}

/// Reads "15m", "7h", "10d" or "30s".
inline Result<Duration> parse_duration(std::string_view text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const std::int64_t count = digits <= 9 ? detail::parse_whole(text.substr(0, digits)).value_or(0) : 0;
  for (const detail::TimeUnit& unit : detail::time_units) {
    if (count > 0 && detail::is_one_of(detail::trim(text.substr(digits)), unit.names)) {
      return Duration{count * unit.seconds};
    }
  }
  return detail::bad_option(
      {detail::quote(text), " is not a duration: write a whole number and a unit, as 15m, 7h or 10d"});
}

/// Reads "2024-01-01T00:00:00Z". Without an offset the time is on the clock of `zone`; a date alone is its midnight.
inline Result<Instant> parse_time(std::string_view text, const Zone& zone = {}) {
  const std::optional<detail::Stamp> stamp = detail::parse_stamp(detail::trim(text));
  const bool plain = stamp && stamp->date && stamp->date->ordered && !stamp->until && !stamp->has_mark &&
                     stamp->time.value_or(0) <= detail::seconds_per_day;
  const std::optional<Date> date = plain ? stamp->date->in(DateOrder::ymd) : std::nullopt;
  if (!date) {
    return detail::bad_option({detail::quote(text), " is not a time: write one as 2024-01-31 or 2024-01-31T12:00:00Z"});
  }
  const LocalTime local = *date + Duration{stamp->time.value_or(0)};
  return stamp->offset ? Instant{local.time_since_epoch() - std::chrono::minutes{*stamp->offset}}
                       : zone.to_instant(local);
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
