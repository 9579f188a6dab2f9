#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <loadcast/forecaster/detail/marginals.hpp>
#include <loadcast/forecaster/detail/past_peaks.hpp>
#include <loadcast/methods/forecast.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The distributions of the sum and of the peak of some neighbouring rows. Those of one row are that row's own.
template <Real T>
class WindowTotals {
 public:
  WindowTotals(const Marginals<T>& marginals, std::size_t first, std::size_t count) noexcept
      : marginals_(marginals), first_(first), count_(count) {
    highest_.fill(std::numeric_limits<T>::lowest());
    for (std::size_t row = first; row < first + count; ++row) {
      add(row);
    }
    find_pooling();
  }

  void write(const Forecast<T>& out, Totals<T>& totals) const noexcept {
    const auto write_quantiles = [&](const Marginal<T>& total, std::span<T> quantiles) {
      for (std::size_t level = 0; level < quantiles.size(); ++level) {
        quantiles[level] = total.quantile(out.levels[level]);
      }
    };
    totals.sum = mean_;
    write_quantiles(sum(), totals.sum_quantiles);
    const Marginal<T> highest = peak();
    Knots possible = highest.errors.knots();
    std::ranges::transform(possible, possible.begin(), [&](T knot) { return highest.limits.clamp(knot); });
    totals.peak = count_ == 1 ? mean_ : highest.limits.clamp(std::max(mean_over_levels(possible), highest_mean_));
    write_quantiles(highest, totals.peak_quantiles);
    totals.exceedance = is_finite(out.limit.value_or(missing<T>())) ? highest.exceedance(*out.limit) : missing<T>();
    totals.peak_time = marginals_.timeline.grid().start(marginals_.request.targets[likeliest(highest.quantile(0.5))]);
  }

 private:
  using Distribution = ErrorDistribution<T>;
  using Knots = typename Distribution::Knots;

  static T width(const Knots& knots) noexcept { return knots[6] - knots[2]; }

