#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/site.hpp>

// What the network's inputs are made from. The trainer compiles the same code over arrays of its own, so the inputs
// are defined once. A change to any of them needs new weights and a new `layout_version`.
namespace loadcast::inline LOADCAST_ABI::detail::tiny {

/// The earlier days that the network compares a target with.
inline constexpr std::size_t days = 28;

inline constexpr std::size_t max_inputs = weather_channels.size() + Site::max_own_inputs;

/// A weather channel, in their order, or an input of the host's.
enum class Input : std::uint8_t { temperature, irradiance, cloud, wind, humidity, own };

struct DayKind {
  bool off = false;  ///< A weekend or a holiday.
  bool holiday = false;
  bool year_end = false;  ///< From 24 December to 1 January, when many close without a holiday.
};

/// An interval on the site's clock. The angle of its middle turns once a day.
template <Real T>
struct Clock {
  int day = 0;  ///< Since 1970.
  T sine = 0;
  T cosine = 0;
};

/// A site's loads, inputs and calendar. What is unknown is `missing`.
template <class P, class T = typename P::Scalar>
concept Past = requires(const P& past, Slot slot, std::size_t input, int day) {
  { past.steps_per_day() } -> std::same_as<int>;
  { past.load(slot) } -> std::same_as<T>;
  { past.inputs() } -> std::same_as<std::size_t>;
  { past.kind(input) } -> std::same_as<Input>;
  { past.input(input, slot) } -> std::same_as<T>;
  { past.days_before(slot, day) } -> std::same_as<Slot>;
  { past.clock(slot) } -> std::same_as<Clock<T>>;
  { past.day_kind(day) } -> std::same_as<DayKind>;
};

/// The whole steps in `hours`, and at least `least`.
constexpr int steps_in_hours(int steps_per_day, int hours, int least = 0) noexcept {
  return std::max(steps_per_day * hours / 24, least);
}

/// A weighted mean that passes over missing values.
template <Real T>
struct Mean {
  T sum = 0;
  T weight = 0;

  void add(T value, T share = 1) noexcept {
    if (is_finite(value)) {
      sum += share * value;
      weight += share;
    }
  }
  T value_or(T otherwise) const noexcept { return weight > 0 ? sum / weight : otherwise; }
};

/// a - b, or 0 if either is missing.
template <Real T>
T known_difference(T a, T b) noexcept {
  return is_finite(a) && is_finite(b) ? a - b : 0;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
