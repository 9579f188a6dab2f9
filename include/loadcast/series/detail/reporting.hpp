#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/time/time.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Tells the silence of a sensor that reports only changes from a regular meter's outage.
///
/// Such a sensor falls silent when its load switches off, or reports at uneven times. A regular meter goes on reporting
/// while its load rests, and its outages come at any time.
class Reporting {
 public:
  using Spacings = std::array<Duration, 4>;  ///< The latest times between readings, newest first.

  /// The longest period that a meter can be given.
  static constexpr Duration longest_hold = std::chrono::days(31);

  /// Takes a power of `to`, after one of `from`, when `highest` is the highest so far. Returns whether `from` held
  /// throughout, if the time between them was `silent`.
  bool add_power(const Spacings& spacings, double from, double to, double highest, bool silent) noexcept {
    const Duration spacing = spacings[0];
    const bool on_beat = alike(spacing, spacings[1]);
    const bool switched =
        switch_ratio * std::min(std::abs(from), std::abs(to)) < std::max(std::abs(from), std::abs(to));
    const bool rested = rest_ratio * std::abs(from) <= std::max(highest, std::abs(to));
    const bool holds = silent && weigh(shows_change(spacings, switched, rested)) && spacing <= longest_hold;

    count_beat(spacing, on_beat && !silent, from == to || (rested && !switched));
    if (spacings[1] > Duration{} && !on_beat && !in_whole_intervals(spacing)) {
      uneven_ = raised(uneven_, 2 * fewest_uneven);
    } else if (uneven_ > 0) {
      --uneven_;
    }
    switches_ = switched ? raised(switches_, fewest_switches) : std::uint8_t{0};
    fell_ = std::abs(to) < std::abs(from);
    return holds;
  }

  /// Takes a counter's `increase`. Returns whether the counter stood still, if it was `silent` and rose by no more than
  /// `one_report` can bring. A regular meter does the same when its clock is set forward.
  bool add_increase(const Spacings& spacings, double increase, double one_report, bool silent) noexcept {
    const bool small = increase >= 0 && increase <= one_report;
    const bool stood = silent && weigh(small) && small && spacings[0] <= longest_hold;
    count_beat(spacings[0], alike(spacings[0], spacings[1]) && !silent, increase == 0);
    return stood;
  }

  void archive(Archive& archive) noexcept {
    archive(beat_seconds_, idle_beats_, uneven_, switches_, fell_, evidence_);
    archive.check(evidence_ <= most_evidence);
  }

 private:
  static constexpr double switch_ratio = 4;  // A load that changes by more was switched, and did not drift.
  static constexpr double rest_ratio = 50;   // Standby is a smaller part of a device's highest load.
  static constexpr Duration fastest_meter = std::chrono::minutes(5);  // Billing intervals are multiples of this.
  static constexpr Duration regular_span = std::chrono::days(1);      // A beat that is kept so long is a meter's,
  static constexpr std::uint8_t regular_idle_beats = 6;               // and so is one kept with nothing to report.
  static constexpr std::uint8_t fewest_uneven = 3;                    // One lost reading makes two spacings uneven.
  static constexpr std::uint8_t fewest_switches = 2;                  // On and off, before the one that ends a silence.
  static constexpr int usual_silence = 4;  // Times the longest recent spacing: random spacings seldom pass it.

  // A count of the silences that looked like a sensor's, less the others. A regular meter needs three to be doubted.
  static constexpr std::uint8_t least_evidence = 0;
  static constexpr std::uint8_t no_evidence = 2;
  static constexpr std::uint8_t firm_evidence = 4;
  static constexpr std::uint8_t most_evidence = 6;

  static std::uint8_t raised(std::uint8_t count, std::uint8_t most) noexcept {
    return count < most ? static_cast<std::uint8_t>(count + 1) : most;
  }

  /// Within a fifth, and the second that times are rounded to.
  static bool alike(Duration a, Duration b) noexcept { return std::chrono::abs(a - b) <= (b / 5) + Duration(1); }

  /// Whether a meter that lost readings may have left this spacing.
  static bool in_whole_intervals(Duration spacing) noexcept {
    constexpr Duration jitter = fastest_meter / 20;
    return spacing > fastest_meter / 2 && (spacing + jitter) % fastest_meter <= 2 * jitter;
  }

  void count_beat(Duration spacing, bool regular, bool idle) noexcept {
    idle_beats_ = regular && idle ? raised(idle_beats_, regular_idle_beats) : std::uint8_t{0};
    beat_seconds_ = regular ? beat_seconds_ + static_cast<std::uint32_t>(std::min(spacing, regular_span).count()) : 0;
    if (idle_beats_ == regular_idle_beats || Duration(beat_seconds_) >= regular_span) {
      evidence_ = least_evidence;
      beat_seconds_ = 0;
    }
  }

  bool shows_change(const Spacings& spacings, bool switched, bool rested) const noexcept {
    const bool fast = spacings[1] <= fastest_meter || alike(spacings[1], fastest_meter);
    const bool after_switching_off = switches_ > 0 && fell_ && (fast || (rested && alike(spacings[1], spacings[2])));
    const bool only_switches = switches_ >= fewest_switches && switched && !alike(spacings[1], spacings[2]);
    const bool usual = spacings[0] <= usual_silence * std::max({spacings[1], spacings[2], spacings[3]});
    return after_switching_off || only_switches || (uneven_ >= fewest_uneven && (rested || switches_ > 0 || usual));
  }

  /// Counts a silence, and says whether it is a sensor's.
  bool weigh(bool sign) noexcept {
    if (sign) {
      evidence_ = raised(evidence_, most_evidence);
      return evidence_ > no_evidence;
    }
    const bool firm = evidence_ >= firm_evidence;
    evidence_ = evidence_ > no_evidence ? static_cast<std::uint8_t>(evidence_ - 1) : evidence_;
    return firm;
  }

  std::uint32_t beat_seconds_ = 0;  // For how long the spacing has been even.
  std::uint8_t idle_beats_ = 0;     // Even spacings in a row over which the load rested or stayed.
  std::uint8_t uneven_ = 0;         // Recent uneven spacings, less the even ones.
  std::uint8_t switches_ = 0;       // The latest readings in a row that were switches,
  bool fell_ = false;               // and whether the last was downward.
  std::uint8_t evidence_ = no_evidence;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
