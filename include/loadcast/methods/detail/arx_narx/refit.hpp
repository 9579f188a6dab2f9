#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/methods/detail/arx_narx/day_bands.hpp>
#include <loadcast/methods/detail/arx_narx/rows.hpp>
#include <loadcast/methods/detail/training_rows.hpp>
#include <optional>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The two models of one time of day. Their steps are days.
template <Real T>
struct BandModels {
  Arx<T> arx;
  Narx<T> narx;
  Date learned{};  ///< The last day that both have passed.

  void archive(Archive& archive) noexcept {
    archive(arx, narx, learned);
    archive.check(learned >= first_date - std::chrono::days(2) && learned <= last_date + std::chrono::days(2));
  }
};

template <Real T>
struct ArxNarxModels {
  ArxNarxRows<T> rows;
  Array<BandModels<T>> bands;

  void archive(Archive& archive) noexcept { archive(rows, bands); }
};

/// Each step fits the models of one time of day.
template <Real T>
class ArxNarxRefit {
 public:
  static std::size_t memory_needed(const Site& site, const ArxNarxOptions& options) noexcept {
    const std::size_t inputs = site.weather.count() + site.own_inputs;
    const auto fit_bytes = [&](std::size_t rows) {
      return Arx<T>::memory_needed(options.arx, rows, ArxNarxRows<T>::most_columns(inputs)) +
             Narx<T>::memory_needed(options.narx, rows, ArxNarxRows<T>::most_network_columns(inputs));
    };
    // A fitted pair takes less than four copies of its weights, with the network's rows padded to whole vectors.
    std::size_t weights = ArxNarxRows<T>::most_columns(inputs) + 128;
    std::size_t fan_in = ArxNarxRows<T>::most_network_columns(inputs) + options.narx.lags;
    for (const std::size_t units : options.narx.network.hidden) {
      weights += (fan_in + 2) * round_up(units + 1, 16);
      fan_in = units;
    }
    const std::size_t pair =
        bytes_for<BandModels<T>>(1) + ((options.narx.network.incremental ? 12 : 4) * bytes_for<T>(weights));
    const std::size_t days = options.history_days + 2;
    return (2 * DayBands(site, options.models_per_day).size() * pair) + (2 * fit_bytes(days)) +
           (2 * (TrainingRows<T>::memory_needed(days, ArxNarxRows<T>::most_columns(inputs)) + bytes_for<T>(days)));
  }

  ArxNarxRefit(Timeline<T> snapshot, const ArxNarxOptions& options, Resources resources) noexcept
      : timeline_(std::move(snapshot)),
        options_(options),
        resources_(resources),
        bands_(timeline_.site(), options.models_per_day) {}

  Status step() noexcept {
    if (models_.bands.empty()) {
      LOADCAST_TRY(start());
    } else if (next_ < bands_.size()) {
      LOADCAST_TRY(fit_band(next_));
      ++next_;
    }
    return {};
  }

  Slot started() const noexcept { return timeline_.end(); }
  bool done() const noexcept { return next_ == bands_.size(); }

  /// Empty where no time of day had enough rows.
  std::optional<ArxNarxModels<T>> take() noexcept {
    const bool any = std::ranges::any_of(models_.bands, [](const BandModels<T>& band) { return band.arx.fitted(); });
    return any ? std::optional(std::move(models_)) : std::nullopt;
  }

 private:
  using Days = std::chrono::days;
  static constexpr std::size_t min_arx_rows = 7;    // A day for each weekday's coefficient.
  static constexpr std::size_t min_narx_rows = 28;  // About as many as the default network has weights.
  static constexpr int year = 364;  // The paper's input is the mean of the 52 weeks before the last one.
  static constexpr int week = 7;
  static constexpr int min_years = 3;  // For that input: it takes the first year away, and varies little within one.

  Status start() noexcept {
    const Slot first = last_days(timeline_, options_.history_days);
    const Date today = timeline_.grid().moment(timeline_.end()).date;
    first_day_ = timeline_.grid().moment(first).date;
    models_.rows = ArxNarxRows<T>(timeline_, options_, first);
    if (today - first_day_ >= Days(min_years * year)) {
      LOADCAST_TRY(measure_yearly_means(today));
    }
    const auto days = static_cast<std::size_t>((today - first_day_).count()) + 1;
    LOADCAST_TRY(training_.allocate(resources_.memory(), days, models_.rows.width(timeline_)));
    return models_.bands.allocate(resources_.memory(), bands_.size());
  }

  /// Training then starts after the first year, which only feeds the mean.
  Status measure_yearly_means(Date today) noexcept {
    const DayBands whole(timeline_.site(), 1);
    LOADCAST_TRY(
        yearly_means_.allocate(resources_.memory(), static_cast<std::size_t>((today - first_day_).count()) + 1));
    for (std::size_t day = 0; day < yearly_means_.size(); ++day) {
      yearly_means_[day] =
          whole.mean(timeline_, whole.first_slot(timeline_, first_day_ + Days(static_cast<int>(day)), 0));
    }
    first_day_ += Days(year + week);
    for (std::size_t day = 0; day + year + week < yearly_means_.size(); ++day) {
      FiniteMean mean;
      for (const T& daily : yearly_means_.span().subspan(day, year)) {
        mean.add(daily);
      }
      yearly_means_[day] = static_cast<T>(mean.value_or(0));
    }
    use_yearly_mean(today);
    return {};
  }

  void use_yearly_mean(Date date) noexcept {
    if (!yearly_means_.empty()) {
      models_.rows.set_yearly_mean(yearly_means_[static_cast<std::size_t>((date - first_day_).count())]);
    }
  }

  /// Days without a load are left out, and their neighbours taken as consecutive.
  Status fit_band(std::size_t band) noexcept {
    BandModels<T>& models = models_.bands[band];
    const Date last = bands_.last_ended(timeline_.grid().moment(timeline_.end()), band);
    DayKinds kinds(timeline_.site().holidays);
    training_.clear();
    for (Date date = first_day_; date <= last; date += Days(1)) {
      const Slot first = bands_.first_slot(timeline_, date, band);
      use_yearly_mean(date);
      const bool kept = training_.add([&](std::span<T> row) {
        models_.rows.write_row(timeline_, kinds, date, first + (bands_.width() / 2), row.data());
        return models_.rows.to_target(bands_.mean(timeline_, first));
      });
      models.learned = kept ? date : models.learned;
    }
    models.arx = Arx<T>(options_.arx, resources_);
    models.narx = Narx<T>(options_.narx, resources_);
    if (training_.rows() >= min_arx_rows) {
      LOADCAST_TRY(models.arx.fit(training_.x(), training_.y()));
    }
    if (training_.rows() >= min_narx_rows + options_.narx.lags) {
      LOADCAST_TRY(models.narx.fit(training_.x().columns(0, models_.rows.network_width(timeline_)), training_.y()));
    }
    return {};
  }

  Timeline<T> timeline_;
  ArxNarxOptions options_;
  Resources resources_;
  DayBands bands_;
  Date first_day_{};
  std::size_t next_ = 0;
  Array<T> yearly_means_;  // From first_day_ on.
  TrainingRows<T> training_;
  ArxNarxModels<T> models_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
