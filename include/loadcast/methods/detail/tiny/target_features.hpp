#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/methods/detail/tiny/origin_features.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::tiny {

/// One target, and the same time on each earlier day: a token.
template <Real T>
struct TargetFeatures {
  static constexpr std::size_t common_size = 38;
  static constexpr std::size_t token_size = 16;

  /// A token's terms, in `unit`s: its load less the `centre`; what smoothing over 1 and 3 hours adds to it; and what
  /// the target's temperature and other inputs add.
  static constexpr std::size_t term_count = 5;

  std::array<T, common_size> common{};
  std::array<std::array<T, token_size>, days> token{};
  std::array<std::array<T, term_count>, days> terms{};
  std::array<T, days> prior{};  ///< Shares that favour recent days of the target's kind. 0 where the load is unknown.

  T centre = 0;  ///< The tokens' median under the prior.
  T unit = 0;    ///< Their spread, plus the origin's scale.

  /// Returns false if no earlier day has a load at this time.
  template <Past P>
  bool describe(const P& past, const WeatherEffect<T>& effect, const OriginFeatures<T>& from, Slot target) noexcept {
    const Clock<T> clock = past.clock(target);
    if (!gather(past, effect, from, target, clock)) {
      return false;
    }
    const auto [lower, median, upper] = rank();
    centre = median;
    T spread = 0;
    T near = 0;
    T wide = 0;
    T adjusted = 0;
    for (std::size_t row = 0; row < days; ++row) {
      spread += prior[row] * std::abs(terms[row][0] - centre);
      near += prior[row] * terms[row][1];
      wide += prior[row] * terms[row][2];
      adjusted += prior[row] * adjusted_load(from, row);
    }
    unit = spread + from.scale;
    const T per_unit = 1 / unit;
    const T per_scale = 1 / from.scale;
    const auto scaled = [&](T load) { return squash(2 * load * per_unit); };
    const Trend hour = trend(from, 1, 4);
    const Trend hours = trend(from, 2, 5);
    const Trend day = trend(from, 3, 6);
    const T daily_change = change_over(1);
    const T weekly_change = change_over(7);
    T known = 0;
    for (std::size_t row = 0; row < days; ++row) {
      if (prior[row] > 0) {
        const auto [load, smooth, smoother, thermal, other] = terms[row];
        auto& out = token[row];
        out[0] = scaled(load - centre);
        out[1] = scaled(smooth - near);
        out[2] = scaled(smoother - wide);
        out[3] = scaled(thermal);
        out[4] = scaled(other);
        out[5] = scaled(adjusted_load(from, row) - adjusted);
        out[6] = squash((load - from.last) * per_scale) / 2;
        out[7] = squash(std::abs(load - centre) * per_scale);
        out[14] = scaled(change_since(row, 1));
        out[15] = scaled(change_since(row, 7));
        terms[row] = {(load - centre) * per_unit, (smooth - load) * per_unit, (smoother - load) * per_unit,
                      thermal * per_unit, other * per_unit};
        known += 1;
      }
    }

    const T lead = static_cast<T>(std::min<Slot>(target - from.origin + 1, Slot{15} * past.steps_per_day()));
    const T lead_hours = lead * 24 / static_cast<T>(past.steps_per_day());
    const DayKind kind = past.day_kind(clock.day);
    const T temperature = weather(past, Input::temperature, target);
    const T irradiance = weather(past, Input::irradiance, target);
    const auto flag = [](bool set) { return set ? T{1} : T{0}; };
    common = {squash(4 * lead_hours) - 2,
              2 / (1 + lead_hours),
              2 / (1 + lead),
              std::min<T>(lead_hours / 24, 2),
              clock.sine,
              clock.cosine,
              2 * clock.sine * clock.cosine,
              (2 * clock.cosine * clock.cosine) - 1,
              flag(kind.off),
              flag(kind.holiday),
              flag(kind.year_end),
              flag(past.day_kind(clock.day - 1).off),
              flag(past.day_kind(clock.day + 1).off),
              flag(clock.day == past.clock(from.origin - 1).day),
              flag(is_finite(temperature)),
              flag(is_finite(irradiance)),
              known_difference<T>(temperature, 15) / 10,
              known_difference<T>(irradiance, 0) / 400,
              squash(spread * per_scale),
              scaled(centre) / 2,
              scaled(centre - from.last),
              scaled(centre - from.day_mean),
              scaled(centre - from.day_low),
              scaled(lower - centre),
              scaled(upper - centre),
              scaled(near - centre),
              scaled(wide - centre),
              scaled(adjusted - centre),
              hour.slope,
              hour.correlation,
              hours.slope,
              hours.correlation,
              day.slope,
              day.correlation,
              scaled(daily_change),
              scaled(weekly_change),
              known / days,
              2 / (1 + known)};
    return true;
  }

