#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/series/detail/findings_log.hpp>
#include <loadcast/series/detail/habits.hpp>
#include <loadcast/series/detail/timeline_writer.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Where intervals go, and what is told of them.
template <Real T>
struct History {
  TimelineWriter<T>& timeline;
  FindingsLog& findings;
  FunctionRef<void()> interval_ended;
  FunctionRef<void(Slot)> interval_revised;

  const Grid& grid() const noexcept { return timeline.grid(); }
  double per_day() const noexcept { return static_cast<double>(timeline.site().steps_per_day()); }
  Slot steps_in(Duration span) const noexcept { return static_cast<Slot>(span / timeline.site().step); }
};

/// Appends intervals to the history, but no spikes and no stretches of a stuck or dead meter.
///
/// A plausible value enters at once. An implausible one waits for the next, which tells a spike from a new level.
/// A stuck or dead stretch is withdrawn from its start as soon as it is too long for chance and for the site's habits.
template <Real T>
class Cleaner {
 public:
  /// Slots ascend.
  void add(const History<T>& history, Slot slot, double value) noexcept {
    if (history.timeline.abnormal(slot)) {  // A marked outage is no dead meter.
      same_ = quiet_ = {};
      return filter(history, slot, value);
    }
    track_runs(history, slot, value);
    if (const std::optional<Fault> fault = judge_runs(history, slot)) {
      withdraw(history, slot, value, *fault);
    } else {
      filter(history, slot, value);
    }
  }

  /// Takes a better value for an interval that has been added, or the first for one that was passed over.
  LOADCAST_COLD void revise(const History<T>& history, Slot slot, double value) noexcept {
    if (doubts_ == 1 && slot == doubt_[0].slot) {
      doubts_ = 0;
      return filter(history, slot, value);
    }
    const bool withdrawn = (same_.faulty && slot >= same_.start) || (quiet_.faulty && slot >= quiet_.start);
    bool plausible = !history.timeline.site().cleaning.spikes;
    bool compared = false;
    for (Slot near = slot - 2; near <= slot + 2; ++near) {
      if (const auto load = static_cast<double>(history.timeline.measured(near)); is_finite(load)) {
        compared = true;
        plausible = plausible || within_reach(history, load, value, std::abs(near - slot));
      }
    }
    plausible = plausible || (!compared && within_reach(history, habits_.last(), value, longest_gap));
    const bool waits = doubts_ > 0 && slot >= doubt_[0].slot;
    const T known = history.timeline.measured(slot);
    const bool news = !is_finite(known) || known != static_cast<T>(value);
    if (plausible && news && !withdrawn && !waits && history.timeline.amend(slot, static_cast<T>(value))) {
      history.interval_revised(slot);
    }
  }

  /// Follows a clock that was set: `slots` is how far the history moved.
  void restart(Slot slots) noexcept {
    habits_.shift(slots);
    same_ = quiet_ = {};
    doubts_ = 0;
    former_.reset();
    dead_until_.reset();
  }

  void archive(Archive& archive) noexcept {
    archive(habits_, same_, quiet_, doubt_, doubts_, former_, repeat_share_, chance_, plateau_, longest_quiet_,
            dead_until_);
    archive.check(doubts_ <= doubt_.size() && plausible_slot(dead_until_.value_or(0)));
  }

 private:
  static constexpr Slot longest_gap = 100;            // Steps; the reach stops growing well before.
  static constexpr double dead_share = 1.0 / 200;     // Of the mean load. Standby, or a battery's jitter, is more.
  static constexpr double revival_share = 1.0 / 100;  // Ends a quiet run, which one wider flicker must not split.
  static constexpr double shortest_death = 1.0 / 12;  // Of a day. A net load may pass through zero more briefly.
  static constexpr double rest_margin = 3;            // Times the longest rest: a weekend after a week of nights.
  static constexpr double huge_leap = 3;              // Times the reach.
  static constexpr double off_share = 0.05;           // A net load that passes through zero has far less.
  static constexpr double standby_share = 0.5;  // A load that falls below it, and of its mean, has been switched off.
  static constexpr double habit_days = 180;     // The memory of the longest rest, which may be a holiday's.
  static constexpr double least_chance = 1e-5;  // Of so many repeats: about one false alarm in years.
  static constexpr double flat_load_repeats = 0.1;  // A site that repeats this share of its values has flat loads.
  static constexpr double switching_changes = 4;    // A leap of so many mean changes is a load that was switched.

  struct Value {
    Slot slot = 0;
    double load = 0;

    void archive(Archive& archive) noexcept {
      archive(slot, load);
      archive.check(plausible_slot(slot) && within(load, -1e30, 1e30));
    }
  };

  /// Intervals that all have one value, or all lie around zero.
  struct Run {
    Slot start = 0;
    double length = 0;
    double lowest = 0;
    double highest = 0;
    bool faulty = false;
    Habits before;

