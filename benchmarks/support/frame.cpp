#include "support/frame.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <limits>
#include <utility>

namespace bench {
namespace {

bool failed = false;

std::map<std::string, std::function<void()>>& parts() {
  static std::map<std::string, std::function<void()>> all;
  return all;
}

class BestTime final : public benchmark::BenchmarkReporter {
 public:
  double seconds = std::numeric_limits<double>::infinity();

  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type == Run::RT_Iteration) {
        seconds = std::min(seconds, run.cpu_accumulated_time / static_cast<double>(run.iterations));
      }
    }
  }
};

double cpu_seconds() {
  double sum = 0;
  for (const auto who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage usage{};
    getrusage(who, &usage);
    for (const timeval& time : {usage.ru_utime, usage.ru_stime}) {
      sum += static_cast<double>(time.tv_sec) + (1e-6 * static_cast<double>(time.tv_usec));
    }
  }
  return sum;
}

void print_time(double seconds) {
  if (seconds < 1e-3) {
    std::printf(" %10.3fus", seconds * 1e6);
  } else if (seconds < 1) {
    std::printf(" %10.3fms", seconds * 1e3);
  } else {
    std::printf(" %11.3fs", seconds);
  }
}

}  // namespace

Part::Part(const std::string& name, std::function<void()> run) { parts()[name] = std::move(run); }

double seconds_per_iteration(const std::function<void(benchmark::State&)>& loop) {
  BestTime best;
  benchmark::RegisterBenchmark("loop", loop)->MeasureProcessCPUTime()->MinTime(0.04)->Repetitions(5);
  benchmark::RunSpecifiedBenchmarks(&best);
  benchmark::ClearRegisteredBenchmarks();
  return best.seconds;
}

double seconds_once(const std::function<void()>& work) {
  const double before = cpu_seconds();
  work();
  return cpu_seconds() - before;
}

void ratio(const std::string& name, double ours, double peer, double target) {
  std::printf("%-40s", name.c_str());
  print_time(ours);
  print_time(peer);
  if (target > 0) {
    std::printf(" %8.2f %7g\n", peer / ours, target);
  } else {
    std::printf(" %8.2f %7s\n", peer / ours, "-");
  }
  require(peer / ours >= target || setting("LOADCAST_ISA") != "native", name + " misses its target");
}

void figure(const std::string& name, double value, const std::string& unit) {
  std::printf("# %-38s %12.4g %s\n", name.c_str(), value, unit.c_str());
}

void require(bool holds, const std::string& message) {
  if (!holds) {
    std::fprintf(stderr, "FAILED: %s\n", message.c_str());
    failed = true;
  }
}

void require_error_near(const std::string& name, double ours, double peer) {
  std::printf("# %-38s %12.4f %12.4f test error\n", name.c_str(), ours, peer);
  require(ours <= 1.02 * peer, name + ": the test error is over 2 % above the peer's");
}

void require_agreement(const std::string& name, std::span<const float> ours, std::span<const float> peer,
                       double tolerance) {
  const auto near = [&](float one, float other) { return std::abs(one - other) <= tolerance; };
  require(!ours.empty() && std::ranges::equal(ours, peer, near), name + ": the outputs differ from the peer's");
}

}  // namespace bench

/// Runs the parts whose name starts with the argument.
int main(int argc, char** argv) {
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  benchmark::Initialize(&argc, argv);
  const std::string wanted = argc > 1 ? argv[1] : "";
  bool found = false;
  for (const auto& [name, run] : bench::parts()) {
    if (name.starts_with(wanted)) {
      found = true;
      run();
    }
  }
  bench::require(found, "there is no benchmark called " + wanted);
  return bench::failed ? 1 : 0;
}
