#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/ensembles/error_corrector.hpp>
#include <loadcast/methods/arx_narx_options.hpp>
#include <loadcast/methods/detail/arx_narx/refit.hpp>
#include <loadcast/methods/method.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// An ARX model and a NARX network for each time of day, combined: the Spanish grid operator's forecaster, as
/// Candela Esclapez et al. describe it (Energies 15, 3670, 2022). It is made for horizons of many days.
template <Real T>
class ArxNarx {
 public:
  using Scalar = T;
  using Options = ArxNarxOptions;
  using Refit = detail::ArxNarxRefit<T>;
  static constexpr std::string_view name = "arx-narx";
  /// The least time between the forecasts that calibrate the quantiles. Each runs both models.
  static constexpr Duration rehearsal_period = std::chrono::minutes(30);

  static std::size_t history(const Site& site, const Options& options) noexcept {
    return options.history_days * site.steps_per_day();
  }
  static std::size_t memory_needed(const Site& site, const Options& /*options*/) noexcept {
    return ErrorCorrector<T>::memory_needed(site);
  }
  static std::size_t refit_memory_needed(const Site& site, const Options& options, std::size_t /*workers*/) noexcept {
    return (2 * Timeline<T>::memory_needed(site, history(site, options))) + Refit::memory_needed(site, options);
  }
  static Result<ArxNarx> create(const Site& site, const Options& options, Resources resources) noexcept {
    Result<ErrorCorrector<T>> corrector = ErrorCorrector<T>::create(site, resources);
    LOADCAST_TRY(corrector);
    return ArxNarx(site, options, std::move(*corrector));
  }

