// Makes each call of a forecaster that once.cxx has instantiated.
#include <array>
#include <cmath>
#include <cstdio>
#include <vector>

#include "site_forecaster.hpp"

namespace {

using namespace std::chrono_literals;
using Forecaster = loadcast::Forecaster<float>;

loadcast::Result<float> load_at_noon() {
  const loadcast::Site site{.step = 1h, .weather = {.temperature = true}, .own_inputs = 1};
  const auto bytes = Forecaster::memory_needed(site, {.examples = 512});
  LOADCAST_TRY(bytes);
  std::vector<std::byte> buffer(*bytes);
  auto forecaster = Forecaster::create(site, buffer, {.examples = 512});
  LOADCAST_TRY(forecaster);
  LOADCAST_TRY(forecaster->set_calendar({}, loadcast::holidays::netherlands));
  LOADCAST_TRY(forecaster->set_weights({}));

  loadcast::Instant now = std::chrono::sys_days(2025y / 2 / 3);
  LOADCAST_TRY(forecaster->mark_abnormal(now, now + 1h));
  for (int hour = 0; hour < 3 * 24; ++hour, now += 1h) {
    LOADCAST_TRY(forecaster->expect(now, {.temperature = 5}));
    LOADCAST_TRY(forecaster->expect_input(0, now, now + 1h, 1));
    LOADCAST_TRY(forecaster->observe(now, 20 + (hour % 24)));
  }
  LOADCAST_TRY(forecaster->correct(now - 3h, 41));
  auto job = forecaster->prepare_refit();
  LOADCAST_TRY(job);
  do {
    LOADCAST_TRY(job->step());
  } while (!job->done());
  LOADCAST_TRY(forecaster->adopt(std::move(*job)));
  if (forecaster->refit_due() || !forecaster->accuracy()) {
    LOADCAST_TRY(forecaster->refit());
  }

  std::vector<std::byte> file(loadcast::saved_size(*forecaster).value_or(0));
  LOADCAST_TRY(loadcast::save(*forecaster, file));
  forecaster = Forecaster::load(file);
  LOADCAST_TRY(forecaster);
  std::array<float, 24> values{};
  LOADCAST_TRY(forecaster->forecast(now, values));
  return values[12];
}

}  // namespace

int main() {
  const loadcast::Result<float> load = load_at_noon();
  if (!load) {
    std::puts(load.error().message);
    return 1;
  }
  std::printf("%.1f\n", static_cast<double>(*load));
  return std::abs(*load - 32) < 4 ? 0 : 1;
}
