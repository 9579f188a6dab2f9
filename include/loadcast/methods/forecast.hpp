#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/evaluation/totals.hpp>
#include <loadcast/methods/method.hpp>
#include <optional>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// Where a Forecaster writes a forecast. All but `values` may be left empty; the rest have a row for each value.
template <Real T>
struct Forecast {
  std::span<T> values;  ///< One for each interval from the origin on, up to the horizon.

  std::span<const double> levels{};  ///< Up to 32, each strictly between 0 and 1.
  std::span<T> quantiles{};          ///< Row by row, a column for each level.

  std::optional<T> limit{};
  std::span<T> exceedance{};  ///< The probability that the load is above `limit`.

  std::span<T> members{};  ///< Row by row, a column for each of `member_names()`; missing where one sleeps.
  std::span<T> weights{};  ///< Likewise; missing where the method has none.
  std::span<LinearParts<T>> parts{};

  /// To forecast only some intervals: their steps from the origin, ascending, one for each value. 0 is the first.
  std::span<const std::size_t> leads{};

  std::span<T> means{};  ///< The expected load. Unlike `values`, which aim at the median, these add up to the energy.
  std::span<Totals<T>> totals{};  ///< One for each window. Not together with `leads`.

  std::span<T> paths{};    ///< Row by row, a column for each of as many equally likely courses as there is room for.
  std::uint64_t seed = 0;  ///< The same seed, origin and state give the same paths.
};

/// How a Forecaster's own forecasts have fared at one lead, over about the last two weeks.
struct Accuracy {
  Duration ahead{};  ///< From the origin to the end of the interval that was forecast.
  Duration span{};   ///< How much time the figures rest on, up to 14 days.
  double mae = 0;
  double bias = 0;       ///< Of `values`: the forecast less the load.
  double coverage = 0;   ///< The share of loads from the 10 % quantile to the 90 %.
  double mean_load = 0;  ///< Of the absolute loads, to compare the errors of unlike sites.

  /// 1 less the ratio of the error to that of last week's load: above 0 is better. Empty while that has no error.
  std::optional<double> skill{};
};

/// What a forecast was made from, and what it lacked.
struct Quality {
  Instant origin{};                       ///< The start of the first interval.
  Duration history{};                     ///< From the first load to the origin.
  Duration load_age{};                    ///< From the end of the newest measured interval to the origin.
  std::optional<Duration> weather_age{};  ///< Since the host last gave weather, if it ever has.

  WeatherChannels lacked_weather = WeatherChannels::none();  ///< The site's channels that some interval lacked.
  bool lacked_own_inputs = false;
  std::optional<Instant> lacked_from{};  ///< The first interval that lacked an input.

  bool abnormal = false;  ///< Some interval lies in a period marked as abnormal.
  bool fallback = false;  ///< The method had no answer for some interval, and the seasonal naive stands in.

  std::optional<Instant> changed_at{};  ///< When the site changed, while the forecast rests on the days since then.
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
