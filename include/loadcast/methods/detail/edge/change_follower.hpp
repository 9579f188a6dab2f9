#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/methods/detail/change.hpp>
#include <loadcast/methods/detail/edge/change_detector.hpp>
#include <loadcast/methods/detail/edge/change_point.hpp>
#include <loadcast/methods/detail/edge/short_memory.hpp>
#include <loadcast/methods/detail/edge/spike_guard.hpp>
#include <loadcast/methods/detail/edge/usual_load.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Notices that a site has changed, and forecasts from the days since then. The long-memory members learn nothing
/// meanwhile, so that they are as good as before if the change is undone. After four weeks they learn the new habit,
/// and serve again once they have caught up.
template <Real T>
class ChangeFollower {
  using Detector = ChangeDetector<T>;
  using Experts = ShortMemory<T>;

 public:
  using Target = typename Experts::Target;

  struct Answer {
    T value;
    T spread;  ///< The error to expect, over the usual error of the long-memory members in their own unit.
  };

  static std::size_t memory_needed(const Site& site) noexcept { return ForecastLog<T>::memory_needed(site); }
  LOADCAST_COLD Status allocate(const Site& site, Memory& memory) noexcept {
    step_hours_ = static_cast<T>(site.step.count()) / 3600;
    return log_.allocate(site, memory);
  }

  bool active() const noexcept { return phase_ != Phase::steady; }
  bool pauses_learning() const noexcept { return phase_ == Phase::suspected || phase_ == Phase::confirmed; }

  /// Whether the interval that it has just learned has made a new daily shape the site's own.
  bool new_shape() const noexcept { return hours_unwatched_ == least_hours && !active(); }

  /// Whether the long-memory members may learn a load. One in a much smaller unit would spoil them at once.
  bool accepts(const Timeline<T>& timeline, Slot slot) const noexcept {
    return !pauses_learning() && !usual_.unheard_of(timeline, slot, unit_);
  }

  /// The meter's unit over that of the long-memory members.
  T unit() const noexcept { return unit_; }

  Change change() const noexcept {
    const bool lasting = phase_ >= Phase::confirmed;
    return {.since = lasting ? std::optional(began_) : std::nullopt,
            .gain = static_cast<double>(gain()),
            .settled =
                hours_settled_ >= settling_hours && !in_doubt() ? static_cast<Slot>(hours_settled_ / step_hours_) : 0};
  }

  ForecastLog<T>& log() noexcept { return log_; }

  /// Takes the interval that has just ended. Its load and `ended.expected` are finite.
  void learn(const Timeline<T>& timeline, const Target& ended, Duration time_of_day,
             const SpikeGuard<T>& guard) noexcept {
    if (ended.slot <= log_.newest()) {  // The clock was set back.
      detector_ = {};
      phase_ = Phase::steady;
    }
    log_.append(ended.slot).expected = ended.expected;
    log_.note_day(ended.date, ended.off);
    const T load = timeline.load(ended.slot);
    const T served = active() ? score(timeline, ended) : ended.expected;
    usual_.learn_persistence(last_error_, load - served, sample_hours());
    last_error_ = load - served;
    hours_settled_ = std::min(hours_settled_ + step_hours_, longest_pause);
    if (accepts(timeline, ended.slot)) {
      usual_.learn(load / unit_, ended.expected / unit_, step_hours_);
    }
    if (hours_unwatched_ > 0 && !pauses_learning()) {
      hours_unwatched_ = std::max<T>(hours_unwatched_ - step_hours_, 0);
      if (hours_unwatched_ == 0 && !active()) {  // The errors so far are those of learning.
        detector_ = {};
        log_.scale_expected(missing<T>());
      }
    }
    if (usual_.known() && usual_error(guard.error_scale()) > 0) {
      const auto sample = sample_of(timeline, ended, served, time_of_day, guard);
      detector_.update(sample);
      decide(timeline, sample);
    }
  }

  /// Takes a load that has no forecast: one of the first day, or from the history in a file that had no follower.
  void catch_up(T load) noexcept {
    usual_.learn(load, load, step_hours_);
    hours_unwatched_ = std::max<T>(hours_unwatched_ - step_hours_, 0);
  }

