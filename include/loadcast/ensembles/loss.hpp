#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cmath>
#include <concepts>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// What one forecast's error costs: at least 0, or missing where it is undefined. Its users average it.
template <class L>
concept LossPolicy = requires(double forecast, double actual) {
  { L::name } -> std::convertible_to<std::string_view>;
  { L::of(forecast, actual) } noexcept -> std::same_as<double>;
};

/// Averages to the MAE.
struct AbsoluteLoss {
  static constexpr std::string_view name = "absolute";
  static double of(double forecast, double actual) noexcept { return std::abs(forecast - actual); }
};

/// Averages to the MSE.
struct SquaredLoss {
  static constexpr std::string_view name = "squared";
  static double of(double forecast, double actual) noexcept { return detail::square(forecast - actual); }
};

/// Averages to the MAPE, as a fraction. It is undefined at zero load and erratic near it, so not for net load.
struct PercentageLoss {
  static constexpr std::string_view name = "percentage";
  static double of(double forecast, double actual) noexcept {
    return actual == 0 ? missing<double>() : std::abs((forecast - actual) / actual);
  }
};

/// Those three as a setting.
enum class LossKind : std::uint8_t { absolute, squared, percentage };

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
