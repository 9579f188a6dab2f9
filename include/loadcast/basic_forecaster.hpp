#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstddef>
#include <loadcast/core/arena.hpp>
#include <loadcast/core/detail/box.hpp>
#include <loadcast/core/detail/buffer_owner.hpp>
#include <loadcast/core/detail/version_1.hpp>
#include <loadcast/core/model_file.hpp>
#include <loadcast/forecaster/detail/answer.hpp>
#include <loadcast/forecaster/detail/calibration.hpp>
#include <loadcast/forecaster/detail/forecast_checks.hpp>
#include <loadcast/forecaster/detail/inputs.hpp>
#include <loadcast/forecaster/detail/method_needs.hpp>
#include <loadcast/forecaster/detail/owned_refit.hpp>
#include <loadcast/forecaster/detail/paths.hpp>
#include <loadcast/forecaster/detail/quality.hpp>
#include <loadcast/forecaster/detail/totals.hpp>
#include <loadcast/methods/detail/change.hpp>
#include <loadcast/methods/forecast.hpp>
#include <loadcast/methods/seasonal_naive.hpp>
#include <loadcast/series/detail/intake.hpp>
#include <loadcast/series/findings.hpp>
#include <new>
#include <optional>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// Takes a site's readings and weather as they come, and forecasts its load. For one thread at a time.
/// Only `create`, `load`, `set_calendar` and refits take memory.
/// This header leaves the method to be named, and compiles none; forecaster.hpp makes `auto` the default.
template <Real T, Method M>
class Forecaster {
  static_assert(std::same_as<T, typename M::Scalar>, "the method must have the Forecaster's scalar type");

 public:
  using Scalar = T;
  using Options = typename M::Options;
  using Refit = detail::OwnedRefit<Forecaster, M>;
  static constexpr std::string_view name = M::name;

  /// The size of a buffer that is enough for good, refits included. If the calendar will grow, ask with the largest.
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

  LOADCAST_COLD static Result<Forecaster> create(const Site& site, const Options& options = {},
                                                 Resources resources = {}) noexcept {
    LOADCAST_TRY(site.validate());
    LOADCAST_TRY(options.validate());
    Result<detail::Calendar> calendar = detail::Calendar::create(site.zone, site.holidays, resources.memory());
    LOADCAST_TRY(calendar);
    Result<Forecaster> forecaster = Forecaster(resources);
    LOADCAST_TRY(forecaster->allocate(site, options, std::move(*calendar)));
    return forecaster;
  }

  /// A forecaster that lives in `buffer` and never touches the heap. One that lived there may only be
  /// destroyed or assigned to afterwards; destroy its refit first.
  LOADCAST_COLD static Result<Forecaster> create(const Site& site, std::span<std::byte> buffer,
                                                 const Options& options = {}) noexcept {
    return living_in(buffer, [&](Memory& memory) { return create(site, options, memory); });
  }

  /// Restores what `loadcast::save` wrote.
  LOADCAST_COLD static Result<Forecaster> load(std::span<const std::byte> file, Resources resources = {}) noexcept {
    return detail::load_into(Forecaster(resources), file, resources);
  }

  LOADCAST_COLD static Result<Forecaster> load(std::span<const std::byte> file, std::span<std::byte> buffer) noexcept {
    const Result<ModelFileInfo> info = inspect(file);
    LOADCAST_TRY(info);
    LOADCAST_TRY(detail::check_apart(file.first(info->file_bytes), buffer));
    return living_in(buffer, [&](Memory& memory) { return load(file, memory); });
  }

  /// The same through a `Source`, a function that reads blocks.
  LOADCAST_COLD static Result<Forecaster> load(const detail::ReadsBlocks auto& source,
                                               Resources resources = {}) noexcept {
    return detail::load_into(Forecaster(resources), Source(source), resources);
  }

  LOADCAST_COLD static Result<Forecaster> load(const detail::ReadsBlocks auto& source,
                                               std::span<std::byte> buffer) noexcept {
    LOADCAST_TRY(detail::FileReader(Source(source)).verify());  // A bad file must not cost the buffer's contents.
    return living_in(buffer, [&](Memory& memory) { return load(source, memory); });
  }

  Forecaster(Forecaster&&) noexcept = default;
  Forecaster& operator=(Forecaster&& other) noexcept {
    if (this != &other) {
      this->~Forecaster();
      new (this) Forecaster(std::move(other));
    }
    return *this;
  }
  ~Forecaster() {
    if (owner_.lost()) {  // As after `forecaster = load(file, buffer)`: the blocks are the new one's now.
      detail::abandon(timeline_, method_, readings_, abnormal_, calibration_, record_, targets_, spread_, bands_);
    }
  }

