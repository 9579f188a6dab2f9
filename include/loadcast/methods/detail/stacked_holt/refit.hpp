#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/ensembles/holt_correction.hpp>
#include <loadcast/methods/detail/stacked_holt/first_level.hpp>
#include <loadcast/methods/detail/stacked_holt/rows.hpp>
#include <loadcast/methods/detail/training_rows.hpp>
#include <optional>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Both levels of `stacked-holt`.
template <Real T>
struct StackedLevels {
  StackedHoltRows<T> rows;
  FirstLevelModel<T> model;
  HoltCorrection<T> correction;
  Slot seen = 0;  ///< The correction has passed every interval before this one.

  T first_level(const Timeline<T>& timeline, DayKinds& kinds, Slot target) const noexcept {
    std::array<T, StackedHoltRows<T>::max_width> row;
    rows.write(timeline, kinds, target, row.data());
    return rows.range().from_unit(model.predict(std::span(row).first(rows.width(timeline))));
  }

  /// Shows the correction the errors that it has not seen, of the last `reach` intervals at most.
  void catch_up(const Timeline<T>& timeline, const StackedHoltOptions& options, Slot reach) noexcept {
    if (seen > timeline.end() || seen < timeline.end() - reach) {
      correction.reset();
      seen = std::max(timeline.begin(), timeline.end() - reach);
    }
    DayKinds kinds(timeline.site().holidays);
    for (; seen < timeline.end(); ++seen) {
      if (in_subset(timeline, options, seen)) {
        const T load = timeline.load(seen);
        correction.update(is_finite(load) ? first_level(timeline, kinds, seen) : load, load);
      }
    }
  }

  void archive(Archive& archive) noexcept { archive(rows, model, correction, seen); }
};

/// Fits the first level without the newest fifth of the history, tunes Holt on its errors there, and fits it again on
/// everything. Each step is one fit.
template <Real T>
class StackedHoltRefit {
 public:
  /// The most intervals that tune the correction.
  static std::size_t validation_steps(const Site& site, const StackedHoltOptions& options) noexcept {
    return std::min(std::max(max_validation_steps, min_validation_horizons * site.horizon_steps()),
                    options.history_days * site.steps_per_day() / held_out_divisor);
  }

  static std::size_t memory_needed(const Site& site, const StackedHoltOptions& options, std::size_t workers) noexcept {
    const std::size_t columns = StackedHoltRows<T>::most_columns(site);
    return TrainingRows<T>::memory_needed(options.max_rows, columns) +
           (2 * bytes_for<T>(validation_steps(site, options))) +
           (3 * FirstLevelModel<T>::memory_needed(options, columns, workers));
  }

  StackedHoltRefit(Timeline<T> snapshot, const StackedHoltOptions& options, Resources resources) noexcept
      : timeline_(std::move(snapshot)), options_(options), resources_(resources) {}

  Status step() noexcept {
    if (stage_ == Stage::start) {
      return start();
    }
    return done() ? Status{} : (stage_ == Stage::validate ? validate() : refit());
  }

  Slot started() const noexcept { return timeline_.end(); }
  bool done() const noexcept { return stage_ == Stage::done; }

  /// Empty where the history had too few rows.
  std::optional<StackedLevels<T>> take() noexcept {
    return levels_.model.fitted() ? std::optional(std::move(levels_)) : std::nullopt;
  }

 private:
  enum class Stage : std::uint8_t { start, validate, refit, done };
  static constexpr std::size_t min_rows = 8;                 // Low, so that daily steps get a model after two weeks.
  static constexpr std::size_t max_validation_steps = 8192;  // Tuning replays them for each setting that it tries.
  static constexpr std::size_t min_validation_horizons = 3;  // Beyond that limit too: the longest lead must be scored.

  // Where too few errors are known to tune on, the correction is cautious: it halves in 7 steps, and its trend in 3.
  static constexpr double untuned_fade = 0.9;
  static constexpr double untuned_phi = 0.8;

