#include <doctest/doctest.h>

#include <functional>
#include <loadcast/basic_forecaster.hpp>
#include <vector>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/synthetic_site.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono_literals;
using detail::Random;
using Plain = Forecaster<float, SeasonalNaive<float>>;
using Load = std::function<double(Instant)>;

constexpr Instant start = support::SyntheticSite::start;
constexpr Duration step = 15min;
constexpr Duration day = 24h;

double office(Instant time) { return support::SyntheticSite{}.load(time); }
Random random_at(Instant time) { return Random(7, static_cast<std::uint64_t>(time.time_since_epoch().count())); }

/// A forecaster, a meter and the true time.
struct Stream {
  Load load;
  Plain forecaster;
  Instant now = start;

  explicit Stream(Load source = office, const Site& site = {}, Duration history = 10 * day)
      : load(std::move(source)), forecaster(*Plain::create(site)) {
    run(history);
  }

  void observe(Instant time, double value) { REQUIRE(forecaster.observe(time, value).has_value()); }
  void give(double value) { observe(std::exchange(now, now + step), value); }
  void run(Duration length, Duration clock_error = {}) {
    for (const Instant end = now + length; now < end; now += step) {
      observe(now + clock_error, load(now));
    }
  }

  Result<Quality> forecast(Instant time) {
    std::array<float, 4> values{};
    return forecaster.forecast(time, values);
  }

  float at(Instant time) const { return forecaster.timeline().measured(forecaster.grid().slot(time)); }
  std::uint64_t count(Fault fault) const { return forecaster.findings().count(fault); }

  /// How many intervals of [from, to) lack their true load, when the history is `moved`.
  int wrong(Instant from, Instant to, Duration moved = {}) const {
    int sum = 0;
    for (; from < to; from += step) {
      sum += at(from + moved) == static_cast<float>(load(from)) ? 0 : 1;
    }
    return sum;
  }
  int wrong() const { return wrong(std::max(start, now - (20 * day)), now); }
};

TEST_CASE("good readings enter at once and unchanged") {
  Stream stream;
  for (int reading = 0; reading < 500; ++reading) {
    stream.run(step);
    REQUIRE(stream.wrong(stream.now - step, stream.now) == 0);
  }
  CHECK(stream.wrong() == 0);
  CHECK(stream.forecaster.findings().total() == 0);
}

TEST_CASE("repeated, late and shuffled readings give the history of orderly ones") {
  for (const ReadingKind kind : {ReadingKind::power, ReadingKind::counter}) {
    Random random(1);
    std::vector<detail::Reading> readings;
    double total = 3e6;
    for (Instant time = start; time < start + (3 * day); time += Duration(20 + random.below(400))) {
      total += random.uniform(0.1, 0.3);
      readings.push_back({time, kind == ReadingKind::power ? office(time) : total});
    }
    Stream orderly(office, {.kind = kind}, {});
    Stream shuffled(office, {.kind = kind}, {});
    for (const auto& [time, value] : readings) {
      orderly.observe(time, value);
    }
    for (std::size_t first = 0; first + 5 <= readings.size(); first += 5) {
      random.shuffle(std::span(readings).subspan(first, 5));
    }
    for (const auto& [time, value] : readings) {
      shuffled.observe(time, value);
      shuffled.observe(time, value);
    }
    for (Instant time = start; time < start + 70h; time += step) {
      REQUIRE(shuffled.at(time) == doctest::Approx(orderly.at(time)).epsilon(1e-6));
    }
    CHECK(shuffled.count(Fault::repeated) == readings.size());
    CHECK(shuffled.count(Fault::out_of_order) > 100);
  }
}

TEST_CASE("a correction replaces a recent reading") {
  Stream stream;
  stream.observe(stream.now - (2 * step), office(stream.now - (2 * step)) + 0.5);
  CHECK(stream.at(stream.now - (2 * step)) == doctest::Approx(office(stream.now - (2 * step)) + 0.5));
  CHECK(stream.wrong() == 1);
}

TEST_CASE("a backlog fills its gap, and history that is sent again changes nothing") {
  for (const Duration live : {Duration(30min), Duration(6h), 3 * day}) {
    CAPTURE(live.count());
    Stream stream;
    const Instant outage = stream.now;
    stream.now += day;
    stream.run(live);
    CHECK(stream.count(Fault::gap) == 96);
    for (Instant time = outage; time < outage + day; time += step) {
      stream.observe(time, office(time));
    }
    stream.run(2 * day);
    CHECK(stream.wrong() == 0);
    for (Instant time = stream.now - day; time < stream.now; time += step) {
      stream.observe(time, office(time));
    }
    CHECK(stream.wrong(stream.now - day, stream.now) == 0);
    CHECK(stream.count(Fault::clock_set) == 0);
  }
}

TEST_CASE("gaps from one step to months stay gaps, and cost no reading") {
  for (const Duration gap : {step, 5 * step, day, 5 * day, 100 * day}) {
    Stream stream;
    const Instant back = stream.now += gap;
    stream.run(step);
    CHECK(stream.forecast(stream.now)->load_age == (gap <= day ? 0s : gap + step));
    stream.run(2 * step);
    CHECK(stream.wrong(back, stream.now) == 0);
    CHECK_FALSE(is_finite(stream.at(back - step)));
    CHECK(stream.count(Fault::gap) == static_cast<std::uint64_t>(gap / step));
  }
}