 private:
  static constexpr T fading = 0.9F;       // Of the prior, each day.
  static constexpr T unlike_day = 0.04F;  // The prior of a working day for a day off, or the reverse.

  struct Trend {
    T slope = 0;
    T correlation = 0;
  };

  template <Past P>
  static T weather(const P& past, Input kind, Slot slot) noexcept {
    for (std::size_t input = 0; input < past.inputs(); ++input) {
      if (past.kind(input) == kind) {
        return past.input(input, slot);
      }
    }
    return missing<T>();
  }

  /// The mean load under a triangle that reaches `hours` to either side, from at most about 13 intervals.
  template <Past P>
  static T smoothed(const P& past, const OriginFeatures<T>& from, Slot middle, int hours) noexcept {
    const int reach = steps_in_hours(past.steps_per_day(), hours, hours > 1 ? 2 : 1);
    const int stride = std::max(reach / 6, 1);
    Mean<T> mean;
    const int first = -(reach / stride * stride);
    const auto last = static_cast<int>(std::min<Slot>(reach, from.origin - 1 - middle));
    for (int away = first; away <= last; away += stride) {
      if (middle + away >= from.since) {
        mean.add(past.load(middle + away), static_cast<T>(reach + 1 - std::abs(away)));
      }
    }
    return mean.value_or(0);
  }

  /// Fills the prior, the terms in the load's unit, and the token's features that need no scale.
  template <Past P>
  bool gather(const P& past, const WeatherEffect<T>& effect, const OriginFeatures<T>& from, Slot target,
              const Clock<T>& clock) noexcept {
    const int weeks_ahead = static_cast<int>((target - from.origin) / (Slot{7} * past.steps_per_day()));
    const bool off = past.day_kind(clock.day).off;
    const auto effects = effect.at(past, target, clock, off);
    const T temperature = weather(past, Input::temperature, target);
    const T irradiance = weather(past, Input::irradiance, target);
    T recency = 1;
    T total = 0;
    for (std::size_t row = 0; row < days; ++row, recency *= fading) {
      const int age = static_cast<int>(row) + 1 + (7 * weeks_ahead);
      const Slot then = past.days_before(target, age);
      const T load = then >= from.since && then < from.origin ? past.load(then) : missing<T>();
      token[row] = {};
      terms[row] = {};
      prior[row] = 0;
      if (is_finite(load)) {
        const DayKind kind = past.day_kind(clock.day - age);
        const auto [thermal, other] = effect.change(past, effects, effect.at(past, then, clock, off));
        terms[row] = {load, smoothed(past, from, then, 1), smoothed(past, from, then, 3), thermal, other};
        token[row][9] = known_difference(temperature, weather(past, Input::temperature, then)) / 5;
        token[row][10] = known_difference(irradiance, weather(past, Input::irradiance, then)) / 200;
        token[row][11] = kind.off != off ? 1 : 0;
        token[row][12] = kind.holiday ? 1 : 0;
        token[row][13] = kind.off ? 1 : 0;
        prior[row] = recency * (kind.off != off ? unlike_day : 1) * (age % 7 == 0 ? 2 : 1);
        total += prior[row];
      }
    }
    for (T& share : prior) {
      share = total > 0 ? share / total : 0;
    }
    return total > 0;
  }

