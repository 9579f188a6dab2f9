#pragma once

#include <loadcast/core/archive.hpp>
#include <loadcast/series/timeline.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Averages the readings of the open interval and appends it to the timeline when it has ended.
template <Real T>
class Intake {
 public:
  template <class Ended>
  Status observe(Timeline<T>& timeline, Instant time, double value, const Ended& ended) noexcept {
    const Slot slot = timeline.grid().slot(time);
    if (!is_finite(static_cast<T>(value))) {
      return {};
    }
    if ((count_ > 0 && slot < open_) || (!timeline.empty() && slot < timeline.end())) {
      timeline.amend(slot, static_cast<T>(value));
      return {};
    }
    close_before(timeline, slot, ended);
    open_ = slot;
    sum_ += value;
    count_ += 1;
    return {};
  }

  template <class Ended>
  void close_before(Timeline<T>& timeline, Slot slot, const Ended& ended) noexcept {
    if (count_ > 0 && open_ < slot) {
      timeline.append(open_, partial());
      sum_ = count_ = 0;
      ended();
    }
  }

  /// The load of the open interval so far.
  T partial() const noexcept { return count_ > 0 ? static_cast<T>(sum_ / count_) : missing<T>(); }

  void archive(Archive& archive) noexcept {
    archive(open_, sum_, count_);
    archive.check(open_ > -(Slot{1} << 32U) && open_ < (Slot{1} << 32U));
  }

 private:
  Slot open_ = 0;
  double sum_ = 0;
  double count_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
