#pragma once

#include <algorithm>
#include <array>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/grid.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The periods that the host has marked as abnormal and that are not over yet.
class AbnormalPeriods {
 public:
  bool contains(Slot slot) const noexcept {
    return slot < end_ &&
           std::ranges::any_of(periods_, [&](const Period& period) { return slot >= period.from && slot < period.to; });
  }

  /// Marks or unmarks [from, to). Periods that end by `present` make room. A failure changes nothing.
  Status mark(Slot from, Slot to, bool abnormal, Slot present) noexcept {
    std::array<Period, capacity> next{};
    std::size_t count = 0;
    const auto keep = [&](Period period) {
      if (period.from < period.to && period.to > present && count++ < capacity) {
        next[count - 1] = period;
      }
    };
    for (const Period& period : periods_) {
      if (abnormal && period.from <= to && from <= period.to && period.from < period.to) {
        from = std::min(from, period.from);
        to = std::max(to, period.to);
      } else {
        keep({.from = period.from, .to = std::min(period.to, from)});
        keep({.from = std::max(period.from, to), .to = period.to});
      }
    }
    if (abnormal) {
      keep({.from = from, .to = to});
    }
    if (count > capacity) {
      return Error{ErrorCode::out_of_memory, "16 abnormal periods lie ahead already: mark this one when one has ended"};
    }
    periods_ = next;
    find_end();
    return {};
  }

  void archive(Archive& archive) noexcept {
    std::size_t places = capacity;  // Stored, so that a later release can have more.
    archive(places);
    if (archive.check(places <= capacity)) {
      archive(std::span(periods_).first(places));
    }
    if (archive.loading()) {
      find_end();
    }
  }

 private:
  static constexpr std::size_t capacity = 16;

  struct Period {
    Slot from = 0;
    Slot to = 0;

    void archive(Archive& archive) noexcept { archive(from, to); }
  };

  void find_end() noexcept { end_ = std::ranges::max(periods_, {}, &Period::to).to; }

  std::array<Period, capacity> periods_{};
  Slot end_ = 0;  // Of the last period. Most sites have none ahead, and each step of a forecast asks.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
