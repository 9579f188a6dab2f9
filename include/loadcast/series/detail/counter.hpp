#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/findings.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Turns a counter's readings into increases. A usual one passes at once; any other waits for the next reading,
/// which tells a glitch from a reset, a wrap or a true change. A daily register's reset at midnight is usual too.
class Counter {
 public:
  /// Takes the increase between two times.
  using Increase = FunctionRef<void(Instant, Instant, double)>;
  using Note = FunctionRef<void(const Finding&)>;

  /// Readings are finite and in order. `wraps_at` is 0 where it is not known. `midnight` gives the site's last one.
  void add(const Reading& reading, double wraps_at, FunctionRef<Instant()> midnight, Increase increase,
           Note note) noexcept {
    if (!last_) {
      last_ = reading;
      return;
    }
    if (doubt_ && doubt_->value < last_->value && reading.value == doubt_->value && repeats_ < most_repeats) {
      ++repeats_;
      doubt_until_ = reading.time;
      return;
    }
    if (doubt_) {
      settle(reading, wraps_at, increase, note);
    }
    const double change = reading.value - last_->value;
    const bool may_be_true = change >= 0 || (runs_backward_ && !like_restart(reading.value));
    if (may_be_true && fits(std::abs(change), usual_factor * peak_, reading.time)) {
      advance(reading, change, increase);
    } else if (change < 0 && starts_new_day(reading, midnight())) {
      note({Fault::counter_restart, reading.time, reading.value});
      restart(reading, midnight(), increase);
    } else {
      doubt_ = reading;
      doubt_until_ = reading.time;
      repeats_ = 0;
    }
  }

  /// Passes a waiting rise that could be true, as no further reading will come.
  void finish(Increase increase) noexcept {
    if (doubt_ && believable_rise(peak_)) {
      advance(*doubt_, doubt_->value - last_->value, increase);
    }
    doubt_.reset();
  }

  /// The fastest recent change, per second.
  double peak() const noexcept { return peak_; }

  /// Lists what model files of version 1 lack.
  void archive_last_rise(Archive& archive) noexcept {
    archive(last_rise_, last_span_);
    archive.check(is_finite(last_rise_) && is_finite(last_span_));
  }

  void archive(Archive& archive) noexcept {
    archive(last_, doubt_, doubt_until_, repeats_, peak_, runs_backward_);
    archive.check(in_calendar(doubt_until_) && (last_ || !doubt_));
  }

 private:
  static constexpr double usual_factor = 10;        // |change| <= this × peak × time passes at once,
  static constexpr double believable_factor = 100;  // and <= this × peak × time once the next reading bears it out.
  static constexpr double peak_memory = 20 * 86400;
  static constexpr std::uint8_t most_repeats = 8;

  static constexpr double fullest_day = 2 * 86400;  // A daily register shows <= this × peak: the peak may have faded.
  static constexpr std::chrono::minutes clock_error{5};  // Between a device's midnight and the times of its readings.

  bool fits(double amount, double rate, Instant until) const noexcept {
    return amount >= 0 && amount <= rate * seconds_in(until - last_->time);
  }

  bool like_restart(double value) const noexcept { return value >= 0 && value < last_->value / 2; }

  bool believable_rise(double rate) const noexcept {
    const double rise = doubt_->value - last_->value;
    return rate > 0 ? fits(rise, believable_factor * rate, doubt_->time)
                    : rise > 0 && rise <= std::max(std::abs(last_->value), 1.0);
  }

  void advance(const Reading& reading, double amount, Increase increase) noexcept {
    const double span = std::max(seconds_in(reading.time - last_->time), 1.0);
    peak_ = std::max(peak_ / (1 + (span / peak_memory)), std::abs(amount) / span);
    increase(last_->time, reading.time, amount);
    last_ = reading;
    last_rise_ = static_cast<float>(std::max(amount, 0.0));
    last_span_ = static_cast<float>(span);
  }

