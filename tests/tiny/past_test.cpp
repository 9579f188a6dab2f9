#include <doctest/doctest.h>

#include <loadcast/core/detail/random.hpp>
#include <loadcast/methods/detail/tiny/site_past.hpp>
#include <loadcast/methods/detail/tiny/size_break.hpp>
#include <loadcast/series/detail/timeline_writer.hpp>
#include <map>

#include "support/synthetic_site.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

TEST_CASE("a packed history holds what its source last held, through corrections, gaps and clocks set back") {
  constexpr Slot held = 40;
  constexpr Slot length = 200;
  detail::Random random(3);
  for (const double unit : {1e-9, 1.0, 1e12}) {
    detail::tiny::PackedHistory<double> packed;
    REQUIRE(packed.allocate(length, heap()));
    std::map<Slot, double> truth;
    const auto source = [&](Slot slot) { return truth.contains(slot) ? truth[slot] : missing<double>(); };
    Slot end = -700;
    Slot furthest = end;
    for (int step = 0; step < 1500; ++step) {
      if (const std::size_t event = random.below(100); event == 0) {
        end += static_cast<Slot>(random.below(2 * length));
      } else if (event == 1) {
        end -= static_cast<Slot>(1 + random.below(held - 1));
        truth.erase(truth.lower_bound(end), truth.end());
      } else {
        truth[end - held + 1] = unit * random.uniform(-1, 1);
      }
      truth[end++] = unit * random.uniform(-1, 1);
      furthest = std::max(furthest, end);
      packed.follow(end - held, end, source);
      const Slot slot = end - 1 - static_cast<Slot>(random.below(length));
      if (const double value = packed.after_begin(slot - packed.begin()); !truth.contains(slot)) {
        REQUIRE_FALSE(is_finite(value));
      } else if (slot >= furthest - length) {
        REQUIRE(std::abs(value - truth[slot]) < unit / 2000);
      }
      REQUIRE_FALSE(is_finite(packed.after_begin(end - packed.begin())));
    }
  }
}

TEST_CASE("a short timeline and the packed days read as a long timeline does, across a change of the clocks") {
  const Site site{.zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3")};
  const auto calendar = [&] { return *detail::Calendar::create(site.zone, site.holidays, heap()); };
  detail::TimelineWriter<float> brief;
  detail::TimelineWriter<float> whole;
  detail::tiny::SitePast<float> past;
  REQUIRE(brief.allocate(site, 768, calendar(), heap(), 192));
  REQUIRE(whole.allocate(site, 4096, calendar(), heap()));
  REQUIRE(past.allocate(site, heap()));
  const support::SyntheticSite data;
  const Grid& grid = whole.grid();
  const Slot first = grid.slot(support::SyntheticSite::start);
  for (Slot slot = first; slot < first + (34 * 96); ++slot) {
    for (detail::TimelineWriter<float>* timeline : {&brief, &whole}) {
      timeline->set_weather(0, grid.start(slot), static_cast<float>(data.temperature(grid.start(slot))));
      timeline->append(slot, static_cast<float>(data.load(grid.start(slot))));
      if (slot == first + 1000) {
        REQUIRE(timeline->mark(slot - 300, slot - 290, true));
      }
    }
    past.attach(brief);
    past.remember();
  }
  CHECK_FALSE(is_finite(brief.input(0, whole.end() - 257)));
  for (Slot slot = whole.end() - (29 * 96); slot < whole.end(); ++slot) {
    REQUIRE(is_finite(past.load(slot)) == !whole.abnormal(slot));
    REQUIRE((whole.abnormal(slot) || std::abs(past.load(slot) - whole.load(slot)) < 0.005F));
    REQUIRE(std::abs(past.input(0, slot) - whole.input(0, slot)) < 0.25F);
    REQUIRE_FALSE(is_finite(past.input(1, slot)));
    REQUIRE(past.days_before(slot, 5) == grid.days_before(slot, 5));
  }
  const auto day = [](int month, int of_month) {
    return static_cast<int>(std::chrono::sys_days(2025y / month / of_month).time_since_epoch().count());
  };
  CHECK((past.day_kind(day(12, 24)).year_end && past.day_kind(day(1, 1)).year_end && past.day_kind(day(1, 4)).off));
  CHECK_FALSE((past.day_kind(day(12, 23)).year_end || past.day_kind(day(1, 2)).year_end));
}

TEST_CASE("a new unit is a break, but a quiet weekend or a tripled load is not") {
  const Site site{.step = 1h};
  const support::SyntheticSite data;
  // The days before the last hour's end that stay comparable, after the load is multiplied for `length` days.
  const auto comparable_days = [&](Slot from_day, Slot length, double factor) {
    detail::TimelineWriter<double> timeline;
    detail::tiny::SitePast<double> past;
    REQUIRE(timeline.allocate(site, 1024, *detail::Calendar::create(site.zone, site.holidays, heap()), heap()));
    REQUIRE(past.allocate(site, heap()));
    const Slot first = timeline.grid().slot(support::SyntheticSite::start);
    for (Slot hour = 0; hour < 24 * (from_day + length); ++hour) {
      timeline.append(first + hour,
                      data.load(timeline.grid().start(first + hour)) * (hour < 24 * from_day ? 1 : factor));
    }
    past.attach(timeline);
    const Slot since = detail::tiny::size_break(past, timeline.end());
    return since == detail::tiny::no_break ? from_day + length : (timeline.end() - since) / 24;
  };
  CHECK(comparable_days(14, 1, 1e-3) == 1);
  CHECK(comparable_days(14, 5, 1e3) == 4);  // The day that may hold the break goes too.
  CHECK(comparable_days(12, 2, 0.04) == 14);
  CHECK(comparable_days(12, 2, 0) == 14);
  CHECK(comparable_days(14, 2, 0.04) == 1);
  CHECK(comparable_days(14, 5, 3) == 19);
}
