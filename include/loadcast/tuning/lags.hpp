#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/features/autocorrelation.hpp>
#include <loadcast/tuning/detail/trials.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

enum class LagCriterion : std::uint8_t {
  acf,        ///< The largest |ACF|.
  acf_peaks,  ///< The largest ACF among its local maxima: the seasons.
  pacf,       ///< The largest |PACF|: what a lag adds to the shorter ones.
};

struct LagOptions {
  /// The candidates are `min_lag`, `min_lag + stride`, and so on up to `max_lag`. At a lead of s, start from s.
  std::size_t min_lag = 1;
  std::size_t max_lag = 168;
  std::size_t stride = 1;
  LagCriterion criterion = LagCriterion::pacf;

  /// A lag qualifies where its strength > max(min_strength, significance / sqrt(the number of known values)).
  double significance = 1.96;
  double min_strength = 0;

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    LOADCAST_TRY(require_option(min_lag >= 1 && min_lag <= max_lag && max_lag < (1U << 30U) && stride >= 1,
                                "the lags must satisfy 1 <= min_lag <= max_lag < 2^30, with a stride of at least 1"));
    return require_option(criterion <= LagCriterion::pacf && within(significance, 0, 1e6) && within(min_strength, 0, 1),
                          "give a known criterion, a significance of at least 0 and a min_strength from 0 to 1");
  }
};

namespace detail {

inline double lag_strength(std::span<const double> values, std::size_t lag, const LagOptions& options) noexcept {
  if (lag < options.min_lag || (lag - options.min_lag) % options.stride != 0) {
    return 0;
  }
  if (options.criterion == LagCriterion::acf_peaks) {
    return values[lag] > values[lag - 1] && values[lag] >= values[lag + 1] ? values[lag] : 0;
  }
  return std::abs(values[lag]);
}

}  // namespace detail

/// Writes the strongest lags that qualify to the start of `lags`, ascending, and returns how many there are.
/// The series may have missing values, and must be longer than `max_lag + 1`.
template <Real T>
Result<std::size_t> choose_lags(std::span<const T> series, std::span<std::size_t> lags, const LagOptions& options = {},
                                Resources resources = {}, Progress progress = {}) noexcept {
  constexpr std::size_t batch = 256;  // Lags between two reports of progress.
  LOADCAST_TRY(options.validate());
  const std::size_t size = options.max_lag + 2;
  detail::ProgressMeter meter(progress, size);
  detail::CentredSeries centred;
  detail::Array<double> values;
  LOADCAST_TRY(meter.advance(0));
  LOADCAST_TRY(centred.assign(series, size, resources.memory()));
  LOADCAST_TRY(values.allocate(resources.memory(), size));
  for (std::size_t first = 0; first < size; first += batch) {
    const std::size_t count = std::min(batch, size - first);
    resources.run(count, [&](std::size_t task) { values[first + task] = centred.product(first + task); });
    LOADCAST_TRY(meter.advance(count));
  }
  if (options.criterion == LagCriterion::pacf) {
    LOADCAST_TRY(detail::acf_to_pacf(values, resources.memory()));
  }

  detail::Array<double> strengths;
  LOADCAST_TRY(strengths.allocate(resources.memory(), options.max_lag + 1));
  for (std::size_t lag = 1; lag <= options.max_lag; ++lag) {
    strengths[lag] = detail::lag_strength(values, lag, options);
  }
  const double threshold =
      std::max(options.min_strength, options.significance / std::sqrt(static_cast<double>(centred.known())));
  std::size_t found = 0;
  for (; found < lags.size(); ++found) {
    double* const strongest = std::ranges::max_element(strengths);
    if (*strongest <= threshold) {
      break;
    }
    lags[found] = static_cast<std::size_t>(strongest - strengths.begin());
    *strongest = 0;
  }
  std::ranges::sort(lags.first(found));
  return found;
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
