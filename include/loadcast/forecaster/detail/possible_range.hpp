#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/timeline.hpp>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The least and the greatest that a forecast may be.
template <Real T>
struct Limits {
  T low = std::numeric_limits<T>::lowest();
  T high = std::numeric_limits<T>::max();

  T clamp(T value) const noexcept { return std::min(std::max(value, low), high); }
};

/// What the site's load has done at each time of day, and from that what a forecast may say.
template <Real T>
class PossibleRange {
 public:
  enum Kind : std::uint8_t { point, distribution };

  /// Call when an interval has got its load.
  void learn(const Timeline<T>& timeline, Slot slot) noexcept {
    const T load = timeline.measured(slot);
    if (!is_finite(load)) {
      return;
    }
    const T days = 1 / static_cast<T>(timeline.site().steps_per_day());
    const T fade = days / memory_days;
    days_ = std::min(days_ + days, memory_days);
    all_day_.add(load, fade);
    const std::size_t hour = hour_of(timeline, slot);
    for (const std::size_t near : {hour + 23, hour, hour + 1}) {
      by_hour_[near % 24].add(load, fade * 8);  // Each hour is met for an eighth of the day.
    }
    if (load < 0 && dark(timeline, slot)) {
      lowest_in_dark_ = std::min(load, lowest_in_dark_);
    }
    lowest_in_dark_ *= lowest_in_dark_ < -negligible ? 1 - fade : 0;
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (const T value = timeline.input(input, slot); is_finite(value)) {
        inputs_[input].add(value, fade);
      }
    }
  }

  /// Call when an interval no longer has the `load` that was learned. A record that it set gives way to those of the
  /// stored days.
  LOADCAST_COLD void withdraw(const Timeline<T>& timeline, Slot slot, T load) noexcept {
    if (all_day_.empty() || !is_finite(load)) {
      return;
    }
    const T faded = (all_day_.high - all_day_.low) / 100;  // More than a record fades while its interval is kept.
    const std::size_t hour = hour_of(timeline, slot);
    const auto was_record = [&](const Extremes& seen) { return load <= seen.low + faded || load >= seen.high - faded; };
    if (!was_record(by_hour_[hour]) && !was_record(by_hour_[(hour + 1) % 24]) &&
        !was_record(by_hour_[(hour + 23) % 24]) && !(load < 0 && load <= lowest_in_dark_ + faded)) {
      return;
    }
    PossibleRange stored;
    for (Slot kept = timeline.begin(); kept < timeline.end(); ++kept) {
      stored.learn(timeline, kept);
    }
    const auto give_way = [&](Extremes& seen, const Extremes& to) {
      seen.low = load <= seen.low + faded && !to.empty() ? to.low : seen.low;
      seen.high = load >= seen.high - faded && !to.empty() ? to.high : seen.high;
    };
    give_way(all_day_, stored.all_day_);
    for (const std::size_t near : {hour + 23, hour, hour + 1}) {
      give_way(by_hour_[near % 24], stored.by_hour_[near % 24]);
    }
    lowest_in_dark_ =
        load <= lowest_in_dark_ + faded && dark(timeline, slot) ? stored.lowest_in_dark_ : lowest_in_dark_;
  }

  /// Within the site's own bounds too. Those alone hold until a load has been learned.
  LOADCAST_NOINLINE Limits<T> limits(const Timeline<T>& timeline, Slot target, Kind kind) const noexcept {
    const Limits<T> seen = all_day_.empty() ? Limits<T>{} : seen_limits(timeline, target, kind);
    const Limits<T> bounds = bounds_of(timeline.site());
    return {bounds.clamp(seen.low), bounds.clamp(seen.high)};
  }

  /// Clamps to `limits`, target after target. Most values lie within the narrowest limits that their hour can have,
  /// and those need no look at the weather or the sun.
  class Limiter {
   public:
    Limiter(const PossibleRange& range, const Timeline<T>& timeline, Kind kind) noexcept
        : range_(range),
          timeline_(timeline),
          kind_(kind),
          bounds_(bounds_of(timeline.site())),
          margin_(T{0.99F} * range.margin(kind, 0)) {}

    void move_to(Slot target) noexcept {
      target_ = target;
      has_exact_ = false;
      if (const std::size_t hour = hour_of(timeline_, target); std::exchange(hour_, hour) != hour) {
        const Limits<T> least =
            range_.around(range_.by_hour_[hour].empty() ? range_.all_day_ : range_.by_hour_[hour], margin_);
        safe_ = {std::max({least.low, bounds_.low, T{0}}), std::min(least.high, bounds_.high)};
      }
    }

    T clamp(T value) noexcept {
      if (value >= safe_.low && value <= safe_.high) [[likely]] {
        return value;
      }
      if (!std::exchange(has_exact_, true)) {
        exact_ = range_.limits(timeline_, target_, kind_);
      }
      return exact_.clamp(value);
    }

   private:
    const PossibleRange& range_;
    const Timeline<T>& timeline_;
    Kind kind_;
    Limits<T> bounds_;
    T margin_;  // A little less than the least, so that rounding cannot put `safe_` outside the limits.
    Slot target_ = 0;
    std::size_t hour_ = 24;
    Limits<T> safe_;
    Limits<T> exact_;
    bool has_exact_ = false;  // With an optional, g++ 12 warns falsely that it may be uninitialised.
  };

  void archive(Archive& archive) noexcept {
    archive(days_, all_day_, by_hour_, lowest_in_dark_, inputs_);
    archive.check(is_finite(days_) && days_ >= 0 && is_finite(lowest_in_dark_));
  }

 private:
  // Margins are shares of the range between the least and the greatest load.
  static constexpr T point_margin = T{0.1F};          // A median beyond the record is rarely right.
  static constexpr T distribution_margin = T{0.25F};  // New records are set, so they need a chance.
  static constexpr T hour_margin = T{0.15F};          // More for one hour's records, which move with the season.
  static constexpr T first_days_margin = 1;           // A new site has not shown its range,
  static constexpr T first_days = 3;                  // and this falls to a quarter in so many days.
  static constexpr T input_margin = 2;        // For each range of an input by which that passes its own records.
  static constexpr T export_growth = 2;       // An export may grow in proportion, and so not start from none.
  static constexpr T memory_days = 1500;      // Last year's records must still count.
  static constexpr T negligible = T{1e-20F};  // Less would fade into denormals, which are slow.

  struct Extremes {
    T low = 1;
    T high = 0;

    bool empty() const noexcept { return low > high; }
    void add(T value, T fade) noexcept {
      const auto faded = [&](T extreme) {
        return std::abs(extreme) < negligible ? extreme : extreme + ((value - extreme) * fade);
      };
      *this = empty() ? Extremes{value, value} : Extremes{std::min(value, faded(low)), std::max(value, faded(high))};
    }
    void archive(Archive& archive) noexcept {
      archive(low, high);
      archive.check(within(static_cast<double>(low), -1e30, 1e30) && within(static_cast<double>(high), -1e30, 1e30));
    }
  };

  static std::size_t hour_of(const Timeline<T>& timeline, Slot slot) noexcept {
    return static_cast<std::uint32_t>(timeline.grid().moment(slot).time_of_day.count()) / 3600;
  }

  static bool dark(const Timeline<T>& timeline, Slot slot) noexcept {
    const Site& site = timeline.site();
    if (site.location && timeline.grid().uniform()) {
      return sun_height<T>(timeline.grid().start(slot) + (site.step / 2), *site.location) <= 0;
    }
    const T irradiance = timeline.weather(WeatherChannel::irradiance, slot);
    return is_finite(irradiance) && irradiance <= 0;
  }

  /// How far the inputs lie beyond their records, as a share of their range and at most 1.
  T novelty(const Timeline<T>& timeline, Slot target) const noexcept {
    T most = 0;
    const InputsAt<T> values(timeline, target);
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      const Extremes& seen = inputs_[input];
      if (const T value = values[input]; is_finite(value) && !seen.empty()) {
        const T beyond = std::max(value - seen.high, seen.low - value);
        most = beyond > 0 ? std::max(most, beyond / std::max(seen.high - seen.low, beyond)) : most;
      }
    }
    return most;
  }

  static Limits<T> bounds_of(const Site& site) noexcept {
    Limits<T> bounds;
    bounds.low = site.lower_bound ? static_cast<T>(*site.lower_bound) : bounds.low;
    bounds.high = site.upper_bound ? static_cast<T>(*site.upper_bound) : bounds.high;
    return bounds;
  }

  T width() const noexcept { return std::max(all_day_.high - all_day_.low, std::abs(all_day_.high) / 10); }

  T margin(Kind kind, T novel) const noexcept {
    const T unseen = (first_days_margin * square(first_days / (first_days + days_))) + (input_margin * novel);
    return width() * (unseen + (kind == point ? point_margin : distribution_margin));
  }

  Limits<T> around(const Extremes& hour, T beyond) const noexcept {
    return {std::max(all_day_.low, hour.low - (width() * hour_margin)) - beyond,
            std::min(all_day_.high, hour.high + (width() * hour_margin)) + beyond};
  }

  Limits<T> seen_limits(const Timeline<T>& timeline, Slot target, Kind kind) const noexcept {
    // The host's inputs, such as a shift plan, may move the load to any hour, and so may an abnormal period.
    const Extremes& at_hour = by_hour_[hour_of(timeline, target)];
    const Extremes& hour =
        at_hour.empty() || timeline.site().own_inputs > 0 || timeline.abnormal(target) ? all_day_ : at_hour;
    const auto [low, high] = around(hour, margin(kind, novelty(timeline, target)));
    const T exported = hour.low < 0 && dark(timeline, target) ? lowest_in_dark_ : std::min<T>(hour.low, 0);
    return {std::min(std::max(low, export_growth * exported), high), high};
  }

  T days_ = 0;
  Extremes all_day_;
  std::array<Extremes, 24> by_hour_{};  // Each with the hour before and the hour after.
  T lowest_in_dark_ = 0;
  std::array<Extremes, weather_channels.size() + Site::max_own_inputs> inputs_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
