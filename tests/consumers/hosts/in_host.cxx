// A program in a host's build. The header HOST comes before loadcast's, or after them with -DHOST_LAST.
#if !defined(HOST_LAST)
#include HOST
#endif
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/io/files.hpp>
#include <loadcast/io/owned_forecast.hpp>
#include <loadcast/io/zone_database.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/schedule/shape.hpp>
#if defined(HOST_LAST)
#include HOST
#endif

using Forecaster = loadcast::Forecaster<float, loadcast::Edge<float>>;
using namespace std::chrono_literals;

// Qt hides ScheduleShape::slots, and others hide max.
static_assert([] {
  const auto [per_day, runs, days] = loadcast::ScheduleShape{96, 24, 2};
  return per_day == 96 && (loadcast::Instant::max)() > loadcast::Instant{};
}());

// X11 hides loadcast::Status, which is this.
loadcast::Result<void> feed(Forecaster& forecaster, loadcast::Instant& now) {
  for (int hour = 0; hour < 14 * 24; ++hour, now += 1h) {
    LOADCAST_TRY(forecaster.observe(now, (hour % 24 < 12 ? 10 : 20) + (0.01 * (hour % 7))));
  }
  return {};
}

int main() {
  const auto zone = loadcast::io::load_zone("Europe/Amsterdam").value();
  auto forecaster = Forecaster::create({.step = 1h, .zone = zone}).value();
  loadcast::Instant now = std::chrono::sys_days(2024y / 1 / 1);
  if (!feed(forecaster, now) || !loadcast::io::save_file(forecaster, "site.lcm")) {
    return 1;
  }
  auto restored = loadcast::io::load_file<Forecaster>("site.lcm").value();
  const float evening = loadcast::io::forecast(restored, now).value().values[18];
  return evening > 19 && evening < 21 && HOST_WORKS() ? 0 : 1;
}
