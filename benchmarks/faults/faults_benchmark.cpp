// Backtests each real series as published and with faults in 2 % of its readings, against the same published loads.
#include <array>
#include <deque>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/forecaster.hpp>
#include <loadcast/methods/edge.hpp>
#include <string>

#include "papers/support.hpp"
#include "support/frame.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono_literals;

enum class Kind : std::uint8_t { gap, repeated, late, wrong_clock, stuck, dead, spike, not_a_number, none };
constexpr std::size_t kinds = static_cast<std::size_t>(Kind::none);

/// A forecaster behind a faulty meter. Each kind of fault takes an equal part of `share` of the readings.
template <class Method>
class FaultyMeter : public Forecaster<float, Method> {
 public:
  using Base = Forecaster<float, Method>;

  FaultyMeter(const Site& site, double share, double level) : Base(*Base::create(site)), share_(share), level_(level) {}

  Status observe(Instant time, double load) {
    ++count_;
    if (left_ == 0) {
      start_fault();
    }
    const Kind kind = left_ > 0 ? kind_ : Kind::none;
    left_ -= left_ > 0 ? 1 : 0;
    const std::array<Duration, 3> clock_errors{30 * 24h, -30 * 24h, -time.time_since_epoch()};
    const std::array codes{missing<double>(), std::numeric_limits<double>::infinity(), -9999.0};
    const std::array spikes{0.0, load - (level_ * random_.uniform(2, 10)), load + (level_ * random_.uniform(2, 10))};
    last_ = kind == Kind::stuck ? last_ : load;
    double value = kind == Kind::dead ? level_ * random_.uniform(-0.005, 0.005) : last_;
    value = kind == Kind::spike ? spikes[random_.below(3)] : value;
    value = kind == Kind::not_a_number ? codes[random_.below(3)] : value;
    if (kind == Kind::late || kind == Kind::repeated) {
      delayed_.push_back({.time = time, .value = value, .due = count_ + 1 + random_.below(12)});
    }
    if (kind != Kind::gap && kind != Kind::late) {
      LOADCAST_TRY(Base::observe(time + (kind == Kind::wrong_clock ? clock_errors[random_.below(3)] : 0s), value));
    }
    for (; !delayed_.empty() && delayed_.front().due <= count_; delayed_.pop_front()) {
      LOADCAST_TRY(Base::observe(delayed_.front().time, delayed_.front().value));
    }
    return {};
  }

 private:
  struct Delayed {
    Instant time;
    double value;
    std::size_t due;
  };

  /// Gaps and stuck or dead stretches last up to 12 hours; the other faults take one reading.
  void start_fault() {
    kind_ = static_cast<Kind>(random_.below(kinds));
    const bool lasts = kind_ == Kind::gap || kind_ == Kind::stuck || kind_ == Kind::dead;
    const std::size_t longest = lasts ? this->site().steps_in(12h) : 1;
    const double mean_length = static_cast<double>(longest + 1) / 2;
    left_ = random_.uniform() < share_ / (1 - share_) / mean_length ? 1 + random_.below(longest) : 0;
  }

  double share_;
  double level_;
  detail::Random random_{1};
  Kind kind_ = Kind::none;
  std::size_t left_ = 0;
  std::size_t count_ = 0;
  double last_ = 0;
  std::deque<Delayed> delayed_;
};

template <class Method>
double error_of(const papers::RealSeries& series, double share, const CleaningOptions& cleaning = {}) {
  Site site = series.site();
  site.meter = {};  // As on a live stream, the meter's period is not given.
  site.cleaning = cleaning;
  const std::vector<double> zeros(series.data.load.size());
  FaultyMeter<Method> meter(site, share, *metrics::mae<double>(series.data.load, zeros));
  const auto backtest = Backtest<float>::run(
      meter, series.recording(),
      {.from = series.first_origin, .every = std::chrono::hours(7), .levels = {}, .keep_members = false});
  bench::require(backtest.has_value(), backtest.error().message);
  return backtest ? score(*backtest)->mae : 0;
}

template <class Method>
void measure(bool also_uncleaned) {
  for (const std::string& each : papers::all_series_names()) {
    const papers::RealSeries series = papers::RealSeries::read(each);
    const std::string name = "faults/" + std::string(Method::name) + "/" + each;
    const double plain = error_of<Method>(series, 0);
    const auto rise = [&](double error) { return 100 * ((error / plain) - 1); };
    const double faulty = rise(error_of<Method>(series, 0.02));
    bench::figure(name + "/faulty", faulty, "% more error");
    bench::require(faulty < 3, name + ": faults raise the error by 3 % or more");
    if (also_uncleaned) {
      const auto none = CleaningOptions::none();
      bench::figure(name + "/faulty,uncleaned", rise(error_of<Method>(series, 0.02, none)), "% more error");
      bench::figure(name + "/published,uncleaned", rise(error_of<Method>(series, 0, none)), "% more error");
    }
  }
}

const bench::Part edge("faults/edge", [] { measure<Edge<float>>(true); });
const bench::Part automatic("faults/auto", [] { measure<Auto<float>>(false); });

}  // namespace