  /// For a follower that is `active`.
  Answer forecast(const Timeline<T>& timeline, const Target& target, const SpikeGuard<T>& guard) const noexcept {
    const T followed = experts_.blend(experts_.forecasts(timeline, log_, target));
    const auto lead = static_cast<T>(std::max<Slot>(target.slot - log_.newest(), 1));
    // What is not yet known to last is expected to last about as long as it has.
    const T belief = phase_ == Phase::suspected ? std::exp(-lead * step_hours_ / age()) : 1;
    const T value = target.expected + (belief * (followed - target.expected));
    const T doubt = std::abs(followed - target.expected) * std::min(belief, 1 - belief);
    const T error =
        (std::max(experts_.least_error(), resolution * experts_.size()) * (1 + (settling_hours / 2 / age()))) + doubt;
    const T usual = guard.error_scale();
    return {.value = (belief < 1 ? value : followed) + (last_error_ * std::pow(usual_.persistence(), lead)),
            .spread = usual > 0 ? std::max(error / usual, unit_ * least_unit) : unit_};
  }

  void archive(Archive& archive) noexcept {
    archive(phase_, began_, unit_, hours_settled_, hours_unwatched_, confirmation_, last_error_, usual_, detector_,
            experts_, log_);
    archive.check(phase_ <= Phase::relearning && plausible_slot(began_) && is_finite(unit_) && unit_ > 0 &&
                  is_finite(hours_settled_) && hours_settled_ >= 0 && hours_settled_ <= longest_pause);
  }

 private:
  enum class Phase : std::uint8_t { steady, suspected, confirmed, relearning };

  // Thresholds on the evidence of the ChangeDetector.
  static constexpr T to_suspect = 22;         // Nine hours at the least. With less, a plant's odd day off costs more.
  static constexpr T to_suspect_unit = 15;    // Six hours: longer than a car charges.
  static constexpr T to_doubt = 16;           // From here on, errors would spoil the calibration.
  static constexpr T to_believe_repeat = 24;  // More than a home's cooking at the same hour gives.
  static constexpr T to_confirm = 6;          // Gathered on a later day.
  static constexpr T to_start_anew = 30;      // The days since a change are not given up lightly.
  static constexpr T to_dismiss = 4;          // A suspicion is.
  static constexpr T to_undo = 12;            // Five hours, or two nights.

  // Times, in hours.
  static constexpr T least_hours = 8 * 24;     // Until each weekday has been seen, errors tell of no change.
  static constexpr T longest_doubt = 4 * 24;   // Enough to look past a weekend.
  static constexpr T longest_pause = 28 * 24;  // Most vacations and shutdowns are shorter.
  static constexpr T settling_hours = 24;      // Until each time of day has been seen.

  static constexpr T least_error_share = T{0.06F};  // Of the load. Less is no change, however well a site is forecast.
  static constexpr T resolution = T{0.001F};        // Of the load. Few meters resolve less, so no band is narrower.
  static constexpr T large_errors = 3;              // Usual errors, beyond which a load has strayed far.
  static constexpr T caught_up = T{1.2F};           // Within this of the best error, members that learn soon do better.
  static constexpr T gross_gain = 3;                // A first gain that is so far too high holds loads from before.
  static constexpr T least_unit = T{1e-9F};         // From W to GW; a load of nothing gives no unit.

  /// Whether a change is likely enough that the latest errors say nothing of the usual ones.
  bool in_doubt() const noexcept {
    return (detector_.evidence(Detector::gain) > to_doubt && hours_unwatched_ == 0) ||
           (active() && detector_.evidence(Detector::undone) > to_dismiss / 2);
  }

  bool gain_explains() const noexcept {
    return caught_up * experts_.error(Experts::scaled) < experts_.error(Experts::unchanged);
  }

  /// A new site's forecasts are too unsure to measure it by.
  T gain() const noexcept {
    return hours_unwatched_ > 0 && usual_.known() ? experts_.size() / usual_.size() / unit_ : experts_.gain();
  }

  /// Then there is no habit to wait for: the load has kept its shape, or none was known yet.
  bool new_unit(T usual) const noexcept {
    const bool kept_shape = experts_.error(Experts::scaled) <=
                            std::min(caught_up * experts_.error(Experts::level), large_errors * gain() * usual);
    const bool gross = gain() > 0 && std::max(gain(), 1 / gain()) > UsualLoad<T>::unit_gain;
    return gross && (kept_shape || hours_unwatched_ > 0);
  }

