#include <doctest/doctest.h>

#include <vector>

#include "stream.hpp"
#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"

namespace {

using namespace stream_test;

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

TEST_CASE("the last of uneven energy readings counts in full before the next has come") {
  Stream stream(office, {.kind = ReadingKind::energy, .cleaning = CleaningOptions::none()}, {});
  for (Instant time = start; time < start + (3 * step); time += 5min) {
    stream.observe(time + Duration((time - start) % 10min == 0s ? 0 : 40), 1);
  }
  REQUIRE(stream.forecast(start + (3 * step)).has_value());
  CHECK(stream.at(start + (2 * step)) == doctest::Approx(3).epsilon(0.05));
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