    void archive(Archive& archive) noexcept {
      archive(start, length, lowest, highest, faulty, before);
      archive.check(plausible_slot(start) && within(length, 0, 4e9));
    }
  };

  bool within_reach(const History<T>& history, double from, double to, Slot steps) const noexcept {
    const double reach = habits_.reach(steps, to > from, history.per_day());
    return habits_.empty() || reach == 0 || std::abs(to - from) <= reach;
  }

  double quiet_limit(const History<T>& history) const noexcept {
    return std::max({history.per_day() * shortest_death, 4.0, rest_margin * longest_quiet_});
  }

  bool began_with_plunge(const History<T>& history) const noexcept {
    return std::abs(quiet_.before.last()) > quiet_.before.reach(1, false, history.per_day());
  }

  bool moved_for_a_day(const History<T>& history) const noexcept {
    return quiet_.lowest < quiet_.highest && quiet_.length > history.per_day();
  }

  /// Whether the load was exactly zero for a fair share of the week before, as that of a heater with a thermostat is.
  static bool often_off(const History<T>& history, Slot end) noexcept {
    const Slot week = history.steps_in(std::chrono::days(7));
    double off = 0;
    for (Slot slot = end - week; slot < end; ++slot) {
      const T load = history.timeline.measured(slot);
      off += is_finite(load) && load == 0 ? 1 : 0;
    }
    return off > off_share * static_cast<double>(week);
  }

  void extend(Run& run, bool continues, Slot slot, double value) noexcept {
    if (!continues || run.length == 0) {
      run = {.start = slot, .lowest = value, .highest = value, .before = habits_};
    }
    run.length += 1;
    run.lowest = std::min(run.lowest, value);
    run.highest = std::max(run.highest, value);
  }

  void track_runs(const History<T>& history, Slot slot, double value) noexcept {
    const double level = quiet_.length > 0 ? quiet_.before.level() : habits_.level();
    if (std::abs(value) <= (quiet_.length > 0 ? revival_share : dead_share) * std::min(level, habits_.level())) {
      extend(quiet_, true, slot, value);
      same_ = {};
      return;
    }
    // Quiet stretches that end are a habit, such as a PV meter's nights. So are faults that come weekly or oftener.
    const bool again = dead_until_ && quiet_.start - *dead_until_ <= history.steps_in(std::chrono::days(7));
    // A flicker after a plunge counts as a fault here, even if it kept one sign and so was not withdrawn.
    const bool fault = quiet_.faulty || (quiet_.lowest < quiet_.highest && began_with_plunge(history));
    const double quiet = (fault && !again) || moved_for_a_day(history) ? 0 : quiet_.length;
    dead_until_ = fault ? std::optional(slot) : dead_until_;
    longest_quiet_ = std::max(longest_quiet_ * (1 - (1 / (habit_days * history.per_day()))), quiet);
    quiet_ = {};

    const bool repeats = same_.length > 0 && value == same_.lowest;
    if (!repeats && same_.faulty) {
      plateau_ = same_.lowest;
    }
    if (same_.length > 0 && !same_.faulty) {
      const double rate = 1 / std::clamp(habits_.count() + 1, 2.0, Habits::memory(history.per_day()));
      repeat_share_ += ((repeats ? 1 : 0) - repeat_share_) * rate;
    }
    chance_ = repeats ? std::max(chance_ * std::max(repeat_share_, 1e-3), 1e-30) : 1;
    extend(same_, repeats, slot, value);
  }

  std::optional<Fault> judge_runs(const History<T>& history, Slot slot) const noexcept {
    const CleaningOptions& options = history.timeline.site().cleaning;
    const Run& run = quiet_.length > 0 ? quiet_ : same_;
    if (slot - run.start > history.steps_in(options.longest_fault)) {
      return std::nullopt;
    }
    if (quiet_.length > 0) {
      // A dead meter stands still or flickers about zero. A load in a larger unit does neither, or not for long.
      const bool lifeless = run.lowest == run.highest || (run.lowest <= 0 && run.highest >= 0);
      // Where the load rests at zero for a quarter of a day, a longer rest is an idle site's.
      const bool rests = longest_quiet_ >= std::max(history.per_day() / 4, 1.0);
      const bool known = run.before.count() >= std::max(2 * history.per_day(), 14.0) && run.before.level() > 0;
      // A plunge to zero, at a site that never rests there, need not last to be a fault.
      const bool plunged = longest_quiet_ < 2 && run.length >= 2 && began_with_plunge(history);
      const bool overdue = run.length > quiet_limit(history);
      const bool lived = run.length > quiet_limit(history) + 1 && run.lowest < run.highest;
      const bool dead = options.dead && known && !rests && !moved_for_a_day(history) &&
                        (run.faulty || (lifeless && !lived && (plunged || overdue) && !often_off(history, run.start)));
      return dead ? std::optional(Fault::dead) : std::nullopt;
    }
    // A meter sticks where the load was, whereas a charger leaps to its flat power. But none holds that for a day.
    const bool flat_load = repeat_share_ > flat_load_repeats ||
                           std::abs(run.lowest - run.before.last()) > switching_changes * run.before.change();
    const bool standby =
        flat_load && std::abs(run.lowest) < standby_share * std::min(run.before.level(), std::abs(run.before.last()));
    // A value at which the load has rested before is a limit of the plant, such as an inverter's.
    const bool stuck = options.stuck && chance_ < least_chance && run.lowest != plateau_ && !standby &&
                       run.length > history.per_day() / (flat_load ? 1 : 24);
    return stuck ? std::optional(Fault::stuck) : std::nullopt;
  }

