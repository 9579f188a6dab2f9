#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/arena.hpp>
#include <loadcast/core/model_file.hpp>
#include <loadcast/methods/detail/uncertainty.hpp>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/methods/seasonal_naive.hpp>
#include <loadcast/series/intake.hpp>
#include <optional>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// Takes a site's readings and weather as they come, and forecasts its load. For one thread at a time.
/// Only `create`, `load`, `set_calendar` and refits take memory.
template <Real T, Method M = SeasonalNaive<T>>
class Forecaster {
  static_assert(std::same_as<T, typename M::Scalar>, "the method must have the Forecaster's scalar type");

 public:
  using Scalar = T;
  using Options = typename M::Options;
  static constexpr std::string_view name = M::name;

  /// The size of a buffer that is enough for good, refits included.
  static Result<std::size_t> memory_needed(const Site& site, const Options& options = {},
                                           std::size_t workers = 1) noexcept {
    LOADCAST_TRY(site.validate());
    LOADCAST_TRY(options.validate());
    std::size_t bytes = (2 * Memory::alignment) + state_bytes(site, options);
    bytes += 2 * (detail::Calendar::memory_needed(site.zone, site.holidays) + 512);  // For set_calendar.
    if constexpr (RefittingMethod<M>) {
      bytes += M::refit_memory_needed(site, options, workers);
    }
    return bytes;
  }

  static Result<Forecaster> create(const Site& site, const Options& options = {}, Resources resources = {}) noexcept {
    Result<Forecaster> forecaster = Forecaster(resources);
    LOADCAST_TRY(forecaster->allocate(site, options));
    return forecaster;
  }

  /// A forecaster that lives in `buffer` and never touches the heap.
  static Result<Forecaster> create(const Site& site, std::span<std::byte> buffer,
                                   const Options& options = {}) noexcept {
    const Result<Memory*> arena = arena_in(buffer);
    LOADCAST_TRY(arena);
    return create(site, options, **arena);
  }

  /// Restores what `loadcast::save` wrote.
  static Result<Forecaster> load(std::span<const std::byte> file, Resources resources = {}) noexcept {
    Result<Forecaster> forecaster = Forecaster(resources);
    LOADCAST_TRY(detail::read_payload<T>(file, resources, [&](Archive& archive) { forecaster->archive(archive); }));
    return forecaster;
  }

  static Result<Forecaster> load(std::span<const std::byte> file, std::span<std::byte> buffer) noexcept {
    LOADCAST_TRY(inspect(file));
    const Result<Memory*> arena = arena_in(buffer);
    LOADCAST_TRY(arena);
    return load(file, **arena);
  }

  /// Takes a reading. `controlled` is the part of it that the host steers, such as a battery, which is not learned.
  Status observe(Instant time, double reading, double controlled = 0) noexcept {
    LOADCAST_TRY(check_time(time));
    return intake_.observe(*timeline_, time, reading - controlled, [this] { interval_ended(); });
  }

  /// Takes the weather at `time`, forecast or observed. A later call for the same time replaces it.
  Status expect(Instant time, const Weather<T>& weather) noexcept {
    LOADCAST_TRY(check_time(time));
    for (const WeatherChannel channel : weather_channels) {
      LOADCAST_TRY(
          detail::require_option(site().weather[channel] || !is_finite(weather[channel].value_or(missing<T>())),
                                 "the site has no room for this weather: turn it on in Site::weather"));
    }
    for (const WeatherChannel channel : weather_channels) {
      if (const T value = weather[channel].value_or(missing<T>()); is_finite(value)) {
        timeline_->set_weather(*timeline_->input_of(channel), time, value);
        weather_given_ = timeline_->end();
      }
    }
    return {};
  }

  /// Takes the value of one of the host's own inputs, such as a tariff, from `from` until `to`.
  Status expect_input(std::size_t input, Instant from, Instant to, T value) noexcept {
    LOADCAST_TRY(check_period(from, to));
    LOADCAST_TRY(detail::require_option(input < site().own_inputs, "no such input: raise Site::own_inputs"));
    LOADCAST_TRY(detail::require_option(to - from <= std::chrono::days(366), "give an input for at most a year"));
    timeline_->set_input(timeline_->own_input(input), from, to, is_finite(value) ? value : missing<T>());
    return {};
  }

