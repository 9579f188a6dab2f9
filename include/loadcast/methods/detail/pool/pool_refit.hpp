#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/core/model_file.hpp>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/methods/detail/pool/lead_pool.hpp>
#include <loadcast/methods/detail/pool/member_memory.hpp>
#include <loadcast/methods/detail/training_rows.hpp>
#include <loadcast/series/detail/timeline_writer.hpp>
#include <loadcast/tuning/cross_validation.hpp>
#include <loadcast/tuning/search.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The job that trains a pool method's models. A step prepares one pool's rows, or tunes and fits one member.
///
/// The newest intervals are held out: on them the rule starts, and it is measured how long an error lasts.
template <class Recipe>
class PoolRefit {
  using T = typename Recipe::Scalar;
  using Options = typename Recipe::Options;
  using Pool = LeadPool<Recipe>;

 public:
  /// Without the snapshot, and with two sets of models: those that serve and those that are made.
  static std::size_t memory_needed(const Site& site, const Options& options, std::size_t workers) noexcept {
    const std::size_t history = options.history_days * site.steps_per_day();
    const std::size_t rows = most_rows(site, options);
    const std::size_t tuning_rows = std::min(options.tuning_rows, rows);
    const std::size_t held = held_out(site, options, history);
    const std::size_t width = Recipe::Layout::max_width(site, options);
    const MemberMemory<Recipe> members(site, options, rows, workers);
    const std::size_t set = PoolSet<Recipe>::memory_needed(site) +
                            (Recipe::leads(site).size * (members.all + Recipe::Rule::memory_needed(options)));
    const std::size_t table = TrainingRows<T>::memory_needed(rows, width);
    const std::size_t job = table + TrainingRows<T>::memory_needed(tuning_rows, width) + bytes_for<T>(held * width) +
                            bytes_for<T>(held * Pool::size) + (4 * bytes_for<T>(held + width)) +
                            bytes_for<std::byte>(members.file());
    // What stays is packed, but leaves gaps too small for the next member, or for rows that have grown.
    const std::size_t gaps = (2 * members.largest) + table;

    const std::size_t trial = MemberMemory<Recipe>(site, options, tuning_rows, 1).trial + bytes_for<T>(tuning_rows);
    // The Gaussian process's matrix, and a bound on the searches' points, outcomes and small arrays.
    const std::size_t search =
        (8 * square(options.trials)) + (256 * (options.trials + (workers * options.folds))) + 65536;
    // Trials that run side by side may have a gap between each two.
    const std::size_t tuning = search + (((2 * std::max<std::size_t>(workers, 1)) - 1) * trial);
    const std::size_t planning = 3 * bytes_for<double>(history);
    return (2 * set) + job + gaps + std::max({members.fit, tuning, planning});
  }

  PoolRefit(Timeline<T> snapshot, const Options& options, Resources resources) noexcept
      : timeline_(std::move(snapshot)), options_(options), resources_(resources) {}

  /// Call before the first step. The job tunes again unless given the `settings` of an earlier refit.
  Status prepare(std::span<const ParameterPoint> settings) noexcept {
    LOADCAST_TRY(made_.allocate(timeline_.site(), memory()));
    std::ranges::copy(settings, made_.settings.begin());
    tunes_ = settings.empty();
    return {};
  }

  /// After a failure it returns that failure again.
  Status step() noexcept {
    if (status_ && !done()) {
      status_ = work();
    }
    return status_;
  }

  Slot started() const noexcept { return timeline_.end(); }
  bool done() const noexcept { return status_ && pool_ == made_.pools.size(); }

 private:
  template <class, class>
  friend class PoolMethod;

  // With fewer, the pool stays empty and a longer one or the fallback answers.
  static constexpr std::size_t min_rows = 16;

  static std::size_t held_out(const Site& site, const Options& options, std::size_t history) noexcept {
    return std::max<std::size_t>(std::min(options.validation_days * site.steps_per_day(), history / held_out_divisor),
                                 1);
  }

