#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/core/numbers.hpp>

// Moments of values that come one at a time. Those that are missing are left out.
namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T>
struct FiniteMeanOf {
  T sum = 0;
  std::size_t count = 0;

  void add(const T& value) noexcept {
    if (is_finite(value)) {
      sum += value;
      ++count;
    }
  }
  T value_or(T fallback) const noexcept { return count == 0 ? fallback : sum / static_cast<T>(count); }
  T value() const noexcept { return value_or(missing<T>()); }
};

using FiniteMean = FiniteMeanOf<double>;

/// By Welford's update, whose sums do not cancel.
struct FiniteVariance {
  double count = 0;
  double mean = 0;
  double squares = 0;

  void add(const double& value) noexcept {
    if (is_finite(value)) {
      const double change = value - mean;
      mean += change / ++count;
      squares += change * (value - mean);
    }
  }
  double value() const noexcept { return squares / std::max(count, 1.0); }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
