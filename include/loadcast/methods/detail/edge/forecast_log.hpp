#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/site.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What the long-memory members made of each interval of the last eight days.
template <Real T>
class ForecastLog {
 public:
  struct Entry {
    T expected = missing<T>();  ///< Their day-ahead forecast, in the meter's unit.
    T learned = missing<T>();   ///< The load that they learned, in their own unit.

    void archive(Archive& archive) noexcept { archive(expected, learned); }
  };

  static std::size_t memory_needed(const Site& site) noexcept { return bytes_for<Entry>(days * site.steps_per_day()); }
  LOADCAST_COLD Status allocate(const Site& site, Memory& memory) noexcept {
    return entries_.allocate(memory, days * site.steps_per_day());
  }

  /// Makes `slot` the newest. A clock that was set back empties the log.
  Entry& append(Slot slot) noexcept {
    const auto size = static_cast<Slot>(entries_.size());
    for (Slot count = slot > newest_ ? std::min(slot - newest_, size) : size; count > 0; --count) {
      head_ = head_ + 1 == entries_.size() ? 0 : head_ + 1;
      entries_[head_] = {};
    }
    newest_ = slot;
    return entries_[head_];
  }

  /// Null where the interval is not kept.
  Entry* find(Slot slot) noexcept { return kept(slot) ? &entries_[place(slot)] : nullptr; }
  T expected(Slot slot) const noexcept { return kept(slot) ? entries_[place(slot)].expected : missing<T>(); }

  void scale_expected(T factor) noexcept {
    for (Entry& entry : entries_) {
      entry.expected *= factor;
    }
  }

  /// Whether it has at least half of its intervals.
  bool mostly_filled() const noexcept {
    const auto filled = std::ranges::count_if(entries_, [](const Entry& entry) { return is_finite(entry.expected); });
    return 2 * static_cast<std::size_t>(filled) >= entries_.size();
  }

  Slot newest() const noexcept { return newest_; }
  Slot oldest() const noexcept { return newest_ + 1 - static_cast<Slot>(entries_.size()); }

  /// Whether each of the last days was a day off. Holiday rules are too slow to ask for each interval.
  void note_day(Date date, bool off) noexcept { days_off_ = off ? days_off_ | bit(date) : days_off_ & ~bit(date); }
  bool was_off(Date date) const noexcept { return (days_off_ & bit(date)) != 0; }

  void archive(Archive& archive) noexcept {
    archive(entries_.span(), head_, newest_, days_off_);
    archive.check(head_ < entries_.size() && plausible_slot(newest_));
  }

 private:
  static constexpr std::size_t days = 8;  // A week before any interval of the last day.

  static std::uint32_t bit(Date date) noexcept {
    return 1U << (static_cast<std::uint32_t>(date.time_since_epoch().count()) % 32);
  }

  bool kept(Slot slot) const noexcept { return slot <= newest_ && slot >= oldest(); }
  std::size_t place(Slot slot) const noexcept {
    const auto age = static_cast<std::size_t>(newest_ - slot);
    return age <= head_ ? head_ - age : head_ + entries_.size() - age;
  }

  Array<Entry> entries_;
  std::size_t head_ = 0;
  Slot newest_ = 0;
  std::uint32_t days_off_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
