// gateway CHECKPOINT: the main loop of an edge gateway, on one thread. Standard input stands in for its message bus:
//   load SECONDS KILOWATTS    a reading, at a Unix time
//   weather SECONDS CELSIUS   a forecast temperature
// After each reading it prints `SECONDS NEXT PEAK`: the next interval's load, and the day's highest 90 % quantile.
// It may be killed at any moment. Started again, it goes on from its checkpoint and skips the readings that it has.
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <loadcast/forecaster.hpp>
#include <loadcast/io/files.hpp>
#include <optional>
#include <string>
#include <utility>

namespace {

using namespace std::chrono_literals;
using Forecaster = loadcast::Forecaster<float>;
using loadcast::Instant;

constexpr loadcast::Site site{.step = 1h, .horizon = 24h, .weather = {.irradiance = false}};
constexpr auto checkpoint_every = 24h;
constexpr int slices_per_reading = 100;
constexpr auto longest_replay = std::chrono::days(35);  // A reading from further back tells of a clock that was wrong.

template <class Outcome>
bool succeeded(const Outcome& outcome) {
  if (!outcome) {
    std::fprintf(stderr, "%s\n", std::string(outcome.error().message).c_str());
  }
  return outcome.has_value();
}

/// Moves a file to a name that no other has.
bool set_aside(const std::string& path) {
  std::string aside = path + ".unreadable";
  for (int number = 2; access(aside.c_str(), F_OK) == 0; ++number) {
    aside = path + ".unreadable" + std::to_string(number);
  }
  return std::rename(path.c_str(), aside.c_str()) == 0;
}

/// A gateway must run even if its checkpoint is lost or damaged. One that may be sound, though it cannot be used now,
/// is never overwritten.
std::optional<Forecaster> restore_or_create(const std::string& path) {
  auto restored = loadcast::io::load_file<Forecaster>(path);
  if (succeeded(restored)) {
    if (restored->site().step != site.step || restored->site().horizon != site.horizon) {
      std::fputs("The checkpoint has another step or horizon: remove it to start afresh.\n", stderr);
      return std::nullopt;
    }
    succeeded(restored->set_calendar(site.zone, site.holidays));  // An update may have brought a new one.
    return std::move(*restored);
  }
  const loadcast::ErrorCode cause = restored.error().code;
  if (cause != loadcast::ErrorCode::not_found && (cause != loadcast::ErrorCode::corrupt_file || !set_aside(path))) {
    return std::nullopt;
  }
  std::fputs("Starting afresh.\n", stderr);
  auto created = Forecaster::create(site);
  return succeeded(created) ? std::optional(std::move(*created)) : std::nullopt;
}

class Gateway {
 public:
  Gateway(Forecaster forecaster, std::string path)
      : forecaster_(std::move(forecaster)), path_(std::move(path)), saved_(forecaster_.newest_reading()) {}

  void on_weather(Instant time, double celsius) {
    succeeded(forecaster_.expect(time, {.temperature = static_cast<float>(celsius)}));
  }

  void on_load(Instant time, double kilowatts) {
    if (replaying_ && time <= *saved_ && *saved_ - time <= longest_replay) {
      if (!std::exchange(told_of_replay_, true)) {
        std::fputs("Skipping readings that are not newer than the checkpoint.\n", stderr);
      }
      return;
    }
    replaying_ = false;
    if (!succeeded(forecaster_.observe(time, kilowatts))) {
      return;
    }
    publish(time + site.step);
    train_a_little();
    // A refit under way is not saved, so the checkpoint waits for its end.
    if (!refit_ && (!saved_ || std::chrono::abs(time - *saved_) >= checkpoint_every) &&
        succeeded(loadcast::io::save_file(forecaster_, path_))) {
      saved_ = time;
    }
  }

 private:
  void publish(Instant origin) {
    static constexpr std::array levels{0.9};
    std::array<float, 24> values{};
    std::array<float, 24> upper{};
    if (succeeded(forecaster_.forecast(origin, {.values = values, .levels = levels, .quantiles = upper}))) {
      std::printf("%lld %.4f %.4f\n", static_cast<long long>(origin.time_since_epoch().count()),
                  static_cast<double>(values[0]), static_cast<double>(std::ranges::max(upper)));
      std::fflush(stdout);
    }
  }

  /// The old models serve until the new ones are adopted, and also if the refit fails.
  void train_a_little() {
    if (!refit_ && forecaster_.refit_due()) {
      if (auto job = forecaster_.prepare_refit(); succeeded(job)) {
        refit_.emplace(std::move(*job));
      }
    }
    for (int slice = 0; refit_ && slice < slices_per_reading; ++slice) {
      if (!succeeded(refit_->step())) {
        refit_.reset();
      } else if (refit_->done()) {
        const auto outcome = forecaster_.adopt(std::move(*refit_));
        const bool adopted = succeeded(outcome) && *outcome == loadcast::RefitOutcome::adopted;
        std::fprintf(stderr, "Refit %s\n", adopted ? "adopted" : "declined");
        refit_.reset();
      }
    }
  }

  Forecaster forecaster_;
  std::string path_;
  std::optional<Instant> saved_;
  bool replaying_ = saved_.has_value();
  bool told_of_replay_ = false;
  std::optional<Forecaster::Refit> refit_;
};

}  // namespace

int main(int count, char** arguments) {
  if (count != 2) {
    std::fputs("Usage: gateway CHECKPOINT < messages\n", stderr);
    return 2;
  }
  auto forecaster = restore_or_create(arguments[1]);
  if (!forecaster) {
    return 1;
  }
  Gateway gateway(std::move(*forecaster), arguments[1]);
  for (std::array<char, 128> line{}; std::fgets(line.data(), line.size(), stdin) != nullptr;) {
    long long seconds = 0;
    double value = 0;
    if (std::sscanf(line.data(), "load %18lld %lf", &seconds, &value) == 2) {
      gateway.on_load(Instant(std::chrono::seconds(seconds)), value);
    } else if (std::sscanf(line.data(), "weather %18lld %lf", &seconds, &value) == 2) {
      gateway.on_weather(Instant(std::chrono::seconds(seconds)), value);
    } else {
      std::fputs("Skipped a line that is neither `load SECONDS KILOWATTS` nor `weather SECONDS CELSIUS`.\n", stderr);
    }
  }
}
