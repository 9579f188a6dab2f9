#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/ensembles/detail/rule_checks.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Each member's mean loss in the last frames, and the member that they choose. Frame and loss are run-time values.
class FrameMatrix {
 public:
  static std::size_t memory_needed(std::size_t members, std::size_t frames) noexcept {
    return bytes_for<double>(members * frames) + (3 * bytes_for<double>(members));
  }

  /// `loss_weights` multiply the losses; 0 counts as 1. `back` is at most `frames`.
  Status allocate(Memory& memory, std::span<const double> loss_weights, std::size_t frames, std::size_t frame_steps,
                  std::size_t back) noexcept {
    LOADCAST_TRY(errors_.allocate(memory, loss_weights.size() * frames, missing<double>()));
    LOADCAST_TRY(loss_weights_.assign(memory, loss_weights));
    LOADCAST_TRY(allocate_each(memory, members(), sums_, counts_));
    std::ranges::replace(loss_weights_, 0.0, 1.0);
    frame_steps_ = frame_steps;
    back_ = back;
    return {};
  }

  std::size_t members() const noexcept { return loss_weights_.size(); }
  std::size_t frame_steps() const noexcept { return frame_steps_; }

  /// A row for each finished frame that is kept, oldest first.
  MatrixView<const double> errors() const noexcept { return errors_.matrix(finished_, members()); }

  /// Adds a loss to the frame in progress, unless it is missing.
  void add(std::size_t member, const double& loss) noexcept {
    if (is_finite(loss)) {
      sums_[member] += loss;
      counts_[member] += 1;
    }
  }

  void advance(std::size_t steps = 1) noexcept {
    if (members() == 0) {
      return;
    }
    const std::size_t position = position_ + (steps % frame_steps_);
    const std::size_t ended = (steps / frame_steps_) + (position / frame_steps_);
    for (std::size_t frame = 0; frame < std::min(ended, capacity() + 1); ++frame) {
      finish_frame();
    }
    position_ = position % frame_steps_;
  }

  /// Moves within the frame in progress, to align the frames with a calendar.
  void set_position(std::size_t position) noexcept { position_ = position % frame_steps_; }

  /// The best member for a target `lead` steps ahead among those that are not `excluded`, or `members()`.
  /// Where the reference frame has no scores, the newest one with scores stands in, and then the first member.
  template <class Excluded>
  std::size_t choose(std::size_t lead, const Excluded& excluded) const noexcept {
    if (members() == 0) {
      return 0;
    }
    const std::size_t frames_ahead = (position_ + lead - 1) / frame_steps_;
    const std::size_t age = back_ - (frames_ahead % back_);
    std::size_t best = age <= finished_ ? best_in(finished_ - age, excluded) : members();
    for (std::size_t frame = finished_; frame > 0 && best == members(); --frame) {
      best = best_in(frame - 1, excluded);
    }
    best = best == members() ? best_in(finished_, excluded) : best;
    for (std::size_t member = 0; member < members() && best == members(); ++member) {
      best = excluded(member) ? best : member;
    }
    return best;
  }

  /// The forecast of the best member that gives one, or missing.
  template <Real T, class Forecast>
  T first_answer(std::size_t lead, const Forecast& forecast) const noexcept {
    std::array<bool, max_ensemble_members> missed{};
    for (std::size_t asked = 0; asked < members(); ++asked) {
      const std::size_t best = choose(lead, [&](std::size_t member) { return missed[member]; });
      if (const T value = forecast(best); is_finite(value)) {
        return value;
      }
      missed[best] = true;
    }
    return missing<T>();
  }

  void archive(Archive& archive) noexcept {
    archive(errors_, loss_weights_, sums_, counts_, frame_steps_, back_, position_, finished_);
    archive.check(members() == 0
                      ? finished_ == 0
                      : members() <= max_ensemble_members && sums_.size() == members() && counts_.size() == members() &&
                            position_ < frame_steps_ && frame_steps_ <= (1U << 30U) && back_ >= 1 &&
                            back_ <= capacity() && finished_ <= capacity());
  }

 private:
  std::size_t capacity() const noexcept { return errors_.size() / members(); }

  /// Frame `finished_` is the one in progress.
  double error(std::size_t frame, std::size_t member) const noexcept {
    if (frame < finished_) {
      return errors_[(frame * members()) + member];
    }
    return counts_[member] > 0 ? sums_[member] / counts_[member] : missing<double>();
  }

  template <class Excluded>
  std::size_t best_in(std::size_t frame, const Excluded& excluded) const noexcept {
    std::size_t best = members();
    double least = 0;
    for (std::size_t member = 0; member < members(); ++member) {
      const double mean = error(frame, member);
      if (is_finite(mean) && !excluded(member) && (best == members() || loss_weights_[member] * mean < least)) {
        best = member;
        least = loss_weights_[member] * mean;
      }
    }
    return best;
  }

  void finish_frame() noexcept {
    if (finished_ == capacity()) {
      std::copy(errors_.begin() + members(), errors_.end(), errors_.begin());
      --finished_;
    }
    for (std::size_t member = 0; member < members(); ++member) {
      errors_[(finished_ * members()) + member] = error(finished_, member);
    }
    ++finished_;
    sums_.fill(0);
    counts_.fill(0);
  }

  Array<double> errors_;
  Array<double> loss_weights_;
  Array<double> sums_;
  Array<double> counts_;
  std::size_t frame_steps_ = 1;
  std::size_t back_ = 1;
  std::size_t position_ = 0;
  std::size_t finished_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