  /// Marks a period, such as a vacation, as one not to learn from; or with `false`, as normal again.
  Status mark_abnormal(Instant from, Instant to, bool abnormal = true) noexcept {
    LOADCAST_TRY(check_period(from, to));
    return timeline_->mark(grid().slot(from), grid().slot(to - Duration(1)) + 1, abnormal);
  }

  Status set_calendar(const Zone& zone, const Holidays& holidays) noexcept {
    return timeline_->set_calendar(zone, holidays, resources_.memory());
  }

  /// Forecasts from the interval that holds `now`.
  Result<Quality> forecast(Instant now, std::span<T> values) noexcept {
    return forecast(now, Forecast<T>{.values = values});
  }

  Result<Quality> forecast(Instant now, const Forecast<T>& out) noexcept {
    LOADCAST_TRY(check_time(now));
    LOADCAST_TRY(check_output(out));
    const Slot origin = grid().slot(now);
    intake_.close_before(*timeline_, origin, [this] { interval_ended(); });
    if (timeline_->empty() && !is_finite(intake_.partial())) {
      return Error{ErrorCode::not_enough_data, "no load has been observed yet: call observe() first"};
    }
    if (!timeline_->empty() && origin < timeline_->end()) {
      return Error{ErrorCode::invalid_input, "the forecast would start before the newest reading: check the clock"};
    }
    const std::size_t count = out.values.size();
    for (std::size_t row = 0; row < count; ++row) {
      targets_[row] = origin + static_cast<Slot>(out.leads.empty() ? row : out.leads[row]);
    }
    const auto by_member = [&](std::span<T> cells) {
      return MatrixView<T>(cells.data(), cells.empty() ? 0 : count, member_names().size());
    };
    const Request<T> request{.targets = targets_.span().first(count),
                             .values = out.values,
                             .members = by_member(out.members),
                             .weights = by_member(out.weights),
                             .parts = out.parts,
                             .spread = spread_.span().first(count)};
    Quality quality = describe(origin, request.targets);
    quality.fallback = !predict(request);
    if (!out.quantiles.empty() || !out.exceedance.empty()) {
      write_distribution(request, out);
    }
    return quality;
  }

  /// Whether the method would gain from a refit now. Never, for one that learns from each reading alone.
  bool refit_due() const noexcept {
    if constexpr (RefittingMethod<M>) {
      return !timeline_->empty() && method_->refit_due(*timeline_);
    }
    return false;
  }

  /// A job to `step()` until it is finished, on any thread, and then to `adopt`. One at a time.
  auto prepare_refit() noexcept
    requires RefittingMethod<M>
  {
    return method_->prepare_refit(*timeline_, resources_);
  }

  /// Whether the job's models now serve.
  template <class Job>
    requires std::same_as<Job, typename M::Refit>
  Result<bool> adopt(Job job) noexcept {
    return method_->adopt(*timeline_, std::move(job));
  }

  /// Prepares, runs and adopts a refit in one call.
  Result<bool> refit() noexcept {
    if constexpr (RefittingMethod<M>) {
      auto job = prepare_refit();
      LOADCAST_TRY(job);
      for (bool finished = false; !finished;) {
        const Result<bool> stepped = job->step();
        LOADCAST_TRY(stepped);
        finished = *stepped;
      }
      return adopt(std::move(*job));
    }
    return false;
  }

  const Site& site() const noexcept { return timeline_->site(); }
  const Grid& grid() const noexcept { return timeline_->grid(); }
  const Timeline<T>& timeline() const noexcept { return *timeline_; }
  const Options& options() const noexcept { return options_; }
  const M& method() const noexcept { return *method_; }
  std::span<const std::string_view> member_names() const noexcept { return method_->member_names(); }

  void archive(Archive& archive) noexcept {
    archive.tag(M::name);
    detail::Calendar loaded_calendar;
    Site stored = archive.loading() ? Site{} : site();
    archive(stored.step, stored.horizon, stored.offset, stored.location, stored.own_inputs, stored.kind,
            stored.lower_bound, stored.upper_bound, options_);
    for (const WeatherChannel channel : weather_channels) {
      archive(stored.weather[channel]);
    }
    archive(archive.loading() ? loaded_calendar : timeline_->calendar());
    if (archive.loading()) {
      stored.zone = loaded_calendar.zone();
      stored.holidays = loaded_calendar.holidays();
      if (!archive.check(stored.validate() && options_.validate()) || !archive.afford(state_bytes(stored, options_)) ||
          !archive.adopt(allocate(stored, options_))) {
        return;
      }
    }
    archive(*timeline_, intake_, uncertainty_, first_load_, weather_given_, *method_);
    const auto plausible = [](Slot slot) { return slot > -(Slot{1} << 32U) && slot < (Slot{1} << 32U); };
    archive.check(plausible(first_load_.value_or(0)) && plausible(weather_given_.value_or(0)));
  }

