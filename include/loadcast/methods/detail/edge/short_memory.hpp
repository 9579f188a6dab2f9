#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/methods/detail/edge/forecast_log.hpp>
#include <loadcast/series/timeline.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Day-ahead forecasts from the days since a change, weighted by their errors since then.
template <Real T>
class ShortMemory {
 public:
  enum Expert : std::uint8_t {
    unchanged,       ///< What the long-memory members expect.
    scaled,          ///< That, times the gain.
    shifted,         ///< That, plus its median error at this time on like days, where that is large.
    patched,         ///< The median load in place of it, where that error is large.
    patched_weekly,  ///< The same with last week's error and load.
    profile,         ///< The median load at this time on like days.
    last_week,
    level,  ///< The mean of the last day.
    count,
  };
  using Values = std::array<T, count>;

  struct Target {
    Slot slot;
    Date date;
    bool off;
    T expected;  ///< By the long-memory members.
  };

  ShortMemory() = default;

  /// `usual_gain` is the load's size over that of its forecast before the change: a median is smaller than a mean.
  ShortMemory(Slot since, T usual_gain) noexcept : since_(since), usual_gain_(usual_gain) {}

  Slot since() const noexcept { return since_; }
  T gain() const noexcept { return expected_.value > 0 ? size_.value / expected_.value / usual_gain_ : 1; }
  bool empty() const noexcept { return size_.weight == 0; }
  T size() const noexcept { return size_.value; }
  T error(Expert expert) const noexcept { return errors_[expert].value; }
  T least_error() const noexcept { return std::ranges::min(errors_, {}, &FadingMean<T>::value).value; }

  /// Call for each interval since the change, after `score`.
  void learn(T load, T expected, T hours) noexcept {
    size_.add(std::abs(load), hours, gain_hours);
    expected_.add(std::abs(expected), hours, gain_hours);
    level_.add(load, hours, 24);
    const T error = std::abs(load - expected);
    large_error_.add(error, error * hours, large_error_.weight + (error * hours));
  }

  void score(const Values& forecasts, T load, T hours) noexcept {
    for (std::size_t expert = 0; expert < count; ++expert) {
      errors_[expert].add(std::abs(load - forecasts[expert]), hours, error_hours);
    }
  }

  /// For long-memory members that take up the gain, and learn again.
  void hand_over(T gain) noexcept {
    expected_.value *= gain;
    errors_[unchanged].value = std::min(error(unchanged), 2 * least_error());
  }

  Values forecasts(const Timeline<T>& timeline, const ForecastLog<T>& log, const Target& target) const noexcept {
    const T expected = target.expected;
    const T large = large_share * large_error_.value;
    Days like;
    Days any;
    T week_before = missing<T>();
    Values out;
    out.fill(expected);
    const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
    const auto first = static_cast<int>(std::max<Slot>((target.slot - log.newest() + per_day - 1) / per_day, 1));
    for (int days = first; days < first + 7; ++days) {
      const Slot slot = timeline.grid().days_before(target.slot, days);
      const T load = timeline.load(slot);
      const T error = load - log.expected(slot);
      if (slot < since_ || !is_finite(error)) {
        continue;
      }
      any.add(load, error);
      if (log.was_off(target.date - std::chrono::days(days)) == target.off) {
        like.add(load, error);
        week_before = days % 7 == 0 ? load : week_before;
        out[patched_weekly] = days % 7 == 0 && std::abs(error) > large ? load : out[patched_weekly];
      }
    }
    out[scaled] = gain() * expected;
    out[level] = level_.value;
    out[profile] = out[scaled];
    if (Days& days = like.size > 0 ? like : any; days.size > 0) {
      out[profile] = days.median(days.loads);
      if (const T error = days.median(days.errors); std::abs(error) > large) {
        out[shifted] = expected + error;
        out[patched] = like.size > 0 ? out[profile] : out[shifted];
      }
    }
    out[last_week] = is_finite(week_before) ? week_before : out[profile];
    return out;
  }

  T blend(const Values& forecasts) const noexcept {
    const T least = least_error();
    T sum = 0;
    T total = 0;
    for (std::size_t expert = 0; expert < count; ++expert) {
      // An error a tenth above the least has under half its weight, and twice the least has next to none.
      const T ratio = errors_[expert].value > least ? least / errors_[expert].value : 1;
      const T weight = ratio > T{0.1F} ? square(square(square(ratio))) : 0;
      sum += weight * forecasts[expert];
      total += weight;
    }
    return sum / total;
  }

  void archive(Archive& archive) noexcept {
    archive(since_, usual_gain_, size_, expected_, level_, large_error_, errors_);
    archive.check(plausible_slot(since_));
  }

 private:
  static constexpr T gain_hours = 96;        // Several days' noise averages out, and a drift is still followed.
  static constexpr T error_hours = 168;      // A weekly load must be remembered until it comes again.
  static constexpr T large_share = T{0.4F};  // Of `large_error_`: a new load lies above, and the noise below.

  /// The loads and errors of earlier days at one time of day.
  struct Days {
    std::array<T, 7> loads{};
    std::array<T, 7> errors{};
    std::size_t size = 0;

    void add(T load, T error) noexcept {
      insert(loads, load);
      insert(errors, error);
      ++size;
    }
    void insert(std::array<T, 7>& sorted, T value) const noexcept {
      std::size_t at = size;
      for (; at > 0 && sorted[at - 1] > value; --at) {
        sorted[at] = sorted[at - 1];
      }
      sorted[at] = value;
    }
    T median(const std::array<T, 7>& sorted) const noexcept { return (sorted[(size - 1) / 2] + sorted[size / 2]) / 2; }
  };

  Slot since_ = 0;
  T usual_gain_ = 1;
  FadingMean<T> size_;
  FadingMean<T> expected_;
  FadingMean<T> level_;
  FadingMean<T> large_error_;  // The mean of the absolute errors, each weighted by itself.
  std::array<FadingMean<T>, count> errors_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
