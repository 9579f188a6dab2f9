#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/models/gradient_boosting_options.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What the trees so far leave unexplained, and all that depends on the loss (Friedman, 2001).
template <Real T>
class BoostingResiduals {
 public:
  using Rows = std::span<const std::uint32_t>;

  static std::size_t memory_needed(std::size_t rows) noexcept {
    return (2 * bytes_for<T>(rows)) + bytes_for<std::int32_t>(rows);
  }

  Status assign(Memory& memory, std::span<const T> y, const GradientBoostingOptions& options) noexcept {
    loss_ = options.loss;
    level_ = loss_ == BoostingLoss::huber ? options.huber_quantile : options.quantile;
    LOADCAST_TRY(residuals_.assign(memory, y));
    LOADCAST_TRY(work_.allocate(memory, y.size()));
    return gradients_.allocate(memory, y.size());
  }

  /// Sets the gradients of `rows`, as integers whose magnitudes add up to about 2^30, and returns what 1 stands for.
  /// They choose the splits only: leaves are worked out from the residuals themselves.
  Result<double> quantise_gradients(Rows rows) noexcept {
    if (loss_ == BoostingLoss::quantile) {
      return quantise(rows, [above = level_](double residual) {
        return (above * static_cast<double>(residual > 0)) + ((above - 1) * static_cast<double>(residual < 0));
      });
    }
    if (loss_ == BoostingLoss::huber) {
      set_huber_limit(rows);
      return quantise(rows, [limit = limit_](double residual) { return std::min(std::max(residual, -limit), limit); });
    }
    return quantise(rows, [](double residual) { return residual; });
  }

  const std::int32_t* gradients() const noexcept { return gradients_.data(); }

  /// The constant that minimises the loss of `rows`. For Huber's, it is one step from the median towards that.
  double best_constant(Rows rows) noexcept {
    double centre = 0;
    double limit = std::numeric_limits<double>::max();
    if (loss_ != BoostingLoss::squared) {
      std::transform(rows.begin(), rows.end(), work_.begin(), [&](std::uint32_t row) { return residuals_[row]; });
      if (loss_ == BoostingLoss::quantile) {
        return quantile_of_work(rows.size(), level_);
      }
      centre = quantile_of_work(rows.size(), 0.5);
      limit = limit_;
    }
    double sum = 0;
    for (const std::uint32_t row : rows) {
      sum += std::min(std::max(residuals_[row] - centre, -limit), limit);
    }
    return centre + (sum / static_cast<double>(rows.size()));
  }

  void subtract(Rows rows, T amount) noexcept {
    for (const std::uint32_t row : rows) {
      residuals_[row] -= amount;
    }
  }

  bool finite() const noexcept { return all_finite<T>(residuals_.span()); }

  /// The summed loss of the rows from `first` on. Huber's keeps its first limit, so that rounds can be compared.
  double loss_from(std::size_t first) const noexcept {
    double sum = 0;
    for (const double residual : residuals_.span().subspan(first)) {
      const double size = std::abs(residual);
      if (loss_ == BoostingLoss::quantile) {
        sum += size * (residual > 0 ? level_ : 1 - level_);
      } else {
        const double inner = loss_ == BoostingLoss::huber ? std::min(size, first_limit_) : size;
        sum += inner * (size - (inner / 2));
      }
    }
    return sum;
  }

  /// Sets where Huber's loss turns from squared to absolute, from an even sample of `rows`.
  void set_huber_limit(Rows rows) noexcept {
    constexpr std::size_t max_sample = 2048;  // It places the quantile to about a percentile, at a fixed cost a tree.
    const std::size_t count = std::min(rows.size(), max_sample);
    for (std::size_t index = 0; index < count; ++index) {
      work_[index] = std::abs(residuals_[rows[static_cast<std::size_t>(std::uint64_t{index} * rows.size() / count)]]);
    }
    limit_ = quantile_of_work(count, level_);
    if (limit_ == 0) {  // Most rows are fitted exactly, and the others must still be learnt.
      for (const std::uint32_t row : rows) {
        limit_ = std::max<double>(limit_, std::abs(residuals_[row]));
      }
    }
    first_limit_ = first_limit_ == 0 ? limit_ : first_limit_;
  }

 private:
  template <class Gradient>
  Result<double> quantise(Rows rows, const Gradient& gradient) noexcept {
    double total = 0;
    for (const std::uint32_t row : rows) {
      total += std::abs(gradient(residuals_[row]));
    }
    LOADCAST_TRY(finite_result(total));
    constexpr double min_total = 1e-280;  // Keeps the scale finite where every residual is 0.
    const double scale = 0x1p30 / std::max(total, min_total);
    for (const std::uint32_t row : rows) {
      const double scaled = scale * gradient(residuals_[row]);
      gradients_[row] = static_cast<std::int32_t>(scaled + std::copysign(0.5, scaled));
    }
    return 1 / scale;
  }

  /// The least of the first `count` work values that has `level` of them at or below it.
  double quantile_of_work(std::size_t count, double level) noexcept {
    const auto rank = static_cast<std::size_t>(std::ceil(level * static_cast<double>(count)));
    T* const nth = work_.data() + (std::clamp<std::size_t>(rank, 1, count) - 1);
    std::nth_element(work_.data(), nth, work_.data() + count);
    return *nth;
  }

  Array<T> residuals_;
  Array<T> work_;
  Array<std::int32_t> gradients_;
  BoostingLoss loss_ = BoostingLoss::squared;
  double level_ = 0.5;
  double limit_ = 0;
  double first_limit_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
