#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct HoltOptions {
  double alpha = 0.5;  ///< The weight of a new value in the level.
  double beta = 0.5;   ///< The weight of the level's change in the trend.
  double phi = 1;      ///< The share of the trend that survives a step: 1 is plain, less is damped.

  Status validate() const noexcept {
    using detail::within;
    return detail::require_option(within(alpha, 0, 1) && within(beta, 0, 1) && within(phi, 0, 1),
                                  "alpha, beta or phi is out of range: give each from 0 to 1");
  }
  void archive(Archive& archive) noexcept { archive(alpha, beta, phi); }
};

/// Holt's (1957) level and trend of a sequence, with the damping of Gardner and McKenzie (1985).
///
/// It starts from level y1 and trend ((y2 - y1) + (y4 - y3)) / 2. Until y4 has come, it forecasts the last value.
template <Real T>
class Holt {
 public:
  using Scalar = T;
  using Options = HoltOptions;
  static constexpr std::string_view name = "holt";

  Holt() = default;

  static Result<Holt> create(const Options& options = {}) noexcept {
    LOADCAST_TRY(options.validate());
    Holt holt;
    holt.options_ = options;
    return holt;
  }

  /// Sets the state before the next value, in place of the start from four values.
  void start(T level, T trend) noexcept {
    level_ = level;
    trend_ = trend;
    seen_ = first_.size();
    restart_on_overflow();
  }

  /// Takes the next value. One that is NaN or infinite counts as a gap.
  void update(T value) noexcept {
    if (!is_finite(value)) {
      skip();
    } else if (seen_ == first_.size()) {
      smooth(value);
    } else {
      level_ = first_[seen_++] = value;
      if (seen_ == first_.size()) {
        start_from_first();
      }
    }
  }

  /// Lets steps pass without a value.
  void skip(std::uint64_t steps = 1) noexcept {
    level_ += reach(steps) * trend_;
    trend_ *= static_cast<T>(std::pow(options_.phi, static_cast<double>(steps)));
    restart_on_overflow();
  }

  /// The value `steps` after the last one: level + reach(steps) * trend.
  Result<T> forecast(std::uint64_t steps = 1) const noexcept {
    if (seen_ == 0) {
      return Error{ErrorCode::not_enough_data, "there is nothing to smooth yet: call update() first"};
    }
    const T value = level_ + (reach(steps) * trend_);
    return is_finite(value) ? Result<T>(value)
                            : Error{ErrorCode::numerical_failure, "the trend ran away: damp it with a phi below 1"};
  }

  /// phi + phi^2 + ... + phi^steps
  T reach(std::uint64_t steps) const noexcept {
    const double phi = options_.phi;
    const auto count = static_cast<double>(steps);
    constexpr double undamped = 1 - 1e-9;  // Nearer to 1, the closed form cancels and then divides by 0.
    return static_cast<T>(phi > undamped ? count : phi * (1 - std::pow(phi, count)) / (1 - phi));
  }

  T level() const noexcept { return level_; }
  T trend() const noexcept { return trend_; }
  const Options& options() const noexcept { return options_; }

  void archive(Archive& archive) noexcept {
    archive.tag(name);
    archive(options_, seen_, first_, level_, trend_);
    archive.check(options_.validate() && seen_ <= first_.size() && detail::all_finite<T>(first_) && is_finite(level_) &&
                  is_finite(trend_));
  }

 private:
  void start_from_first() noexcept {
    level_ = first_[0];
    trend_ = ((first_[1] - first_[0]) + (first_[3] - first_[2])) / 2;
    for (const T value : std::span(first_).subspan(1)) {
      smooth(value);
    }
  }

  void smooth(T value) noexcept {
    trend_ *= static_cast<T>(options_.phi);
    const T change = static_cast<T>(options_.alpha) * (value - level_ - trend_);
    level_ += trend_ + change;
    trend_ += static_cast<T>(options_.beta) * change;
    restart_on_overflow();
  }

  void restart_on_overflow() noexcept {
    if (!is_finite(level_) || !is_finite(trend_)) {
      level_ = trend_ = 0;
      seen_ = 0;
    }
  }

  Options options_;
  std::array<T, 4> first_{};
  std::size_t seen_ = 0;
  T level_ = 0;
  T trend_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
