#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/series/detail/cleaner.hpp>
#include <loadcast/series/detail/reading.hpp>
#include <loadcast/series/resampler.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Takes readings in any order and from any clock, and has the cleaner append their intervals to the history.
///
/// A reading that follows the last is used at once. One that leaps ahead waits until later readings, or the time of a
/// forecast, bear its time out. One from the past is put in its place; a lasting run of them is a clock set back.
template <Real T>
class Intake {
 public:
  Intake() = default;
  explicit Intake(const Site& site) noexcept : head_(resampler_for(site)), base_(head_), backlog_(head_) {}

  /// The first interval that had a load, on the present clock.
  std::optional<Slot> first_slot() const noexcept { return first_; }

  /// The time of the newest reading that the clock bears out.
  std::optional<Instant> newest() const noexcept { return latest_; }

  void observe(const History<T>& history, Instant time, double value, double controlled) noexcept {
    const MeterOptions& meter = history.timeline.site().meter;
    std::optional<Fault> fault =
        within(controlled, -largest_reading, largest_reading) ? head_.check(value) : Fault::not_finite;
    if (!fault && (value < meter.lowest.value_or(value) || value > meter.highest.value_or(value))) {
      fault = Fault::out_of_range;
    }
    if (fault) {
      history.findings.add({*fault, time, value}, latest_ && !recent_.empty() && !is_finite(recent_.back().value));
    }
    const Reading reading{.time = time, .value = fault ? missing<double>() : value - controlled};
    if (!latest_) {
      accept(history, reading);
    } else if (time > *latest_) {
      run_.count = 0;
      look_ahead(history, reading);
    } else if (!fault) {
      look_back(history, reading);
    }
  }

  /// Ends the intervals before `now`, unless it is so far from the readings that the clock is in doubt.
  void close_before(const History<T>& history, Instant now) noexcept {
    if (run_.count >= 2 && undoes_gap(history) && now >= run_.last && now - run_.last <= lasting(history) &&
        history.grid().slot(now) + 1 < history.timeline.end()) {
      follow_run(history);
    }
    while (!ahead_.empty() && ahead_[0].time <= now && now - ahead_[0].time <= lasting(history) &&
           ahead_[0].time - *latest_ <= far(history)) {
      follow_leap(history, ahead_.pop_front());
    }
    if (latest_ && history.timeline.empty()) {
      flush(history, history.grid().slot(*latest_) + 1);  // Any answer is better than none.
    }
    if (latest_ && now - *latest_ <= far(history)) {
      flush(history, std::min(history.grid().slot(now), first_unsettled(history)));  // `now` may lie ahead.
    }
  }

  void archive(Archive& archive) noexcept {
    archive(head_, base_, backlog_, recent_, ahead_, cleaner_, latest_, settled_, ahead_since_, last_gap_, set_back_,
            first_, next_, run_);
    const auto fits = [](Duration span) { return span >= Duration{} && span <= last_instant - first_instant; };
    archive.check(in_calendar(latest_.value_or(Instant{})) && in_calendar(settled_) && in_calendar(ahead_since_) &&
                  fits(last_gap_) && fits(set_back_) && plausible_slot(first_.value_or(0)) && plausible_slot(next_) &&
                  (latest_ || (ahead_.empty() && run_.count == 0)));
  }

 private:
  static constexpr std::size_t reorder_depth = 8;
  static constexpr Slot never = INT64_MIN;

  /// Readings from the past that follow each other, with none from the present between them.
  struct Run {
    Instant since{};
    Instant last{};
    std::uint32_t count = 0;
    std::uint32_t doubted = 0;  // How many of the latest contradict the history.
    Instant doubted_since{};
    bool agreed = false;
    Slot filled = never;  // The interval that they are filling.

    void archive(Archive& archive) noexcept {
      archive(since, last, count, doubted, doubted_since, agreed, filled);
      archive.check(in_calendar(since) && in_calendar(last) && in_calendar(doubted_since));
    }
  };

  /// The meter's range is for its readings. The resamplers get those less the controlled power, which may lie outside.
  static Resampler resampler_for(const Site& site) noexcept {
    MeterOptions meter = site.meter;
    meter.lowest = meter.highest = std::nullopt;
    return Resampler(site.kind, meter);
  }

