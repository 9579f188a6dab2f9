#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// No meter reads more, and the square of this still fits a float.
inline constexpr double largest_reading = 1e15;

constexpr bool in_calendar(Instant time) noexcept { return time >= first_instant && time <= last_instant; }

inline double seconds_in(Duration span) noexcept { return static_cast<double>(span.count()); }

struct Reading {
  Instant time{};
  double value = 0;

  void archive(Archive& archive) noexcept {
    archive(time, value);
    archive.check(in_calendar(time));
  }
};

/// Whether `value` is a code that loggers write for "no value". Close to the `previous` reading, it is a reading.
inline bool is_sentinel(double value, const double& previous) noexcept {
  static constexpr std::array codes{999.0,      999.9,   9999.0,  9999.9,  99999.0,      999999.0,     9999999.0,
                                    99999999.0, 32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0, 4294967295.0};
  const auto matches = [&](double code) { return std::abs(std::abs(value) - code) <= 2e-8 * code + 5e-4; };
  return std::abs(value) > 998 && std::any_of(codes.begin(), codes.end(), matches) &&
         !(is_finite(previous) && std::abs(value - previous) <= 0.75 * std::abs(value));
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
