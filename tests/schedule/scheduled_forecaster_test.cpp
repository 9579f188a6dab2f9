#include <doctest/doctest.h>

#include <loadcast/schedule/backtest_errors.hpp>
#include <loadcast/schedule/rivals.hpp>
#include <loadcast/schedule/scheduler.hpp>
#include <loadcast/scheduled_forecaster.hpp>
#include <vector>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/synthetic_site.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

/// Forecasts the hour at which it is asked, so each value served tells its age. It counts the host's targets.
struct Stamp {
  using Scalar = float;
  using Options = SeasonalNaiveOptions;
  static constexpr std::string_view name = "stamp";
  std::size_t asked = 0;

  static std::size_t history(const Site& /*site*/, const Options& /*options*/) noexcept { return 1; }
  static std::size_t memory_needed(const Site& /*site*/, const Options& /*options*/) noexcept { return 0; }
  static Result<Stamp> create(const Site& /*site*/, const Options& /*options*/, Resources /*resources*/) noexcept {
    return Stamp{};
  }
  void learn(const Timeline<float>& /*timeline*/) noexcept {}
  void predict(const Timeline<float>& timeline, const Request<float>& request) noexcept {
    std::ranges::fill(request.values, static_cast<float>(timeline.end()));
    asked += request.rehearsal ? 0 : request.targets.size();
  }
  std::span<const std::string_view> member_names() const noexcept { return {}; }
  void archive(Archive& archive) noexcept { archive(asked); }
};

using Scheduled = ScheduledForecaster<float, Stamp>;
constexpr ScheduleShape shape{.days = 3};
constexpr Instant start = support::SyntheticSite::start;
constexpr std::array levels{0.1, 0.9};

Scheduled following(Result<Schedule> schedule, const Zone& zone = {}, Resources resources = {}) {
  auto forecaster = Forecaster<float, Stamp>::create({.step = 1h, .horizon = 72h, .zone = zone});
  auto scheduled = Scheduled::create(std::move(*forecaster), std::move(*schedule), levels, resources);
  REQUIRE(scheduled);
  return std::move(*scheduled);
}

struct Served {
  std::array<float, 72> values{};
  std::array<float, 144> quantiles{};
  ScheduledRun run;
};

Served hour(Scheduled& scheduled, Instant now) {
  Served out;
  REQUIRE(scheduled.forecaster().observe(now - 1h, support::SyntheticSite().load(now)));
  const auto run = scheduled.forecast(now, out.values, out.quantiles);
  REQUIRE(run);
  out.run = *run;
  return out;
}

}  // namespace

TEST_CASE("each run recomputes its targets alone, and the others keep their last forecast") {
  Scheduled scheduled = following(random_schedule(shape, 30));
  CHECK(hour(scheduled, start).run.recomputed == 72);
  std::vector<float> made(72 + 96, static_cast<float>(start.time_since_epoch() / 1h));
  for (std::size_t now = 1; now < 96; ++now) {
    const Instant time = start + (static_cast<int>(now) * 1h);
    const std::size_t before = scheduled.forecaster().method().asked;
    const Served out = hour(scheduled, time);
    CHECK(out.run.recomputed == 30);
    CHECK(scheduled.forecaster().method().asked - before == 30);
    REQUIRE(out.run.served == 72 - (now % 24));
    const auto stamp = static_cast<float>(time.time_since_epoch() / 1h);
    float oldest = stamp;
    for (std::size_t lead = 0; lead < out.run.served; ++lead) {
      made[now + lead] = scheduled.schedule().recomputes(now % 24, (now % 24) + lead) ? stamp : made[now + lead];
      REQUIRE(out.values[lead] == made[now + lead]);
      REQUIRE(out.quantiles[2 * lead] <= out.quantiles[(2 * lead) + 1]);
      oldest = std::min(oldest, made[now + lead]);
    }
    CHECK(out.run.oldest == static_cast<int>(stamp - oldest) * 1h);
    CHECK(is_finite(out.values.back()) == (now % 24 == 0));
  }
}

