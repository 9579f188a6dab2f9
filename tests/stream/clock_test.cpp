#include <doctest/doctest.h>

#include "stream.hpp"

namespace {

using namespace stream_test;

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

}  // namespace
