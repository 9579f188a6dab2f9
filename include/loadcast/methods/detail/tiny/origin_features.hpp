#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/methods/detail/tiny/past.hpp>
#include <loadcast/methods/detail/tiny/size_break.hpp>
#include <loadcast/methods/detail/tiny/weather_effect.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::tiny {

/// sign(x) log2(1 + |x|) / 2, joined by straight lines between the powers of two. It is a float's bits, so it is cheap.
template <Real T>
inline T squash(T x) noexcept {
  const float size = 1 + static_cast<float>(std::min<T>(std::abs(x), 1e6));
  const auto above_one = static_cast<T>(std::bit_cast<std::int32_t>(size) - std::bit_cast<std::int32_t>(1.F));
  return std::copysign(above_one / (1U << 24U), x);
}

/// About log2(a / b) / 2, for sizes that may be 0.
template <Real T>
T log_ratio(T a, T b, T floor) noexcept {
  return squash(a / floor) - squash(b / floor);
}

/// What all targets of one origin share: the last day, and how each earlier day's run-up to this time differed from it.
template <Real T>
struct OriginFeatures {
  static constexpr std::size_t site_size = 18;
  static constexpr std::size_t day_size = 20;

  /// A day's gaps, in the load's unit: the recent load less that day's over the last interval, hour, 4 hours and
  /// day, and then the weather's part in the first, third and fourth of those.
  static constexpr std::size_t gap_count = 7;

  std::array<T, site_size> site{};
  std::array<std::array<T, day_size>, days> day{};
  std::array<std::array<T, gap_count>, days> gaps{};

  Slot origin = 0;
  Slot since = no_break;  ///< Loads before this are passed over.
  T last = 0;
  T day_mean = 0;
  T day_low = 0;
  T scale = 0;  ///< How far the last day lay from the most similar one. Never 0.

  /// Reads no load from `first` on. The load before it must be known.
  template <Past P>
  void describe(const P& past, const WeatherEffect<T>& effect, Slot first) noexcept {
    origin = first;
    since = size_break(past, origin);
    last = past.load(origin - 1);
    const int per_day = past.steps_per_day();
    const Windows windows{1, steps_in_hours(per_day, 1, 2), steps_in_hours(per_day, 4, 3), std::max(per_day, 4)};
    const LastDay recent = summarise(past, windows);
    std::array<Likeness, days> likeness;
    Mean<T> usual;
    T nearest = missing<T>();
    for (std::size_t row = 0; row < days; ++row) {
      likeness[row] = compare(past, windows, row);
      if (const T distance = likeness[row].distance; likeness[row].known) {
        nearest = is_finite(nearest) ? std::min(nearest, distance) : distance;
        usual.add(distance);
      }
    }
    // The small shares keep the scale above 0 on an idle day, a constant load and no load at all.
    scale = (is_finite(nearest) ? nearest : recent.deviation / 2) + (recent.deviation / 20) +
            (usual.value_or(0) / 500) + (recent.size / 10000) + T{1e-20F};
    add_weather_gaps(past, effect, likeness);

    const Clock<T> clock = past.clock(origin - 1);
    const int day_before = past.clock(origin - 1 - (per_day / 2)).day;
    const auto differs = [&](int date, int age) {
      return past.day_kind(date).off != past.day_kind(date - age).off ? T{1} : T{0};
    };
    const auto scaled = [unit = 1 / scale](T load) { return squash(load * unit); };
    for (std::size_t row = 0; row < days; ++row) {
      const Likeness& like = likeness[row];
      const auto& gap = gaps[row];
      const int age = static_cast<int>(row) + 1;
      day[row] = {like.known ? T{1} : T{0},
                  scaled(gap[0]),
                  scaled(gap[1]),
                  scaled(gap[2]),
                  scaled(gap[3]),
                  scaled(gap[0] - gap[4]),
                  scaled(gap[2] - gap[5]),
                  scaled(gap[3] - gap[6]),
                  scaled(like.distance),
                  scaled(like.near_distance),
                  scaled(like.distance - std::abs(gap[3])),
                  like.known ? log_ratio(like.size, recent.size, scale / 8) : 0,
                  row > 0 ? scaled(gaps[row - 1][3]) : 0,  // The day that followed holds the targets' counterparts.
                  row > 0 ? scaled(likeness[row - 1].distance) : 0,
                  differs(clock.day, age),
                  differs(day_before, age),
                  age % 7 == 0 ? T{1} : T{0},
                  static_cast<T>(age) / days,
                  2 / static_cast<T>(age),
                  past.day_kind(clock.day - age).year_end ? T{1} : T{0}};
    }
    site = {scaled(recent.deviation),
            scaled(day_mean) / 2,
            scaled(recent.roughness),
            scaled(usual.value_or(0)),
            scaled(known_difference(last, past.load(origin - 2))),
            scaled(last - recent.hours_mean),
            scaled(last - day_mean),
            scaled(last - day_low),
            scaled(recent.high - last),
            scaled(day_low) / 2,
            log_ratio<T>(static_cast<T>(std::min(per_day, 288)), 48, 1),  // No shorter step was trained on.
            usual.weight / days,
            clock.sine,
            clock.cosine,
            past.day_kind(clock.day).off ? T{1} : T{0},
            3 * effect.recent_skill(),
            4 * effect.lasting_skill(),
            squash(effect.evidence() / 24) / 3};
  }