  void learn(const Timeline<T>& timeline) noexcept {
    if (models_.bands.empty()) {
      return;
    }
    detail::DayKinds kinds(timeline.site().holidays);
    const Slot ended = timeline.end() - 1;
    const Moment moment = timeline.grid().moment(ended);
    catch_up(timeline, kinds, moment);
    const Pair pair = forecast_band(timeline, kinds, moment);
    const T actual = timeline.load(ended) - bands_.shape(timeline, ended, moment);
    if (const T error = actual - combined(pair); options_.latest_load && is_finite(error)) {
      corrector_.update(timeline.grid(), ended, {error});
    }
    learn_weight(pair, actual, timeline.site());
    catch_up(timeline, kinds, timeline.grid().moment(timeline.end()));
  }

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    detail::DayKinds kinds(timeline.site().holidays);
    Pair pair{};
    Moment shared{};
    for (std::size_t row = 0; row < request.targets.size() && !models_.bands.empty(); ++row) {
      const Slot target = request.targets[row];
      const Moment moment = timeline.grid().moment(target);
      if (row == 0 || moment.date != shared.date || bands_.band(moment) != bands_.band(shared)) {
        pair = forecast_band(timeline, kinds, shared = moment);
      }
      const T shift = bands_.shape(timeline, target, moment) +
                      (options_.latest_load ? corrector_.correction(target, moment)[0] : 0);
      request.values[row] = combined(pair) + shift;
      for (std::size_t member = 0; member < pair.size(); ++member) {
        if (!request.members.empty()) {
          request.members(row, member) = pair[member] + shift;
        }
        if (!request.weights.empty() && is_finite(pair[member])) {
          request.weights(row, member) = member == 0 ? arx_weight(pair) : 1 - arx_weight(pair);
        }
      }
      if (!request.spread.empty()) {
        request.spread[row] = models_.rows.inputs().spread(timeline, target);
      }
    }
  }

  bool refit_due(const Timeline<T>& timeline) const noexcept {
    return clock_.due(timeline, first_fit_days * timeline.site().steps_per_day(), options_.refit_every);
  }

  Result<Refit> prepare_refit(const Timeline<T>& timeline, Resources resources) noexcept {
    return clock_.start<Refit>(timeline, options_, resources);
  }

  Result<RefitOutcome> adopt(const Timeline<T>& timeline, Refit job) noexcept {
    auto models = job.take();
    if (models && models->bands.size() != bands_.size()) {
      return detail::foreign_refit;
    }
    clock_.mark_finished(job.started());
    if (!models) {
      return RefitOutcome::declined;
    }
    models_ = std::move(*models);
    detail::DayKinds kinds(timeline.site().holidays);
    catch_up(timeline, kinds, timeline.grid().moment(timeline.end()));
    return RefitOutcome::adopted;
  }

  /// Whether the models that serve work on the log of the load.
  bool logarithmic() const noexcept { return models_.rows.logarithmic(); }

  std::span<const std::string_view> member_names() const noexcept {
    static constexpr std::array<std::string_view, 2> names{"arx", "narx"};
    return names;
  }

  void archive(Archive& archive) noexcept {
    archive(clock_, models_, corrector_, mean_product_, mean_square_);
    archive.check(models_.bands.empty() || models_.bands.size() == bands_.size());
  }

 private:
  using Days = std::chrono::days;
  using Pair = std::array<T, 2>;  // The loads that ARX and NARX forecast.

  /// The longest horizon of 15 days, and some to spare. After a longer gap, the models step on from this far back.
  static constexpr int max_lead = 20;
  static constexpr std::size_t first_fit_days = 10;  // ARX needs 7 days with a load; the rest allows for gaps.
  static constexpr double weight_memory_days = 30;   // Both models learn once a day, so a steady weight takes weeks.
  static constexpr double min_weight = 0.2;          // The estimate is noisy, so neither model is ever dropped.

  ArxNarx(const Site& site, const Options& options, ErrorCorrector<T> corrector) noexcept
      : options_(options), bands_(site, options.models_per_day), corrector_(std::move(corrector)) {}

  Pair forecast_band(const Timeline<T>& timeline, detail::DayKinds& kinds, const Moment& moment) const noexcept {
    const std::size_t band = bands_.band(moment);
    const detail::BandModels<T>& models = models_.bands[band];
    const auto lead = static_cast<std::size_t>(std::clamp<Slot>((moment.date - models.learned).count(), 1, max_lead));
    typename detail::ArxNarxRows<T>::Row row;
    T* const end = models_.rows.write_row(timeline, kinds, moment.date, bands_.middle_slot(timeline, moment.date, band),
                                          row.data());
    const T arx = models.arx.predict_at({row.data(), end}, lead).value_or(missing<T>());

    const auto row_at = [&](std::size_t step) {
      const Date date = moment.date - Days(static_cast<int>(lead - 1 - step));
      return std::span<const T>(
          row.data(),
          models_.rows.write_network_row(timeline, kinds, date, bands_.middle_slot(timeline, date, band), row.data()));
    };
    std::array<T, max_lead> chain;
    const T narx = models.narx.fitted() && models.narx.forecast(row_at, std::span(chain).first(lead)) ? chain[lead - 1]
                                                                                                      : missing<T>();
    return {models_.rows.to_load(arx), models_.rows.to_load(narx)};
  }

  /// Steps each time of day's models through the days that had ended by `now`.
  void catch_up(const Timeline<T>& timeline, detail::DayKinds& kinds, const Moment& now) noexcept {
    typename detail::ArxNarxRows<T>::Row row;
    for (std::size_t band = 0; band < bands_.size(); ++band) {
      detail::BandModels<T>& models = models_.bands[band];
      const Date last = bands_.last_ended(now, band);
      // A day ahead is a repeated hour; more is a clock that was set back.
      models.learned = models.learned > last + Days(1) ? last : std::max(models.learned, last - Days(max_lead));
      while (models.learned < last) {
        models.learned += Days(1);
        const Slot first = bands_.first_slot(timeline, models.learned, band);
        const T target = models_.rows.to_target(bands_.mean(timeline, first));
        const std::span<const T> all(row.data(), models_.rows.write_row(timeline, kinds, models.learned,
                                                                        first + (bands_.width() / 2), row.data()));
        const std::span<const T> some = all.first(models_.rows.network_width(timeline));
        if (!models.arx.update(all, target)) {
          models.arx.skip();
        }
        (void)models.narx.update(some, is_finite(target) ? target : models.narx.predict(some).value_or(target));
      }
    }
  }

  /// The weight is the least-squares slope of NARX's error on the difference of the two forecasts.
  void learn_weight(const Pair& pair, T actual, const Site& site) noexcept {
    const double difference = double{pair[0]} - double{pair[1]};
    const double product = difference * (double{actual} - double{pair[1]});
    if (is_finite(product)) {
      const double rate = 1 / (weight_memory_days * static_cast<double>(site.steps_per_day()));
      mean_product_ += rate * (product - mean_product_);
      mean_square_ += rate * ((difference * difference) - mean_square_);
    }
  }

  T arx_weight(const Pair& pair) const noexcept {
    if (!is_finite(pair[0]) || !is_finite(pair[1])) {
      return is_finite(pair[0]) ? 1 : 0;
    }
    return static_cast<T>(mean_square_ > 0 ? std::clamp(mean_product_ / mean_square_, min_weight, 1 - min_weight)
                                           : 0.5);
  }

  T combined(const Pair& pair) const noexcept {
    const T weight = arx_weight(pair);
    return weight == 0 || weight == 1 ? pair[weight == 0 ? 1 : 0] : (weight * pair[0]) + ((1 - weight) * pair[1]);
  }

  Options options_;
  detail::DayBands bands_;
  detail::RefitClock clock_;
  detail::ArxNarxModels<T> models_;
  ErrorCorrector<T> corrector_;
  double mean_product_ = 0;
  double mean_square_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
