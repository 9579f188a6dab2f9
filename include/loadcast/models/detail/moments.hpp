#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/kernels/cholesky.hpp>
#include <loadcast/kernels/product.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The means and covariances of the inputs and the target: all that a least-squares solver needs of the rows.
/// They are doubles for float models too, because normal equations square the condition number.
template <Real T>
class Moments {
 public:
  static constexpr std::size_t max_inputs = 8192;

  /// Gives a row's inputs, which need last only until the next call.
  using Rows = FunctionRef<const T*(std::size_t)>;

  static constexpr std::size_t memory_needed(std::size_t inputs) noexcept {
    const std::size_t stride = gram_stride<double>(inputs + 1);
    return bytes_for<double>((inputs + 1) * stride) + (3 * bytes_for<double>(stride)) +
           bytes_for<double>(std::max(block_rows * stride, inputs * inputs));
  }

  Status measure(Memory& memory, Rows rows, std::size_t inputs, std::span<const T> y) noexcept {
    if (inputs > max_inputs) {
      return Error{ErrorCode::invalid_input, "a linear model takes at most 8192 inputs: drop some columns"};
    }
    inputs_ = inputs;
    stride_ = gram_stride<double>(inputs + 1);
    LOADCAST_TRY(gram_.allocate(memory, (inputs + 1) * stride_));
    LOADCAST_TRY(allocate_each(memory, stride_, means_, spreads_));
    LOADCAST_TRY(units_.allocate(memory, stride_, 1.0));
    LOADCAST_TRY(scratch_.allocate(memory, std::max(block_rows * stride_, inputs * inputs)));
    accumulate(rows, y);
    if (!all_finite<double>(gram_)) {
      return result_not_finite;
    }
    drop_constant_columns();
    return {};
  }

  Status measure(Memory& memory, MatrixView<const T> x, std::span<const T> y) noexcept {
    return measure(memory, [&](std::size_t row) { return x.row(row).data(); }, x.cols(), y);
  }

  /// From here on the columns, the target too, are in units of their standard deviations.
  void standardise() noexcept {
    for (std::size_t row = 0; row <= inputs_; ++row) {
      units_[row] = spreads_[row] > 0 ? spreads_[row] : 1;
    }
    for (std::size_t row = 0; row <= inputs_; ++row) {
      for (std::size_t col = 0; col <= inputs_; ++col) {
        gram_[(row * stride_) + col] /= units_[row] * units_[col];
      }
    }
  }

  std::size_t inputs() const noexcept { return inputs_; }

  /// X'X / n, X'y / n and y'y / n, around the means.
  MatrixView<const double> covariance() const noexcept { return {gram_.data(), inputs_, inputs_, stride_}; }
  const double* cross() const noexcept { return gram_.data() + (inputs_ * stride_); }
  double target_variance() const noexcept { return cross()[inputs_]; }

  /// In the data's own units. The target is column `inputs()`.
  double mean(std::size_t col) const noexcept { return means_[col]; }
  double spread(std::size_t col) const noexcept { return spreads_[col]; }
  double raw_coefficient(std::size_t col, double weight) const noexcept {
    return weight * units_[inputs_] / units_[col];
  }

  double mean_squared_error(const double* weights) const noexcept {
    double error = target_variance();
    for (std::size_t row = 0; row < inputs_; ++row) {
      error += weights[row] * (dot(&covariance()(row, 0), weights, inputs_) - (2 * cross()[row]));
    }
    return std::max(error, 0.0);
  }

  /// Minimises the mean squared error + `l2` |weights|^2, and leaves the matrix that it solved in `factor()`.
  /// Jitter on the diagonal makes collinear columns share their weight.
  Status solve_ridge(double l2, double* weights) noexcept {
    double jitter = first_jitter;
    for (int attempt = 0; attempt < jitter_attempts; ++attempt, jitter *= jitter_growth) {
      const auto added = [&](std::size_t at) { return spreads_[at] > 0 ? l2 + (jitter * covariance()(at, at)) : 1; };
      if (cholesky_factor_sum(covariance(), added, scratch_.matrix(inputs_, inputs_))) {
        std::copy_n(cross(), inputs_, weights);
        cholesky_solve(factor(), weights);
        return {};
      }
    }
    return result_not_finite;
  }

  MatrixView<const double> factor() const noexcept { return scratch_.matrix(inputs_, inputs_); }

 private:
  static constexpr std::size_t block_rows = 64;  // Enough for the product's tiles to pay, few enough to stay in cache.
  static constexpr double first_jitter = sizeof(T) == 4 ? 1e-9 : 1e-12;  // Of each variance: above the data's rounding.
  static constexpr double jitter_growth = 100;  // Steep, since each attempt is a whole factorisation.
  static constexpr int jitter_attempts = 4;     // A fifth would bias a float model's weights by a tenth.

  /// One pass, around the first row so that the sums do not cancel.
  void accumulate(Rows rows, std::span<const T> y) noexcept {
    const MatrixView<double> gram = gram_.matrix(inputs_ + 1, stride_);
    const MatrixView<double> block = scratch_.matrix(block_rows, stride_);
    double* const sums = spreads_.data();
    std::copy_n(rows(0), inputs_, means_.data());
    means_[inputs_] = y[0];
    for (std::size_t first = 0; first < y.size(); first += block_rows) {
      const std::size_t count = std::min(block_rows, y.size() - first);
      for (std::size_t row = 0; row < count; ++row) {
        double* const values = &block(row, 0);
        std::copy_n(rows(first + row), inputs_, values);
        values[inputs_] = y[first + row];
        add_scaled(values, -1.0, means_.data(), stride_);
        add_scaled(sums, 1.0, values, stride_);
      }
      add_gram<double>(block.slice(0, count), gram);
    }
    const auto count = static_cast<double>(y.size());
    for (std::size_t row = 0; row <= inputs_; ++row) {
      means_[row] += sums[row] / count;
      for (std::size_t col = 0; col <= row; ++col) {
        gram(row, col) = (gram(row, col) - (sums[row] / count * sums[col])) / count;
        gram(col, row) = gram(row, col);
      }
    }
  }

  void drop_constant_columns() noexcept {
    const MatrixView<double> gram = gram_.matrix(inputs_ + 1, stride_);
    for (std::size_t row = 0; row <= inputs_; ++row) {
      spreads_[row] = std::sqrt(std::max(gram(row, row), 0.0));
      if (!varies<T>(means_[row], spreads_[row])) {
        spreads_[row] = 0;
        for (std::size_t col = 0; col <= inputs_; ++col) {
          gram(row, col) = gram(col, row) = 0;
        }
      }
    }
  }

  std::size_t inputs_ = 0;
  std::size_t stride_ = 0;
  Array<double> gram_;
  Array<double> means_;
  Array<double> spreads_;
  Array<double> units_;
  Array<double> scratch_;  // A block of rows, and later a Cholesky factor.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
