#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/numbers.hpp>
#include <loadcast/time/time.hpp>
#include <optional>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// The sum and the peak of some neighbouring intervals of a forecast. The first four fields ask, and the rest answer.
template <Real T>
struct Totals {
  std::size_t first = 0;               ///< Steps from the origin.
  std::optional<std::size_t> count{};  ///< By default up to the forecast's end.
  std::span<T> sum_quantiles{};        ///< One for each of the forecast's `levels`, or empty.
  std::span<T> peak_quantiles{};       ///< Likewise.

  T sum{};              ///< The mean of the sum of the loads. For energy from power, multiply by the step.
  T peak{};             ///< The mean of the highest load.
  T exceedance{};       ///< The probability that the peak is above the forecast's `limit`; missing without one.
  Instant peak_time{};  ///< The start of the interval that is most likely to hold the peak.
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
