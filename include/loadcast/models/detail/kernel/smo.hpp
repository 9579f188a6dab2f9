#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/regressor.hpp>
#include <loadcast/kernels/working_pair.hpp>
#include <loadcast/models/detail/kernel/kernel_cache.hpp>
#include <loadcast/models/detail/kernel/point_set.hpp>
#include <loadcast/models/svr_options.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The kernel that the options name.
template <Real T>
class SvrProfile {
 public:
  SvrProfile(const SvrOptions& options, std::size_t inputs) noexcept
      : gaussian_(options.kernel == SvrKernel::gaussian) {
    if (options.kernel != SvrKernel::linear) {
      const double gamma = options.gamma > 0 ? options.gamma : 1 / static_cast<double>(inputs);
      polynomial_ = {static_cast<T>(gamma), static_cast<T>(options.constant), options.degree};
    }
  }

  GaussianProfile<T> gaussian() const noexcept { return {polynomial_.gamma}; }

  /// Calls `use` with the profile.
  template <class Use>
  void visit(const Use& use) const noexcept {
    if (gaussian_) {
      use(gaussian());
    } else {
      use(polynomial_);
    }
  }

  T with_itself(const T* point, std::size_t dims) const noexcept {
    if (gaussian_) {
      return 1;
    }
    T value[]{dot(point, point, dims)};
    polynomial_.template apply<ScalarLanes<T>>(value, 0);
    return value[0];
  }

 private:
  bool gaussian_;
  PolynomialProfile<T> polynomial_;
};

/// Sequential minimal optimisation with second-order selection and shrinking (Fan, Chen and Lin, 2005).
///
/// It minimises b'Kb / 2 - y'b + epsilon |b|_1 with sum(b) = 0 and |b_i| <= c: one variable a row, not the usual two.
/// Shrinking moves the active variables together, so that every pass is over whole packs.
template <Real T>
class Smo {
 public:
  static constexpr std::size_t max_rows = 1U << 23U;

  static constexpr std::size_t memory_needed(const SvrOptions& options, std::size_t rows, std::size_t inputs) noexcept {
    return PointSet<T>::memory_needed(rows, inputs) + KernelCache<T>::memory_needed(rows, options.cache_bytes) +
           (4 * bytes_for<T>(Panels<T>::padded(rows))) + bytes_for<double>(rows) + bytes_for<Synced>(rows) +
           (2 * bytes_for<std::uint32_t>(rows)) + bytes_for<T>(max_queries * inputs);
  }

  Smo(const SvrOptions& options, MatrixView<const T> x, std::span<const T> y, const Scales<T>& scales,
      Scale<T> target) noexcept
      : options_(options), profile_(options, x.cols()), x_(x), y_(y), scales_(scales), target_(target) {}

  Result<FitSummary> solve(Memory& memory) noexcept {
    LOADCAST_TRY(allocate(memory));
    for (std::size_t row = 0; row < y_.size(); ++row) {
      synced_[row].error = -target_.apply(y_[row]);
    }
    activate_all();
    // No kernel value exceeds the diagonal's greatest.
    const double greatest_sum = options_.c * static_cast<double>(y_.size());
    for (std::size_t row = 0; row < y_.size(); ++row) {
      if (!within(std::abs(double{errors_[row]}) + (greatest_sum * std::abs(double{diagonal_[row]})), 0, max_error)) {
        return result_not_finite;
      }
    }
    std::size_t iteration = 0;
    while (is_finite(gap()) && gap() > options_.tolerance && iteration < options_.max_iterations) {
      const double whole_gap = gap();
      const bool partial = options_.shrinking && select_working_set();
      const double goal = std::max(options_.tolerance, partial ? whole_gap / working_set_gap_divisor : 0);
      do {
        step();
        if (++iteration % std::min(y_.size(), shrink_period) == 0 && options_.shrinking) {
          shrink();
        }
      } while (is_finite(gap()) && gap() > goal && iteration < options_.max_iterations);
      activate_all();
    }
    LOADCAST_TRY(finite_result(gap()));
    return FitSummary{gap() <= options_.tolerance ? StopReason::converged : StopReason::iteration_limit, iteration};
  }

  /// Writes the support vectors, their weights and the bias, in the target's own unit.
  Status export_to(Memory& memory, Expansion<T>& expansion) noexcept {
    cache_ = {};
    points_ = {};
    const auto zeros = static_cast<std::size_t>(std::count(values_.begin(), values_.end(), 0.0));
    LOADCAST_TRY(expansion.points.allocate(memory, y_.size() - zeros, x_.cols()));
    for (std::size_t row = 0; row < y_.size(); ++row) {
      if (values_[row] != 0) {
        expansion.points.add(scaled(row), static_cast<T>(values_[row]) * target_.spread());
      }
    }
    double sum = 0;
    double free = 0;
    for (std::size_t at = 0; at < active_; ++at) {
      if (is_free(values_[at])) {
        sum += errors_[at] + up_[at];
        ++free;
      }
    }
    expansion.bias =
        target_.undo(free > 0 ? static_cast<T>(-sum / free) : -(worst_.least_up + worst_.greatest_down) / 2);
    return {};
  }

