#pragma once

#include <cmath>
#include <cstddef>
#include <loadcast/kernels/vector.hpp>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/detail/moments.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What all linear models share once they are fitted. They predict around the inputs' means, since in float a large
/// intercept would cancel against the sum.
template <class Model, Real T, class Options>
class LinearBase : public ModelBase<Model, T, Options> {
 public:
  using ModelBase<Model, T, Options>::ModelBase;

  /// prediction = intercept() + coefficients() . row, in the data's own units.
  std::span<const T> coefficients() const noexcept { return coefficients_; }
  T intercept() const noexcept {
    double sum = level_;
    for (std::size_t col = 0; col < means_.size(); ++col) {
      sum -= double{coefficients_[col]} * double{means_[col]};
    }
    return static_cast<T>(sum);
  }

  /// Each input's share of the sum of |coefficient| * standard deviation.
  Status importances(std::span<T> out) const noexcept {
    LOADCAST_TRY(check_width(this->inputs(), out.size()));
    const auto effect = [&](std::size_t col) { return std::abs(double{coefficients_[col]} * double{spreads_[col]}); };
    double total = 0;
    for (std::size_t col = 0; col < out.size(); ++col) {
      total += effect(col);
    }
    for (std::size_t col = 0; col < out.size(); ++col) {
      out[col] = total > 0 ? static_cast<T>(effect(col) / total) : 0;
    }
    return is_finite(total) ? Status{} : Status{result_not_finite};
  }

 protected:
  static constexpr std::size_t state_bytes(std::size_t inputs) noexcept { return 3 * bytes_for<T>(inputs); }

  /// For `fit_moments`.
  static constexpr std::size_t moments_bytes(std::size_t inputs) noexcept {
    return state_bytes(inputs) + bytes_for<double>(inputs) + Moments<T>::memory_needed(inputs);
  }

  Status allocate_state() noexcept {
    return allocate_each(this->memory(), this->inputs(), coefficients_, means_, spreads_);
  }

  /// Adds the term coefficient * (input - mean) to the prediction.
  void add_term(std::size_t col, double coefficient, double mean, double spread) noexcept {
    coefficients_[col] = static_cast<T>(coefficient);
    means_[col] = static_cast<T>(mean);
    spreads_[col] = static_cast<T>(spread);
    add_level(coefficient * (double{means_[col]} - mean));
  }
  void add_level(double level) noexcept { level_ += level; }

  /// Trains by `solve(moments, weights)`, which finds the weights, zero at first, and returns the summary.
  template <class Solve>
  Result<FitSummary> fit_moments(MatrixView<const T> x, std::span<const T> y, const Solve& solve) noexcept {
    Array<double> weights;
    Moments<T> moments;
    LOADCAST_TRY(allocate_state());
    LOADCAST_TRY(weights.allocate(this->memory(), x.cols()));
    LOADCAST_TRY(moments.measure(this->memory(), x, y));
    if (this->options().standardise) {
      moments.standardise();
    }
    const Result<FitSummary> summary = solve(moments, weights.data());
    for (std::size_t col = 0; col < x.cols(); ++col) {
      add_term(col, moments.raw_coefficient(col, weights[col]), moments.mean(col), moments.spread(col));
    }
    add_level(moments.mean(x.cols()));
    return summary;
  }

  T evaluate(const T* row) const noexcept {
    return static_cast<T>(level_) + shifted_dot(row, means_.data(), coefficients_.data(), means_.size());
  }

  void archive_state(Archive& archive) noexcept {
    archive(level_, coefficients_, means_, spreads_);
    archive.check(is_finite(level_));
    for (const Array<T>* values : {&coefficients_, &means_, &spreads_}) {
      archive.check(values->size() == this->inputs() && all_finite<T>(*values));
    }
  }

 private:
  double level_ = 0;
  Array<T> coefficients_;
  Array<T> means_;
  Array<T> spreads_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
