#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/progress.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/recording.hpp>
#include <loadcast/series/site.hpp>
#include <optional>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

struct ReplayOptions {
  /// Readings up to this time are left out, because the forecaster has had them.
  std::optional<Instant> after{};

  /// Refits that fall due before this time are skipped: their models would be replaced before they serve.
  std::optional<Instant> refits_from{};
};

/// Gives a recording to a Forecaster as a host would have: one reading at a time, the inputs a horizon ahead of it,
/// and refits when they are due. Between hourly samples, the weather reaches to the next one.
class Replay {
 public:
  /// `recording` must pass `validate()`.
  explicit Replay(const Recording& recording, const ReplayOptions& options = {}) noexcept
      : recording_(recording), next_refit_(options.refits_from.value_or(Instant::min())) {
    if (options.after) {
      next_reading_ = row_after(*options.after);
      next_input_ = row_after(*options.after - inputs_kept);
    }
  }

  /// Gives the readings that were known at `now`, and that it has not given yet.
  /// About once a day of them, `progress` is told how many of the recording's rows it has passed.
  template <class Forecaster>
  Status run_until(Forecaster& forecaster, Instant now, Progress progress = {}) noexcept {
    const Site& site = forecaster.site();
    while (next_reading_ < recording_.times.size() && known_at(site, forecaster.grid(), next_reading_) <= now) {
      const Instant time = recording_.times[next_reading_];
      if (std::exchange(last_now_, Instant::min()) > time + inputs_kept) {
        next_input_ = row_after(time - inputs_kept);  // The inputs have run ahead of a late reading, and may be gone.
      }
      const double reading = recording_.readings[next_reading_++];
      LOADCAST_TRY(give_inputs(forecaster, forecaster.grid().slot(time) + (looks_back(site) ? 0 : 1)));
      if (is_finite(reading)) {
        LOADCAST_TRY(forecaster.observe(time, reading));
        refit_if_due(forecaster, time);
      }
      if (time >= next_progress_) {
        next_progress_ = time + std::chrono::days(1);
        LOADCAST_TRY(detail::report(progress, next_reading_, recording_.times.size()));
      }
    }
    last_now_ = now;
    return give_inputs(forecaster, forecaster.grid().slot(now));
  }

  std::size_t refits() const noexcept { return refits_; }

  /// A refit that fails leaves the old models serving, and is tried again a day later.
  std::size_t failed_refits() const noexcept { return failed_refits_; }
  Error last_refit_error() const noexcept { return last_refit_error_; }

 private:
  static constexpr std::chrono::hours inputs_kept{6};  // How far behind the present a Forecaster is sure to keep them.

  static bool looks_back(const Site& site) noexcept {
    return site.kind == ReadingKind::counter || site.meter.stamps == Stamps::end;
  }

  Instant known_at(const Site& site, const Grid& grid, std::size_t row) const noexcept {
    // A reading that names the start of its period is known only after that time. Where the period reaches into the
    // next interval, it tells of that too, and so must wait for its end. Fast power is taken for a sample.
    const Instant time = recording_.times[row];
    Instant known = time;
    if (!looks_back(site)) {
      const Duration period = is_finite(recording_.readings[row]) ? period_of(site, row) : Duration{};
      const Duration slack = site.step / 10;
      const bool sample = site.kind == ReadingKind::power && period <= site.step + slack;
      known += !sample && time + period - slack > grid.start(grid.slot(time) + 1) ? period : Duration(1);
    }
    return recording_.known_at.empty() ? known : std::max(known, recording_.known_at[row]);
  }

  /// The least of the meter's own period and the spacings of the readings around a row. Zero where none is known.
  Duration period_of(const Site& site, std::size_t row) const noexcept {
    Duration least = site.meter.period;
    for (const std::size_t way : {std::size_t{1}, SIZE_MAX}) {  // The second wraps around, and so goes back.
      std::size_t last = row;
      for (std::size_t at = row + way, found = 0; at < recording_.times.size() && found < 2; at += way) {
        if (is_finite(recording_.readings[at]) && recording_.times[at] != recording_.times[last]) {
          const Duration spacing = std::chrono::abs(recording_.times[at] - recording_.times[std::exchange(last, at)]);
          least = least == Duration{} ? spacing : std::min(least, spacing);
          ++found;
        }
      }
    }
    return least;
  }

  std::size_t row_after(Instant time) const noexcept {
    return static_cast<std::size_t>(std::ranges::upper_bound(recording_.times, time) - recording_.times.begin());
  }

  template <class Forecaster>
  Status give_inputs(Forecaster& forecaster, Slot origin) noexcept {
    using T = typename Forecaster::Scalar;
    const Site& site = forecaster.site();
    const Grid& grid = forecaster.grid();
    const Instant end = grid.start(origin + static_cast<Slot>(site.horizon_steps())) +
                        std::chrono::hours(site.step < std::chrono::hours(1) ? 1 : 0);
    const auto narrow = [&](std::span<const double> column) {
      return !column.empty() && detail::within(column[next_input_], -1e30, 1e30) ? static_cast<T>(column[next_input_])
                                                                                 : missing<T>();
    };
    for (; next_input_ < recording_.times.size() && recording_.times[next_input_] < end; ++next_input_) {
      const Instant time = recording_.times[next_input_];
      Weather<T> weather;
      for (const WeatherChannel channel : weather_channels) {
        weather[channel] = site.weather[channel] ? narrow(recording_.weather[channel]) : missing<T>();
      }
      LOADCAST_TRY(forecaster.expect(time, weather));
      for (std::size_t input = 0; input < site.own_inputs; ++input) {
        if (const T value = narrow(recording_.own_inputs[input]); is_finite(value)) {
          LOADCAST_TRY(forecaster.expect_input(input, time, grid.start(grid.slot(time) + 1), value));
        }
      }
    }
    return {};
  }

  template <class Forecaster>
  void refit_if_due(Forecaster& forecaster, Instant time) noexcept {
    if (time < next_refit_ || !forecaster.refit_due()) {
      return;
    }
    ++refits_;
    if (const auto outcome = forecaster.refit(); !outcome) {
      ++failed_refits_;
      last_refit_error_ = outcome.error();
      next_refit_ = time + std::chrono::days(1);
    }
  }

  Recording recording_;
  Instant next_refit_;
  Instant next_progress_ = Instant::min();
  Instant last_now_ = Instant::min();
  std::size_t next_reading_ = 0;
  std::size_t next_input_ = 0;
  std::size_t refits_ = 0;
  std::size_t failed_refits_ = 0;
  Error last_refit_error_{};
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
