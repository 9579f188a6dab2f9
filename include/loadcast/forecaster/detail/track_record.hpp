#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/core/detail/box.hpp>
#include <loadcast/forecaster/detail/calibration.hpp>
#include <loadcast/forecaster/detail/past_forecasts.hpp>
#include <loadcast/methods/forecast.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What the verified forecasts tell beyond their quantiles: recent accuracy, the mean error, how long errors persist,
/// and the peaks of past days.
template <Real T>
class TrackRecord {
 public:
  static std::size_t memory_needed(const Site& site) noexcept {
    return bytes_for<AtLead>(LeadGrid(site.horizon_steps()).size()) + bytes_for<PastForecasts<T>>(1);
  }

  LOADCAST_COLD Status allocate(const Site& site, const PendingForecasts<T>& plan, Memory& memory) noexcept {
    const LeadGrid& leads = plan.leads();
    day_ahead_ = leads.locate<T>(static_cast<Slot>(site.steps_per_day())).next;
    LOADCAST_TRY(leads_.allocate(memory, leads.size()));
    for (std::size_t node = 0; node < leads.size(); ++node) {
      leads_[node].covariance = {usual_correlation(leads[node] * site.step), prior_hours};
    }
    return past_.allocate(memory, site, plan.period(day_ahead_) / site.step, static_cast<Slot>(day_ahead_));
  }

  /// The load a week before the interval that has just ended.
  static T week_before(const Timeline<T>& timeline) noexcept {
    return timeline.load(timeline.grid().days_before(timeline.end() - 1, 7));
  }

  /// Takes the outcome of a forecast for the interval that has just ended. `last_week` is `week_before`, which is
  /// too slow to look up for each lead.
  void learn(const Timeline<T>& timeline, const PendingForecasts<T>& plan, const Verified<T>& outcome,
             T last_week) noexcept {
    const T load = timeline.load(timeline.end() - 1);
    const T error = load - outcome.forecast;
    if (!is_finite(error)) {
      return;
    }
    AtLead& lead = leads_[outcome.node];
    const T hours = std::min(static_cast<T>(plan.period(outcome.node).count()) / 3600, T{24});
    lead.error.add(std::abs(error), hours, recent_hours);
    lead.bias.add(-error, hours, recent_hours);
    const typename ErrorDistribution<T>::Knots& knots = outcome.errors.knots();
    lead.coverage.add(error >= knots[2] && error <= knots[6] ? T{1} : T{0}, hours, recent_hours);
    if (is_finite(last_week)) {
      lead.compared_error.add(std::abs(error), hours, recent_hours);
      lead.naive_error.add(std::abs(load - last_week), hours, recent_hours);
    }
    if (outcome.node == 0) {
      load_.add(std::abs(load), hours, recent_hours);
    }
    if (!outcome.typical) {
      return;
    }
    if (const T size = lead.error.value; size > least_size) {  // As a unit, so that a past level is soon forgotten.
      if (outcome.node == day_ahead_) {
        skew_.add(std::clamp<T>(outcome.errors.mean() / size, -2, 2), hours, lasting_hours);
      }
      const T excess = (error - trusted_mean(outcome.errors)) / size;
      lead.excess.add(std::clamp(excess, -largest_excess, largest_excess), hours, lasting_hours);
      lead.width.add(std::min(width(outcome.errors) / size, largest_excess), hours, lasting_hours);
    }
    if (outcome.node == day_ahead_) {
      past_->add(timeline, outcome.forecast);
      learn_persistence(timeline, plan, error, hours);
    }
  }

  /// The mean of `errors`, with what its nine quantiles have missed at this lead, such as rare spikes.
  T mean_error(const LeadGrid& leads, Slot lead, const ErrorDistribution<T>& errors) const noexcept {
    const auto [node, next, along] = leads.locate<T>(lead);
    return trusted_mean(errors) +
           (width(errors) * (((1 - along) * leads_[node].shift()) + (along * leads_[next].shift())));
  }

  /// Of the errors of two intervals that lie `lag` apart, which is at least 1.
  T correlation(const LeadGrid& leads, Slot lag) const noexcept {
    const auto [node, next, along] = leads.locate<T>(lag);
    const T covariance = ((1 - along) * leads_[node].covariance.value) + (along * leads_[next].covariance.value);
    const T ratio = covariance / variance_.value;
    return is_finite(ratio) ? std::clamp<T>(ratio, 0, 1) : 0;
  }

  /// The error of a forecast that was kept, over the usual size at that time of day. Missing where there is none.
  LOADCAST_NOINLINE T standard_error(const Timeline<T>& timeline, Slot slot, Duration time_of_day) const noexcept {
    return standardised(timeline.load(slot) - past_->forecast(slot), scale_.at(time_of_day));
  }

  const PastForecasts<T>& past() const noexcept { return *past_; }

  /// The size of errors at a lead, over that of the kept forecasts.
  T relative_error(const LeadGrid& leads, Slot lead) const noexcept {
    const auto [node, next, along] = leads.locate<T>(lead);
    const T error = ((1 - along) * leads_[node].error.value) + (along * leads_[next].error.value);
    const T kept = leads_[day_ahead_].error.value;
    return error > least_size && kept > least_size ? std::clamp<T>(error / kept, T{0.05F}, 3) : 1;
  }

