#pragma once

#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/evaluation/backtest.hpp>
#include <loadcast/io/series.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// What the papers' comparisons share: the real series, a backtest, and Markdown tables.
namespace papers {

/// The value, or the program ends with the error.
template <class Value, class Error>
Value must(loadcast::Result<Value, Error> result) {
  if (!result) {
    std::fprintf(stderr, "%s\n", std::string(result.error().message).c_str());
    std::exit(1);
  }
  if constexpr (!std::is_void_v<Value>) {
    return std::move(*result);
  }
}

struct RealSeries {
  std::string name;
  loadcast::io::Series data;
  loadcast::Instant first_origin;  ///< Where its test period starts.

  /// Averaged to `step`, if that is given.
  static RealSeries read(const std::string& name, std::optional<loadcast::Duration> step = {});

  /// Both borrow from this series.
  loadcast::Site site(loadcast::Duration horizon = std::chrono::hours(24)) const {
    return data.site({.horizon = horizon});
  }
  loadcast::Recording recording() const { return data.recording(); }
};

/// Every series in index.csv.
std::vector<std::string> all_series_names();

/// The series named on the command line, or else `usual`.
std::vector<std::string> series_names(int argc, char** argv, const std::vector<std::string>& usual);

inline double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// Over the series' test period unless `plan` says otherwise, and without quantiles.
template <class Method>
loadcast::Backtest<float> backtest(const RealSeries& series, loadcast::Duration horizon,
                                   const typename Method::Options& options, loadcast::BacktestOptions plan = {}) {
  auto forecaster = must(loadcast::Forecaster<float, Method>::create(series.site(horizon), options));
  plan.from = plan.from.value_or(series.first_origin);
  plan.levels = {};
  auto result = must(loadcast::Backtest<float>::run(forecaster, series.recording(), plan));
  if (result.summary().failed_refits > 0) {
    must(loadcast::Status(result.summary().last_refit_error));
  }
  return result;
}

/// Starts a table under a caption.
void print_header(const std::string& caption, const std::vector<std::string>& columns);
void print_row(const std::vector<std::string>& cells);

/// With that many decimals; a dash where there is no value.
std::string fixed(loadcast::Result<double> value, int decimals);
std::string percent(loadcast::Result<double> fraction, int decimals);

}  // namespace papers
