#include <doctest/doctest.h>

#include <loadcast/core/detail/random.hpp>
#include <loadcast/series/detail/findings_log.hpp>
#include <loadcast/series/resampler.hpp>
#include <map>
#include <vector>

namespace {

using namespace loadcast;
using namespace std::chrono_literals;
using enum ReadingKind;

constexpr Instant start = std::chrono::sys_days(2024y / 3 / 4);
const double none = missing<double>();

struct Timed {
  Duration after;
  double value;
};

struct Resampled {
  std::map<Slot, double> values;  // By quarter of an hour from `start`.
  detail::FindingsLog findings;

  double total() const {
    double sum = 0;
    for (const auto& [slot, value] : values) {
      sum += value;
    }
    return sum;
  }

  void expect(const std::vector<double>& expected) const {
    CHECK(values.size() == std::ranges::count_if(expected, [](double value) { return is_finite(value); }));
    for (const auto& [slot, value] : values) {
      CAPTURE(slot);
      CHECK(value == doctest::Approx(expected.at(static_cast<std::size_t>(slot))).epsilon(1e-8));
    }
  }
};

Resampled resample(ReadingKind kind, const std::vector<Timed>& readings, const MeterOptions& options = {}) {
  const Grid grid(15min, Zone{});
  Resampled out;
  const auto keep = [&](Slot slot, double value) { CHECK(out.values.emplace(slot - grid.slot(start), value).second); };
  Resampler resampler(kind, options);
  for (const auto& [after, value] : readings) {
    resampler.add(grid, start + after, value, keep, [&](const Finding& finding) { out.findings.add(finding); });
  }
  resampler.flush(grid, keep);
  return out;
}

std::vector<Timed> every(Duration spacing, const std::vector<double>& values) {
  std::vector<Timed> readings;
  readings.reserve(values.size());
  for (const double value : values) {
    readings.push_back({spacing * std::ssize(readings), value});
  }
  return readings;
}

Resampled count(const std::vector<double>& values, const MeterOptions& options = {}) {
  return resample(counter, every(15min, values), options);
}

TEST_CASE("a reading a step passes unchanged, zero and negative too, and gaps stay gaps") {
  for (const ReadingKind kind : {power, energy}) {
    const Resampled out = resample(kind, {{0min, 0.1}, {30min, 0}, {45min, -2.7}, {90min, 5}});
    CHECK(out.values == std::map<Slot, double>{{0, 0.1}, {2, 0}, {3, -2.7}, {6, 5}});
    resample(kind, {{15min, 1}, {30min, 2}, {60min, 3}}, {.stamps = Stamps::end}).expect({1, 2, none, 3});
  }
}

TEST_CASE("power is weighted by time") {
  resample(power, {{0min, 1}, {14min, 10}, {15min, 2}, {20min, 5}}, {.period = 10min}).expect({1.6, 4});
  resample(power, {{0min, 4}, {50min, 1}}, {.period = 40min}).expect({4, 4, 4, 2, 1, 1});
  resample(power, {{2s, 3}, {30min + 2s, 5}}).expect({3, none, 5});
}

TEST_CASE("energy is summed or divided") {
  resample(energy, every(5min, {1, 2, 3, 4, 5, 6})).expect({6, 15});
  resample(energy, every(1h, {4, 8}), {.period = 1h}).expect({1, 1, 1, 1, 2, 2, 2, 2});
  resample(energy, every(5min, {1, 1, 1, 1, 1, 1, 2, none, 2})).expect({3, 3, 6});
  const Resampled slow = resample(energy, every(1h, {4, 8, 12}));
  CHECK(slow.values.at(7) == 2);
  CHECK(slow.values.at(11) == 3);
}

TEST_CASE("all kinds agree with the exact integral at any irregular rate") {
  detail::Random random(3);
  std::vector<Timed> powers;
  std::vector<Timed> energies;
  std::vector<Timed> counts;
  std::vector<double> exact(40);
  double total = 5e6;
  for (Duration at{}; at < 10h;) {
    const Duration next = std::min<Duration>(at + Duration(1 + random.below(800)), 10h);
    const double load = random.uniform(1, 3);
    powers.push_back({at, load});
    counts.push_back({at, total});
    energies.push_back({next, load * detail::seconds_in(next - at) / 900});
    total += energies.back().value;
    for (; at < next; ++at) {
      exact[static_cast<std::size_t>(at / 15min)] += load / 900;
    }
  }
  counts.push_back({10h, total});
  powers.push_back({10h, none});
  energies.insert(energies.begin(), {0s, none});
  resample(power, powers).expect(exact);
  resample(counter, counts).expect(exact);
  resample(energy, energies, {.stamps = Stamps::end}).expect(exact);
}

TEST_CASE("a counter that strays and returns loses nothing") {
  const Resampled zero = count({13423.6, 0, 13423.7});
  zero.expect({0.05, 0.05});
  CHECK(zero.findings.count(Fault::counter_glitch) == 1);
  count({13423.5, 13423.6, 0, 0, 0, 13424}).expect({0.1, 0.1, 0.1, 0.1, 0.1});
  count({13423.6, 20000, 13423.8}).expect({0.1, 0.1});
  count({10, 11, 10.9, 13}).expect({1, 1, 1});
  count({0, 13423.6, 13423.7}).expect({none, 0.1});
  count({100, -9999, none, 103}).expect({1, 1, 1});
}

TEST_CASE("a counter that is replaced, reset or wraps is followed") {
  const Resampled replaced = count({1199.9, 0.1, 0.3});
  replaced.expect({0.1, 0.2});
  CHECK(replaced.findings.count(Fault::counter_restart) == 1);
  count({1199.8, 1199.9, 500, 500.2}).expect({0.1, none, 0.2});
  count({1199.8, 1199.9, 70000, 70000.2}).expect({0.1, none, 0.2});
  count({11, 12, 0, 0, 0, 1}).expect({1, 0, 0, 0, 1});
  const Resampled wrapped = count({99999.7, 99999.9, 0.1, 0.3});
  wrapped.expect({0.2, 0.2, 0.2});
  CHECK(wrapped.findings.count(Fault::counter_wrap) == 1);
  count({65500, 65530, 24, 54}).expect({30, 30, 30});
  count({4294967.2, 0.004, 0.104}).expect({0.1, 0.1});
  count({4990, 4998, 6, 14}, {.counter_wraps_at = 5000}).expect({8, 8, 8});
}

TEST_CASE("a counter may leap, run backward, or creep in the millions") {
  count({10, 10.1, 12.6, 15.1, 15.2}).expect({0.1, 2.5, 2.5, 0.1});
  count({100, 101, 100.5, 99.5, 99, 100}).expect({1, -0.5, -1, -0.5, 1});
  count({5, 6}).expect({1});
  std::vector<double> creeping;
  for (int second = 0; second <= 1800; ++second) {
    creeping.push_back(7654321 + (0.001 * std::floor(second / 9.0)));
  }
  resample(counter, every(1s, creeping)).expect({0.1, 0.1});
}

TEST_CASE("a counter's short silence is spread, and a long one is a gap") {
  const Resampled out = resample(counter, {{0min, 0}, {15min, 1}, {60min, 4}, {48h, 200}, {48h + 15min, 202}});
  CHECK(out.values.size() == 5);
  CHECK(out.total() == doctest::Approx(6));
}

TEST_CASE("bad values are dropped, but not a true load that looks like a code") {
  const double infinite = std::numeric_limits<double>::infinity();
  const Resampled out =
      resample(power, every(15min, {1, -9999, none, infinite, 65535, 3.4e38, 80, 2}), {.highest = 50});
  out.expect({1, none, none, none, none, none, none, 2});
  CHECK(out.findings.count(Fault::sentinel) == 3);
  CHECK(out.findings.count(Fault::not_finite) == 2);
  CHECK(out.findings[0].fault == Fault::out_of_range);
  CHECK(out.findings[0].time == start + 90min);
  resample(power, every(15min, {9800, 9999, 10100})).expect({9800, 9999, 10100});
  resample(power, every(15min, {2400, 200, 999, -999})).expect({2400, 200, 999, none});
}

TEST_CASE("a day of 23 hours takes the energy of 23 hours") {
  const Grid days(24h, *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3"));
  const Instant first = std::chrono::sys_days(2024y / 3 / 30) - 1h;
  std::vector<double> totals;
  const auto keep = [&](Slot /*slot*/, double value) { totals.push_back(value); };
  Resampler resampler(energy);
  for (int hour = 0; hour < 71; ++hour) {
    resampler.add(days, first + (hour * 1h), 1, keep);
  }
  resampler.flush(days, keep);
  REQUIRE(totals.size() == 3);
  CHECK(totals[1] == doctest::Approx(23));
  CHECK(totals[2] == doctest::Approx(24));
}

}  // namespace