 private:
  static constexpr std::size_t max_levels = 32;

  explicit Forecaster(Resources resources) noexcept : resources_(resources) {}

  /// A method whose forecasts are costly may state a `rehearsal_period`.
  static constexpr Duration rehearsal_period() noexcept {
    if constexpr (requires { M::rehearsal_period; }) {
      return M::rehearsal_period;
    }
    return {};
  }

  static std::size_t history(const Site& site, const Options& options) noexcept {
    return std::max(M::history(site, options), 8 * site.steps_per_day());  // The fallback reads last week.
  }

  static std::size_t state_bytes(const Site& site, const Options& options) noexcept {
    return Timeline<T>::memory_needed(site, history(site, options)) + M::memory_needed(site, options) +
           detail::Uncertainty<T>::memory_needed(site, rehearsal_period()) +
           detail::bytes_for<Slot>(site.horizon_steps()) + detail::bytes_for<T>(site.horizon_steps());
  }

  /// The arena lives in the buffer too, so that the forecaster can be moved.
  static Result<Memory*> arena_in(std::span<std::byte> buffer) noexcept {
    static_assert(sizeof(Arena) <= Memory::alignment);
    void* const place = Arena(buffer).allocate(sizeof(Arena));
    if (place == nullptr) {
      return detail::out_of_memory;
    }
    const auto used = static_cast<std::size_t>(static_cast<std::byte*>(place) - buffer.data()) + Memory::alignment;
    return new (place) Arena(buffer.subspan(used));
  }

  static Status check_time(Instant time) noexcept {
    if (time < detail::first_instant || time > detail::last_instant) {
      return Error{ErrorCode::invalid_input, "the time lies outside the years 1 to 9999: check its unit"};
    }
    return {};
  }

  static Status check_period(Instant from, Instant to) noexcept {
    LOADCAST_TRY(check_time(from));
    LOADCAST_TRY(check_time(to));
    return detail::require_option(from < to, "the period must end after it starts");
  }

  Status check_output(const Forecast<T>& out) const noexcept {
    const std::size_t count = out.values.size();
    const std::size_t members = member_names().size();
    const auto fits = [&](std::size_t size, std::size_t columns) { return size == 0 || size == count * columns; };
    if (count == 0 || count > site().horizon_steps() || out.quantiles.size() != count * out.levels.size() ||
        !fits(out.exceedance.size(), 1) || !fits(out.members.size(), members) || !fits(out.weights.size(), members) ||
        !fits(out.parts.size(), 1) || !fits(out.leads.size(), 1)) {
      return Error{ErrorCode::size_mismatch, "ask for 1 to horizon_steps() values, and give other outputs a row each"};
    }
    LOADCAST_TRY(
        detail::require_option(std::ranges::adjacent_find(out.leads, std::greater_equal()) == out.leads.end() &&
                                   (out.leads.empty() || out.leads.back() < site().horizon_steps()),
                               "leads must be ascending, and within the horizon"));
    LOADCAST_TRY(detail::require_option(is_finite(out.limit), "the limit must be finite"));
    return detail::require_option(
        out.levels.size() <= max_levels &&
            std::ranges::all_of(out.levels, [](const double& level) { return detail::within(level, 1e-9, 1 - 1e-9); }),
        "give up to 32 quantile levels, each strictly between 0 and 1");
  }

  Status allocate(const Site& site, const Options& options) noexcept {
    LOADCAST_TRY(site.validate());
    LOADCAST_TRY(options.validate());
    options_ = options;
    Memory& memory = resources_.memory();
    Result<Timeline<T>> timeline = Timeline<T>::create(site, history(site, options), memory);
    LOADCAST_TRY(timeline);
    timeline_.emplace(std::move(*timeline));
    LOADCAST_TRY(uncertainty_.allocate(site, rehearsal_period(), memory));
    LOADCAST_TRY(targets_.allocate(memory, site.horizon_steps()));
    LOADCAST_TRY(spread_.allocate(memory, site.horizon_steps()));
    Result<M> method = M::create(timeline_->site(), options, resources_);
    LOADCAST_TRY(method);
    method_.emplace(std::move(*method));
    return {};
  }

