#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <loadcast/methods/detail/tiny/past.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::tiny {

inline constexpr Slot no_break = std::numeric_limits<Slot>::min();

/// Weather and seasons change a load by less than this in four weeks.
inline constexpr int break_ratio = 12;

/// The mean absolute load of the day that ends `age` days before `origin`.
template <Past P, class T = typename P::Scalar>
T size_of_day(const P& past, Slot origin, std::size_t age) noexcept {
  const Slot end = origin - (static_cast<Slot>(age) * past.steps_per_day());
  Mean<T> size;
  for (Slot slot = end - past.steps_per_day(); slot < end; ++slot) {
    size.add(std::abs(past.load(slot)));
  }
  return 4 * size.weight >= static_cast<T>(past.steps_per_day()) ? size.value_or(0) : missing<T>();
}

/// Where the last days are of quite another size than every day before them, as after a change of unit or once a
/// battery covers the load, the interval from which loads are still comparable. Else `no_break`.
/// The network follows smaller changes itself, but no attention is sharp enough to ignore loads a thousand times
/// larger.
template <Past P, class T = typename P::Scalar>
Slot size_break(const P& past, Slot origin, int least_fall = break_ratio) noexcept {
  constexpr T day_off_ratio = 8;      // So much more is needed while all the last days were off.
  constexpr std::size_t settled = 7;  // Days. Until then a break needs three earlier days to differ from.
  struct Sizes {
    T least = std::numeric_limits<T>::max() / (break_ratio * day_off_ratio);
    T most = 0;
    int count = 0;

    void add(T size) noexcept {
      if (is_finite(size)) {
        *this = {std::min(least, size), std::max(most, size), count + 1};
      }
    }
  };
  const auto apart = [fall = static_cast<T>(least_fall)](const Sizes& now, const Sizes& then, T more) {
    return now.count > 0 && then.count > 0 &&
           (now.most * fall * more < then.least || then.most * break_ratio * more < now.least);
  };
  // Most sites are settled by the newest day and the oldest.
  Sizes recent;
  Sizes oldest;
  recent.add(size_of_day(past, origin, 0));
  for (std::size_t age = days; age > 1 && oldest.count == 0; --age) {
    oldest.add(size_of_day(past, origin, age));
  }
  if (!apart(recent, oldest, 1)) {
    return no_break;
  }
  std::array<T, days + 1> sizes;
  for (std::size_t age = 0; age <= days; ++age) {
    sizes[age] = size_of_day(past, origin, age);
  }
  bool worked = false;
  for (std::size_t age = 1; age < days; ++age) {  // The day of this age holds the break.
    const Slot since = origin - (static_cast<Slot>(age) * past.steps_per_day());
    recent.add(sizes[age - 1]);
    worked = worked || !past.day_kind(past.clock(since + (past.steps_per_day() / 2)).day).off;
    Sizes earlier;
    std::for_each(sizes.begin() + age + 1, sizes.end(), [&](T size) { earlier.add(size); });
    if ((earlier.count >= 3 || age >= settled) && (worked || recent.most > 0) &&
        apart(recent, earlier, worked ? 1 : day_off_ratio)) {
      return since;
    }
  }
  return no_break;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
