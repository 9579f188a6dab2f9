#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/tuning/parameter_space.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Maps [0, 1] onto a parameter's range, and back.
class UnitScale {
 public:
  /// With `padded`, the ends of a whole parameter get as wide a share as the values between them.
  explicit UnitScale(const Parameter& parameter, bool padded = true) noexcept : parameter_(parameter) {
    const double pad = padded && parameter.whole ? 0.5 : 0;
    from_ = warp(parameter.low - pad);
    span_ = warp(parameter.high + pad) - from_;
  }

  double value(double unit) const noexcept {
    if (unit <= 0 || unit >= 1) {
      return unit <= 0 ? parameter_.low : parameter_.high;
    }
    const double warped = from_ + (unit * span_);
    const double plain = parameter_.log_scale ? std::exp(warped) : warped;
    return std::clamp(parameter_.whole ? std::round(plain) : plain, parameter_.low, parameter_.high);
  }

  double unit(double value) const noexcept { return span_ > 0 ? (warp(value) - from_) / span_ : 0; }

 private:
  double warp(double value) const noexcept { return parameter_.log_scale ? std::log(value) : value; }

  Parameter parameter_;
  double from_;
  double span_;
};

inline ParameterPoint random_point(const ParameterSpace& space, Random& random) noexcept {
  ParameterPoint point;
  for (std::size_t axis = 0; axis < space.size(); ++axis) {
    point.values[axis] = UnitScale(space[axis]).value(random.uniform());
  }
  return point;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
