#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/ensembles/frame_choice.hpp>
#include <loadcast/methods/detail/pool/lead_pool.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// `FrameA`, `FrameB` and `FrameC` as a setting.
enum class FrameKind : std::uint8_t { a, b, c };

struct FrameSelectorOptions {
  FrameKind frame = FrameKind::a;
  LossKind loss = LossKind::absolute;       ///< The paper's is the percentage, which fails around zero load.
  std::array<double, 10> method_weights{};  ///< Each multiplies a member's loss. 0 counts as 1.

  std::size_t linear_lag_hours = 168;  ///< How far back the four linear members see each hour's load,
  std::size_t other_lag_hours = 24;    ///< and the other six.
  std::size_t chosen_lags = 4;         ///< Further lags for all, where the PACF is strongest within two weeks.

  std::size_t history_days = 365;
  std::size_t validation_days = 7;  ///< The newest days, and at most a fifth of all, fill the first frames.
  std::size_t max_rows = 3000;      ///< A fit draws at most this many intervals from the rest.
  Duration refit_every = std::chrono::days(42);

  Duration tune_every = std::chrono::days(182);  ///< Refits in between keep the tuned options.
  std::size_t tuning_rows = 1000;
  std::size_t folds = 3;
  std::size_t trials = 6;  ///< Random points for each member. 0 turns tuning off.
  std::uint64_t seed = 0;

  /// The paper's loss and its whole effort.
  static FrameSelectorOptions paper() noexcept {
    constexpr std::size_t all = 1000000;
    return {.loss = LossKind::percentage, .max_rows = all, .tuning_rows = all, .trials = 20};
  }

  Status validate() const noexcept {
    using detail::require_option;
    LOADCAST_TRY(detail::check_pool_options(*this));
    LOADCAST_TRY(detail::check_method_weights(method_weights));
    LOADCAST_TRY(require_option(frame <= FrameKind::c && loss <= LossKind::percentage,
                                "frame or loss is unknown: use a named one"));
    return require_option(linear_lag_hours >= 1 && linear_lag_hours <= 336 && other_lag_hours >= 1 &&
                              other_lag_hours <= 336 && chosen_lags <= 16,
                          "the lag hours must be from 1 to 336, and chosen_lags at most 16");
  }

  void archive(Archive& archive) noexcept {
    archive(frame, loss, method_weights, linear_lag_hours, other_lag_hours, chosen_lags, history_days, validation_days,
            max_rows, refit_every, tune_every, tuning_rows, folds, trials, seed);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
