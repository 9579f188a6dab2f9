#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/methods/detail/earlier_days.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Some of the loads at a target's time on each of the last 14 days, and on the last day of its own kind.
class DailyLags {
 public:
  static constexpr std::size_t days = 14;  // As in the thesis, which takes longer lags to matter little.
  static constexpr std::size_t capacity = days + 1;

  /// None.
  DailyLags() = default;
  static DailyLags all(bool similar_day) noexcept { return DailyLags((1U << (similar_day ? capacity : days)) - 1); }

  std::size_t size() const noexcept { return static_cast<std::size_t>(std::popcount(mask_)); }
  bool has_day(std::size_t back) const noexcept { return back >= 1 && back <= days && has(back - 1); }

  /// Those at these places of a row.
  DailyLags keep(std::span<const std::size_t> columns) const noexcept {
    unsigned kept = 0;
    for (std::size_t lag = 0, column = 0; lag < capacity; ++lag) {
      if (has(lag) && std::ranges::find(columns, column++) != columns.end()) {
        kept |= 1U << lag;
      }
    }
    return DailyLags(kept);
  }

  /// A load that is unknown, in a gap or still to come, gives way to that of a week before, else to the others' mean.
  template <Real T>
  void write(const Timeline<T>& timeline, DayKinds& kinds, Slot target, std::span<T> row) const noexcept {
    const EarlierDays<T> earlier(timeline, target, four_weeks_reach);
    std::array<T, capacity> loads;
    T mean = 0;
    T known = 0;
    for (std::size_t lag = 0; lag < days; ++lag) {
      loads[lag] = earlier.load_or_weeks_before(static_cast<int>(lag) + 1);
      if (is_finite(loads[lag])) {
        mean += (loads[lag] - mean) / ++known;
      }
    }
    loads[days] = has(days) ? similar_day(earlier, kinds, timeline.grid().moment(target).date) : mean;
    for (std::size_t lag = 0, column = 0; lag < capacity; ++lag) {
      if (has(lag)) {
        row[column++] = known == 0 ? missing<T>() : (is_finite(loads[lag]) ? loads[lag] : mean);
      }
    }
  }

  void archive(Archive& archive) noexcept {
    archive(mask_);
    archive.check(mask_ < (1U << capacity));
  }

 private:
  explicit DailyLags(unsigned mask) noexcept : mask_(static_cast<std::uint16_t>(mask)) {}

  bool has(std::size_t lag) const noexcept { return (mask_ & (1U << lag)) != 0; }

  template <Real T>
  static T similar_day(const EarlierDays<T>& earlier, DayKinds& kinds, Date date) noexcept {
    const DayShape kind = kinds(date);
    for (int back = earlier.first(); back <= earlier.last(); ++back) {
      if (const T load = earlier.load(back); is_finite(load) && kinds(date - std::chrono::days(back)) == kind) {
        return load;
      }
    }
    return missing<T>();
  }

  std::uint16_t mask_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
