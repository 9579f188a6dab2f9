#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/evaluation/backtest.hpp>
#include <loadcast/evaluation/metrics.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI {

/// A backtest's errors over some leads. A figure that is undefined on its data is left out.
struct Scores {
  double mae = 0;
  double rmse = 0;
  double bias = 0;
  double naive_mae = 0;
  std::optional<double> mape{};
  std::optional<double> r2{};
  std::optional<double> pinball{};   ///< The mean over the levels.
  std::optional<double> coverage{};  ///< Of the band from the lowest level to the highest.
};

struct MemberScores {
  std::optional<double> mae{};  ///< Over the forecasts for which it was awake.
  double awake = 0;             ///< The share of those among all forecasts.
  double first_places = 0;      ///< The share in which no member came closer. Members that tie split the place.
};

template <Real T>
Result<Scores> score(const Backtest<T>& backtest, Leads leads = {}) noexcept {
  const std::span<const T> actual = backtest.actual(leads);
  const std::span<const T> forecast = backtest.forecast(leads);
  const auto defined = [](const Result<double>& figure) { return figure ? std::optional(*figure) : std::nullopt; };
  const Result<double> rmse = metrics::rmse(actual, forecast);
  LOADCAST_TRY(rmse);
  Scores scores{.mae = metrics::mae(actual, forecast).value_or(0),
                .rmse = *rmse,
                .bias = metrics::bias(actual, forecast).value_or(0),
                .naive_mae = metrics::mae(actual, backtest.naive(leads)).value_or(0),
                .mape = defined(metrics::mape(actual, forecast)),
                .r2 = defined(metrics::r2(actual, forecast))};
  const std::size_t levels = backtest.levels().size();
  for (std::size_t level = 0; level < levels; ++level) {
    const Result<double> loss = metrics::pinball(actual, backtest.quantile(level, leads), backtest.levels()[level]);
    LOADCAST_TRY(loss);
    scores.pinball = scores.pinball.value_or(0) + (*loss / static_cast<double>(levels));
  }
  if (levels >= 2) {
    scores.coverage =
        defined(metrics::coverage(actual, backtest.quantile(0, leads), backtest.quantile(levels - 1, leads)));
  }
  return scores;
}

/// Empty where there is no such member.
template <Real T>
MemberScores score_member(const Backtest<T>& backtest, std::size_t member, Leads leads = {}) noexcept {
  const std::span<const T> actual = backtest.actual(leads);
  const std::span<const T> own = backtest.member(member, leads);

  double known = 0;
  double awake = 0;
  double sum = 0;
  double places = 0;
  for (std::size_t index = 0; index < own.size(); ++index) {
    known += is_finite(actual[index]) ? 1 : 0;
    if (!is_finite(actual[index]) || !is_finite(own[index])) {
      continue;
    }
    const T error = std::abs(own[index] - actual[index]);
    double ties = 0;
    bool beaten = false;
    for (std::size_t rival = 0; rival < backtest.members() && !beaten; ++rival) {
      if (const T value = backtest.member(rival, leads)[index]; is_finite(value)) {
        beaten = std::abs(value - actual[index]) < error;
        ties += std::abs(value - actual[index]) == error ? 1 : 0;
      }
    }
    awake += 1;
    sum += static_cast<double>(error);
    places += beaten ? 0 : 1 / std::max(ties, 1.0);
  }
  return awake > 0 ? MemberScores{.mae = sum / awake, .awake = awake / known, .first_places = places / known}
                   : MemberScores{};
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
