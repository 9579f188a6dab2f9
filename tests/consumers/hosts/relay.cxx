// relay FILE FIRST LAST: continues the forecaster in FILE with those days of a synthetic site, saves it there and
// prints its forecast. It starts a new one on day 0. The days span a change of the clocks.
#include <cstdio>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/io/files.hpp>
#include <loadcast/io/owned_forecast.hpp>
#include <loadcast/io/zone_database.hpp>
#include <loadcast/methods/edge.hpp>
#include <string>

int main(int, char** arguments) {
  using namespace loadcast;
  using namespace std::chrono_literals;
  using Edged = Forecaster<float, Edge<float>>;
  const int first = std::stoi(arguments[2]);
  const int last = std::stoi(arguments[3]);
  const auto zone = io::load_zone("Europe/Amsterdam").value();
  Edged forecaster =
      first == 0 ? Edged::create({.step = 1h, .zone = zone}).value() : io::load_file<Edged>(arguments[1]).value();
  Instant now = std::chrono::sys_days(2024y / 3 / 10) + (first * 24h);
  for (int hour = first * 24; hour < last * 24; ++hour, now += 1h) {
    const auto clock = zone.zone().to_local(now).time_since_epoch() % 24h;
    if (!forecaster.observe(now, (clock < 12h ? 10 : 20) + (0.1 * (hour % 7)))) {
      return 1;
    }
  }
  if (!io::save_file(forecaster, arguments[1])) {
    return 1;
  }
  const auto forecast = io::forecast(forecaster, now).value();
  for (const float value : forecast.values) {
    std::printf("%.5f\n", static_cast<double>(value));
  }
}
