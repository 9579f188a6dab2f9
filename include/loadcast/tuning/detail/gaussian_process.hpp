#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/kernels/cholesky.hpp>
#include <loadcast/tuning/parameter_space.hpp>
#include <numbers>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A Gaussian process over the unit cube, with a Matérn 5/2 kernel and a length for each axis.
class GaussianProcess {
 public:
  using Point = std::array<double, max_parameters>;

  /// Lengths, and the noise's variance as a share of the signal's.
  struct Shape {
    Point lengths{};
    double noise = 0;
  };

  struct Posterior {
    double mean = 0;
    double deviation = 0;
  };

  Status allocate(Memory& memory, std::size_t capacity, std::size_t axes) noexcept {
    axes_ = axes;
    LOADCAST_TRY(points_.allocate(memory, capacity));
    LOADCAST_TRY(factor_.allocate(memory, capacity * capacity));
    return allocate_each(memory, capacity, values_, weights_, scratch_);
  }

  void clear() noexcept { size_ = 0; }
  void add(const Point& point, double value) noexcept {
    points_[size_] = point;
    values_[size_++] = value;
  }

  /// Conditions on the points. Returns minus the log marginal likelihood at the best signal variance, less a constant.
  double condition(const Shape& shape) noexcept {
    shape_ = shape;
    mean_ = 0;
    const MatrixView<double> factor = factor_.matrix(size_, size_);
    for (std::size_t row = 0; row < size_; ++row) {
      mean_ += values_[row] / static_cast<double>(size_);
      for (std::size_t col = 0; col <= row; ++col) {
        factor(row, col) = kernel(points_[row], points_[col]) + (row == col ? shape.noise : 0);
      }
    }
    if (!cholesky_factor(factor)) {
      return failed_cost;
    }
    std::transform(values_.begin(), values_.begin() + size_, weights_.begin(),
                   [&](double value) { return value - mean_; });
    forward_substitute<double>(factor, weights_.data());
    variance_ = std::max(dot(weights_.data(), weights_.data(), size_) / static_cast<double>(size_), min_variance);
    back_substitute<double>(factor, weights_.data());
    return 0.5 * ((static_cast<double>(size_) * std::log(variance_)) + cholesky_log_determinant<double>(factor));
  }

  /// Conditions on the most likely shape of a small grid: first with equal lengths, then axis by axis.
  void fit() noexcept {
    constexpr std::array lengths{0.1, 0.2, 0.4, 0.8, 1.6};  // From a tenth of an axis to one that hardly matters.
    constexpr std::array noises{1e-1, 1e-3, 1e-6};          // From a noisy loss to an exact one.
    Shape best;
    double least = failed_cost;
    const auto consider = [&](const Shape& shape) {
      if (const double cost = condition(shape); cost < least) {
        least = cost;
        best = shape;
      }
    };
    for (const double noise : noises) {
      for (const double length : lengths) {
        Shape shape{.noise = noise};
        shape.lengths.fill(length);
        consider(shape);
      }
    }
    for (std::size_t axis = 0; axis < axes_ && axes_ > 1; ++axis) {
      for (const double length : lengths) {
        Shape shape = best;
        shape.lengths[axis] = length;
        consider(shape);
      }
    }
    condition(best);
  }

  Posterior predict(const Point& point) noexcept {
    for (std::size_t row = 0; row < size_; ++row) {
      scratch_[row] = kernel(point, points_[row]);
    }
    const double mean = mean_ + dot(scratch_.data(), weights_.data(), size_);
    forward_substitute<double>(factor_.matrix(size_, size_), scratch_.data());
    const double unexplained = std::max(1 - dot(scratch_.data(), scratch_.data(), size_), 0.0);
    return {.mean = mean, .deviation = std::sqrt(variance_ * unexplained)};
  }

 private:
  static constexpr double failed_cost = 1e300;   // Above that of any shape that can be factorised.
  static constexpr double min_variance = 1e-30;  // Equal values must not give the log of 0.

  double kernel(const Point& a, const Point& b) const noexcept {
    double sum = 0;
    for (std::size_t axis = 0; axis < axes_; ++axis) {
      sum += square((a[axis] - b[axis]) / shape_.lengths[axis]);
    }
    const double distance = std::sqrt(5 * sum);
    return (1 + distance + (square(distance) / 3)) * std::exp(-distance);
  }

  Array<Point> points_;
  Array<double> values_;
  Array<double> factor_;
  Array<double> weights_;
  Array<double> scratch_;
  Shape shape_;
  double mean_ = 0;
  double variance_ = 1;
  std::size_t axes_ = 0;
  std::size_t size_ = 0;
};

/// How far below `best` a value is expected to fall, counting one above it as 0.
inline double expected_improvement(const GaussianProcess::Posterior& posterior, double best) noexcept {
  const double gain = best - posterior.mean;
  if (posterior.deviation <= 0) {
    return std::max(gain, 0.0);
  }
  const double z = gain / posterior.deviation;
  const double density = std::exp(-0.5 * z * z) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  return (gain * 0.5 * std::erfc(-z / std::numbers::sqrt2)) + (posterior.deviation * density);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
