#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// The range of one setting, with both ends. For a choice among n things, search `integer(0, n - 1)`.
struct Parameter {
  double low = 0;
  double high = 1;
  bool log_scale = false;       ///< Equal ratios, not equal differences, are equally likely.
  bool whole = false;           ///< Only whole numbers.
  std::size_t grid_points = 5;  ///< For `grid_search`. A whole parameter never has more points than values.

  static constexpr Parameter linear(double low, double high, std::size_t grid_points = 5) noexcept {
    return {.low = low, .high = high, .grid_points = grid_points};
  }
  static constexpr Parameter logarithmic(double low, double high, std::size_t grid_points = 5) noexcept {
    return {.low = low, .high = high, .log_scale = true, .grid_points = grid_points};
  }

  /// Its grid holds every value.
  static constexpr Parameter integer(int low, int high) noexcept {
    return {.low = static_cast<double>(low), .high = static_cast<double>(high), .whole = true, .grid_points = SIZE_MAX};
  }

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    const double limit = whole ? 0x1p30 : 1e100;
    LOADCAST_TRY(require_option(within(low, -limit, limit) && within(high, low, limit) && grid_points >= 1,
                                "a parameter needs finite ends with low <= high, and at least one grid point"));
    LOADCAST_TRY(require_option(!whole || (low == std::floor(low) && high == std::floor(high)),
                                "a whole parameter needs whole ends"));
    return require_option(!log_scale || low > 0, "a logarithmic parameter must be above 0");
  }
};

/// The most parameters of one space.
inline constexpr std::size_t max_parameters = 8;

/// A value for each parameter of a space, in its order. The rest are 0.
struct ParameterPoint {
  std::array<double, max_parameters> values{};

  double operator[](std::size_t index) const noexcept { return values[index]; }

  /// The value of a whole parameter that is not negative, as options take it.
  std::size_t count(std::size_t index) const noexcept { return static_cast<std::size_t>(std::max(values[index], 0.0)); }

  bool operator==(const ParameterPoint&) const = default;
};

/// What every search explores.
class ParameterSpace {
 public:
  constexpr ParameterSpace(std::initializer_list<Parameter> parameters) noexcept
      : ParameterSpace(std::span(parameters.begin(), parameters.size())) {}
  explicit constexpr ParameterSpace(std::span<const Parameter> parameters) noexcept
      : too_many_(parameters.size() > max_parameters), size_(std::min(parameters.size(), max_parameters)) {
    std::copy_n(parameters.begin(), size_, parameters_.begin());
  }

  constexpr std::size_t size() const noexcept { return size_; }
  constexpr const Parameter& operator[](std::size_t index) const noexcept { return parameters_[index]; }

  Status validate() const noexcept {
    LOADCAST_TRY(detail::require_option(size_ >= 1 && !too_many_, "a space needs from 1 to 8 parameters"));
    for (std::size_t index = 0; index < size_; ++index) {
      LOADCAST_TRY(parameters_[index].validate());
    }
    return {};
  }

 private:
  std::array<Parameter, max_parameters> parameters_{};
  bool too_many_;
  std::size_t size_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
