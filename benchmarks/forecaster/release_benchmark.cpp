// A reading and a day's forecast by `edge`, beside the same by release 1.0.
#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <vector>

#include "forecaster/calls.hpp"
#include "forecaster/gateway.hpp"

namespace {

constexpr std::size_t turn_steps = 8;  // The two take turns this short, so that a slow spell of the machine meets both.
constexpr int replays = 5;

using Start = gateway::Serve (*)(const std::vector<gateway::Reading>&);

/// The mean over all turns of each one's least time, for one step.
std::array<double, 2> seconds_a_step(const std::array<Start, 2>& sides) {
  const loadcast::io::Series& series = calls::substation();
  std::vector<gateway::Reading> readings;
  readings.reserve(series.times.size());
  for (std::size_t row = 0; row < series.times.size(); ++row) {
    readings.push_back({series.times[row].time_since_epoch().count(), series.load[row],
                        *calls::weather_at(row).temperature, *calls::weather_at(row).irradiance});
  }
  const std::size_t turns = (readings.size() - gateway::steps) / turn_steps;
  std::array<std::vector<double>, 2> least;
  least.fill(std::vector(turns, std::numeric_limits<double>::infinity()));
  bool served = true;
  for (int replay = 0; replay < replays; ++replay) {
    const std::array serve{sides[0](readings), sides[1](readings)};
    for (std::size_t turn = 0; turn < turns; ++turn) {
      for (std::size_t side = 0; side < 2; ++side) {
        const double start = calls::thread_seconds();
        for (std::size_t step = 0; step < turn_steps; ++step) {
          served = !serve[side]((turn * turn_steps) + step).empty() && served;
        }
        least[side][turn] = std::min(least[side][turn], calls::thread_seconds() - start);
      }
    }
  }
  bench::require(served, "a call of edge failed");
  const auto mean = [&](const std::vector<double>& times) {
    return std::accumulate(times.begin(), times.end(), 0.0) / static_cast<double>(turns * turn_steps);
  };
  return {mean(least[0]), mean(least[1])};
}

#ifdef WITH_RELEASE_1_0
constexpr Start released = gateway::release_1_0;
#else
constexpr Start released = nullptr;
#endif

void compare(Start peer) {
  bench::require(peer != nullptr, "release 1.0 is built from the history: run this in a full git clone");
  if (peer != nullptr) {
    const auto [today, then] = seconds_a_step({gateway::today, peer});
    bench::ratio("edge/reading-and-forecast/release-1.0", today, then, 1);
  }
}

const bench::Part release("forecaster/release", [] { compare(released); });

}  // namespace