  /// Takes a reading, at any rate and in any order. A faulty one is no error: `findings()` tells what became of it.
  /// `controlled` is the part of it that the host steers, such as a battery, which is not learned.
  Status observe(Instant time, double reading, double controlled = 0) noexcept {
    LOADCAST_TRY(detail::check_time(time));
    readings_->intake.observe({*timeline_, readings_->findings, OnInterval{this}, OnInterval{this}}, time, reading,
                              controlled);
    return {};
  }

  /// Replaces the load of the past interval that holds `time`, as a grid operator's validated value does. It is in the
  /// forecasts' unit, and is not cleaned. NaN withdraws the load.
  Status correct(Instant time, double load) noexcept {
    LOADCAST_TRY(detail::check_time(time));
    if (is_finite(load) && std::abs(load) > detail::largest_reading) {
      return Error{ErrorCode::invalid_input, "the load is beyond 1e15: check its unit"};
    }
    const Slot slot = grid().slot(time);
    if (slot >= grid().slot(newest_reading().value_or(time))) {
      return Error{ErrorCode::invalid_input, "the interval still takes readings: give this one to observe()"};
    }
    const T before = timeline_->measured(slot);
    if (!timeline_->amend(slot, is_finite(load) ? static_cast<T>(load) : missing<T>())) {
      return Error{ErrorCode::invalid_input, "the interval is not among those that timeline() keeps: leave it"};
    }
    if (!is_finite(before) || !is_finite(load) || before != static_cast<T>(load)) {
      readings_->range.withdraw(*timeline_, slot, before);
      OnInterval{this}(slot);
    }
    return {};
  }

  /// Takes the weather at `time`, forecast or observed. A later call for the same time replaces it.
  Status expect(Instant time, const Weather<T>& weather) noexcept {
    return detail::take_weather(*timeline_, readings_->weather, readings_->findings, time, weather, weather_given_);
  }

  /// Takes the value of one of the host's own inputs, such as a tariff, from `from` until `to`.
  Status expect_input(std::size_t input, Instant from, Instant to, T value) noexcept {
    return detail::take_input(*timeline_, readings_->findings, input, from, to, value);
  }

  /// Marks a period, such as a vacation, as one not to learn from; or with `false`, as normal again.
  Status mark_abnormal(Instant from, Instant to, bool abnormal = true) noexcept {
    LOADCAST_TRY(detail::check_period(from, to));
    return timeline_->mark(grid().slot(from), grid().slot(to - Duration(1)) + 1, abnormal);
  }

  Status set_calendar(const Zone& zone, const Holidays& holidays) noexcept {
    return timeline_->set_calendar(zone, holidays, resources_.memory());
  }

  /// Gives a pretrained method a weights file, or with no bytes its built-in weights. The bytes are read in place, so
  /// they must outlive the forecaster. A checkpoint does not hold them: call this again after `load`.
  Status set_weights(std::span<const std::byte> file) noexcept
    requires requires(M& method) { method.set_weights(file); }
  {
    return method_->set_weights(file);
  }

  /// Forecasts from the interval that holds `now`. Where that interval has its reading already, that is its value.
  Result<Quality> forecast(Instant now, std::span<T> values) noexcept {
    return forecast(now, Forecast<T>{.values = values});
  }

