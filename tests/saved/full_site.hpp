#pragma once

#include <array>
#include <vector>

#include "saved/forecasters.hpp"

// One more kept file: in double, and with every part of a Site that the other forecasters leave at its default.
namespace saved {

using FullSite = loadcast::Forecaster<double, loadcast::Edge<double>>;

inline constexpr std::string_view full_site_name = "edge-full-site";

/// Gives a counter's readings for [from, to), with the inputs a horizon ahead.
inline bool feed_full_site(FullSite& forecaster, loadcast::Instant from, loadcast::Instant to) {
  const support::SyntheticSite data;
  double counter = 0;
  bool fine = true;
  for (loadcast::Instant now = support::SyntheticSite::start; now < to; now += step) {
    const loadcast::Instant ahead = now + (9 * step);
    const auto tariff = static_cast<double>(ahead.time_since_epoch() / step % 3);
    if (now >= from) {
      fine = forecaster.expect(ahead, {.temperature = data.weather<double>(ahead).temperature, .wind = 4 + tariff}) &&
             forecaster.expect_input(0, ahead, ahead + step, tariff) && forecaster.observe(now, counter) && fine;
    }
    counter += data.load(now) + 20;
  }
  return fine;
}

/// What the file says of its site and findings, and then the forecast after a day's further readings.
inline std::vector<double> use_full_site(std::span<const std::byte> file, loadcast::Memory& memory,
                                         std::vector<std::byte>* saved_again = nullptr) {
  auto loaded = FullSite::load(file, memory);
  if (!loaded) {
    return {};
  }
  if (saved_again != nullptr) {
    saved_again->resize(loadcast::save(*loaded, std::span(*saved_again)).value_or(0));
  }
  const loadcast::Site& site = loaded->site();
  const auto number = [](auto value) { return static_cast<double>(value); };
  std::vector<double> answers{number(site.zone.transitions().size()),
                              number(site.holidays.dates().size()),
                              site.location.value_or(loadcast::Location{}).latitude,
                              site.lower_bound.value_or(0),
                              site.upper_bound.value_or(0),
                              number(site.offset.count()),
                              site.meter.counter_wraps_at,

                              number(site.cleaning.stuck),
                              loaded->options().linear_half_life_days,
                              number(loaded->findings().count(loadcast::Fault::sentinel))};
  std::array<double, 8> values{};
  const loadcast::Instant end = saved_at + (8 * step);
  if (!feed_full_site(*loaded, saved_at, end) || !loaded->forecast(end, values).value_or({}).abnormal) {
    return {};
  }
  answers.insert(answers.end(), values.begin(), values.end());
  return answers;
}

}  // namespace saved
