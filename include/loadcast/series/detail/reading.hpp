#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// No meter reads more, and the square of this still fits a float.
inline constexpr double largest_reading = 1e15;

constexpr bool in_calendar(Instant time) noexcept { return time >= first_instant && time <= last_instant; }

/// Whether an interval's number, from a file, is small enough to compute with.
constexpr bool plausible_slot(std::int64_t slot) noexcept { return slot > -(1LL << 33U) && slot < (1LL << 33U); }

inline double seconds_in(Duration span) noexcept { return static_cast<double>(span.count()); }

struct Reading {
  Instant time{};
  double value = 0;

  void archive(Archive& archive) noexcept {
    archive(time, value);
    archive.check(in_calendar(time));
  }
};

/// A few readings in order of time.
template <std::size_t Capacity>
class ReadingQueue {
 public:
  bool empty() const noexcept { return size_ == 0; }
  bool full() const noexcept { return size_ == Capacity; }
  std::size_t size() const noexcept { return size_; }
  Reading* begin() noexcept { return readings_.data(); }
  Reading* end() noexcept { return readings_.data() + size_; }
  const Reading& operator[](std::size_t index) const noexcept { return readings_[index]; }
  const Reading& back() const noexcept { return readings_[size_ - 1]; }

  /// The first that is not before `time`.
  Reading* find(Instant time) noexcept {
    return std::find_if(begin(), end(), [&](const Reading& reading) { return reading.time >= time; });
  }

  /// The queue is not full.
  void insert(const Reading& reading) noexcept {
    Reading* const place = find(reading.time);
    std::copy_backward(place, end(), end() + 1);
    *place = reading;
    ++size_;
  }

  Reading pop_back() noexcept { return readings_[--size_]; }
  Reading pop_front() noexcept {
    const Reading first = readings_[0];
    std::copy(begin() + 1, end(), begin());
    --size_;
    return first;
  }

  void archive(Archive& archive) noexcept {
    archive(size_, readings_);
    archive.check(size_ <= Capacity);
  }

 private:
  std::array<Reading, Capacity> readings_{};
  std::size_t size_ = 0;
};

/// Whether `value` is a code that loggers write for "no value". Close to the `previous` reading, it is a reading.
inline bool is_sentinel(double value, const double& previous) noexcept {
  static constexpr std::array codes{999.0,      999.9,   9999.0,  9999.9,  99999.0,      999999.0,     9999999.0,
                                    99999999.0, 32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0, 4294967295.0};
  const auto matches = [&](double code) { return std::abs(std::abs(value) - code) <= 2e-8 * code + 5e-4; };
  return std::abs(value) > 998 && std::any_of(codes.begin(), codes.end(), matches) &&
         !(is_finite(previous) && std::abs(value - previous) <= 0.75 * std::abs(value));
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
