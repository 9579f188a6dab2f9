#pragma once

#include <chrono>
#include <fstream>
#include <loadcast/evaluation/scores.hpp>
#include <string>

#include "papers/support.hpp"
#include "support/frame.hpp"

// A year's backtest of au_victoria, from the CSV file to the forecasts, beside that of the LightGBM peer.
namespace backtests {

inline constexpr std::chrono::hours every(7);  // Between origins, so that all hours of the day occur.

/// Of the next 24 hours, from the series' first origin on.
template <class Method>
loadcast::Backtest<float> run(const papers::RealSeries& series, const loadcast::Recording& recording,
                              loadcast::BacktestOptions plan = {}) {
  auto forecaster = papers::must(loadcast::Forecaster<float, Method>::create(series.site()));
  plan.from = series.first_origin;
  plan.every = every;
  plan.keep_members = false;
  auto result = papers::must(loadcast::Backtest<float>::run(forecaster, recording, plan));
  bench::require(result.summary().failed_refits == 0, series.name + ": a refit failed");
  return result;
}

struct Peer {
  double seconds = 0;
  double error = 0;
  double forecasts = 0;
};

/// It is measured once for each build folder.
inline Peer lightgbm() {
  const std::string record = bench::work_path("lightgbm-backtest.txt");
  Peer peer;
  if (std::ifstream(record) >> peer.seconds >> peer.error >> peer.forecasts) {
    bench::figure("backtest/lightgbm", peer.seconds, "s in an earlier run: delete " + record + " to measure again");
    return peer;
  }
  const auto figures = bench::python("forecaster/lightgbm_peer.py", {"au_victoria"});
  peer = {figures.at("seconds"), figures.at("error"), figures.at("forecasts")};
  std::ofstream(record) << peer.seconds << ' ' << peer.error << ' ' << peer.forecasts << '\n';
  return peer;
}

template <class Method>
void measure(const Peer& peer) {
  const std::string name = "backtest/" + std::string(Method::name) + "/lightgbm";
  double error = 0;
  const double seconds = bench::seconds_once([&] {
    const auto series = papers::RealSeries::read("au_victoria");
    const auto backtest = run<Method>(series, series.recording());
    bench::require(backtest.origins() == static_cast<std::size_t>(peer.forecasts), name + ": the origins differ");
    error = papers::must(loadcast::score(backtest)).mae;
  });
  bench::ratio(name, seconds, peer.seconds, 0);
  bench::figure(name + "/mae", error / peer.error, "of the peer's");
}

}  // namespace backtests
