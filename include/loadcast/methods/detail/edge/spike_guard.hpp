#pragma once

#include <algorithm>
#include <cmath>
#include <loadcast/ensembles/detail/daily_scale.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Keeps a rare, real event such as an EV charge out of what is learned, so that it does not echo through later days.
/// An event that lasts, or that returns at the same hour, is no longer rare and gets through.
template <Real T>
class SpikeGuard {
 public:
  /// Takes the load of an interval of `hours`, and returns the load to learn. `expected` may be missing.
  T clip(Duration time_of_day, T hours, T load, T expected) noexcept {
    const T error = is_finite(expected) ? load - expected : 0;
    const T size = std::abs(error);
    const T limit =
        std::max({rare_errors * errors_.at(time_of_day), rare_spreads * spread(), rare_share * std::abs(level_.value)});
    // Where the forecast is the outlier, learning it in place of the load would feed it back, ever larger.
    const bool astray =
        std::abs(expected - level_.value) > std::max(astray_spreads * spread(), std::abs(load - level_.value));
    const bool unusual = size > limit && !astray && errors_.hours() >= least_hours;
    run_hours_ = unusual ? run_hours_ + hours : 0;
    strain_hours_ = std::clamp<T>(strain_hours_ + (unusual ? hours : -hours * recovery), 0, 2 * patience(hours));
    // The further beyond the limit, the less of it is believed.
    const bool clipped = unusual && strain_hours_ <= patience(hours);
    const T learned = clipped ? expected + (limit * (limit / error)) : load;
    excess_ = load - learned;
    if (is_finite(expected)) {
      errors_.add(time_of_day, clipped ? std::min(size, clipped_limits * limit) : size, hours, error_days);
    }
    level_.add(learned, hours, level_hours);
    variance_.add(square(learned - level_.value), hours, level_hours);
    return learned;
  }

  /// What is left of the latest excess after `hours`: an event is expected to last about as long as it has already.
  /// `hours` is negative after a clock was set back.
  T excess_after(T hours) const noexcept {
    return excess_ == 0 || run_hours_ <= 0 ? 0 : excess_ * std::exp(-std::max<T>(hours, 0) / run_hours_);
  }

  /// The usual absolute error, and the standard deviation of the load.
  T error_scale(Duration time_of_day) const noexcept { return errors_.at(time_of_day); }
  T error_scale() const noexcept { return errors_.all_day(); }
  T spread() const noexcept { return std::sqrt(std::max<T>(variance_.value, 0)); }
  T hours() const noexcept { return errors_.hours(); }
  T level() const noexcept { return level_.value; }

  void archive(Archive& archive) noexcept { archive(errors_, level_, variance_, excess_, run_hours_, strain_hours_); }

 private:
  // An error is rare beyond all three of these.
  static constexpr T rare_errors = 6;         // Usual errors, which Laplace errors pass once in 400 times.
  static constexpr T rare_spreads = T{1.5F};  // Standard deviations of the load: a shift that starts early is less.
  static constexpr T rare_share = T{0.05F};   // Of the level, for a load so flat that the other two are near 0.

  static constexpr T astray_spreads = 4;     // From the level. No sound forecast lies further.
  static constexpr T least_hours = 48;       // Until the usual error is known.
  static constexpr T longest_event = 5;      // Hours: a car's charge.
  static constexpr T recovery = T{0.25F};    // So that an event of that length may come once a day.
  static constexpr T clipped_limits = 3;     // An event that returns doubles the limit each time.
  static constexpr T error_days = 14;        // Two of each weekday.
  static constexpr T level_hours = 24 * 30;  // Longer than the weather's spells.

  static T patience(T hours) noexcept { return std::max(longest_event, hours); }

  DailyScale<T> errors_;
  FadingMean<T> level_;
  FadingMean<T> variance_;
  T excess_ = 0;
  T run_hours_ = 0;     // Unusual without a break.
  T strain_hours_ = 0;  // Unusual of late, breaks or not.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
