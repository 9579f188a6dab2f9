#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/forecaster/detail/possible_range.hpp>
#include <loadcast/forecaster/detail/track_record.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// For a base from 0 to 1. `std::pow` would cost firmware 2 KiB of flash.
template <Real T>
T power(T base, T exponent) noexcept {
  return std::exp(std::max<T>(exponent * std::log(std::max(base, T{1e-30F})), -60));
}

/// The distribution of one interval's load.
template <Real T>
struct Marginal {
  T value;
  ErrorDistribution<T> errors;
  Limits<T> limits;

  T quantile(typename ErrorDistribution<T>::Level level) const noexcept {
    return limits.clamp(value + errors.quantile(level));
  }
  LOADCAST_NOINLINE T exceedance(T limit) const noexcept {
    return limit >= limits.high ? T{0} : (limit < limits.low ? T{1} : errors.exceedance(limit - value));
  }
};

/// The distributions of an answered request, row by row, and what they were learned from. All of it is borrowed.
template <Real T>
struct Marginals {
  const Timeline<T>& timeline;
  const LeadGrid& leads;
  const TrackRecord<T>& record;
  const PossibleRange<T>& range;
  const Request<T>& request;
  FunctionRef<ErrorDistribution<T>(std::size_t row)> errors;

  LOADCAST_NOINLINE Marginal<T> at(std::size_t row) const noexcept {
    return {request.values[row], errors(row), range.limits(timeline, request.targets[row], range.distribution)};
  }

  /// `marginal` is that row's.
  T mean(std::size_t row, const Marginal<T>& marginal) const noexcept {
    const T error = record.mean_error(leads, lead(row), marginal.errors);
    return marginal.limits.clamp(marginal.value + error);
  }

  T correlation(Slot lag) const noexcept { return record.correlation(leads, lag); }

  /// An interval that has a reading already is as uncertain as the next.
  Slot lead(std::size_t row) const noexcept {
    return std::max(request.targets[row], timeline.end()) - timeline.latest();
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
