#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/basic_forecaster.hpp>
#include <loadcast/schedule/position.hpp>
#include <loadcast/schedule/schedule.hpp>
#include <new>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// What one call of `ScheduledForecaster::forecast` did.
struct ScheduledRun {
  std::size_t recomputed = 0;        ///< How many intervals the method was asked for.
  std::size_t served = 0;            ///< How many have a forecast. The rest lie beyond the schedule, and are missing.
  Duration oldest{};                 ///< The age of the oldest forecast served.
  bool fallback = false;             ///< Some forecast served comes from a run in which the seasonal naive stood in.
  std::optional<Quality> quality{};  ///< Of what was recomputed, if anything was.
};

/// A Forecaster that follows a schedule: each run recomputes its own targets, and the rest keep their last forecast.
///
/// Beyond its budget it computes only what the schedule takes for forecast but nothing is held for, as at the start.
template <Real T, Method M>
class ScheduledForecaster {
 public:
  using Scalar = T;
  static constexpr std::string_view name = "scheduled-forecaster";

  /// What `create` takes, besides the forecaster's and the schedule's own.
  static std::size_t memory_needed(const Site& site, std::size_t levels = 0) noexcept {
    using detail::bytes_for;
    const std::size_t rows = site.horizon_steps();
    return bytes_for<double>(levels) + bytes_for<Held>(rows) + bytes_for<std::size_t>(rows) +
           (2 * bytes_for<T>(rows * (1 + levels)));
  }

  /// The size of a buffer that is enough for good: for the forecaster and its refits, the schedule and what is held.
  static Result<std::size_t> memory_needed(const Site& site, const ScheduleShape& shape, std::size_t levels = 0,
                                           const typename M::Options& options = {}) noexcept {
    LOADCAST_TRY(shape.validate());
    const Result<std::size_t> bytes = Forecaster<T, M>::memory_needed(site, options);
    LOADCAST_TRY(bytes);
    return *bytes + Schedule::memory_needed(shape) + memory_needed(site, levels);
  }

  /// Quantiles at `levels` are held with each value. The schedule's days must fit in the site's horizon.
  static Result<ScheduledForecaster> create(Forecaster<T, M>&& forecaster, Schedule&& schedule,
                                            std::span<const double> levels = {}, Resources resources = {}) noexcept {
    LOADCAST_TRY(check_fit(forecaster.site(), schedule, levels));
    Result<ScheduledForecaster> result = ScheduledForecaster();
    LOADCAST_TRY(result->levels_.assign(resources.memory(), levels));
    LOADCAST_TRY(result->allocate(forecaster.site(), resources.memory()));
    result->forecaster_.emplace(std::move(forecaster));
    result->schedule_ = std::move(schedule);
    return result;
  }

  /// One that lives in `buffer`, with a new forecaster and a copy of the schedule, and never touches the heap.
  /// One that lived there may only be destroyed or assigned to afterwards; destroy its refit first.
  /// `site` may be that one's, but not `schedule` or `levels`.
  static Result<ScheduledForecaster> create(const Site& site, const Schedule& schedule, std::span<std::byte> buffer,
                                            std::span<const double> levels = {},
                                            const typename M::Options& options = {}) noexcept {
    LOADCAST_TRY(site.validate());  // A bad argument must not cost the buffer's contents.
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(check_fit(site, schedule, levels));
    LOADCAST_TRY(detail::require_option(
        !detail::overlap(detail::ScheduleBits::of(schedule), buffer) && !detail::overlap(std::as_bytes(levels), buffer),
        "the schedule or the levels lie in the buffer: keep them in memory of their own"));
    Site own_site = site;  // Either may lie in the buffer.
    const typename M::Options own_options = options;
    LOADCAST_TRY(detail::detach_site(own_site, buffer));
    return living_in(buffer, [&](Memory& memory) -> Result<ScheduledForecaster> {
      Result<Forecaster<T, M>> forecaster = Forecaster<T, M>::create(own_site, own_options, memory);
      LOADCAST_TRY(forecaster);
      Result<Schedule> copy = Schedule::create(schedule.shape(), memory);
      LOADCAST_TRY(copy);
      detail::copy_choices(schedule, *copy);
      return create(std::move(*forecaster), std::move(*copy), levels, memory);
    });
  }