 private:
  static constexpr double max_error = 1e25;          // Far below `Slopes::barred`, which must outweigh every error.
  static constexpr std::size_t shrink_period = 500;  // Steps between tries, each of which is a pass over the variables.
  static constexpr double shrink_margin = 10;  // In tolerances: a variable that near to moving may soon be needed.
  static constexpr std::ptrdiff_t working_set_side = 512;  // Variables from each side: few enough to stay in cache.
  static constexpr double working_set_gap_divisor = 4;     // Solving a part further is wasted once the rest returns.

  /// A row as it was when all were last active.
  struct Synced {
    double value = 0;
    double error = 0;
  };

  Status allocate(Memory& memory) noexcept {
    if (y_.size() > max_rows) {
      return Error{ErrorCode::invalid_input, "an SVR takes at most 8388608 rows: give fewer, or use LinearSvr"};
    }
    LOADCAST_TRY(allocate_each(memory, Panels<T>::padded(y_.size()), errors_, up_, down_, diagonal_));
    LOADCAST_TRY(allocate_each(memory, y_.size(), values_, synced_, rows_, kept_));
    LOADCAST_TRY(queries_.allocate(memory, max_queries * x_.cols()));
    LOADCAST_TRY(points_.allocate(memory, y_.size(), x_.cols()));
    return cache_.allocate(memory, y_.size(), options_.cache_bytes);
  }

  bool is_free(double value) const noexcept { return value != 0 && std::abs(value) < options_.c; }
  double gap() const noexcept { return double{worst_.greatest_down} - double{worst_.least_up}; }
  Slopes<T> slopes() noexcept { return {errors_.data(), up_.data(), down_.data(), padded<T>(active_)}; }

  const T* scaled(std::size_t row, std::size_t slot = 0) noexcept {
    T* const to = &queries_[slot * x_.cols()];
    scales_.apply(x_.row(row).data(), to);
    return to;
  }

  const T* kernel_row(std::size_t at) noexcept {
    return cache_.row(at, [&](T* out) {
      profile_.visit([&](const auto& profile) { profile_row<T>(points_.panels(), scaled(rows_[at]), profile, out); });
    });
  }

  void set_slopes(std::size_t at) noexcept {
    const double value = values_[rows_[at]];
    const auto epsilon = static_cast<T>(options_.epsilon);
    up_[at] = value < options_.c ? (value < 0 ? -epsilon : epsilon) : Slopes<T>::barred;
    down_[at] = value > -options_.c ? (value > 0 ? epsilon : -epsilon) : -Slopes<T>::barred;
  }

  void step() noexcept {
    const std::size_t riser = worst_.riser;
    const T* const rising = kernel_row(riser);
    const std::size_t faller = find_faller(slopes(), worst_, rising, diagonal_.data());
    const T* const falling = kernel_row(faller);
    double& rises = values_[rows_[riser]];
    double& falls = values_[rows_[faller]];

    // The slope changes at 0, so a variable stops there as it does at a bound.
    const double ceiling = rises < 0 ? 0 : options_.c;
    const double floor = falls > 0 ? 0 : -options_.c;
    const T curvature = std::max(diagonal_[riser] + diagonal_[faller] - (2 * rising[faller]), least_curvature<T>);
    const double free = std::max(errors_[faller] + down_[faller] - worst_.least_up, T{0}) / curvature;
    const double step = std::min({free, ceiling - rises, falls - floor});
    rises = step == ceiling - rises ? ceiling : rises + step;
    falls = step == falls - floor ? floor : falls - step;
    set_slopes(riser);
    set_slopes(faller);
    worst_ = step_and_find_riser(slopes(), static_cast<T>(step), rising, falling);
  }

  /// Lists in `kept_` the active variables that some partner could move, and counts them.
  std::size_t list_movable() noexcept {
    const auto slack = static_cast<T>(shrink_margin * options_.tolerance);
    std::size_t count = 0;
    for (std::size_t at = 0; at < active_; ++at) {
      if (errors_[at] + up_[at] <= worst_.greatest_down + slack || errors_[at] + down_[at] >= worst_.least_up - slack) {
        kept_[count++] = static_cast<std::uint32_t>(at);
      }
    }
    return count;
  }

