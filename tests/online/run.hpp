#pragma once

#include <doctest/doctest.h>

#include <array>
#include <functional>
#include <loadcast/forecaster.hpp>

#include "support/synthetic_site.hpp"

// Plays a synthetic site's hourly data to a default method.
namespace online_test {

using namespace loadcast;
using namespace std::chrono_literals;

constexpr Instant day(double number) {
  return support::SyntheticSite::start + Duration(static_cast<int>(number * 86400));
}

template <class Method>
struct Run {
  using Load = std::function<double(Instant)>;

  explicit Run(const Site& site = {.step = 1h}) : forecaster(*Forecaster<float, Method>::create(site, options())) {}

  static typename Method::Options options() {
    if constexpr (RefittingMethod<Method>) {
      return {.examples = 1024, .refit_every = 56 * 24h, .trees = 25, .epochs = 3};
    }
    return {};
  }

  void until(Instant end) {
    REQUIRE(support::feed(forecaster, data, std::exchange(now, end), end, load, with_weather));
  }

  Quality forecast(Instant origin) {
    const auto quality = forecaster.forecast(origin, {.values = values, .levels = levels, .quantiles = band});
    REQUIRE(quality.has_value());
    return *quality;
  }

  double error(Instant origin) {
    forecast(origin);
    double sum = 0;
    for (std::size_t lead = 0; lead < 24; ++lead) {
      sum += std::abs(values[lead] - load(origin + (static_cast<int>(lead) * 1h)));
    }
    return sum / 24;
  }

  /// The mean error of day-ahead forecasts from `first` to `last`.
  double error(double first, double last) {
    double sum = 0;
    int count = 0;
    for (Instant origin = day(first); origin < day(last); origin += 7h, ++count) {
      until(origin);
      sum += error(origin);
    }
    return sum / count;
  }

  std::uint64_t count(Fault fault) const { return forecaster.findings().count(fault); }
  float width(std::size_t lead) const { return band[(2 * lead) + 1] - band[2 * lead]; }

  Forecaster<float, Method> forecaster;
  support::SyntheticSite data;
  Load load = [this](Instant time) { return data.load(time); };
  bool with_weather = true;
  Instant now = day(0);
  std::array<float, 24> values{};
  std::array<double, 2> levels{0.1, 0.9};
  std::array<float, 48> band{};
};

}  // namespace online_test

#define BOTH Edge<float>, Auto<float>
