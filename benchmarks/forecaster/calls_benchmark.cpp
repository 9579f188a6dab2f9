// The time of each call that a gateway makes, over 118 days of a substation with PV at 15-minute steps.
#include <algorithm>
#include <array>
#include <chrono>
#include <ctime>
#include <loadcast/forecaster.hpp>
#include <loadcast/io/read_csv.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/methods/tiny.hpp>
#include <loadcast/time/regions.hpp>
#include <numeric>
#include <string>
#include <vector>

#include "support/frame.hpp"

namespace {

using loadcast::WeatherChannel;

constexpr std::size_t steps = 96;
constexpr std::size_t forecast_every = 5;  // Steps. It shares no factor with a day, so every time of day occurs.
constexpr std::array levels{0.1, 0.5, 0.9};

double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + (1e-9 * static_cast<double>(time.tv_nsec));
}

/// Each call's least time over identical runs: a slow call is slow in all, and an interrupt strikes only one.
/// The times include one reading of the clock.
class CallTimes {
 public:
  void rewind() { next_ = 0; }

  template <class Call>
  auto time(const Call& call) {
    const double start = thread_seconds();
    auto outcome = call();
    const double seconds = thread_seconds() - start;
    bench::require(outcome.has_value(), outcome.error().message);
    if (next_ == times_.size()) {
      times_.push_back(seconds);
    }
    times_[next_] = std::min(times_[next_], seconds);
    ++next_;
    return outcome;
  }

  double total() const { return std::accumulate(times_.begin(), times_.end(), 0.0); }

  void report(const std::string& name) const {
    if (!times_.empty()) {
      std::vector<double> sorted = times_;
      std::ranges::sort(sorted);
      bench::figure(name + "/median", 1e6 * sorted[sorted.size() / 2], "us");
      bench::figure(name + "/mean", 1e6 * total() / static_cast<double>(sorted.size()), "us");
      bench::figure(name + "/worst", 1e6 * sorted.back(), "us");
    }
  }

 private:
  std::vector<double> times_;
  std::size_t next_ = 0;
};

struct Calls {
  CallTimes expect;
  CallTimes observe;
  CallTimes forecast;
  CallTimes refit;  ///< Preparing, each slice, and adopting.
};

template <class Forecaster>
void refit_in_slices(Forecaster& forecaster, CallTimes& times) {
  auto job = times.time([&] { return forecaster.prepare_refit(); });
  if (job) {
    while (!job->done() && times.time([&] { return job->step(); })) {
    }
    static_cast<void>(times.time([&] { return forecaster.adopt(std::move(*job)); }));
  }
}

template <class Method>
void serve(const loadcast::io::Series& series, Calls& calls) {
  auto forecaster = loadcast::Forecaster<float, Method>::create(
      {.step = series.step, .zone = series.zone, .holidays = loadcast::holidays::netherlands});
  bench::require(forecaster.has_value(), forecaster.error().message);
  std::array<float, steps> values{};
  std::array<float, steps * levels.size()> quantiles{};
  const loadcast::Forecast<float> out{.values = values, .levels = levels, .quantiles = quantiles};
  for (std::size_t ahead = 0; forecaster && ahead < series.times.size(); ++ahead) {
    const loadcast::Weather<float> weather{
        .temperature = static_cast<float>(series.weather_values(WeatherChannel::temperature)[ahead]),
        .irradiance = static_cast<float>(series.weather_values(WeatherChannel::irradiance)[ahead])};
    static_cast<void>(calls.expect.time([&] { return forecaster->expect(series.times[ahead], weather); }));
    if (ahead < steps) {
      continue;
    }
    const std::size_t now = ahead - steps;
    static_cast<void>(calls.observe.time([&] { return forecaster->observe(series.times[now], series.load[now]); }));
    if (now % forecast_every == forecast_every - 1) {
      static_cast<void>(calls.forecast.time([&] { return forecaster->forecast(series.times[now + 1], out); }));
    }
    if constexpr (loadcast::RefittingMethod<Method>) {
      if (forecaster->refit_due()) {
        refit_in_slices(*forecaster, calls.refit);
      }
    }
  }
}

template <class Method>
void measure() {
  const auto series = loadcast::io::read_csv(bench::setting("LOADCAST_DATA") + "/series/nl_substation_287.csv",
                                             {.zone = "Europe/Amsterdam"});
  if (!series) {
    bench::require(false, "nl_substation_287.csv could not be read");
    return;
  }
  Calls calls;
  for (int run = 0; run < 3; ++run) {
    serve<Method>(*series, calls);
    for (CallTimes* times : {&calls.expect, &calls.observe, &calls.forecast, &calls.refit}) {
      times->rewind();
    }
  }
  const std::string name(Method::name);
  calls.observe.report(name + "/observe");
  calls.forecast.report(name + "/forecast");
  calls.refit.report(name + "/refit-slice");
  const double busy =
      calls.expect.total() + calls.observe.total() + (forecast_every * calls.forecast.total()) + calls.refit.total();
  const std::chrono::duration<double> served = series->times.back() - series->times[steps];
  bench::figure(name + "/sites-per-core", served.count() / busy, "with a forecast at every reading");
}

const bench::Part edge("forecaster/calls/edge", measure<loadcast::Edge<float>>);
const bench::Part tiny("forecaster/calls/tiny", measure<loadcast::Tiny<float>>);
const bench::Part automatic("forecaster/calls/auto", measure<loadcast::Auto<float>>);

}  // namespace
