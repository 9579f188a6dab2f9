#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// As "2024-01-01T00:00:00Z", within the years 1 to 9999. It has no terminator.
inline std::array<char, 20> time_text(Instant time) noexcept {
  using namespace std::chrono;
  time = std::clamp(time, loadcast::detail::first_instant, loadcast::detail::last_instant + days{1} - Duration{1});
  const year_month_day date{floor<days>(time)};
  const auto second = static_cast<unsigned>((time - floor<days>(time)).count());
  std::array<char, 20> text{};
  std::copy_n("0000-00-00T00:00:00Z", text.size(), text.begin());
  const auto put = [&](std::size_t end, unsigned value) {
    for (; value > 0; value /= 10) {
      text[--end] = static_cast<char>('0' + (value % 10));
    }
  };
  put(4, static_cast<unsigned>(int{date.year()}));
  put(7, unsigned{date.month()});
  put(10, unsigned{date.day()});
  put(13, second / 3600);
  put(16, second / 60 % 60);
  put(19, second % 60);
  return text;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