  LOADCAST_COLD Result<Accuracy> accuracy(const Site& site, const LeadGrid& leads, Duration ahead) const noexcept {
    LOADCAST_TRY(require_option(ahead > Duration{} && ahead <= site.horizon,
                                "ask for the accuracy at a time ahead that is above 0 and within the horizon"));
    const auto position = leads.locate<T>(static_cast<Slot>(site.steps_in(ahead)));
    const std::size_t node = 2 * position.along < 1 ? position.node : position.next;
    const AtLead& lead = leads_[node];
    if (!within(static_cast<double>(lead.error.weight), 1e-3, static_cast<double>(recent_hours))) {
      return Error{ErrorCode::not_enough_data, "no forecast this far ahead has met its load yet: ask again later"};
    }
    Accuracy accuracy{.ahead = leads[node] * site.step,
                      .span = Duration(static_cast<std::int32_t>((lead.error.weight * 60) + T{0.5F}) * 60),
                      .mae = static_cast<double>(lead.error.value),
                      .bias = static_cast<double>(lead.bias.value),
                      .coverage = static_cast<double>(lead.coverage.value),
                      .mean_load = static_cast<double>(load_.value)};
    if (lead.naive_error.value > least_size) {
      accuracy.skill = static_cast<double>(1 - (lead.compared_error.value / lead.naive_error.value));
    }
    return accuracy;
  }

  void archive(Archive& archive) noexcept { archive(leads_.span(), load_, skew_, scale_, variance_, *past_); }

 private:
  static constexpr T recent_hours = 24 * 14;    // Two of each weekday, and soon enough to show a new fault.
  static constexpr T lasting_hours = 24 * 60;   // A mean or a correlation is mostly noise over less.
  static constexpr T prior_hours = 24 * 3;      // The weight of what is assumed before any error is seen.
  static constexpr T doubt_hours = 24 * 30;     // The mean error counts half after this long.
  static constexpr T doubtful_skew = T{0.15F};  // This much counts half. Homes have about three times as much.
  static constexpr T largest_excess = 20;       // In mean errors. Beyond it lie faults rather than spikes.
  static constexpr T largest_shift = T{0.1F};   // Of the width. More would be a change, which the method follows.
  static constexpr T largest_standard = 6;      // One spike must not decide a correlation.
  static constexpr T least_size = T{1e-20F};    // Errors below it are none.

  struct AtLead {
    FadingMean<T> error;
    FadingMean<T> bias;
    FadingMean<T> coverage;
    FadingMean<T> compared_error;  // Where last week has a load.
    FadingMean<T> naive_error;
    FadingMean<T> excess;  // Of the error over its distribution's mean.
    FadingMean<T> width;
    FadingMean<T> covariance;  // Of two day-ahead errors that lie as far apart as this lead is long.

    T shift() const noexcept {
      const T share = excess.value / width.value * excess.weight / (excess.weight + doubt_hours);
      return is_finite(share) ? std::clamp(share, -largest_shift, largest_shift) : 0;
    }
    void archive(Archive& archive) noexcept {
      archive(error, bias, coverage, compared_error, naive_error, excess, width, covariance);
    }
  };

  /// Where errors are symmetric in the long run, the skew of their tracked quantiles is noise.
  T trusted_mean(const ErrorDistribution<T>& errors) const noexcept {
    const T trust = square(skew_.value) / (square(skew_.value) + square(doubtful_skew));
    return is_finite(trust) ? trust * errors.mean() : 0;
  }

  static T width(const ErrorDistribution<T>& errors) noexcept { return errors.knots()[7] - errors.knots()[1]; }

  /// Of day-ahead errors at homes and businesses: half fades within hours, and a part lasts for the day.
  static T usual_correlation(Duration lag) noexcept {
    const T hours = static_cast<T>(lag.count()) / 3600;
    return (T{0.55F} * std::exp(-hours / 2)) + (T{0.2F} * std::exp(-std::min<T>(hours / 16, 20)));
  }

  static T standardised(T error, T scale) noexcept {
    return is_finite(error) && scale > least_size ? error / scale : missing<T>();
  }

  void learn_persistence(const Timeline<T>& timeline, const PendingForecasts<T>& plan, T error, T hours) noexcept {
    const Slot slot = timeline.end() - 1;
    const Duration time_of_day = timeline.grid().moment(slot).time_of_day;
    const T centre = -leads_[day_ahead_].bias.value / std::max(leads_[day_ahead_].error.value, least_size);
    const auto clipped = [&](T value) { return std::clamp(value - centre, -largest_standard, largest_standard); };
    const T now = standardised(error, scale_.at(time_of_day));
    scale_.add(time_of_day, std::abs(error), hours, recent_hours / 24);
    if (!is_finite(now)) {
      return;
    }
    variance_.add(square(clipped(now)), hours, lasting_hours);
    for (std::size_t node = 0; node < leads_.size(); ++node) {
      const Slot lag = plan.leads()[node];
      const Duration then(floor_mod((time_of_day - (lag * timeline.site().step)).count(), 86400));
      const T earlier = standard_error(timeline, slot - lag, then);
      if (is_finite(earlier)) {
        leads_[node].covariance.add(clipped(now) * clipped(earlier), hours, lasting_hours);
      }
    }
  }

  Array<AtLead> leads_;
  Box<PastForecasts<T>> past_;
  std::size_t day_ahead_ = 0;  // The node of a day's lead, or of the horizon if that is less.
  FadingMean<T> load_;
  FadingMean<T> skew_;   // The mean of the day-ahead distributions, in mean errors.
  DailyScale<T> scale_;  // Of the kept forecasts' errors.
  FadingMean<T> variance_{1, prior_hours};
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