  /// A clock that stays back for >= lasting has been set.
  static Duration lasting(const History<T>& history) noexcept {
    return std::max<Duration>(std::chrono::hours(1), 3 * history.timeline.site().step);
  }

  /// A leap <= far is an ordinary gap; a longer one may as well be a wrong clock.
  static Duration far(const History<T>& history) noexcept {
    const Site& site = history.timeline.site();
    return std::max<Duration>({std::chrono::days(2), 4 * site.step, 2 * site.meter.period});
  }

  /// Clocks that were never set start at 1970, 1980 or 2000.
  static bool is_unset(Instant time, Instant known) noexcept {
    constexpr Instant earliest = std::chrono::sys_days(std::chrono::year(2001) / 1 / 1);
    return time < earliest && known >= earliest && known - time > std::chrono::days(3650);
  }

  void take(const History<T>& history, Slot slot, double value) noexcept {
    if (first_ && slot < next_) {
      return cleaner_.revise(history, slot, value);
    }
    if (first_ && slot > next_) {
      const auto count = static_cast<std::uint32_t>(std::min<Slot>(slot - next_, UINT32_MAX));
      history.findings.add({Fault::gap, history.grid().start(next_), missing<double>(), count});
    }
    first_ = first_.value_or(slot);
    next_ = slot + 1;
    cleaner_.add(history, slot, value);
  }

  /// Takes the open intervals before `end` as they stand. They are revised when they close.
  void flush(const History<T>& history, Slot end) noexcept {
    head_.flush(history.grid(), [&](Slot slot, double value) {
      if (slot < end) {
        take(history, slot, value);
      }
    });
  }

  /// The first interval that the readings so far do not settle. A method cannot unlearn one that it was given in part.
  Slot first_unsettled(const History<T>& history) const noexcept {
    const Site& site = history.timeline.site();
    if (head_.awaits_more(history.grid())) {
      return history.grid().slot(*latest_);
    }
    const Duration reach = std::max({site.meter.period, head_.spacing(), site.step / 2}) - (site.step / 2);
    return history.grid().slot(*latest_ + reach) + 1;
  }

  /// With a reading a step, an interval is complete as soon as its reading comes.
  void flush_if_complete(const History<T>& history) noexcept {
    const Site& site = history.timeline.site();
    if (site.kind != ReadingKind::counter && site.meter.stamps == Stamps::start &&
        10 * head_.spacing() >= 9 * site.step) {
      flush(history, history.grid().slot(*latest_ + std::min<Duration>(site.step / 4, std::chrono::minutes(15))) + 1);
    }
  }

  void make_room(const History<T>& history) noexcept {
    if (recent_.full()) {
      const Reading oldest = recent_.pop_front();
      base_.add(history.grid(), oldest.time, oldest.value, [](Slot, double) {});
      settled_ = oldest.time;
    }
  }

  void accept(const History<T>& history, const Reading& reading) noexcept {
    settled_ = latest_ ? settled_ : std::max(reading.time - far(history), first_instant);
    make_room(history);
    recent_.insert(reading);
    latest_ = reading.time;
    head_.add(
        history.grid(), reading.time, reading.value, [&](Slot slot, double value) { take(history, slot, value); },
        [&](const Finding& finding) {
          if (finding.fault != Fault::not_finite) {  // `observe` has told of it.
            history.findings.add(finding);
          }
        });
    flush_if_complete(history);
  }

  /// Goes on from `resampler`, whose last reading was at `time`, with the history moved by `slots`.
  void restart(const History<T>& history, const Resampler& resampler, Instant time, Slot slots,
               Duration jump) noexcept {
    history.findings.add({Fault::clock_set, time, seconds_in(jump)});
    history.timeline.shift(slots);
    cleaner_.restart(slots);
    first_ = history.timeline.empty() ? std::nullopt : std::optional(first_.value_or(0) + slots);
    next_ = history.timeline.end();
    head_ = base_ = resampler;
    latest_ = settled_ = time;
    recent_ = {};
    last_gap_ = {};
  }

