#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/ensembles/error_distribution.hpp>
#include <loadcast/methods/method.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Turns the band that a method states into a whole distribution, at one lead. Errors are measured in the band's side
/// that they fall on, and their quantiles are tracked as QuantileCalibrator tracks them.
template <Real T>
class BandCalibrator {
 public:
  using Knots = typename ErrorDistribution<T>::Knots;

  /// `period` is the usual time between two updates.
  explicit BandCalibrator(Duration period = std::chrono::hours(1)) noexcept
      : hours_(static_cast<T>(std::clamp<Duration::rep>(period.count(), 1, 4 * 3600)) / 3600) {}

  /// The errors at `ErrorDistribution::levels`.
  Knots errors(const Band<T>& band) const noexcept {
    Knots knots = shape_;
    for (T& error : knots) {
      error *= error < 0 ? band.below : band.above;
    }
    return knots;
  }

  /// Learns from actual minus forecast. One that is not finite is ignored.
  void update(T error, const Band<T>& band) noexcept {
    if (!is_finite(error) || band.below + band.above <= 0) {
      return;
    }
    const Knots knots = errors(band);
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      const T push = static_cast<T>(ErrorDistribution<T>::levels[knot]) - (error < knots[knot] ? T{1} : T{0});
      // Steps are longer in the tails, where errors are sparse.
      shape_[knot] += rate * hours_ * push * std::min<T>(T{0.3F} + std::abs(shape_[knot]), 8);
    }
  }

  void archive(Archive& archive) noexcept { archive(shape_); }

 private:
  static constexpr T rate = 0.008F;  // An hour. A band of the wrong width is mended within about three weeks.

  T hours_;
  Knots shape_{-2.2F, -1.6F, -1, -0.5F, 0, 0.45F, 1, 1.8F, 2.7F};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
