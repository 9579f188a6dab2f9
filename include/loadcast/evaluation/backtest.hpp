#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/evaluation/backtest_options.hpp>
#include <loadcast/evaluation/replay.hpp>
#include <loadcast/evaluation/totals.hpp>
#include <loadcast/series/findings.hpp>
#include <loadcast/series/resampler.hpp>
#include <loadcast/series/timeline.hpp>
#include <optional>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// Some neighbouring leads; by default all. Lead 0 is the interval that starts at the origin.
struct Leads {
  std::size_t first = 0;
  std::size_t count = SIZE_MAX;
};

struct BacktestSummary {
  std::size_t refits = 0;
  std::size_t failed_refits = 0;
  Error last_refit_error{};
  std::size_t fallbacks = 0;      ///< Origins at which the seasonal naive stood in for the method.
  std::size_t dropped_loads = 0;  ///< Spikes and stuck or dead loads from the first origin on. The scores count them.
};

/// The forecasts that a Forecaster made from a row of origins while a recording was replayed to it, beside the loads
/// that followed. Each series has a value for every origin at its first lead, then at its second, and so on.
template <Real T>
class Backtest {
 public:
  /// `forecaster` must be new. Afterwards it has had the readings up to the end of the last forecast.
  /// `progress` counts intervals from the start of the warm-up, since most of the work comes with the refits.
  template <class Forecaster>
  static Result<Backtest> run(Forecaster& forecaster, const Recording& recording, const BacktestOptions& options = {},
                              Resources resources = {}, Progress progress = {}) noexcept {
    Memory& memory = resources.memory();
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(recording.validate());
    LOADCAST_TRY(detail::require_option(
        !forecaster.newest_reading(), "the forecaster has had readings, and could know the future: create a new one"));
    Result<Backtest> result = Backtest();
    Backtest& self = *result;
    const Grid& grid = forecaster.grid();
    self.members_ = options.keep_members ? forecaster.member_names().size() : 0;
    self.means_ = options.keep_means ? 1 : 0;
    self.paths_ = options.paths;
    LOADCAST_TRY(self.read_loads(forecaster.site(), grid, recording, memory));
    LOADCAST_TRY(self.plan(forecaster.site(), grid, options, memory));

    const Instant first = grid.start(self.first_origin_);
    const Instant refits_from = first - options.warm_up;
    const Slot begin = std::max(grid.slot(std::max(refits_from, detail::first_instant)), self.first_slot_);
    const Slot total = self.origin(self.origins_ - 1) - begin + 1;
    detail::Array<T> cleaned;
    LOADCAST_TRY(cleaned.allocate(memory, self.loads_.size(), missing<T>()));
    const auto report = [&](std::size_t rows, std::size_t /*all*/) {
      self.copy_cleaned(forecaster.timeline(), cleaned.span());  // About once a day.
      const Slot done = std::clamp<Slot>(grid.slot(recording.times[rows - 1]) - begin, 0, total);
      return !progress || progress(static_cast<std::size_t>(done), static_cast<std::size_t>(total));
    };
    Replay replay(recording, {.refits_from = refits_from});
    detail::Array<T> scratch;
    LOADCAST_TRY(scratch.allocate(memory, self.steps_ * (self.planes() - fixed_planes + 1)));
    std::uint64_t dropped_before = 0;
    for (std::size_t index = 0; index < self.origins_; ++index) {
      LOADCAST_TRY(replay.run_until(forecaster, grid.start(self.origin(index)), report));
      LOADCAST_TRY(self.record(forecaster, index, cleaned, scratch.span()));
      dropped_before = index == 0 ? dropped(forecaster.findings()) : dropped_before;
    }
    // The findings should cover all that is scored.
    LOADCAST_TRY(
        Replay(recording, {.after = forecaster.newest_reading(), .refits_from = Instant::max()})
            .run_until(forecaster, grid.start(self.origin(self.origins_ - 1) + static_cast<Slot>(self.steps_))));
    self.findings_ = forecaster.findings();
    self.summary_.dropped_loads = static_cast<std::size_t>(dropped(self.findings_) - dropped_before);
    self.summary_.refits = replay.refits();
    self.summary_.failed_refits = replay.failed_refits();
    self.summary_.last_refit_error = replay.last_refit_error();
    return result;
  }

