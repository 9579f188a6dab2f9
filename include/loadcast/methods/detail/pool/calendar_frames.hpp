#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/methods/frame_selector_options.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The frame selector's rule on the site's clock: frames start at local midnight, and weeks on Monday.
template <Real T>
class CalendarFrames {
 public:
  static constexpr bool outlives_refit = true;  // Live scores are worth more than those of held-out days.

  static std::size_t memory_needed(const FrameSelectorOptions& options) noexcept {
    return FrameMatrix::memory_needed(options.method_weights.size(), kept_frames);
  }

  Status start(const Timeline<T>& timeline, Slot first, MatrixView<const T> forecasts, std::span<const T> actuals,
               Slot /*lead*/, const FrameSelectorOptions& options, Memory& memory) noexcept {
    constexpr std::array<std::pair<std::size_t, std::size_t>, 3> frames{{{FrameA::days, FrameA::frames_back},
                                                                         {FrameB::days, FrameB::frames_back},
                                                                         {FrameC::days, FrameC::frames_back}}};
    const auto [days, back] = frames[static_cast<std::size_t>(options.frame)];
    LOADCAST_TRY(
        matrix_.allocate(memory, options.method_weights, kept_frames, days * timeline.site().steps_per_day(), back));
    go_to(clock_step(timeline, first));
    for (std::size_t row = 0; row < actuals.size(); ++row) {
      update(timeline, first + static_cast<Slot>(row), forecasts.row(row), actuals[row], options);
    }
    return {};
  }

  void update(const Timeline<T>& timeline, Slot slot, std::span<const T> forecasts, T actual,
              const FrameSelectorOptions& options) noexcept {
    constexpr std::array losses{&loss_of<AbsoluteLoss, T>, &loss_of<SquaredLoss, T>, &loss_of<PercentageLoss, T>};
    const Slot step = clock_step(timeline, slot);
    matrix_.advance(steps_until(step));
    go_to(step);
    for (std::size_t member = 0; member < forecasts.size(); ++member) {
      matrix_.add(member, losses[static_cast<std::size_t>(options.loss)](forecasts[member], actual));
    }
    matrix_.advance();
    ++next_;
  }

  T combine(const Timeline<T>& timeline, Slot target, FunctionRef<T(std::size_t)> forecast) const noexcept {
    return matrix_.template first_answer<T>(steps_until(clock_step(timeline, target)) + 1, forecast);
  }

  std::size_t members() const noexcept { return matrix_.members(); }
  MatrixView<const double> errors() const noexcept { return matrix_.errors(); }

  void archive(Archive& archive) noexcept {
    archive(matrix_, next_);
    archive.check(next_ > -(Slot{1} << 40U) && next_ < (Slot{1} << 40U));
  }

 private:
  static constexpr std::size_t kept_frames = 8;  // Frame C looks 7 back.

  /// Steps on the site's clock since a Monday's midnight. 1 January 1970 was a Thursday.
  static Slot clock_step(const Timeline<T>& timeline, Slot slot) noexcept {
    const Moment moment = timeline.grid().moment(slot);
    return (moment.date.time_since_epoch() + std::chrono::days(3) + moment.time_of_day) / timeline.site().step;
  }

  /// 0 where the clock went back.
  std::size_t steps_until(Slot step) const noexcept {
    return static_cast<std::size_t>(std::clamp<Slot>(step - next_, 0, 1 << 30));
  }

  void go_to(Slot step) noexcept {
    next_ = step;
    matrix_.set_position(static_cast<std::size_t>(floor_mod(step, static_cast<Slot>(matrix_.frame_steps()))));
  }

  FrameMatrix matrix_;
  Slot next_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