  static std::size_t most_rows(const Site& site, const Options& options) noexcept {
    return std::min(options.max_rows, options.history_days * site.steps_per_day());
  }

  Memory& memory() const noexcept { return resources_.memory(); }
  Pool& pool() noexcept { return made_.pools[pool_]; }
  std::size_t held() const noexcept { return actuals_.size(); }
  Slot first_held() const noexcept { return timeline_.latest() + 1 - static_cast<Slot>(held()); }

  Status work() noexcept {
    if (actuals_.empty()) {
      return measure_history();
    }
    const std::size_t stage = stage_++;
    if (stage == 0) {
      return gather_rows();
    }
    if (stage <= Pool::size) {
      const Status trained = rows_.rows() >= min_rows ? train(stage - 1) : Status{};
      return trained || is_fatal(trained.error()) ? trained : Status{};
    }
    LOADCAST_TRY(pool().fitted() ? start_rule() : Status{});
    stage_ = 0;
    ++pool_;
    return {};
  }

  Status measure_history() noexcept {
    first_ = last_days(timeline_, options_.history_days);
    Recipe::clean(timeline_, first_, options_);
    made_.range = LoadRange<T>(timeline_, first_);
    made_.usable = UsableInputs<T>(timeline_, first_);
    const std::size_t count = held_out(timeline_.site(), options_, static_cast<std::size_t>(timeline_.end() - first_));
    const MemberMemory<Recipe> members(timeline_.site(), options_, most_rows(timeline_.site(), options_), 1);
    LOADCAST_TRY(file_.allocate(memory(), members.file()));
    LOADCAST_TRY(row_.allocate(memory(), Recipe::Layout::max_width(timeline_.site(), options_)));
    LOADCAST_TRY(held_rows_.allocate(memory(), count * row_.size()));
    LOADCAST_TRY(forecasts_.allocate(memory(), count * Pool::size));
    return allocate_each(memory(), count, bases_, column_, actuals_);
  }

  Status gather_rows() noexcept {
    LOADCAST_TRY(pool().layout.plan(timeline_, first_, first_held(), pool().lead, options_, resources_));
    RowSource<T> source(timeline_, made_.range, made_.usable, Recipe::training_gaps);
    const auto write = [&](Slot target, std::span<T> row) {
      return made_.range.to_unit(timeline_.load(target)) - pool().write(source, target, row);
    };
    write(first_, row_);
    const std::size_t width = source.width();
    const auto span = static_cast<std::size_t>(std::max<Slot>(first_held() - first_, 0));
    LOADCAST_TRY(rows_.allocate(memory(), std::min(options_.max_rows, span), width));
    Random random(options_.seed, pool_);
    rows_.sample(first_, first_held(), random, [&](Slot target) { return is_finite(timeline_.load(target)); }, write);

    LOADCAST_TRY(tuning_rows_.allocate(memory(), tunes_ ? std::min(options_.tuning_rows, rows_.rows()) : 0, width));
    tuning_rows_.sample(
        0, static_cast<Slot>(rows_.rows()), random, [](Slot /*index*/) { return true; },
        [&](Slot index, std::span<T> row) {
          std::ranges::copy(rows_.x().row(static_cast<std::size_t>(index)), row.begin());
          return rows_.y()[static_cast<std::size_t>(index)];
        });
    gather_held_rows(width);
    return {};
  }

  /// Every held-out interval keeps its place, so that the rule sees true delays. One without a row has no actual.
  void gather_held_rows(std::size_t width) noexcept {
    RowSource<T> source(timeline_, made_.range, made_.usable, Gaps::from_past);
    for (std::size_t index = 0; index < held(); ++index) {
      const Slot target = first_held() + static_cast<Slot>(index);
      const std::span<T> row = held_rows_.row(index, width);
      bases_[index] = pool().write(source, target, row);
      actuals_[index] = timeline_.load(target);
      if (!all_finite<T>(row)) {
        std::ranges::fill(row, T{0});
        actuals_[index] = missing<T>();
      }
    }
    forecasts_.fill(missing<T>());
  }

