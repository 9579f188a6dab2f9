#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/ensembles/loss.hpp>
#include <loadcast/methods/detail/refit_clock.hpp>
#include <loadcast/time/time.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI {

enum class FirstLevel : std::uint8_t {
  linear,  ///< Least squares, with a slight ridge.
  neural,  ///< One layer of sigmoid units under Bayesian regularisation.
  svr,     ///< Support vector regression with a polynomial kernel.
};

enum class SecondLevel : std::uint8_t {
  none,    ///< The first level alone.
  plain,   ///< Holt's level and trend, started from the first errors, as in the paper.
  damped,  ///< They start from 0, and the trend is damped, by a share that is tuned too.
  fading,  ///< So is the whole correction, which suits a horizon of many steps.
};

struct StackedHoltOptions {
  FirstLevel first_level = FirstLevel::linear;
  SecondLevel second_level = SecondLevel::fading;
  std::size_t units = 5;               ///< Of the network, from 1 to 10.
  std::size_t degree = 2;              ///< Of the kernel, from 1 to 5.
  bool search_size = false;            ///< Tries every number of units or degree up to that, on the validation rows.
  LossKind loss = LossKind::absolute;  ///< What tuning minimises. The paper's is the percentage, which fails around 0.

  Duration filter = std::chrono::minutes(20);  ///< The Gaussian filter's sigma. 0 turns it off.
  bool weekends_only = false;                  ///< Learns and forecasts the weekend alone,
  std::optional<std::size_t> hour{};           ///< or one hour of the day, from 0 to 23, or both.

  std::size_t history_days = 365;
  std::size_t max_rows = 3000;  ///< A fit draws at most this many intervals from the history.
  Duration refit_every = std::chrono::days(14);
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    using detail::require_option;
    LOADCAST_TRY(require_option(
        first_level <= FirstLevel::svr && second_level <= SecondLevel::fading && loss <= LossKind::percentage,
        "first_level, second_level or loss is unknown: use a named one"));
    LOADCAST_TRY(require_option(units >= 1 && units <= 10 && degree >= 1 && degree <= 5,
                                "units must be from 1 to 10, and degree from 1 to 5"));
    LOADCAST_TRY(
        require_option(filter >= Duration{} && filter <= std::chrono::days(7), "filter must be from 0 to 7 days"));
    LOADCAST_TRY(require_option(hour.value_or(0) < 24, "hour must be from 0 to 23"));
    return detail::check_refit_options(history_days, refit_every, max_rows);
  }

  void archive(Archive& archive) noexcept {
    archive(first_level, second_level, units, degree, search_size, loss, filter, weekends_only, hour, history_days,
            max_rows, refit_every, seed);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
