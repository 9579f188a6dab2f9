#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <loadcast/features/split_pv.hpp>
#include <loadcast/io/csv_writer.hpp>
#include <vector>

#include "tool/commands.hpp"

namespace tool {
namespace {

/// Without the last digits, which a sum's rounding fills.
double tidy(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.13g", value);
  return std::strtod(text.data(), nullptr);
}

}  // namespace

io::Status run_split(JobArguments arguments) {
  using namespace loadcast;
  arguments.method = "seasonal-naive";  // Only its site is used.
  const io::Result<Job> job = prepare_job(arguments);
  LOADCAST_TRY(job);
  const io::Series& series = job->series;
  std::vector<double> pv(series.times.size());
  const Result<double> highest = split_pv(job->engines.front()->site(), series.recording(), pv);
  if (!highest) {
    return explained(highest.error());
  }
  // Five digits of the largest generation are kept, since more would claim too much.
  const double rounding = *highest > 0 ? std::pow(10, std::max(4 - std::floor(std::log10(*highest)), 0.0)) : 1;
  const auto rounded = [&](double value) { return std::ceil(value * rounding) / rounding; };
  remark(*highest > 0 ? "found PV that gives up to " + io::format_number(rounded(*highest)) + " under a clear sky"
                      : "found no PV: the load neither turns negative nor falls below the night's as the sun climbs");
  io::CsvWriter writer(stdout);
  writer.text("time").text("load").text("consumption").text("pv").end_row();
  for (std::size_t row = 0; row < pv.size(); ++row) {
    const double generation = rounded(pv[row]);
    writer.time(series.times[row])
        .number(series.load[row])
        .number(tidy(series.load[row] + generation))
        .number(generation);
    writer.end_row();
  }
  return writer.finish();
}

}  // namespace tool
