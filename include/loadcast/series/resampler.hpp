#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/series/detail/counter.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/detail/reporting.hpp>
#include <loadcast/series/findings.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/meter.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI {

namespace detail {
template <Real T>
class Intake;
}

/// Turns readings at any rate, in order of time, into a value for each interval: the mean power, weighted by time, or
/// the energy. An interval needs a power reading of its own, or readings for half its length, unless the sensor reports
/// only changes. It never allocates.
class Resampler {
 public:
  /// Takes the intervals that have a value, in ascending order.
  using OnInterval = FunctionRef<void(Slot, double)>;
  using OnFinding = FunctionRef<void(const Finding&)>;

  Resampler() = default;

  /// `options` must pass `validate()`.
  explicit Resampler(ReadingKind kind, const MeterOptions& options = {}) noexcept : options_(options), kind_(kind) {}

  /// Takes a reading, and passes on the intervals that it completes. Give the same grid each time.
  /// A reading that is not later than the last is dropped.
  void add(const Grid& grid, Instant time, double value, OnInterval on_interval, OnFinding on_finding = {}) noexcept {
    const auto note = [&](const Finding& finding) {
      if (on_finding) {
        on_finding(finding);
      }
    };
    if (!detail::in_calendar(time)) {
      return note({Fault::wrong_time, time, value});
    }
    if (last_ && time <= last_->time) {
      return note({time == last_->time ? Fault::repeated : Fault::too_late, time, value});
    }
    if (const std::optional<Fault> fault = check(value)) {
      note({*fault, time, value});
      value = missing<double>();
    } else {
      previous_value_ = value;
      highest_ = std::max(highest_, value);
    }
    if (last_) {
      std::copy_backward(spacings_.begin(), spacings_.end() - 1, spacings_.end());
      spacings_[0] = time - last_->time;
    }
    const Output out{grid, on_interval};
    if (kind_ != ReadingKind::counter) {
      hold(out, time, value);
    } else if (is_finite(value)) {
      const auto increase = [&](Instant from, Instant to, double amount) { spread(out, from, to, amount); };
      const auto midnight = [&] { return midnight_before(grid, time); };
      counter_.add({time, value}, options_.counter_wraps_at, midnight, increase, note);
    }

    last_ = {.time = time, .value = value};
  }

  /// Passes on the intervals still open, as they would be if no further reading came. It changes nothing, so `add`
  /// passes them again, perhaps with better values. Call it after a file's last reading.
  void flush(const Grid& grid, OnInterval on_interval) const noexcept {
    Resampler ending = *this;
    const Output out{grid, on_interval};
    if (kind_ == ReadingKind::counter) {
      ending.counter_.finish([&](Instant from, Instant to, double amount) { ending.spread(out, from, to, amount); });
    } else if (last_ && options_.stamps == Stamps::start) {
      // Fast energy that comes unevenly has no steady period, but it must not be spread over a whole step.
      Duration length = period(grid, last_->time);
      if (kind_ == ReadingKind::energy && options_.period == Duration{} && 2 * length > grid.step() &&
          usual_spacing() > Duration{} && 10 * usual_spacing() < 9 * std::min(length, grid.step())) {
        length = usual_spacing();
      }
      ending.cover(out, last_->time, last_->time + length, last_->value);
    }
    ending.close(out);
  }

  /// Changes `MeterOptions::period`, as when the meter is set to another interval. It is kept within its range.
  void set_period(Duration period) noexcept {
    options_.period = std::clamp(period, Duration{}, detail::Reporting::longest_hold);
  }

  /// Why a reading of `value` would be dropped now, if it would.
  std::optional<Fault> check(const double& value) const noexcept {
    if (!is_finite(value)) {
      return Fault::not_finite;
    }
    const bool seen_before = value > 0 && value <= highest_;
    if ((!seen_before && detail::is_sentinel(value, previous_value_)) || std::abs(value) > detail::largest_reading) {
      return Fault::sentinel;
    }
    const bool inside = value >= options_.lowest.value_or(value) && value <= options_.highest.value_or(value);
    return inside ? std::nullopt : std::optional(Fault::out_of_range);
  }

  /// The shortest of the latest spacings between readings, or zero before the second reading.
  Duration spacing() const noexcept {
    Duration shortest = spacings_[0];
    for (const Duration other : spacings_) {
      shortest = other > Duration{} ? std::min(shortest, other) : shortest;
    }
    return shortest;
  }

  /// Lists the state alone: it loads into a resampler of the same kind and options.
  void archive(Archive& archive) noexcept {
    archive(last_, previous_value_, highest_, spacings_, counter_, open_.slot, open_.sum, open_.covered,
            open_.has_reading);
    archive.check(std::ranges::all_of(spacings_, [](Duration spacing) {
      return spacing >= Duration{} && spacing <= detail::last_instant - detail::first_instant;
    }));
    archive.check(detail::plausible_slot(open_.slot));
    archive.section("meter", 1, reporting_, [&] { counter_.archive_last_rise(archive); });
  }

 private:
  template <Real T>
  friend class detail::Intake;

  struct Output {
    const Grid& grid;
    OnInterval on_interval;
  };

  struct OpenInterval {
    Slot slot = 0;
    double sum = 0;
    double covered = 0;  // The share of its length.
    bool has_reading = false;
  };