  std::size_t origins() const noexcept { return origins_; }
  std::size_t steps() const noexcept { return steps_; }
  std::size_t members() const noexcept { return members_; }
  std::span<const double> levels() const noexcept { return levels_.span(); }

  /// The first interval of the forecast with this number.
  Slot origin(std::size_t index) const noexcept { return first_origin_ + (static_cast<Slot>(index) * stride_); }

  /// The recorded load of any interval, before cleaning.
  T load(Slot slot) const noexcept {
    return slot >= first_slot_ && slot < end_slot() ? loads_[static_cast<std::size_t>(slot - first_slot_)]
                                                    : missing<T>();
  }

  std::span<const T> actual(Leads leads = {}) const noexcept { return plane(0, leads); }
  std::span<const T> forecast(Leads leads = {}) const noexcept { return plane(1, leads); }

  /// The yardstick: the load a week earlier on the site's clock, or failing that the nearest thing known.
  /// Like a method, it passes over the loads that the cleaning dropped.
  std::span<const T> naive(Leads leads = {}) const noexcept { return plane(2, leads); }

  /// At `levels()[index]`. Like the next two, it is empty where there is no such index.
  std::span<const T> quantile(std::size_t index, Leads leads = {}) const noexcept {
    return index < levels_.size() ? plane(fixed_planes + index, leads) : std::span<const T>{};
  }
  template <std::floating_point Level>
  void quantile(Level, Leads = {}) const = delete;  // Give the level's place in `levels()`.

  /// Missing where the member slept.
  std::span<const T> member(std::size_t index, Leads leads = {}) const noexcept {
    return index < members_ ? plane(fixed_planes + levels_.size() + index, leads) : std::span<const T>{};
  }
  std::span<const T> weight(std::size_t index, Leads leads = {}) const noexcept {
    return index < members_ ? plane(fixed_planes + levels_.size() + members_ + index, leads) : std::span<const T>{};
  }

  /// These are empty unless the options asked to keep them.
  std::span<const T> mean(Leads leads = {}) const noexcept {
    return means_ > 0 ? plane(planes() - paths_ - 1, leads) : std::span<const T>{};
  }
  std::size_t paths() const noexcept { return paths_; }
  std::span<const T> path(std::size_t index, Leads leads = {}) const noexcept {
    return index < paths_ ? plane(planes() - paths_ + index, leads) : std::span<const T>{};
  }

  /// Of one forecast: the whole horizon's, and then its first day's if the horizon is longer.
  std::span<const Totals<T>> totals(std::size_t index) const noexcept {
    return index < origins_ ? totals_.row(index, windows_) : std::span<const Totals<T>>{};
  }

  /// The `sum` and the `peak` of `count` recorded loads from an origin on. Missing where one of them is.
  Totals<T> actual_totals(std::size_t index, std::size_t count) const noexcept {
    Totals<T> totals{.count = count, .peak = load(origin(index)), .exceedance = missing<T>()};
    double sum = 0;
    for (Slot slot = origin(index); slot < origin(index) + static_cast<Slot>(count); ++slot) {
      if (!is_finite(load(slot))) {
        totals.sum = totals.peak = missing<T>();
        return totals;
      }
      sum += static_cast<double>(load(slot));
      totals.peak = std::max(totals.peak, load(slot));
    }
    totals.sum = static_cast<T>(sum);
    return totals;
  }

  const Findings& findings() const noexcept { return findings_; }
  const BacktestSummary& summary() const noexcept { return summary_; }

 private:
  static constexpr std::size_t fixed_planes = 3;
  static constexpr std::uint64_t most_values = std::uint64_t{1} << 29U;

  Backtest() = default;

  static std::uint64_t dropped(const Findings& findings) noexcept {
    return findings.count(Fault::spike) + findings.count(Fault::stuck) + findings.count(Fault::dead);
  }

  Slot end_slot() const noexcept { return first_slot_ + static_cast<Slot>(loads_.size()); }
  std::size_t planes() const noexcept { return fixed_planes + levels_.size() + (2 * members_) + means_ + paths_; }