  /// Whether a fall is that of an "energy today" register.
  bool starts_new_day(const Reading& reading, Instant midnight) const noexcept {
    const bool small = reading.value >= 0 && reading.value <= peak_ * seconds_in(reading.time - midnight);
    return midnight >= last_->time - clock_error && !runs_backward_ && last_->value <= fullest_day * peak_ &&
           (small || like_restart(reading.value));
  }

  /// Follows a reset to zero at `reset`. No reading shows what flowed between the last one and then, so the rate before
  /// stands in, unless the counter had fallen silent.
  void restart(const Reading& reading, Instant reset, Increase increase) noexcept {
    const double unseen = std::max(seconds_in(reset - last_->time), 0.0);
    const auto span = static_cast<double>(last_span_);
    const double hidden = span > 0 && 2 * unseen <= 3 * span ? static_cast<double>(last_rise_) * unseen / span : 0;
    advance(reading, reset < reading.time ? hidden + reading.value : std::max(hidden, reading.value), increase);
  }

  /// The increase, if the counter ran over a power of ten or a binary register in tenths to thousandths.
  std::optional<double> wrapped(double rate, double wraps_at) const noexcept {
    const double fall = last_->value - doubt_->value;
    if (wraps_at > 0) {
      return fits(wraps_at - fall, believable_factor * rate, doubt_->time) ? std::optional(wraps_at - fall)
                                                                           : std::nullopt;
    }
    for (const double smallest : {1e3, 0x1p16 / 1e3, 0x1p31 / 1e3, 0x1p32 / 1e3}) {
      double modulus = smallest;
      while (modulus <= last_->value && modulus < largest_reading) {
        modulus *= 10;
      }
      if (modulus - fall < modulus / 100 && fits(modulus - fall, usual_factor * rate, doubt_->time)) {
        return modulus - fall;
      }
    }
    return std::nullopt;
  }

  void settle(const Reading& next, double wraps_at, Increase increase, Note note) noexcept {
    const Reading doubt = *doubt_;
    const double change = doubt.value - last_->value;
    const double onward = next.value - doubt.value;
    const double rate = std::max(peak_, std::abs(onward) / std::max(seconds_in(next.time - doubt_until_), 1.0));
    const auto report = [&](Fault fault, std::uint32_t count = 1) { note({fault, doubt.time, doubt.value, count}); };

    if (change > 0 ? 2 * std::abs(next.value - last_->value) < -onward : 2 * onward > -change) {
      report(Fault::counter_glitch, repeats_ + 1U);
      doubt_.reset();
      return;
    }
    if (believable_rise(onward > 0 ? rate : peak_)) {
      advance(doubt, change, increase);
    } else if (const std::optional<double> amount = change < 0 ? wrapped(rate, wraps_at) : std::nullopt) {
      report(Fault::counter_wrap);
      advance(doubt, *amount, increase);
    } else if ((onward < 0 || !like_restart(doubt.value)) && fits(-change, usual_factor * rate, doubt.time)) {
      runs_backward_ = true;
      advance(doubt, change, increase);
    } else {
      // What a new counter shows is energy only if it can have started from zero since the last reading.
      report(Fault::counter_restart);
      if (change < 0 && fits(doubt.value, usual_factor * rate, doubt.time)) {
        // Zero on the full hour is a register that resets by the month, or on another clock than the site's.
        const bool timed = doubt.value == 0 && doubt.time.time_since_epoch() % std::chrono::hours(1) <= clock_error;
        restart(doubt, timed ? doubt.time : last_->time, increase);
      }
      last_ = doubt;
    }
    if (repeats_ > 0) {
      advance({.time = doubt_until_, .value = doubt.value}, 0, increase);
    }
    doubt_.reset();
  }

  std::optional<Reading> last_;
  std::optional<Reading> doubt_;
  Instant doubt_until_{};
  std::uint8_t repeats_ = 0;
  double peak_ = 0;
  bool runs_backward_ = false;
  float last_rise_ = 0;  // The latest increase,
  float last_span_ = 0;  // and the seconds that it took.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
