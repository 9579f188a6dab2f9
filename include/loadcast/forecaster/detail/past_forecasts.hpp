#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/timeline.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// About a month of what was forecast a day ahead, and of the highest load that came, in two bytes an hour.
///
/// Time is cut into blocks of about an hour. Each keeps the forecast of the interval in its middle.
template <Real T>
class PastForecasts {
 public:
  struct Entry {
    T forecast = missing<T>();
    T peak = missing<T>();

    void archive(Archive& archive) noexcept { archive(forecast, peak); }
  };

  /// Forecasts will come for the intervals whose number plus `phase` is a multiple of `stride`.
  PastForecasts(const Site& site, Slot stride, Slot phase) noexcept
      : stride_(stride),
        length_(stride * static_cast<Slot>(std::max<std::size_t>(
                             site.steps_in(std::chrono::hours(1)) / static_cast<std::size_t>(stride), 1))),
        phase_(phase) {}

  /// The intervals in a block.
  Slot length() const noexcept { return length_; }

  Slot block_of(Slot slot) const noexcept { return floor_div(slot + phase_ + (length_ / 2), length_); }
  Slot middle(Slot block) const noexcept { return (block * length_) - phase_; }

  /// The blocks from `begin` on and before `end` may have entries.
  Slot begin() const noexcept { return begin_; }
  Slot end() const noexcept { return end_; }

  /// Takes the forecast of the interval that has just ended.
  void add(const Timeline<T>& timeline, T forecast) noexcept {
    const Slot slot = timeline.end() - 1;
    const Slot block = block_of(slot);
    if (floor_mod(slot + phase_, length_) >= stride_) {
      return;
    }
    if (begin_ == end_ || block < end_ - 1) {  // The first, or the clock was set back.
      begin_ = end_ = block;
      open_.fill({});
    } else if (block >= end_) {
      open_[place(end_ - 1)].peak = peak_of(timeline, end_ - 1);
      turn_to(page_of(block));
    }
    open_[place(block)].forecast = forecast;
    end_ = block + 1;
    begin_ = std::max(begin_, (page_of(block) - static_cast<Slot>(pages_.size())) * page_size);
  }

  LOADCAST_NOINLINE Entry at(Slot block) const noexcept {
    if (block < begin_ || block >= end_) {
      return {};
    }
    return page_of(block) == page_of(end_ - 1) ? open_[place(block)] : pages_[ring(page_of(block))].at(place(block));
  }

  /// For any interval: a cubic through the four nearest forecasts, or else a line through two.
  T forecast(Slot slot) const noexcept {
    const Slot before = floor_div(slot + phase_, length_);
    const T first = at(before).forecast;
    if (slot == middle(before)) {
      return first;
    }
    const T along = static_cast<T>(slot - middle(before)) / static_cast<T>(length_);
    const T next = at(before + 1).forecast;
    const T bend = ((2 - along) * (at(before - 1).forecast - (2 * first) + next)) +
                   ((1 + along) * (first - (2 * next) + at(before + 2).forecast));
    return first + (along * (next - first)) - (is_finite(bend) ? along * (1 - along) * bend / 6 : 0);
  }

  void archive(Archive& archive) noexcept {
    archive(begin_, end_, open_, pages_);
    archive.check(plausible_slot(begin_) && plausible_slot(end_) && begin_ <= end_ &&
                  end_ - begin_ <= static_cast<Slot>(pages_.size() + 1) * page_size);
  }

 private:
  static constexpr Slot page_size = 24;
  using Entries = std::array<Entry, page_size>;

  /// Entries to 1/254 of their range. The code 0 is a missing value.
  class Page {
   public:
    Page() = default;

    explicit Page(const Entries& entries) noexcept {
      T high = low_ = missing<T>();
      for (const Entry& entry : entries) {
        for (const T value : {entry.forecast, entry.peak}) {
          if (is_finite(value)) {
            low_ = is_finite(low_) ? std::min(low_, value) : value;
            high = is_finite(high) ? std::max(high, value) : value;
          }
        }
      }
      unit_ = (high - low_) / 254;
      for (std::size_t index = 0; index < entries.size(); ++index) {
        codes_[index] = {code(entries[index].forecast), code(entries[index].peak)};
      }
    }

    Entry at(std::size_t index) const noexcept { return {value(codes_[index][0]), value(codes_[index][1])}; }
    void archive(Archive& archive) noexcept { archive(low_, unit_, codes_); }

   private:
    std::uint8_t code(T value) const noexcept {
      if (!is_finite(value) || !is_finite(unit_)) {
        return 0;
      }
      return static_cast<std::uint8_t>(unit_ > 0 ? std::min<T>(T{1.5F} + ((value - low_) / unit_), 255) : 1);
    }
    T value(std::uint8_t code) const noexcept {
      return code == 0 ? missing<T>() : low_ + (static_cast<T>(code - 1) * unit_);
    }

    T low_ = 0;
    T unit_ = 0;
    std::array<std::array<std::uint8_t, 2>, page_size> codes_{};
  };

  static Slot page_of(Slot block) noexcept { return floor_div(block, page_size); }
  static std::size_t place(Slot block) noexcept { return static_cast<std::size_t>(floor_mod(block, page_size)); }
  std::size_t ring(Slot page) const noexcept { return static_cast<std::size_t>(page) % pages_.size(); }

  /// Missing where the block has no load. One that lacks a few, as where a spike was dropped, still counts.
  T peak_of(const Timeline<T>& timeline, Slot block) const noexcept {
    T peak = missing<T>();
    for (Slot slot = middle(block) - (length_ / 2); block_of(slot) == block; ++slot) {
      if (const T load = timeline.load(slot); is_finite(load)) {
        peak = is_finite(peak) ? std::max(peak, load) : load;
      }
    }
    return peak;
  }

  void turn_to(Slot page) noexcept {
    for (Slot old = std::max(page_of(end_ - 1), page - static_cast<Slot>(pages_.size())); old < page; ++old) {
      pages_[ring(old)] = old == page_of(end_ - 1) ? Page(open_) : Page();
      open_.fill({});
    }
  }

  Slot stride_;
  Slot length_;
  Slot phase_;
  Slot begin_ = 0;
  Slot end_ = 0;
  Entries open_{};  // The newest page, whose range is not known yet.
  std::array<Page, 32> pages_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