  std::span<const T> plane(std::size_t index, Leads leads) const noexcept {
    if (values_.empty()) {
      return {};
    }
    const std::size_t first = std::min(leads.first, steps_);
    return values_.row(index, steps_ * origins_)
        .subspan(first * origins_, std::min(leads.count, steps_ - first) * origins_);
  }

  Status read_loads(const Site& site, const Grid& grid, const Recording& recording, Memory& memory) noexcept {
    const auto known = std::ranges::find_if(recording.readings, [](const double& value) { return is_finite(value); });
    if (known == recording.readings.end()) {
      return Error{ErrorCode::not_enough_data, "the recording has no load: give it readings"};
    }
    const auto first_row = static_cast<std::size_t>(known - recording.readings.begin());
    const Duration back(site.meter.stamps == Stamps::end && site.kind != ReadingKind::counter ? 1 : 0);
    const Duration last_back(site.kind == ReadingKind::counter ? 1 : back.count());
    first_slot_ = grid.slot(recording.times[first_row] - back);
    const Slot count = grid.slot(recording.times.back() - last_back) - first_slot_ + 1;
    LOADCAST_TRY(
        detail::require_option(count <= Slot{1} << 26U, "the recording spans too many steps: check its times"));
    LOADCAST_TRY(loads_.allocate(memory, static_cast<std::size_t>(count), missing<T>()));
    const auto keep = [&](Slot slot, double value) {
      if (slot >= first_slot_ && slot < end_slot()) {
        loads_[static_cast<std::size_t>(slot - first_slot_)] = static_cast<T>(value);
      }
    };
    Resampler resampler(site.kind, site.meter);
    for (std::size_t row = first_row; row < recording.times.size(); ++row) {
      if (is_finite(recording.readings[row])) {
        resampler.add(grid, recording.times[row], recording.readings[row], keep);
      }
    }
    resampler.flush(grid, keep);
    return {};
  }

  Status plan(const Site& site, const Grid& grid, const BacktestOptions& options, Memory& memory) noexcept {
    using detail::require_option, std::chrono::days;
    LOADCAST_TRY(require_option(options.every % site.step == Duration{},
                                "the time between origins must be a whole number of steps"));
    const auto slot_from = [&](Instant time) {
      return grid.slot(std::clamp(time, detail::first_instant, detail::last_instant) - Duration(1)) + 1;
    };
    steps_ = site.horizon_steps();
    stride_ = static_cast<Slot>(options.every > Duration{} ? site.steps_in(options.every) : detail::usual_stride(site));
    Slot end = end_slot();
    while (end > first_slot_ && !is_finite(load(end - 1))) {
      --end;  // Rows with weather alone may follow the last load.
    }
    end = std::min(end, options.to ? slot_from(*options.to) : end);
    const Slot tested = std::min((end - first_slot_) / 2, static_cast<Slot>(site.steps_in(days(365))));
    first_origin_ = options.from ? slot_from(*options.from) : end - tested;
    const Slot last = std::min(end - 1, end_slot() - static_cast<Slot>(steps_));
    if (last < first_origin_) {
      return Error{ErrorCode::not_enough_data,
                   "no origin has a whole horizon of data after it: start earlier, or shorten the horizon"};
    }
    if (first_origin_ <= first_slot_) {
      return Error{ErrorCode::not_enough_data, "no load comes before the first origin: start later"};
    }
    origins_ = static_cast<std::size_t>((last - first_origin_) / stride_) + 1;
    LOADCAST_TRY(levels_.assign(memory, options.levels));
    LOADCAST_TRY(require_option(std::uint64_t{origins_} * steps_ * planes() <= most_values,
                                "the backtest has too many forecasts to keep: put its origins further apart"));
    LOADCAST_TRY(options.keep_totals ? plan_totals(site.steps_per_day(), memory) : Status{});
    return values_.allocate(memory, origins_ * steps_ * planes());
  }

  Status plan_totals(std::size_t per_day, Memory& memory) noexcept {
    windows_ = steps_ > per_day ? 2 : 1;
    LOADCAST_TRY(totals_.allocate(memory, origins_ * windows_));
    LOADCAST_TRY(total_quantiles_.allocate(memory, 2 * totals_.size() * levels_.size()));
    for (std::size_t index = 0; index < totals_.size(); ++index) {
      totals_[index] = {.count = index % windows_ == 0 ? steps_ : per_day,
                        .sum_quantiles = total_quantiles_.row(2 * index, levels_.size()),
                        .peak_quantiles = total_quantiles_.row((2 * index) + 1, levels_.size())};
    }
    return {};
  }

