#include <doctest/doctest.h>

#include <algorithm>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/io/report.hpp>
#include <string>
#include <vector>

#include "support/resources.hpp"
#include "support/synthetic_site.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono_literals;

constexpr Instant start = support::SyntheticSite::start;
constexpr Duration day = 24h;

/// Forecasts the newest load. Its members add 1 and -3 to that, and a third sleeps. It notes what it was shown.
struct Spy {
  using Scalar = float;
  using Options = SeasonalNaiveOptions;
  static constexpr std::string_view name = "spy";
  static constexpr std::array<std::string_view, 3> names{"high", "<b>low</b>", "asleep"};

  struct Refit {
    bool fails = false;
    Status step() const noexcept { return fails ? detail::out_of_memory : Status{}; }
    bool done() const noexcept { return !fails; }
  };

  Slot refitted = 0;
  Slot first_refit = 0;
  Slot furthest_weather = 0;
  bool lacked_input = false;
  bool refits_fail = false;

  static std::size_t history(const Site&, const Options&) noexcept { return 1; }
  static std::size_t memory_needed(const Site&, const Options&) noexcept { return 0; }
  static std::size_t refit_memory_needed(const Site&, const Options&, std::size_t) noexcept { return 0; }
  static Result<Spy> create(const Site&, const Options& options, Resources) noexcept {
    return Spy{.refits_fail = options.days == 1};
  }
  void learn(const Timeline<float>&) noexcept {}
  void predict(const Timeline<float>& timeline, const Request<float>& request) noexcept {
    while (!request.rehearsal && is_finite(timeline.input(0, timeline.end() + furthest_weather))) {
      ++furthest_weather;
    }
    for (std::size_t row = 0; row < request.values.size(); ++row) {
      request.values[row] = timeline.load(timeline.latest());
      if (!request.members.empty()) {
        lacked_input = lacked_input || !is_finite(timeline.input(timeline.inputs() - 1, request.targets[row]));
        request.members(row, 0) = request.values[row] + 1;
        request.members(row, 1) = request.values[row] - 3;
        request.weights(row, 0) = 0.75F;
        request.weights(row, 1) = 0.25F;
      }
    }
  }
  std::span<const std::string_view> member_names() const noexcept { return names; }
  bool refit_due(const Timeline<float>& timeline) const noexcept { return timeline.end() >= refitted + 48; }
  Result<Refit> prepare_refit(const Timeline<float>&, Resources) const noexcept { return Refit{refits_fail}; }
  Result<RefitOutcome> adopt(const Timeline<float>& timeline, Refit) noexcept {
    refitted = timeline.end();
    first_refit = first_refit == 0 ? refitted : first_refit;
    return RefitOutcome::adopted;
  }
  void archive(Archive&) noexcept {}
};

/// A load that rises by 1 each step, so that the newest load errs by one more than the lead.
struct Ramp {
  Site site{.step = 1h, .horizon = 6h, .weather = {.irradiance = false}, .own_inputs = 1};
  std::vector<Instant> times;
  std::vector<double> load;
  std::vector<double> ones;
  std::optional<Forecaster<float, Spy>> forecaster;

  explicit Ramp(std::size_t rows = 40 * 24, Duration step = 1h) : ones(rows, 1) {
    site.step = step;
    for (std::size_t row = 0; row < rows; ++row) {
      times.push_back(start + (static_cast<Slot>(row) * step));
      load.push_back(static_cast<double>(row));
    }
  }

  Result<Backtest<float>> run(const BacktestOptions& options, Memory& memory = heap(), std::size_t days = 7,
                              Progress progress = {}) {
    forecaster.emplace(*Forecaster<float, Spy>::create(site, {.days = days}));
    return Backtest<float>::run(*forecaster, {times, load, {ones}, {ones}}, options, memory, progress);
  }
};

TEST_CASE("a backtest's origins, loads and scores are those worked out by hand") {
  Ramp ramp;
  const auto backtest = ramp.run({.from = start + (30 * day) - 20min, .every = 13h, .warm_up = 5 * day});
  REQUIRE(backtest.has_value());
  CHECK(backtest->origins() == 19);  // The last horizon ends with the recording.
  CHECK(ramp.forecaster->grid().start(backtest->origin(1)) == start + (30 * day) + 13h);
  CHECK(backtest->actual({2, 1})[1] == 720 + 13 + 2);
  CHECK(backtest->forecast({2, 1})[1] == 720 + 13 - 1);
  CHECK(backtest->weight(1).back() == 0.25);

  const Scores all = *score(*backtest);
  CHECK(all.mae == 3.5);
  CHECK(all.bias == -3.5);
  CHECK(all.naive_mae == 168);
  CHECK(score(*backtest, {4, 2})->mae == 5.5);
  CHECK(score_member(*backtest, 0).mae == 2.5);
  CHECK(score_member(*backtest, 0).first_places == 1);
  CHECK(score_member(*backtest, 1, {0, 1}).mae == 4);
  CHECK(score_member(*backtest, 1).first_places == 0);
  CHECK_FALSE(score_member(*backtest, 2).mae.has_value());

  const Spy& spy = ramp.forecaster->method();
  CHECK(spy.furthest_weather == 6);
  CHECK_FALSE(spy.lacked_input);
  CHECK(spy.first_refit == ramp.forecaster->grid().slot(start + (25 * day)) + 1);
  CHECK(backtest->summary().refits == 8);
}

