#pragma once

#include <chrono>
#include <cmath>
#include <cstdio>
#include <loadcast/methods/forecast.hpp>
#include <map>
#include <sstream>
#include <string>

// Finds the sites whose forecasts have been poor, from what each forecaster reports of itself.
namespace fleet {

/// Skill, coverage, and the error and the bias as shares of the load. Empty while it is too early to tell.
inline std::string accuracy_line(const loadcast::Result<loadcast::Accuracy>& accuracy) {
  if (!accuracy || accuracy->span < std::chrono::days(7) || !accuracy->skill || accuracy->mean_load <= 0) {
    return {};
  }
  std::ostringstream line;
  line << *accuracy->skill << ' ' << accuracy->coverage << ' ' << accuracy->mae / accuracy->mean_load << ' '
       << accuracy->bias / accuracy->mean_load << '\n';
  return line.str();
}

class PoorSites {
 public:
  void judge(const std::string& name, const std::string& line) {
    constexpr double least_coverage = 0.65;  // Chance alone hardly takes two weeks of an 80 % band below it.
    Figures site{.name = name};
    double skill = 0;
    if (std::istringstream(line) >> skill >> site.coverage >> site.error >> site.bias &&
        (skill < 0 || site.coverage < least_coverage)) {
      by_skill_.emplace(skill, site);
    }
  }

  /// The worst first.
  void print() const {
    for (const auto& [skill, site] : by_skill_) {
      std::printf(
          "poor: %s: skill %.2f against last week, error %.0f %% and bias %.0f %% of the load, %.0f %% in band\n",
          site.name.c_str(), skill, 100 * site.error, 100 * site.bias, 100 * site.coverage);
    }
  }

 private:
  struct Figures {
    std::string name;
    double coverage = 0;
    double error = 0;
    double bias = 0;
  };

  std::multimap<double, Figures> by_skill_;
};

}  // namespace fleet
