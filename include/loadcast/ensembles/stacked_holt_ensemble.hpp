#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/core/detail/eigen_calls.hpp>
#include <loadcast/core/regressor.hpp>
#include <loadcast/ensembles/detail/blank.hpp>
#include <loadcast/ensembles/detail/regressor_ref.hpp>
#include <loadcast/ensembles/held_forecasts.hpp>
#include <loadcast/ensembles/holt_correction.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

struct StackedHoltEnsembleOptions {
  std::size_t lead = 1;                ///< `predict` is for the row this many after the last one learned.
  std::size_t leads = 1;               ///< How many leads, from `lead` on, the correction is tuned for.
  double validation_fraction = 0.2;    ///< The share of last rows whose errors tune it. 0 keeps `correction` as given.
  bool refit = true;                   ///< Whether the model is then fitted again, on all rows.
  bool tune_phi = false;               ///< Whether the search covers the damping, besides alpha and beta,
  bool tune_fade = false;              ///< and the fading.
  HoltCorrectionOptions correction{};  ///< Where the search starts.

  HoltTuning tuning() const noexcept { return {.lead = lead, .leads = leads, .phi = tune_phi, .fade = tune_fade}; }

  Status validate() const noexcept {
    LOADCAST_TRY(tuning().validate());
    LOADCAST_TRY(correction.validate());
    return detail::require_option(detail::within(validation_fraction, 0, 0.9),
                                  "validation_fraction is out of range: give 0 to 0.9");
  }
  void archive(Archive& archive) noexcept {
    archive(lead, leads, validation_fraction, refit, tune_phi, tune_fade, correction);
  }
};

/// A first-level model, corrected by Holt's forecast of its errors. Rows are consecutive steps, oldest first.
template <Regressor Model, LossPolicy Loss = AbsoluteLoss>
class StackedHoltEnsemble : public detail::EigenCalls<StackedHoltEnsemble<Model, Loss>, typename Model::Scalar> {
  using Calls = detail::EigenCalls<StackedHoltEnsemble, typename Model::Scalar>;
  friend Calls;
  using T = typename Model::Scalar;
  using Member = detail::Erased<Model>;

 public:
  using Scalar = T;
  using Options = StackedHoltEnsembleOptions;
  static constexpr std::string_view name = "stacked-holt-ensemble";
  static constexpr bool accepts_missing = requires { requires Model::accepts_missing; };

  StackedHoltEnsemble() = default;
  explicit StackedHoltEnsemble(const Options& options, Resources resources = {}, Model model = {}) noexcept
      : options_(options), resources_(resources), model_(std::move(model)) {}

  /// Enough for one fit in an Arena. A model without a `memory_needed` counts as needing none.
  std::size_t fit_memory_needed(std::size_t rows, std::size_t inputs, std::size_t workers = 1) const noexcept {
    return detail::bytes_for<T>(held_out(options_, rows)) + HeldForecasts<T>::memory_needed(1, options_.lead) +
           Member::memory_needed(&model_, rows, inputs, workers);
  }

  /// The same for a model with its default options.
  static std::size_t memory_needed(const Options& options, std::size_t rows, std::size_t inputs,
                                   std::size_t workers = 1) noexcept {
    return StackedHoltEnsemble(options).fit_memory_needed(rows, inputs, workers);
  }

  using Calls::fit, Calls::predict, Calls::predict_at, Calls::forecast, Calls::issue,
      Calls::update;  // For Eigen's arguments.

  /// A model that can only be moved is fitted once, in place, without the last rows.
  Result<FitSummary> fit(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(options_.validate());
    LOADCAST_TRY(detail::check_training_data(x, y, true));  // The model judges the inputs.
    Result<HeldForecasts<T>> held = HeldForecasts<T>::create(1, options_.lead, resources_);
    LOADCAST_TRY(held);
    detail::Array<T> forecasts;
    LOADCAST_TRY(forecasts.allocate(resources_.memory(), held_out(options_, x.rows())));
    HoltCorrection<T> correction = *HoltCorrection<T>::create(options_.correction);
    const Result<FitSummary> summary = fit_levels(x, y, forecasts.span(), correction);
    if (summary) {
      correction_ = correction;
      held_ = std::move(*held);
      inputs_ = x.cols();
    }
    return summary;
  }

  Result<T> predict(std::span<const T> row) const noexcept { return predict_at(row, options_.lead); }

  /// Every row at `options().lead`.
  Status predict(MatrixView<const T> x, std::span<T> out) const noexcept {
    return predict_rows(x, out, options_.lead, 0);
  }

