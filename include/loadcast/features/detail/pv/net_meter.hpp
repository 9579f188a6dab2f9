#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/features/day_type_profile.hpp>
#include <loadcast/features/detail/pv/clear_sky_fit.hpp>
#include <loadcast/features/detail/pv/clearness_model.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/recording.hpp>
#include <numeric>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A net meter's series, and what it shows of the PV behind it under a clear sky.
class NetMeter {
 public:
  /// The site has a location, and the recording is valid.
  Status read(const Site& site, const Recording& recording, Memory& memory) noexcept {
    const std::size_t count = recording.times.size();
    LOADCAST_TRY(rows_.allocate(memory, count));
    LOADCAST_TRY(planes_.allocate(memory, count));
    LOADCAST_TRY(scratch_.allocate(memory, count));
    per_day_ = site.steps_per_day();
    for (std::size_t row = 0; row < count; ++row) {
      const Instant middle = recording.times[row] + (site.step / 2);
      const LocalTime local = site.zone.to_local(middle);
      const Date date = std::chrono::floor<std::chrono::days>(local);
      planes_[row] = clear_sky_planes(middle, *site.location);
      rows_[row] = {
          .load = within(recording.readings[row], -largest_reading, largest_reading) ? recording.readings[row]
                                                                                     : missing<double>(),
          .reported = reported_clearness(recording.weather, row, clear_sky_irradiance(middle, *site.location)),
          .hour = static_cast<std::uint8_t>((local - date) / std::chrono::hours(1)),
          .day_off = day_shape(site.holidays, date) != DayShape::workday};
    }
    const auto in = [&](bool sun) {
      return gather(0, count,
                    [&](std::size_t row) { return (planes_[row][0] > 0) == sun ? rows_[row].load : missing<double>(); })
          .size();
    };
    if (in(true) + in(false) < least_days * per_day_ || in(true) < per_day_ || in(false) < per_day_) {
      return Error{ErrorCode::not_enough_data, "finding PV needs a week of load, with days and nights: give more"};
    }
    find_floors();
    return {};
  }

