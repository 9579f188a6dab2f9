#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/methods/method.hpp>
#include <span>

// What a method asks of the Forecaster, or else gets by default.
namespace loadcast::inline LOADCAST_ABI::detail {

template <class M>
concept TakesWeights = requires(M& method, std::span<const std::byte> file) { method.set_weights(file); };

/// A method whose forecasts are costly may state a `rehearsal_period`.
template <Method M>
constexpr Duration verification_period() noexcept {
  if constexpr (requires { M::rehearsal_period; }) {
    return M::rehearsal_period;
  }
  return {};
}

template <Method M>
std::size_t load_history(const Site& site, const typename M::Options& options) noexcept {
  return std::max(M::history(site, options), 8 * site.steps_per_day());  // The fallback reads last week.
}

/// A method that reads few past inputs may state an `input_history`.
template <Method M>
std::size_t input_history(const Site& site) noexcept {
  if constexpr (requires { M::input_history(site); }) {
    return M::input_history(site);
  }
  return Timeline<typename M::Scalar>::max_history;
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
