#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/series/site.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

namespace detail {
template <Real T>
class OnlineFeatures;
}

/// The days that have a load shape of their own.
enum class DayShape : std::uint8_t {
  workday,
  saturday,  ///< A weekend day that another follows.
  sunday,    ///< The last day of the weekend, or a holiday.
};

constexpr DayShape day_shape(const Holidays& holidays, Date date) noexcept {
  if (holidays.is_holiday(date)) {
    return DayShape::sunday;
  }
  if (!holidays.is_weekend(date)) {
    return DayShape::workday;
  }
  return holidays.is_weekend(date + std::chrono::days(1)) ? DayShape::saturday : DayShape::sunday;
}

struct DayTypeProfileOptions {
  double half_life_days = 5;
  std::size_t columns = 1;  ///< Series that are averaged side by side, such as load and temperature.

  Status validate() const noexcept {
    return detail::require_option(detail::within(half_life_days, 0.1, 1e4) && columns >= 1 && columns <= 1024,
                                  "give a half-life of 0.1 to 10000 days, and 1 to 1024 columns");
  }
};

/// The recent mean at each time of day, for each shape of day. Days of another shape count a little, so that there is
/// an answer from the second day on. Memory fades with the days that are seen, so a gap erases nothing.
template <Real T>
class DayTypeProfile {
 public:
  using Options = DayTypeProfileOptions;

  static std::size_t memory_needed(const Site& site, const Options& options = {}) noexcept {
    return detail::bytes_for<T>(site.steps_per_day() * shapes * (options.columns + 1));
  }

  static Result<DayTypeProfile> create(const Site& site, const Options& options = {},
                                       Resources resources = {}) noexcept {
    LOADCAST_TRY(site.validate());
    LOADCAST_TRY(options.validate());
    DayTypeProfile profile;
    profile.step_ = static_cast<std::uint32_t>(site.step.count());
    profile.width_ = options.columns + 1;
    profile.keep_ = std::exp(static_cast<T>(-0.69314718 / options.half_life_days));
    LOADCAST_TRY(profile.cells_.allocate(resources.memory(), site.steps_per_day() * shapes * profile.width_));
    return profile;
  }

  /// Learns one interval: a value for each column.
  Status update(DayShape shape, Duration time_of_day, std::span<const T> values) noexcept {
    LOADCAST_TRY(detail::check_width(cells_.empty() ? 0 : width_ - 1, values.size()));
    if (!detail::all_finite(values)) {
      return detail::input_not_finite;
    }
    for (const DayShape other : {DayShape::workday, DayShape::saturday, DayShape::sunday}) {
      const T weight = weight_for(other, shape);
      const std::span<T> cell = cells_.row(place(other, time_of_day), width_);
      cell[0] = (cell[0] * keep_) + weight;
      for (std::size_t column = 0; column < values.size(); ++column) {
        cell[column + 1] += (values[column] - cell[column + 1]) * (weight / cell[0]);
      }
    }
    return {};
  }

  /// The mean of each column. Empty if this time of day has not been seen.
  std::span<const T> at(DayShape shape, Duration time_of_day) const noexcept {
    return cells_.empty() ? std::span<const T>{} : means(place(shape, time_of_day));
  }

  /// Lists the state: it loads into a profile that was created alike.
  void archive(Archive& archive) noexcept { archive(cells_.span()); }

 private:
  friend detail::OnlineFeatures<T>;

  static constexpr std::size_t shapes = 3;
  static constexpr T other_day_off_weight = 0.35F;  // Saturdays and Sundays are alike, and each comes once a week.
  // Enough for a first answer, which one day of the right shape outweighs.
  static constexpr T other_shape_weight = 0.02F;

  static T weight_for(DayShape cell, DayShape day) noexcept {
    const bool both_off = cell != DayShape::workday && day != DayShape::workday;
    return cell == day ? T{1} : (both_off ? other_day_off_weight : other_shape_weight);
  }

  /// Moves the first value of an interval that was learned `days` ago.
  void revise(DayShape shape, Duration time_of_day, T shift, T days) noexcept {
    for (const DayShape other : {DayShape::workday, DayShape::saturday, DayShape::sunday}) {
      const std::span<T> cell = cells_.row(place(other, time_of_day), width_);
      cell[1] += cell[0] > 0 ? shift * std::min<T>(weight_for(other, shape) * std::pow(keep_, days) / cell[0], 1) : 0;
    }
  }

  std::size_t place(DayShape shape, Duration time_of_day) const noexcept {
    return place(shape, static_cast<std::uint32_t>(time_of_day.count()) % 86400 / step_);
  }
  static std::size_t place(DayShape shape, std::size_t step_of_day) noexcept {
    return (step_of_day * shapes) + std::min<std::size_t>(static_cast<std::size_t>(shape), shapes - 1);
  }

  std::span<const T> means(std::size_t at) const noexcept {
    const std::span<const T> cell = cells_.row(at, width_);
    return cell[0] > 0 ? cell.subspan(1) : std::span<const T>{};
  }

  detail::Array<T> cells_;  // For each time and shape: the weight, then the means.
  std::uint32_t step_ = 1;
  std::size_t width_ = 0;
  T keep_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
