// The Forecaster's members, for basic_forecaster.hpp alone. They stand outside their class because compilers
// instantiate an inline member, and all that it calls, even after `extern template`.

namespace loadcast::inline LOADCAST_ABI {

template <Real T, Method M>
Result<std::size_t> Forecaster<T, M>::memory_needed(const Site& site, const Options& options,
                                                    std::size_t workers) noexcept {
  LOADCAST_TRY(site.validate());
  LOADCAST_TRY(options.validate());
  std::size_t bytes = (2 * Memory::alignment) + state_bytes(site, options);
  bytes += 2 * (detail::Calendar::memory_needed(site.zone, site.holidays) + 512);  // For set_calendar.
  if constexpr (RefittingMethod<M>) {
    bytes += M::refit_memory_needed(site, options, workers);
  }
  return bytes;
}

template <Real T, Method M>
Result<Forecaster<T, M>> Forecaster<T, M>::create(const Site& site, const Options& options,
                                                  Resources resources) noexcept {
  LOADCAST_TRY(site.validate());
  LOADCAST_TRY(options.validate());
  Result<detail::Calendar> calendar = detail::Calendar::create(site.zone, site.holidays, resources.memory());
  LOADCAST_TRY(calendar);
  Result<Forecaster> forecaster = Forecaster(resources);
  LOADCAST_TRY(forecaster->allocate(site, options, std::move(*calendar)));
  return forecaster;
}

template <Real T, Method M>
Result<Forecaster<T, M>> Forecaster<T, M>::create(const Site& site, std::span<std::byte> buffer,
                                                  const Options& options) noexcept {
  Site own_site = site;  // Either may lie in the buffer.
  const Options own_options = options;
  LOADCAST_TRY(options.validate());
  LOADCAST_TRY(detail::detach_site(own_site, buffer));
  return living_in(buffer, [&](Memory& memory) { return create(own_site, own_options, memory); });
}

template <Real T, Method M>
Result<Forecaster<T, M>> Forecaster<T, M>::load(std::span<const std::byte> file, Resources resources) noexcept {
  return detail::load_into(Forecaster(resources), file, resources);
}

template <Real T, Method M>
Result<Forecaster<T, M>> Forecaster<T, M>::load(std::span<const std::byte> file, std::span<std::byte> buffer) noexcept {
  const Result<ModelFileInfo> info = inspect(file);
  LOADCAST_TRY(info);
  LOADCAST_TRY(detail::check_apart(file.first(info->file_bytes), buffer));
  return living_in(buffer, [&](Memory& memory) { return load(file, memory); });
}

template <Real T, Method M>
Forecaster<T, M>::Forecaster(Forecaster&&) noexcept = default;

template <Real T, Method M>
Forecaster<T, M>::~Forecaster() {
  if (owner_.lost()) {  // As after `forecaster = load(file, buffer)`: the blocks are the new one's now.
    detail::abandon(timeline_, method_, readings_, abnormal_, calibration_, record_, targets_, spread_, bands_);
  }
}

template <Real T, Method M>
Status Forecaster<T, M>::observe(Instant time, double reading, double controlled) noexcept {
  LOADCAST_TRY(detail::check_time(time));
  readings_->intake.observe({*timeline_, readings_->findings, OnInterval{this}, OnInterval{this}}, time, reading,
                            controlled);
  return {};
}

template <Real T, Method M>
Status Forecaster<T, M>::correct(Instant time, double load) noexcept {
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

template <Real T, Method M>
Status Forecaster<T, M>::expect(Instant time, const Weather<T>& weather) noexcept {
  return detail::take_weather(*timeline_, readings_->weather, readings_->findings, time, weather, weather_given_);
}

template <Real T, Method M>
Status Forecaster<T, M>::expect_input(std::size_t input, Instant from, Instant to, T value) noexcept {
  return detail::take_input(*timeline_, readings_->findings, input, from, to, value);
}

template <Real T, Method M>
Status Forecaster<T, M>::mark_abnormal(Instant from, Instant to, bool abnormal) noexcept {
  LOADCAST_TRY(detail::check_period(from, to));
  return timeline_->mark(grid().slot(from), grid().slot(to - Duration(1)) + 1, abnormal);
}

template <Real T, Method M>
Status Forecaster<T, M>::set_calendar(const Zone& zone, const Holidays& holidays) noexcept {
  return timeline_->set_calendar(zone, holidays, resources_.memory());
}

template <Real T, Method M>
Status Forecaster<T, M>::set_weights(std::span<const std::byte> file) noexcept
  requires detail::TakesWeights<M>
{
  return method_->set_weights(file);
}

template <Real T, Method M>
Result<Quality> Forecaster<T, M>::forecast(Instant now, const Forecast<T>& out) noexcept {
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
  quality.fallback = !answer(request);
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

template <Real T, Method M>
Result<Accuracy> Forecaster<T, M>::accuracy(std::optional<Duration> ahead) const noexcept {
  return record_.accuracy(site(), calibration_.plan().leads(), ahead.value_or(site().horizon));
}

template <Real T, Method M>
bool Forecaster<T, M>::refit_due() const noexcept {
  if constexpr (RefittingMethod<M>) {
    return !timeline_->empty() && method_->refit_due(*timeline_);
  }
  return false;
}

template <Real T, Method M>
Result<typename Forecaster<T, M>::Refit> Forecaster<T, M>::prepare_refit() noexcept {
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

template <Real T, Method M>
Status Forecaster<T, M>::step(typename detail::RefitOf<M>::Type& job) noexcept {
  return job.step();
}

template <Real T, Method M>
Result<RefitOutcome> Forecaster<T, M>::adopt(Refit job) noexcept {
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

template <Real T, Method M>
Result<RefitOutcome> Forecaster<T, M>::refit() noexcept {
  Result<Refit> job = prepare_refit();
  LOADCAST_TRY(job);
  while (!job->done()) {
    LOADCAST_TRY(job->step());
  }
  return adopt(std::move(*job));
}

template <Real T, Method M>
void Forecaster<T, M>::archive(Archive& archive) noexcept {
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

template <Real T, Method M>
bool Forecaster<T, M>::answer(const Request<T>& request) noexcept {
  const auto predict = [this](const Request<T>& ahead) { method_->predict(*timeline_, ahead); };
  return detail::answer_request<T>(predict, abnormal_, readings_->range, *timeline_, request);
}

template <Real T, Method M>
void Forecaster<T, M>::learn() noexcept {
  const bool following = change().since.has_value();
  method_->learn(*timeline_);
  const detail::Change now = change();
  if (now.since && !following) {
    readings_->findings.add({Fault::changed, grid().start(*now.since), now.gain});
  }
  learn_range(timeline_->end() - 1);
  readings_->weather.learn(*timeline_);
  abnormal_.learn(*timeline_);
  const auto predict = [this](const Request<T>& request) { answer(request); };
  const T last_week = record_.week_before(*timeline_);
  calibration_.verify(*timeline_, now.settled, predict, [&](const detail::Verified<T>& outcome) {
    record_.learn(*timeline_, calibration_.plan(), outcome, last_week);
  });
}

template <Real T, Method M>
void Forecaster<T, M>::learn_late(Slot revised) noexcept {
  learn_range(revised);
  if constexpr (requires { method_->learn_late(*timeline_, revised); }) {
    method_->learn_late(*timeline_, revised);
  }
}

template <Real T, Method M>
void Forecaster<T, M>::learn_range(Slot slot) noexcept {
  if constexpr (detail::keeps_to_range<M>) {
    readings_->range.learn(*timeline_, slot);
  }
}

template <Real T, Method M>
detail::Change Forecaster<T, M>::change() const noexcept {
  if constexpr (requires { detail::Change(method_->change()); }) {
    return method_->change();
  }
  return {};
}

template <Real T, Method M>
std::size_t Forecaster<T, M>::state_bytes(const Site& site, const Options& options) noexcept {
  return Timeline<T>::memory_needed(site, detail::load_history<M>(site, options), detail::input_history<M>(site)) +
         M::memory_needed(site, options) + detail::AbnormalLoad<T>::memory_needed(site) +
         detail::TrackRecord<T>::memory_needed(site) +
         Calibration::memory_needed(site, detail::verification_period<M>()) + detail::bytes_for<Readings>(1) +
         detail::bytes_for<detail::TimelineWriter<T>>(1) + detail::bytes_for<Slot>(site.horizon_steps()) +
         detail::bytes_for<T>(site.horizon_steps()) + detail::bytes_for<Band<T>>(banded ? site.horizon_steps() : 0);
}

template <Real T, Method M>
Status Forecaster<T, M>::allocate(const Site& site, const Options& options, detail::Calendar&& calendar) noexcept {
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

}  // namespace loadcast::inline LOADCAST_ABI
