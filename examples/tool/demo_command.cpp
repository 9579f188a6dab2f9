#include <algorithm>
#include <cmath>
#include <cstdio>
#include <filesystem>
#include <loadcast/io/files.hpp>
#include <loadcast/io/text_values.hpp>
#include <loadcast/time/regions.hpp>
#include <loadcast/time/sun.hpp>
#include <numbers>
#include <random>

#include "tool/commands.hpp"

namespace tool {
namespace {

using namespace loadcast;
using namespace std::chrono_literals;

constexpr const char* zone_rule = "CET-1CEST,M3.5.0,M10.5.0/3";
constexpr Location location{.latitude = 52.1, .longitude = 5.2};

/// Noise of variance 1 that forgets itself in about `steps`.
class Drift {
 public:
  Drift(unsigned seed, double steps) : random_(seed), memory_(std::exp(-1 / steps)) {}

  double next() {
    const double shock = (static_cast<double>(random_()) / 0x1p31) - 1;
    return value_ = (memory_ * value_) + (std::sqrt(3 * (1 - (memory_ * memory_))) * shock);
  }

 private:
  std::mt19937 random_;
  double memory_;
  double value_ = 0;
};

double hump(double hour, double centre, double width) {
  return std::exp(-std::pow(std::abs(hour - centre) / width, 4));
}

/// Offices and flats with heat pumps and 90 kW of PV, and a meter with a few faults. The last day has weather alone.
std::string synthetic_site() {
  constexpr int days = 150;
  constexpr Instant start = std::chrono::sys_days(2024y / 1 / 22) - 1h;
  const Zone zone = *Zone::parse(zone_rule);
  Drift warmth(1, 400);
  Drift clouds(2, 70);
  Drift passing_clouds(3, 3);
  Drift occupancy(4, 150);
  Drift appliances(5, 2);
  std::string text = "time,load,temperature,irradiance\n";
  double load = 0;
  for (int step = 0; step < 96 * (days + 1) + 4; ++step) {
    const Instant time = start + (step * 15min);
    const double hour = static_cast<double>((zone.to_local(time) - zone.date(time)).count()) / 3600;
    const double clear = std::clamp(0.6 + (0.3 * clouds.next()), 0.1, 1.0);
    const double irradiance = 1000 * clear * std::max(0.0, sun_height(time + 450s, location));
    const double temperature =
        3 + (step / 96.0 * 0.09) + (3 * warmth.next()) + (4 * clear * std::cos((hour - 15) * std::numbers::pi / 12));
    const DayType day = holidays::netherlands.day_type(zone.date(time));
    const double offices = day == DayType::workday ? 48 : (day == DayType::bridge_day ? 22 : 4);
    const double use = (30 + (offices * hump(hour, 12.7, 5)) + (20 * hump(hour, 19.5, 2.4))) *
                       (1 + (0.04 * occupancy.next()) + (0.025 * appliances.next()));
    const double solar = 0.09 * irradiance * (1 + (0.3 * (1 - clear) * passing_clouds.next()));
    const bool stuck = step / 24 == 4 * 101;
    const bool silent = step / 48 == (2 * 118) + 1 || step >= 96 * days;
    load = stuck ? load : use + (1.7 * std::max(0.0, 14 - temperature)) - solar;
    const auto rounded = [](double value) { return io::format_number(std::round(100 * value) / 100); };
    text += io::format_time(time) + "," + (silent ? "" : rounded(step == (96 * 88) + 50 ? 260 : load)) + "," +
            rounded(temperature) + "," + rounded(irradiance) + "\n";
  }
  return text;
}

}  // namespace

io::Status run_demo(const std::string& folder) {
  std::error_code ignored;  // Writing the first file says what is wrong.
  std::filesystem::create_directories(folder, ignored);
  JobArguments job{.holidays = "NL", .latitude = location.latitude, .longitude = location.longitude};
  job.read.file = folder + "/synthetic-site.csv";
  job.read.options.zone = zone_rule;
  const std::string text = synthetic_site();
  LOADCAST_TRY(io::write_file(job.read.file, std::as_bytes(std::span(text))));

  const std::string report = folder + "/report.html";
  std::printf("A synthetic site with PV, in kW: %s\n\n== backtest ==\n", job.read.file.c_str());
  std::fflush(stdout);
  LOADCAST_TRY(run_backtest({.job = job, .report = report, .unit = "kW"}));
  std::printf("\n== forecast of the next 3 hours ==\n");
  std::fflush(stdout);
  job.horizon = "3h";
  LOADCAST_TRY(run_forecast({.job = job}));
  std::printf("\nOpen %s to see the backtest. For your own data, start with --help.\n", report.c_str());
  return {};
}

}  // namespace tool
