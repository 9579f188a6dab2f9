#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/methods/detail/refit_clock.hpp>
#include <loadcast/models/mlp_options.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// The model by whose importances recursive elimination drops lags.
enum class LagRanker : std::uint8_t { none, linear, forest, boosting };

struct HalofmiOptions {
  double min_correlation = 0.1;  ///< A lag is a candidate where its autocorrelation >= this; the best always is.
  LagRanker ranker = LagRanker::linear;
  std::size_t folds = 10;  ///< Of the elimination and the grid, ordered in time.

  /// With fewer rows than `max_rows`, it trains for as many more epochs. Its training must be Adam.
  MlpOptions network{.hidden = {30, 20},
                     .l2 = 1e-3,
                     .max_epochs = 40,
                     .validation_fraction = 0,
                     .patience = 0,
                     .batch_size = 64,
                     .learning_rate = 3e-3,
                     .final_rate_ratio = 0.03,
                     .incremental = false};
  bool search_grid = false;  ///< Chooses among three layouts, three activations and three epoch limits.

  std::size_t history_days = 365;
  std::size_t window_days = 0;  ///< The sliding window. 0 walks forward, on all of the history.
  bool search_window = false;   ///< Chooses the window instead, from 14 days to all of the history.
  std::size_t max_rows = 4000;  ///< A fit draws at most this many intervals from the window.

  Duration refit_every = std::chrono::days(1);  ///< The networks train on, for `refit_epochs`.
  std::size_t refit_epochs = 2;
  Duration select_every = std::chrono::days(28);  ///< Lags, window and network are chosen anew.

  bool day_types = false;   ///< A network each for working days, Saturdays, and Sundays with holidays.
  bool latest_load = true;  ///< Whether the last hours' load corrects the nearest leads.

  Status validate() const noexcept {
    using detail::require_option;
    LOADCAST_TRY(network.validate());
    LOADCAST_TRY(require_option(network.training == MlpTraining::adam && network.max_epochs <= 100000 &&
                                    refit_epochs >= 1 && refit_epochs <= 100000,
                                "the network must train by Adam, and for 1 to 100000 epochs"));
    LOADCAST_TRY(require_option(detail::within(min_correlation, -1, 1), "min_correlation must be from -1 to 1"));
    LOADCAST_TRY(require_option(ranker <= LagRanker::boosting && folds >= 2 && folds <= 100,
                                "give a named ranker, and from 2 to 100 folds"));
    LOADCAST_TRY(require_option(window_days == 0 || (window_days >= 7 && window_days <= history_days),
                                "window_days must be 0, or from 7 to history_days"));
    LOADCAST_TRY(require_option(select_every >= refit_every && select_every <= std::chrono::days(3660),
                                "select_every must be from refit_every to 3660 days"));
    return detail::check_refit_options(history_days, refit_every, max_rows);
  }

  void archive(Archive& archive) noexcept {
    archive(min_correlation, ranker, folds, network, search_grid, history_days, window_days, search_window, max_rows,
            refit_every, refit_epochs, select_every, day_types, latest_load);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