  Status train(std::size_t member) noexcept {
    ParameterPoint& point = made_.settings.row(pool_, Pool::size)[member];
    const auto make = [&](const ParameterPoint& at, Resources own) {
      return make_member<Recipe>(member, at, options_, own);
    };
    if (tunes_) {
      point = Recipe::untuned(member);
      const auto objective =
          cross_validated(make, pool().layout.columns(member, tuning_rows_.x()), tuning_rows_.y(), folds());
      const Result<SearchSummary> found = Recipe::search(member, objective, options_, resources_);
      if (!found && is_fatal(found.error())) {
        return found.error();
      }
      point = found ? found->best : point;
    }
    Result<AnyRegressor<T>> model = make(point, resources_);
    LOADCAST_TRY(model);
    LOADCAST_TRY(model->fit(pool().layout.columns(member, rows_.x()), rows_.y()));
    // A model may lie amid what its fit has freed, and split the room that the next fit needs in one piece.
    // Destroyed and loaded again, it takes the first gaps of an Arena instead.
    if (save(*model, file_.span())) {
      *model = {};
      LOADCAST_TRY(unwrap(make(point, resources_), *model));
      LOADCAST_TRY(unwrap(load_into(std::move(*model), std::span<const std::byte>(file_), resources_), *model));
    }
    pool().members[member] = std::move(*model);
    pool().forecast(member, held_rows_.matrix(held(), rows_.x().cols()), bases_, made_.range, column_);
    for (std::size_t index = 0; index < held(); ++index) {
      forecasts_.row(index, Pool::size)[member] = column_[index];
    }
    return {};
  }

  /// The gap is the lead, in rows that were drawn from the intervals.
  FoldOptions folds() noexcept {
    const Slot gap = (pool().lead - 1) * static_cast<Slot>(tuning_rows_.rows()) / (first_held() - first_);
    return {.folds = options_.folds, .gap = static_cast<std::size_t>(gap)};
  }

  Status start_rule() noexcept {
    const MatrixView<const T> forecasts = forecasts_.matrix(held(), Pool::size);
    LOADCAST_TRY(pool().rule.start(timeline_, first_held(), forecasts, actuals_, pool().lead, options_, memory()));
    for (std::size_t index = 0; index < held(); ++index) {
      FiniteMean mean;
      std::ranges::for_each(forecasts.row(index), [&](const T& value) { mean.add(static_cast<double>(value)); });
      column_[index] = actuals_[index] - static_cast<T>(mean.value());
    }
    // The errors' autocorrelation, made to fall with the lead: its bumps are mostly noise.
    double share = 1;
    for (Slot lead = 1; lead < pool().lead && share > 0; ++lead) {
      share = std::clamp(error_autocorrelation(static_cast<std::size_t>(lead)), 0.0, share);
      if (pool_ == 0 || lead > made_.pools[pool_ - 1].lead) {
        made_.error_persistence[static_cast<std::size_t>(lead - 1)] = static_cast<T>(share);
      }
    }
    return {};
  }

  double error_autocorrelation(std::size_t lag) const noexcept {
    double products = 0;
    double squares = 0;
    for (std::size_t index = 0; index < held(); ++index) {
      if (is_finite(column_[index])) {
        const auto error = static_cast<double>(column_[index]);
        squares += error * error;
        products +=
            index >= lag && is_finite(column_[index - lag]) ? error * static_cast<double>(column_[index - lag]) : 0;
      }
    }
    return squares > 0 && is_finite(squares) ? products / squares : 0;
  }

  TimelineWriter<T> timeline_;
  Options options_;
  Resources resources_;
  PoolSet<Recipe> made_;
  Status status_;
  bool tunes_ = true;
  Slot first_ = 0;
  std::size_t pool_ = 0;
  std::size_t stage_ = 0;

  TrainingRows<T> rows_;
  TrainingRows<T> tuning_rows_;
  Array<T> row_;
  Array<std::byte> file_;

  // For the held-out intervals.
  Array<T> held_rows_;
  Array<T> bases_;
  Array<T> actuals_;
  Array<T> forecasts_;
  Array<T> column_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
