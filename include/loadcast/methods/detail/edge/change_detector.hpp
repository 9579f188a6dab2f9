#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/grid.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Tests the forecast that serves against a few accounts of a change, each with a CUSUM (Page 1954).
/// Evidence is counted in usual errors times hours, so it has no unit and does not depend on the step.
template <Real T>
class ChangeDetector {
 public:
  enum Kind : std::uint8_t {
    gain,    ///< The load is a multiple of what the long-memory members expect.
    unit,    ///< It is off the site's scale.
    daily,   ///< It strays from that as it did a day before,
    weekly,  ///< or a week before.
    undone,  ///< It is what they expect again.
    kinds,
  };

  struct Sample {
    Slot slot;
    T hours;
    T load;
    bool off_scale;
    T served;            ///< The day-ahead forecast that is tested.
    T served_error;      ///< Its usual absolute error,
    T served_error_now;  ///< and that at this time of day.
    T gain;              ///< The load's size over that of `expected`, as far as `served` knows it.
    T expected;          ///< By the long-memory members.
    T expected_error;
    T expected_error_now;
    std::array<T, 2> earlier_loads;  ///< A day and a week before, if they strayed far from what was expected.
  };

  void update(const Sample& sample) noexcept {
    const T error = std::abs(sample.load - sample.served);
    add(gain, sample, gain_evidence(sample, error));
    add(unit, sample, sample.off_scale ? most_an_hour : -most_an_hour);
    for (const Kind kind : {daily, weekly}) {
      const T earlier = sample.earlier_loads[kind - daily];
      const T saved = is_finite(earlier) ? error - (repeat_margin * std::abs(sample.load - earlier)) : 0;
      add(kind, sample, (saved / sample.served_error) - repeat_drift);
    }
    const T saved = (error - std::abs(sample.load - sample.expected)) / sample.expected_error;
    add(undone, sample, std::min(advantage * saved, most_an_hour) - undone_drift);
  }

  T evidence(Kind kind) const noexcept { return runs_[kind].evidence; }

  /// The first interval that bore the evidence.
  Slot start(Kind kind) const noexcept { return runs_[kind].start; }

  /// The load's size over that of what was expected, in the run of `gain`.
  T ratio() const noexcept { return expected_ > 0 ? loads_ / expected_ : 1; }

  void archive(Archive& archive) noexcept { archive(runs_, loads_, expected_); }

  static constexpr T most_an_hour = T{2.5F};  // So that a few hours, however odd, prove no new level.

 private:
  static constexpr T advantage = T{1.5F};  // Evidence for each usual error that an account saves.
  static constexpr T gain_drift =
      T{0.5F};  // A level that is off by a third of the usual error is the members' to follow.
  static constexpr T repeat_drift = T{0.25F};  // Chance repeats fade within days.
  static constexpr T undone_drift = T{0.1F};   // Two nights without a nightly load must add up.
  static constexpr T repeat_margin = 2;        // A repeat counts once it halves the error.
  static constexpr T large_gain = T{1.6F};     // Less may be a heat wave. If it lasts, it counts as `daily`.
  static constexpr T least_gain = T{0.05F};    // Below it, a load's noise no longer shrinks in proportion.

  struct Run {
    T evidence = 0;
    Slot start = 0;

    void archive(Archive& archive) noexcept {
      archive(evidence, start);
      archive.check(plausible_slot(start));
    }
  };

  void add(Kind kind, const Sample& sample, T evidence) noexcept {
    Run& run = runs_[kind];
    run.start = run.evidence > 0 ? run.start : sample.slot;
    run.evidence = is_finite(evidence) ? std::max<T>(run.evidence + (evidence * sample.hours), 0) : 0;
  }

  /// The log-likelihood ratio of Laplace errors whose size follows the gain, but no more than the error that it saves:
  /// a site that rests is easy to forecast with any gain.
  T gain_evidence(const Sample& sample, T error) noexcept {
    const bool running = runs_[gain].evidence > 0;
    loads_ = (running ? loads_ : 0) + std::abs(sample.load);
    expected_ = (running ? expected_ : 0) + std::abs(sample.expected);
    const T ratio = this->ratio();
    const T left = std::abs(sample.load - (ratio * sample.expected));
    const T saved = (advantage * (error - left) / sample.served_error) - gain_drift;
    if (saved <= 0 || (ratio < large_gain * sample.gain && large_gain * ratio > sample.gain)) {
      return std::min(saved, -gain_drift);
    }
    const T scale = std::max(ratio * sample.expected_error_now, least_gain * sample.served_error_now);
    const T likelier = std::log(sample.served_error_now / scale) + (error / sample.served_error_now) - (left / scale);
    return std::min({saved, likelier - gain_drift, most_an_hour});
  }

  std::array<Run, kinds> runs_{};
  T loads_ = 0;  // Sums of sizes over the run of `gain`.
  T expected_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
