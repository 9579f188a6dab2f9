// `edge` on a microcontroller, or with -DWITH_TINY `tiny`, with no heap: it learns for a month, saves, boots again,
// learns on and forecasts.
#include <algorithm>
#include <array>
#include <cmath>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/time/regions.hpp>

#include "board.hpp"
#include "meter.hpp"

#ifdef WITH_TINY
#include <loadcast/methods/tiny.hpp>
using Method = loadcast::Tiny<float>;
constexpr std::size_t state_kib = 48;
#else
#include <loadcast/methods/edge.hpp>
using Method = loadcast::Edge<float>;
constexpr std::size_t state_kib = 256;
#endif

namespace {

using namespace std::chrono_literals;
using Forecaster = loadcast::Forecaster<float, Method>;
using loadcast::Instant;

constexpr auto step = 15min;
constexpr std::size_t steps = 96;
constexpr std::array levels{0.1, 0.5, 0.9};
constexpr Instant power_cut = meter::start + std::chrono::days(30);

alignas(64) std::array<std::byte, (state_kib * 1024) - sizeof(Forecaster)> state;
std::array<float, steps> values;
std::array<float, steps * levels.size()> quantiles;

template <class Outcome>
bool succeeded(const Outcome& outcome) {
  if (!outcome) {
    board::print(outcome.error().message);
    board::print("\n");
  }
  return outcome.has_value();
}

/// At each step, the weather a day ahead and a reading.
bool serve(Forecaster& forecaster, Instant from, Instant to) {
  for (Instant now = from; now < to; now += step) {
    if (!succeeded(forecaster.expect(now + 25h, meter::weather(now + 25h))) ||
        !succeeded(forecaster.observe(now, meter::watts(now)))) {
      return false;
    }
  }
  return true;
}

[[gnu::noinline]] bool first_boot() {
  const auto zone = loadcast::Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
  if (!succeeded(zone)) {
    return false;
  }
  const loadcast::Site site{
      .step = step, .horizon = steps * step, .zone = *zone, .holidays = loadcast::holidays::netherlands};
  board::report("state", static_cast<long>(Forecaster::memory_needed(site).value_or(0) + sizeof(Forecaster)));
  auto forecaster = Forecaster::create(site, state);
  if (!succeeded(forecaster) || !serve(*forecaster, meter::start, power_cut)) {
    return false;
  }
  // Blocks come 256 bytes at a time: program one page of flash with each.
  std::span<std::byte> erased = board::storage();
  const auto size = loadcast::save(*forecaster, [&](std::span<const std::byte> page) {
    if (page.size() > erased.size()) {
      return false;
    }
    std::ranges::copy(page, erased.begin());
    erased = erased.subspan(page.size());
    return true;
  });
  board::report("checkpoint", static_cast<long>(size.value_or(0)));
  return succeeded(size);
}

[[gnu::noinline]] bool second_boot() {
  auto forecaster = Forecaster::load(board::storage(), state);
  if (!succeeded(forecaster) || !serve(*forecaster, power_cut, power_cut + 24h)) {
    return false;
  }
  board::instructions();
  const bool served = serve(*forecaster, power_cut + 24h, power_cut + 48h);
  board::report("instructions_a_reading", board::instructions() / static_cast<long>(steps));
  const auto quality =
      forecaster->forecast(power_cut + 48h, {.values = values, .levels = levels, .quantiles = quantiles});
  board::report("instructions_a_forecast", board::instructions());
  return served && succeeded(quality);
}

}  // namespace

bool firmware_main() {
  if (!first_boot()) {
    return false;
  }
  state.fill(std::byte{0xff});  // RAM does not survive the power cut.
  if (!second_boot()) {
    return false;
  }
  board::report("stack", static_cast<long>(board::stack_peak()));
  float error = 0;
  Instant time = power_cut + 48h;
  for (const float value : values) {
    error += std::abs(value - static_cast<float>(meter::watts(time))) / steps;
    time += step;
  }
  board::report("mean_error_watts", std::lround(error));
  for (const std::span<const float> row : {std::span<const float>(values), std::span<const float>(quantiles)}) {
    for (const float watts : row) {
      board::report("milliwatts", std::lround(1000 * watts));
    }
  }
  return true;
}
