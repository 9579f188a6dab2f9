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
class LeadGrid {
 public:
  static constexpr std::size_t capacity = 22;  // Enough for 15 days of minutes.

  /// A lead between `node` and `next`, and the weight of `next`.
  template <Real T>
  struct Position {
    std::size_t node = 0;
    std::size_t next = 0;
    T along = 0;
  };

  explicit LeadGrid(std::size_t horizon = 1) noexcept {
    const auto last = static_cast<std::uint16_t>(std::clamp<std::size_t>(horizon, 1, 21600));
    for (unsigned lead = 1, before = 1; lead + (lead / 4) < last; lead += std::exchange(before, lead)) {
      leads_[size_++] = static_cast<std::uint16_t>(lead);
    }
    leads_[size_++] = last;
  }

  std::size_t size() const noexcept { return size_; }
  Slot operator[](std::size_t node) const noexcept { return leads_[node]; }
  Slot last() const noexcept { return leads_[size_ - 1]; }

  template <Real T>
  Position<T> locate(Slot lead) const noexcept {
    std::size_t node = size_ - 1;  // From the end, where most leads lie.
    while (node > 0 && leads_[node] > lead) {
      --node;
    }
    if (node + 1 == size_ || lead <= leads_[node]) {
      return {.node = node, .next = node};
    }
    const auto along =
        static_cast<T>(static_cast<int>(lead) - leads_[node]) / static_cast<T>(leads_[node + 1] - leads_[node]);
    return {.node = node, .next = node + 1, .along = along};
  }

 private:
  std::array<std::uint16_t, capacity> leads_{};
  std::size_t size_ = 0;
};

/// Keeps what was forecast at each lead of the leads until its target has been measured.
/// Errors at long leads change slowly, so those leads are verified for fewer targets, but at least hourly.
template <Real T, class Cell = T>
class PendingForecasts {
 public:
  PendingForecasts() = default;

  /// No lead is verified more often than every `period`. Each note holds `width` cells.
  PendingForecasts(const Site& site, std::size_t width, Duration period = {}) noexcept
      : leads_(site.horizon_steps()), width_(width), step_(static_cast<std::uint32_t>(site.step.count())) {
    const auto hourly = static_cast<Slot>(site.steps_in(std::chrono::hours(1)));
    for (std::size_t node = 0; node < leads_.size(); ++node) {
      const Slot stride = std::max(std::min(leads_[node] / 4, hourly), static_cast<Slot>(site.steps_in(period)));
      strides_[node] = static_cast<std::uint16_t>(stride);
      starts_[node + 1] = static_cast<std::uint16_t>(starts_[node] + (leads_[node] / stride) + 1);
    }
  }

  std::size_t memory_needed() const noexcept {
    return bytes_for<std::uint32_t>(notes()) + bytes_for<Cell>(notes() * width_);
  }

  Status allocate(Memory& memory) noexcept {
    LOADCAST_TRY(targets_.allocate(memory, notes()));
    return values_.allocate(memory, notes() * width_);
  }

  const LeadGrid& leads() const noexcept { return leads_; }

  /// The time that one verification at this node stands for.
  Duration period(std::size_t node) const noexcept { return Duration(std::int64_t{step_} * strides_[node]); }

  /// The same in hours, as a weight for learning. It stops at 4: a daily reading does not tell as much as 24 hourly.
  T hours(std::size_t node) const noexcept { return std::min<T>(static_cast<T>(step_ * strides_[node]) / 3600, 4); }

  /// Nodes take turns, which spreads the work evenly over the readings.
  bool due(std::size_t node, Slot target) const noexcept {
    return strides_[node] == 1 || turn(node, target) % strides_[node] == 0;
  }

  /// Room for the note on a target that is due.
  std::span<Cell> write(std::size_t node, Slot target) noexcept {
    targets_[place(node, target)] = label(target);
    return values_.row(place(node, target), width_);
  }

  /// The same by lead. Empty if that lead is not verified for this target.
  std::span<Cell> write_at_lead(Slot lead, Slot target) noexcept {
    const std::size_t node = leads_.locate<T>(lead).node;
    return leads_[node] == lead && due(node, target) ? write(node, target) : std::span<Cell>{};
  }

  /// The note on a target, once. Empty if there is none.
  std::span<const Cell> take(std::size_t node, Slot target) noexcept {
    if (!due(node, target) || targets_[place(node, target)] != label(target)) {
      return {};
    }
    targets_[place(node, target)] = 0;
    return values_.row(place(node, target), width_);
  }

  void archive(Archive& archive) noexcept { archive_cells(archive, 0, width_); }

  /// Lists the cells [first, last) of each note, and with the first cell its target.
  void archive_cells(Archive& archive, std::size_t first, std::size_t last) noexcept {
    archive(targets_.span().first(first == 0 ? targets_.size() : 0));
    for (std::size_t note = 0; note < targets_.size(); ++note) {
      archive(values_.row(note, width_).subspan(first, last - first));
    }
  }

 private:
  static std::uint32_t label(Slot target) noexcept { return static_cast<std::uint32_t>(target) | 0x80000000U; }
  static std::uint32_t turn(std::size_t node, Slot target) noexcept {
    return static_cast<std::uint32_t>(target) + static_cast<std::uint32_t>(node);
  }

  std::size_t notes() const noexcept { return starts_[leads_.size()]; }

  std::size_t place(std::size_t node, Slot target) const noexcept {
    const auto length = static_cast<std::uint32_t>(starts_[node + 1] - starts_[node]);
    return starts_[node] + (turn(node, target) / strides_[node] % length);
  }

  LeadGrid leads_;
  std::array<std::uint16_t, LeadGrid::capacity> strides_{};
  std::array<std::uint16_t, LeadGrid::capacity + 1> starts_{};
  std::size_t width_ = 0;
  std::uint32_t step_ = 0;
  Array<std::uint32_t> targets_;
  Array<Cell> values_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
