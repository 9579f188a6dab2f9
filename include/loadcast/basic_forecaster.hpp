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
/// After `extern template class Forecaster<T, M>;` a file leaves the code to the one that instantiates it.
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
                                           std::size_t workers = 1) noexcept;

  LOADCAST_COLD static Result<Forecaster> create(const Site& site, const Options& options = {},
                                                 Resources resources = {}) noexcept;

  /// A forecaster that lives in `buffer` and never touches the heap. One that lived there may only be
  /// destroyed or assigned to afterwards; destroy its refit first. `site` may be that one's.
  LOADCAST_COLD static Result<Forecaster> create(const Site& site, std::span<std::byte> buffer,
                                                 const Options& options = {}) noexcept;

  /// Restores what `loadcast::save` wrote.
  LOADCAST_COLD static Result<Forecaster> load(std::span<const std::byte> file, Resources resources = {}) noexcept;

  LOADCAST_COLD static Result<Forecaster> load(std::span<const std::byte> file, std::span<std::byte> buffer) noexcept;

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

  Forecaster(Forecaster&&) noexcept;
  Forecaster& operator=(Forecaster&& other) noexcept {
    if (this != &other) {
      this->~Forecaster();
      new (this) Forecaster(std::move(other));
    }
    return *this;
  }
  ~Forecaster();

  /// Takes a reading, at any rate and in any order. A faulty one is no error: `findings()` tells what became of it.
  /// `controlled` is the part of it that the host steers, such as a battery, which is not learned.
  Status observe(Instant time, double reading, double controlled = 0) noexcept;

  /// Replaces the load of the past interval that holds `time`, as a grid operator's validated value does. It is in the
  /// forecasts' unit, and is not cleaned. NaN withdraws the load.
  Status correct(Instant time, double load) noexcept;

  /// Takes the weather at `time`, forecast or observed. A later call for the same time replaces it.
  Status expect(Instant time, const Weather<T>& weather) noexcept;

  /// Takes the value of one of the host's own inputs, such as a tariff, from `from` until `to`.
  Status expect_input(std::size_t input, Instant from, Instant to, T value) noexcept;

  /// Marks a period, such as a vacation, as one not to learn from; or with `false`, as normal again.
  Status mark_abnormal(Instant from, Instant to, bool abnormal = true) noexcept;

  Status set_calendar(const Zone& zone, const Holidays& holidays) noexcept;

  /// Gives a pretrained method a weights file, or with no bytes its built-in weights. The bytes are read in place, so
  /// they must outlive the forecaster. A checkpoint does not hold them: call this again after `load`.
  Status set_weights(std::span<const std::byte> file) noexcept
    requires detail::TakesWeights<M>;

  /// Forecasts from the interval that holds `now`. Where that interval has its reading already, that is its value.
  Result<Quality> forecast(Instant now, std::span<T> values) noexcept {
    return forecast(now, Forecast<T>{.values = values});
  }

  Result<Quality> forecast(Instant now, const Forecast<T>& out) noexcept;

  /// How its own forecasts have fared lately, at the measured lead nearest to `ahead`; by default at the horizon.
  Result<Accuracy> accuracy(std::optional<Duration> ahead = {}) const noexcept;

  /// Whether the method would gain from a refit now. Never, for one that learns from each reading alone.
  bool refit_due() const noexcept;

  /// A job to `step()` until it is `done()`, on any thread, and then to `adopt`. One at a time.
  Result<Refit> prepare_refit() noexcept;

  Result<RefitOutcome> adopt(Refit job) noexcept;

  /// Prepares, runs and adopts a refit in one call.
  Result<RefitOutcome> refit() noexcept;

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

  void archive(Archive& archive) noexcept;

 private:
  template <Real, Method>
  friend class ScheduledForecaster;  // It loads a forecaster as part of its own file.
  friend Refit;
  friend detail::Residence;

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
    void operator()(Slot revised) const noexcept { self->learn_late(revised); }
  };

  explicit Forecaster(Resources resources) noexcept : resources_(resources) {}

  /// In a buffer, this is the Arena at its start.
  const Memory& resident_memory() const noexcept { return resources_.memory(); }

  static Status step(typename detail::RefitOf<M>::Type& job) noexcept;

  /// Returns whether the method gave every value.
  bool answer(const Request<T>& request) noexcept;

  /// Learns the interval that has just ended.
  void learn() noexcept;
  void learn_late(Slot revised) noexcept;
  void learn_range(Slot slot) noexcept;

  detail::Change change() const noexcept;

  LOADCAST_COLD static std::size_t state_bytes(const Site& site, const Options& options) noexcept;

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
  LOADCAST_COLD Status allocate(const Site& site, const Options& options, detail::Calendar&& calendar) noexcept;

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

#include <loadcast/forecaster/detail/definitions.inc>
// Last, so that the definitions too are safe from the host's macros.
#include <loadcast/core/detail/restore_macros.inc>
