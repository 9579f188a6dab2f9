#pragma once

#include <cstddef>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/series/timeline.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Forecasts the rest of an abnormal period, such as a vacation, from that period alone. The next one starts afresh.
template <Real T>
class AbnormalLoad {
 public:
  static std::size_t memory_needed(const Site& site) noexcept { return bytes_for<FadingMean<T>>(site.steps_per_day()); }

  Status allocate(const Site& site, Memory& memory) noexcept { return by_time_.allocate(memory, site.steps_per_day()); }

  void learn(const Timeline<T>& timeline) noexcept {
    const Slot slot = timeline.end() - 1;
    if (timeline.abnormal(slot)) {
      level_.add(timeline.measured(slot), 1, static_cast<T>(timeline.site().steps_in(std::chrono::hours(3))));
      by_time_[step_of_day(timeline, slot)].add(timeline.measured(slot), 1, 3);
    } else if (level_.weight > 0) {
      level_ = {};
      by_time_.fill({});
    }
  }

  /// Missing until the period has begun.
  T forecast(const Timeline<T>& timeline, Slot target) const noexcept {
    const FadingMean<T>& usual = by_time_[step_of_day(timeline, target)];
    if (usual.weight > 0) {
      return usual.value;
    }
    return level_.weight > 0 ? level_.value : missing<T>();
  }

  void archive(Archive& archive) noexcept { archive(level_, by_time_.span()); }

 private:
  static std::size_t step_of_day(const Timeline<T>& timeline, Slot slot) noexcept {
    return static_cast<std::size_t>(timeline.grid().moment(slot).time_of_day / timeline.site().step);
  }

  FadingMean<T> level_;
  Array<FadingMean<T>> by_time_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
