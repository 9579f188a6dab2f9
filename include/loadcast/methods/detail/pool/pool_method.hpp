#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/methods/detail/pool/pool_refit.hpp>
#include <loadcast/methods/method.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A RefittingMethod with a pool of models at each of a few leads; see lead_pool.hpp for the `Recipe`.
///
/// A lead between two pools is served by the longer one, from as far back as it was trained for. What has been
/// measured since then comes in through that pool's newest error, of which a share is added.
template <class Self, class Recipe>
class PoolMethod {
  using T = typename Recipe::Scalar;
  using Pool = LeadPool<Recipe>;

 public:
  using Scalar = T;
  using Options = typename Recipe::Options;
  using Refit = PoolRefit<Recipe>;
  static constexpr std::string_view name = Recipe::name;
  /// The least time between the forecasts that calibrate the quantiles. Each may run every member.
  static constexpr Duration rehearsal_period = std::chrono::hours(1);

  static std::size_t history(const Site& site, const Options& options) noexcept {
    // Short histories need more than their own length, for the lags of a forecast.
    return std::max(options.history_days * site.steps_per_day(),
                    (min_history_days * site.steps_per_day()) + (2 * site.horizon_steps()));
  }

  static std::size_t memory_needed(const Site& site, const Options& options) noexcept {
    return bytes_for<T>(chunk * Recipe::Layout::max_width(site, options)) + bytes_for<T>(chunk * Pool::size);
  }

  static std::size_t refit_memory_needed(const Site& site, const Options& options, std::size_t workers) noexcept {
    return Timeline<T>::memory_needed(site, history(site, options)) + Refit::memory_needed(site, options, workers);
  }

  static Result<Self> create(const Site& site, const Options& options, Resources resources) noexcept {
    LOADCAST_TRY(options.validate());
    Result<Self> method = Self();
    method->options_ = options;
    method->shape_ = {.step = site.step, .horizon = site.horizon};
    LOADCAST_TRY(method->rows_.allocate(resources.memory(), chunk * Recipe::Layout::max_width(site, options)));
    LOADCAST_TRY(method->forecasts_.allocate(resources.memory(), chunk * Pool::size));
    return method;
  }

