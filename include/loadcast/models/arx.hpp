#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/features/autocorrelation.hpp>
#include <loadcast/kernels/vector.hpp>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/linear.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct ArxOptions {
  static constexpr std::size_t max_lags = 32;

  std::size_t lags = 7;  ///< How many earlier errors enter a forecast; at most a quarter of the rows are used.
  LinearOptions regression{};
  std::size_t max_iterations = 20;
  double tolerance = 1e-4;  ///< Stops when max |change of an error coefficient| <= tolerance.

  Status validate() const noexcept {
    LOADCAST_TRY(regression.validate());
    return detail::require_option(lags <= max_lags && max_iterations >= 1 && detail::within(tolerance, 0, 1),
                                  "give at most 32 lags, at least one iteration, and a tolerance from 0 to 1");
  }
  void archive(Archive& archive) noexcept { archive(lags, regression, max_iterations, tolerance); }
};

/// Linear regression on the inputs and on its own earlier errors: y[t] = c + w . x[t] + e[t], where e[t] is
/// a[1] e[t-1] + ... + a[p] e[t-p] + noise. Rows are consecutive steps, oldest first.
///
/// Fitted by the iteration of Cochrane and Orcutt (1949). The a's solve the Yule-Walker equations, so the errors'
/// forecast always dies away.
template <Real T>
class Arx : public detail::ModelBase<Arx<T>, T, ArxOptions> {
  using Base = detail::ModelBase<Arx, T, ArxOptions>;
  friend Base;

 public:
  static constexpr std::string_view name = "arx";
  using Base::Base;

  static std::size_t memory_needed(const ArxOptions& options, std::size_t rows, std::size_t inputs,
                                   std::size_t workers = 1) noexcept {
    return detail::bytes_for<T>(rows * inputs) + (2 * detail::bytes_for<T>(rows)) +
           autocorrelation_memory_needed(rows, 0) +
           (2 * Linear<T>::memory_needed(options.regression, rows, inputs, workers));
  }

  using Base::predict_at, Base::update;  // For Eigen's arguments.

  /// The row `lead` steps after the last one learned; `predict` gives lead 1. It takes time in proportion to `lead`.
  Result<T> predict_at(std::span<const T> row, std::size_t lead) const noexcept {
    LOADCAST_TRY(this->check_row(row));
    Lags errors = errors_;
    for (std::size_t step = 1; step < lead; ++step) {
      detail::push_front(errors, next_error(errors));
    }
    return detail::finite_result<T>(regress(row.data()) + next_error(errors));
  }

  /// Learns the error of the next row. The coefficients stay as fitted.
  Status update(std::span<const T> row, T target) noexcept {
    LOADCAST_TRY(this->check_example(row, target));
    const T error = target - regress(row.data());
    LOADCAST_TRY(detail::finite_result(error));
    detail::push_front(errors_, error);
    return {};
  }

  /// Lets a row without a target pass.
  void skip() noexcept { detail::push_front(errors_, next_error(errors_)); }

  /// c, w and a.
  T intercept() const noexcept { return regression_.intercept() + offset_; }
  std::span<const T> coefficients() const noexcept { return regression_.coefficients(); }
  std::span<const T> error_coefficients() const noexcept { return std::span(weights_).first(lags_); }

 private:
  static constexpr std::size_t min_rows_per_lag = 4;  // The usual limit: longer lags have too few pairs for an ACF.