  /// Restores what `loadcast::save` wrote: the forecaster, the schedule and the forecasts held.
  static Result<ScheduledForecaster> load(std::span<const std::byte> file, Resources resources = {}) noexcept {
    return detail::load_into(ScheduledForecaster(), file, resources);
  }
  static Result<ScheduledForecaster> load(const detail::ReadsBlocks auto& source, Resources resources = {}) noexcept {
    return detail::load_into(ScheduledForecaster(), Source(source), resources);
  }

  /// The same into `buffer`. A damaged file leaves what lives there untouched.
  template <class = void>  // So that `load(file, {})` means the heap, as in 1.0.
  static Result<ScheduledForecaster> load(std::span<const std::byte> file, std::span<std::byte> buffer) noexcept {
    const Result<ModelFileInfo> info = inspect(file);
    LOADCAST_TRY(info);
    LOADCAST_TRY(detail::check_apart(file.first(info->file_bytes), buffer));
    return living_in(buffer, [&](Memory& memory) { return load(file, memory); });
  }
  static Result<ScheduledForecaster> load(const detail::ReadsBlocks auto& source,
                                          std::span<std::byte> buffer) noexcept {
    LOADCAST_TRY(detail::FileReader(Source(source)).verify());
    return living_in(buffer, [&](Memory& memory) { return load(source, memory); });
  }

  ScheduledForecaster(ScheduledForecaster&&) noexcept = default;
  ScheduledForecaster& operator=(ScheduledForecaster&& other) noexcept {
    if (this != &other) {
      this->~ScheduledForecaster();
      new (this) ScheduledForecaster(std::move(other));
    }
    return *this;
  }
  ~ScheduledForecaster() {
    if (owner_.lost()) {  // The blocks are those of the buffer's new owner.
      detail::abandon(forecaster_, schedule_, levels_, held_, rows_, leads_, fresh_);
    }
  }

  /// For readings, weather and refits.
  Forecaster<T, M>& forecaster() noexcept { return *forecaster_; }
  const Forecaster<T, M>& forecaster() const noexcept { return *forecaster_; }
  const Schedule& schedule() const noexcept { return schedule_; }
  std::span<const double> levels() const noexcept { return levels_; }

  /// Does the run that `now` falls in, unless that is done, and serves the intervals from the one that holds `now`.
  /// `quantiles` is empty, or has a row for each value and a column for each level.
  Result<ScheduledRun> forecast(Instant now, std::span<T> values, std::span<T> quantiles = {}) noexcept {
    if (values.empty() || values.size() > held_.size() ||
        (!quantiles.empty() && quantiles.size() != values.size() * levels_.size())) {
      return Error{ErrorCode::size_mismatch, "ask for 1 to horizon_steps() values, and a row of quantiles for each"};
    }
    LOADCAST_TRY(detail::check_time(now));
    const Slot origin = forecaster_->grid().slot(now);
    ScheduledRun run{.recomputed = choose_leads(origin)};
    if (run.recomputed > 0) {
      LOADCAST_TRY(detail::unwrap(recompute(now, origin, run.recomputed), run.quality));
    }
    last_run_ = run_number(origin);
    serve(origin, values, quantiles, run);
    return run;
  }

  void archive(Archive& archive) noexcept {
    archive.tag(name);
    if (archive.loading()) {
      forecaster_.emplace(Forecaster<T, M>(archive.resources()));
    }
    archive(*forecaster_, schedule_, levels_, last_run_);
    if (archive.loading() && archive.ok() &&
        archive.check(check_fit(forecaster_->site(), schedule_, levels_).has_value()) &&
        archive.afford(memory_needed(forecaster_->site(), levels_.size()))) {
      archive.adopt(allocate(forecaster_->site(), archive.resources().memory()));
    }
    archive(held_.span(), rows_.span());
    archive.check(detail::all_finite<T>(rows_));
  }

 private:
  friend detail::Residence;

  struct Held {
    Slot target = 0;
    std::optional<std::uint16_t> lead;  ///< Empty where nothing is held.
    bool fallback = false;

    void archive(Archive& archive) noexcept { archive(target, lead, fallback); }
  };

  ScheduledForecaster() = default;

  const Memory& resident_memory() const noexcept { return forecaster_->resident_memory(); }

  template <class Make>
  static Result<ScheduledForecaster> living_in(std::span<std::byte> buffer, const Make& make) noexcept {
    const Result<detail::BufferHeader*> header = detail::BufferHeader::build_in(buffer);
    LOADCAST_TRY(header);
    Result<ScheduledForecaster> made = make((*header)->arena);
    if (made) {
      made->owner_.take(**header);
    }
    return made;
  }