  void interval_ended() noexcept {
    first_load_ = first_load_.value_or(timeline_->end() - 1);
    method_->learn(*timeline_);
    uncertainty_.rehearse(*timeline_, [this](const Request<T>& request) { predict(request); });
  }

  T bounded(T value) const noexcept {
    value = site().lower_bound ? std::max(value, static_cast<T>(*site().lower_bound)) : value;
    return site().upper_bound ? std::min(value, static_cast<T>(*site().upper_bound)) : value;
  }

  /// Returns whether the method answered for every target.
  bool predict(const Request<T>& request) noexcept {
    const T none = missing<T>();
    std::ranges::fill(request.values, none);
    std::fill_n(request.members.data(), request.members.rows() * request.members.cols(), none);
    std::fill_n(request.weights.data(), request.weights.rows() * request.weights.cols(), none);
    std::ranges::fill(request.parts, LinearParts<T>{none, none, none});
    std::ranges::fill(request.spread, T{1});
    if (!timeline_->empty()) {
      method_->predict(*timeline_, request);
    }
    bool answered = true;
    for (std::size_t row = 0; row < request.values.size(); ++row) {
      T& value = request.values[row];
      if (!is_finite(value)) {
        answered = false;
        value = timeline_->empty() ? intake_.partial() : detail::seasonal_naive(*timeline_, request.targets[row]);
      }
      value = bounded(is_finite(value) ? value : T{0});
    }
    return answered;
  }

  void write_distribution(const Request<T>& request, const Forecast<T>& out) const noexcept {
    std::array<typename ErrorDistribution<T>::Level, max_levels> levels;
    std::ranges::copy(out.levels, levels.begin());
    for (std::size_t row = 0; row < out.values.size(); ++row) {
      const T value = out.values[row];
      const auto errors = uncertainty_.distribution(*timeline_, request.targets[row], value, request.spread[row]);
      for (std::size_t level = 0; level < out.levels.size(); ++level) {
        out.quantiles[(row * out.levels.size()) + level] = bounded(value + errors.quantile(levels[level]));
      }
      if (!out.exceedance.empty()) {
        const bool capped = site().upper_bound && out.limit >= static_cast<T>(*site().upper_bound);
        const bool floored = bounded(out.limit) > out.limit;
        out.exceedance[row] = capped ? T{0} : (floored ? T{1} : errors.exceedance(out.limit - value));
      }
    }
  }

  Quality describe(Slot origin, std::span<const Slot> targets) const noexcept {
    Quality quality{.origin = grid().start(origin)};
    const auto since = [&](Slot slot) { return quality.origin - grid().start(slot); };
    if (!timeline_->empty()) {
      quality.history = since(first_load_.value_or(origin));
      quality.load_age = since(timeline_->latest() + 1);
    }
    if (weather_given_) {
      quality.weather_age = std::min(since(*weather_given_), quality.history);
    }
    const auto lacks = [&](std::size_t input) {
      const auto gap =
          std::ranges::find_if(targets, [&](Slot slot) { return !is_finite(timeline_->input(input, slot)); });
      if (gap != targets.end()) {
        quality.lacked_from = std::min(quality.lacked_from.value_or(Instant::max()), grid().start(*gap));
      }
      return gap != targets.end();
    };
    for (const WeatherChannel channel : weather_channels) {
      quality.lacked_weather[channel] = site().weather[channel] && lacks(*timeline_->input_of(channel));
    }
    for (std::size_t input = 0; input < site().own_inputs; ++input) {
      quality.lacked_own_inputs = lacks(timeline_->own_input(input)) || quality.lacked_own_inputs;
    }
    quality.abnormal = std::ranges::any_of(targets, [&](Slot slot) { return timeline_->abnormal(slot); });
    return quality;
  }

  Resources resources_;
  Options options_{};
  std::optional<Timeline<T>> timeline_;
  std::optional<M> method_;
  detail::Intake<T> intake_;
  detail::Uncertainty<T> uncertainty_;
  std::optional<Slot> first_load_;
  std::optional<Slot> weather_given_;
  detail::Array<Slot> targets_;
  detail::Array<T> spread_;
};

}  // namespace loadcast::inline LOADCAST_ABI
