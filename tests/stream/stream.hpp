#pragma once

#include <doctest/doctest.h>

#include <functional>
#include <loadcast/basic_forecaster.hpp>

#include "support/synthetic_site.hpp"

namespace stream_test {

using namespace loadcast;
using namespace std::chrono_literals;
using detail::Random;
using Plain = Forecaster<float, SeasonalNaive<float>>;
using Load = std::function<double(Instant)>;

inline constexpr Instant start = support::SyntheticSite::start;
inline constexpr Duration step = 15min;
inline constexpr Duration day = 24h;

inline double office(Instant time) { return support::SyntheticSite{}.load(time); }
inline Random random_at(Instant time) { return Random(7, static_cast<std::uint64_t>(time.time_since_epoch().count())); }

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

}  // namespace stream_test
