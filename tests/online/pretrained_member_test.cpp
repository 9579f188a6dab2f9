#include <loadcast/methods/tiny.hpp>

#include "run.hpp"

// The pretrained network as a member of auto, on synthetic data.
using namespace online_test;

namespace {

constexpr std::size_t members = 7;
constexpr std::size_t pretrained = 6;

struct Shares {
  std::array<float, 24 * members> forecasts{};
  std::array<float, 24 * members> weights{};

  explicit Shares(Run<Auto<float>>& run) {
    REQUIRE(run.forecaster.member_names()[pretrained] == "pretrained");
    REQUIRE(run.forecaster.forecast(run.now, {.values = run.values, .members = forecasts, .weights = weights}));
  }
  float weight_at_noon() const { return weights[(12 * members) + pretrained]; }
};

}  // namespace

TEST_CASE("the member forecasts as tiny does, and carries the first days") {
  Run<Auto<float>> full;
  Run<Tiny<float>> tiny;
  full.until(day(3));
  tiny.until(day(3));
  tiny.forecast(tiny.now);
  const Shares shares(full);
  for (std::size_t lead = 0; lead < 24; ++lead) {
    CHECK(shares.forecasts[(lead * members) + pretrained] == doctest::Approx(tiny.values[lead]).epsilon(1e-3));
  }
  CHECK(shares.weight_at_noon() > 0.5F);
}

TEST_CASE("it gives way where the site's own models are better") {
  // The load follows the temperature as no building's does, which only a model of this site can know.
  Run<Auto<float>> full;
  Run<Edge<float>> edge;
  full.load = edge.load = [&](Instant time) {
    return 40 - std::abs(full.data.temperature(time) - 9) + (full.data.load(time) / 20);
  };
  const double error = full.error(60, 80);
  CHECK(error < 1.03 * edge.error(60, 80));
  full.until(day(81));
  CHECK(Shares(full).weight_at_noon() < 0.2F);
}