  void withdraw(const History<T>& history, Slot slot, double value, Fault fault) noexcept {
    Run& run = fault == Fault::dead ? quiet_ : same_;
    if (run.faulty) {
      history.findings.add({fault, history.grid().start(slot), value}, true);
    } else {
      // A stuck meter's first value was still true.
      const Slot first = run.start + (fault == Fault::stuck ? 1 : 0);
      const auto count = static_cast<std::uint32_t>(run.length) - (fault == Fault::stuck ? 1 : 0);
      history.findings.add({fault, history.grid().start(first), value, count});
      for (Slot at = std::max(first, history.timeline.begin()); at < history.timeline.end(); ++at) {
        history.timeline.amend(at, missing<T>());
      }
      habits_ = run.before;
      doubts_ = 0;
      run.faulty = true;
    }
    history.timeline.append(slot, missing<T>());
  }

  /// Whether a like value came at about this time a day or a week ago, even if it was dropped then.
  static bool recurs(const History<T>& history, const Value& value, double from) noexcept {
    const auto alike = [&](const double& other) {
      return is_finite(other) && 4 * std::abs(other - value.load) < std::abs(value.load - from);
    };
    bool found = false;
    for (const int days : {1, 7}) {
      const Slot then = history.grid().days_before(value.slot, days);
      for (Slot near = then - 1; near <= then + 1; ++near) {
        found = found || alike(static_cast<double>(history.timeline.measured(near)));
      }
      for (std::size_t age = 0; age < history.findings.size(); ++age) {
        const Finding& earlier = history.findings[age];
        found = found ||
                (earlier.fault == Fault::spike && history.grid().slot(earlier.time) == then && alike(earlier.value));
      }
    }
    return found;
  }

  void pass(const History<T>& history, const Value& value) noexcept {
    habits_.learn(value.slot, value.load, history.per_day());
    history.timeline.append(value.slot, static_cast<T>(value.load));
    history.interval_ended();
  }

  /// Passes or drops the values that wait, in the light of the `next`. Returns false where that must wait too.
  bool settle(const History<T>& history, const Value& next) noexcept {
    const double leap = doubt_[0].load - habits_.last();
    const bool stays = 2 * (next.load - habits_.last()) * leap >= leap * leap;
    if (stays && doubts_ < doubt_.size() &&
        std::abs(leap) > huge_leap * habits_.reach(1, leap > 0, history.per_day())) {
      doubt_[doubts_++] = next;  // Two spikes in a row are likelier than so large a change.
      return false;
    }
    former_ = stays ? std::optional(Value{next.slot, habits_.last()}) : former_;
    for (const Value& doubt : std::span(doubt_).first(doubts_)) {
      if (stays) {
        pass(history, doubt);
      } else {
        history.findings.add({Fault::spike, history.grid().start(doubt.slot), doubt.load});
        habits_.count_spike(history.per_day());
      }
    }
    doubts_ = 0;
    return true;
  }

  void filter(const History<T>& history, Slot slot, double load) noexcept {
    const Value value{slot, load};
    if (doubts_ > 0 && !settle(history, value)) {
      return;
    }
    const bool returns = former_ && slot - former_->slot <= history.steps_in(std::chrono::days(2)) &&
                         within_reach(history, former_->load, load, 1);
    if (!history.timeline.site().cleaning.spikes ||
        within_reach(history, habits_.last(), load, slot - habits_.last_slot()) || returns) {
      pass(history, value);
    } else if (recurs(history, value, habits_.last())) {
      former_ = Value{slot, habits_.last()};
      pass(history, value);
    } else {
      doubt_[doubts_++] = value;
    }
  }

  Habits habits_;
  Run same_;
  Run quiet_;
  std::array<Value, 2> doubt_{};
  std::size_t doubts_ = 0;
  std::optional<Value> former_;  // The level before the latest leap, to which the load may return.
  double repeat_share_ = 1;      // Of values that equal the one before.
  double chance_ = 1;            // Of so many repeats in a row.
  double plateau_ = 0;
  double longest_quiet_ = 0;
  std::optional<Slot> dead_until_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
