#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/evaluation/replay.hpp>
#include <loadcast/series/findings.hpp>
#include <loadcast/series/resampler.hpp>
#include <optional>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

struct BacktestOptions {
  static constexpr std::array<double, 3> default_levels{0.1, 0.5, 0.9};

  /// The first origin. By default it leaves the second half of the recording, or its last year, to be forecast.
  std::optional<Instant> from{};

  /// Origins lie before this, and go on for as long as the horizon fits in the recording.
  std::optional<Instant> to{};

  /// A whole number of steps. Zero is about 7 hours, so that origins fall at all hours of the day.
  Duration every{};

  std::span<const double> levels = default_levels;  ///< Of the quantiles, ascending.

  /// Refits start this long before the first origin, which gives weights and quantiles time to settle.
  Duration warm_up = std::chrono::days(28);

  bool keep_members = true;  ///< Whether to keep each member's forecasts and weights.

  Status validate() const noexcept {
    using detail::require_option, std::chrono::days;
    LOADCAST_TRY(require_option(every >= Duration{} && every <= days(3660), "every must be from 0 to 3660 days"));
    LOADCAST_TRY(
        require_option(warm_up >= Duration{} && warm_up <= days(36600), "the warm-up must be from 0 to 100 years"));
    return require_option(std::ranges::is_sorted(levels), "the quantile levels must ascend");
  }
};

/// Some neighbouring leads; by default all. Lead 0 is the interval that starts at the origin.
struct Leads {
  std::size_t first = 0;
  std::size_t count = SIZE_MAX;
};

struct BacktestSummary {
  std::size_t refits = 0;
  std::size_t failed_refits = 0;
  Error last_refit_error{};
  std::size_t fallbacks = 0;  ///< Origins at which the seasonal naive stood in for the method.
};

/// The forecasts that a Forecaster made from a row of origins while a recording was replayed to it, beside the loads
/// that followed. Each series has a value for every origin at its first lead, then at its second, and so on.
template <Real T>
class Backtest {
 public:
  /// `forecaster` must be new. Afterwards it has had the readings up to the last origin.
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
    LOADCAST_TRY(self.read_loads(forecaster.site(), grid, recording, memory));
    LOADCAST_TRY(self.plan(forecaster.site(), grid, options, memory));

    const Instant first = grid.start(self.first_origin_);
    const Instant refits_from = first - options.warm_up;
    const Slot begin = std::max(grid.slot(std::max(refits_from, detail::first_instant)), self.first_slot_);
    const Slot total = self.origin(self.origins_ - 1) - begin + 1;
    const auto report = [&](std::size_t rows, std::size_t /*all*/) {
      const Slot done = std::clamp<Slot>(grid.slot(recording.times[rows - 1]) - begin, 0, total);
      return !progress || progress(static_cast<std::size_t>(done), static_cast<std::size_t>(total));
    };
    Replay replay(recording, {.refits_from = refits_from});
    detail::Array<T> scratch;
    LOADCAST_TRY(scratch.allocate(memory, self.steps_ * (self.planes() - fixed_planes + 1)));
    for (std::size_t index = 0; index < self.origins_; ++index) {
      LOADCAST_TRY(replay.run_until(forecaster, grid.start(self.origin(index)), report));
      LOADCAST_TRY(self.record(forecaster, index, scratch.span()));
    }
    self.findings_ = forecaster.findings();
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
  std::span<const T> naive(Leads leads = {}) const noexcept { return plane(2, leads); }

  std::span<const T> quantile(std::size_t level, Leads leads = {}) const noexcept {
    return plane(fixed_planes + level, leads);
  }

  /// Missing where the member slept.
  std::span<const T> member(std::size_t index, Leads leads = {}) const noexcept {
    return plane(fixed_planes + levels_.size() + index, leads);
  }
  std::span<const T> weight(std::size_t index, Leads leads = {}) const noexcept {
    return member(members_ + index, leads);
  }

  const Findings& findings() const noexcept { return findings_; }
  const BacktestSummary& summary() const noexcept { return summary_; }

 private:
  static constexpr std::size_t fixed_planes = 3;
  static constexpr std::uint64_t most_values = std::uint64_t{1} << 29U;

  Backtest() = default;

  Slot end_slot() const noexcept { return first_slot_ + static_cast<Slot>(loads_.size()); }
  std::size_t planes() const noexcept { return fixed_planes + levels_.size() + (2 * members_); }

  std::span<const T> plane(std::size_t index, Leads leads) const noexcept {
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
    stride_ = static_cast<Slot>(site.steps_in(options.every > Duration{} ? options.every : std::chrono::hours(7)));
    const Slot end = std::min(end_slot(), options.to ? slot_from(*options.to) : end_slot());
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
    return values_.allocate(memory, origins_ * steps_ * planes());
  }

  T naive_load(const Grid& grid, Slot from, Slot target, T latest) const noexcept {
    for (const int period : {7, 1}) {
      for (int days = period; days <= 6 * period + 15; days += period) {
        if (const Slot earlier = grid.days_before(target, days); earlier < from && is_finite(load(earlier))) {
          return load(earlier);
        }
      }
    }
    return latest;
  }

  template <class Forecaster>
  Status record(Forecaster& forecaster, std::size_t index, std::span<T> scratch) noexcept {
    const Slot from = origin(index);
    const std::size_t levels = levels_.size();
    const std::span<T> quantiles = scratch.subspan(steps_, steps_ * levels);
    const std::span<T> members = scratch.subspan(steps_ * (1 + levels), steps_ * members_);
    const std::span<T> weights = scratch.last(steps_ * members_);
    const auto quality = forecaster.forecast(forecaster.grid().start(from), {.values = scratch.first(steps_),
                                                                             .levels = levels_.span(),
                                                                             .quantiles = quantiles,
                                                                             .members = members,
                                                                             .weights = weights});
    LOADCAST_TRY(quality);
    summary_.fallbacks += quality->fallback ? 1U : 0U;
    Slot latest = from - 1;
    while (latest > first_slot_ && !is_finite(load(latest))) {
      --latest;
    }
    for (std::size_t lead = 0; lead < steps_; ++lead) {
      std::size_t next = 0;
      const auto put = [&](T value) { values_[(((next++ * steps_) + lead) * origins_) + index] = value; };
      const Slot target = from + static_cast<Slot>(lead);
      put(load(target));
      put(scratch[lead]);
      put(naive_load(forecaster.grid(), from, target, is_finite(load(latest)) ? load(latest) : scratch[lead]));
      std::ranges::for_each(quantiles.subspan(lead * levels, levels), put);
      std::ranges::for_each(members.subspan(lead * members_, members_), put);
      std::ranges::for_each(weights.subspan(lead * members_, members_), put);
    }
    return {};
  }

  Slot first_slot_ = 0;
  Slot first_origin_ = 0;
  Slot stride_ = 1;
  std::size_t origins_ = 0;
  std::size_t steps_ = 0;
  std::size_t members_ = 0;
  detail::Array<T> loads_;
  detail::Array<double> levels_;
  detail::Array<T> values_;
  Findings findings_;
  BacktestSummary summary_;
};

}  // namespace loadcast::inline LOADCAST_ABI