TEST_CASE("a second call in one run costs nothing, and after an outage all is forecast anew") {
  Scheduled scheduled = following(stalest_day_schedule(shape));
  Served out = hour(scheduled, start + 5h);
  const auto again = scheduled.forecast(start + 5h + 20min, out.values);
  CHECK(again->recomputed == 0);
  CHECK(again->served == 67);
  CHECK(!again->quality);
  out = hour(scheduled, start + 245h);
  CHECK(out.run.recomputed == 67);
  CHECK(out.run.oldest == 0h);
}

TEST_CASE("a schedule follows the site's clock through days of 23 and 25 hours") {
  const Zone zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
  for (const auto change : {2024y / 3 / 31, 2024y / 10 / 27}) {
    Scheduled scheduled = following(fixed_table_schedule(shape), zone);
    for (Instant now = std::chrono::sys_days(change) - 96h; now < std::chrono::sys_days(change) + 48h; now += 1h) {
      const Instant end = zone.to_instant(LocalTime(zone.date(now) + 72h));
      const Served out = hour(scheduled, now);
      REQUIRE(out.run.served == std::min<std::size_t>(static_cast<std::size_t>((end - now) / 1h), 72));
      REQUIRE(detail::all_finite<float>(std::span(out.values).first(out.run.served)));
      if (zone.to_local(now) - zone.date(now) == 4h && out.run.oldest > 0h) {
        CHECK(out.run.recomputed == 0);  // The timetable has nothing at four.
      }
    }
  }
}

TEST_CASE("held forecasts survive a restart, and following a schedule allocates nothing") {
  std::vector<std::byte> buffer(Scheduled::memory_needed({.step = 1h, .horizon = 72h}, 2) + Memory::alignment);
  Arena arena(buffer);
  Scheduled scheduled = following(random_schedule(shape, 24), {}, arena);
  Instant now = start;
  for (; now < start + 30h; now += 1h) {
    hour(scheduled, now);
  }
  const std::vector<std::byte> file = support::saved(scheduled);
  Scheduled copy = *Scheduled::load(file);
  const Served restored = hour(copy, now);
  Served kept;
  CHECK(support::mallocs_during([&] { kept = hour(scheduled, now); }) == 0);
  CHECK(restored.run.recomputed == 24);
  CHECK(std::equal(kept.values.begin(), kept.values.begin() + 66, restored.values.begin()));
  CHECK(std::equal(kept.quantiles.begin(), kept.quantiles.begin() + 132, restored.quantiles.begin()));

  detail::Random random(1);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<std::byte> damaged = file;
    damaged[trial % 2 == 0 ? random.below(100) : file.size() - 1 - random.below(1800)] =
        static_cast<std::byte>(random.next());
    support::reseal(damaged);
    if (auto liar = Scheduled::load(damaged); liar && liar->forecast(now, std::span(kept.values).first(1))) {
      CHECK(is_finite(kept.values[0]));
    }
  }
}

TEST_CASE("a schedule must fit its forecaster") {
  const auto refused = [](Result<Schedule> schedule, std::span<const double> wanted = {}) {
    auto forecaster = Forecaster<float, Stamp>::create({.step = 1h, .horizon = 72h});
    return !Scheduled::create(std::move(*forecaster), std::move(*schedule), wanted);
  };
  CHECK(refused(complete_schedule({.days = 4})));
  CHECK(refused(complete_schedule({.slots = 48, .days = 1})));
  CHECK(refused(Schedule::create(shape)));
  CHECK(refused(complete_schedule(shape), std::array{1.5}));
  Scheduled scheduled = following(complete_schedule(shape));
  std::array<float, 73> values{};
  CHECK(scheduled.forecast(start, values).error().code == ErrorCode::size_mismatch);
  CHECK(scheduled.forecast(start, std::span(values).first(3)).error().code == ErrorCode::not_enough_data);
}