  /// Every method keeps the loads from here on, so the yardstick is the same for all.
  static Slot surely_kept(const Timeline<T>& timeline) noexcept {
    return timeline.end() - static_cast<Slot>(8 * timeline.site().steps_per_day());
  }

  void copy_cleaned(const Timeline<T>& timeline, std::span<T> cleaned) const noexcept {
    for (Slot slot = std::max(surely_kept(timeline), first_slot_); slot < std::min(timeline.end(), end_slot());
         ++slot) {
      cleaned[static_cast<std::size_t>(slot - first_slot_)] = timeline.measured(slot);
    }
  }

  T naive_load(const Timeline<T>& timeline, std::span<const T> cleaned, Slot target) const noexcept {
    for (const int period : {7, 1}) {
      for (int days = period; days <= 6 * period + 15; days += period) {
        const Slot earlier = timeline.grid().days_before(target, days);
        const bool copied = earlier >= first_slot_ && earlier < std::min(surely_kept(timeline), end_slot());
        if (const T value =
                copied ? cleaned[static_cast<std::size_t>(earlier - first_slot_)] : timeline.measured(earlier);
            is_finite(value)) {
          return value;
        }
      }
    }
    return timeline.measured(timeline.latest());
  }

  template <class Forecaster>
  Status record(Forecaster& forecaster, std::size_t index, std::span<const T> cleaned, std::span<T> scratch) noexcept {
    const Slot from = origin(index);
    const std::size_t levels = levels_.size();
    const std::span<T> quantiles = scratch.subspan(steps_, steps_ * levels);
    const std::span<T> members = scratch.subspan(steps_ * (1 + levels), steps_ * members_);
    const std::span<T> weights = scratch.subspan(steps_ * (1 + levels + members_), steps_ * members_);
    const std::span<T> means = scratch.last(steps_ * (means_ + paths_)).first(steps_ * means_);
    const std::span<T> paths = scratch.last(steps_ * paths_);
    const Instant now = forecaster.grid().start(from);
    const auto quality = forecaster.forecast(now, {.values = scratch.first(steps_),
                                                   .levels = levels_.span(),
                                                   .quantiles = quantiles,
                                                   .members = members,
                                                   .weights = weights,
                                                   .means = means,
                                                   .totals = totals_.row(index, windows_),
                                                   .paths = paths});
    LOADCAST_TRY(quality);
    summary_.fallbacks += quality->fallback ? 1U : 0U;
    for (std::size_t lead = 0; lead < steps_; ++lead) {
      std::size_t next = 0;
      const auto put = [&](T value) { values_[(((next++ * steps_) + lead) * origins_) + index] = value; };
      const Slot target = from + static_cast<Slot>(lead);
      put(load(target));
      put(scratch[lead]);
      const T naive = naive_load(forecaster.timeline(), cleaned, target);
      put(is_finite(naive) ? naive : scratch[lead]);
      std::ranges::for_each(quantiles.subspan(lead * levels, levels), put);
      std::ranges::for_each(members.subspan(lead * members_, members_), put);
      std::ranges::for_each(weights.subspan(lead * members_, members_), put);
      std::ranges::for_each(means.subspan(lead * means_, means_), put);
      std::ranges::for_each(paths.subspan(lead * paths_, paths_), put);
    }
    return {};
  }

  Slot first_slot_ = 0;
  Slot first_origin_ = 0;
  Slot stride_ = 1;
  std::size_t origins_ = 0;
  std::size_t steps_ = 0;
  std::size_t members_ = 0;
  std::size_t means_ = 0;
  std::size_t paths_ = 0;
  std::size_t windows_ = 0;
  detail::Array<T> loads_;
  detail::Array<double> levels_;
  detail::Array<T> values_;
  detail::Array<Totals<T>> totals_;
  detail::Array<T> total_quantiles_;
  Findings findings_;
  BacktestSummary summary_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
