#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/models/detail/trees/histogram_splitter.hpp>
#include <loadcast/models/detail/trees/tree_model.hpp>
#include <loadcast/models/gradient_boosting_options.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// Histogram gradient boosting with squared, Huber or quantile loss. A NaN or infinite input is missing, and each
/// split learns which way such rows go.
template <Real T>
class GradientBoosting : public detail::GrownTreeModel<GradientBoosting<T>, T, GradientBoostingOptions> {
  using Base = detail::GrownTreeModel<GradientBoosting, T, GradientBoostingOptions>;

 public:
  static constexpr std::string_view name = "gradient-boosting";
  static constexpr bool accepts_missing = true;
  using Base::Base;

  class Trainer;

  /// Enough for `fit`, or for a Trainer and the model that it finishes.
  static std::size_t memory_needed(const GradientBoostingOptions& options, std::size_t rows, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    const std::size_t nodes = detail::HistogramSplitter<T>::limits(options, rows).nodes();
    return detail::HistogramSplitter<T>::memory_needed(options, rows, inputs) +
           detail::ColumnSorter<T>::memory_needed(rows) + detail::TreeSlots<T>::memory_needed(options.trees, nodes) +
           detail::bytes_for<double>(2 * inputs) + Base::kept_bytes(options.trees, nodes, inputs);
  }

 private:
  friend detail::ModelBase<GradientBoosting, T, GradientBoostingOptions>;

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    Result<Trainer> trainer = Trainer::start(this->options(), x, y, this->resources());
    LOADCAST_TRY(trainer);
    while (!trainer->done()) {
      LOADCAST_TRY(trainer->step());
    }
    LOADCAST_TRY(detail::unwrap(trainer->finish(), *this));
    return trainer->summary();
  }
};

/// A fit in bounded slices: `start`, `step` until `done`, then `finish`. The result is that of `fit`, bit for bit.
template <Real T>
class GradientBoosting<T>::Trainer {
 public:
  /// Takes all the working memory. Copies `y`, and borrows `x` for the first `x.cols()` steps.
  static Result<Trainer> start(const GradientBoostingOptions& options, MatrixView<const T> x, std::span<const T> y,
                               Resources resources = {}) noexcept {
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(detail::check_training_data(x, y, accepts_missing));
    LOADCAST_TRY(detail::check_tree_table(x.rows(), x.cols()));
    Trainer trainer(options, x, resources);
    Memory& memory = resources.memory();
    LOADCAST_TRY(trainer.splitter_.allocate(resources, options, y, trainer.training_rows_, x.cols()));
    LOADCAST_TRY(trainer.sorter_.allocate(memory, x.rows()));
    LOADCAST_TRY(trainer.slots_.allocate(memory, options.trees, trainer.splitter_.limits(options, x.rows()).nodes()));
    LOADCAST_TRY(trainer.gains_.allocate(memory, 2 * x.cols()));
    trainer.base_ = trainer.splitter_.remove_base();
    trainer.least_loss_ = trainer.splitter_.residuals().loss_from(trainer.training_rows_);
    return trainer;
  }

  bool done() const noexcept {
    return gains_.empty() || grown_ == options_.trees || grown_ - kept_ >= options_.patience;
  }

  /// Bins one column or grows one tree, and does nothing once `done`. It never allocates.
  Status step() noexcept {
    if (!gains_.empty() && binned_ < x_.cols()) {
      splitter_.table().bin_column(x_, binned_++, training_rows_, sorter_);
      return {};
    }
    return done() ? Status{} : grow();
  }

  /// How many more steps there are at most.
  std::size_t steps_left() const noexcept { return done() ? 0 : (x_.cols() - binned_) + (options_.trees - grown_); }

  FitSummary summary() const noexcept {
    const StopReason cut_short = done() ? StopReason::early_stopped : StopReason::iteration_limit;
    return {.stop = grown_ == options_.trees ? StopReason::completed : cut_short, .iterations = kept_};
  }

  /// The model of the trees so far, or with held-out rows of those up to the least loss. It may be asked for at any
  /// time.
  Result<GradientBoosting> finish() const noexcept {
    if (gains_.empty()) {
      return Error{ErrorCode::not_fitted, "the trainer was moved from: use the one that took its place"};
    }
    if (!is_finite(base_) || !splitter_.residuals().finite()) {
      return detail::result_not_finite;
    }
    GradientBoosting model(options_, resources_);
    LOADCAST_TRY(model.keep(slots_, kept_, gains_.row(1, x_.cols())));
    model.set_output(base_, 1);
    model.set_inputs(x_.cols());
    return model;
  }

 private:
  Trainer(const GradientBoostingOptions& options, MatrixView<const T> x, Resources resources) noexcept
      : options_(options),
        resources_(resources),
        x_(x),
        training_rows_(x.rows() -
                       static_cast<std::size_t>(options.validation_fraction * static_cast<double>(x.rows()))) {}

  Status grow() noexcept {
    if (!splitter_.residuals().finite()) {
      return detail::result_not_finite;
    }
    const std::span<double> gains = gains_.row(0, x_.cols());
    const auto tree = splitter_.grow(detail::Random(options_.seed, grown_), gains);
    LOADCAST_TRY(tree);
    slots_.put(grown_++, *tree);
    const double loss = splitter_.residuals().loss_from(training_rows_);
    if (training_rows_ == x_.rows() || loss < least_loss_) {
      least_loss_ = loss;
      kept_ = grown_;
      std::copy(gains.begin(), gains.end(), gains_.row(1, x_.cols()).begin());
    }
    return {};
  }

  GradientBoostingOptions options_;
  Resources resources_;
  MatrixView<const T> x_;
  std::size_t training_rows_;
  std::size_t binned_ = 0;
  std::size_t grown_ = 0;
  std::size_t kept_ = 0;
  T base_ = 0;
  double least_loss_ = 0;
  detail::HistogramSplitter<T> splitter_;
  detail::ColumnSorter<T> sorter_;
  detail::TreeSlots<T> slots_;
  detail::Array<double> gains_;  ///< Of all trees grown, then of those kept.
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