  /// Gives each token its rank under the prior, and returns the quartiles. Equal loads share a rank, and the quartiles
  /// weigh each load by its overlap with a band of ranks, so that neither jumps when two loads swap places.
  std::array<T, 3> rank() noexcept {
    constexpr T band = 0.1F;
    std::array<T, days> loads;
    for (std::size_t row = 0; row < days; ++row) {
      loads[row] = terms[row][0];
    }
    std::array<T, days> below{};
    std::array<T, days> equal{};
    for (std::size_t other = 0; other < days; ++other) {
      const T load = loads[other];
      const T share = prior[other];
      for (std::size_t row = 0; row < days; ++row) {
        below[row] += load < loads[row] ? share : 0;
        equal[row] += load == loads[row] ? share : 0;
      }
    }
    std::array<Mean<T>, 3> quartiles;
    for (std::size_t row = 0; row < days; ++row) {
      if (prior[row] > 0) {
        token[row][8] = (4 * below[row]) + (2 * equal[row]) - 2;
        for (std::size_t which = 0; which < quartiles.size(); ++which) {
          const T from = (static_cast<T>(which + 1) / 4) - (band / 2);
          const T overlap = std::min(below[row] + equal[row], from + band) - std::max(below[row], from);
          quartiles[which].add(loads[row], std::max<T>(overlap, 0) * prior[row] / equal[row]);
        }
      }
    }
    return {quartiles[0].value_or(0), quartiles[1].value_or(0), quartiles[2].value_or(0)};
  }

  /// A token's load, moved to the target's weather and to the last day's level.
  T adjusted_load(const OriginFeatures<T>& from, std::size_t row) const noexcept {
    return terms[row][0] + terms[row][3] + terms[row][4] + from.gaps[row][3] - from.gaps[row][6];
  }

  /// Whether days that ran high before this origin's time stayed high at the target's, weather apart.
  Trend trend(const OriginFeatures<T>& from, std::size_t gap, std::size_t weather_gap) const noexcept {
    std::array<Mean<T>, 5> sums;
    for (std::size_t row = 0; row < days; ++row) {
      if (prior[row] > 0) {
        const T share = std::sqrt(prior[row]) * (token[row][11] > 0 ? T{0.2F} : T{1});
        const T x = std::clamp<T>((from.gaps[row][weather_gap] - from.gaps[row][gap]) / unit, -1e3, 1e3);
        const T y = std::clamp<T>((terms[row][0] + terms[row][3] + terms[row][4] - centre) / unit, -1e3, 1e3);
        const std::array values{x, y, x * x, x * y, y * y};
        for (std::size_t at = 0; at < sums.size(); ++at) {
          sums[at].add(values[at], share);
        }
      }
    }
    constexpr T floor = 0.01F;  // Of a variance, so that rounding errors show no trend.
    const T x = sums[0].value_or(0);
    const T y = sums[1].value_or(0);
    const T xx = std::max<T>(sums[2].value_or(0) - (x * x), 0) + (floor * (1 + (x * x / 100)));
    const T yy = std::max<T>(sums[4].value_or(0) - (y * y), 0) + (floor * (1 + (y * y / 100)));
    const T xy = sums[3].value_or(0) - (x * y);
    return {.slope = 2 * squash(xy / xx), .correlation = 2 * xy / std::sqrt(xx * yy)};
  }

  /// A token's load less that of the day `apart` before it, whose terms are still in the load's unit.
  T change_since(std::size_t row, std::size_t apart) const noexcept {
    return row + apart < days && prior[row + apart] > 0 ? terms[row][0] - terms[row + apart][0] : 0;
  }

  /// The mean absolute change of the smoothed load between days of one kind that lie `apart`.
  T change_over(std::size_t apart) const noexcept {
    Mean<T> change;
    for (std::size_t row = 0; row + apart < days; ++row) {
      if (prior[row] > 0 && prior[row + apart] > 0 && token[row][11] == token[row + apart][11]) {
        change.add(std::abs(terms[row][1] - terms[row + apart][1]), std::sqrt(prior[row]));
      }
    }
    return change.value_or(0);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
