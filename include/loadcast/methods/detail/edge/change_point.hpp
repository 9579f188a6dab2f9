#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/methods/detail/edge/change_detector.hpp>
#include <loadcast/methods/detail/edge/forecast_log.hpp>
#include <loadcast/series/timeline.hpp>
#include <utility>

// When a change that has been detected began.
namespace loadcast::inline LOADCAST_ABI::detail {

/// The likeliest start of a new gain, under Laplace errors. A CUSUM's own `start` may be a little early, and one load
/// from before a change of unit would outweigh a day of later ones.
template <Real T>
LOADCAST_COLD Slot first_at_new_gain(const Timeline<T>& timeline, const ForecastLog<T>& log,
                                     const typename ChangeDetector<T>::Sample& now, Slot start,
                                     Slot earliest) noexcept {
  start = std::max(start, log.oldest());
  const auto later_mean = [&](const auto& term) {
    FadingMean<T> mean;
    for (Slot slot = (start + now.slot + 1) / 2; slot <= now.slot; ++slot) {
      if (is_finite(timeline.load(slot) - log.expected(slot))) {
        mean.add(std::abs(term(timeline.load(slot), log.expected(slot))), 1, mean.weight + 1);
      }
    }
    return mean.value;
  };
  const T size = later_mean([](T, T expected) { return expected; });
  const T gain = size > 0 ? later_mean([](T load, T) { return load; }) / size : 1;
  const T error = std::max({later_mean([&](T load, T expected) { return load - (gain * expected); }),
                            gain * now.expected_error, std::numeric_limits<T>::epsilon() * now.expected_error});
  const T narrowing = std::log(now.served_error / error);
  T evidence = 0;
  T most = 0;
  Slot best = now.slot;
  for (Slot slot = now.slot; slot >= std::max(earliest, log.oldest()); --slot) {
    const auto miss = [&](T factor) { return std::abs(timeline.load(slot) - (factor * log.expected(slot))); };
    evidence += is_finite(miss(1)) ? narrowing + (miss(now.gain) / now.served_error) - (miss(gain) / error) : 0;
    best = evidence > std::exchange(most, std::max(most, evidence)) ? slot : best;
  }
  return best;
}

/// Goes back over a gap of up to a day: the cleaner may have taken a change's first loads for a dead meter's.
template <Real T>
Slot before_gap(const Timeline<T>& timeline, Slot slot) noexcept {
  const Slot earliest = slot - static_cast<Slot>(timeline.site().steps_per_day());
  while (slot > earliest && !is_finite(timeline.measured(slot - 1))) {
    --slot;
  }
  return slot;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
