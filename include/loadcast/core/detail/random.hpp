#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/config.hpp>
#include <numbers>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// SplitMix64 with its own distributions, because those of libstdc++ and libc++ differ.
class Random {
 public:
  /// Each `stream` of a seed is a separate sequence, so parallel tasks need not share one.
  explicit constexpr Random(std::uint64_t seed = 0, std::uint64_t stream = 0) noexcept
      : state_(mix(mix(seed + increment) + stream)) {}

  constexpr std::uint64_t next() noexcept { return mix(state_ += increment); }

  /// In [0, 1).
  constexpr double uniform() noexcept { return static_cast<double>(next() >> 11U) * 0x1p-53; }
  constexpr double uniform(double low, double high) noexcept { return low + ((high - low) * uniform()); }

  /// In [0, count), for a count below 2^32.
  constexpr std::size_t below(std::size_t count) noexcept {
    return static_cast<std::size_t>(((next() >> 32U) * count) >> 32U);
  }

  double normal() noexcept {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  template <class T>
  constexpr void shuffle(std::span<T> values) noexcept {
    for (std::size_t left = values.size(); left > 1; --left) {
      std::swap(values[left - 1], values[below(left)]);
    }
  }

  template <class Archive>
  void archive(Archive& archive) noexcept {
    archive(state_);
  }

 private:
  static constexpr std::uint64_t increment = 0x9e3779b97f4a7c15;

  static constexpr std::uint64_t mix(std::uint64_t bits) noexcept {
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
