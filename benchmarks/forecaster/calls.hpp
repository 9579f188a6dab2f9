#pragma once

#include <algorithm>
#include <array>
#include <ctime>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/time/regions.hpp>
#include <numeric>
#include <string>
#include <vector>

#include "papers/support.hpp"
#include "support/frame.hpp"

// The time of each call that a gateway makes, over 118 days of a substation with PV at 15-minute steps.
namespace calls {

using loadcast::WeatherChannel;

inline constexpr std::size_t steps = 96;
inline constexpr std::size_t forecast_every = 5;  // Steps. It shares no factor with a day, so every time of day occurs.
inline constexpr std::array levels{0.1, 0.5, 0.9};

inline double thread_seconds() {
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

inline const loadcast::io::Series& substation() {
  static const papers::RealSeries series = papers::RealSeries::read("nl_substation_287");
  return series.data;
}

inline loadcast::Site substation_site() {
  return {.step = substation().step, .zone = substation().zone, .holidays = loadcast::holidays::netherlands};
}

inline loadcast::Weather<float> weather_at(std::size_t row) {
  return {.temperature = static_cast<float>(substation().weather_values(WeatherChannel::temperature)[row]),
          .irradiance = static_cast<float>(substation().weather_values(WeatherChannel::irradiance)[row])};
}

template <class Method>
void serve(Calls& calls) {
  const loadcast::io::Series& series = substation();
  auto forecaster = loadcast::Forecaster<float, Method>::create(substation_site());
  bench::require(forecaster.has_value(), forecaster.error().message);
  std::array<float, steps> values{};
  std::array<float, steps * levels.size()> quantiles{};
  const loadcast::Forecast<float> out{.values = values, .levels = levels, .quantiles = quantiles};
  for (std::size_t ahead = 0; forecaster && ahead < series.times.size(); ++ahead) {
    bench::require(forecaster->expect(series.times[ahead], weather_at(ahead)).has_value(), "weather was refused");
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
  Calls calls;
  for (int run = 0; run < 3; ++run) {
    serve<Method>(calls);
    for (CallTimes* times : {&calls.observe, &calls.forecast, &calls.refit}) {
      times->rewind();
    }
  }
  const std::string name(Method::name);
  calls.observe.report(name + "/observe");
  calls.forecast.report(name + "/forecast");
  calls.refit.report(name + "/refit-slice");
}

}  // namespace calls
