// A year's backtest of au_victoria by the tool, beside the Python peers' whole run under the same protocol.
#include <filesystem>
#include <fstream>
#include <string>

#include "support/frame.hpp"

namespace {

std::string series() { return bench::setting("LOADCAST_DATA") + "/series/au_victoria.csv"; }

/// The peers take minutes, so their time is measured once for each build folder.
double peer_seconds(const std::string& script) {
  const std::string record = bench::work_path("peers-seconds.txt");
  double seconds = 0;
  if (std::ifstream(record) >> seconds) {
    bench::figure("backtest/peers", seconds, "s in an earlier run: delete " + record + " to measure again");
    return seconds;
  }
  seconds = bench::seconds_once([&] {
    bench::python("forecaster/run_peers.py",
                  {script, series(), "Australia/Melbourne", "30", "364", bench::work_path("peers.npz")});
  });
  std::ofstream(record) << seconds << '\n';
  return seconds;
}

double tool_seconds(const std::string& method) {
  return bench::seconds_once([&] {
    bench::output_of({bench::source_path("build/release/bin/loadcast"), "backtest", series(), "--zone",
                      "Australia/Melbourne", "--method", method, "--from", "2014-01-01T13:00:00Z", "--every", "7h",
                      "--horizon", "24h", "--quantiles", "0.1,0.5,0.9", "--output", bench::work_path("backtest.csv")});
  });
}

const bench::Part backtest("forecaster/backtest", [] {
  if (bench::setting("LOADCAST_ISA") != "native") {
    return;  // The tool is built with native instructions alone.
  }
  const std::string script = bench::setting("LOADCAST_DATA") + "/../tools/peers.py";
  if (!std::filesystem::exists(script)) {
    bench::require(false, "the backtest's peer, " + script + ", is absent: it comes with the real series");
    return;
  }
  const double peer = peer_seconds(script);
  bench::output_of({bench::source_path("examples/run"), "--help"});
  bench::ratio("backtest/auto/peers", tool_seconds("auto"), peer, 5);
  bench::ratio("backtest/edge/peers", tool_seconds("edge"), peer, 100);
});

}  // namespace