  /// A daily reading does not tell as much as 24 hourly ones.
  T sample_hours() const noexcept { return std::min<T>(step_hours_, 4); }
  T age() const noexcept {
    return static_cast<T>(std::max<Slot>(log_.newest() + 1 - experts_.since(), 1)) * step_hours_;
  }
  T usual_error(T error) const noexcept { return unit_ * std::max(error, least_error_share * usual_.size()); }

  /// Teaches the experts an interval, and returns what their blend would have said.
  T score(const Timeline<T>& timeline, const Target& target) noexcept {
    const T load = timeline.load(target.slot);
    if (experts_
            .empty()) {  // Knowing nothing, all would miss by the old level, and that would outweigh days of errors.
      experts_.learn(load, target.expected, step_hours_ / 2);
    }
    const auto forecasts = experts_.forecasts(timeline, log_, target);
    const T served = experts_.blend(forecasts);
    experts_.score(forecasts, load, step_hours_);
    experts_.learn(load, target.expected, step_hours_);
    return served;
  }

  typename Detector::Sample sample_of(const Timeline<T>& timeline, const Target& ended, T served, Duration time_of_day,
                                      const SpikeGuard<T>& guard) const noexcept {
    const T usual = usual_error(guard.error_scale());
    const T usual_now = usual_error(guard.error_scale(time_of_day));
    const T served_error =
        active() ? std::max({experts_.least_error(), least_error_share * experts_.size(), least_unit * usual}) : usual;
    const auto strayed = [&](int days) {
      const Slot slot = timeline.grid().days_before(ended.slot, days);
      const T error = timeline.load(slot) - log_.expected(slot);
      return is_finite(error) && std::abs(error) > large_errors * usual ? timeline.load(slot) : missing<T>();
    };
    return {
        .slot = ended.slot,
        .hours = sample_hours(),
        .load = timeline.load(ended.slot),
        .off_scale = usual_.off_scale(timeline.load(ended.slot), active() ? experts_.size() : unit_ * usual_.size()),
        .served = served,
        .served_error = served_error,
        .served_error_now = served_error * (usual_now / usual),
        .gain = usual_.gain() * (active() ? experts_.gain() : 1),
        .expected = ended.expected,
        .expected_error = usual,
        .expected_error_now = usual_now,
        .earlier_loads = {strayed(1), strayed(7)}};
  }

  void decide(const Timeline<T>& timeline, const typename Detector::Sample& sample) noexcept {
    if (active() && over()) {
      return enter(Phase::steady);
    }
    for (const auto& [kind, days] : {std::pair(Detector::daily, 1), std::pair(Detector::weekly, 7)}) {
      if (const Slot start = detector_.start(kind);
          detector_.evidence(kind) > to_believe_repeat && hours_unwatched_ == 0) {
        const Slot since = timeline.grid().days_before(start, days);
        // At a new gain, a few hours would not show that an expert keeps the old one for the rest of the day.
        const Slot scored = active() && gain_explains() ? timeline.grid().days_before(start, 1) : start;
        return follow(timeline, active() ? std::min(since, experts_.since()) : since, scored, Phase::confirmed);
      }
    }
    if (const std::optional<Slot> start = start_of_new_gain(timeline, sample)) {
      const Slot since = before_gap(timeline, *start);
      follow(timeline, since, since, phase_ >= Phase::confirmed ? Phase::confirmed : Phase::suspected);
    } else if (phase_ == Phase::suspected) {
      confirm(sample);
    } else if (phase_ == Phase::confirmed) {
      hand_over(sample.expected_error);
    }
  }

  bool over() const noexcept {
    const bool suspected = phase_ == Phase::suspected;
    const bool no_better = experts_.error(Experts::unchanged) <= caught_up * experts_.least_error();
    return detector_.evidence(Detector::undone) > (suspected ? to_dismiss : to_undo) ||
           (no_better && hours_settled_ >= settling_hours) || (suspected && age() > longest_doubt);
  }

  /// Gathers the evidence of the days after the first.
  void confirm(const typename Detector::Sample& sample) noexcept {
    if (age() <= settling_hours) {
      return;
    }
    const T saved = std::abs(sample.load - sample.expected) - std::abs(sample.load - sample.served);
    const T evidence =
        usual_.off_scale(sample.load, unit_ * usual_.size()) ? Detector::most_an_hour : saved / sample.expected_error;
    confirmation_ = std::max<T>(confirmation_ + (std::min(evidence, Detector::most_an_hour) * sample.hours), 0);
    if (confirmation_ > to_confirm) {
      phase_ = Phase::confirmed;
      hours_settled_ = 0;  // The forecasts that await their outcome were hedged.
    }
  }

