// Compiled twice: see link.cmake.
#include "gateway.hpp"

#include <array>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/time/regions.hpp>
#include <memory>

#ifndef GATEWAY
#define GATEWAY today
#endif

namespace gateway {

Serve GATEWAY(const std::vector<Reading>& readings) {
  using namespace loadcast;
  using Edge = Forecaster<float, loadcast::Edge<float>>;
  struct State {
    Edge forecaster;
    std::array<float, steps> values{};
    std::array<float, 3 * steps> quantiles{};
  };
  const Site site{.zone = Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3").value(), .holidays = holidays::netherlands};
  const auto state = std::make_shared<State>(State{Edge::create(site).value()});
  const auto time = [&readings](std::size_t index) { return Instant(Duration(readings[index].second)); };
  const auto expect = [=, &readings](std::size_t index) {
    return state->forecaster.expect(
        time(index), {.temperature = readings[index].temperature, .irradiance = readings[index].irradiance});
  };
  for (std::size_t index = 0; index < steps; ++index) {
    static_cast<void>(expect(index));  // What fails here fails below too.
  }
  return [=, &readings](std::size_t now) {
    static constexpr std::array levels{0.1, 0.5, 0.9};
    const Forecast<float> out{.values = state->values, .levels = levels, .quantiles = state->quantiles};
    const bool served = expect(now + steps) && state->forecaster.observe(time(now), readings[now].load) &&
                        state->forecaster.forecast(time(now + 1), out);
    return served ? std::span<const float>(state->values) : std::span<const float>{};
  };
}

}  // namespace gateway