  /// For another run of readings from the same meter: it knows their spacing, and nothing else.
  Resampler afresh() const noexcept {
    Resampler other(kind_, options_);
    other.spacings_ = spacings_;
    return other;
  }

  /// The second longest of the latest spacings, since one may have been a gap.
  Duration usual_spacing() const noexcept {
    Duration longest{};
    Duration usual{};
    for (const Duration spacing : spacings_) {
      usual = std::max(usual, std::min(spacing, longest));
      longest = std::max(longest, spacing);
    }
    return usual;
  }

  /// Whether, at the meter's pace, the last reading's interval still lacks readings that matter.
  bool awaits_more(const Grid& grid) const noexcept {
    if (!last_ || spacings_[0] == Duration{}) {
      return false;
    }
    const Duration left = grid.start(grid.slot(last_->time) + 1) - last_->time;
    const Duration slack = std::min<Duration>(grid.step() / 10, std::chrono::minutes(15));
    const bool looks_back = kind_ == ReadingKind::counter || options_.stamps == Stamps::end;
    return left > std::max({usual_spacing(), spacing(), options_.period}) + slack ||
           (looks_back && 3 * left > grid.step());
  }

  /// The time that a reading stands for, when the interval at `inside` is the one that it falls in.
  Duration period(const Grid& grid, Instant inside) const noexcept {
    const Duration shortest = spacing();
    Duration found = options_.period;
    if (found == Duration{}) {
      const auto alike = std::ranges::count_if(
          spacings_, [&](Duration other) { return other > Duration{} && 10 * other <= 11 * shortest; });
      const bool slow =
          spacings_[1] > Duration{} && 2 * shortest > 3 * grid.step() && shortest <= std::chrono::hours(25);
      // Fast power holds for a step, since many meters report only changes. Energy is never counted twice.
      const bool steady = kind_ == ReadingKind::energy && alike >= 3 && 10 * shortest < 9 * grid.step();
      found = slow || steady ? shortest : grid.step();
    }
    if (found != grid.step() || grid.uniform()) {
      return found;
    }
    const Slot slot = grid.slot(inside);
    return grid.start(slot + 1) - grid.start(slot);
  }

  static Instant midnight_before(const Grid& grid, Instant time) noexcept {
    const Slot slot = grid.slot(time);
    return time - ((grid.moment(slot).time_of_day + (time - grid.start(slot))) % std::chrono::days(1));
  }

  void hold(const Output& out, Instant time, double value) noexcept {
    const auto reach = [&](Instant inside) {
      const Duration usual = period(out.grid, inside);
      return last_ && 2 * (time - last_->time) <= 3 * usual ? time - last_->time : usual;
    };
    if (options_.stamps == Stamps::end) {
      cover(out, time - reach(time - Duration(1)), time, value);
    } else if (last_) {
      const Instant end = last_->time + reach(last_->time);
      const bool judged = kind_ == ReadingKind::power && options_.period == Duration{} && is_finite(last_->value);
      // A reading without a value, as "unavailable" is, also ends a sensor's silence.
      const bool held = judged && reporting_.add_power(spacings_, last_->value, is_finite(value) ? value : last_->value,
                                                       highest_, end < time);
      cover(out, last_->time, held ? time : end, last_->value);
    }
  }

  void spread(const Output& out, Instant from, Instant to, double amount) noexcept {
    const bool silent =
        to - from > std::max({options_.longest_spread, 3 * period(out.grid, from), 3 * out.grid.step()});
    const Duration report = std::min(spacing(), out.grid.step());
    const double one_report = 1.5 * counter_.peak() * detail::seconds_in(report);
    if (options_.period == Duration{} && reporting_.add_increase(spacings_, amount, one_report, silent)) {
      cover(out, from, to - report, 0);
      cover(out, to - report, to, amount);
    } else if (!silent) {
      cover(out, from, to, amount);
    }
  }

  /// Adds a power that held, or an energy that flowed, during [from, to).
  void cover(const Output& out, Instant from, Instant to, const double& value) noexcept {
    if (!is_finite(value)) {
      return;
    }
    const bool power = kind_ == ReadingKind::power;
    for (Instant at = from; at < to;) {
      const Slot slot = out.grid.slot(at);
      const Instant end = out.grid.start(slot + 1);
      const Instant until = std::clamp(end, at + Duration(1), to);
      if (slot != open_.slot) {
        close(out);
        open_.slot = slot;
      }
      const double part = detail::seconds_in(until - at);
      const double share = part / std::max(detail::seconds_in(end - out.grid.start(slot)), 1.0);
      open_.sum += value * (power ? share : part / detail::seconds_in(to - from));
      open_.covered += share;
      open_.has_reading = open_.has_reading || (power && (options_.stamps == Stamps::start ? at == from : until == to));
      if (until == end) {
        close(out);
      }
      at = until;
    }
  }

  void close(const Output& out) noexcept {
    if (open_.covered >= 0.5 - 1e-9 || open_.has_reading) {
      out.on_interval(open_.slot, open_.sum / open_.covered);
    }
    open_ = {};
  }

  MeterOptions options_;
  ReadingKind kind_ = ReadingKind::power;
  std::optional<detail::Reading> last_;
  double previous_value_ = missing<double>();
  double highest_ = 0;
  detail::Reporting::Spacings spacings_{};  // Zero where there is none yet.
  detail::Counter counter_;
  detail::Reporting reporting_;
  OpenInterval open_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
