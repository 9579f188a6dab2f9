#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/ensembles/detail/rehearsals.hpp>
#include <loadcast/ensembles/quantile_calibrator.hpp>
#include <loadcast/methods/method.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Gives any method its error distribution: it has the method rehearse a few leads, and calibrates on the outcome.
template <Real T>
class Uncertainty {
 public:
  static std::size_t memory_needed(const Site& site, Duration period) noexcept {
    const Rehearsals<T> rehearsals(site, note_width, period);
    const std::size_t rungs = rehearsals.ladder().size();
    return rehearsals.memory_needed() + bytes_for<QuantileCalibrator<T>>(rungs);
  }

  /// No lead is rehearsed more often than every `period`.
  Status allocate(const Site& site, Duration period, Memory& memory) noexcept {
    rehearsals_ = Rehearsals<T>(site, note_width, period);
    LOADCAST_TRY(rehearsals_.allocate(memory));
    LOADCAST_TRY(calibrators_.allocate(memory, rehearsals_.ladder().size()));
    for (std::size_t rung = 0; rung < calibrators_.size(); ++rung) {
      calibrators_[rung] = QuantileCalibrator<T>(rehearsals_.period(rung));
    }
    return {};
  }

  /// Scores the rehearsals of the interval that has just ended, and makes new ones with `predict(request)`,
  /// which leaves no value missing.
  template <class Predict>
  void rehearse(const Timeline<T>& timeline, const Predict& predict) noexcept {
    const Slot ended = timeline.end() - 1;
    const Duration time_of_day = timeline.grid().moment(ended).time_of_day;
    std::array<Slot, LeadLadder::capacity> targets{};
    std::array<T, LeadLadder::capacity> values{};
    std::array<T, LeadLadder::capacity> spread{};
    std::size_t count = 0;
    for (std::size_t rung = 0; rung < calibrators_.size(); ++rung) {
      if (const std::span<const T> note = rehearsals_.take(rung, ended); !note.empty()) {
        calibrators_[rung].update(time_of_day, (timeline.load(ended) - note[0]) / note[1], note[2]);
      }
      if (const Slot target = ended + rehearsals_.ladder()[rung]; rehearsals_.due(rung, target)) {
        targets[count++] = target;
      }
    }
    if (count == 0) {
      return;
    }
    predict(Request<T>{.targets = {targets.data(), count},
                       .values = {values.data(), count},
                       .spread = {spread.data(), count},
                       .rehearsal = true});
    for (std::size_t row = 0; row < count && !timeline.abnormal(ended); ++row) {
      const std::size_t rung = rehearsals_.ladder().template locate<T>(targets[row] - ended).rung;
      const std::span<T> note = rehearsals_.write(rung, targets[row]);
      note[0] = values[row];
      note[1] = spread[row];
      note[2] = calibrators_[rung].scale(timeline.grid().moment(targets[row]).time_of_day);
    }
  }

  /// The error of `forecast` for `target`, given the method's `spread`.
  ErrorDistribution<T> distribution(const Timeline<T>& timeline, Slot target, T forecast, T spread) const noexcept {
    const LeadLadder& ladder = rehearsals_.ladder();
    const Slot lead = timeline.empty() ? 1 : target - timeline.latest();
    const Duration time_of_day = timeline.grid().moment(target).time_of_day;
    auto [rung, next, along] = ladder.template locate<T>(lead);
    while (next > 0 && !calibrators_[next].ready()) {
      rung = --next;
    }
    const QuantileCalibrator<T>& near = calibrators_[calibrators_[rung].ready() ? rung : next];
    const QuantileCalibrator<T>& far = calibrators_[next];
    T near_scale = (1 - along) * near.scale(time_of_day);
    T far_scale = along * far.scale(time_of_day);
    if (!far.ready()) {
      near_scale = std::abs(forecast) / 4;
    }
    if (lead > ladder[next]) {  // No error has been seen this far ahead: it grows, but ever more slowly.
      const T growth = std::min<T>(std::sqrt(std::sqrt(static_cast<T>(lead) / static_cast<T>(ladder[next]))), 3);
      spread *= growth;
    }
    typename ErrorDistribution<T>::Knots knots = near.shape(time_of_day);
    const auto far_shape = far.shape(time_of_day);
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      knots[knot] = spread * ((near_scale * knots[knot]) + (far_scale * far_shape[knot]));
    }
    if (!all_finite<T>(knots)) {
      knots.fill(0);
    }
    return ErrorDistribution<T>(knots);
  }

  void archive(Archive& archive) noexcept { archive(rehearsals_, calibrators_.span()); }

 private:
  static constexpr std::size_t note_width = 3;  // forecast, spread, scale

  Rehearsals<T> rehearsals_;
  Array<QuantileCalibrator<T>> calibrators_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
