#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/version_1.hpp>
#include <loadcast/methods/detail/tiny/network.hpp>
#include <loadcast/methods/detail/tiny/site_past.hpp>
#include <loadcast/methods/detail/tiny/weights.hpp>
#include <loadcast/methods/method.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The pretrained network at one site, with what it learns there: all of `tiny`, and a member of `auto`.
/// It is large, and holds its working memory, so keep it off the stack.
template <Real T>
class Pretrained {
 public:
  /// The forecast of one target.
  struct Estimate {
    T value = missing<T>();  ///< The median. Missing until an earlier day has a load at the target's time.
    Band<T> band{};
  };

  /// The intervals of past inputs that the Timeline must keep. Of loads it may keep any number.
  static std::size_t input_history(const Site& site) noexcept { return Past::exact_input_days * site.steps_per_day(); }

  /// Beside its own size.
  static std::size_t memory_needed(const Site& site) noexcept {
    return Past::memory_needed(site) + tiny::WeatherEffect<T>::memory_needed(typename Past::Inputs(site).span());
  }

  Status allocate(const Site& site, Memory& memory) noexcept {
    network_.use(tiny::built_in_weights());
    learned_id_ = weights_id();
    LOADCAST_TRY(past_.allocate(site, memory));
    return effect_.allocate(typename Past::Inputs(site).span(), memory);
  }

  /// Borrows a weights file, or with none returns to the built-in weights. A failure changes nothing.
  Status set_weights(std::span<const std::byte> file) noexcept {
    LOADCAST_TRY(file.empty() ? Status{} : tiny::check_weights(file));
    network_.use(file.empty() ? tiny::built_in_weights() : file);
    return {};
  }

  std::uint32_t weights_id() const noexcept { return network_.id(); }
  std::uint32_t learned_weights_id() const noexcept { return learned_id_; }

  /// As that of `SitePast`.
  void hide(Slot from, Slot to) noexcept { past_.hide(from, to); }

  /// As a method's `learn`.
  LOADCAST_NOINLINE void learn(const Timeline<T>& timeline) noexcept {
    past_.attach(timeline);
    past_.remember();
    learned_id_ = weights_id();
    const Slot slot = timeline.end() - 1;
    if (floor_mod(slot + 1, tiny::steps_in_hours(past_.steps_per_day(), 1, 1)) == 0) {
      effect_.learn(past_, slot);
    }
  }

  /// Does the work that all targets share. Call it before `at`, whenever the Timeline has changed.
  /// Neither changes what is learned or saved.
  void look_from(const Timeline<T>& timeline) noexcept {
    past_.attach(timeline);
    Slot last = timeline.latest();
    while (last > past_.begin() && !is_finite(past_.load(last))) {  // An abnormal period is passed over.
      --last;
    }
    ready_ = is_finite(past_.load(last));
    if (ready_) {
      origin_.describe(past_, effect_, last + 1);
      network_.encode(origin_);
    }
  }

  /// `target` is not before the Timeline's end.
  LOADCAST_NOINLINE Estimate at(Slot target) noexcept {
    if (ready_ && target_.describe(past_, effect_, origin_, target)) {
      const tiny::Answer<T> answer = network_.answer(origin_, target_);
      if (is_finite(answer.median + answer.below + answer.above)) {
        return {.value = answer.median, .band = {.below = answer.below, .above = answer.above}};
      }
    }
    // On the first day, all that is known is the load's size, and how it has varied so far.
    const T width = ready_ ? (3 * origin_.scale) + (std::abs(origin_.last) / 4) : 0;
    return {.band = {.below = width, .above = width}};
  }

  void archive(Archive& archive) noexcept {
    required_section(archive, "weights", 1, learned_id_);
    required_section(archive, "days", 1, past_);
    required_section(archive, "weather-effect", 1, effect_);
  }

 private:
  using Past = tiny::SitePast<T>;

  Past past_;
  tiny::WeatherEffect<T> effect_;
  std::uint32_t learned_id_ = 0;

  tiny::Network<T> network_;
  tiny::OriginFeatures<T> origin_;
  tiny::TargetFeatures<T> target_;
  bool ready_ = false;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
