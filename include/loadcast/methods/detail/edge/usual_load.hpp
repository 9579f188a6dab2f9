#pragma once

#include <algorithm>
#include <cmath>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/series/timeline.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The size of a site's load before it changes, and how its errors persist.
template <Real T>
class UsualLoad {
 public:
  static constexpr T unit_gain = 100;  ///< Units differ by 1000, and a load's own swings by less than this.

  void learn(T load, T expected, T hours) noexcept {
    size_.add(std::abs(load), hours, memory_hours);
    expected_.add(std::abs(expected), hours, memory_hours);
    tiny_share_.add(tiny(load, size()) ? 1 : 0, hours, memory_hours);
  }

  /// Regresses an error on the one before by their sizes, so that a spike does not rule the slope.
  void learn_persistence(T before, T error, T hours) noexcept {
    const T size = std::abs(before);
    error_kept_.add(std::clamp(before < 0 ? -error : error, -2 * size, 2 * size), hours, memory_hours);
    error_.add(size, hours, memory_hours);
  }

  bool known() const noexcept { return size_.weight >= least_hours && size() > 0; }
  T size() const noexcept { return size_.value; }

  /// The load's size over that of its forecast: a median is smaller than a mean.
  T gain() const noexcept { return size() > 0 && expected_.value > 0 ? size() / expected_.value : 1; }

  T persistence() const noexcept {
    return error_.value > 0 ? std::clamp<T>(error_kept_.value / error_.value, 0, 1) : 0;
  }

  /// Whether a load differs from `size` as only two units do.
  bool off_scale(T load, T size) const noexcept {
    return (tiny(load, size) && tiny_share_.value < habitual_share) || (size > 0 && std::abs(load) > unit_gain * size);
  }

  /// Whether an interval's load is above the scale, and no earlier day had one like it, as a rarely used charger would.
  bool unheard_of(const Timeline<T>& timeline, Slot slot, T unit) const noexcept {
    const T load = std::abs(timeline.load(slot));
    bool unheard = known() && load > unit_gain * unit * size();
    for (Slot earlier = slot - static_cast<Slot>(timeline.site().steps_per_day());
         unheard && earlier >= timeline.begin(); --earlier) {
      const T other = timeline.load(earlier);
      unheard = !is_finite(other) || 2 * std::abs(other) < load;
    }
    return unheard;
  }

  void archive(Archive& archive) noexcept { archive(size_, expected_, tiny_share_, error_kept_, error_); }

 private:
  static constexpr T memory_hours = 14 * 24;     // As that of the usual error.
  static constexpr T least_hours = 20;           // Most of a day.
  static constexpr T habitual_share = T{0.05F};  // A site with tiny loads so often, as a PV meter, rests there.

  /// A load of nothing is at home in any unit.
  static bool tiny(T load, T size) noexcept { return load != 0 && unit_gain * std::abs(load) < size; }

  FadingMean<T> size_;
  FadingMean<T> expected_;
  FadingMean<T> tiny_share_{.weight = memory_hours * 2 / 3};  // So that a new site's first hours make no habit.
  FadingMean<T> error_kept_;
  FadingMean<T> error_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
