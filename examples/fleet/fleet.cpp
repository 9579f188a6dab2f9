// mpirun -n RANKS fleet SITES RESULTS [PLACES]: trains on each SITES/NAME.csv, writes RESULTS/NAME.lcm and NAME.csv,
// and lists the sites whose forecasts have been poor. PLACES gives each site's zone, region and place: see places.hpp.
// A site that fails is reported and stops no other. A rerun does only the sites whose forecast is missing or stale.
#include <mpi.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <loadcast/evaluation/replay.hpp>
#include <loadcast/forecaster.hpp>
#include <loadcast/io/files.hpp>
#include <loadcast/io/owned_forecast.hpp>
#include <loadcast/io/read_csv.hpp>
#include <loadcast/io/text_values.hpp>
#include <stdexcept>
#include <string>
#include <vector>

#include "accuracy.hpp"
#include "places.hpp"

namespace {

namespace fs = std::filesystem;
namespace io = loadcast::io;
using Forecaster = loadcast::Forecaster<float>;

/// The library's errors are values. This job prefers exceptions, since std::filesystem throws too.
template <class Outcome>
auto must(Outcome&& outcome) {
  if (!outcome) {
    throw std::runtime_error(outcome.error().message);
  }
  if constexpr (requires { *outcome; }) {
    return std::move(*outcome);
  }
}

/// Its first line is the place that the site was trained for, and its second the accuracy.
fs::path status_file(fs::path output) { return output.replace_extension(".status"); }

std::array<std::string, 2> status_of(const fs::path& output) {
  std::ifstream file(status_file(output));
  std::array<std::string, 2> lines;
  std::getline(std::getline(file, lines[0]), lines[1]);
  return lines;
}

/// Replays the readings before `end` as they came, with the weather known a horizon ahead.
Forecaster trained(const io::Series& series, const fleet::Place& place, loadcast::Instant end) {
  loadcast::Site site{.location = place.location()};
  if (!place.region.empty()) {
    site.holidays = must(loadcast::holidays::find(place.region));
  }
  Forecaster forecaster = must(Forecaster::create(series.site(site)));
  // Earlier models would only be replaced; four weeks let the forecaster weigh the last ones.
  loadcast::Replay replay(series.recording(), {.refits_from = end - std::chrono::days(28)});
  must(replay.run_until(forecaster, end));
  if (replay.failed_refits() > 0) {
    throw std::runtime_error(replay.last_refit_error().message);
  }
  return forecaster;
}

void forecast_site(const fs::path& input, const fleet::Place& place, const fs::path& output) {
  const io::Series series = must(io::read_csv(input.string(), {.zone = place.zone}));
  for (const std::string& note : series.notes) {
    std::printf("%s: %s\n", input.stem().c_str(), note.c_str());
  }
  std::size_t rows = series.load.size();
  while (rows > 0 && !loadcast::is_finite(series.load[rows - 1])) {
    --rows;  // Rows after the last load are the weather forecast.
  }
  if (rows == 0) {
    throw std::runtime_error("the file has no load");
  }
  const loadcast::Grid grid(series.step, series.zone, series.offset);
  const loadcast::Slot slot = grid.slot(series.times[rows - 1]) + 1;
  Forecaster forecaster = trained(series, place, grid.start(slot));
  must(io::save_file(forecaster, fs::path(output).replace_extension(".lcm").string()));

  const std::string status = place.text() + '\n' + fleet::accuracy_line(forecaster.accuracy());
  must(io::write_file(status_file(output).string(), std::as_bytes(std::span(status))));

  const auto forecast = must(io::forecast(forecaster, grid.start(slot)));
  std::string text = "time,forecast,mean\n";
  for (std::size_t row = 0; row < forecast.times.size(); ++row) {
    text += io::format_time(forecast.times[row]) + ',' + io::format_number(forecast.values[row]) + ',' +
            io::format_number(forecast.means[row]) + '\n';
  }
  must(io::write_file(output.string(), std::as_bytes(std::span(text))));
}

struct Tally {
  int done = 0;
  int skipped = 0;
  int failed = 0;
};

std::vector<fs::path> list_sites(const fs::path& sites, const fs::path& places) {
  std::vector<fs::path> inputs(fs::directory_iterator(sites), {});
  std::erase_if(inputs, [&](const fs::path& path) {
    return path.extension() != ".csv" || (!places.empty() && fs::equivalent(path, places));
  });
  std::ranges::sort(inputs);
  return inputs;
}

/// Every rank sees the same list and takes every `ranks`th site.
Tally work(const fs::path& sites, const fs::path& results, const fs::path& places_file, std::size_t rank,
           std::size_t ranks) {
  const fleet::Places places = places_file.empty() ? fleet::Places{} : fleet::read_places(places_file);
  const std::vector<fs::path> inputs = list_sites(sites, places_file);
  fs::create_directories(results);
  if (fs::equivalent(sites, results)) {
    throw std::runtime_error("give the results a folder of their own");
  }
  Tally tally;
  for (std::size_t index = rank; index < inputs.size(); index += ranks) {
    const fs::path output = results / inputs[index].filename();
    try {
      // A result bears the time of the input that it came from, since a newer export may arrive with an older time.
      const fs::file_time_type exported = fs::last_write_time(inputs[index]);
      const auto found = places.find(inputs[index].stem().string());
      if (found == places.end() && !places_file.empty()) {
        throw std::runtime_error("it has no row in " + places_file.string());
      }
      const fleet::Place place = found == places.end() ? fleet::Place{} : found->second;
      if (fs::exists(output) && fs::last_write_time(output) == exported && status_of(output)[0] == place.text()) {
        ++tally.skipped;
      } else {
        forecast_site(inputs[index], place, output);
        fs::last_write_time(output, exported);
        ++tally.done;
      }
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s: %s\n", inputs[index].c_str(), error.what());
      ++tally.failed;
    }
  }
  return tally;
}

}  // namespace

int main(int count, char** arguments) {
  if (count != 3 && count != 4) {
    std::fputs("Usage: mpirun -n RANKS fleet SITES RESULTS [PLACES]\n", stderr);
    return 2;
  }
  MPI_Init(nullptr, nullptr);
  int rank = 0;
  int ranks = 1;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  const fs::path places = count == 4 ? arguments[3] : "";
  Tally own;
  try {
    own = work(arguments[1], arguments[2], places, static_cast<std::size_t>(rank), static_cast<std::size_t>(ranks));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 2);
  }
  const std::array counts{own.done, own.skipped, own.failed};
  std::array<int, 3> all{};
  MPI_Reduce(counts.data(), all.data(), 3, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD);
  if (rank == 0) {  // By now every rank has written its results.
    fleet::PoorSites poor;
    for (const fs::path& input : list_sites(arguments[1], places)) {
      poor.judge(input.stem().string(), status_of(arguments[2] / input.filename())[1]);
    }
    poor.print();
    std::printf("%d done, %d up to date, %d failed\n", all[0], all[1], all[2]);
    std::fflush(stdout);
  }
  MPI_Finalize();
  return all[2] == 0 ? 0 : 1;
}