  static Status check_fit(const Site& site, const Schedule& schedule, std::span<const double> levels) noexcept {
    using detail::require_option;
    LOADCAST_TRY(require_option(schedule.shape().slots == site.steps_per_day() && schedule.peak() > 0,
                                "the schedule is empty or for another step: give it the site's intervals a day"));
    LOADCAST_TRY(require_option(schedule.shape().targets() <= site.horizon_steps(),
                                "the schedule reaches beyond the horizon: lengthen Site::horizon to its days"));
    return detail::check_levels(levels);
  }

  Status allocate(const Site& site, Memory& memory) noexcept {
    LOADCAST_TRY(detail::allocate_each(memory, site.horizon_steps(), held_, leads_));
    return detail::allocate_each(memory, held_.size() * (1 + levels_.size()), rows_, fresh_);
  }

  std::size_t place(Slot target) const noexcept {
    return static_cast<std::size_t>(detail::floor_mod(target, static_cast<Slot>(held_.size())));
  }

  /// A forecast from after `origin` is left over from a clock that was set back.
  bool holds(Slot origin, Slot target) const noexcept {
    const Held& held = held_[place(target)];
    return held.lead && held.target == target && target - *held.lead <= origin;
  }

  Slot run_number(Slot origin) const noexcept {
    const Moment moment = forecaster_->grid().moment(origin);
    const Duration between = Duration(std::chrono::days(1)) / static_cast<Slot>(schedule_.shape().runs);
    return detail::floor_div((moment.date.time_since_epoch() + moment.time_of_day).count(), between.count());
  }

  std::size_t choose_leads(Slot origin) noexcept {
    const bool due = last_run_ != run_number(origin);
    std::size_t count = 0;
    for (std::size_t lead = 0; lead < held_.size(); ++lead) {
      const Slot target = origin + static_cast<Slot>(lead);
      const auto at = schedule_position(schedule_.shape(), forecaster_->grid(), origin, target);
      if (at && ((due && schedule_.recomputes(at->run, at->target)) ||
                 (!holds(origin, target) && schedule_.covers(at->run, at->target)))) {
        leads_[count++] = lead;
      }
    }
    return count;
  }

  Result<Quality> recompute(Instant now, Slot origin, std::size_t count) noexcept {
    const std::span<T> quantiles = fresh_.span().subspan(count, count * levels_.size());
    const Result<Quality> quality = forecaster_->forecast(now, Forecast<T>{.values = fresh_.span().first(count),
                                                                           .levels = levels_,
                                                                           .quantiles = quantiles,
                                                                           .leads = leads_.span().first(count)});
    for (std::size_t index = 0; quality && index < count; ++index) {
      const Slot target = origin + static_cast<Slot>(leads_[index]);
      held_[place(target)] = {target, static_cast<std::uint16_t>(leads_[index]), quality->fallback};
      const std::span<T> row = rows_.row(place(target), 1 + levels_.size());
      row[0] = fresh_[index];
      std::ranges::copy(quantiles.subspan(index * levels_.size(), levels_.size()), row.begin() + 1);
    }
    return quality;
  }

  void serve(Slot origin, std::span<T> values, std::span<T> quantiles, ScheduledRun& run) const noexcept {
    const Grid& grid = forecaster_->grid();
    std::ranges::fill(values, missing<T>());
    std::ranges::fill(quantiles, missing<T>());
    Slot oldest = origin;
    for (std::size_t lead = 0; lead < values.size(); ++lead) {
      if (const Slot target = origin + static_cast<Slot>(lead); holds(origin, target)) {
        const Held& held = held_[place(target)];
        const std::span<const T> row = rows_.row(place(target), 1 + levels_.size());
        values[lead] = row[0];
        if (!quantiles.empty()) {
          std::ranges::copy(row.subspan(1), quantiles.subspan(lead * levels_.size()).begin());
        }
        ++run.served;
        run.fallback = run.fallback || held.fallback;
        oldest = std::min(oldest, target - *held.lead);
      }
    }
    run.oldest = grid.start(origin) - grid.start(oldest);
  }

  detail::BufferOwner owner_;
  std::optional<Forecaster<T, M>> forecaster_;
  Schedule schedule_;
  detail::Array<double> levels_;
  std::optional<Slot> last_run_;
  detail::Array<Held> held_;  // A ring, as is rows_: a value and its quantiles.
  detail::Array<T> rows_;
  detail::Array<std::size_t> leads_;
  detail::Array<T> fresh_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