  std::optional<Slot> start_of_new_gain(const Timeline<T>& timeline,
                                        const typename Detector::Sample& sample) const noexcept {
    if (detector_.evidence(Detector::unit) > to_suspect_unit) {
      return detector_.start(Detector::unit);
    }
    if (!new_gain(sample)) {
      return std::nullopt;
    }
    const Slot start = detector_.start(Detector::gain);
    return first_at_new_gain(timeline, log_, sample, start, active() ? std::min(start, experts_.since()) : start);
  }

  bool new_gain(const typename Detector::Sample& sample) const noexcept {
    const T evidence = detector_.evidence(Detector::gain);
    if (active() && gain_explains()) {
      const bool began_early = age() < longest_doubt && gross_gain * detector_.ratio() < sample.gain;
      return evidence > (began_early ? to_dismiss : (phase_ == Phase::suspected ? to_suspect : to_start_anew));
    }
    // A new gain must also explain the hours of a new daily load.
    const T hours = static_cast<T>(sample.slot - detector_.start(Detector::gain)) * step_hours_;
    return evidence > to_suspect && hours_unwatched_ == 0 && (phase_ < Phase::confirmed || hours >= 24);
  }

  void enter(Phase phase) noexcept {
    phase_ = phase;
    detector_ = {};
    confirmation_ = hours_settled_ = last_error_ = 0;
  }

  /// Starts the experts afresh with the loads from `since`, and scores them from `scored` on.
  LOADCAST_COLD void follow(const Timeline<T>& timeline, Slot since, Slot scored, Phase phase) noexcept {
    began_ = phase_ >= Phase::confirmed && since <= began_ + static_cast<Slot>(2 * settling_hours / step_hours_)
                 ? began_
                 : since;
    enter(phase);
    experts_ = Experts(since, usual_.gain());
    for (Slot slot = std::max(since, log_.oldest()); slot <= log_.newest(); ++slot) {
      const Date date = timeline.grid().moment(slot).date;
      const Target target{.slot = slot, .date = date, .off = log_.was_off(date), .expected = log_.expected(slot)};
      if (const T load = timeline.load(slot); is_finite(load - target.expected) && slot < scored) {
        experts_.learn(load, target.expected, step_hours_);
      } else if (is_finite(load - target.expected)) {
        last_error_ = load - score(timeline, target);
      }
    }
  }

  /// Lets the long-memory members learn again, in time. A new gain becomes their unit, so all that they know still
  /// holds.
  void hand_over(T usual) noexcept {
    const bool other_unit = new_unit(usual);
    if (age() <= (other_unit ? longest_doubt : longest_pause)) {
      return;
    }
    if (detector_.evidence(Detector::undone) > 0 || detector_.evidence(Detector::unit) > 0 || !log_.mostly_filled()) {
      return;  // The site may be changing again, or is too little known after a silence.
    }
    const bool scaled = gain_explains() || other_unit;
    const T gain = scaled ? this->gain() : 1;
    // A site that is closed for the season has nothing to teach.
    const bool closed = gain * UsualLoad<T>::unit_gain < 1 && !other_unit;
    if (closed || unit_ * gain < least_unit || unit_ * gain > 1 / least_unit) {
      return;
    }
    if (!scaled && experts_.error(Experts::patched) < caught_up * experts_.error(Experts::patched_weekly)) {
      hours_unwatched_ = least_hours;
      return enter(Phase::steady);
    }
    unit_ *= gain;
    log_.scale_expected(gain);
    experts_.hand_over(gain);
    enter(Phase::relearning);
  }

  T step_hours_ = 0;
  Phase phase_ = Phase::steady;
  Slot began_ = 0;
  T unit_ = 1;
  T hours_settled_ = longest_pause;
  T hours_unwatched_ = least_hours;  // While the usual error is unknown.
  T confirmation_ = 0;
  T last_error_ = 0;
  UsualLoad<T> usual_;  // In the members' unit.
  Detector detector_;
  Experts experts_;
  ForecastLog<T> log_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
