#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/result.hpp>
#include <span>

// Every metric leaves out the intervals whose actual value is missing, sums in double and allocates nothing.
// One that has no value on its data returns ErrorCode::undefined.
namespace loadcast::inline LOADCAST_ABI {
namespace detail {

/// The mean of `term(actual, forecast)` over the pairs whose actual value is known.
template <Real T, class Term>
Result<double> mean_term(std::span<const T> actual, std::span<const T> forecast, const Term& term) noexcept {
  if (actual.size() != forecast.size()) {
    return Error{ErrorCode::size_mismatch, "actual and forecast differ in length: give one forecast for each value"};
  }
  double sum = 0;
  std::size_t count = 0;
  for (std::size_t index = 0; index < actual.size(); ++index) {
    if (!is_finite(actual[index])) {
      continue;
    }
    if (!is_finite(forecast[index])) {
      return Error{ErrorCode::invalid_input, "a forecast is NaN or infinite: mark its actual value as missing"};
    }
    sum += term(static_cast<double>(actual[index]), static_cast<double>(forecast[index]));
    ++count;
  }
  if (count == 0) {
    return Error{ErrorCode::not_enough_data, "no actual value is known: give at least one"};
  }
  if (!is_finite(sum)) {
    return Error{ErrorCode::numerical_failure, "the metric overflowed: scale the values down"};
  }
  return sum / static_cast<double>(count);
}

inline Result<double> root_of(const Result<double>& mean) noexcept {
  LOADCAST_TRY(mean);
  return std::sqrt(*mean);
}

/// The mean of `term`, or `undefined` where `defined` fails for some pair.
template <Real T, class Defined, class Term>
Result<double> mean_where_defined(std::span<const T> actual, std::span<const T> forecast, const Defined& defined,
                                  const Term& term, const char* otherwise) noexcept {
  const Result<double> bad = mean_term(actual, forecast, [&](double a, double f) { return defined(a, f) ? 0.0 : 1.0; });
  LOADCAST_TRY(bad);
  if (*bad > 0) {
    return Error{ErrorCode::undefined, otherwise};
  }
  return mean_term(actual, forecast, term);
}

/// 1 - mean((forecast - actual - offset)²) / variance(actual).
template <Real T>
Result<double> share_explained(std::span<const T> actual, std::span<const T> forecast, double offset) noexcept {
  const auto known = std::find_if(actual.begin(), actual.end(), [](const T& value) { return is_finite(value); });
  const double first = known == actual.end() ? 0 : static_cast<double>(*known);  // Makes a constant's variance exact.
  const Result<double> mean = mean_term(actual, forecast, [&](double a, double) { return a - first; });
  LOADCAST_TRY(mean);
  const auto total = mean_term(actual, forecast, [&](double a, double) { return square(a - first - *mean); });
  const auto residual = mean_term(actual, forecast, [&](double a, double f) { return square(f - a - offset); });
  LOADCAST_TRY(total);
  LOADCAST_TRY(residual);
  if (*total == 0) {
    return Error{ErrorCode::undefined, "the actual values are constant, so there is no variance to explain: use MAE"};
  }
  return 1 - (*residual / *total);
}

/// The absolute error of rank `rank`, from 0. Non-negative doubles sort as their bits do, so this settles one bit a
/// pass and needs no copy to sort.
template <Real T>
double ranked_error(std::span<const T> actual, std::span<const T> forecast, std::size_t rank) noexcept {
  std::uint64_t bits = 0;
  for (std::uint64_t bit = std::uint64_t{1} << 62U; bit != 0; bit >>= 1U) {
    std::size_t below = 0;
    for (std::size_t index = 0; index < actual.size(); ++index) {
      const double error = std::abs(static_cast<double>(forecast[index]) - static_cast<double>(actual[index]));
      below += is_finite(actual[index]) && std::bit_cast<std::uint64_t>(error) < (bits | bit) ? 1U : 0U;
    }
    bits |= below <= rank ? bit : 0;
  }
  return std::bit_cast<double>(bits);
}

}  // namespace detail

namespace metrics {

/// Mean absolute error.
template <Real T>
Result<double> mae(std::span<const T> actual, std::span<const T> forecast) noexcept {
  return detail::mean_term(actual, forecast, [](double a, double f) { return std::abs(f - a); });
}

/// Mean squared error.
template <Real T>
Result<double> mse(std::span<const T> actual, std::span<const T> forecast) noexcept {
  return detail::mean_term(actual, forecast, [](double a, double f) { return detail::square(f - a); });
}

/// Root mean squared error.
template <Real T>
Result<double> rmse(std::span<const T> actual, std::span<const T> forecast) noexcept {
  return detail::root_of(mse(actual, forecast));
}

/// Mean of forecast - actual: positive where the forecast runs high.
template <Real T>
Result<double> bias(std::span<const T> actual, std::span<const T> forecast) noexcept {
  return detail::mean_term(actual, forecast, [](double a, double f) { return f - a; });
}

/// Mean absolute percentage error, as a fraction: 0.05 is 5 %. Undefined where an actual value is zero.
template <Real T>
Result<double> mape(std::span<const T> actual, std::span<const T> forecast) noexcept {
  return detail::mean_where_defined(
      actual, forecast, [](double a, double) { return a != 0; },
      [](double a, double f) { return std::abs((f - a) / a); }, "MAPE is undefined at zero load: use MAE or MASE");
}

/// Root mean squared error of log(1 + value). Undefined where a value is negative.
template <Real T>
Result<double> rmsle(std::span<const T> actual, std::span<const T> forecast) noexcept {
  return detail::root_of(detail::mean_where_defined(
      actual, forecast, [](double a, double f) { return a >= 0 && f >= 0; },
      [](double a, double f) { return detail::square(std::log1p(f) - std::log1p(a)); },
      "RMSLE is undefined for negative values: use RMSE"));
}

/// The largest absolute error.
template <Real T>
Result<double> max_error(std::span<const T> actual, std::span<const T> forecast) noexcept {
  double largest = 0;
  LOADCAST_TRY(detail::mean_term(actual, forecast, [&](double a, double f) {
    largest = std::max(largest, std::abs(f - a));
    return f - a;
  }));
  return largest;
}

/// The median absolute error.
template <Real T>
Result<double> median_error(std::span<const T> actual, std::span<const T> forecast) noexcept {
  LOADCAST_TRY(mae(actual, forecast));
  const auto count =
      static_cast<std::size_t>(std::count_if(actual.begin(), actual.end(), [](const T& a) { return is_finite(a); }));
  const double upper = detail::ranked_error(actual, forecast, count / 2);
  return count % 2 == 1 ? upper : (upper + detail::ranked_error(actual, forecast, (count / 2) - 1)) / 2;
}

/// The coefficient of determination. Undefined where the actual values are constant.
template <Real T>
Result<double> r2(std::span<const T> actual, std::span<const T> forecast) noexcept {
  return detail::share_explained(actual, forecast, 0);
}

/// R² with the bias forgiven. Undefined where the actual values are constant.
template <Real T>
Result<double> explained_variance(std::span<const T> actual, std::span<const T> forecast) noexcept {
  const Result<double> offset = bias(actual, forecast);
  LOADCAST_TRY(offset);
  return detail::share_explained(actual, forecast, *offset);
}

/// Mean absolute scaled error (Hyndman and Koehler, 2006): the MAE over that of repeating the value `season` steps
/// back within `history`, a regular series that may have missing values. Undefined where history repeats exactly.
template <Real T>
Result<double> mase(std::span<const T> actual, std::span<const T> forecast, std::span<const T> history,
                    std::size_t season) noexcept {
  LOADCAST_TRY(detail::require_option(season > 0, "season is 0: give the steps in a season, or 1 for the last value"));
  const Result<double> error = mae(actual, forecast);
  LOADCAST_TRY(error);
  double sum = 0;
  std::size_t count = 0;
  for (std::size_t index = season; index < history.size(); ++index) {
    if (is_finite(history[index]) && is_finite(history[index - season])) {
      sum += std::abs(static_cast<double>(history[index]) - static_cast<double>(history[index - season]));
      ++count;
    }
  }
  if (count == 0) {
    return Error{ErrorCode::not_enough_data, "history has no two values a season apart: give a longer one"};
  }
  if (sum == 0) {
    return Error{ErrorCode::undefined, "MASE is undefined where history repeats exactly: use MAE"};
  }
  return *error * static_cast<double>(count) / sum;
}

/// The pinball loss of forecasts of the quantile at `level`.
template <Real T>
Result<double> pinball(std::span<const T> actual, std::span<const T> quantile, double level) noexcept {
  LOADCAST_TRY(detail::require_option(detail::within(level, 0, 1), "level is outside [0, 1]: give 0.9 for 90 %"));
  return detail::mean_term(actual, quantile,
                           [&](double a, double q) { return std::max(level * (a - q), (level - 1) * (a - q)); });
}

/// The share of actual values with lower <= actual <= upper.
template <Real T>
Result<double> coverage(std::span<const T> actual, std::span<const T> lower, std::span<const T> upper) noexcept {
  LOADCAST_TRY(bias(actual, lower));
  LOADCAST_TRY(bias(actual, upper));
  std::size_t known = 0;
  std::size_t inside = 0;
  for (std::size_t index = 0; index < actual.size(); ++index) {
    if (is_finite(actual[index])) {
      ++known;
      inside += lower[index] <= actual[index] && actual[index] <= upper[index] ? 1U : 0U;
    }
  }
  return static_cast<double>(inside) / static_cast<double>(known);
}

}  // namespace metrics
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
