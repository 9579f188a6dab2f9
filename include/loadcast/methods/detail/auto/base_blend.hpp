#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/methods/detail/change.hpp>
#include <loadcast/methods/detail/lead_combiner.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Blends the site's own online forecast with the pretrained network's, into the base that the trained members refine.
///
/// Weights by lead are learned over weeks. Beside them, a forecast that has lately been much the worse gives way at
/// once: either may be far off on the first days, and after a change.
template <Real T>
class BaseBlend {
  using Combiner = LeadCombiner<T, 2>;

 public:
  enum Member : std::uint8_t { online, pretrained };
  using Values = typename Combiner::Values;

  static std::size_t memory_needed(const Site& site) noexcept { return Combiner::memory_needed(site); }
  LOADCAST_COLD Status allocate(const Site& site, Memory& memory) noexcept {
    step_hours_ = static_cast<T>(site.step.count()) / 3600;
    return combiner_.allocate(site, memory);
  }

  /// `load` is in the forecasts' unit.
  void learn(Slot ended, T load, const Change& change) noexcept {
    const bool changed = change.since && (change.gain > gross_gain || gross_gain * change.gain < 1);
    if (change.settled == 0 && (changed || hours_since_change_ < 24)) {
      errors_ = {};
    }
    hours_since_change_ = changed ? 0 : std::min(hours_since_change_ + step_hours_, wary_hours);
    hours_to_phase_in_ = std::max<T>(hours_to_phase_in_ - step_hours_, 0);
    combiner_.learn(ended, load, [&](std::size_t node, T hours, const Values& forecasts, const auto& /*combiner*/) {
      if (combiner_.leads()[node] <= change.settled && all_finite<T>(forecasts)) {
        for (const Member member : {online, pretrained}) {
          errors_[member].add(std::abs(load - forecasts[member]), hours / static_cast<T>(combiner_.leads().size()),
                              wary() ? wary_hours : memory_hours);
        }
      }
    });
  }

  /// For a site whose own models are known to serve well: the network comes in only as its weights are learned.
  void phase_in_network() noexcept { hours_to_phase_in_ = phase_in_hours; }

  T phased_in() const noexcept { return square(1 - (hours_to_phase_in_ / phase_in_hours)); }

  void remember(Slot lead, Slot target, const Values& forecasts) noexcept {
    combiner_.remember(lead, target, forecasts);
  }

  Values weights(const LeadGrid::Position<T>& lead, const Values& forecasts, T days) const noexcept {
    Values out = combiner_.weights(lead, forecasts);
    if (!all_finite<T>(forecasts)) {
      return out;
    }
    const bool astray = std::abs(forecasts[pretrained] - forecasts[online]) > astray_errors * errors_[online].value;
    if (wary() && (errors_[pretrained].weight < least_hours || astray)) {
      return {1, 0};
    }
    out[pretrained] *= 1 + (head_start * square(first_days / (first_days + days)));
    out[pretrained] *= phased_in();
    for (const Member member : {online, pretrained}) {
      const T tolerated = (wary() ? wary_tolerance : tolerance) * errors_[1 - member].value;
      out[member] *= errors_[member].value > tolerated ? square(square(square(tolerated / errors_[member].value))) : 1;
    }
    const T total = out[online] + out[pretrained];
    return total > 0 ? Values{out[online] / total, out[pretrained] / total} : Values{1, 0};
  }

  /// Learns how wide the pretrained network's band usually is.
  void learn_width(std::size_t node, Duration time_of_day, T width, T hours) noexcept {
    if (!wary()) {
      widths_[node].add(time_of_day, width, hours, width_days);
    }
  }

  /// How many times larger than usual the error is expected to be, by the width of that band.
  T spread(const LeadGrid::Position<T>& lead, Duration time_of_day, T width) const noexcept {
    const T near = widths_[lead.node].at(time_of_day);
    const T usual = near + (lead.along * (widths_[lead.next].at(time_of_day) - near));
    return usual > 0 && width > 0 && !wary() ? std::pow(std::clamp<T>(width / usual, narrowest, widest), width_trust)
                                             : 1;
  }

  void archive(Archive& archive) noexcept {
    archive(combiner_, errors_, hours_since_change_, hours_to_phase_in_,
            std::span(widths_).first(combiner_.leads().size()));
  }

 private:
  static constexpr T head_start = 4;   // The network starts with five times the weight,
  static constexpr T first_days = 10;  // and has twice the weight when the site's own models have seen so many days.
  static constexpr T tolerance = T{1.15F};  // Two days' errors differ by so much by chance.
  static constexpr T memory_hours = 48;
  static constexpr T phase_in_hours = 42 * 24;  // By then it has its four weeks, and the weights have settled.

  // The network follows most changes well. After a gross one, a trace of the old days ruins it, so it must prove
  // itself.
  static constexpr double gross_gain = 8;
  static constexpr T wary_hours = 7 * 24;  // How long after the change has ended, and the errors' memory meanwhile.
  static constexpr T wary_tolerance = T{0.95F};
  static constexpr T least_hours = 6;    // Of errors, before it has any weight.
  static constexpr T astray_errors = 4;  // Further from the online forecast, it has fallen back on the old habit.

  static constexpr T width_days = 14;         // As the calibration's own scale.
  static constexpr T width_trust = T{0.75F};  // The exponent: part of a band's variation is noise.
  static constexpr T narrowest = T{0.05F};    // A closed site's night against its usual one,
  static constexpr T widest = 8;              // and the reverse.

  bool wary() const noexcept { return hours_since_change_ < wary_hours; }

  T step_hours_ = 0;
  T hours_since_change_ = wary_hours;
  T hours_to_phase_in_ = 0;
  Combiner combiner_;
  std::array<FadingMean<T>, 2> errors_{};
  std::array<DailyScale<T>, LeadGrid::capacity> widths_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
