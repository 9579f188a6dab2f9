#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/ensembles/rolling_weights.hpp>
#include <loadcast/methods/detail/pool/lead_pool.hpp>

namespace loadcast::inline LOADCAST_ABI {

struct RollingWeightedOptions {
  std::size_t history_days = 365;
  std::size_t validation_days = 7;  ///< The newest days, and at most a fifth of all, choose the window.
  std::size_t max_rows = 3000;      ///< A fit draws at most this many intervals from the rest.
  Duration refit_every = std::chrono::days(56);

  Duration tune_every = std::chrono::days(182);  ///< Refits in between keep the tuned options.
  std::size_t tuning_rows = 1000;
  std::size_t folds = 2;
  std::size_t trials = 10;           ///< Of the SVR's Bayesian search. 0 turns all tuning off.
  std::size_t fuzzy_set_trials = 3;  ///< How many of the RBF network's sizes are tried, from 4 to 15 fuzzy sets.
  std::size_t max_centres = 300;     ///< Of the RBF network.
  std::size_t mlp_starts = 1;        ///< The best by cross-validation is kept.
  std::size_t mlp_epochs = 8;

  std::size_t min_window = 3;  ///< The scored forecasts that set the weights.
  std::size_t max_window = 15;

  /// A load is dropped from training where |load - rolling median| > outlier_limit * the loads' standard deviation,
  /// and a stretch of three hours where its greatest - least load <= flat_limit * that deviation. 0 turns either off.
  double outlier_limit = 4;
  double flat_limit = 0.002;

  /// Adds the calendar, irradiance, the host's inputs and three more lags to the paper's inputs.
  bool extra_inputs = true;
  std::uint64_t seed = 0;

  /// The paper's inputs and its whole effort: each pool fits over a hundred networks, on all rows.
  static RollingWeightedOptions paper() noexcept {
    constexpr std::size_t all = 1000000;
    return {.validation_days = 36,
            .max_rows = all,
            .refit_every = std::chrono::days(365),
            .tune_every = {},
            .tuning_rows = all,
            .folds = 10,
            .trials = 30,
            .fuzzy_set_trials = 12,
            .max_centres = 4000,
            .mlp_starts = 10,
            .mlp_epochs = 1000,
            .extra_inputs = false};
  }

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    LOADCAST_TRY(detail::check_pool_options(*this));
    LOADCAST_TRY(RollingWeightsOptions{.min_window = min_window, .max_window = max_window}.validate());
    LOADCAST_TRY(
        require_option(fuzzy_set_trials >= 1 && fuzzy_set_trials <= 12 && max_centres >= 1 && max_centres <= 8192,
                       "fuzzy_set_trials must be from 1 to 12, and max_centres from 1 to 8192"));
    LOADCAST_TRY(require_option(mlp_starts >= 1 && mlp_starts <= 100 && mlp_epochs >= 1 && mlp_epochs <= 100000,
                                "mlp_starts must be from 1 to 100, and mlp_epochs from 1 to 100000"));
    return require_option(within(outlier_limit, 0, 1e6) && within(flat_limit, 0, 1),
                          "outlier_limit must be at least 0, and flat_limit from 0 to 1");
  }

  void archive(Archive& archive) noexcept {
    archive(history_days, validation_days, max_rows, refit_every, tune_every, tuning_rows, folds, trials,
            fuzzy_set_trials, max_centres, mlp_starts, mlp_epochs, min_window, max_window, outlier_limit, flat_limit,
            extra_inputs, seed);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
