#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/methods/detail/earlier_days.hpp>
#include <loadcast/series/timeline.hpp>
#include <optional>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The weather and own inputs that a fit could learn from, each imputed where it is missing.
template <Real T>
class UsableInputs {
 public:
  static constexpr std::size_t capacity = weather_channels.size() + Site::max_own_inputs;

  UsableInputs() = default;

  /// Keeps those that vary and are known for a third of the loads from `first` on.
  UsableInputs(const Timeline<T>& timeline, Slot first) noexcept {
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      double loads = 0;
      FiniteVariance known;
      for (Slot slot = first; slot < timeline.end(); ++slot) {
        if (is_finite(timeline.load(slot))) {
          loads += 1;
          known.add(timeline.input(input, slot));
        }
      }
      if (max_loads_per_value * known.count >= loads && is_finite(known.squares) && static_cast<T>(known.value()) > 0) {
        scales_[input] = {.mean = static_cast<T>(known.mean), .spread = static_cast<T>(std::sqrt(known.value()))};
      }
    }
  }

  bool has(std::optional<std::size_t> input) const noexcept { return input && scales_[*input].spread > 0; }

  std::size_t count(const Timeline<T>& timeline) const noexcept {
    const auto inputs = std::span(scales_).first(timeline.inputs());
    return static_cast<std::size_t>(std::ranges::count_if(inputs, [](const Scale& scale) { return scale.spread > 0; }));
  }

  /// Where the input is missing: its mean at that time on the last three days that have it, else its mean over all.
  T value(const Timeline<T>& timeline, std::size_t input, Slot slot) const noexcept {
    if (const T known = timeline.input(input, slot); is_finite(known)) {
      return known;
    }
    const EarlierDays<T> earlier(timeline, slot, imputation_reach);
    FiniteMeanOf<T> mean;
    for (int days = earlier.first(); days <= earlier.last() && mean.count < imputation_days; ++days) {
      mean.add(timeline.input(input, earlier.slot(days)));
    }
    return mean.value_or(scales_[input].mean);
  }

  /// The same for the input that is the temperature.
  T temperature(const Timeline<T>& timeline, std::size_t input, Slot slot) const noexcept {
    return std::clamp(value(timeline, input, slot), -max_celsius, max_celsius);
  }

  /// `value` in standard deviations from the mean.
  T standardised(const Timeline<T>& timeline, std::size_t input, Slot slot) const noexcept {
    const Scale& scale = scales_[input];
    return std::clamp((value(timeline, input, slot) - scale.mean) / scale.spread, -max_z_score, max_z_score);
  }

  /// How many times larger than usual the error should be taken.
  T spread(const Timeline<T>& timeline, Slot slot) const noexcept {
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (has(input) && !is_finite(timeline.input(input, slot))) {
        return imputed_spread;
      }
    }
    return 1;
  }

  void archive(Archive& archive) noexcept {
    for (Scale& scale : scales_) {
      archive(scale.mean, scale.spread);
      archive.check(is_finite(scale.mean) && is_finite(scale.spread));
    }
  }

 private:
  static constexpr double max_loads_per_value = 3;   // A rarer input would be mostly imputed.
  static constexpr std::size_t imputation_days = 3;  // More would average out more weather, but lag a cold spell.
  static constexpr int imputation_reach = 7;         // Older weather says little of today's.
  static constexpr T imputed_spread = T(1.3);        // A rough allowance: imputed values miss the day's own weather.
  static constexpr T max_z_score = 6;                // Real weather stays within it; a wild value does little harm.
  static constexpr T max_celsius = 60;               // Beyond the air of any inhabited place.

  struct Scale {
    T mean = 0;
    T spread = 0;
  };

  std::array<Scale, capacity> scales_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
