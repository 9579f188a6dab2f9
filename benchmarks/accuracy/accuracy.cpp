// What each part of edge and auto contributes, and how both fare on their first days and with poor weather data.
#include <cmath>
#include <loadcast/evaluation/scores.hpp>
#include <loadcast/methods/edge.hpp>
#include <string>
#include <vector>

#include "accuracy/weather_service.hpp"
#include "papers/support.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono_literals;
using accuracy::Forecasts;
using papers::must, papers::RealSeries;
using Row = std::vector<std::string>;

/// Edge, but its members are shown before their correction.
class Uncorrected : public Edge<float> {
 public:
  static Result<Uncorrected> create(const Site& site, const Options& options, Resources resources) noexcept {
    Uncorrected method(must(Edge::create(site, options, resources)));
    LOADCAST_TRY(method.ensemble_.allocate(site, options, resources.memory()));
    return method;
  }

  void learn(const Timeline<float>& timeline) noexcept { ensemble_.learn(timeline); }

  void predict(const Timeline<float>& timeline, const Request<float>& request) noexcept {
    ensemble_.predict(timeline, request, [&](std::size_t row, const auto& answer, const auto& /*cursor*/) {
      if (!request.members.empty()) {
        std::ranges::copy(answer.outlook.plain, request.members.row(row).begin());
      }
    });
  }

 private:
  explicit Uncorrected(Edge edge) : Edge(std::move(edge)) {}

  detail::OnlineEnsemble<float> ensemble_;
};

template <class Method>
Backtest<float> run(const RealSeries& series, const Site& site, Forecasts forecasts, BacktestOptions plan = {}) {
  accuracy::WithWeatherService<Method> forecaster(must(Forecaster<float, Method>::create(site)), forecasts);
  plan.from = plan.from.value_or(series.first_origin);
  plan.every = std::chrono::hours(7);  // The origins of the peers' forecasts.
  return must(Backtest<float>::run(forecaster, series.recording(), plan));
}

/// Geometric means over the series of each part's error over that of edge, for the day and for the first hour.
class Parts {
 public:
  void add(const RealSeries& series) {
    const Site site = series.site();
    const auto plain = run<Uncorrected>(series, site, Forecasts::exact);
    const auto full = run<Auto<float>>(series, site, Forecasts::exact);
    for (const std::size_t span : {0U, 1U}) {
      const Leads leads = span == 0 ? Leads{} : Leads{.count = site.steps_in(1h)};
      std::size_t part = 0;
      const auto note = [&](double error) { logs_[part++][span] += std::log(error / must(score(plain, leads)).mae); };
      for (const Backtest<float>* backtest : {&plain, &full}) {
        for (std::size_t member = 0; member < backtest->members(); ++member) {
          note(*score_member(*backtest, member, leads).mae);
        }
      }
      note(must(score(full, leads)).mae);
    }
    ++count_;
  }

  void print() const {
    papers::print_header("MAE over that of edge", {"Part", "Day", "First hour"});
    for (std::size_t part = 0; part < names.size(); ++part) {
      papers::print_row({names[part], papers::fixed(std::exp(logs_[part][0] / count_), 3),
                         papers::fixed(std::exp(logs_[part][1] / count_), 3)});
    }
  }

 private:
  static constexpr std::array names{"linear, uncorrected",
                                    "adaptive, uncorrected",
                                    "no-weather, uncorrected",
                                    "profile, uncorrected",
                                    "linear",
                                    "adaptive",
                                    "no-weather",
                                    "profile",
                                    "trees",
                                    "network",
                                    "pretrained",
                                    "auto"};
  std::array<std::array<double, 2>, names.size()> logs_{};
  double count_ = 0;
};

/// Over days 3 to 28: the MAE over that of the same time yesterday.
template <class Method>
std::string first_weeks(const RealSeries& series) {
  const Site site = series.site();
  const Instant start = series.data.times.front();
  const auto backtest = run<Method>(series, site, Forecasts::exact, {.from = start + 48h, .to = start + (27 * 24h)});
  double own = 0;
  double yesterday = 0;
  for (std::size_t lead = 0; lead < backtest.steps(); ++lead) {
    for (std::size_t index = 0; index < backtest.origins(); ++index) {
      const Slot target = backtest.origin(index) + static_cast<Slot>(lead);
      const float change = backtest.load(target) - backtest.load(target - static_cast<Slot>(site.steps_per_day()));
      if (is_finite(change)) {
        own += std::abs(backtest.load(target) - backtest.forecast({.first = lead})[index]);
        yesterday += std::abs(change);
      }
    }
  }
  return papers::fixed(own / yesterday, 3);
}

template <class Method>
void add_poor_weather(const RealSeries& series, Row& row) {
  Site site = series.site();
  const Scores withheld = must(score(run<Method>(series, site, Forecasts::withheld)));
  const Scores noisy = must(score(run<Method>(series, site, Forecasts::noisy)));
  site.weather = WeatherChannels::none();
  const Scores never = must(score(run<Method>(series, site, Forecasts::exact)));
  row.insert(row.end(), {papers::fixed(withheld.mae / never.mae, 3), papers::fixed(noisy.mae / never.mae, 3),
                         papers::fixed(100 * *noisy.coverage, 1)});
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<RealSeries> all;
  for (const std::string& name : papers::series_names(argc, argv, {})) {
    all.push_back(RealSeries::read(name));
  }

  papers::print_header("Days 3 to 28: MAE over that of the same time yesterday", {"Series", "edge", "auto"});
  for (const RealSeries& series : all) {
    papers::print_row({series.name, first_weeks<Edge<float>>(series), first_weeks<Auto<float>>(series)});
  }

  papers::print_header(
      "MAE over that of a forecaster that never had weather, and coverage in %",
      {"Series", "edge withheld", "edge noisy", "coverage", "auto withheld", "auto noisy", "coverage"});
  for (const RealSeries& series : all) {
    if (!series.data.weather.empty()) {
      Row row{series.name};
      add_poor_weather<Edge<float>>(series, row);
      add_poor_weather<Auto<float>>(series, row);
      papers::print_row(row);
    }
  }

  Parts parts;
  for (const RealSeries& series : all) {
    parts.add(series);
  }
  parts.print();
}
