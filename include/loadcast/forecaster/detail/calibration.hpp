#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/ensembles/detail/pending_forecasts.hpp>
#include <loadcast/ensembles/quantile_calibrator.hpp>
#include <loadcast/forecaster/detail/band_calibrator.hpp>
#include <loadcast/methods/method.hpp>
#include <numeric>
#include <span>
#include <type_traits>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A forecast whose interval has just ended.
template <Real T>
struct Verified {
  std::size_t node;
  T forecast;
  ErrorDistribution<T> errors;  ///< As they were expected.
  bool typical;
};

/// Gives any method its error distribution: it has the method forecast a few leads, and calibrates on the outcome.
/// A `Banded` method states the size of its errors itself, so only their shape is learned.
template <Real T, bool Banded = false>
class Calibration {
  using Calibrator = std::conditional_t<Banded, BandCalibrator<T>, QuantileCalibrator<T>>;

 public:
  static std::size_t memory_needed(const Site& site, Duration period) noexcept {
    const PendingForecasts<T> pending(site, note_width, period);
    const std::size_t nodes = pending.leads().size();
    return pending.memory_needed() + bytes_for<Calibrator>(nodes);
  }

  /// No lead is verified more often than every `period`.
  LOADCAST_COLD Status allocate(const Site& site, Duration period, Memory& memory) noexcept {
    pending_ = PendingForecasts<T>(site, note_width, period);
    LOADCAST_TRY(pending_.allocate(memory));
    LOADCAST_TRY(calibrators_.allocate(memory, pending_.leads().size()));
    for (std::size_t node = 0; node < calibrators_.size(); ++node) {
      calibrators_[node] = Calibrator(pending_.period(node));
    }
    return {};
  }

  /// Scores the pending forecasts of the interval that has just ended, and makes new ones with `predict(request)`,
  /// which leaves no value missing. Errors teach only if the site has been `settled` for as many steps as their lead.
  /// `scored` is given each `Verified` forecast.
  void verify(const Timeline<T>& timeline, Slot settled, FunctionRef<void(const Request<T>&)> predict,
              FunctionRef<void(const Verified<T>&)> scored) noexcept {
    const Slot ended = timeline.end() - 1;
    const Duration time_of_day = timeline.grid().moment(ended).time_of_day;
    std::array<Slot, LeadGrid::capacity> targets{};
    std::array<T, LeadGrid::capacity> values{};
    std::array<T, LeadGrid::capacity> spread{};
    std::array<Band<T>, Banded ? LeadGrid::capacity : 0> bands{};
    std::size_t count = 0;
    for (std::size_t node = 0; node < calibrators_.size(); ++node) {
      if (const std::span<const T> note = pending_.take(node, ended); !note.empty()) {
        const bool typical = pending_.leads()[node] <= settled;
        scored(Verified<T>{node, note[0], noted_errors(node, time_of_day, note), typical});
        if constexpr (Banded) {
          calibrators_[node].update(typical ? timeline.load(ended) - note[0] : missing<T>(), {note[1], note[2]});
        } else if (typical) {
          calibrators_[node].update(time_of_day, (timeline.load(ended) - note[0]) / note[1], note[2]);
        }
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
                       .rehearsal = true,
                       .bands = {bands.data(), Banded ? count : 0}});
    for (std::size_t row = 0; row < count && !timeline.abnormal(ended); ++row) {
      const std::size_t node = pending_.leads().template locate<T>(targets[row] - ended).node;
      const std::span<T> note = pending_.write(node, targets[row]);
      note[0] = values[row];
      if constexpr (Banded) {
        note[1] = spread[row] * bands[row].below;
        note[2] = spread[row] * bands[row].above;
      } else {
        note[1] = spread[row];
        note[2] = calibrators_[node].scale(timeline.grid().moment(targets[row]).time_of_day);
      }
    }
  }

  /// The error of one row of an answered request.
  ErrorDistribution<T> distribution(const Timeline<T>& timeline, const Request<T>& request,
                                    std::size_t row) const noexcept {
    const Slot target = std::max(request.targets[row], timeline.end());
    const Slot lead = timeline.empty() ? 1 : target - timeline.latest();
    const Knots knots = [&] {
      if constexpr (Banded) {
        return stated_errors(lead, request.bands[row], request.spread[row]);
      } else {
        const Duration time_of_day = timeline.grid().moment(target).time_of_day;
        return learned_errors(lead, time_of_day, request.values[row], request.spread[row]);
      }
    }();
    if (!is_finite(std::reduce(knots.begin(), knots.end()))) [[unlikely]] {
      return ErrorDistribution<T>(Knots{});
    }
    return ErrorDistribution<T>(knots);
  }

  /// The leads that are verified, and how often.
  const PendingForecasts<T>& plan() const noexcept { return pending_; }

  void archive(Archive& archive) noexcept { archive(pending_, calibrators_.span()); }

 private:
  static constexpr std::size_t note_width = 3;  // The forecast, and then the spread and scale or else the band.

  using Knots = typename ErrorDistribution<T>::Knots;

  ErrorDistribution<T> noted_errors(std::size_t node, Duration time_of_day, std::span<const T> note) const noexcept {
    if constexpr (Banded) {
      return ErrorDistribution<T>(calibrators_[node].errors({note[1], note[2]}));
    } else {
      Knots knots = calibrators_[node].shape(time_of_day);
      std::ranges::transform(knots, knots.begin(), [&](T knot) { return knot * note[1] * note[2]; });
      return ErrorDistribution<T>(knots);
    }
  }

  Knots stated_errors(Slot lead, const Band<T>& band, T spread) const noexcept {
    const auto [node, next, along] = pending_.leads().template locate<T>(lead);
    Knots knots = calibrators_[node].errors(band);
    const Knots far = calibrators_[next].errors(band);
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      knots[knot] = spread * (knots[knot] + (along * (far[knot] - knots[knot])));
    }
    return knots;
  }

  Knots learned_errors(Slot lead, Duration time_of_day, T forecast, T spread) const noexcept {
    const LeadGrid& leads = pending_.leads();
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
    const Knots near_shape = near.shape(time_of_day);
    const Knots far_shape = far.shape(time_of_day);
    Knots knots;
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      knots[knot] = (near_scale * (spread * near_shape[knot])) + (far_scale * (spread * far_shape[knot]));
    }
    return knots;
  }

  PendingForecasts<T> pending_;
  Array<Calibrator> calibrators_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
