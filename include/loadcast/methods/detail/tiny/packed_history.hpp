#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/grid.hpp>

namespace loadcast::inline LOADCAST_ABI::detail::tiny {

/// Keeps a numbered series for longer than its source does, in two bytes a value. Each run of 16 values shares an
/// exponent, so a value is exact to 2^-13 of the largest among them, in any unit.
template <Real T>
class PackedHistory {
 public:
  static std::size_t memory_needed(std::size_t length) noexcept { return bytes_for<Block>(blocks_for(length)); }

  /// It will hold at least the last `length` values.
  LOADCAST_COLD Status allocate(std::size_t length, Memory& memory) noexcept {
    return blocks_.allocate(memory, blocks_for(length));
  }

  /// The number of the oldest value kept.
  Slot begin() const noexcept { return begin_; }

  /// The value so many after `begin()`, or `missing`.
  T after_begin(Slot offset) const noexcept {
    if (static_cast<std::uint64_t>(offset) >= static_cast<std::uint64_t>(end_ - begin_)) {
      return missing<T>();
    }
    const auto at = static_cast<std::size_t>(offset);
    const Block& block = blocks_[wrapped(first_ + (at / run))];
    const std::int16_t digit = block.digits[at % run];
    return digit == absent ? missing<T>() : static_cast<T>(static_cast<float>(digit) * unit(block.exponent));
  }

  /// Catches up with a source that holds [first, end). Each value is copied when it comes, and again before the
  /// source drops it, since it may have been corrected.
  LOADCAST_NOINLINE void follow(Slot first, Slot end, FunctionRef<T(Slot)> source) noexcept {
    const auto room = static_cast<Slot>(blocks_.size());
    const Slot oldest = (floor_div(end - 1, run) - room + 1) * run;
    const bool steady = end == end_ || end == end_ + 1;
    if (begin_ == end_ || first < begin_ - run || oldest >= end_) {  // Nothing that is kept lies within reach.
      begin_ = end_ = std::max(floor_div(first, run) * run, oldest);
    }
    for (; begin_ < oldest; begin_ += run) {
      first_ = wrapped(first_ + 1);
    }
    const Slot from = std::max(floor_div(steady ? first : std::min(first, end_), run) * run, begin_);
    for (Slot start = from; start < end; start += run) {
      if (!steady || start == from || start + run > std::min(end_, end - 1)) {
        std::array<T, run> values;
        for (Slot at = start; at < start + run; ++at) {
          values[static_cast<std::size_t>(at - start)] =
              at >= end ? missing<T>() : (at >= first ? source(at) : after_begin(at - begin_));
        }
        blocks_[wrapped(first_ + static_cast<std::size_t>((start - begin_) / run))] = packed(values);
      }
    }
    end_ = std::max(end, begin_);
  }

  void archive(Archive& archive) noexcept {
    archive(begin_, end_, first_, blocks_.span());
    archive.check(plausible_slot(begin_) && plausible_slot(end_) && begin_ % run == 0 && begin_ <= end_ &&
                  end_ - begin_ <= static_cast<Slot>(blocks_.size()) * run && first_ < blocks_.size());
  }

 private:
  static constexpr int run = 16;
  static constexpr int digit_bits = 13;  // With its sign, a digit then takes two bytes in a model file too.
  static constexpr std::int16_t absent = -(1 << digit_bits);

  struct Block {
    std::array<std::int16_t, run> digits{};
    std::uint8_t exponent = 0;  // As a float's.

    void archive(Archive& archive) noexcept { archive(digits, exponent); }
  };

  static std::size_t blocks_for(std::size_t length) noexcept { return (length / run) + 2; }
  static float unit(std::uint32_t exponent) noexcept { return std::bit_cast<float>(exponent << 23U); }

  static Block packed(const std::array<T, run>& values) noexcept {
    float largest = 1e-30F;  // Nothing below turns denormal.
    for (const T& value : values) {
      largest = is_finite(value) ? std::max(largest, std::abs(static_cast<float>(value))) : largest;
    }
    Block block{.exponent = static_cast<std::uint8_t>((std::bit_cast<std::uint32_t>(largest) >> 23U) - digit_bits + 1)};
    const T limit = -absent - 1;
    for (std::size_t at = 0; at < run; ++at) {
      block.digits[at] = absent;
      if (is_finite(values[at])) {
        const T digit = std::clamp(values[at] / static_cast<T>(unit(block.exponent)), -limit, limit);
        block.digits[at] = static_cast<std::int16_t>(digit + std::copysign(T{0.5F}, digit));
      }
    }
    return block;
  }

  std::size_t wrapped(std::size_t block) const noexcept {
    return block - (block < blocks_.size() ? 0 : blocks_.size());
  }

  Array<Block> blocks_;
  Slot begin_ = 0;         // A multiple of `run`,
  std::size_t first_ = 0;  // and its block.
  Slot end_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail::tiny
