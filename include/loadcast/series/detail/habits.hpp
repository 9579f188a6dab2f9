#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/grid.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// How a site's load usually moves, and from that how far one interval can plausibly lie from the last.
class Habits {
 public:
  /// In intervals: three of each weekday, and enough values where steps are long.
  static double memory(double per_day) noexcept { return std::max(21 * per_day, 60.0); }

  bool empty() const noexcept { return count_ == 0; }
  double count() const noexcept { return count_; }
  double level() const noexcept { return level_; }
  double change() const noexcept { return change_; }
  double last() const noexcept { return last_[0]; }
  Slot last_slot() const noexcept { return last_slot_; }

  /// The largest plausible change over `steps` intervals, or 0 where nothing is known.
  double reach(Slot steps, bool upward, double per_day) const noexcept {
    if (count_ < least_count) {
      return first_reach * std::max(level_, std::abs(last()));
    }
    double one_step = std::max({reach_changes * change_, reach_jumps * jump_, level_ / appliance_gain});
    if (count_ < per_day) {  // The first day may still hold its largest change.
      one_step = std::max(one_step, 2 * std::max(level_, std::abs(last())));
    }
    if (std::abs(last()) >
        appliance_gain * level_) {  // After a change of unit the habits lag, and the load itself is the scale.
      one_step = std::max(one_step, off_scale_reach * std::abs(last()));
    }
    // A rough load is a small site's, where one appliance can draw many times the mean.
    if (upward && change_ > rough_share * level_ && lowest_ >= 0) {
      one_step = std::max(one_step, appliance_gain * level_);
    }
    return one_step * std::clamp(0.75 + (static_cast<double>(steps) / 4), 1.0, 3.0);
  }

  void learn(Slot slot, double value, double per_day) noexcept {
    const double usual = reach(1, value > last(), per_day);
    const double cap = usual > 0 ? 2 * usual : largest_reading;
    const double fade = 1 - rate(per_day);
    if (count_ >= 3) {
      // A jump counts once two intervals before it and two after it agree, so no spike widens the reach.
      const double rise = std::min(value, last_[0]) - std::max(last_[1], last_[2]);
      const double fall = std::min(last_[1], last_[2]) - std::max(value, last_[0]);
      jump_ = std::max(jump_ * fade, std::min(std::max(rise, fall), cap));
    }
    if (count_ >= 1 && slot == last_slot_ + 1) {
      change_ += (std::min(std::abs(value - last()), cap) - change_) * std::max(1 - fade, 1 / count_);
    }
    count_ += 1;
    level_ += (std::abs(value) - level_) * std::max(1 - fade, 1 / count_);
    lowest_ = std::min(value, lowest_);
    last_ = {value, last_[0], last_[1]};
    last_slot_ = slot;
  }

  /// Spikes in more than about 3 % of intervals widen the reach until they pass: they are the site's nature.
  void count_spike(double per_day) noexcept { change_ += spike_weight * change_ * rate(per_day); }

  void shift(Slot slots) noexcept { last_slot_ += slots; }

  void archive(Archive& archive) noexcept {
    archive(last_, last_slot_, count_, level_, change_, jump_, lowest_);
    archive.check(plausible_slot(last_slot_));
  }

 private:
  static constexpr double least_count = 8;     // With fewer values, only a wrong unit or a code can be told,
  static constexpr double first_reach = 100;   // at so many times the level.
  static constexpr double reach_changes = 10;  // Mean changes, which Laplace changes pass once in 20,000 times.
  static constexpr double reach_jumps = 2;     // A load may be switched together with another.
  static constexpr double appliance_gain =
      10;                                     // A kettle over a home's mean. So small a share of it is no spike either.
  static constexpr double rough_share = 0.1;  // Of the level. A feeder's load changes by less in a step.
  static constexpr double off_scale_reach = 4;  // Times the last load: most of a small site's changes.
  static constexpr double spike_weight = 30;    // The reach then grows at one spike in 30 intervals.
  static constexpr double first_memory = 30;    // Intervals, so that the first jump does not fade at once.

  double rate(double per_day) const noexcept { return 1 / std::min(count_ + first_memory, memory(per_day)); }

  std::array<double, 3> last_{};  // Newest first.
  Slot last_slot_ = 0;
  double count_ = 0;
  double level_ = 0;   // The mean size of the load,
  double change_ = 0;  // and of its change in one step.
  double jump_ = 0;    // The largest recent change that lasted.
  double lowest_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
