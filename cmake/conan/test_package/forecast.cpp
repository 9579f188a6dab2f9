// Learns a load that doubles each afternoon, and checks tomorrow's forecast.
#include <array>
#include <cmath>
#include <cstdio>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/methods/edge.hpp>

int main() {
  using namespace std::chrono_literals;
  auto forecaster = loadcast::Forecaster<float, loadcast::Edge<float>>::create({.step = 1h});
  loadcast::Instant now = std::chrono::sys_days(2024y / 1 / 1);
  for (int hour = 0; hour < 14 * 24; ++hour, now += 1h) {
    if (!forecaster || !forecaster->observe(now, (hour % 24 < 12 ? 10 : 20) + (0.1 * std::sin(hour)))) {
      return 1;
    }
  }
  std::array<float, 24> load{};
  if (!forecaster->forecast(now, load)) {
    return 1;
  }
  std::printf("06:00 %.1f, 18:00 %.1f\n", static_cast<double>(load[6]), static_cast<double>(load[18]));
  return std::abs(load[6] - 10) < 1 && std::abs(load[18] - 20) < 1 ? 0 : 1;
}
