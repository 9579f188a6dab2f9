#include <loadcast/core/detail/random.hpp>

#include "run.hpp"

// What makes a forecast quick gives the answers of the plain way, on a synthetic site that exports, over a change of
// the clocks.
using namespace online_test;

TEST_CASE("the limiter, an interval's inputs and its moment are those of the plain look-ups") {
  const Zone zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
  Run<Edge<float>> run({.step = 1h, .zone = zone, .upper_bound = 14});
  run.load = [&](Instant time) { return run.data.load(time) - (0.03 * run.data.irradiance(time)); };
  REQUIRE(run.forecaster.mark_abnormal(day(20), day(21)).has_value());
  const Timeline<float>& timeline = run.forecaster.timeline();
  detail::PossibleRange<float> range;
  detail::Random random(1, 0);
  std::size_t clamped = 0;
  for (Instant now = day(0) + 1h; now < day(30); now += 1h) {
    run.until(now + 1h);
    range.learn(timeline, timeline.latest());
    const auto kind = random.uniform() < 0.5 ? range.point : range.distribution;
    detail::PossibleRange<float>::Limiter limiter(range, timeline, kind);
    for (Slot target = timeline.end() - 30; target < timeline.end() + 120; target += 7) {
      const Moment moment = timeline.grid().moment(target);
      REQUIRE((moment.date + moment.time_of_day).time_since_epoch() ==
              zone.to_local(timeline.grid().start(target)).time_since_epoch());
      REQUIRE((moment.time_of_day >= 0h && moment.time_of_day < 24h));
      const float input = timeline.input(1, target);
      const float same = detail::InputsAt<float>(timeline, target)[1];
      REQUIRE((is_finite(input) ? input == same : !is_finite(same)));
      limiter.move_to(target);
      for (int draw = 0; draw < 3; ++draw) {
        const auto value = static_cast<float>(random.uniform(-25, 25));
        const float expected = range.limits(timeline, target, kind).clamp(value);
        REQUIRE(limiter.clamp(value) == expected);
        clamped += expected != value ? 1U : 0U;
      }
    }
  }
  CHECK(clamped > 1000);
}