  LOADCAST_COLD void follow_leap(const History<T>& history, const Reading& reading) noexcept {
    const Site& site = history.timeline.site();
    const Duration leap = reading.time - *latest_;
    const bool undoes = set_back_ > Duration{} && std::chrono::abs(leap - set_back_) <= far(history) / 2;
    if (undoes || is_unset(*latest_, reading.time)) {
      // No time was lost, so the history moves along with the clock.
      const Slot adjoining = history.grid().slot(reading.time) - std::max(history.timeline.end(), next_);
      const Slot slots = undoes ? std::min(adjoining, history.steps_in(set_back_)) : adjoining;
      restart(history, resampler_for(site), reading.time - Duration(1), slots, leap);
      set_back_ = {};
    } else if (leap > 2 * site.step) {
      last_gap_ = leap;
    }
    accept(history, reading);
  }

  /// Whether readings so far apart have none missing between them.
  bool next_in_turn(const History<T>& history, Duration apart) const noexcept {
    const Site& site = history.timeline.site();
    return 2 * apart <= 3 * std::max({site.step, site.meter.period, head_.spacing()});
  }

  bool borne_out(const History<T>& history) const noexcept {
    const Duration leap = ahead_[0].time - *latest_;
    const auto joined = [&](std::size_t index) {
      return index < ahead_.size() && ahead_[index].time - ahead_[index - 1].time <= far(history);
    };
    if (leap <= far(history)) {
      return next_in_turn(history, leap) || joined(1) || ahead_.full();
    }
    return ahead_.back().time - ahead_since_ >= std::chrono::minutes(10) && ((joined(1) && joined(2)) || ahead_.full());
  }

  LOADCAST_COLD void look_ahead(const History<T>& history, const Reading& reading) noexcept {
    const Duration window = static_cast<Slot>(reorder_depth) * history.timeline.site().step;
    if (ahead_.size() == 1 && ahead_[0].time > reading.time && ahead_[0].time - reading.time <= window &&
        reading.time - *latest_ <= far(history)) {
      history.findings.add({Fault::out_of_order, reading.time, reading.value});
      return accept(history, reading);
    }
    while (!ahead_.empty() && ahead_.back().time >= reading.time) {
      const Reading dropped = ahead_.pop_back();
      const Fault fault = dropped.time == reading.time ? Fault::repeated : Fault::wrong_time;
      history.findings.add({fault, dropped.time, dropped.value});
    }
    ahead_since_ = ahead_.empty() ? reading.time : ahead_since_;
    if (ahead_.full()) {
      const Reading dropped = ahead_.pop_front();
      history.findings.add({Fault::wrong_time, dropped.time, dropped.value}, true);
    }
    ahead_.insert(reading);
    while (!ahead_.empty() && borne_out(history)) {
      follow_leap(history, ahead_.pop_front());
      ahead_since_ = ahead_.empty() ? ahead_since_ : ahead_[0].time;
    }
  }

  /// Puts a reading among the recent ones and works their intervals out again.
  LOADCAST_COLD void reorder(const History<T>& history, const Reading& reading) noexcept {
    Reading* const place = recent_.find(reading.time);
    const Slot first = history.grid().slot(place == recent_.begin() ? settled_ : (place - 1)->time);
    const bool repeated = place != recent_.end() && place->time == reading.time;
    history.findings.add({repeated ? Fault::repeated : Fault::out_of_order, reading.time, reading.value});
    const auto retake = [&](Slot slot, double value) {
      if (slot >= first) {
        take(history, slot, value);
      }
    };
    if (repeated) {
      *place = reading;
    } else if (recent_.full() && place == recent_.begin()) {
      base_.add(history.grid(), reading.time, reading.value, retake);
      settled_ = reading.time;
    } else {
      make_room(history);
      recent_.insert(reading);
    }
    head_ = base_;
    for (const Reading& recent : recent_) {
      head_.add(history.grid(), recent.time, recent.value, retake);
    }
    flush_if_complete(history);
  }

