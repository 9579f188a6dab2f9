#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/series/detail/timeline_writer.hpp>
#include <loadcast/series/timeline.hpp>

// The cleaning of the rolling-weighted method. It looks both ways in time, so it is for a refit's snapshot alone.
namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T>
double load_deviation(const Timeline<T>& timeline, Slot first) noexcept {
  FiniteVariance variance;
  for (Slot slot = first; slot < timeline.end(); ++slot) {
    variance.add(timeline.load(slot));
  }
  return std::sqrt(variance.value());
}

/// Withdraws stretches of three hours and six steps or more whose loads lie within `range` of each other.
/// Those at zero stay: they are a PV meter's nights.
template <Real T>
void drop_flat_stretches(TimelineWriter<T>& timeline, Slot first, double range) noexcept {
  constexpr std::chrono::hours min_length{3};  // A real load is often steady for an hour or two,
  constexpr std::size_t min_steps = 6;         // and a few readings can agree by chance.
  const auto shortest = static_cast<Slot>(std::max(timeline.site().steps_in(min_length), min_steps));
  for (Slot start = first; start < timeline.end();) {
    auto low = static_cast<double>(timeline.load(start));
    double high = low;
    Slot end = start;
    for (; is_finite(timeline.load(end)); ++end) {
      low = std::min(low, static_cast<double>(timeline.load(end)));
      high = std::max(high, static_cast<double>(timeline.load(end)));
      if (high - low > range) {
        break;
      }
    }
    const bool stuck = end - start >= shortest && std::abs(static_cast<double>(timeline.load(start))) > range;
    for (Slot slot = start; stuck && slot < end; ++slot) {
      timeline.amend(slot, missing<T>());
    }
    start = end - start >= shortest ? end : start + 1;
  }
}

/// Withdraws loads that are further than `limit` from the median of the seven intervals around them.
template <Real T>
void drop_outliers(TimelineWriter<T>& timeline, Slot first, double limit) noexcept {
  constexpr Slot reach = 3;             // The median then ignores a burst of up to three bad loads.
  constexpr std::size_t min_known = 3;  // Of two loads, neither can be called the outlier.
  for (Slot slot = first; slot < timeline.end(); ++slot) {
    std::array<T, (2 * reach) + 1> sorted{};
    std::size_t known = 0;
    for (Slot near = slot - reach; near <= slot + reach; ++near) {
      if (const T load = timeline.load(near); is_finite(load)) {
        std::size_t place = known++;
        for (; place > 0 && sorted[place - 1] > load; --place) {
          sorted[place] = sorted[place - 1];
        }
        sorted[place] = load;
      }
    }
    const T load = timeline.load(slot);
    if (is_finite(load) && known >= min_known && std::abs(static_cast<double>(load - sorted[known / 2])) > limit) {
      timeline.amend(slot, missing<T>());
    }
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
