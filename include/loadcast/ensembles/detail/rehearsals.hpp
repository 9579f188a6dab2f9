#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/site.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The few leads at which errors are learned; other leads lie between two of them. Lead 1 is the next interval.
/// They grow like the Fibonacci numbers, since errors change fastest at short leads.
class LeadLadder {
 public:
  static constexpr std::size_t capacity = 22;  // Enough for 15 days of minutes.

  /// A lead between `rung` and `next`, and the weight of `next`.
  template <Real T>
  struct Position {
    std::size_t rung = 0;
    std::size_t next = 0;
    T along = 0;
  };

  explicit LeadLadder(std::size_t horizon = 1) noexcept {
    const auto last = static_cast<std::uint16_t>(std::clamp<std::size_t>(horizon, 1, 21600));
    for (unsigned lead = 1, before = 1; lead + (lead / 4) < last; lead += std::exchange(before, lead)) {
      leads_[size_++] = static_cast<std::uint16_t>(lead);
    }
    leads_[size_++] = last;
  }

  std::size_t size() const noexcept { return size_; }
  Slot operator[](std::size_t rung) const noexcept { return leads_[rung]; }
  Slot last() const noexcept { return leads_[size_ - 1]; }

  template <Real T>
  Position<T> locate(Slot lead) const noexcept {
    std::size_t rung = 0;
    while (rung + 1 < size_ && leads_[rung + 1] <= lead) {
      ++rung;
    }
    if (rung + 1 == size_ || lead <= leads_[rung]) {
      return {.rung = rung, .next = rung};
    }
    const auto along = static_cast<T>(lead - leads_[rung]) / static_cast<T>(leads_[rung + 1] - leads_[rung]);
    return {.rung = rung, .next = rung + 1, .along = along};
  }

 private:
  std::array<std::uint16_t, capacity> leads_{};
  std::size_t size_ = 0;
};

/// Keeps what was forecast at each lead of the ladder until its target has been measured.
/// Errors at long leads change slowly, so those leads are rehearsed for fewer targets, but at least hourly.
template <Real T>
class Rehearsals {
 public:
  Rehearsals() = default;

  /// No lead is rehearsed more often than every `period`. Each note holds `width` values.
  Rehearsals(const Site& site, std::size_t width, Duration period = {}) noexcept
      : ladder_(site.horizon_steps()), width_(width), step_(static_cast<std::uint32_t>(site.step.count())) {
    const auto hourly = static_cast<Slot>(site.steps_in(std::chrono::hours(1)));
    for (std::size_t rung = 0; rung < ladder_.size(); ++rung) {
      const Slot stride = std::max(std::min(ladder_[rung] / 4, hourly), static_cast<Slot>(site.steps_in(period)));
      strides_[rung] = static_cast<std::uint16_t>(stride);
      starts_[rung + 1] = static_cast<std::uint16_t>(starts_[rung] + (ladder_[rung] / stride) + 1);
    }
  }

  std::size_t memory_needed() const noexcept {
    return bytes_for<std::uint32_t>(notes()) + bytes_for<T>(notes() * width_);
  }

  Status allocate(Memory& memory) noexcept {
    LOADCAST_TRY(targets_.allocate(memory, notes()));
    return values_.allocate(memory, notes() * width_);
  }

  const LeadLadder& ladder() const noexcept { return ladder_; }

  /// The time that one rehearsal at this rung stands for.
  Duration period(std::size_t rung) const noexcept { return Duration(std::int64_t{step_} * strides_[rung]); }

  /// The same in hours, as a weight for learning. It stops at 4: a daily reading does not tell as much as 24 hourly.
  T hours(std::size_t rung) const noexcept { return std::min<T>(static_cast<T>(step_ * strides_[rung]) / 3600, 4); }

  /// Rungs take turns, which spreads the work evenly over the readings.
  bool due(std::size_t rung, Slot target) const noexcept {
    return strides_[rung] == 1 || turn(rung, target) % strides_[rung] == 0;
  }

  /// Room for the note on a target that is due.
  std::span<T> write(std::size_t rung, Slot target) noexcept {
    targets_[place(rung, target)] = label(target);
    return values_.row(place(rung, target), width_);
  }

  /// The same by lead. Empty if that lead is not rehearsed for this target.
  std::span<T> write_at_lead(Slot lead, Slot target) noexcept {
    const std::size_t rung = ladder_.locate<T>(lead).rung;
    return ladder_[rung] == lead && due(rung, target) ? write(rung, target) : std::span<T>{};
  }

  /// The note on a target, once. Empty if there is none.
  std::span<const T> take(std::size_t rung, Slot target) noexcept {
    if (!due(rung, target) || targets_[place(rung, target)] != label(target)) {
      return {};
    }
    targets_[place(rung, target)] = 0;
    return values_.row(place(rung, target), width_);
  }

  void archive(Archive& archive) noexcept { archive(targets_.span(), values_.span()); }

 private:
  static std::uint32_t label(Slot target) noexcept { return static_cast<std::uint32_t>(target) | 0x80000000U; }
  static std::uint32_t turn(std::size_t rung, Slot target) noexcept {
    return static_cast<std::uint32_t>(target) + static_cast<std::uint32_t>(rung);
  }

  std::size_t notes() const noexcept { return starts_[ladder_.size()]; }

  std::size_t place(std::size_t rung, Slot target) const noexcept {
    const auto length = static_cast<std::uint32_t>(starts_[rung + 1] - starts_[rung]);
    return starts_[rung] + (turn(rung, target) / strides_[rung] % length);
  }

  LeadLadder ladder_;
  std::array<std::uint16_t, LeadLadder::capacity> strides_{};
  std::array<std::uint16_t, LeadLadder::capacity + 1> starts_{};
  std::size_t width_ = 0;
  std::uint32_t step_ = 0;
  Array<std::uint32_t> targets_;
  Array<T> values_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