 private:
  using Windows = std::array<int, 4>;

  struct LastDay {
    T hours_mean = 0;
    T high = 0;
    T size = 0;       // The mean absolute load,
    T deviation = 0;  // its distance from the mean,
    T roughness = 0;  // and its change in one step.
  };

  struct Likeness {
    bool known = false;
    T distance = 0;       // The mean absolute difference over a day,
    T near_distance = 0;  // and over 4 hours.
    T size = 0;
  };

  template <Past P>
  LastDay summarise(const P& past, const Windows& windows) noexcept {
    LastDay recent{.high = last};
    Mean<T> mean;
    Mean<T> size;
    Mean<T> roughness;
    day_low = last;
    T later = missing<T>();
    for (int back = 1; back <= windows[3]; ++back) {
      const T load = past.load(origin - back);
      if (is_finite(load)) {
        mean.add(load);
        size.add(std::abs(load));
        roughness.add(is_finite(later) ? std::abs(later - load) : later);
        day_low = std::min(day_low, load);
        recent.high = std::max(recent.high, load);
      }
      recent.hours_mean = back == windows[2] ? mean.value_or(0) : recent.hours_mean;
      later = load;
    }
    day_mean = mean.value_or(0);
    Mean<T> deviation;
    for (int back = 1; back <= windows[3]; ++back) {
      const T load = past.load(origin - back);
      deviation.add(is_finite(load) ? std::abs(load - day_mean) : load);
    }
    recent.size = size.value_or(0);
    recent.deviation = deviation.value_or(0);
    recent.roughness = roughness.value_or(0);
    return recent;
  }

  template <Past P>
  Likeness compare(const P& past, const Windows& windows, std::size_t row) noexcept {
    const Slot then = past.days_before(origin - 1, static_cast<int>(row) + 1) + 1;
    Likeness like;
    T gap = 0;
    T distance = 0;
    T size = 0;
    int count = 0;
    int back = 1;
    for (std::size_t window = 0; window < windows.size(); ++window) {
      for (; back <= windows[window] && then - back >= since; ++back) {
        const T load = past.load(origin - back);
        if (const T earlier = past.load(then - back); is_finite(load) && is_finite(earlier)) {
          gap += load - earlier;
          distance += std::abs(load - earlier);
          size += std::abs(earlier);
          ++count;
        }
      }
      const T share = 1 / static_cast<T>(std::max(count, 1));
      gaps[row][window] = gap * share;
      // A few intervals say too little of how alike two days are.
      like = {.known = 4 * count >= windows[3],
              .distance = distance * share,
              .near_distance = like.distance,
              .size = size * share};
    }
    return like;
  }

  template <Past P>
  void add_weather_gaps(const P& past, const WeatherEffect<T>& effect,
                        const std::array<Likeness, days>& likeness) noexcept {
    for (auto& gap : gaps) {
      gap[4] = gap[5] = gap[6] = 0;
    }
    if (effect.evidence() <= 0) {
      return;
    }
    for (const int hours : {0, 1, 3, 6, 9, 12, 15, 18, 21}) {
      const Slot slot = origin - 1 - steps_in_hours(past.steps_per_day(), hours);
      const Clock<T> clock = past.clock(slot);
      const bool off = past.day_kind(clock.day).off;
      const auto now = effect.at(past, slot, clock, off);
      for (std::size_t row = 0; row < days; ++row) {
        if (likeness[row].known) {
          const Slot then = past.days_before(slot, static_cast<int>(row) + 1);
          const auto [thermal, other] = effect.change(past, now, effect.at(past, then, clock, off));
          gaps[row][4] += hours == 0 ? thermal + other : 0;
          gaps[row][5] += hours <= 3 ? (thermal + other) / 3 : 0;
          gaps[row][6] += hours != 1 ? (thermal + other) / 8 : 0;
        }
      }
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
