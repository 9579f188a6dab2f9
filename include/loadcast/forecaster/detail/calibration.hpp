#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/ensembles/detail/pending_forecasts.hpp>
#include <loadcast/ensembles/quantile_calibrator.hpp>
#include <loadcast/methods/method.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Gives any method its error distribution: it has the method forecast a few leads, and calibrates on the outcome.
template <Real T>
class Calibration {
 public:
  static std::size_t memory_needed(const Site& site, Duration period) noexcept {
    const PendingForecasts<T> pending(site, note_width, period);
    const std::size_t nodes = pending.leads().size();
    return pending.memory_needed() + bytes_for<QuantileCalibrator<T>>(nodes);
  }

  /// No lead is verified more often than every `period`.
  Status allocate(const Site& site, Duration period, Memory& memory) noexcept {
    pending_ = PendingForecasts<T>(site, note_width, period);
    LOADCAST_TRY(pending_.allocate(memory));
    LOADCAST_TRY(calibrators_.allocate(memory, pending_.leads().size()));
    for (std::size_t node = 0; node < calibrators_.size(); ++node) {
      calibrators_[node] = QuantileCalibrator<T>(pending_.period(node));
    }
    return {};
  }

  /// Scores the pending forecasts of the interval that has just ended, and makes new ones with `predict(request)`,
  /// which leaves no value missing. Errors that are not `typical`, as when the site has just changed, teach nothing.
  template <class Predict>
  void verify(const Timeline<T>& timeline, bool typical, const Predict& predict) noexcept {
    const Slot ended = timeline.end() - 1;
    const Duration time_of_day = timeline.grid().moment(ended).time_of_day;
    std::array<Slot, LeadGrid::capacity> targets{};
    std::array<T, LeadGrid::capacity> values{};
    std::array<T, LeadGrid::capacity> spread{};
    std::size_t count = 0;
    for (std::size_t node = 0; node < calibrators_.size(); ++node) {
      if (const std::span<const T> note = pending_.take(node, ended); !note.empty() && typical) {
        calibrators_[node].update(time_of_day, (timeline.load(ended) - note[0]) / note[1], note[2]);
      }
      if (const Slot target = ended + pending_.leads()[node]; pending_.due(node, target)) {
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
      const std::size_t node = pending_.leads().template locate<T>(targets[row] - ended).node;
      const std::span<T> note = pending_.write(node, targets[row]);
      note[0] = values[row];
      note[1] = spread[row];
      note[2] = calibrators_[node].scale(timeline.grid().moment(targets[row]).time_of_day);
    }
  }

  /// The error of `forecast` for `target`, given the method's `spread`.
  ErrorDistribution<T> distribution(const Timeline<T>& timeline, Slot target, T forecast, T spread) const noexcept {
    const LeadGrid& leads = pending_.leads();
    const Slot lead = timeline.empty() ? 1 : target - timeline.latest();
    const Duration time_of_day = timeline.grid().moment(target).time_of_day;
    auto [node, next, along] = leads.template locate<T>(lead);
    while (next > 0 && !calibrators_[next].ready()) {
      node = --next;
    }
    const QuantileCalibrator<T>& near = calibrators_[calibrators_[node].ready() ? node : next];
    const QuantileCalibrator<T>& far = calibrators_[next];
    T near_scale = (1 - along) * near.scale(time_of_day);
    T far_scale = along * far.scale(time_of_day);
    if (!far.ready()) {
      near_scale = std::abs(forecast) / 4;
    }
    if (lead > leads[next]) {  // No error has been seen this far ahead: it grows, but ever more slowly.
      const T growth = std::min<T>(std::sqrt(std::sqrt(static_cast<T>(lead) / static_cast<T>(leads[next]))), 3);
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

  void archive(Archive& archive) noexcept { archive(pending_, calibrators_.span()); }

 private:
  static constexpr std::size_t note_width = 3;  // forecast, spread, scale

  PendingForecasts<T> pending_;
  Array<QuantileCalibrator<T>> calibrators_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
