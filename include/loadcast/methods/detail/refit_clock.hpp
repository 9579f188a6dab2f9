#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/timeline.hpp>
#include <optional>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Says when a method's next refit is due. While history is short, that is whenever it has grown by half.
class RefitClock {
 public:
  /// The first refit waits for `first` intervals of history; later ones come at least `every` so often.
  template <Real T>
  bool due(const Timeline<T>& timeline, std::size_t first, Duration every) const noexcept {
    const Slot history = timeline.end() - timeline.begin();
    if (history < static_cast<Slot>(first)) {
      return false;
    }
    if (!started_ || timeline.end() < *started_) {
      return true;
    }
    // A history that has grown by half is one third new.
    const Slot pause = std::min(history / 3, static_cast<Slot>(timeline.site().steps_in(every)));
    return timeline.latest() >= *started_ && timeline.end() - pause >= *started_;
  }

  /// Call when a refit starts, so that one that fails or is abandoned is not tried again at once.
  void mark_started(Slot now) noexcept { started_ = now; }

  /// Call when the refit that `started` then is adopted or declined.
  void mark_finished(Slot started) noexcept { finished_ = started; }

  /// Marks the start, and makes `Job(snapshot, options, resources)`.
  template <class Job, Real T, class Options>
  Result<Job> start(const Timeline<T>& timeline, const Options& options, Resources resources) noexcept {
    mark_started(timeline.end());
    Result<Timeline<T>> snapshot = timeline.copy(resources);
    LOADCAST_TRY(snapshot);
    return Job(std::move(*snapshot), options, resources);
  }

  /// A refit under way is not saved, so it is due again after loading.
  void archive(Archive& archive) noexcept {
    archive(finished_);
    started_ = archive.loading() ? finished_ : started_;
  }

 private:
  std::optional<Slot> started_;
  std::optional<Slot> finished_;  // When the last refit that finished had started.
};

/// The options that all refitting methods have.
inline Status check_refit_options(std::size_t history_days, Duration refit_every, std::size_t max_rows = 50) noexcept {
  LOADCAST_TRY(require_option(max_rows >= 50 && max_rows <= 1000000, "max_rows must be from 50 to a million"));
  LOADCAST_TRY(require_option(history_days >= 14 && history_days <= 3660, "history_days must be from 14 to 3660"));
  return require_option(refit_every >= std::chrono::hours(1) && refit_every <= std::chrono::days(3660),
                        "refit_every must be from 1 hour to 3660 days");
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