TEST_CASE("no forecast of a backtest changes with the loads from its origin on") {
  Ramp ramp;
  const auto before = ramp.run({});
  const auto changed = static_cast<std::size_t>(before->origin(9) - ramp.forecaster->grid().slot(start));
  std::for_each(ramp.load.begin() + static_cast<std::ptrdiff_t>(changed), ramp.load.end(), [](double& v) { v += 2; });
  const auto after = ramp.run({});
  for (std::size_t lead = 0; lead < 6; ++lead) {
    CHECK(std::ranges::equal(before->forecast({lead, 1}).first(10), after->forecast({lead, 1}).first(10)));
    CHECK(std::ranges::equal(before->quantile(2, {lead, 1}).first(10), after->quantile(2, {lead, 1}).first(10)));
    CHECK(before->forecast({lead, 1})[10] != after->forecast({lead, 1})[10]);
  }
}

TEST_CASE("a reading that is longer than the step, or comes late, is not known before its time") {
  const BacktestOptions quarter_past{.from = start + (30 * day) + 15min, .every = 1h};
  for (const ReadingKind kind : {ReadingKind::power, ReadingKind::energy}) {
    Ramp ramp;
    ramp.site.step = 15min;
    ramp.site.kind = kind;
    CHECK(ramp.run(quarter_past)->forecast()[0] == doctest::Approx(kind == ReadingKind::power ? 719 : 719.0 / 4));
  }
  Ramp ramp;
  std::vector<Instant> delivered = ramp.times;
  std::ranges::for_each(delivered, [](Instant& time) { time += 5h; });
  auto forecaster = Forecaster<float, Spy>::create(ramp.site);
  const Recording recording{.times = ramp.times, .readings = ramp.load, .known_at = delivered};
  CHECK(score(*Backtest<float>::run(*forecaster, recording), {0, 1})->mae == 5);
}

TEST_CASE("readings that come days late keep their weather, and the yardstick waits for them too") {
  Ramp ramp(60 * 24);
  std::vector<Instant> delivered = ramp.times;
  std::ranges::for_each(delivered,
                        [](Instant& time) { time = std::chrono::floor<std::chrono::days>(time) + (16 * day); });
  auto forecaster = Forecaster<float, Spy>::create(ramp.site);
  const Recording recording{ramp.times, ramp.load, {ramp.ones}, {ramp.ones}, delivered};
  CHECK(score(*Backtest<float>::run(*forecaster, recording, {.every = 1h}))->naive_mae == 3 * 168);
  const Timeline<float>& timeline = forecaster->timeline();
  for (Slot slot = timeline.begin(); slot < timeline.end(); ++slot) {
    REQUIRE(timeline.input(0, slot) == 1);
  }
}

TEST_CASE("by default, origins reach every hour of the week and leave none unforecast") {
  const auto stride = [](Duration step, Duration horizon) {
    return step * static_cast<Slot>(detail::usual_stride({.step = step, .horizon = horizon}));
  };
  CHECK(stride(15min, day) == 5h);
  CHECK(stride(15min, 2h) == 1h);
  CHECK(stride(15min, 30min) == 30min);
  CHECK(stride(2h, day) == 10h);
  CHECK(stride(day, 7 * day) == day);
}

TEST_CASE("rows with weather alone are no origins") {
  Ramp ramp;
  std::fill(ramp.load.begin() + 480, ramp.load.end(), missing<double>());
  const auto backtest = ramp.run({.every = 1h});
  CHECK(backtest->origins() == 240);
  CHECK(backtest->actual({0, 1}).back() == 479);
}

TEST_CASE("the yardstick does not repeat a spike, and the findings cover the last horizon") {
  Ramp ramp;
  ramp.load[20 * 24] = ramp.load[30 * 24] = ramp.load[(40 * 24) - 4] = 1e6;
  ramp.load[27 * 24] = missing<double>();  // So that the yardstick looks back two weeks.
  const auto backtest = ramp.run({.from = start + (25 * day), .every = 6h});
  CHECK(std::ranges::max(backtest->naive()) < 1000);
  CHECK(backtest->summary().dropped_loads == 2);
  CHECK(backtest->findings().latest(Fault::spike) == start + (40 * day) - 4h);
  CHECK_FALSE(backtest->findings().latest(Fault::dead).has_value());
  const std::vector<io::ReportEntry<float>> entries{{"spy", &*backtest, Spy::names}};
  CHECK(io::render_report<float>(ramp.site, entries)->find("in UTC. The scores include 2 loads") != std::string::npos);
}

