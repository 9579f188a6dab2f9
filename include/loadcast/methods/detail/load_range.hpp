#pragma once

#include <algorithm>
#include <cmath>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/timeline.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The least and greatest load that a fit saw, and the scale that puts them at 0 and 1.
template <Real T>
class LoadRange {
 public:
  LoadRange() = default;

  LoadRange(const Timeline<T>& timeline, Slot first) noexcept {
    bool any = false;
    T high = 0;
    for (Slot slot = first; slot < timeline.end(); ++slot) {
      if (const T load = timeline.load(slot); is_finite(load)) {
        low_ = any ? std::min(low_, load) : load;
        high = any ? std::max(high, load) : load;
        any = true;
      }
    }
    width_ = std::max({high - low_, std::abs(high) / max_level_to_width, min_width});
  }

  T low() const noexcept { return low_; }
  T high() const noexcept { return low_ + width_; }

  T to_unit(T load) const noexcept { return (load - low_) / width_; }

  /// A model that extrapolates may stray by the range's own width, and no further.
  T from_unit(T unit) const noexcept {
    return is_finite(unit) ? low_ + (width_ * std::clamp<T>(unit, -1, 2)) : missing<T>();
  }

  void archive(Archive& archive) noexcept { archive(low_, width_); }

 private:
  static constexpr T max_level_to_width = 1000;  // A flat load's rounding must not be scaled up into a signal.
  static constexpr T min_width = T(1e-20);       // A load of zero must not divide.

  T low_ = 0;
  T width_ = 1;
};

/// The start of the last `days` days, or of all that is kept.
template <Real T>
Slot last_days(const Timeline<T>& timeline, std::size_t days) noexcept {
  return std::max(timeline.begin(), timeline.end() - static_cast<Slot>(days * timeline.site().steps_per_day()));
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