  /// Scores each pool on the interval that has just ended, from the row as it was a lead earlier.
  void learn(const Timeline<T>& timeline) noexcept {
    const Slot ended = timeline.end() - 1;
    for (Pool& pool : serving_.pools) {
      if (pool.fitted()) {
        pool.rule.update(timeline, ended, score_members(timeline, pool, ended), timeline.load(ended), options_);
      }
    }
  }

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    if (serving_.pools.empty()) {
      return;
    }
    RowSource<T> source(timeline, serving_.range, serving_.usable, Gaps::filled);
    for (std::size_t first = 0, end = 0; first < request.targets.size(); first = end) {
      const Pool* const pool = pool_for(request.targets[first] - timeline.latest());
      end = first + 1;
      while (end < std::min(first + chunk, request.targets.size()) &&
             pool_for(request.targets[end] - timeline.latest()) == pool) {
        ++end;
      }
      if (pool != nullptr) {
        predict_chunk(source, *pool, request, first, end - first);
      }
    }
  }

  std::span<const std::string_view> member_names() const noexcept { return Recipe::member_names; }

  /// The number of pools: 0 until the first refit.
  std::size_t pools() const noexcept { return serving_.pools.size(); }

  /// A pool's lead, in steps.
  std::size_t lead(std::size_t pool) const noexcept { return static_cast<std::size_t>(serving_.pools[pool].lead); }

  /// One of a pool's models, with its tuned options. It is empty where it failed to fit.
  const AnyRegressor<T>& member(std::size_t pool, std::size_t index) const noexcept {
    return serving_.pools[pool].members[index];
  }

  bool refit_due(const Timeline<T>& timeline) const noexcept {
    const Site& site = timeline.site();
    const std::size_t unheld = (7 * site.steps_per_day()) + first_fit_rows;
    const std::size_t first =
        std::max(first_fit_days * site.steps_per_day(), unheld * held_out_divisor / (held_out_divisor - 1));
    return clock_.due(timeline, first, options_.refit_every);
  }

  Result<Refit> prepare_refit(const Timeline<T>& timeline, Resources resources) noexcept {
    Result<Refit> job = clock_.start<Refit>(timeline, options_, resources);
    LOADCAST_TRY(job);
    const Slot since = timeline.end() - tuned_at_;
    // While history is short, it tunes again whenever that has tripled.
    const Slot pause = std::min(static_cast<Slot>(timeline.site().steps_in(options_.tune_every)),
                                (timeline.end() - timeline.begin()) * 2 / 3);
    const bool settled = serving_.fitted() == pools() && since >= 0 && since < pause;
    LOADCAST_TRY(job->prepare(settled ? serving_.settings.span() : std::span<ParameterPoint>{}));
    return job;
  }

  /// Keeps the old models where the job fitted no pool or fewer, as after a long gap.
  Result<RefitOutcome> adopt(const Timeline<T>& timeline, Refit job) noexcept {
    const auto suits = [&](const Pool& pool) { return pool.layout.suits(shape_, options_); };
    if (job.made_.error_persistence.size() != shape_.horizon_steps() || !std::ranges::all_of(job.made_.pools, suits)) {
      return foreign_refit;
    }
    clock_.mark_finished(job.started());
    if (job.made_.fitted() < std::max<std::size_t>(serving_.fitted(), 1)) {
      return RefitOutcome::declined;
    }
    std::swap(serving_, job.made_);
    tuned_at_ = job.tunes_ ? timeline.end() : tuned_at_;
    for (std::size_t index = 0; index < pools(); ++index) {
      Pool& pool = serving_.pools[index];
      if (Recipe::Rule::outlives_refit && pool.fitted() && index < job.made_.pools.size() &&
          job.made_.pools[index].fitted()) {
        pool.rule = std::move(job.made_.pools[index].rule);
      }
      score_members(timeline, pool, timeline.latest());
    }
    return RefitOutcome::adopted;
  }

  void archive(Archive& archive) noexcept {
    bool fitted = pools() > 0;
    archive(clock_, tuned_at_, fitted);
    archive.check(tuned_at_ > -(Slot{1} << 40U) && tuned_at_ < (Slot{1} << 40U));
    if (fitted && archive.ok() &&
        (!archive.loading() || archive.adopt(serving_.allocate(shape_, archive.resources().memory())))) {
      serving_.archive(archive, shape_, options_);
    }
  }

 protected:
  const typename Recipe::Rule& rule_of(std::size_t pool) const noexcept { return serving_.pools[pool].rule; }

 private:
  static constexpr std::size_t chunk = 32;  // Targets a batch: more would be faster, but each needs a row in memory.
  static constexpr std::size_t min_history_days = 22;  // Two weeks of lags, a week to impute them from, and today.
  static constexpr std::size_t first_fit_days = 12;    // A week of lags and days to train on, beside those held out.
  static constexpr std::size_t first_fit_rows = 24;  // At coarse steps: a refit's least rows, and half again for gaps.

  std::size_t max_width() const noexcept { return rows_.size() / chunk; }

  /// The shortest fitted pool that reaches so far. Beyond the horizon, after a gap in the readings, the last.
  const Pool* pool_for(Slot lead) const noexcept {
    lead = std::min(lead, static_cast<Slot>(serving_.error_persistence.size()));
    const Pool* const found =
        std::ranges::find_if(serving_.pools, [&](const Pool& pool) { return pool.lead >= lead && pool.fitted(); });
    return found == serving_.pools.end() ? nullptr : found;
  }

  /// Returns the members' forecasts for a past interval.
  typename Pool::Values score_members(const Timeline<T>& timeline, Pool& pool, Slot slot) noexcept {
    RowSource<T> source(timeline, serving_.range, serving_.usable, Gaps::from_past);
    const T base = pool.write(source, slot, rows_.span());
    typename Pool::Values values;
    for (std::size_t member = 0; member < Pool::size; ++member) {
      pool.forecast(member, rows_.matrix(1, source.width()), {&base, 1}, serving_.range, {&values[member], 1});
      pool.errors[member] = timeline.load(slot) - values[member];
    }
    pool.scored_slot = slot;
    return values;
  }

  /// A member runs on the whole chunk when it is first needed, and not otherwise.
  void predict_chunk(RowSource<T>& source, const Pool& pool, const Request<T>& request, std::size_t first,
                     std::size_t count) noexcept {
    const Timeline<T>& timeline = source.timeline();
    std::array<T, chunk> bases;
    for (std::size_t row = 0; row < count; ++row) {
      bases[row] = pool.write(source, request.targets[first + row], rows_.row(row, max_width()));
    }
    const MatrixView<const T> x(rows_.data(), count, source.width(), max_width());
    std::array<bool, Pool::size> ran{};
    for (std::size_t row = 0; row < count; ++row) {
      const Slot target = request.targets[first + row];
      const auto lead = static_cast<std::size_t>(target - timeline.latest());
      const bool fresh = pool.scored_slot == timeline.latest() && lead - 1 < serving_.error_persistence.size();
      const auto forecast = [&](std::size_t member) {
        const std::span<T> values = forecasts_.row(member, chunk).first(count);
        if (!std::exchange(ran[member], true)) {
          pool.forecast(member, x, bases, serving_.range, values);
        }
        return values[row] + (fresh && is_finite(pool.errors[member])
                                  ? serving_.error_persistence[lead - 1] * pool.errors[member]
                                  : 0);
      };
      request.values[first + row] = pool.rule.combine(timeline, target, forecast);
      if (!request.spread.empty()) {
        request.spread[first + row] = serving_.usable.spread(timeline, target);
      }
      explain(timeline, pool, request, first + row, forecast);
    }
  }

  static void explain(const Timeline<T>& timeline, const Pool& pool, const Request<T>& request, std::size_t row,
                      FunctionRef<T(std::size_t)> forecast) noexcept {
    for (std::size_t member = 0; member < Pool::size; ++member) {
      if (!request.members.empty()) {
        request.members(row, member) = forecast(member);
      }
      if (!request.weights.empty()) {
        // A member's weight is what the rule makes of a 1 from it and a 0 from all others that answer.
        request.weights(row, member) = pool.rule.combine(timeline, request.targets[row], [&](std::size_t other) {
          return is_finite(forecast(other)) ? static_cast<T>(other == member) : missing<T>();
        });
      }
    }
  }

  Options options_{};
  Site shape_{};  // The step and the horizon alone.
  PoolSet<Recipe> serving_;
  RefitClock clock_;
  Slot tuned_at_ = 0;  // Set by `adopt` alone, so a tuning that was cut short is done again.
  Array<T> rows_;
  Array<T> forecasts_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
