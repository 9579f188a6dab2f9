#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/methods/detail/refit_clock.hpp>
#include <loadcast/methods/detail/stacked_holt/refit.hpp>
#include <loadcast/methods/method.hpp>
#include <loadcast/methods/stacked_holt_options.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// A regression on time, weather and earlier days, corrected by Holt's forecast of its errors
/// (Rai and De, Scientia Iranica 32, 6410, 2025).
template <Real T>
class StackedHolt {
 public:
  using Scalar = T;
  using Options = StackedHoltOptions;
  using Refit = detail::StackedHoltRefit<T>;
  static constexpr std::string_view name = "stacked-holt";
  /// The least time between the forecasts that calibrate the quantiles. Each builds rows of lags.
  static constexpr Duration rehearsal_period = std::chrono::minutes(30);

  static std::size_t history(const Site& site, const Options& options) noexcept {
    return options.history_days * site.steps_per_day();
  }
  static std::size_t memory_needed(const Site& /*site*/, const Options& /*options*/) noexcept { return 0; }
  static std::size_t refit_memory_needed(const Site& site, const Options& options, std::size_t workers) noexcept {
    return (2 * Timeline<T>::memory_needed(site, history(site, options))) +
           Refit::memory_needed(site, options, workers);
  }
  static Result<StackedHolt> create(const Site& site, const Options& options, Resources /*resources*/) noexcept {
    return StackedHolt(site, options);
  }

  void learn(const Timeline<T>& timeline) noexcept {
    if (levels_.model.fitted()) {
      levels_.catch_up(timeline, options_, error_memory(timeline));
    }
  }

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    detail::DayKinds kinds(timeline.site().holidays);
    Slot counted = levels_.seen;
    std::size_t lead = 0;
    for (std::size_t row = 0; row < request.targets.size() && levels_.model.fitted(); ++row) {
      const Slot target = request.targets[row];
      if (!detail::in_subset(timeline, options_, target)) {
        continue;
      }
      const bool fresh = levels_.seen <= target && levels_.seen >= target - error_memory(timeline);
      for (; fresh && counted <= target; ++counted) {
        lead += detail::in_subset(timeline, options_, counted) ? 1U : 0U;
      }
      const T first = levels_.first_level(timeline, kinds, target);
      request.values[row] = first + (fresh ? levels_.correction.correction(lead) : 0);
      if (!request.members.empty()) {
        request.members(row, 0) = first;
      }
      if (!request.spread.empty()) {
        request.spread[row] = levels_.rows.inputs().spread(timeline, target);
      }
    }
  }

  bool refit_due(const Timeline<T>& timeline) const noexcept {
    const std::size_t first = std::max(first_fit_days * timeline.site().steps_per_day(), first_fit_steps);
    return clock_.due(timeline, first, options_.refit_every);
  }

  Result<Refit> prepare_refit(const Timeline<T>& timeline, Resources resources) noexcept {
    return clock_.start<Refit>(timeline, options_, resources);
  }

  Result<RefitOutcome> adopt(const Timeline<T>& timeline, Refit job) noexcept {
    clock_.mark_finished(job.started());
    auto levels = job.take();
    if (levels) {
      levels_ = std::move(*levels);
      learn(timeline);
    }
    return levels ? RefitOutcome::adopted : RefitOutcome::declined;
  }

  /// The tuned settings, and the errors' level and trend.
  const HoltCorrection<T>& correction() const noexcept { return levels_.correction; }

  std::span<const std::string_view> member_names() const noexcept {
    static constexpr std::array<std::string_view, 1> names{"first-level"};
    return names;
  }

  void archive(Archive& archive) noexcept { archive(clock_, levels_); }

 private:
  static constexpr std::size_t first_fit_days = 7;    // Each kind of day has then been seen.
  static constexpr std::size_t first_fit_steps = 14;  // At daily steps, a week would leave too few rows.
  static constexpr Slot error_memory_days = 30;       // Older errors say nothing of the present.

  StackedHolt(const Site& site, const Options& options) noexcept : options_(options) {
    levels_.rows.set_filter(site, options);
  }

  static Slot error_memory(const Timeline<T>& timeline) noexcept {
    return error_memory_days * static_cast<Slot>(timeline.site().steps_per_day());
  }

  Options options_;
  detail::RefitClock clock_;
  detail::StackedLevels<T> levels_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