TEST_CASE("history survives a clock that is wrong for a reading or two, in forecasts too") {
  for (const Duration error : {30 * day, -30 * day, 3000 * day, -start.time_since_epoch(), -3 * day}) {
    for (const int readings : {1, 2}) {
      CAPTURE(error.count());
      Stream stream;
      for (int reading = 0; reading < readings; ++reading) {
        stream.run(step, error);
        CHECK(stream.forecast(stream.now + error).has_value() == (error > 0s));
      }
      stream.run(day);
      CHECK(stream.wrong() == readings);
      CHECK(stream.count(Fault::wrong_time) + stream.count(Fault::too_late) == static_cast<std::uint64_t>(readings));
      CHECK(stream.forecast(stream.now)->load_age == 0s);
    }
  }
}

TEST_CASE("a forecast that bears out a clock some hours ahead does no lasting harm") {
  Stream stream;
  stream.run(step, 9h);
  REQUIRE(stream.forecast(stream.now + 9h).has_value());
  stream.run(30min);
  REQUIRE(stream.forecast(stream.now).has_value());
  CHECK(stream.forecaster.timeline().end() == stream.forecaster.grid().slot(stream.now));
  stream.run(day);
  CHECK(stream.wrong() == 1);
}

TEST_CASE("a forecast at a wrong time leaves the open interval whole") {
  Stream stream;
  const double load = office(stream.now);
  stream.observe(stream.now, load - 2);
  stream.observe(stream.now + 5min, load - 1);
  REQUIRE(stream.forecast(stream.now + (30 * day)).has_value());
  stream.observe(stream.now + 10min, load + 3);
  REQUIRE(stream.forecast(stream.now + step).has_value());
  CHECK(stream.at(stream.now) == doctest::Approx(load));
}

TEST_CASE("a forecast from ahead ends no interval whose readings are still coming") {
  for (const ReadingKind kind : {ReadingKind::power, ReadingKind::counter}) {
    for (const Duration period : {Duration(1min), Duration(5min), Duration(450s)}) {
      Stream stream(office, {.kind = kind, .cleaning = CleaningOptions::none()}, {});
      const Timeline<float>& timeline = stream.forecaster.timeline();
      for (Instant time = start; time < start + 3h; time += period) {
        stream.observe(time, 10 + detail::seconds_in(time - start));
        const bool answered = stream.forecast(time + step).has_value() && stream.forecast(time + 9h).has_value();
        const Slot open = timeline.grid().slot(time);
        const Duration left = timeline.grid().start(open + 1) - time;
        const bool ended = kind == ReadingKind::power ? left <= period + 90s : left <= std::min(period + 90s, 300s);
        CAPTURE((time - start).count());
        CAPTURE(period.count());
        REQUIRE((time < start + step || (answered && timeline.end() == open + (ended ? 1 : 0))));
      }
    }
  }
}

TEST_CASE("the last of uneven energy readings counts in full before the next has come") {
  Stream stream(office, {.kind = ReadingKind::energy, .cleaning = CleaningOptions::none()}, {});
  for (Instant time = start; time < start + (3 * step); time += 5min) {
    stream.observe(time + Duration((time - start) % 10min == 0s ? 0 : 40), 1);
  }
  REQUIRE(stream.forecast(start + (3 * step)).has_value());
  CHECK(stream.at(start + (2 * step)) == doctest::Approx(3).epsilon(0.05));
}

TEST_CASE("a forecast from midnight does not bear out a reading from hours ahead") {
  Stream stream;
  stream.run(step, 6h);
  REQUIRE(stream.forecast(stream.now + 20h).has_value());
  stream.run(1h);
  CHECK(stream.count(Fault::wrong_time) == 1);
  CHECK(stream.count(Fault::out_of_order) == 0);
}

TEST_CASE("a clock that starts in 1970") {
  const Duration unset = -start.time_since_epoch();
  SUBCASE("after a restart is ignored until it is set") {
    Stream stream;
    stream.run(day, unset);
    stream.run(day);
    CHECK(stream.wrong() == 96);
    CHECK(stream.count(Fault::wrong_time) == 96);
  }
  SUBCASE("from the beginning takes its history along when it is set") {
    Stream stream(office, {}, {});
    stream.run(day, unset);
    CHECK(stream.forecast(stream.now + unset).has_value());
    stream.run(day);
    CHECK(stream.wrong() == 0);
    CHECK(stream.forecast(stream.now)->history == 2 * day);
  }
}

