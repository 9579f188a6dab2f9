#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/numbers.hpp>

namespace loadcast::inline LOADCAST_ABI {
namespace detail {

/// The mean of a function that has these values at `ErrorDistribution::levels`. Above the median, the rise from the
/// level p to q counts ln(q / p) / (logit q - logit p) times, and the last goes on to 1.
template <Real T>
T mean_over_levels(const std::array<T, 9>& values) noexcept {
  constexpr std::array<T, 9> weights{0.027220F, 0.031348F, 0.107388F, 0.203114F, 0.261860F,
                                     0.203114F, 0.107388F, 0.031348F, 0.027220F};
  T mean = 0;
  for (std::size_t knot = 0; knot < weights.size(); ++knot) {
    mean += weights[knot] * values[knot];
  }
  return mean;
}

}  // namespace detail

/// The distribution of a forecast's error (actual minus forecast), from nine of its quantiles.
/// It is linear in the logit of the level, which gives it exponential tails. Quantiles never cross.
template <Real T>
class ErrorDistribution {
 public:
  static constexpr std::size_t size = 9;
  using Knots = std::array<T, size>;
  static constexpr std::array<double, size> levels{0.01, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99};

  /// A level strictly between 0 and 1, located once for many distributions.
  class Level {
   public:
    Level(double level = 0.5) noexcept {
      const auto logit = static_cast<T>(std::log(level / (1 - level)));
      while (knot_ + 2 < size && logit >= logit_of(knot_ + 1)) {
        ++knot_;
      }
      along_ = (logit - logit_of(knot_)) / (logit_of(knot_ + 1) - logit_of(knot_));
    }

   private:
    friend ErrorDistribution;
    std::size_t knot_ = 0;
    T along_ = 0;
  };

  /// From the errors at `levels`. One that is out of order moves to its neighbour nearer the median.
  explicit ErrorDistribution(const Knots& knots) noexcept {
    knots_[size / 2] = knots[size / 2];
    for (std::size_t upper = (size / 2) + 1, lower = (size / 2) - 1; upper < size; ++upper, --lower) {
      knots_[upper] = std::max(knots[upper], knots_[upper - 1]);
      knots_[lower] = std::min(knots[lower], knots_[lower + 1]);
    }
  }

  /// The errors at `levels`, in order.
  const Knots& knots() const noexcept { return knots_; }

  T mean() const noexcept { return detail::mean_over_levels(knots_); }

  T quantile(Level level) const noexcept {
    const T low = knots_[level.knot_];
    const T high = knots_[level.knot_ + 1];
    const T value = low + (level.along_ * (high - low));
    return level.along_ <= 1 ? std::min(value, high) : std::max(value, high);  // Rounding must not reorder.
  }

  /// The probability that the error is above `error`.
  T exceedance(T error) const noexcept {
    std::size_t knot = 0;
    while (knot + 2 < size && error >= knots_[knot + 1]) {
      ++knot;
    }
    const T width = knots_[knot + 1] - knots_[knot];
    if (width <= 0) {
      return error < knots_[knot] ? T{1} : T{0};
    }
    const T logit = logit_of(knot) + ((error - knots_[knot]) / width * (logit_of(knot + 1) - logit_of(knot)));
    return 1 / (1 + std::exp(std::clamp<T>(logit, -60, 60)));
  }

 private:
  static T logit_of(std::size_t knot) noexcept {
    constexpr std::array<float, size> logits{-4.59512F, -3.476099F, -2.197225F, -1.098612F, 0,
                                             1.098612F, 2.197225F,  3.476099F,  4.59512F};
    return static_cast<T>(logits[knot]);
  }

  Knots knots_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