template <class Level>
constexpr bool names_a_quantile = requires(const Backtest<float>& backtest, Level level) { backtest.quantile(level); };
static_assert(names_a_quantile<int> && !names_a_quantile<double>);

TEST_CASE("what a backtest did not keep is empty") {
  auto backtest = Ramp().run({.keep_members = false});
  CHECK(backtest->quantile(3).empty());
  CHECK(backtest->weight(0).empty());
  CHECK_FALSE(score_member(*backtest, 0).mae.has_value());
  const Backtest<float> moved = std::move(*backtest);
  CHECK(score(moved).has_value());
  CHECK_FALSE(score(*backtest).has_value());
}

TEST_CASE("the yardstick of a long horizon knows no load from the origin on") {
  Ramp ramp;
  ramp.site.horizon = 10 * day;
  CHECK(score(*ramp.run({}), {168, 72})->naive_mae == 2 * 168);
}

TEST_CASE("a counter is scored on its increases, and is known at its own time") {
  Ramp ramp;
  ramp.site.kind = ReadingKind::counter;
  std::ranges::for_each(ramp.load, [](double& row) { row = 1e6 + (row * row); });
  CHECK(score(*ramp.run({}), {0, 1})->mae == 2);
}

TEST_CASE("a failed refit is counted, and tried again a day later") {
  const auto backtest =
      Ramp().run({.from = start + (30 * day), .to = start + (30 * day) + 1h, .warm_up = 5 * day}, heap(), 1);
  CHECK(backtest->origins() == 1);
  CHECK(backtest->summary().failed_refits == 5);
  CHECK(backtest->summary().last_refit_error.code == ErrorCode::out_of_memory);
}

TEST_CASE("a backtest refuses what it cannot do") {
  using enum ErrorCode;
  const auto code = [](const Result<Backtest<float>>& result) { return result ? io_failure : result.error().code; };
  Ramp ramp;
  const std::array descending{0.9, 0.1};
  CHECK(code(ramp.run({.from = start})) == not_enough_data);
  CHECK(code(ramp.run({.from = start + (40 * day) - 5h})) == not_enough_data);
  CHECK(code(ramp.run({.from = Instant::max()})) == not_enough_data);
  CHECK(code(ramp.run({.every = 90min})) == invalid_option);
  CHECK(code(ramp.run({.levels = descending})) == invalid_option);
  CHECK(code(ramp.run({}, heap(), 7, [](std::size_t done, std::size_t total) { return 2 * done < total; })) ==
        cancelled);
  CHECK(code(Backtest<float>::run(*ramp.forecaster, {ramp.times, ramp.load})) == invalid_option);
  CHECK(code(Ramp(0).run({})) == not_enough_data);
  support::WatchedMemory memory;
  for (const std::size_t allowance : {0U, 1U, 2U, 3U}) {
    memory.allowance = allowance;
    CHECK(code(ramp.run({}, memory)) == out_of_memory);
  }
  std::swap(ramp.times[3], ramp.times[4]);
  CHECK(code(ramp.run({})) == invalid_input);
  ramp.load.pop_back();
  CHECK(code(ramp.run({})) == size_mismatch);
}

TEST_CASE("the report states the verdict, and keeps names as text") {
  Ramp ramp;
  const auto backtest = ramp.run({});
  const auto other = ramp.run({.every = 7h});
  const std::string attack = "</script><img src=x onerror='x()'>\"";
  std::vector<io::ReportEntry<float>> entries{{attack, &*backtest, Spy::names}};
  const auto page = io::render_report<float>(ramp.site, entries, {.title = attack, .unit = attack, .notes = {attack}});
  REQUIRE(page.has_value());
  CHECK(page->find("was off by <b>3.50&nbsp;") != std::string::npos);
  CHECK(page->find("98&nbsp;% less than") != std::string::npos);
  CHECK(page->find("&#60;b&#62;low") != std::string::npos);
  CHECK(page->find("<img") == std::string::npos);
  CHECK(page->find("'x()'") == std::string::npos);

  entries.push_back({"other", &*other, Spy::names});
  CHECK(io::render_report<float>(ramp.site, entries).error().code == ErrorCode::size_mismatch);
  CHECK(io::render_report<float>(ramp.site, {}).error().code == ErrorCode::invalid_option);
}

TEST_CASE("a report on a year of short steps and many methods stays under 3 MB") {
  Ramp ramp(366 * 288, 5min);
  const auto backtest = ramp.run({.from = start + day, .every = 6h, .keep_members = false});
  const std::vector<io::ReportEntry<float>> entries(8, {"spy", &*backtest});
  CHECK(io::render_report<float>(ramp.site, entries)->size() < 3'000'000);
}

}  // namespace
