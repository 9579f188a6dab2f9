#pragma once

#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/core/detail/eigen_calls.hpp>
#include <loadcast/core/regressor.hpp>
#include <loadcast/core/resources.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The public face that all models share: argument checks, and a fit that replaces the model only on success.
///
/// `Options` has `Status validate() const` and `archive`. `Model` has a `name`, befriends this class and supplies:
///   Result<FitSummary> train(x, y)       on a fresh model, with checked data and `inputs()` set
///   T evaluate(const T* row) const       or evaluate_batch(x, T* out): each has a default that calls the other
///   void archive_state(Archive&)         for a fitted model; it checks all that `evaluate` relies on
template <class Model, Real T, class ModelOptions>
class ModelBase : public EigenCalls<Model, T> {
  using Calls = EigenCalls<Model, T>;
  friend Calls;

 public:
  using Scalar = T;
  using Options = ModelOptions;

  /// Whether inputs may be NaN or infinite, which then means missing.
  static constexpr bool accepts_missing = false;

  ModelBase() = default;
  explicit ModelBase(const Options& options, Resources resources = {}) noexcept
      : options_(options), resources_(resources) {}

  // A model that was moved from is unfitted, not dangling.
  ModelBase(ModelBase&& other) noexcept { *this = std::move(other); }
  ModelBase& operator=(ModelBase&& other) noexcept {
    options_ = other.options_;
    resources_ = other.resources_;
    inputs_ = std::exchange(other.inputs_, 0);
    return *this;
  }
  ~ModelBase() = default;

  using Calls::fit, Calls::predict;  // For Eigen's arguments.

  Result<FitSummary> fit(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(options_.validate());
    LOADCAST_TRY(check_training_data(x, y, Model::accepts_missing));
    Model fresh(options_, resources_);
    fresh.inputs_ = x.cols();
    const Result<FitSummary> summary = fresh.train(x, y);
    LOADCAST_TRY(summary);
    LOADCAST_TRY(finite_result(fresh.evaluate(x.data())));
    self() = std::move(fresh);
    return summary;
  }

  Result<T> predict(std::span<const T> row) const noexcept {
    LOADCAST_TRY(check_row(row));
    return finite_result(self().evaluate(row.data()));
  }

  Status predict(MatrixView<const T> x, std::span<T> out) const noexcept {
    LOADCAST_TRY(check_batch(inputs_, x, out.size()));
    if constexpr (!Model::accepts_missing) {
      LOADCAST_TRY(check_finite_rows(x));
    }
    self().evaluate_batch(x, out.data());
    return all_finite<T>(out) ? Status{} : Status{result_not_finite};
  }

  const Options& options() const noexcept { return options_; }
  bool fitted() const noexcept { return inputs_ != 0; }

  /// The number of columns that the model was fitted on, or 0.
  std::size_t inputs() const noexcept { return inputs_; }

  void archive(Archive& archive) noexcept {
    if (archive.loading()) {
      resources_ = archive.resources();
    }
    archive.tag(Model::name);
    archive(options_, inputs_);
    if (fitted() && archive.check(options_.validate().has_value() && inputs_ <= (1U << 20U))) {
      self().archive_state(archive);
    }
  }

 protected:
  Resources resources() const noexcept { return resources_; }
  Memory& memory() const noexcept { return resources_.memory(); }

  /// For a model that is built from parts, or in steps, instead of by `fit`.
  void set_inputs(std::size_t inputs) noexcept { inputs_ = inputs; }

  Status check_row(std::span<const T> row) const noexcept {
    LOADCAST_TRY(check_width(inputs_, row.size()));
    return Model::accepts_missing || all_finite(row) ? Status{} : Status{input_not_finite};
  }

  Status check_example(std::span<const T> row, const T& target) const noexcept {
    LOADCAST_TRY(check_row(row));
    return check_target(target);
  }

  void evaluate_batch(MatrixView<const T> x, T* out) const noexcept {
    for (std::size_t row = 0; row < x.rows(); ++row) {
      out[row] = self().evaluate(x.row(row).data());
    }
  }

  T evaluate(const T* row) const noexcept {
    T value = 0;
    self().evaluate_batch({row, 1, inputs_}, &value);
    return value;
  }

 private:
  Model& self() noexcept { return static_cast<Model&>(*this); }
  const Model& self() const noexcept { return static_cast<const Model&>(*this); }

  Options options_{};
  Resources resources_;
  std::size_t inputs_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
