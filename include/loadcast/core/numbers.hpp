#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <bit>
#include <concepts>
#include <cstdint>
#include <cstring>
#include <loadcast/core/config.hpp>
#include <span>
#include <type_traits>

namespace loadcast::inline LOADCAST_ABI {

/// The scalar types that every model supports.
template <class T>
concept Real = std::same_as<T, float> || std::same_as<T, double>;

namespace detail {

template <Real T>
using Bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;

template <Real T>
inline constexpr Bits<T> exponent_mask = static_cast<Bits<T>>(sizeof(T) == 4 ? 0x7f800000ULL : 0x7ff0000000000000ULL);

/// Hides where the bits came from: under -ffast-math the optimiser assumes that no float is NaN.
template <class Word>
Word opaque(Word word) noexcept {
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
  const volatile Word hidden = word;
  return hidden;
#else
  return word;
#endif
}

}  // namespace detail

/// The value that marks a missing reading: a quiet NaN.
template <Real T>
T missing() noexcept {
  constexpr auto quiet = detail::exponent_mask<T> | (detail::exponent_mask<T> >> 1U);
  return std::bit_cast<T>(detail::opaque(quiet));
}

/// False for NaN and infinity. Unlike `std::isfinite`, it survives -ffast-math.
template <Real T>
bool is_finite(const T& value) noexcept {
  detail::Bits<T> bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return (detail::opaque(bits) & detail::exponent_mask<T>) != detail::exponent_mask<T>;
}

namespace detail {

template <Real T>
bool all_finite(std::span<const T> values) noexcept {
  Bits<T> bad = 0;  // No early exit, so that the loop vectorises.
  for (const T& value : values) {
    bad |= static_cast<Bits<T>>(!is_finite(value));
  }
  return bad == 0;
}

/// Whether an option is finite and within [low, high].
inline bool within(const double& value, double low, double high) noexcept {
  return is_finite(value) && value >= low && value <= high;
}

template <class T>
constexpr T square(T value) noexcept {
  return value * value;
}

/// Division that rounds down, for times before the epoch too. `divisor` is positive.
constexpr std::int64_t floor_div(std::int64_t value, std::int64_t divisor) noexcept {
  return (value / divisor) - (value % divisor < 0 ? 1 : 0);
}

constexpr std::int64_t floor_mod(std::int64_t value, std::int64_t divisor) noexcept {
  const std::int64_t rest = value % divisor;
  return rest < 0 ? rest + divisor : rest;
}

constexpr std::size_t round_up(std::size_t value, std::size_t multiple) noexcept {
  return (value + multiple - 1) / multiple * multiple;
}

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
