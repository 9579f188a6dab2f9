#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Wraps a time that a host has given. The test spares all others a remainder, which everything after it waits for.
inline std::uint32_t second_of_day(Duration time_of_day) noexcept {
  auto second = static_cast<std::uint32_t>(time_of_day.count());
  if (second >= 86400) [[unlikely]] {
    second %= 86400;
  }
  return second;
}

/// A mean that is plain until it has gathered `memory` weight, and exponential from then on.
template <Real T>
struct FadingMean {
  T value = 0;
  T weight = 0;

  void add(T sample, T sample_weight, T memory) noexcept {
    weight = std::min(weight + sample_weight, memory);
    value += weight > 0 ? (sample - value) * std::min<T>(sample_weight / weight, 1) : 0;
  }
  void archive(Archive& archive) noexcept { archive(value, weight); }
};

/// The recent mean of a size, such as an absolute error, through the day. Hours with little data lean on the day's.
template <Real T>
class DailyScale {
 public:
  /// `hours` is the time that the sample stands for.
  void add(Duration time_of_day, T size, T hours, T memory_days) noexcept {
    const auto [hour, next, along] = locate(time_of_day);
    const T share = std::min<T>(hours, 1);
    all_day_.add(size, hours, memory_days * 24);
    by_hour_[hour].add(size, share * (1 - along), memory_days);
    by_hour_[next].add(size, share * along, memory_days);
  }

  T at(Duration time_of_day) const noexcept {
    const auto [hour, next, along] = locate(time_of_day);
    const FadingMean<T>& before = by_hour_[hour];
    const FadingMean<T>& after = by_hour_[next];
    const T first = (1 - along) * before.weight;
    const T second = along * after.weight;
    return ((first * before.value) + ((second * after.value) + all_day_.value)) / (first + (second + 1));
  }

  T all_day() const noexcept { return all_day_.value; }

  /// How much it has seen, up to its memory.
  T hours() const noexcept { return all_day_.weight; }

  void archive(Archive& archive) noexcept { archive(all_day_, by_hour_); }

 private:
  struct Place {
    std::uint32_t hour;
    std::uint32_t next;
    T along;
  };

  static Place locate(Duration time_of_day) noexcept {
    const std::uint32_t second = second_of_day(time_of_day);
    const std::uint32_t hour = second / 3600;
    return {hour, hour == 23 ? 0 : hour + 1, static_cast<T>(second - (hour * 3600)) * T{1.F / 3600}};
  }

  FadingMean<T> all_day_;
  std::array<FadingMean<T>, 24> by_hour_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
