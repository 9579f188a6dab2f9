#pragma once

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <loadcast/time/zone.hpp>

namespace fuzz {

inline void require(bool holds) {
  if (!holds) {
    std::abort();
  }
}

/// Whatever a parser accepts keeps every conversion within reach of UTC.
inline void check_zone(const loadcast::Zone& zone) {
  using namespace std::chrono;
  const auto check_around = [&](loadcast::Instant time) {
    require(abs(zone.offset(time)) < 26h);
    for (const auto choose : {loadcast::Choose::earlier, loadcast::Choose::later}) {
      require(abs(zone.to_instant(zone.to_local(time) + 30min, choose) - time) < 53h);
    }
  };
  for (loadcast::Instant time = sys_days{2023y / 12 / 31}; time < sys_days{2025y / 1 / 9}; time += days{17}) {
    check_around(time);
  }
  for (const loadcast::ZoneTransition& transition : zone.transitions()) {
    check_around(std::clamp(transition.at, loadcast::detail::first_instant, loadcast::detail::last_instant) - 1s);
  }
  require(abs(zone.offset(loadcast::Instant::min())) < 26h && abs(zone.offset(loadcast::Instant::max())) < 26h);
}

}  // namespace fuzz