  /// The row `lead` steps after the last one learned.
  Result<T> predict_at(std::span<const T> row, std::size_t lead) const noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), row.size()));
    return corrected(Member::predict(&model_, row, lead), lead);
  }

  /// The rows that follow the last one learned: at leads 1, 2 and so on.
  Status forecast(MatrixView<const T> x, std::span<T> out) const noexcept { return predict_rows(x, out, 1, 1); }

  /// `predict`, which also holds the model's forecast for that row's `update`. An online model needs it at a lead
  /// above 1, since by the time of the update it knows more than it did.
  Result<T> issue(std::span<const T> row) noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), row.size()));
    const Result<T> first = Member::issue(&model_, row, options_.lead);
    held_.hold()[0] = first.value_or(missing<T>());
    return corrected(first, options_.lead);
  }

  /// Learns the model's error on the next row, and then lets an online model learn the row.
  Status update(std::span<const T> row, T target) noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), row.size()));
    LOADCAST_TRY(detail::check_target(target));
    const Result<T> fresh = Member::predict(&model_, row, options_.lead);
    LOADCAST_TRY(fresh);
    const std::span<const T> issued = held_.advance();
    correction_.update(issued.empty() ? *fresh : issued[0], target);
    detail::ref_to(model_).learn(row, target);
    return {};
  }

  /// Lets a row without a target pass.
  void skip() noexcept {
    held_.advance();
    correction_.skip();
    Member::skip(&model_);
  }

  /// An unfitted ensemble with the same settings.
  Result<StackedHoltEnsemble> blank(Resources resources = {}) const noexcept {
    Result<Model> model = detail::blank_of(model_, resources);
    LOADCAST_TRY(model);
    return StackedHoltEnsemble(options_, resources, std::move(*model));
  }

  const Options& options() const noexcept { return options_; }
  bool fitted() const noexcept { return held_.lead() > 0; }
  std::size_t inputs() const noexcept { return fitted() ? inputs_ : 0; }
  const Model& model() const noexcept { return model_; }
  const HoltCorrection<T>& correction() const noexcept { return correction_; }

  void archive(Archive& archive) noexcept {
    if (archive.loading()) {
      resources_ = archive.resources();
    }
    archive.tag(name);
    archive.tag(Loss::name);
    archive(options_, inputs_, correction_, held_);
    archive.check(!fitted() || held_.members() == 1);
    Member::archive(&model_, archive);
  }

 private:
  Memory& memory() const noexcept { return resources_.memory(); }

  static std::size_t held_out(const Options& options, std::size_t rows) noexcept {
    const bool valid = options.validate().has_value();
    const std::size_t held =
        valid ? static_cast<std::size_t>(options.validation_fraction * static_cast<double>(rows)) : 0;
    return held >= options.lead + 4 ? held : 0;  // Holt needs four errors to start.
  }

  Result<FitSummary> fit_levels(MatrixView<const T> x, std::span<const T> y, std::span<T> forecasts,
                                HoltCorrection<T>& correction) noexcept {
    Result<Model> spare = detail::blank_of(model_, resources_);
    if (!spare && spare.error().code != detail::no_blank.code) {
      return spare.error();
    }
    Model& model = spare ? *spare : model_;
    const std::size_t head = x.rows() - forecasts.size();
    Result<FitSummary> summary = model.fit(x.slice(0, head), y.first(head));
    LOADCAST_TRY(summary);
    const MatrixView<const T> tail = x.slice(head, forecasts.size());
    detail::ref_to(model).forecast_in_turn(tail, y.subspan(head), options_.lead,
                                           {forecasts.data(), forecasts.size(), 1});
    (void)correction.template tune<Loss>(forecasts, y.subspan(head), options_.tuning());  // Else it stays as given.
    if (!spare) {
      return summary;
    }
    if (options_.refit && head < x.rows()) {
      spare = detail::no_blank;  // Its memory is free before the next fit.
      spare = detail::blank_of(model_, resources_);
      LOADCAST_TRY(spare);
      summary = spare->fit(x, y);
      LOADCAST_TRY(summary);
      // The level should be that of the model that serves. An online one cannot go back over the rows.
      if (!Member::online(&*spare) && spare->predict(tail, forecasts)) {
        correction.reset();
        for (std::size_t row = 0; row < forecasts.size(); ++row) {
          correction.update(forecasts[row], y[head + row]);
        }
      }
    }
    model_ = std::move(*spare);
    return summary;
  }

  /// The model's own forecasts for the rows at leads 1, 2 and so on.
  Status follow(MatrixView<const T> x, std::span<T> out) const noexcept {
    if constexpr (requires { model_.forecast(x, out); }) {
      return model_.forecast(x, out);
    } else {
      return Member::sequential(&model_) ? Member::predict_rows(&model_, x, out, 1, 1) : model_.predict(x, out);
    }
  }

  Result<T> corrected(Result<T> first, std::size_t lead) const noexcept {
    LOADCAST_TRY(first);
    return detail::finite_result<T>(*first + correction_.correction(lead));
  }

  Status predict_rows(MatrixView<const T> x, std::span<T> out, std::size_t lead, std::size_t advance) const noexcept {
    LOADCAST_TRY(detail::check_batch(inputs(), x, out.size()));
    LOADCAST_TRY(advance > 0 ? follow(x, out) : Member::predict_batch(&model_, x, out, lead));
    T shift = 0;
    for (std::size_t row = 0; row < out.size(); ++row) {
      shift = row == 0 || advance > 0 ? correction_.correction(lead + (row * advance)) : shift;
      out[row] += shift;
    }
    return detail::all_finite<T>(out) ? Status{} : Status{detail::result_not_finite};
  }

  Options options_;
  Resources resources_;
  Model model_;
  HoltCorrection<T> correction_;
  HeldForecasts<T> held_;
  std::size_t inputs_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
