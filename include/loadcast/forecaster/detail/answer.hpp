#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/forecaster/detail/abnormal_load.hpp>
#include <loadcast/forecaster/detail/forecast_checks.hpp>
#include <loadcast/forecaster/detail/marginals.hpp>
#include <loadcast/forecaster/detail/possible_range.hpp>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/methods/method.hpp>
#include <loadcast/methods/seasonal_naive.hpp>

// From a method's values to what the host is given.
namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T>
Request<T> rows_from(Request<T> request, std::size_t first) noexcept {
  const auto trim = [&](auto& rows) { rows = rows.subspan(std::min(first, rows.size())); };
  trim(request.targets);
  trim(request.values);
  trim(request.parts);
  trim(request.spread);
  trim(request.bands);
  for (MatrixView<T>* cells : {&request.members, &request.weights}) {
    *cells = cells->empty() ? *cells : cells->slice(first, cells->rows() - first);
  }
  return request;
}

/// Gives every target a value within its limits. Returns whether none needed the seasonal naive.
template <Real T>
bool answer_request(FunctionRef<void(const Request<T>&)> predict, const AbnormalLoad<T>& abnormal,
                    const PossibleRange<T>& range, const Timeline<T>& timeline, const Request<T>& request) noexcept {
  const T none = missing<T>();
  std::ranges::fill(request.values, none);
  std::fill_n(request.members.data(), request.members.rows() * request.members.cols(), none);
  std::fill_n(request.weights.data(), request.weights.rows() * request.weights.cols(), none);
  std::ranges::fill(request.parts, LinearParts<T>{none, none, none});
  std::ranges::fill(request.spread, T{1});
  std::ranges::fill(request.bands, Band<T>{});
  const auto ended =
      static_cast<std::size_t>(std::ranges::lower_bound(request.targets, timeline.end()) - request.targets.begin());
  for (std::size_t row = 0; row < ended; ++row) {
    request.values[row] = timeline.measured(request.targets[row]);
  }
  if (ended < request.targets.size()) {
    const Request<T> ahead = rows_from(request, ended);
    predict(ahead);
    abnormal.revise(timeline, ahead);
  }
  bool answered = true;
  typename PossibleRange<T>::Limiter limiter(range, timeline, range.point);
  for (std::size_t row = 0; row < request.values.size(); ++row) {
    T& value = request.values[row];
    if (!is_finite(value)) {
      answered = false;
      value = seasonal_naive(timeline, request.targets[row]);
    }
    limiter.move_to(request.targets[row]);
    value = limiter.clamp(is_finite(value) ? value : T{0});
  }
  return answered;
}

/// Adds to an answered request all that needs its distribution.
template <Real T>
void write_distribution(const Marginals<T>& marginals, const Forecast<T>& out) noexcept {
  const std::size_t columns = out.quantiles.empty() ? 0 : out.levels.size();
  const bool by_row = columns > 0 || !out.exceedance.empty() || !out.means.empty();
  std::array<typename ErrorDistribution<T>::Level, max_levels> levels;
  std::ranges::copy(out.levels, levels.begin());
  typename PossibleRange<T>::Limiter limiter(marginals.range, marginals.timeline, marginals.range.distribution);
  for (std::size_t row = 0; by_row && row < out.values.size(); ++row) {
    const ErrorDistribution<T> errors = marginals.errors(row);
    const T value = marginals.request.values[row];
    const Slot target = marginals.request.targets[row];
    limiter.move_to(target);
    for (std::size_t level = 0; level < columns; ++level) {
      out.quantiles[(row * columns) + level] = limiter.clamp(value + errors.quantile(levels[level]));
    }
    if (out.exceedance.empty() && out.means.empty()) {
      continue;
    }
    const Marginal<T> marginal{value, errors,
                               marginals.range.limits(marginals.timeline, target, marginals.range.distribution)};
    if (out.limit && !out.exceedance.empty()) {
      out.exceedance[row] = marginal.exceedance(*out.limit);
    }
    if (!out.means.empty()) {
      out.means[row] = marginals.mean(row, marginal);
    }
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