  Result<Quality> forecast(Instant now, const Forecast<T>& out) noexcept {
    LOADCAST_TRY(detail::check_time(now));
    LOADCAST_TRY(detail::check_forecast(out, site().horizon_steps(), member_names().size()));
    const Slot origin = grid().slot(now);
    readings_->intake.close_before({*timeline_, readings_->findings, OnInterval{this}, OnInterval{this}}, now);
    if (timeline_->empty()) {
      return detail::no_load;
    }
    if (origin < timeline_->end() - static_cast<Slot>(site().steps_per_day())) {
      return Error{ErrorCode::invalid_input,
                   "the forecast would start over a day before the newest reading: check the clock"};
    }
    timeline_->note_origin(origin);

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
                             .spread = spread_.span().first(count),
                             .bands = bands_.span().first(banded ? count : 0)};
    Quality quality =
        detail::quality_of(*timeline_, origin, request.targets, readings_->intake.first_slot(), weather_given_);
    quality.fallback = !detail::answer_request(*method_, abnormal_, readings_->range, *timeline_, request);
    if (const std::optional<Slot> since = change().since) {
      quality.changed_at = grid().start(*since);
    }
    const auto errors = [&](std::size_t row) { return calibration_.distribution(*timeline_, request, row); };
    const detail::Marginals<T> marginals{*timeline_, calibration_.plan().leads(), record_, readings_->range, request,
                                         errors};
    detail::write_distribution(marginals, out);
    detail::write_totals(marginals, out);
    detail::write_paths(marginals, out);
    return quality;
  }

  /// How its own forecasts have fared lately, at the measured lead nearest to `ahead`; by default at the horizon.
  Result<Accuracy> accuracy(std::optional<Duration> ahead = {}) const noexcept {
    return record_.accuracy(site(), calibration_.plan().leads(), ahead.value_or(site().horizon));
  }

  /// Whether the method would gain from a refit now. Never, for one that learns from each reading alone.
  bool refit_due() const noexcept {
    if constexpr (RefittingMethod<M>) {
      return !timeline_->empty() && method_->refit_due(*timeline_);
    }
    return false;
  }

  /// A job to `step()` until it is `done()`, on any thread, and then to `adopt`. One at a time.
  Result<Refit> prepare_refit() noexcept {
    if constexpr (RefittingMethod<M>) {
      if (timeline_->empty()) {
        return detail::no_load;
      }
      auto job = method_->prepare_refit(*timeline_, resources_);
      LOADCAST_TRY(job);
      return Refit(&*readings_, std::move(*job));
    } else {
      return Refit(&*readings_, {});
    }
  }

  Result<RefitOutcome> adopt(Refit job) noexcept {
    if (job.owner_ != &*readings_) {  // That block stays where it is when the forecaster moves.
      return detail::foreign_refit;
    }
    if (!job.done()) {
      return Error{ErrorCode::not_fitted, "the refit is not finished: call step() until done()"};
    }
    if constexpr (RefittingMethod<M>) {
      return method_->adopt(*timeline_, std::move(job.job_));
    }
    return RefitOutcome::declined;
  }

  /// Prepares, runs and adopts a refit in one call.
  Result<RefitOutcome> refit() noexcept {
    Result<Refit> job = prepare_refit();
    LOADCAST_TRY(job);
    while (!job->done()) {
      LOADCAST_TRY(job->step());
    }
    return adopt(std::move(*job));
  }

  const Site& site() const noexcept {
    assert(!owner_.lost() && "another forecaster was created or loaded in this one's buffer");
    return timeline_->site();
  }
  const Grid& grid() const noexcept { return timeline_->grid(); }
  const Timeline<T>& timeline() const noexcept { return *timeline_; }
  const Options& options() const noexcept { return options_; }
  const M& method() const noexcept { return *method_; }

  /// What was dropped or repaired, and why.
  const Findings& findings() const noexcept { return readings_->findings; }

  /// The time of the newest reading. A host that restores a forecaster gives it the readings after this.
  std::optional<Instant> newest_reading() const noexcept { return readings_->intake.newest(); }

  std::span<const std::string_view> member_names() const noexcept { return method_->member_names(); }

  void archive(Archive& archive) noexcept {
    using detail::required_section;
    archive.tag(M::name);
    Site stored = archive.loading() ? Site{} : site();
    detail::Calendar calendar;
    required_section(archive, "site", 1, [&] {
      archive(stored.step, stored.horizon, stored.offset, stored.location, stored.own_inputs, stored.kind,
              stored.lower_bound, stored.upper_bound, stored.meter, stored.cleaning, options_);
      for (const WeatherChannel channel : weather_channels) {
        archive(stored.weather[channel]);
      }
      archive(archive.loading() ? calendar : timeline_->calendar());
    });
    if (archive.loading()) {
      stored.zone = calendar.zone();
      stored.holidays = calendar.holidays();
      if (!archive.check(stored.validate() && options_.validate()) || !archive.afford(state_bytes(stored, options_)) ||
          !archive.adopt(allocate(stored, options_, std::move(calendar)))) {
        return;
      }
    }
    required_section(archive, "history", 1, *timeline_);
    required_section(archive, "intake", 1, readings_->intake, readings_->findings);
    required_section(archive, "abnormal", 1, abnormal_);
    required_section(archive, "calibration", 1, calibration_);
    required_section(archive, "weather", 1, weather_given_);
    archive.check(detail::plausible_slot(weather_given_.value_or(0)));
    required_section(archive, "method", 1, *method_);
    if (!archive.section("ranges", 1, readings_->range, readings_->weather) && archive.ok()) {
      timeline_->replay([this] {
        learn_range(timeline_->latest());
        readings_->weather.learn(*timeline_);
      });
    }
    archive.section("record", 1, record_);
    if constexpr (requires { method_->learn_stored(*timeline_); }) {
      if (archive.loading() && archive.ok()) {
        timeline_->replay([this] { method_->learn_stored(*timeline_); });
      }
    }
  }

 private:
  template <Real, Method>
  friend class ScheduledForecaster;  // It loads a forecaster as part of its own file.

  static constexpr bool banded = detail::has_bands<M>;
  using Calibration = detail::Calibration<T, banded>;

  struct Readings {
    explicit Readings(const Site& site) noexcept : intake(site) {}

    detail::Intake<T> intake;
    detail::FindingsLog findings;
    detail::WeatherScreen<T> weather;
    detail::PossibleRange<T> range;
  };

  struct OnInterval {
    Forecaster* self;

    void operator()() const noexcept { self->learn(); }
    void operator()(Slot revised) const noexcept {
      self->learn_range(revised);
      if constexpr (requires { self->method_->learn_late(*self->timeline_, revised); }) {
        self->method_->learn_late(*self->timeline_, revised);
      }
    }
  };

  explicit Forecaster(Resources resources) noexcept : resources_(resources) {}

  /// Learns the interval that has just ended.
  void learn() noexcept {
    const bool following = change().since.has_value();
    method_->learn(*timeline_);
    const detail::Change now = change();
    if (now.since && !following) {
      readings_->findings.add({Fault::changed, grid().start(*now.since), now.gain});
    }
    learn_range(timeline_->end() - 1);
    readings_->weather.learn(*timeline_);
    abnormal_.learn(*timeline_);
    const auto predict = [this](const Request<T>& request) {
      detail::answer_request(*method_, abnormal_, readings_->range, *timeline_, request);
    };
    const T last_week = record_.week_before(*timeline_);
    calibration_.verify(*timeline_, now.settled, predict, [&](const detail::Verified<T>& outcome) {
      record_.learn(*timeline_, calibration_.plan(), outcome, last_week);
    });
  }

  void learn_range(Slot slot) noexcept {
    if constexpr (detail::keeps_to_range<M>) {
      readings_->range.learn(*timeline_, slot);
    }
  }

  detail::Change change() const noexcept {
    if constexpr (requires { detail::Change(method_->change()); }) {
      return method_->change();
    }
    return {};
  }

  LOADCAST_COLD static std::size_t state_bytes(const Site& site, const Options& options) noexcept {
    return Timeline<T>::memory_needed(site, detail::load_history<M>(site, options), detail::input_history<M>(site)) +
           M::memory_needed(site, options) + detail::AbnormalLoad<T>::memory_needed(site) +
           detail::TrackRecord<T>::memory_needed(site) +
           Calibration::memory_needed(site, detail::verification_period<M>()) + detail::bytes_for<Readings>(1) +
           detail::bytes_for<detail::TimelineWriter<T>>(1) + detail::bytes_for<Slot>(site.horizon_steps()) +
           detail::bytes_for<T>(site.horizon_steps()) + detail::bytes_for<Band<T>>(banded ? site.horizon_steps() : 0);
  }

  /// `make(memory)` gives a forecaster, which then owns `buffer`.
  template <class Make>
  static Result<Forecaster> living_in(std::span<std::byte> buffer, const Make& make) noexcept {
    const Result<detail::BufferHeader*> header = detail::BufferHeader::build_in(buffer);
    Result<Forecaster> forecaster = header ? make((*header)->arena) : Result<Forecaster>(header.error());
    if (forecaster) {
      forecaster->owner_.take(**header);
    }
    return forecaster;
  }

  /// `site` and `options` are valid.
  LOADCAST_COLD Status allocate(const Site& site, const Options& options, detail::Calendar&& calendar) noexcept {
    options_ = options;
    Memory& memory = resources_.memory();
    LOADCAST_TRY(readings_.allocate(memory, site));
    LOADCAST_TRY(timeline_.allocate(memory));
    LOADCAST_TRY(timeline_->allocate(site, detail::load_history<M>(site, options), std::move(calendar), memory,
                                     detail::input_history<M>(site)));
    LOADCAST_TRY(abnormal_.allocate(site, memory));
    LOADCAST_TRY(calibration_.allocate(site, detail::verification_period<M>(), memory));
    LOADCAST_TRY(record_.allocate(site, calibration_.plan(), memory));
    LOADCAST_TRY(targets_.allocate(memory, site.horizon_steps()));
    LOADCAST_TRY(spread_.allocate(memory, site.horizon_steps()));
    if constexpr (banded) {
      LOADCAST_TRY(bands_.allocate(memory, site.horizon_steps()));
    }
    Result<M> method = M::create(timeline_->site(), options, resources_);
    LOADCAST_TRY(method);
    method_.emplace(std::move(*method));
    return {};
  }

  detail::BufferOwner owner_;
  Resources resources_;
  Options options_{};
  detail::Box<detail::TimelineWriter<T>> timeline_;
  std::optional<M> method_;
  detail::Box<Readings> readings_;
  detail::AbnormalLoad<T> abnormal_;
  Calibration calibration_;
  detail::TrackRecord<T> record_;
  std::optional<Slot> weather_given_;
  detail::Array<Slot> targets_;
  detail::Array<T> spread_;
  detail::Array<Band<T>> bands_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
