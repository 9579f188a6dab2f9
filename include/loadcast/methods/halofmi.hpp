#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/ensembles/error_corrector.hpp>
#include <loadcast/methods/detail/halofmi/refit.hpp>
#include <loadcast/methods/halofmi_options.hpp>
#include <loadcast/methods/method.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// A network on the load at the same time on earlier days, retrained daily. It needs no weather
/// (Guimarães, MSc thesis, University of Porto, 2020).
template <Real T>
class Halofmi {
 public:
  using Scalar = T;
  using Options = HalofmiOptions;
  using Refit = detail::HalofmiRefit<T>;
  static constexpr std::string_view name = "halofmi";

  static std::size_t history(const Site& site, const Options& options) noexcept {
    const bool slides = options.window_days > 0 && !options.search_window;
    return ((slides ? options.window_days : options.history_days) + detail::DailyLags::days) * site.steps_per_day();
  }
  static std::size_t memory_needed(const Site& site, const Options& /*options*/) noexcept {
    return ErrorCorrector<T>::memory_needed(site);
  }
  static std::size_t refit_memory_needed(const Site& site, const Options& options, std::size_t workers) noexcept {
    return (2 * Timeline<T>::memory_needed(site, history(site, options))) + Refit::memory_needed(options, workers);
  }
  static Result<Halofmi> create(const Site& site, const Options& options, Resources resources) noexcept {
    Result<ErrorCorrector<T>> corrector = ErrorCorrector<T>::create(site, resources);
    LOADCAST_TRY(corrector);
    return Halofmi(options, std::move(*corrector));
  }

  void learn(const Timeline<T>& timeline) noexcept {
    if (options_.latest_load) {
      detail::DayKinds kinds(timeline.site().holidays);
      const Slot ended = timeline.end() - 1;
      if (const T error = timeline.load(ended) - network_forecast(timeline, kinds, ended); is_finite(error)) {
        corrector_.update(timeline.grid(), ended, {error});
      }
    }
  }

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    detail::DayKinds kinds(timeline.site().holidays);
    for (std::size_t row = 0; row < request.targets.size(); ++row) {
      const Slot target = request.targets[row];
      const T shift = options_.latest_load ? corrector_.correction(target, timeline.grid().moment(target))[0] : 0;
      request.values[row] = network_forecast(timeline, kinds, target) + shift;
    }
  }

  bool refit_due(const Timeline<T>& timeline) const noexcept {
    const std::size_t first = std::max(first_fit_days * timeline.site().steps_per_day(), first_fit_steps);
    return clock_.due(timeline, first, options_.refit_every);
  }

  Result<Refit> prepare_refit(const Timeline<T>& timeline, Resources resources) noexcept {
    Result<Refit> job = clock_.start<Refit>(timeline, options_, resources);
    LOADCAST_TRY(job);
    if (!models_.fitted() || selection_clock_.due(timeline, 0, options_.select_every)) {
      selection_clock_.mark_started(timeline.end());
    } else {
      LOADCAST_TRY(job->continue_from(models_));
    }
    return job;
  }

  Result<RefitOutcome> adopt(const Timeline<T>& /*timeline*/, Refit job) noexcept {
    clock_.mark_finished(job.started());
    if (job.selects()) {
      selection_clock_.mark_finished(job.started());
    }
    auto models = job.take();
    if (models) {
      models_ = std::move(*models);
    }
    return models ? RefitOutcome::adopted : RefitOutcome::declined;
  }

  /// What was chosen: whether the load `days` earlier is an input, the window (0 for all history), and the network.
  bool uses_lag(std::size_t days) const noexcept { return models_.lags.has_day(days); }
  std::size_t window_days() const noexcept { return models_.window_days; }
  const MlpOptions& network() const noexcept { return models_.network; }

  std::span<const std::string_view> member_names() const noexcept { return {}; }
  void archive(Archive& archive) noexcept { archive(clock_, selection_clock_, models_, corrector_); }

 private:
  static constexpr std::size_t first_fit_days = 10;   // Three days of rows then have the lag of a week.
  static constexpr std::size_t first_fit_steps = 16;  // At daily steps, 10 days would leave too few rows.

  Halofmi(const Options& options, ErrorCorrector<T> corrector) noexcept
      : options_(options), corrector_(std::move(corrector)) {}

  T network_forecast(const Timeline<T>& timeline, detail::DayKinds& kinds, Slot target) const noexcept {
    const auto kind = options_.day_types ? static_cast<std::size_t>(kinds(timeline.grid().moment(target).date)) : 0;
    if (!models_.networks[kind].fitted()) {
      return missing<T>();
    }
    std::array<T, detail::DailyLags::capacity> loads;
    const std::span<T> row = std::span(loads).first(models_.lags.size());
    models_.lags.write(timeline, kinds, target, row);
    return models_.networks[kind].predict(row).value_or(missing<T>());
  }

  Options options_;
  detail::RefitClock clock_;
  detail::RefitClock selection_clock_;
  detail::HalofmiModels<T> models_;
  ErrorCorrector<T> corrector_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
