#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <limits>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/io/read_csv.hpp>
#include <numbers>
#include <string>

#include "support/frame.hpp"

namespace {

using namespace std::chrono_literals;

struct Layout {
  bool offsets = false;  ///< Times are central European with their offset, and not UTC without one.
  bool weather = false;  ///< Temperature and irradiance follow the load.
};

void add_cell(std::string& row, double value, int decimals) {
  std::array<char, 32> text{','};
  row.append(text.data(),
             std::to_chars(&text[1], text.data() + text.size(), value, std::chars_format::fixed, decimals).ptr);
}

/// Ten synthetic years of minutes. About once a week a load is empty, and as often the logger stops for up to an hour.
void write_file(const std::string& path, Layout layout) {
  constexpr std::size_t week = std::size_t{7} * 1440;
  constexpr loadcast::Instant first = std::chrono::sys_days(std::chrono::year(2015) / 1 / 1);
  constexpr loadcast::Instant end = std::chrono::sys_days(std::chrono::year(2025) / 1 / 1);
  const loadcast::Zone zone = *loadcast::Zone::parse(layout.offsets ? "CET-1CEST,M3.5.0,M10.5.0/3" : "UTC");
  loadcast::detail::Random random;
  std::ofstream file(path, std::ios::binary);
  file << (layout.weather ? "time,load,temperature,irradiance\n" : "time,load\n");
  std::string row;
  for (loadcast::Instant time = first; time < end; time += 1min * (random.below(week) > 0 ? 1 : 2 + random.below(60))) {
    const loadcast::Duration offset = zone.offset(time);
    const double sun = -std::cos(2 * std::numbers::pi * static_cast<double>((time - first) / 1min) / 1440);
    row = loadcast::io::format_time(time + offset);
    row.pop_back();
    if (layout.offsets) {
      row += offset == 1h ? "+01:00" : "+02:00";
    } else {
      row[10] = ' ';
    }
    if (random.below(week) > 0) {
      add_cell(row, 110 + (50 * sun) + (40 * random.uniform()), 3);
    } else {
      row += ',';
    }
    if (layout.weather) {
      add_cell(row, 6 + (8 * sun) + random.uniform(), 1);
      add_cell(row, std::max(sun, 0.0) * 800 * random.uniform(), 0);
    }
    file << row << '\n';
  }
  bench::require(file.flush().good(), "could not write " + path);
}

void beside_pandas(const std::string& name, Layout layout) {
  constexpr int runs = 3;  // As in peer.py.
  const std::string path = bench::work_path("minutes.csv");
  write_file(path, layout);
  const auto peer = bench::python("reading/peer.py", {path, layout.offsets ? "offsets" : "bare"});
  double ours = std::numeric_limits<double>::infinity();
  for (int run = 0; run < runs; ++run) {
    loadcast::io::Result<loadcast::io::Series> series = loadcast::io::Series{};
    ours = std::min(ours, bench::seconds_once([&] { series = loadcast::io::read_csv(path); }));
    if (!series) {
      return bench::require(false, series.error().message);
    }
    // Weighted by the time of day in UTC, the sum shows a load at a wrong time too.
    double sum = 0;
    for (std::size_t at = 0; at < series->load.size(); ++at) {
      const auto seconds = static_cast<double>((series->times[at].time_since_epoch() % 24h).count());
      sum += loadcast::is_finite(series->load[at]) ? seconds * series->load[at] : 0;
    }
    bench::require(std::abs((sum / peer.at("sum")) - 1) < 1e-10, name + ": the loads differ from the peer's");
    bench::require(series->weather.size() == (layout.weather ? 2U : 0U), name + ": the weather was not read");
  }
  bench::ratio(name + "/pandas", ours, peer.at("c"), 2);
  bench::figure(name + "/pyarrow", peer.at("pyarrow"), "s");
  bench::figure(name + "/pyarrow", peer.at("pyarrow") / ours, "times our time");
  bench::figure(name, 1e-6 * static_cast<double>(std::filesystem::file_size(path)) / ours, "MB/s");
  std::filesystem::remove(path);
}

const bench::Part plain("reading/plain", [] { beside_pandas("csv/plain", {}); });
const bench::Part weather("reading/weather", [] { beside_pandas("csv/weather", {.weather = true}); });
const bench::Part offsets("reading/offsets", [] { beside_pandas("csv/offsets", {.offsets = true}); });
const bench::Part both("reading/both",
                       [] { beside_pandas("csv/offsets+weather", {.offsets = true, .weather = true}); });

}  // namespace
