#include <doctest/doctest.h>

#include <limits>
#include <vector>

#include "stream.hpp"

namespace {

using namespace stream_test;

TEST_CASE("a stuck meter is withdrawn from its start") {
  Stream stream;
  const Instant from = stream.now;
  for (int reading = 0; reading < 200; ++reading) {
    stream.give(office(from - step));
  }
  CHECK(stream.forecast(stream.now)->load_age == 200 * step);
  stream.run(day);
  CHECK(stream.wrong() == 200);
  CHECK_FALSE(is_finite(stream.at(from)));
  const Finding finding = stream.forecaster.findings()[0];
  CHECK((finding.fault == Fault::stuck && finding.time == from && finding.count == 200));
}

TEST_CASE("a dead meter is withdrawn, and believed in the end") {
  for (const double flicker : {0.0, 0.05}) {
    Stream stream(office, {.cleaning = {.longest_fault = 4 * day}});
    const auto die = [&](Duration length) {
      for (const Instant end = stream.now + length; stream.now < end;) {
        stream.give(flicker * random_at(stream.now).uniform(-1, 1));
      }
    };
    die(2 * step);
    CHECK(stream.forecast(stream.now)->load_age == 2 * step);
    die(day - (2 * step));
    CHECK(stream.forecast(stream.now)->load_age == day);
    stream.run(day);
    CHECK(stream.count(Fault::dead) == 96);
    CHECK(stream.wrong() == 96);
    stream.run(8 * day);
    die(5 * day);
    CHECK(stream.forecast(stream.now)->load_age == 0s);
  }
}

TEST_CASE("an odd flicker of a dead meter does not hide the next fault") {
  const auto steady = [](Instant time) { return 1000 + random_at(time).normal(); };
  const std::vector<double> one_wide{2, -2, 1, -7, 2, -1, 3, -2, 1, -1};
  const std::vector<double> one_sign{2, 1, 3, 2, 1, 2};
  for (const std::vector<double>& first : {one_wide, one_sign}) {
    Stream stream(steady);
    for (const double value : first) {
      stream.give(value);
    }
    stream.run(8 * day);
    CHECK(stream.count(Fault::dead) == (first == one_wide ? first.size() : 0));
    stream.give(2);
    stream.give(-2);
    CHECK(stream.count(Fault::dead) == (first == one_wide ? first.size() : 0) + 2);
  }
}

TEST_CASE("a site that takes to switching off each night is believed from the third") {
  const Stream stream(
      [](Instant time) { return time >= start + (9 * day) && (time - start) % day < 6h ? 0 : office(time); }, {},
      20 * day);
  CHECK(stream.count(Fault::dead) == 2 * 24);
  CHECK(stream.wrong(start + (11 * day), stream.now) == 0);
}

TEST_CASE("loads that only look like faults are kept") {
  const support::SyntheticSite site;
  const auto hour = [](Instant time) { return (time - start) % day / 1h; };
  const std::vector<Load> loads{
      [&](Instant time) { return -site.irradiance(time) / 100; },
      [&](Instant time) { return (0.003 * random_at(time).normal()) - (site.irradiance(time) / 100); },
      [&](Instant time) { return std::min(site.irradiance(time), 100.0); },
      [&](Instant time) { return office(time) - 15; },
      [&](Instant time) { return std::round(office(time) / 3); },
      [&](Instant time) { return hour(time) < 7 ? 12.0 : 0.0; },
      [](Instant) { return 5.0; },
      [](Instant) { return 0.0; },
      [](Instant time) { return office(time) / (time >= start + (9 * day) && time < start + (14 * day) ? 4 : 1); },
      [](Instant time) { return office(time) + (time >= start + (9 * day) ? 500 : 0); },
      [](Instant time) { return office(time) * (time >= start + 200h && time < start + 203h ? 25 : 1); },
      [](Instant time) { return office(time) + ((time - start) % day == 6h ? 25 : 0); },
      [](Instant time) {
        Random random = random_at(time);
        return random.uniform(0.2, 0.4) + (random.uniform() < 0.02 ? random.uniform(1, 3) : 0);
      }};
  for (std::size_t index = 0; index < loads.size(); ++index) {
    CAPTURE(index);
    const Stream stream(loads[index], {}, 20 * day);
    CHECK(stream.wrong() == 0);
    CHECK(stream.forecaster.findings().total() == 0);
  }
}

TEST_CASE("a charger at flat power, an idle site, a battery and a new unit are no faults") {
  const Instant later = start + (9 * day);
  const auto charges = [](Instant time) {
    Random today = random_at(start + ((time - start) / day * day));
    const Duration from = static_cast<int>(today.below(40)) * step;
    const Duration clock = (time - start) % day;
    return clock >= from && clock < from + 2h + (static_cast<int>(today.below(24)) * step) ? today.uniform(3, 7) : 0;
  };
  const std::vector<Load> loads{
      charges,
      [&](Instant time) { return time >= later && time < later + (8 * day) ? 0 : charges(time); },
      [&](Instant time) { return time >= later && charges(time) > 0 ? 30 + charges(time) : office(time); },
      [&](Instant time) { return time >= later ? 0.15 * (1 + random_at(time).normal()) : office(time); },
      [&](Instant time) { return time >= later ? 2 : office(time); },
      [&](Instant time) { return time < later && (time - start) % 2h < 1h ? office(time) : 0; },
      [&](Instant time) { return office(time) / (time >= later ? 1000 : 1); },
      [&](Instant time) { return (office(time) - 15) * (time >= later ? 1000 : 1); }};
  for (std::size_t index = 0; index < loads.size(); ++index) {
    CAPTURE(index);
    const Stream stream(loads[index], {}, 20 * day);
    CHECK(stream.count(Fault::stuck) + stream.count(Fault::dead) == 0);
    CHECK(stream.wrong() <= 3);
  }
}

TEST_CASE("a site with flat loads can still be stuck, for more than a day") {
  const Stream stream([](Instant time) { return time >= start + (9 * day) ? 25.5 : std::round(office(time) * 2); }, {},
                      12 * day);
  CHECK(stream.count(Fault::stuck) == (3 * 96) - 1);
}

TEST_CASE("spikes and codes are dropped, and the next reading is not held back") {
  Stream stream;
  const double infinite = std::numeric_limits<double>::infinity();
  for (const double bad : {150.0, -40.0, 0.0, 1e12, -9999.0, infinite, missing<double>()}) {
    stream.give(bad);
    stream.run(step);
    CHECK(stream.wrong(stream.now - step, stream.now) == 0);
    CHECK_FALSE(is_finite(stream.at(stream.now - (2 * step))));
    stream.run(5h);
  }
  stream.give(900);
  stream.give(800);
  stream.run(1h);
  CHECK(stream.wrong() == 9);
  CHECK(stream.count(Fault::spike) == 6);
  CHECK(stream.count(Fault::sentinel) == 1);
  CHECK(stream.count(Fault::not_finite) == 2);
  CHECK(stream.forecaster.findings()[0].value == 800);

  Stream trusting(office, {.cleaning = CleaningOptions::none()});
  trusting.give(150);
  CHECK(trusting.at(trusting.now - step) == 150);
}

TEST_CASE("a spike on the first day is dropped, but not when it comes each day") {
  const Stream stream([](Instant time) { return office(time) + ((time - start) % day == 6h ? 90 : 0); });
  CHECK(stream.wrong(start, start + day) == 1);
  CHECK(stream.wrong(start + day, stream.now) == 0);
}

TEST_CASE("a live counter's glitch leaves no trace") {
  Stream stream(office, {.kind = ReadingKind::counter}, {});
  for (const double value : {13423.5, 13423.6, 0.0, 13423.7, 13423.9}) {
    stream.give(value);
  }
  CHECK(stream.at(start + step) + stream.at(start + (2 * step)) == doctest::Approx(0.1));
  CHECK(stream.at(start + (3 * step)) == doctest::Approx(0.2));
  CHECK(stream.count(Fault::counter_glitch) == 1);
}

}  // namespace
