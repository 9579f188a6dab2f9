// Gives the trainer the library's own features, so that the network meets the same inputs in training and in use.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/resources.hpp>
#include <loadcast/methods/detail/tiny/target_features.hpp>
#include <numbers>
#include <span>
#include <vector>

namespace {

namespace tiny = loadcast::detail::tiny;
using loadcast::Slot;
using Origin = tiny::OriginFeatures<float>;
using Target = tiny::TargetFeatures<float>;

constexpr std::array channels{tiny::Input::temperature, tiny::Input::irradiance, tiny::Input::wind};

/// A stretch of one series on its local clock, from a midnight.
struct Episode {
  using Scalar = float;

  std::span<const float> loads;
  const float* weather;                 // A row for each of `channels`.
  std::span<const std::uint8_t> kinds;  // For each day, the bits of a DayKind.
  int per_day;
  std::size_t input_count;
  std::vector<tiny::Clock<float>> clocks{};
  Slot weather_end = 0;  // Where the weather forecast runs out.

  int steps_per_day() const { return per_day; }
  float load(Slot slot) const {
    return slot >= 0 && slot < std::ssize(loads) ? loads[static_cast<std::size_t>(slot)] : loadcast::missing<float>();
  }
  std::size_t inputs() const { return input_count; }
  static tiny::Input kind(std::size_t input) { return channels[input]; }
  float input(std::size_t input, Slot slot) const {
    return slot >= 0 && slot < weather_end ? weather[(input * loads.size()) + static_cast<std::size_t>(slot)]
                                           : loadcast::missing<float>();
  }
  Slot days_before(Slot slot, int days) const { return slot - (Slot{days} * per_day); }
  tiny::Clock<float> clock(Slot slot) const {
    const int within = static_cast<int>(std::max<Slot>(slot, 0));
    tiny::Clock<float> clock = clocks[static_cast<std::size_t>(within % per_day)];
    clock.day = within / per_day;
    return clock;
  }
  tiny::DayKind day_kind(int day) const {
    const int within = day < 0 ? (day % 7) + 7 : (day < std::ssize(kinds) ? day : day - 7);
    const unsigned bits = kinds[static_cast<std::size_t>(within)];
    return {.off = (bits & 1U) != 0, .holiday = (bits & 2U) != 0, .year_end = (bits & 4U) != 0};
  }
};

template <class Values>
void append(float*& out, const Values& values) {
  if constexpr (std::is_same_v<typename Values::value_type, float>) {
    out = std::ranges::copy(values, out).out;
  } else {
    for (const auto& row : values) {
      append(out, row);
    }
  }
}

}  // namespace

/// The sizes that the arrays of `loadcast_describe` depend on.
extern "C" void loadcast_sizes(std::int64_t* out) {
  std::ranges::copy(std::array{tiny::days, Origin::site_size, Origin::day_size, Origin::gap_count, Target::common_size,
                               Target::token_size, Target::term_count},
                    out);
}

/// Learns the weather's effect along an episode of at least 8 days, and describes `count` ascending origins on the way.
/// Each row of `plan` holds an origin, the end of its weather forecast, and `targets` targets.
/// `out` points to the arrays of `Batch` in features.py, in their order. Returns false if memory ran out.
extern "C" bool loadcast_describe(const float* loads, const float* weather, const std::uint8_t* kinds, int days,
                                  int per_day, int inputs, const std::int64_t* plan, int count, int targets,
                                  float** out) {
  Episode episode{.loads = {loads, static_cast<std::size_t>(days) * static_cast<std::size_t>(per_day)},
                  .weather = weather,
                  .kinds = {kinds, static_cast<std::size_t>(days)},
                  .per_day = per_day,
                  .input_count = static_cast<std::size_t>(inputs)};
  for (int step = 0; step < per_day; ++step) {
    const float angle = 2 * std::numbers::pi_v<float> * (static_cast<float>(step) + 0.5F) / static_cast<float>(per_day);
    episode.clocks.push_back({.sine = std::sin(angle), .cosine = std::cos(angle)});
  }
  tiny::WeatherEffect<float> effect;
  if (!effect.allocate(std::span(channels).first(episode.inputs()), loadcast::Resources().memory())) {
    return false;
  }
  const int hour = tiny::steps_in_hours(per_day, 1, 1);
  Slot learned = hour - 1;
  Origin origin;
  Target target;
  for (const std::int64_t* row = plan; count-- > 0; row += 2 + targets) {
    episode.weather_end = row[1];
    for (; learned < row[0] && inputs > 0; learned += hour) {
      effect.learn(episode, learned);
    }
    origin.describe(episode, effect, row[0]);
    append(out[0], origin.site);
    append(out[1], origin.day);
    append(out[2], origin.gaps);
    for (const Slot slot : std::span(row + 2, static_cast<std::size_t>(targets))) {
      if (!target.describe(episode, effect, origin, slot)) {
        target = {};
      }
      append(out[3], target.common);
      append(out[4], target.token);
      append(out[5], target.terms);
      append(out[6], target.prior);
      append(out[7], std::array{target.centre, target.unit, origin.last, origin.scale});
    }
  }
  return true;
}