  /// Sets each row's clear-sky generation. Returns false where there is no sign of PV.
  bool find_pv() noexcept {
    const double deepest = dip_under([&](std::size_t row) { return sunny(row); });
    if (deepest <= 0 || !(exports() || dips_with_the_sun(deepest))) {
      return false;
    }
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      scratch_[row] = dip(row);
    }
    Planes sizes = fit_envelope(planes_, scratch_, above, deepest);
    // A site that is never idle by day hides some of its PV from the envelope, but not from the weather.
    sizes[1] += std::max(response_to_weather() - std::accumulate(sizes.begin(), sizes.end(), 0.0), 0.0);
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      rows_[row].clear = mix(sizes, planes_[row]);
    }
    return true;
  }

  /// A typical consumption above the floor.
  double scale() noexcept {
    double sum = 0;
    const std::span<double> sizes =
        gather(0, rows_.size(), [&](std::size_t row) { return std::abs(rows_[row].load - rows_[row].floor); });
    for (const double size : sizes) {
      sum += size;
    }
    return sum / static_cast<double>(sizes.size());
  }

  std::span<const NetInterval> rows() const noexcept { return rows_; }

 private:
  static constexpr std::size_t least_days = 7;
  static constexpr double above = 0.04;    // The share of daylight with a clear sky and hardly any consumption.
  static constexpr double high_sun = 0.3;  // In kW/m² on level ground: the sun stands about 20 degrees high.

  bool sunny(std::size_t row) const noexcept { return planes_[row][0] > high_sun; }

  double dip(std::size_t row) const noexcept { return rows_[row].floor - rows_[row].load; }

  static double reported_clearness(const RecordedWeather& weather, std::size_t row, double clear_sky) noexcept {
    constexpr double dim = 50;  // W/m². Under a lower sun the ratio is noise.
    if (!weather.irradiance.empty() && within(weather.irradiance[row], 0, 2000) && clear_sky > dim) {
      return std::min(weather.irradiance[row] / clear_sky, 1.2);
    }
    return !weather.cloud.empty() && within(weather.cloud[row], 0, 100) ? 1 - (weather.cloud[row] / 100)
                                                                        : missing<double>();
  }

  /// The values of these rows that are not missing. They last until the next call.
  template <class Value>
  std::span<double> gather(std::size_t from, std::size_t to, const Value& value) noexcept {
    std::size_t count = 0;
    for (std::size_t row = from; row < to; ++row) {
      scratch_[count] = value(row);
      count += is_finite(scratch_[count]) ? 1U : 0U;
    }
    return scratch_.span().first(count);
  }

  /// 0 where there is no value.
  static double quantile(std::span<double> values, double level) noexcept {
    const auto nth = values.begin() + static_cast<std::ptrdiff_t>(level * static_cast<double>(values.size()));
    std::nth_element(values.begin(), nth, values.end());
    return values.empty() ? 0 : *nth;
  }

  void find_floors() noexcept {
    constexpr double standby = 0.03;         // This quantile of the nights' load,
    const std::size_t reach = 7 * per_day_;  // within a week either way.
    const auto at_night = [&](std::size_t row) { return planes_[row][0] > 0 ? missing<double>() : rows_[row].load; };
    const double usual = quantile(gather(0, rows_.size(), at_night), standby);
    for (std::size_t day = 0; day < rows_.size(); day += per_day_) {
      const std::span<double> nights =
          gather(day - std::min(day, reach), std::min(day + reach, rows_.size()), at_night);
      const double floor = nights.empty() ? usual : quantile(nights, standby);
      for (NetInterval& row : rows_.span().subspan(day, std::min(per_day_, rows_.size() - day))) {
        row.floor = floor;
      }
    }
  }

  /// How far below the floor the lowest loads of some rows lie.
  template <class Chosen>
  double dip_under(const Chosen& chosen) noexcept {
    return quantile(
        gather(0, rows_.size(), [&](std::size_t row) { return chosen(row) ? dip(row) : missing<double>(); }),
        1 - above);
  }

  /// Lights that go off at dawn make a dip too, but one that does not deepen as the sun climbs.
  bool dips_with_the_sun(double deepest) noexcept {
    constexpr double least_share = 0.25;  // Of the floor. Loads without PV stay under half of this.
    const auto low_sun = [&](std::size_t row) { return planes_[row][0] > 0 && planes_[row][0] < high_sun / 3; };
    const double at_dawn = std::max(dip_under(low_sun), 0.0);
    const double floor = quantile(gather(0, rows_.size(), [&](std::size_t row) { return rows_[row].floor; }), 0.5);
    return floor > 0 && deepest > 2 * at_dawn && deepest - at_dawn > least_share * floor;
  }

  /// Whether it exports under a high sun, and far more often than in the dark, as wind or a generator would not.
  bool exports() const noexcept {
    std::array<double, 2> seen{};
    std::array<double, 2> exported{};
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if (is_finite(rows_[row].load) && (sunny(row) || planes_[row][0] <= 0)) {
        seen[sunny(row) ? 1 : 0] += 1;
        exported[sunny(row) ? 1 : 0] += rows_[row].load < 0 ? 1 : 0;
      }
    }
    constexpr double least_share = 0.003;  // Fewer may be faults.
    return exported[1] > least_share * seen[1] && exported[1] * seen[0] > 3 * exported[0] * seen[1];
  }

  /// How far the load falls for each kW/m² of reported sun, or 0 where that may be chance. Only differences from
  /// the same time a week earlier count, which leaves out habits and seasons.
  double response_to_weather() const noexcept {
    double products = 0;
    double squares = 0;
    double noise = 0;
    const std::size_t week = 7 * per_day_;
    for (std::size_t day = week; day < rows_.size(); day += per_day_) {
      double of_day = 0;  // A day's errors go together.
      for (std::size_t row = day; row < std::min(day + per_day_, rows_.size()); ++row) {
        const double sun = planes_[row][1] * (rows_[row].reported - rows_[row - week].reported);
        if (const double fall = rows_[row - week].load - rows_[row].load; is_finite(sun) && is_finite(fall)) {
          of_day += sun * fall;
          squares += square(sun);
        }
      }
      products += of_day;
      noise += square(of_day);
    }
    constexpr double certain = 4;  // Standard errors.
    return products > certain * std::sqrt(noise) ? products / squares : 0;
  }

  std::size_t per_day_ = 0;
  Array<NetInterval> rows_;
  Array<Planes> planes_;
  Array<double> scratch_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