TEST_CASE("a lasting jump of the clock is followed") {
  Stream stream;
  const Instant jump = stream.now;
  SUBCASE("back, and forth again") {
    stream.run(day, -30 * day);
    CHECK(stream.count(Fault::clock_set) == 1);
    CHECK(stream.forecast(stream.now - (30 * day))->load_age == 0s);
    CHECK(stream.wrong(start, stream.now, -30 * day) == 4);
    stream.run(day);
    CHECK(stream.wrong() == 4);
  }
  SUBCASE("forth, and back again") {
    stream.run(day, 30 * day);
    CHECK(stream.wrong(jump, stream.now, 30 * day) == 0);
    stream.run(day);
    CHECK(stream.forecast(stream.now)->load_age == 0s);
    CHECK(stream.wrong(stream.now - 22h, stream.now) == 0);
  }
  SUBCASE("back by hours") {
    stream.run(3h, -5h);
    CHECK(stream.wrong(start, jump - 5h) == 0);
    CHECK(stream.wrong(jump + 1h, stream.now, -5h) == 0);
  }
}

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

TEST_CASE("a correction replaces its own interval, however large it is, and no other") {
  Stream stream(office, {}, 30 * day);
  const Instant from = stream.now - (3 * day);
  for (Instant time = from; time < from + day; time += step) {
    REQUIRE(stream.forecaster.correct(time + 1min, 2 * office(time)).has_value());
  }
  CHECK(stream.wrong() == 96);
  CHECK(stream.at(from) == static_cast<float>(2 * office(from)));
  CHECK(stream.forecast(stream.now)->load_age == 0s);
  REQUIRE(stream.forecaster.correct(stream.now - (2 * step), missing<double>()).has_value());
  CHECK(stream.forecaster.correct(stream.now - step, 1).error().code == ErrorCode::invalid_input);
  stream.run(step);
  CHECK_FALSE(is_finite(stream.at(stream.now - (3 * step))));
  CHECK(stream.forecaster.correct(start, 1).error().code == ErrorCode::invalid_input);
  CHECK(stream.forecaster.correct(from, 1e300).error().code == ErrorCode::invalid_input);
  CHECK(stream.forecaster.findings().total() == 0);
}

TEST_CASE("late readings that lie far apart fill their own intervals, and not the time between them") {
  for (const ReadingKind kind : {ReadingKind::power, ReadingKind::energy}) {
    Stream stream(office, {.kind = kind});
    const Instant gap = std::exchange(stream.now, stream.now + day);
    stream.run(day);
    for (Instant time = gap; time < gap + day; time += 4h) {
      stream.observe(time, office(time));
      CHECK(stream.wrong(time, time + step) == 0);
    }
    int filled = 0;
    for (Instant time = gap; time < gap + day; time += step) {
      filled += is_finite(stream.at(time)) ? 1 : 0;
    }
    CHECK(filled == 6);
  }
}

TEST_CASE("a backlog has the meter's usual period from its first reading on") {
  Plain forecaster = *Plain::create({.kind = ReadingKind::energy, .meter = {.stamps = Stamps::end}});
  const auto send = [&](Duration from, Duration to) {
    for (Duration at = from + 1min; at <= to; at += 1min) {
      REQUIRE(forecaster.observe(start + at, 2).has_value());
    }
  };
  send(0h, 10h);
  send(14h, 20h);
  send(12h, 14h);
  const Slot noon = forecaster.grid().slot(start + 12h);
  CHECK_FALSE(is_finite(forecaster.timeline().measured(noon - 1)));
  CHECK(forecaster.timeline().measured(noon) == doctest::Approx(30));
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

TEST_CASE("any stream is taken without allocating, and a restored forecaster goes on bit for bit") {
  for (const ReadingKind kind : {ReadingKind::power, ReadingKind::energy, ReadingKind::counter}) {
    Stream stream(office, {.kind = kind}, 3 * day);
    Random random(static_cast<std::uint64_t>(kind));
    const std::array<Duration, 8> leaps{0s, 7s, -20min, 3h, -9h, 40 * day, -40 * day, -start.time_since_epoch()};
    const std::array<double, 6> odd{0, 0, -9999, 1e9, missing<double>(), 1e300};
    for (int round = 0; round < 60; ++round) {
      auto copy = Plain::load(support::saved(stream.forecaster));
      REQUIRE(copy.has_value());
      const Duration error = random.below(2) == 0 ? leaps[random.below(leaps.size())] : 0s;
      bool fine = true;
      REQUIRE(support::mallocs_during([&] {
                for (std::size_t left = random.below(40); left > 0; --left, stream.now += step) {
                  const Instant time = stream.now + (random.below(8) == 0 ? leaps[random.below(leaps.size())] : error);
                  const double value = random.below(8) == 0 ? odd[random.below(odd.size())] : office(time);
                  for (Plain* forecaster : {&stream.forecaster, &*copy}) {
                    std::array<float, 4> values{};
                    fine = forecaster->observe(time, value) && fine;
                    fine = (!forecaster->forecast(time + step, values) || detail::all_finite<float>(values)) && fine;
                  }
                }
              }) == 0);
      REQUIRE(fine);
      REQUIRE(support::saved(*copy) == support::saved(stream.forecaster));
    }
    if (kind != ReadingKind::counter) {
      stream.run(2 * day);
      CHECK(stream.wrong(stream.now - day, stream.now) == 0);
    }
  }
}

}  // namespace
