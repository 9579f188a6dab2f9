#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/core/archive.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// `N` values of like size in 16 bits each, with one exponent: each is exact to 2^-15 of the largest.
/// Packing what was unpacked changes nothing, so a file can hold the values themselves.
template <Real T, std::size_t N>
class BlockFloat {
 public:
  using Values = std::array<T, N>;

  BlockFloat() = default;

  /// Values that are not all finite become 0.
  explicit BlockFloat(const Values& values) noexcept {
    Bits<T> exponent = std::bit_cast<Bits<T>>(T{1e-30F}) & exponent_mask<T>;  // Nothing below turns denormal.
    for (const T& value : values) {
      exponent = std::max<Bits<T>>(exponent, opaque(std::bit_cast<Bits<T>>(value)) & exponent_mask<T>);
    }
    if (exponent == exponent_mask<T>) {
      return;
    }
    exponent_ = static_cast<std::uint16_t>(exponent >> fraction_bits);
    const T factor = 1 / unit();
    for (std::size_t index = 0; index < N; ++index) {
      const T scaled = values[index] * factor;
      const auto rounded = static_cast<std::int32_t>(scaled + std::copysign(T{0.5F}, scaled));
      digits_[index] = static_cast<std::int16_t>(std::clamp<std::int32_t>(rounded, -INT16_MAX, INT16_MAX));
    }
  }

  Values values() const noexcept {
    Values out;
    std::ranges::transform(digits_, out.begin(),
                           [size = unit()](std::int16_t digit) { return static_cast<T>(digit) * size; });
    return out;
  }

  void archive(Archive& archive) noexcept {
    Values plain = values();
    archive(plain);
    if (archive.loading()) {
      *this = BlockFloat(plain);
    }
  }

 private:
  static constexpr int fraction_bits = std::numeric_limits<T>::digits - 1;

  /// The largest value is from 2^14 to 2^15 of these.
  T unit() const noexcept { return std::bit_cast<T>(Bits<T>{exponent_} << fraction_bits) / 16384; }

  std::array<std::int16_t, N> digits_{};
  std::uint16_t exponent_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
