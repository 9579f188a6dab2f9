#pragma once

#include <string>

#include "tool/job.hpp"

namespace tool {

/// What `forecast` and `backtest` add to their medians and quantiles.
struct OutputArguments {
  bool mean = false;
  std::size_t paths = 0;
  std::string totals;
};

struct BacktestArguments {
  JobArguments job;
  std::string quantiles = "0.1,0.5,0.9";
  std::string from;
  std::string to;
  std::string every;
  std::string warm_up;
  std::string output;
  std::string report;
  std::string unit;
  OutputArguments wanted;
};

/// For `forecast` and `train`.
struct ModelArguments {
  JobArguments job;
  std::string quantiles = "0.1,0.5,0.9";
  std::string model;
  std::string unit;
  std::string format = "csv";
  OutputArguments wanted;
};

struct ScheduleArguments {
  JobArguments job;
  int budget = 0;
  std::string deadline;
  double setup_seconds = 0;
  double forecast_seconds = 0;
  int sites = 1;
  bool search = false;
  bool fill = false;
  std::string weights;
  std::string every;
  std::string from;
};

io::Status run_backtest(const BacktestArguments& arguments);
io::Status run_forecast(const ModelArguments& arguments);
io::Status run_train(const ModelArguments& arguments);
io::Status run_inspect(const std::string& model);
io::Status run_schedule(ScheduleArguments arguments);
io::Status run_split(JobArguments arguments);
io::Status run_demo(const std::string& folder);

}  // namespace tool