TEST_CASE("a backtest's errors land at their run and target") {
  // The load is the hour's number, so Stamp is wrong by exactly its lead.
  std::vector<Instant> times;
  std::vector<double> readings;
  for (Instant time = start; time < start + 400h; time += 1h) {
    times.push_back(time);
    readings.push_back(static_cast<double>(time.time_since_epoch() / 1h));
  }
  auto forecaster = Forecaster<float, Stamp>::create({.step = 1h, .horizon = 72h});
  const auto backtest = Backtest<float>::run(*forecaster, {.times = times, .readings = readings},
                                             {.from = start + 48h, .every = 1h, .levels = {}});
  REQUIRE(backtest);
  constexpr ScheduleShape sparse{.runs = 4, .days = 3};
  const auto errors = backtest_errors(*backtest, forecaster->grid(), sparse, 0, 48);
  REQUIRE(errors);
  for (std::size_t run = 0; run < sparse.runs; ++run) {
    for (std::size_t target = 6 * run; target < sparse.targets(); ++target) {
      REQUIRE(errors->count(run, target) == 2);
      REQUIRE(errors->mean(run, target) == static_cast<double>(target - (6 * run)));
    }
  }
  CHECK(backtest_errors(*backtest, forecaster->grid(), sparse, 0, 12).error().code == ErrorCode::not_enough_data);
}

TEST_CASE("it lives in a buffer of the stated size, and loads into its own") {
  const Site site{.step = 1h, .horizon = 72h};
  const Schedule schedule = *random_schedule(shape, 24);
  std::vector<std::byte> memory(*Scheduled::memory_needed(site, shape, levels.size()) + 1);
  const std::span<std::byte> buffer = std::span(memory).subspan(1);
  Result<Scheduled> scheduled = Error{};
  CHECK(support::mallocs_during([&] { scheduled = Scheduled::create(site, schedule, buffer, levels); }) == 0);
  REQUIRE(scheduled);
  CHECK(scheduled->schedule() == schedule);

  Scheduled on_heap = following(random_schedule(shape, 24));
  std::vector<std::byte> file;
  const auto source = [&](std::size_t offset, std::span<std::byte> block) {
    return offset + block.size() <= file.size() && std::copy_n(&file[offset], block.size(), block.data()) != nullptr;
  };
  for (int step = 0; step < 30; ++step) {
    hour(*scheduled, start + (step * 1h));
    hour(on_heap, start + (step * 1h));
    file = support::saved(*scheduled);
    REQUIRE(file == support::saved(on_heap));
    CHECK(support::mallocs_during([&] {
            scheduled = step % 2 == 0 ? Scheduled::load(file, buffer) : Scheduled::load(source, buffer);
          }) == 0);
    REQUIRE(scheduled);
  }

  // What is refused leaves the one that lives there whole.
  CHECK(!Scheduled::create(site, scheduled->schedule(), buffer));
  CHECK(!Scheduled::create(site, schedule, buffer, scheduled->levels()));
  CHECK(!Scheduled::create({.step = 1h}, schedule, buffer));
  CHECK(!save(*scheduled, buffer));
  CHECK(!save(scheduled->forecaster(), buffer));
  file[file.size() / 2] ^= std::byte{1};
  CHECK(Scheduled::load(file, buffer).error().code == ErrorCode::corrupt_file);
  CHECK(Scheduled::load(source, buffer).error().code == ErrorCode::corrupt_file);
  CHECK(support::saved(*scheduled) == support::saved(on_heap));

  std::array<std::byte, 4096> too_small{};
  CHECK(Scheduled::create(site, schedule, too_small).error().code == ErrorCode::out_of_memory);
  CHECK(!Scheduled::memory_needed(site, {.days = 0}));
}

TEST_CASE("it starts anew in its buffer with its own site") {
  const std::array dates{Date(2024y / 5 / 7), Date(2024y / 12 / 24)};
  const Site site{.step = 1h, .horizon = 72h, .holidays = Holidays{}.with_dates(dates)};
  const Schedule schedule = *random_schedule(shape, 24);
  std::vector<std::byte> buffer(*Scheduled::memory_needed(site, shape, levels.size()));
  Result<Scheduled> scheduled = Scheduled::create(site, schedule, buffer, levels);
  const std::vector<std::byte> fresh = support::saved(*scheduled);
  hour(*scheduled, start);
  scheduled = Scheduled::create(scheduled->forecaster().site(), schedule, buffer, levels);
  REQUIRE(scheduled);
  CHECK(support::saved(*scheduled) == fresh);
}

TEST_CASE("empty braces are the default resources, and no buffer") {
  const std::vector<std::byte> file = support::saved(following(random_schedule(shape, 24)));
  CHECK(support::saved(Scheduled::load(file, {}).value()) == file);
}