  Status start() noexcept {
    const Site& site = timeline_.site();
    first_ = last_days(timeline_, options_.history_days);
    const std::size_t held = std::min(validation_steps(site, options_),
                                      static_cast<std::size_t>(timeline_.end() - first_) / held_out_divisor);
    split_ = timeline_.end() - static_cast<Slot>(held);
    levels_.rows = StackedHoltRows<T>(timeline_, options_, first_);
    LOADCAST_TRY(training_.allocate(resources_.memory(), options_.max_rows, levels_.rows.width(timeline_)));
    LOADCAST_TRY(allocate_each(resources_.memory(), held, forecasts_, actuals_));
    draw_rows(split_);
    best_size_ = FirstLevelModel<T>::size(options_);
    size_ = options_.search_size ? 1 : best_size_;
    levels_.correction = untuned();
    const bool wanted = options_.second_level != SecondLevel::none || options_.search_size;
    stage_ = wanted && training_.rows() >= min_rows ? Stage::validate : Stage::refit;
    return {};
  }

  void draw_rows(Slot end) noexcept {
    Random random(options_.seed, static_cast<std::uint64_t>(end - first_));
    DayKinds kinds(timeline_.site().holidays);
    training_.sample(
        first_, end, random,
        [&](Slot slot) { return is_finite(timeline_.load(slot)) && in_subset(timeline_, options_, slot); },
        [&](Slot slot, std::span<T> row) {
          levels_.rows.write(timeline_, kinds, slot, row.data());
          return levels_.rows.range().to_unit(timeline_.load(slot));
        });
  }

  HoltCorrection<T> untuned() const noexcept {
    const bool plain = options_.second_level == SecondLevel::plain;
    const double fade = options_.second_level == SecondLevel::fading ? untuned_fade : 1;
    return *HoltCorrection<T>::create({.smoothing = {.phi = plain ? 1 : untuned_phi},
                                       .fade = options_.second_level == SecondLevel::none ? 0 : fade,
                                       .start_from_errors = plain});
  }

  Status validate() noexcept {
    LOADCAST_TRY(levels_.model.fit(options_, size_, training_.x(), training_.y(), resources_));
    DayKinds kinds(timeline_.site().holidays);
    std::size_t count = 0;
    for (Slot slot = split_; slot < timeline_.end(); ++slot) {
      if (in_subset(timeline_, options_, slot)) {
        forecasts_[count] = levels_.first_level(timeline_, kinds, slot);
        actuals_[count++] = timeline_.load(slot);
      }
    }
    // The leads of a horizon, counted in steps of the subset.
    const std::size_t leads = count * timeline_.site().horizon_steps() / std::max<std::size_t>(actuals_.size(), 1);
    const HoltTuning tuning{.leads = std::max<std::size_t>(std::min(leads, count / 2), 1),
                            .alpha_beta = options_.second_level != SecondLevel::none,
                            .phi = options_.second_level >= SecondLevel::damped,
                            .fade = options_.second_level == SecondLevel::fading};
    HoltCorrection<T> correction = untuned();
    const std::span<const T> forecasts = forecasts_.span().first(count);
    const std::span<const T> actuals = actuals_.span().first(count);
    constexpr std::array tuners{&HoltCorrection<T>::template tune<AbsoluteLoss>,
                                &HoltCorrection<T>::template tune<SquaredLoss>,
                                &HoltCorrection<T>::template tune<PercentageLoss>};
    const Result<double> loss =
        (correction.*tuners[static_cast<std::size_t>(options_.loss)])(forecasts, actuals, tuning);
    if (loss && (!best_loss_ || *loss < *best_loss_)) {
      best_loss_ = *loss;
      best_size_ = size_;
      levels_.correction = correction;
    }
    stage_ = size_++ < FirstLevelModel<T>::size(options_) ? Stage::validate : Stage::refit;
    return {};
  }

  Status refit() noexcept {
    draw_rows(timeline_.end());
    if (training_.rows() >= min_rows) {
      LOADCAST_TRY(levels_.model.fit(options_, best_size_, training_.x(), training_.y(), resources_));
      levels_.correction.reset();
      levels_.seen = split_;
      levels_.catch_up(timeline_, options_, timeline_.end() - split_);
    }
    stage_ = Stage::done;
    return {};
  }

  Timeline<T> timeline_;
  StackedHoltOptions options_;
  Resources resources_;
  Stage stage_ = Stage::start;
  Slot first_ = 0;
  Slot split_ = 0;
  std::size_t size_ = 1;
  std::size_t best_size_ = 1;
  std::optional<double> best_loss_;
  TrainingRows<T> training_;
  Array<T> forecasts_;
  Array<T> actuals_;
  StackedLevels<T> levels_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
