// One method's whole life: create, learn, refit, forecast, save, load. The script `run` defines HEADER and METHOD.
#include <algorithm>
#include <array>
#include <loadcast/basic_forecaster.hpp>

#include "firmware/board.hpp"
#include "firmware/meter.hpp"
#include HEADER

namespace {

using namespace std::chrono_literals;
using Forecaster = loadcast::Forecaster<float, loadcast::METHOD<float>>;

constexpr loadcast::Instant end = meter::start + std::chrono::days(60);
constexpr auto step = 3h;  // The stack does not depend on the step, and emulators are slow.

#ifdef __linux__
alignas(64) std::array<std::byte, 256U << 20U> state;
#else
alignas(64) std::array<std::byte, 900U << 10U> state;
#endif

[[gnu::noinline]] bool learn_and_save() {
  auto forecaster = Forecaster::create({.step = step}, state);
  bool fine = forecaster.has_value();
  for (loadcast::Instant now = meter::start; fine && now < end; now += step) {
    fine = forecaster->expect(now + 27h, meter::weather(now + 27h)) && forecaster->observe(now, meter::watts(now));
  }
  return fine && forecaster->refit() && loadcast::save(*forecaster, board::storage());
}

[[gnu::noinline]] bool load_and_forecast() {
  static std::array<float, 8> values;
  static std::array<float, 8> upper;
  constexpr std::array levels{0.9};
  auto forecaster = Forecaster::load(board::storage(), state);
  return forecaster && forecaster->forecast(end, {.values = values, .levels = levels, .quantiles = upper});
}

}  // namespace

bool firmware_main() {
  board::report("memory", static_cast<long>(Forecaster::memory_needed({}).value_or(0) + sizeof(Forecaster)));
  const bool fine = learn_and_save() && load_and_forecast();
  if (fine) {
    board::report("stack", static_cast<long>(board::stack_peak()));
  }
  return fine;
}
