#include <doctest/doctest.h>

#include <cmath>
#include <optional>

#include "stream.hpp"
#include "support/model_files.hpp"

namespace {

using namespace stream_test;

constexpr Duration minute = 1min;

/// In W: on from 04:00 to 06:00 and from 17:30 to 18:30, with a `ripple` that changes each minute.
double heater(Instant time, double ripple) {
  const Duration clock = (time - start) % day;
  const bool on = (clock >= 4h && clock < 6h) || (clock >= 1050min && clock < 1110min);
  return on ? 2000 + (ripple * random_at(time).uniform()) : 0;
}

Stream idle_stream(ReadingKind kind, const Zone& zone = {}) {
  return Stream(office, {.zone = zone, .kind = kind, .cleaning = CleaningOptions::none()}, {});
}

/// Polls `value` for `length`, and reports it where it has changed. A checkpoint replaces the forecaster each day.
void report_changes(Stream& stream, const Load& value, Duration poll, Duration length) {
  std::optional<double> last;
  for (const Instant end = stream.now + length; stream.now < end; stream.now += poll) {
    if (const double now = value(stream.now); last != now) {
      stream.observe(stream.now, now);
      last = now;
    }
    if ((stream.now - start) % day == 12h) {
      stream.forecaster = *Plain::load(support::saved(stream.forecaster));
    }
  }
}

double sum_of(const Stream& stream, Instant from, Instant to) {
  double sum = 0;
  for (; from < to; from += step) {
    sum += static_cast<double>(stream.at(from));
  }
  return sum;
}

TEST_CASE("a power that is reported only when it changes holds until the next report") {
  for (const Duration poll : {Duration{10s}, minute, 5 * minute, step}) {
    for (const double ripple : {0.0, 20.0}) {
      for (const double standby : {0.0, 3.0}) {
        CAPTURE(poll.count());
        CAPTURE(ripple);
        Stream stream = idle_stream(ReadingKind::power);
        report_changes(stream, [&](Instant time) { return standby + heater(time, ripple); }, poll, 5 * day);
        const double mean = sum_of(stream, start + day, start + (4 * day)) / (3 * 96);
        CHECK(mean == doctest::Approx(standby + 250).epsilon(0.01));
        CHECK(stream.at(start + (3 * day) + 12h) == doctest::Approx(standby));
      }
    }
  }
}

TEST_CASE("a counter that is reported only when it changes stood still meanwhile") {
  for (const Duration poll : {minute, step}) {
    Stream stream = idle_stream(ReadingKind::counter);
    double total = 5000;
    const auto counter = [&](Instant time) {
      return total += heater(time - poll, 0) * detail::seconds_in(poll) / 3.6e6;
    };
    stream.now += 4h;
    report_changes(stream, counter, poll, 5 * day);
    CHECK(sum_of(stream, start + day, start + (4 * day)) == doctest::Approx(18));
    CHECK(stream.at(start + (3 * day) + 12h) == 0);
    CHECK(stream.at(start + (3 * day) + 4h) == doctest::Approx(0.5));
  }
}

TEST_CASE("a regular meter's outage stays a gap, even just after its load switched off") {
  for (const Duration poll : {minute, step}) {
    for (const ReadingKind kind : {ReadingKind::power, ReadingKind::counter}) {
      Stream stream = idle_stream(kind);
      double total = 0;
      for (; stream.now < start + (4 * day); stream.now += poll) {
        const Duration clock = (stream.now - start) % day;
        if (stream.now < start + day || clock <= 6h || clock >= 12h) {
          stream.observe(stream.now, kind == ReadingKind::power ? heater(stream.now, 20) : total);
        }
        total += heater(stream.now, 20);
      }
      for (int days = 1; days < 4; ++days) {
        CHECK_FALSE(is_finite(stream.at(start + (days * day) + 9h)));
      }
    }
  }
}

TEST_CASE("a register that resets at midnight loses no interval") {
  for (const Duration poll : {minute, step, 4 * step}) {
    for (const Duration east : {Duration{}, Duration{330min}, Duration{-8h}}) {
      for (const bool closes_day : {false, true}) {  // The reading at midnight is the old day's total.
        CAPTURE(poll.count());
        CAPTURE(east.count());
        Stream stream = idle_stream(ReadingKind::counter, *Zone::fixed(east));
        const Instant midnight = start + day - east;
        for (stream.now = midnight; stream.now < midnight + (4 * day); stream.now += poll) {
          const Duration clock = (stream.now - midnight) % day;
          const bool full = closes_day && clock == Duration{} && stream.now > midnight;
          stream.observe(stream.now, 0.5 * detail::seconds_in(full ? day : clock) / 900);
        }
        for (Instant time = midnight; time < midnight + (3 * day) + 2h; time += step) {
          REQUIRE(stream.at(time) == doctest::Approx(0.5));
        }
      }
    }
  }
}

TEST_CASE("a lifetime counter that shows zero at midnight has strayed") {
  Stream stream = idle_stream(ReadingKind::counter);
  for (int index = 0; index < 200; ++index) {
    stream.give(index == 96 ? 0 : 13000 + (0.5 * index));
  }
  CHECK(stream.count(Fault::counter_glitch) == 1);
  CHECK(sum_of(stream, start, start + (2 * day)) == doctest::Approx(96));
}

}  // namespace