  /// Adds a reading to the run from the past, whose intervals fill gaps in the history if `fill`.
  /// Returns whether the history has the same load already.
  LOADCAST_COLD bool extend_run(const History<T>& history, const Reading& reading, bool fill) noexcept {
    const Site& site = history.timeline.site();
    const Duration apart = reading.time - run_.last;
    const bool joins = apart > Duration{} && apart <= far(history);
    // Stray readings must not pass for those of a slow meter, and spread over the time between them.
    if (!joins || (site.kind != ReadingKind::counter && !next_in_turn(history, apart))) {
      backlog_ = head_.afresh();
    }
    run_ = joins ? run_ : Run{};
    if (run_.count++ == 0) {
      run_ = {.since = reading.time, .count = 1, .filled = run_.filled};
    }
    run_.last = reading.time;
    bool agrees = false;
    const auto compare = [&](Slot slot, double value) {
      const auto known = static_cast<double>(history.timeline.measured(slot));
      if (slot > history.grid().slot(reading.time) || slot < history.timeline.begin()) {
        return;
      }
      if (is_finite(known) && slot != run_.filled) {
        agrees = agrees || std::abs(value - known) <= 1e-5 * std::abs(known);
        return;
      }
      run_.filled = slot;
      if (fill) {
        cleaner_.revise(history, slot, value);
      }
    };
    backlog_.add(history.grid(), reading.time, reading.value, compare);
    backlog_.flush(history.grid(), compare);
    return agrees;
  }

  LOADCAST_COLD void look_back(const History<T>& history, const Reading& reading) noexcept {
    if (is_unset(reading.time, *latest_)) {
      return history.findings.add({Fault::wrong_time, reading.time, reading.value}, true);
    }
    TimelineWriter<T>& timeline = history.timeline;
    const Slot slot = history.grid().slot(reading.time);
    const bool kept = slot >= timeline.begin() && slot < timeline.end();
    const bool fills = kept && (!is_finite(timeline.measured(slot)) || slot == run_.filled);
    const bool recent = reading.time > settled_;
    const bool agrees = extend_run(history, reading, !recent);
    if (recent) {
      reorder(history, reading);
    } else {
      const Fault fault = fills ? Fault::out_of_order : Fault::too_late;
      history.findings.add({fault, reading.time, reading.value}, run_.count > 1);
    }

    // History that is sent again, or a backlog, says nothing against the clock.
    run_.doubted = agrees || fills ? 0 : run_.doubted + 1;
    run_.doubted_since = run_.doubted == 1 ? reading.time : run_.doubted_since;
    run_.agreed = run_.agreed || agrees;
    if (run_.doubted >= 3 && reading.time - run_.doubted_since >= lasting(history) &&
        *latest_ - reading.time >= lasting(history)) {
      follow_run(history);
    }
  }

  /// Whether the run came back by as much as the last gap, which may then have been a wrong clock.
  bool undoes_gap(const History<T>& history) const noexcept {
    return run_.count > 0 && !run_.agreed && last_gap_ > Duration{} &&
           std::chrono::abs(*latest_ - run_.since - last_gap_) <= lasting(history);
  }

  /// Makes the run's clock the present one. Near by, the run replaces what it overlaps; from afar, history moves.
  LOADCAST_COLD void follow_run(const History<T>& history) noexcept {
    TimelineWriter<T>& timeline = history.timeline;
    const Slot slot = history.grid().slot(run_.last);
    const Duration back = *latest_ - run_.since;
    const bool undoes = undoes_gap(history);
    const bool rewinds = slot > timeline.begin() && (undoes || back <= far(history));
    const Slot slots = rewinds ? 0 : history.grid().slot(run_.since) - timeline.end();
    if (rewinds) {
      timeline.rewind(slot);
    }
    restart(history, backlog_, run_.last, slots, -back);
    set_back_ = undoes ? Duration{} : std::max(-slots * timeline.site().step, Duration{});
    ahead_ = {};
    run_ = {};
    flush_if_complete(history);
  }

  Resampler head_;     // Has had every accepted reading,
  Resampler base_;     // and this one all but the recent ones.
  Resampler backlog_;  // Has had the run from the past.
  ReadingQueue<reorder_depth> recent_;
  ReadingQueue<4> ahead_;
  Cleaner<T> cleaner_;
  std::optional<Instant> latest_;
  Instant settled_{};  // A reading after this can still be put in its place.
  Instant ahead_since_{};
  Duration last_gap_{};
  Duration set_back_{};
  std::optional<Slot> first_;
  Slot next_ = 0;  // The first interval that the cleaner has not had.
  Run run_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
