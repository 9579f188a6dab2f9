#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/time/time.hpp>
#include <optional>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// What can be wrong with readings. Later releases may add kinds.
enum class Fault : std::uint8_t {
  not_finite,
  sentinel,
  out_of_range,
  repeated,
  out_of_order,
  too_late,
  wrong_time,
  clock_set,
  counter_glitch,
  counter_restart,
  counter_wrap,
  gap,
  spike,
  stuck,
  dead,
  bad_input,
  late_input,
  changed,
};

inline constexpr std::size_t fault_kinds = static_cast<std::size_t>(Fault::changed) + 1;

/// What was wrong and what was done about it, for a log.
constexpr std::string_view describe(Fault fault) noexcept {
  constexpr std::array<std::string_view, fault_kinds> texts{
      "NaN or infinite reading: dropped",
      "error code such as -9999: dropped",
      "reading outside the meter's range: dropped",
      "second reading for one time: the later one counts",
      "reading out of order: put in its place",
      "late reading for an interval that is known or forgotten: dropped",
      "reading from a wrong clock: dropped",
      "clock set for good: followed",
      "counter strayed and returned: dropped",
      "counter reset or replaced: followed",
      "counter wrapped: followed",
      "interval without a reading: left missing",
      "spike: dropped",
      "meter stuck at one value: dropped",
      "meter dead around zero: dropped",
      "weather that is impossible here and now, as in another unit: dropped",
      "weather or input that came after its load: too late for online learning",
      "lasting change in the load's level, shape or unit: followed",
  };
  return texts[std::min(static_cast<std::size_t>(fault), fault_kinds - 1)];
}

/// Something that was dropped or repaired.
struct Finding {
  Fault fault{};
  Instant time{};           ///< Of the first reading or interval.
  double value = 0;         ///< The first, as it came. For `clock_set` the jump in seconds, for `changed` the gain.
  std::uint32_t count = 1;  ///< Intervals for `gap`, `spike`, `stuck` and `dead`; otherwise readings.

  void archive(Archive& archive) noexcept {
    archive(fault, time, value, count);
    archive.check(static_cast<std::size_t>(fault) < fault_kinds && detail::in_calendar(time));
  }
};

namespace detail {
class FindingsLog;
}

/// Counts all findings, and keeps the newest.
class Findings {
 public:
  static constexpr std::size_t capacity = 16;

  /// How many readings or intervals have had this fault.
  std::uint64_t count(Fault fault) const noexcept { return counts_[static_cast<std::size_t>(fault)]; }

  /// The time of the newest finding with this fault.
  std::optional<Instant> latest(Fault fault) const noexcept {
    return count(fault) > 0 ? std::optional(latest_[static_cast<std::size_t>(fault)]) : std::nullopt;
  }

  /// How many findings there have been. A host that logs them reads as many as this has grown by.
  std::uint64_t total() const noexcept { return total_; }

  /// How many are kept, and one of them: 0 is the newest.
  std::size_t size() const noexcept { return static_cast<std::size_t>(std::min<std::uint64_t>(total_, capacity)); }
  const Finding& operator[](std::size_t age) const noexcept { return newest_[(total_ - 1 - age) % capacity]; }

 private:
  friend detail::FindingsLog;

  std::array<std::uint64_t, fault_kinds> counts_{};
  std::array<Instant, fault_kinds> latest_{};
  std::uint64_t total_ = 0;
  std::array<Finding, capacity> newest_{};
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
