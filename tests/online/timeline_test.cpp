#include <doctest/doctest.h>

#include <loadcast/core/detail/random.hpp>
#include <loadcast/series/detail/timeline_writer.hpp>

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

constexpr Instant midnight = std::chrono::sys_days(2024y / 3 / 4);

detail::TimelineWriter<double> started(const Site& site) {
  detail::TimelineWriter<double> timeline;
  REQUIRE(timeline.allocate(site, 64, *detail::Calendar::create(site.zone, site.holidays, heap()), heap()));
  timeline.append(timeline.grid().slot(midnight) - 1, 1);
  return timeline;
}

}  // namespace

TEST_CASE("every instant lies in its interval, in awkward zones and at every kind of step") {
  detail::Random random(1);
  for (const char* rule : {"CET-1CEST,M3.5.0,M10.5.0/3", "<+0545>-5:45", "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0"}) {
    for (const Duration step : {Duration(15min), Duration(1h), Duration(90min), Duration(2h), Duration(24h)}) {
      const Grid grid(step, *Zone::parse(rule), step == 2h ? 30min : 0min);
      for (Instant time = midnight; time < midnight + (24h * 250); time += Duration(random.below(5000))) {
        const Slot slot = grid.slot(time);
        if (grid.start(slot) > time || grid.start(slot + 1) <= time) {
          FAIL(rule, " at ", time.time_since_epoch().count());
        }
      }
    }
  }
  const Grid days(24h, *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3"));
  const Slot spring = days.slot(std::chrono::sys_days(2024y / 3 / 31) + 12h);
  CHECK(days.start(spring + 1) - days.start(spring) == 23h);
  const Grid nepal(1h, *Zone::parse("<+0545>-5:45"));
  CHECK(nepal.moment(nepal.slot(midnight)).time_of_day == 5h);
}

TEST_CASE("a timeline's grid tells the same local times as a fresh one, around clock changes") {
  const Site site{.zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3")};
  const Grid fresh(site.step, site.zone);
  detail::TimelineWriter<double> timeline = started(site);
  int wrong = 0;
  for (Slot slot = timeline.end(); slot < fresh.slot(midnight + (24h * 250)); slot += 7) {
    timeline.append(slot, 1);
    for (Slot other = slot - 100; other < slot + 400; other += 33) {
      wrong += timeline.grid().moment(other).time_of_day != fresh.moment(other).time_of_day ? 1 : 0;
    }
  }
  CHECK(wrong == 0);
}

TEST_CASE("hourly weather is joined by lines, replaced when it is given again, and ends with its hour") {
  detail::TimelineWriter<double> timeline = started({});
  const Slot now = timeline.end();
  timeline.set_weather(0, midnight + 1h, 8);
  timeline.set_weather(0, midnight, 4);
  CHECK(timeline.input(0, now + 1) == 5);
  CHECK(timeline.input(0, now + 7) == 8);
  CHECK_FALSE(is_finite(timeline.input(0, now + 8)));
  CHECK_FALSE(is_finite(timeline.input(1, now)));
  timeline.append(now + 2, 1);
  timeline.set_weather(0, midnight, 0);  // Observed, after the fact.
  CHECK(timeline.input(0, now + 1) == 2);
  CHECK(timeline.input(0, now + 3) == 6);
}

TEST_CASE("a long weather forecast keeps tomorrow, and weather gets in while the meter is silent") {
  detail::TimelineWriter<double> timeline = started({.step = 1h});
  for (int hour = 0; hour < 24 * 16; ++hour) {
    timeline.set_weather(0, midnight + (hour * 1h), hour);
  }
  for (const int hour : {0, 23, 47, (24 * 15), (24 * 16) - 1}) {
    CHECK(timeline.input(0, timeline.end() + hour) == hour);
  }
}

TEST_CASE("a daily step averages the weather of its day") {
  detail::TimelineWriter<double> timeline = started({.step = 24h});
  for (int hour = 0; hour < 24; ++hour) {
    timeline.set_weather(0, midnight + (hour * 1h), hour);
  }
  CHECK(timeline.input(0, timeline.end()) == 11.5);
}

TEST_CASE("history is bounded, and abnormal periods are kept from learning but not lost") {
  detail::TimelineWriter<double> timeline = started({.step = 1h});
  const Slot now = timeline.end();
  REQUIRE(timeline.mark(now - 1, now + 10, true).has_value());
  REQUIRE(timeline.mark(now + 2, now + 4, false).has_value());
  timeline.append(now + 3, 7);
  timeline.append(now + 4, 9);
  CHECK_FALSE(is_finite(timeline.load(now - 1)));
  CHECK(timeline.load(now + 3) == 7);
  CHECK_FALSE(is_finite(timeline.load(now + 4)));
  CHECK(timeline.measured(now + 4) == 9);
  for (Slot period = 1; period <= 16; ++period) {
    CHECK(timeline.mark(now + (20 * period), now + (20 * period) + 5, true).has_value() == (period < 16));
  }
  timeline.append(now + 1'000'000, 3);
  CHECK(timeline.end() - timeline.begin() == 64);
  CHECK_FALSE(is_finite(timeline.measured(now + 4)));
}
