// CI also builds this with -ffast-math, under which the compiler assumes that no number is NaN or infinite.
#include <doctest/doctest.h>

#include <array>
#include <bit>
#include <loadcast/forecaster.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/linear.hpp>

#include "support/synthetic_site.hpp"
#include "support/table.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

/// NaN of either sign, or infinity, as it would come from a bus.
float not_a_number(std::size_t which) {
  constexpr std::array<std::uint32_t, 3> patterns{0x7fc00000, 0xffc00000, 0x7f800000};
  const volatile std::uint32_t bits = patterns[which % patterns.size()];
  return std::bit_cast<float>(std::uint32_t{bits});
}

template <class Method>
void forecasts_despite_missing_readings(const typename Method::Options& options) {
  const support::SyntheticSite data;
  auto forecaster = *Forecaster<float, Method>::create({.step = 1h}, options);
  Instant now = support::SyntheticSite::start;
  std::size_t spoilt = 0;
  for (std::size_t hour = 0; hour < 30 * 24; ++hour, now += 1h) {
    Weather<float> weather = data.weather<float>(now + 25h);
    weather.temperature = hour % 13 == 0 ? not_a_number(hour) : weather.temperature;
    spoilt += hour % 11 == 5 ? 1 : 0;
    REQUIRE(forecaster.expect(now + 25h, weather).has_value());
    REQUIRE(forecaster.observe(now, hour % 11 == 5 ? not_a_number(hour) : data.load(now)).has_value());
    REQUIRE((!forecaster.refit_due() || forecaster.refit()));
  }
  CHECK(forecaster.findings().count(Fault::not_finite) == spoilt);

  std::array<float, 24> values{};
  std::array<float, 24> upper{};
  const std::array levels{0.9};
  CHECK_FALSE(forecaster.forecast(now, {.values = values, .levels = levels, .quantiles = upper})->fallback);
  REQUIRE((detail::all_finite<float>(values) && detail::all_finite<float>(upper)));
  double error = 0;
  double margin = 0;
  for (std::size_t lead = 0; lead < values.size(); ++lead, now += 1h) {
    error += std::abs(values[lead] - data.load(now)) / 24;
    margin += (upper[lead] - values[lead]) / 24;
  }
  CHECK(error < 1);  // A constant forecast has 3.
  CHECK((margin > 0.2 && margin < 3));
}

}  // namespace

TEST_CASE("edge and auto recognise missing readings and weather") {
  forecasts_despite_missing_readings<Edge<float>>({});
  forecasts_despite_missing_readings<Auto<float>>({.examples = 512, .trees = 5, .epochs = 1});
}

TEST_CASE("a model refuses a missing input, or learns from its absence") {
  auto data = support::smooth_problem<float>(240, 2);
  for (std::size_t row = 0; row < data.y.size(); row += 4) {
    data.x.view()(row, 1) = not_a_number(row);
    data.y[row] = 50;
  }
  CHECK(Linear<float>().fit(data.x.view(), data.y).error().code == ErrorCode::invalid_input);

  GradientBoosting<float> trees({.trees = 10, .learning_rate = 0.5});
  std::vector<float> batch(data.y.size());
  REQUIRE((trees.fit(data.x.view(), data.y) && trees.predict(data.x.view(), batch)));
  for (std::size_t row = 0; row < batch.size(); ++row) {
    REQUIRE(std::abs(batch[row] - data.y[row]) < 3);
    REQUIRE(std::abs(*trees.predict(data.x.view().row(row)) - data.y[row]) < 3);
  }
}
