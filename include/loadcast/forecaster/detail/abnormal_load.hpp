#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/methods/method.hpp>
#include <loadcast/series/timeline.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Forecasts the rest of an abnormal period, such as a vacation, from that period alone. The next one starts afresh.
template <Real T>
class AbnormalLoad {
 public:
  static std::size_t memory_needed(const Site& site) noexcept { return bytes_for<FadingMean<T>>(site.steps_per_day()); }

  LOADCAST_COLD Status allocate(const Site& site, Memory& memory) noexcept {
    return by_time_.allocate(memory, site.steps_per_day());
  }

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

  /// Doubles the spread of abnormal targets. Once the period has begun, it also takes over from the method's members.
  void revise(const Timeline<T>& timeline, const Request<T>& request) const noexcept {
    for (std::size_t row = 0; row < request.targets.size(); ++row) {
      if (!timeline.abnormal(request.targets[row])) {
        continue;
      }
      request.spread[row] *= 2;
      if (level_.weight > 0) {
        const FadingMean<T>& usual = by_time_[step_of_day(timeline, request.targets[row])];
        request.values[row] = (usual.weight > 0 ? usual : level_).value;
        if (!request.weights.empty()) {
          std::ranges::fill(request.weights.row(row), T{0});
        }
      }
    }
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