  void add(std::size_t row) noexcept {
    const Marginal<T> marginal = marginals_.at(row);
    const Knots& knots = marginal.errors.knots();
    const T mean = marginals_.mean(row, marginal);
    mean_ += mean;
    highest_mean_ = std::max(highest_mean_, mean);
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      together_[knot] += marginal.value - mean + knots[knot];
      highest_[knot] = std::max(highest_[knot], std::min(marginal.value + knots[knot], cap(marginal)));
    }
    widths_ += static_cast<double>(width(knots));
    squared_widths_ += square(static_cast<double>(width(knots)));
    constexpr T huge = T{1e30F};  // A sum of these is still finite.
    sum_limits_.low += std::max(marginal.limits.low, -huge);
    sum_limits_.high += std::min(marginal.limits.high, huge);
    peak_limits_.low = std::max(peak_limits_.low, marginal.limits.low);
    peak_limits_.high = std::max(peak_limits_.high, marginal.limits.high);
  }

  /// What a row can add to the peak. A lone row is clamped later, as its own quantiles are.
  T cap(const Marginal<T>& marginal) const noexcept {
    return count_ == 1 ? std::numeric_limits<T>::max() : marginal.limits.high;
  }

  /// Rows with small errors hardly count, so the window acts as a shorter one of equal rows.
  void find_pooling() noexcept {
    const T length = squared_widths_ > 0 ? static_cast<T>(square(widths_) / squared_widths_) : 1;
    T pairs = length;
    for (Slot lag = 1; static_cast<T>(lag) < length && lag < static_cast<Slot>(count_); ++lag) {
      pairs += 2 * (length - static_cast<T>(lag)) * marginals_.correlation(lag);
    }
    correlation_ = count_ == 1 ? 1 : std::min<T>(pairs / square(length), 1);
  }

  /// If all errors moved together, the quantiles would add up. The less they do, the narrower the sum, and the more
  /// symmetric.
  Marginal<T> sum() const noexcept {
    Knots knots{};
    std::ranges::transform(together_, knots.begin(), [&](T knot) { return square(knot / reference()); });
    const T deviation = reference() * std::sqrt(mean_over_levels(knots));
    // Student's t with 5 degrees of freedom, since whole days go wrong too. A normal has the same 80 % band.
    constexpr Knots symmetric{-2.92F, -2.1F, -1.28F, -0.63F, 0, 0.63F, 1.28F, 2.1F, 2.92F};
    for (std::size_t knot = 0; knot < knots.size(); ++knot) {
      const T shape = (correlation_ * together_[knot]) + ((1 - correlation_) * deviation * symmetric[knot]);
      knots[knot] = std::sqrt(correlation_) * shape;
    }
    return {mean_, Distribution(knots), sum_limits_};
  }

  /// A unit in which the sum's errors can be squared.
  T reference() const noexcept {
    return std::max({std::abs(together_.front()), std::abs(together_.back()), T{1e-20F}});
  }

  /// The window holds about 1 / `correlation_` independent chances of a peak. Past days correct that, since the top
  /// of a real load is bounded in ways that the tails of single intervals do not show.
  Marginal<T> peak() const noexcept {
    if (count_ == 1) {
      return {0, Distribution(highest_), peak_limits_};
    }
    std::array<typename Distribution::Level, Distribution::size> levels;
    for (std::size_t knot = 0; knot < levels.size(); ++knot) {
      levels[knot] =
          static_cast<double>(power(static_cast<T>(Distribution::levels[knot]), std::max(correlation_, T{1e-4F})));
    }
    Knots knots = highest_;
    T today = 0;
    T kept = 0;  // What `today` would be for forecasts like the kept ones.
    for (std::size_t row = first_; row < first_ + count_; ++row) {
      const Marginal<T> marginal = marginals_.at(row);
      for (std::size_t knot = 0; knot < knots.size(); ++knot) {
        knots[knot] = std::max(knots[knot], marginal.quantile(levels[knot]));
      }
      today += width(marginal.errors.knots());
      kept += width(marginal.errors.knots()) / marginals_.request.spread[row] /
              marginals_.record.relative_error(marginals_.leads, marginals_.lead(row));
    }
    if (const PastPeaks<T> past(marginals_, first_, count_); past.trust() > 0) {
      const Knots seen = past.knots(kept > 0 && is_finite(today / kept) ? today / kept : 1);
      for (std::size_t knot = 0; knot < knots.size() && all_finite<T>(seen); ++knot) {
        // No quantile of a peak is below that of one of its intervals.
        knots[knot] = std::max(knots[knot] + (past.trust() * (seen[knot] - knots[knot])), highest_[knot]);
      }
    }
    return {0, Distribution(knots), peak_limits_};
  }

  /// The row that is most likely to pass `load`, and of equals the highest.
  std::size_t likeliest(T load) const noexcept {
    std::size_t best = first_;
    std::pair<T, T> most{-1, 0};
    for (std::size_t row = first_; row < first_ + count_; ++row) {
      const Marginal<T> marginal = marginals_.at(row);
      if (const std::pair<T, T> chance{marginal.exceedance(load), marginal.value}; chance > most) {
        most = chance;
        best = row;
      }
    }
    return best;
  }

  const Marginals<T>& marginals_;
  std::size_t first_;
  std::size_t count_;
  T mean_ = 0;
  T highest_mean_ = std::numeric_limits<T>::lowest();
  Knots together_{};  // The sums of the rows' quantiles, less the mean.
  Knots highest_{};   // The highest of the rows' quantiles.
  double widths_ = 0;
  double squared_widths_ = 0;
  T correlation_ = 1;  // The mean over all pairs of rows.
  Limits<T> sum_limits_{0, 0};
  Limits<T> peak_limits_{std::numeric_limits<T>::lowest(), std::numeric_limits<T>::lowest()};
};

template <Real T>
LOADCAST_NOINLINE void write_totals(const Marginals<T>& marginals, const Forecast<T>& out) noexcept {
  for (Totals<T>& totals : out.totals) {
    const std::size_t count = totals.count.value_or(out.values.size() - totals.first);
    WindowTotals<T>(marginals, totals.first, count).write(out, totals);
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
