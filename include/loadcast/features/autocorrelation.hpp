#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/kernels/vector.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {
namespace detail {

/// A series less its mean, scaled to unit length, with 0 for what is missing. Products of it are the ACF.
class CentredSeries {
 public:
  template <Real T>
  Status assign(std::span<const T> series, std::size_t lags, Memory& memory) noexcept {
    double mean = 0;
    for (const T& value : series) {
      mean += is_finite(value) ? (static_cast<double>(value) - mean) / static_cast<double>(++known_) : 0;
    }
    if (known_ < 2 || lags > series.size()) {
      return Error{ErrorCode::not_enough_data, "the series is too short: give more values than the longest lag"};
    }
    LOADCAST_TRY(values_.allocate(memory, series.size()));
    for (std::size_t at = 0; at < series.size(); ++at) {
      values_[at] = is_finite(series[at]) ? static_cast<double>(series[at]) - mean : 0;
    }
    const double length = std::sqrt(product(0));
    if (!is_finite(length) || length == 0) {
      return Error{ErrorCode::undefined, "the series is constant, or overflows, so it has no autocorrelation"};
    }
    for (double& value : values_) {
      value /= length;
    }
    return {};
  }

  std::size_t known() const noexcept { return known_; }
  double product(std::size_t lag) const noexcept {
    return dot(values_.data(), values_.data() + lag, values_.size() - lag);
  }

 private:
  Array<double> values_;
  std::size_t known_ = 0;
};

/// Solves the Yule-Walker equations: `filter[lag]` weighs the value `lag` steps back. All three spans start at lag 0.
inline void durbin_levinson(std::span<const double> acf, std::span<double> filter, std::span<double> pacf) noexcept {
  constexpr double min_variance = 1e-14;  // Below it, what is left to explain is rounding.
  double variance = 1;
  for (std::size_t order = 1; order < acf.size(); ++order) {
    double unexplained = acf[order];
    for (std::size_t lag = 1; lag < order; ++lag) {
      unexplained -= filter[lag] * acf[order - lag];
    }
    const double partial = variance > min_variance ? std::clamp(unexplained / variance, -1.0, 1.0) : 0;
    for (std::size_t low = 1, high = order - 1; low <= high; ++low, --high) {
      const double first = filter[low];
      const double second = filter[high];
      filter[low] = first - (partial * second);
      filter[high] = second - (partial * first);
    }
    filter[order] = pacf[order] = partial;
    variance *= 1 - square(partial);
  }
}

inline Status acf_to_pacf(std::span<double> values, Memory& memory) noexcept {
  Array<double> acf;
  Array<double> filter;
  LOADCAST_TRY(acf.assign(memory, values));
  LOADCAST_TRY(filter.allocate(memory, values.size()));
  durbin_levinson(acf, filter, values);
  return {};
}

}  // namespace detail

/// What either function below takes from an Arena, for `lags` results.
constexpr std::size_t autocorrelation_memory_needed(std::size_t length, std::size_t lags) noexcept {
  return detail::bytes_for<double>(length) + (2 * detail::bytes_for<double>(lags));
}

/// The ACF at lags 0 to `out.size() - 1`, by the usual estimate that divides every lag by the whole series' variance.
/// A value that is NaN or infinite is missing, and counts as the mean.
template <Real T>
Status autocorrelation(std::span<const T> series, std::span<double> out, Resources resources = {}) noexcept {
  detail::CentredSeries centred;
  LOADCAST_TRY(centred.assign(series, out.size(), resources.memory()));
  resources.run(out.size(), [&](std::size_t lag) { out[lag] = centred.product(lag); });
  return {};
}

/// The PACF at lags 0 to `out.size() - 1`: the Yule-Walker estimate from that ACF.
template <Real T>
Status partial_autocorrelation(std::span<const T> series, std::span<double> out, Resources resources = {}) noexcept {
  LOADCAST_TRY(autocorrelation(series, out, resources));
  return detail::acf_to_pacf(out, resources.memory());
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