  /// Sets the others aside, if they are a quarter or more: fewer do not repay the moving of the cache.
  void shrink() noexcept {
    if (const std::size_t count = list_movable(); count >= 2 && 4 * count <= 3 * active_) {
      keep(count);
    }
  }

  /// Shrinks harder where many variables could move: to the free ones, and those that gain most by rising and by
  /// falling. The rest then get their updates in batches, which is several times faster than streaming all points from
  /// memory at each step. Returns whether any that could move were left out.
  bool select_working_set() noexcept {
    std::uint32_t* const end = kept_.data() + list_movable();
    std::uint32_t* next =
        std::partition(kept_.data(), end, [&](std::size_t at) { return is_free(values_[rows_[at]]); });
    if (end - next <= 3 * working_set_side) {
      shrink();
      return false;
    }
    const auto take_least = [&](const auto& rank) {
      std::nth_element(next, next + working_set_side, end, [&](std::uint32_t one, std::uint32_t other) {
        return std::pair(rank(one), one) < std::pair(rank(other), other);
      });
      next += working_set_side;
    };
    take_least([&](std::size_t at) { return errors_[at] + up_[at]; });
    take_least([&](std::size_t at) { return -errors_[at] - down_[at]; });
    std::sort(kept_.data(), next);
    keep(static_cast<std::size_t>(next - kept_.data()));
    return true;
  }

  LOADCAST_NOINLINE void keep(std::size_t count) noexcept {
    cache_.keep(kept_.span().first(count));
    for (std::size_t at = 0; at < count; ++at) {
      rows_[at] = rows_[kept_[at]];
      errors_[at] = errors_[kept_[at]];
    }
    arrange(count);
  }

  /// Brings back what was set aside, and adds to its errors all that has changed since the last time.
  void activate_all() noexcept {
    std::size_t absent = 0;
    points_.clear();
    for (std::size_t row = 0, at = 0; row < y_.size(); ++row) {
      if (at < active_ && rows_[at] == row) {
        synced_[row].error = errors_[at++];
      } else {
        kept_[absent++] = static_cast<std::uint32_t>(row);
      }
      if (const double change = values_[row] - std::exchange(synced_[row].value, values_[row]); change != 0) {
        points_.add(scaled(row), static_cast<T>(change));
      }
    }
    for (std::size_t first = 0; first < absent; first += max_queries) {
      add_changes(kept_.span().subspan(first, std::min(max_queries, absent - first)));
    }
    for (std::size_t row = 0; row < y_.size(); ++row) {
      rows_[row] = static_cast<std::uint32_t>(row);
      errors_[row] = static_cast<T>(synced_[row].error);
    }
    cache_.reset(y_.size());
    arrange(y_.size());
  }

  LOADCAST_NOINLINE void add_changes(std::span<const std::uint32_t> rows) noexcept {
    for (std::size_t slot = 0; slot < rows.size(); ++slot) {
      scaled(rows[slot], slot);
    }
    std::array<T, max_queries> sums{};
    profile_.visit([&](const auto& profile) {
      weighted_sums<T>(points_.panels(), points_.weights(), queries_.matrix(rows.size(), x_.cols()), profile,
                       sums.data());
    });
    for (std::size_t slot = 0; slot < rows.size(); ++slot) {
      synced_[rows[slot]].error += sums[slot];
    }
  }

  /// Makes the first `count` of `rows_`, whose errors are in place, the active variables.
  LOADCAST_NOINLINE void arrange(std::size_t count) noexcept {
    active_ = count;
    points_.clear();
    up_.fill(Slopes<T>::barred);
    down_.fill(-Slopes<T>::barred);
    for (std::size_t at = 0; at < count; ++at) {
      const T* const point = scaled(rows_[at]);
      points_.add(point);
      diagonal_[at] = profile_.with_itself(point, x_.cols());
      set_slopes(at);
    }
    worst_ = step_and_find_riser(slopes(), T{0}, diagonal_.data(), diagonal_.data());
  }

  SvrOptions options_;
  SvrProfile<T> profile_;
  MatrixView<const T> x_;
  std::span<const T> y_;
  const Scales<T>& scales_;
  Scale<T> target_;

  Array<double> values_;  // b, by row. In float, small steps would be lost on large values.
  Array<Synced> synced_;
  Array<std::uint32_t> kept_;
  Array<T> queries_;
  Violation<T> worst_;

  // By active variable.
  std::size_t active_ = 0;
  Array<std::uint32_t> rows_;
  Array<T> errors_;  // Kb - y
  Array<T> up_;
  Array<T> down_;
  Array<T> diagonal_;
  PointSet<T> points_;
  KernelCache<T> cache_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
