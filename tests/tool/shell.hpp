#pragma once

#include <doctest/doctest.h>
#include <sys/wait.h>

#include <chrono>
#include <cstdlib>
#include <string>

#include "support/synthetic_site.hpp"
#include "tool/scratch_folder.hpp"

namespace support {

inline bool has(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

/// Runs the tool in a folder whose site.csv has 28 days of hourly load from 4 March 2024, and a day more of weather.
struct Shell {
  ScratchFolder folder;
  std::string out;
  std::string errors;

  Shell() { write_site("site.csv", 0, 28); }

  void write_site(const std::string& name, int first_day, int end_day) const {
    const SyntheticSite site;
    std::string text = "time,load,temperature,holiday,tariff\n";
    for (int hour = 24 * first_day; hour < 24 * (end_day + 1); ++hour) {
      const loadcast::Instant time = SyntheticSite::start + std::chrono::hours(hour);
      text += std::to_string(time.time_since_epoch().count()) + "," +
              (hour < 24 * end_day ? std::to_string(site.load(time)) : "") + "," +
              std::to_string(site.temperature(time)) + (hour / 24 == 8 ? ",1," : ",0,") + std::to_string(hour % 3) +
              "\n";
    }
    folder.write(name, text);
  }

  int run(const std::string& arguments, const std::string& before = "") {
    const std::string command =
        "cd '" + (folder / "") + "'; " + before + " '" LOADCAST_TOOL "' >out 2>errors " + arguments;
    const int status = std::system(command.c_str());
    out = folder.read("out");
    errors = folder.read("errors");
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  }

  void succeeds(const std::string& arguments) {
    const int status = run(arguments);
    REQUIRE_MESSAGE(status == 0, arguments, ": ", errors);
  }

  void fails(const std::string& arguments, int expected, const std::string& message) {
    const int status = run(arguments);
    CHECK_MESSAGE((status == expected && has(errors, message) && out.empty()), arguments, ": ", status, " ", errors);
  }
};

}  // namespace support
