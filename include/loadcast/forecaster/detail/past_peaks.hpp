#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/forecaster/detail/marginals.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// How far a window's peak rose above its highest forecast on past days. Days whose forecast was like today's weigh
/// most, as in an analog ensemble, so a Sunday is judged by Sundays.
template <Real T>
class PastPeaks {
 public:
  using Knots = typename ErrorDistribution<T>::Knots;

  /// For `count` neighbouring rows from `first` on.
  PastPeaks(const Marginals<T>& marginals, std::size_t first, std::size_t count) noexcept {
    const PastForecasts<T>& past = marginals.record.past();
    const Slot from = marginals.request.targets[first];
    const Slot blocks_from = past.block_of(from) + (past.middle(past.block_of(from)) < from ? 1 : 0);
    Slot blocks = 0;
    for (Slot at = past.middle(blocks_from) - from; at < static_cast<Slot>(count); at += past.length(), ++blocks) {
      const T value = marginals.request.values[first + static_cast<std::size_t>(at)];
      highest_ = blocks == 0 ? value : std::max(highest_, value);
    }
    const Timeline<T>& timeline = marginals.timeline;
    const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
    const Slot to = from + static_cast<Slot>(count);
    const Slot days_since = (to - past.middle(past.end()) + per_day - 1) / per_day;
    const auto newest = static_cast<int>(std::clamp<Slot>(days_since, 1, stale_days));
    for (int age = 0; blocks > 0 && past.begin() < past.end() && age < static_cast<int>(days_.size()); ++age) {
      add_day(past, past.block_of(timeline.grid().days_before(past.middle(blocks_from), newest + age)), blocks, age);
    }
    weigh();
    // Windows of several days overlap, and whole blocks fit a short window badly.
    const T evidence = weight_ / std::max<T>(static_cast<T>(count) / static_cast<T>(per_day), 1);
    const T fit = 1 - std::min<T>(static_cast<T>(past.length()) / static_cast<T>(count), 1);
    trust_ = fit * evidence / (evidence + doubt_days);
  }

  /// From 0 to 1: how much the past days can tell of this window.
  T trust() const noexcept { return trust_; }

  /// The peak's quantiles, where today's errors are `scale` times those of the kept forecasts. Needs some trust.
  Knots knots(T scale) const noexcept {
    Knots knots{};
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      // A new day is one more among the n that count, so the level p lies at p (n + 1) of them.
      const auto level = static_cast<T>(ErrorDistribution<T>::levels[knot]);
      knots[knot] = quantile(level + ((level - T{0.5F}) / effective_days_));
    }
    // A month does not show one day in a hundred, so each tail goes on at least as a normal one would.
    constexpr T outer = T{0.468F};      // (z 0.97 - z 0.9) / z 0.9
    constexpr T outermost = T{0.743F};  // (z 0.99 - z 0.97) / (z 0.97 - z 0.9)
    knots[7] = std::max(knots[7], knots[6] + (outer * (knots[6] - knots[4])));
    knots[8] = knots[7] + (outermost * (knots[7] - knots[6]));
    knots[1] = std::min(knots[1], knots[2] + (outer * (knots[2] - knots[4])));
    knots[0] = knots[1] + (outermost * (knots[1] - knots[2]));
    for (T& knot : knots) {
      knot = highest_ + (scale * knot);
    }
    return knots;
  }

 private:
  static constexpr Slot stale_days = 60;       // After a longer silence, the kept days are of another season.
  static constexpr T fade_days = 30;           // The season moves the peaks.
  static constexpr T likeness = 2;             // A forecast that differs by this many mean deviations weighs a quarter.
  static constexpr T pull = T{0.2F};           // Peaks follow a difference between forecasts by less than all of it.
  static constexpr T doubt_days = T{0.4F};     // So many like days count as much as the intervals' own distributions.
  static constexpr T least_present = T{0.8F};  // Of a day's blocks. With fewer, its peak may well be in the gap.

  struct Day {
    T excess = 0;      // Of the peak over the highest forecast.
    T difference = 0;  // Of that forecast from today's.
    T weight = 0;
  };

  void add_day(const PastForecasts<T>& past, Slot from, Slot blocks, int age) noexcept {
    typename PastForecasts<T>::Entry most;
    T present = 0;
    for (Slot block = from; block < from + blocks; ++block) {
      if (const auto entry = past.at(block); is_finite(entry.forecast) && is_finite(entry.peak)) {
        most.forecast = present > 0 ? std::max(most.forecast, entry.forecast) : entry.forecast;
        most.peak = present > 0 ? std::max(most.peak, entry.peak) : entry.peak;
        present += 1;
      }
    }
    if (present >= least_present * static_cast<T>(blocks)) {
      days_[size_++] = {.excess = most.peak - most.forecast,
                        .difference = most.forecast - highest_,
                        .weight = std::exp(static_cast<T>(-age) / fade_days)};
    }
  }

  /// Gives the days their weights, and sorts them by their excess.
  void weigh() noexcept {
    const std::span<Day> days = std::span(days_).first(size_);
    T mean = 0;
    T deviation = 0;
    for (const Day& day : days) {
      mean += day.excess / static_cast<T>(size_);
    }
    for (const Day& day : days) {
      deviation += std::abs(day.excess - mean) / static_cast<T>(size_);
    }
    const T reach = std::max({likeness * deviation, std::abs(highest_) / 254, T{1e-20F}});  // As fine as is kept.
    T squares = 0;
    for (std::size_t index = 0; index < size_; ++index) {
      Day& day = days[index];
      day.weight /= square(1 + square(std::min<T>(std::abs(day.difference) / reach, 1000)));
      day.excess += pull * day.difference;
      weight_ += day.weight;
      squares += square(day.weight);
      for (std::size_t at = index; at > 0 && days[at].excess < days[at - 1].excess; --at) {
        std::swap(days[at], days[at - 1]);
      }
    }
    effective_days_ = squares > 0 ? square(weight_) / squares : 1;
  }

  /// Each day stands in the middle of its weight, and lines join them.
  T quantile(T level) const noexcept {
    T rest = (level * weight_) - (days_[0].weight / 2);
    std::size_t index = 0;
    for (; rest > 0 && index + 1 < size_; ++index) {
      const T gap = (days_[index].weight + days_[index + 1].weight) / 2;
      if (rest < gap) {
        return days_[index].excess + ((days_[index + 1].excess - days_[index].excess) * rest / gap);
      }
      rest -= gap;
    }
    return days_[index].excess;
  }

  std::array<Day, 32> days_{};
  std::size_t size_ = 0;
  T highest_ = 0;
  T weight_ = 0;
  T effective_days_ = 1;
  T trust_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