  using Lags = std::array<T, ArxOptions::max_lags>;  // The newest first.

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    const ArxOptions& options = this->options();
    lags_ = std::min(options.lags, x.rows() / min_rows_per_lag);
    detail::Array<T> white_x;
    detail::Array<T> white_y;
    detail::Array<T> errors;
    LOADCAST_TRY(white_x.allocate(this->memory(), x.rows() * x.cols()));
    LOADCAST_TRY(detail::allocate_each(this->memory(), x.rows(), white_y, errors));
    regression_ = Linear<T>(options.regression, this->resources());
    FitSummary summary{.stop = StopReason::iteration_limit};
    while (summary.iterations < options.max_iterations && summary.stop != StopReason::converged) {
      const std::size_t lost = summary.iterations++ == 0 ? 0 : lags_;
      const std::size_t rows = x.rows() - lost;
      whiten(x, lost, white_x.matrix(rows, x.cols()));
      whiten({y.data(), y.size(), 1}, lost, white_y.matrix(rows, 1));
      LOADCAST_TRY(regression_.fit(white_x.matrix(rows, x.cols()), white_y.span().first(rows)));
      LOADCAST_TRY(measure_errors(x, y, errors.span()));
      const Result<double> change = fit_weights(errors);
      LOADCAST_TRY(change);
      summary.stop = *change <= options.tolerance ? StopReason::converged : summary.stop;
    }
    std::reverse_copy(errors.end() - lags_, errors.end(), errors_.begin());
    return summary;
  }

  /// Takes from each row what the `lags` before it predict.
  void whiten(MatrixView<const T> in, std::size_t lags, MatrixView<T> out) const noexcept {
    for (std::size_t row = 0; row < out.rows(); ++row) {
      std::ranges::copy(in.row(row + lags), out.row(row).begin());
      for (std::size_t lag = 1; lag <= lags; ++lag) {
        detail::add_scaled(out.row(row).data(), -weights_[lag - 1], in.row(row + lags - lag).data(), in.cols());
      }
    }
  }

  /// The intercept is the one that centres the errors: that of the whitened rows is lost near a unit root.
  Status measure_errors(MatrixView<const T> x, std::span<const T> y, std::span<T> errors) noexcept {
    LOADCAST_TRY(regression_.predict(x, errors));
    double sum = 0;
    for (std::size_t row = 0; row < y.size(); ++row) {
      sum += errors[row] = y[row] - errors[row];
    }
    offset_ = static_cast<T>(sum / static_cast<double>(y.size()));
    for (T& error : errors) {
      error -= offset_;
    }
    return detail::all_finite<T>(errors) ? Status{} : Status{detail::result_not_finite};
  }

  /// Returns the greatest change. Errors that do not vary have no autocorrelation, and get no weight.
  Result<double> fit_weights(std::span<const T> errors) noexcept {
    std::array<double, ArxOptions::max_lags + 1> acf{};
    std::array<double, ArxOptions::max_lags + 1> pacf{};
    std::array<double, ArxOptions::max_lags + 1> fresh{};
    const Status measured = autocorrelation(errors, std::span(acf).first(lags_ + 1), this->memory());
    if (!measured && measured.error().code == ErrorCode::out_of_memory) {
      return measured.error();
    }
    detail::durbin_levinson(std::span(acf).first(lags_ + 1), fresh, pacf);
    double change = 0;
    for (std::size_t lag = 0; lag < lags_; ++lag) {
      change = std::max(change, std::abs(fresh[lag + 1] - weights_[lag]));
      weights_[lag] = static_cast<T>(fresh[lag + 1]);
    }
    return change;
  }

  T regress(const T* row) const noexcept {
    return regression_.predict(std::span(row, this->inputs())).value_or(missing<T>()) + offset_;
  }
  T next_error(const Lags& errors) const noexcept { return detail::dot(weights_.data(), errors.data(), lags_); }
  T evaluate(const T* row) const noexcept { return regress(row) + next_error(errors_); }

  void archive_state(Archive& archive) noexcept {
    archive(regression_, offset_, lags_);
    if (archive.check(lags_ <= ArxOptions::max_lags && regression_.inputs() == this->inputs())) {
      archive(std::span(weights_).first(lags_), std::span(errors_).first(lags_));
    }
  }

  Linear<T> regression_;
  T offset_ = 0;
  std::size_t lags_ = 0;
  Lags weights_{};
  Lags errors_{};
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
