#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <loadcast/core/archive.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Learns the convex weights of `N` forecasts that minimise the absolute error of their blend.
/// A member whose forecast is missing sleeps: it has no weight, and its standing waits for it.
///
/// This is exponentiated gradient (Kivinen and Warmuth 1997). Steps are divided by the members' usual disagreement,
/// so there is no unit, and standings are bounded, so a member that was bad for years can come back in days.
template <Real T, std::size_t N>
class OnlineCombiner {
 public:
  using Values = std::array<T, N>;

  /// At a `pace` of 1, a member that is always better takes over within some 100 updates. That suits hourly updates.
  explicit OnlineCombiner(T pace = 1) noexcept : pace_(is_finite(pace) ? std::clamp<T>(pace, T{1e-4F}, 50) : 1) {
    trust_.fill(1);
  }

  /// They sum to 1 over the members that are awake, and are all 0 if none is.
  Values weights(const Values& forecasts) const noexcept {
    Values out{};
    T total = 0;
    for (std::size_t member = 0; member < N; ++member) {
      out[member] = is_finite(forecasts[member]) ? trust_[member] : 0;
      total += out[member];
    }
    for (T& weight : out) {
      weight *= total > 0 ? 1 / total : 0;
    }
    return out;
  }

  /// Missing if every member sleeps.
  T combine(const Values& forecasts) const noexcept { return blend(forecasts, weights(forecasts)); }

  /// The weighted sum of the forecasts that have a weight. Missing if none has.
  static T blend(const Values& forecasts, const Values& weights) noexcept {
    T sum = 0;
    bool awake = false;
    for (std::size_t member = 0; member < N; ++member) {
      if (weights[member] > 0) {
        sum += weights[member] * forecasts[member];
        awake = true;
      }
    }
    return awake ? sum : missing<T>();
  }

  /// Scores forecasts that were made before `actual` was known. A missing `actual` teaches nothing.
  void update(const Values& forecasts, T actual) noexcept {
    const T combined = combine(forecasts);
    if (!is_finite(combined) || !is_finite(actual)) {
      return;
    }
    const auto sign = static_cast<T>(int{combined > actual} - int{combined < actual});
    Values regret{};
    T size = 0;
    for (std::size_t member = 0; member < N; ++member) {
      regret[member] = is_finite(forecasts[member]) ? sign * (combined - forecasts[member]) : 0;
      size += std::abs(regret[member]) / N;
    }
    if (size <= 4 * std::numeric_limits<T>::epsilon() * std::abs(combined)) {
      return;  // The members agree, and dividing by their disagreement would blow rounding up into a full step.
    }
    seen_ = std::min<T>(seen_ + pace_, disagreement_updates);
    disagreement_ += (size - disagreement_) * (pace_ / seen_);
    for (std::size_t member = 0; member < N && disagreement_ > 0; ++member) {
      if (is_finite(forecasts[member])) {
        const T push = std::clamp<T>(regret[member] / disagreement_, -largest_push, largest_push);
        T& standing = standing_[member];
        standing += pace_ * ((step * push) - (shrinkage * standing));
        standing = std::clamp<T>(standing, -largest_standing, largest_standing);
        trust_[member] = std::exp(standing);
      }
    }
  }

  void archive(Archive& archive) noexcept { archive(pace_, standing_, trust_, disagreement_, seen_); }

 private:
  static constexpr T step = T{0.02F};             // Small enough for feedback that comes a day late.
  static constexpr T shrinkage = T{0.0002F};      // Towards equal weights, over half a year of hours.
  static constexpr T largest_push = 8;            // In usual disagreements: one spike decides nothing.
  static constexpr T largest_standing = 3;        // No weight falls below 1/400 of another.
  static constexpr T disagreement_updates = 500;  // Three weeks of hours.

  T pace_;
  Values standing_{};
  Values trust_{};  // exp(standing)
  T disagreement_ = 0;
  T seen_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
