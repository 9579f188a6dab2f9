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
  bool empty() const noexcept { return count_ == 0; }
  double count() const noexcept { return count_; }
  double level() const noexcept { return level_; }
  double change() const noexcept { return change_; }
  double last() const noexcept { return last_[0]; }
  Slot last_slot() const noexcept { return last_slot_; }

  /// The largest plausible change over `steps` intervals, or 0 where nothing is known.
  double reach(Slot steps, bool upward, double per_day) const noexcept {
    if (count_ < 8) {
      return 100 * std::max(level_, std::abs(last()));
    }
    double one_step = std::max({10 * change_, 2 * jump_, level_ / 10});
    if (count_ < per_day) {  // The first day may still hold its largest change.
      one_step = std::max(one_step, 2 * std::max(level_, std::abs(last())));
    }
    if (std::abs(last()) > 10 * level_) {  // After a change of unit the habits lag, and the load itself is the scale.
      one_step = std::max(one_step, 4 * std::abs(last()));
    }
    // A rough load is a small site's, where one appliance can draw many times the mean.
    if (upward && change_ > level_ / 10 && lowest_ >= 0) {
      one_step = std::max(one_step, 10 * level_);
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
  void count_spike(double per_day) noexcept { change_ += 30 * change_ * rate(per_day); }

  void shift(Slot slots) noexcept { last_slot_ += slots; }

  void archive(Archive& archive) noexcept {
    archive(last_, last_slot_, count_, level_, change_, jump_, lowest_);
    archive.check(plausible_slot(last_slot_));
  }

 private:
  double rate(double per_day) const noexcept { return 1 / std::min(count_ + 30, std::max(21 * per_day, 60.0)); }

  std::array<double, 3> last_{};  // Newest first.
  Slot last_slot_ = 0;
  double count_ = 0;
  double level_ = 0;   // The mean size of the load,
  double change_ = 0;  // and of its change in one step.
  double jump_ = 0;    // The largest recent change that lasted.
  double lowest_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
