#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

struct GaussianFilterOptions {
  static constexpr std::size_t max_window = 64;

  std::size_t window = 2;  ///< How many values are averaged, the newest included. 1 changes nothing.
  double sigma = 1;        ///< A value `age` steps old weighs exp(-age^2 / (2 sigma^2)).

  Status validate() const noexcept {
    return detail::require_option(window >= 1 && window <= max_window && detail::within(sigma, 1e-6, 1e6),
                                  "the filter is unusable: give a window from 1 to 64 and a positive sigma");
  }
};

/// The past half of a Gaussian window: no output depends on a later input. Missing values carry no weight, and stay
/// missing.
template <Real T>
class GaussianFilter {
 public:
  using Options = GaussianFilterOptions;

  /// A filter that changes nothing.
  GaussianFilter() = default;

  static Result<GaussianFilter> create(const Options& options = {}) noexcept {
    LOADCAST_TRY(options.validate());
    GaussianFilter filter;
    filter.window_ = options.window;
    for (std::size_t age = 0; age < options.window; ++age) {
      filter.weights_[age] = static_cast<T>(std::exp(-detail::square(static_cast<double>(age) / options.sigma) / 2));
    }
    return filter;
  }

  /// The filtered value now, where `value_at(age)` gives the value `age` steps ago.
  template <std::invocable<std::size_t> Values>
  T operator()(const Values& value_at) const noexcept {
    T mean = value_at(std::size_t{0});
    if (!is_finite(mean)) {
      return missing<T>();
    }
    T total = 1;
    for (std::size_t age = 1; age < window_; ++age) {
      if (const T value = value_at(age); is_finite(value)) {
        total += weights_[age];
        const T share = weights_[age] / total;
        mean = ((1 - share) * mean) + (share * value);  // A running mean cannot overflow.
      }
    }
    return mean;
  }

  /// Filters a series, oldest first, in place.
  void apply(std::span<T> values) const noexcept {
    for (std::size_t at = values.size(); at-- > 0;) {
      values[at] = (*this)([&](std::size_t age) { return age <= at ? values[at - age] : missing<T>(); });
    }
  }

  /// By how many steps the output lags a steady ramp.
  T delay() const noexcept {
    return (*this)([](std::size_t age) { return static_cast<T>(age); });
  }

 private:
  std::array<T, Options::max_window> weights_{};
  std::size_t window_ = 1;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
