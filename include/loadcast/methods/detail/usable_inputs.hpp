#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/methods/detail/earlier_days.hpp>
#include <loadcast/series/timeline.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The weather and own inputs that a fit could learn from, with a stand-in for each where it is missing.
template <Real T>
class UsableInputs {
 public:
  static constexpr std::size_t capacity = weather_channels.size() + Site::max_own_inputs;

  UsableInputs() = default;

  /// Keeps those that vary and are known for a third of the loads from `first` on.
  UsableInputs(const Timeline<T>& timeline, Slot first) noexcept {
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      double loads = 0;
      double known = 0;
      double mean = 0;
      double squares = 0;
      for (Slot slot = first; slot < timeline.end(); ++slot) {
        const bool loaded = is_finite(timeline.load(slot));
        loads += loaded ? 1 : 0;
        if (const T value = timeline.input(input, slot); loaded && is_finite(value)) {
          const double change = value - mean;
          mean += change / ++known;
          squares += change * (value - mean);
        }
      }
      if (3 * known >= loads && is_finite(squares) && static_cast<T>(squares / std::max(known, 1.0)) > 0) {
        scales_[input] = {.mean = static_cast<T>(mean), .spread = static_cast<T>(std::sqrt(squares / known))};
      }
    }
  }

  bool has(std::optional<std::size_t> input) const noexcept { return input && scales_[*input].spread > 0; }

  /// Where the input is missing: its mean at that time on the last three days that have it, else its mean over all.
  T value(const Timeline<T>& timeline, std::size_t input, Slot slot) const noexcept {
    if (const T known = timeline.input(input, slot); is_finite(known)) {
      return known;
    }
    const EarlierDays<T> earlier(timeline, slot, 7);
    T sum = 0;
    T count = 0;
    for (int days = earlier.first(); days <= earlier.last() && count < 3; ++days) {
      if (const T known = timeline.input(input, earlier.slot(days)); is_finite(known)) {
        sum += known;
        count += 1;
      }
    }
    return count > 0 ? sum / count : scales_[input].mean;
  }

  /// The same in standard deviations from the mean, bounded so that one wild value does little harm.
  T standardised(const Timeline<T>& timeline, std::size_t input, Slot slot) const noexcept {
    return std::clamp<T>((value(timeline, input, slot) - scales_[input].mean) / scales_[input].spread, -6, 6);
  }

  /// How many times larger than usual the error should be taken: the stand-ins know nothing of the day's weather.
  T spread(const Timeline<T>& timeline, Slot slot) const noexcept {
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (has(input) && !is_finite(timeline.input(input, slot))) {
        return T(1.3);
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
  struct Scale {
    T mean = 0;
    T spread = 0;
  };

  std::array<Scale, capacity> scales_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
