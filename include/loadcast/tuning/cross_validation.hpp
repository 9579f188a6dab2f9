#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/core/regressor.hpp>
#include <loadcast/ensembles/detail/regressor_ref.hpp>
#include <loadcast/ensembles/loss.hpp>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/tuning/detail/trials.hpp>
#include <loadcast/tuning/folds.hpp>
#include <loadcast/tuning/parameter_space.hpp>
#include <span>
#include <type_traits>

namespace loadcast::inline LOADCAST_ABI {
namespace detail {

template <class Made>
struct Unwrapped {
  using Type = Made;
};
template <class Model>
struct Unwrapped<Result<Model>> {
  using Type = Model;
};

template <class Make, class... Args>
using MadeBy = typename Unwrapped<std::invoke_result_t<const Make&, Args...>>::Type;

template <class Make, class... Args>
using RowsFor = MatrixView<const typename MadeBy<Make, Args..., Resources>::Scalar>;
template <class Make, class... Args>
using TargetsFor = std::span<const typename MadeBy<Make, Args..., Resources>::Scalar>;

/// Forecasts the rows that follow the training, of which the first `gap` are not tested. A model whose rows are
/// consecutive steps goes through them as it would live, at its own lead or else at `gap + 1`.
template <Regressor Model>
Status forecast_after(Model& model, ConstRows<Model> x, ConstRow<Model> y, std::size_t gap,
                      std::span<typename Model::Scalar> out) noexcept {
  if constexpr (requires { model.skip(); }) {
    if (Erased<Model>::sequential(&model)) {
      const std::size_t lead = Erased<Model>::lead_for(&model, gap + 1);
      LOADCAST_TRY(require_option(lead > gap, "the model does not forecast across the gap: make its lead gap + 1"));
      ref_to(model).forecast_in_turn(x, y, lead, {out.data(), out.size(), 1});
      return {};
    }
  }
  return model.predict(x.slice(gap, x.rows() - gap), out.subspan(gap));
}

/// Fits `model` on a fold's training rows, and returns its mean loss over the test rows where that is defined.
template <LossPolicy Loss, Regressor Model>
Result<double> fold_loss(Model& model, ConstRows<Model> x, ConstRow<Model> y, const Fold& fold,
                         Memory& memory) noexcept {
  LOADCAST_TRY(
      model.fit(x.slice(fold.training_first, fold.training_rows), y.subspan(fold.training_first, fold.training_rows)));
  const std::size_t first = fold.training_first + fold.training_rows;
  const std::size_t gap = fold.test_first - first;
  Array<typename Model::Scalar> forecasts;
  LOADCAST_TRY(forecasts.allocate(memory, gap + fold.test_rows));
  LOADCAST_TRY(forecast_after(model, x.slice(first, forecasts.size()), y.subspan(first), gap, forecasts.span()));
  FiniteMean mean;
  for (std::size_t row = gap; row < forecasts.size(); ++row) {
    LOADCAST_TRY(finite_result(forecasts[row]));
    mean.add(loss_of<Loss>(forecasts[row], y[first + row]));
  }
  return is_finite(mean.value()) ? Result<double>(mean.value()) : loss_undefined;
}

inline Result<double> mean_over_folds(std::size_t rows, const FoldOptions& options,
                                      FunctionRef<Result<double>(const Fold&, Resources)> loss, Resources resources,
                                      Progress progress) noexcept {
  LOADCAST_TRY(time_fold(rows, options, 0));
  const auto outcomes = run_job(
      options.folds, [&](std::size_t index, Resources own) { return loss(*time_fold(rows, options, index), own); },
      resources, progress);
  LOADCAST_TRY(outcomes);
  double sum = 0;
  for (const Outcome& outcome : *outcomes) {
    LOADCAST_TRY(outcome.loss);
    sum += *outcome.loss;
  }
  return sum / static_cast<double>(options.folds);
}

}  // namespace detail

/// `make(args..., resources)` returns an unfitted Regressor that uses those resources, or a Result of one.
/// With an executor it is called from several threads at once.
template <class Make, class... Args>
concept RegressorMaker = Regressor<detail::MadeBy<Make, Args..., Resources>>;

/// The mean loss over folds ordered in time, each with a new model.
///
/// Folds run side by side on the executor, and so do the trials of every other tuning job. Unlike a model's tasks,
/// they allocate: give the Memory room for one fit a worker. It need not be safe from many threads.
template <LossPolicy Loss = AbsoluteLoss, RegressorMaker Make>
Result<double> cross_validate(const Make& make, detail::RowsFor<Make> x, detail::TargetsFor<Make> y,
                              const FoldOptions& folds = {}, Resources resources = {},
                              Progress progress = {}) noexcept {
  LOADCAST_TRY(detail::check_training_data(x, y, true));
  const auto loss = [&](const Fold& fold, Resources own) -> Result<double> {
    Result<detail::MadeBy<Make, Resources>> model = make(own);
    LOADCAST_TRY(model);
    return detail::fold_loss<Loss>(*model, x, y, fold, own.memory());
  };
  return detail::mean_over_folds(y.size(), folds, loss, resources, progress);
}

/// An objective for the searches: the cross-validated loss of `make(point, resources)`. It borrows `x` and `y`.
template <LossPolicy Loss = AbsoluteLoss, RegressorMaker<const ParameterPoint&> Make>
auto cross_validated(Make make, detail::RowsFor<Make, const ParameterPoint&> x,
                     detail::TargetsFor<Make, const ParameterPoint&> y, const FoldOptions& folds = {}) noexcept {
  return [make, x, y, folds](const ParameterPoint& point, Resources resources) noexcept {
    return cross_validate<Loss>([&](Resources own) { return make(point, own); }, x, y, folds, resources);
  };
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
