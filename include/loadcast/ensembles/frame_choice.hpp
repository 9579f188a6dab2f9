#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/resources.hpp>
#include <loadcast/ensembles/detail/frame_matrix.hpp>
#include <loadcast/ensembles/limits.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// Cuts time into frames of `days` days. Each is served by the winner of the frame `frames_back` before it.
template <class F>
concept FramePolicy = (F::days >= 1 && F::days <= 366) && (F::frames_back >= 1 && F::frames_back <= 366);

/// The winner of last week, kept for a week.
struct FrameA {
  static constexpr std::size_t days = 7;
  static constexpr std::size_t frames_back = 1;
};

/// The winner of yesterday.
struct FrameB {
  static constexpr std::size_t days = 1;
  static constexpr std::size_t frames_back = 1;
};

/// The winner of the same day a week ago.
struct FrameC {
  static constexpr std::size_t days = 1;
  static constexpr std::size_t frames_back = 7;
};

/// Each multiplies a member's loss before the losses are compared. 0 counts as 1, so a short list will do.
using MethodWeights = std::array<double, max_ensemble_members>;

namespace detail {

inline Status check_method_weights(std::span<const double> weights) noexcept {
  return require_option(std::ranges::all_of(weights, [](const double& weight) { return within(weight, 0, 1e30); }),
                        "each method weight must be finite and not negative");
}

}  // namespace detail

struct FrameChoiceOptions {
  std::size_t steps_per_day = 24;
  std::size_t lead = 1;         ///< How many steps pass until a forecast can be scored.
  std::size_t kept_frames = 8;  ///< The rows of the error matrix; never fewer than the frame policy looks back.
  MethodWeights method_weights{};

  Status validate() const noexcept {
    using detail::require_option;
    LOADCAST_TRY(require_option(steps_per_day >= 1 && steps_per_day <= 86400, "steps_per_day must be from 1 to 86400"));
    LOADCAST_TRY(require_option(kept_frames <= (1U << 16U), "kept_frames must be at most 65536"));
    LOADCAST_TRY(detail::check_lead(lead));
    return detail::check_method_weights(method_weights);
  }
  void archive(Archive& archive) noexcept { archive(steps_per_day, lead, kept_frames, method_weights); }
};

/// Uses the one member that had the least loss in a reference frame (Energies 10, 190, 2017).
/// A forecast that is NaN or infinite counts as not given, and the runner-up answers.
template <Real T, FramePolicy Frame = FrameA, LossPolicy Loss = AbsoluteLoss>
class FrameChoice {
 public:
  using Scalar = T;
  using Options = FrameChoiceOptions;
  static constexpr std::string_view name = "frame-choice";
  static constexpr std::string_view ensemble_name = "adaptive-frame-selector";

  static std::size_t memory_needed(std::size_t members, const Options& options = {}) noexcept {
    return detail::FrameMatrix::memory_needed(members, frames(options)) + detail::bytes_for<T>(members);
  }

  /// The first frame starts with the first step that is scored or skipped.
  static Result<FrameChoice> create(std::size_t members, const Options& options = {},
                                    Resources resources = {}) noexcept {
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(detail::check_member_count(members));
    FrameChoice rule;
    LOADCAST_TRY(rule.matrix_.allocate(resources.memory(), std::span(options.method_weights).first(members),
                                       frames(options), Frame::days * options.steps_per_day, Frame::frames_back));
    LOADCAST_TRY(rule.weights_.allocate(resources.memory(), members));
    rule.lead_ = options.lead;
    rule.reweigh();
    return rule;
  }

  /// Scores past forecasts, with a frame ending where they end.
  /// `forecasts` has a row for each step, oldest first, and a column for each member.
  static Result<FrameChoice> from_history(MatrixView<const T> forecasts, std::span<const T> actuals,
                                          const Options& options = {}, Resources resources = {}) noexcept {
    LOADCAST_TRY(detail::check_history(forecasts.rows(), actuals.size()));
    Result<FrameChoice> rule = create(forecasts.cols(), options, resources);
    LOADCAST_TRY(rule);
    const std::size_t length = rule->matrix_.frame_steps();
    rule->matrix_.set_position(length - (actuals.size() % length));
    for (std::size_t row = 0; row < actuals.size(); ++row) {
      LOADCAST_TRY(rule->update(forecasts.row(row), actuals[row]));
    }
    return rule;
  }

  std::size_t members() const noexcept { return weights_.size(); }

  /// The member that now serves.
  std::size_t chosen() const noexcept {
    return matrix_.choose(lead_, [](std::size_t /*member*/) { return false; });
  }

  /// 1 for that member, and 0 for the others.
  std::span<const T> weights() const noexcept { return weights_; }

  /// The mean loss of each member (column) in each finished frame (row, oldest first), before the method weights.
  /// It is missing where nothing could be scored. The view lasts until the next `update` or `skip`.
  MatrixView<const double> errors() const noexcept { return matrix_.errors(); }

  Result<T> combine(std::span<const T> forecasts) const noexcept {
    LOADCAST_TRY(detail::check_forecast_count(members(), forecasts.size()));
    return combine_lazily([&](std::size_t member) { return forecasts[member]; });
  }

  /// The same, calling `forecast(member)` only until one answers.
  template <class Forecast>
  Result<T> combine_lazily(const Forecast& forecast) const noexcept {
    const T value = matrix_.first_answer<T>(lead_, forecast);
    return is_finite(value) ? Result<T>(value) : detail::no_member_answered;
  }

  /// Call for each step in turn, once its actual is known. The actual may be missing.
  Status update(std::span<const T> forecasts, T actual) noexcept {
    LOADCAST_TRY(detail::check_forecast_count(members(), forecasts.size()));
    for (std::size_t member = 0; member < members(); ++member) {
      matrix_.add(member, detail::loss_of<Loss>(forecasts[member], actual));
    }
    skip();
    return {};
  }

  /// Lets a step pass without a score, so that frames stay in line with days.
  void skip() noexcept {
    matrix_.advance();
    reweigh();
  }

  void archive(Archive& archive) noexcept {
    archive.tag(name);
    archive.tag(Loss::name);
    std::array<std::size_t, 2> frame{Frame::days, Frame::frames_back};
    archive(frame, matrix_, weights_, lead_);
    if (frame != std::array<std::size_t, 2>{Frame::days, Frame::frames_back}) {
      archive.adopt(
          Error{ErrorCode::wrong_model, "the file has another frame policy: load it as the type that saved it"});
    }
    archive.check(members() == matrix_.members() && detail::check_lead(lead_).has_value());
  }

 private:
  static std::size_t frames(const Options& options) noexcept {
    return std::max<std::size_t>(options.kept_frames, Frame::frames_back);
  }

  void reweigh() noexcept {
    weights_.fill(0);
    if (!weights_.empty()) {
      weights_[chosen()] = 1;
    }
  }

  detail::FrameMatrix matrix_;
  detail::Array<T> weights_;
  std::size_t lead_ = 1;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
