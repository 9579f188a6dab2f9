#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/ensembles/error_distribution.hpp>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Learns the distribution of a forecaster's errors at one lead, by time of day, as they come in.
///
/// A scale follows the mean absolute error by hour. Each quantile of the scaled error moves up when it is exceeded and
/// down when it is not, so that in the long run it covers its level whatever the errors do (Gibbs and Candès 2021).
template <Real T>
class QuantileCalibrator {
 public:
  using Knots = typename ErrorDistribution<T>::Knots;

  /// `period` is the usual time between two updates.
  explicit QuantileCalibrator(Duration period = std::chrono::hours(1)) noexcept
      : hours_(static_cast<T>(std::clamp<Duration::rep>(period.count(), 1, 4 * 3600)) / 3600) {}

  /// Whether an error has been seen. Until then the scale is 0.
  bool ready() const noexcept { return usual_.hours() > 0; }

  /// The absolute error to expect.
  T scale(Duration time_of_day) const noexcept { return usual_.at(time_of_day) * (1 + (lately_share * (lately_ - 1))); }

  /// The quantiles at `ErrorDistribution::levels` of the error divided by the scale.
  Knots shape(Duration time_of_day) const noexcept {
    Knots knots;
    const Knots& offsets = shape_by_time_[part_of_day(time_of_day)];
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      knots[knot] = shape_[knot] + offsets[knot];
    }
    return knots;
  }

  ErrorDistribution<T> distribution(Duration time_of_day) const noexcept {
    Knots knots = shape(time_of_day);
    const T size = scale(time_of_day);
    for (T& knot : knots) {
      knot *= size;
    }
    return ErrorDistribution<T>(knots);
  }

  /// Learns from actual minus forecast. `scale_then` is `scale()` when the forecast was made.
  /// An error that is not finite is ignored.
  void update(Duration time_of_day, T error, T scale_then) noexcept {
    if (!is_finite(error) || !is_finite(scale_then)) {
      return;
    }
    if (scale_then > 0) {
      track_quantiles(time_of_day, error / scale_then);
    }
    track_scale(time_of_day, std::abs(error));
  }

  void archive(Archive& archive) noexcept { archive(hours_, usual_, lately_, shape_, shape_by_time_); }

 private:
  static constexpr std::size_t parts_a_day = 8;  // A night's errors are skewed otherwise than an evening's.
  static constexpr T usual_days = 14;            // Two of each weekday.
  static constexpr T lately_hours = 36;          // Errors come in spells of a day or two,
  static constexpr T lately_share = T{0.5F};     // about half of which carries on.
  static constexpr T largest_ratio = 4;          // In usual errors, for `lately_`,
  static constexpr T largest_size = 6;           // and for the usual error itself.
  static constexpr T shape_step = T{0.002F};     // An hour's. A quantile then settles in about two months,
  static constexpr T offset_step = T{0.008F};    // and so does a part's own, which learns an eighth as often.

  static std::size_t part_of_day(Duration time_of_day) noexcept {
    return detail::second_of_day(time_of_day) / (86400 / parts_a_day);
  }

  void track_scale(Duration time_of_day, T size) noexcept {
    // A rare huge error belongs to the tail. It enters the scale in full only if such errors keep coming.
    if (const T usual = usual_.at(time_of_day); usual > 0) {
      const T ratio = std::min(size / usual, largest_ratio * std::max<T>(lately_, 1));
      lately_ = std::min(lately_ + ((ratio - lately_) * hours_ / lately_hours), T{1e12F});
      size = std::min(size, largest_size * std::max(usual, usual_.all_day()) * std::max<T>(lately_, 1));
    }
    usual_.add(time_of_day, size, hours_, usual_days);
  }

  void track_quantiles(Duration time_of_day, T scaled_error) noexcept {
    // Steps are longer where errors are sparse, so that the tails settle about as fast as the middle.
    constexpr Knots reach{8, 5, 2.5F, 1.5F, 1, 1.5F, 2.5F, 5, 8};
    Knots& offsets = shape_by_time_[part_of_day(time_of_day)];
    for (std::size_t knot = 0; knot < reach.size(); ++knot) {
      const T quantile = shape_[knot] + offsets[knot];
      const T below = scaled_error < quantile ? 1 : 0;
      const T push = (static_cast<T>(ErrorDistribution<T>::levels[knot]) - below) * reach[knot] * hours_;
      shape_[knot] += shape_step * push;
      offsets[knot] += offset_step * push;
    }
  }

  T hours_;
  detail::DailyScale<T> usual_;
  T lately_ = 1;  // Recent errors over the usual ones.
  // At first, a little longer in the tails than the Laplace distribution.
  Knots shape_{-4, -2.8F, -1.65F, -0.78F, 0, 0.78F, 1.65F, 2.8F, 4};
  std::array<Knots, parts_a_day> shape_by_time_{};
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
