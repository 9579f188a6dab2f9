#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/detail/version_1.hpp>
#include <loadcast/ensembles/error_corrector.hpp>
#include <loadcast/methods/detail/edge/hourly_ridge.hpp>
#include <loadcast/methods/detail/edge/online_features.hpp>
#include <loadcast/methods/detail/edge/spike_guard.hpp>
#include <loadcast/methods/edge_options.hpp>
#include <loadcast/methods/method.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The four forecasters that learn from each reading, each corrected by its own recent errors.
template <Real T>
class OnlineMembers {
 public:
  enum Member : std::uint8_t {
    linear,      ///< Calendar, inputs and earlier days, with a long memory.
    adaptive,    ///< Calendar and inputs alone, with a short memory.
    no_weather,  ///< As `linear`, without the inputs.
    profile,
    count,
  };
  static constexpr std::array<std::string_view, count> names{"linear", "adaptive", "no-weather", "profile"};
  using Values = std::array<T, count>;
  using Cursor = typename OnlineFeatures<T>::Cursor;

  struct Outlook {
    Values plain;      ///< Before correction. Missing for a member that sleeps.
    Values corrected;  ///< Likewise.
    bool informed;     ///< Whether the members that use inputs had enough of them.
  };

  static std::size_t memory_needed(const Site& site) noexcept {
    const RowLayout layout(site);
    return OnlineFeatures<T>::memory_needed(site) + HourlyRidge<T>::memory_needed(site, linear_shape(layout, 1)) +
           HourlyRidge<T>::memory_needed(site, adaptive_shape(layout, 1)) + Corrector::memory_needed(site) +
           (2 * bytes_for<T>(layout.size)) + bytes_for<T>(HourlyRidge<T>::scratch_size(layout.size));
  }

  LOADCAST_COLD Status allocate(const Site& site, const EdgeOptions& options, Memory& memory) noexcept {
    step_hours_ = static_cast<T>(site.step.count()) / 3600;
    LOADCAST_TRY(features_.allocate(site, memory));
    LOADCAST_TRY(linear_.allocate(site, linear_shape(layout(), static_cast<T>(options.linear_half_life_days)), memory));
    LOADCAST_TRY(
        adaptive_.allocate(site, adaptive_shape(layout(), static_cast<T>(options.adaptive_half_life_days)), memory));
    LOADCAST_TRY(row_.allocate(memory, layout().size));
    LOADCAST_TRY(penalties_.allocate(memory, layout().size));
    LOADCAST_TRY(scratch_.allocate(memory, HourlyRidge<T>::scratch_size(layout().size)));
    Result<Corrector> corrector = Corrector::create(site, memory);
    LOADCAST_TRY(corrector);
    corrector_ = std::move(*corrector);
    return {};
  }

  /// An interval that has ended, and what was forecast for it a day ahead.
  struct Lesson {
    Cursor cursor;
    Values plain{};
    T expected = missing<T>();
  };

  /// `row()` then speaks of that interval, until it is learned or passed over.
  Lesson lesson(const Timeline<T>& timeline, Slot slot) noexcept {
    Lesson out{.cursor = cursor()};
    features_.rewind(slot, out.cursor);
    features_.advance(timeline, slot, out.cursor);
    out.plain = plain_forecasts(out.cursor, write_row(timeline, out.cursor));
    out.expected = out.plain[inputs_suffice(out.cursor) ? linear : no_weather];
    return out;
  }

  void pass_over(const Lesson& lesson) noexcept { features_.pass(lesson.cursor, missing<T>()); }

  /// Learns the interval that has just ended. Returns the load that it learned, which a rare event is cut from.
  T learn(const Grid& grid, const Lesson& lesson, T measured) noexcept {
    const Duration time_of_day = lesson.cursor.moment.time_of_day;
    const T load = guard_.clip(time_of_day, step_hours_, measured, lesson.expected);
    track_own_inputs(lesson.cursor);
    if (is_finite(lesson.plain[profile])) {
      write_penalties(linear_penalty);
      linear_.learn(time_of_day, row_.data(), load - lesson.plain[profile], weight(lesson, linear, load),
                    penalties_.data(), scratch_.data());
    }
    write_penalties(adaptive_penalty);
    if (adaptive_.learn(time_of_day, &row_[RowLayout::calendar], load, weight(lesson, adaptive, load),
                        &penalties_[RowLayout::calendar], scratch_.data())) {
      track_importance();
    }
    corrector_.update(grid, lesson.cursor.slot, errors_of(lesson, load));
    features_.pass(lesson.cursor, load);
    return load;
  }

  /// The same for an earlier interval, of which `before` was learned. That is missing if nothing was.
  LOADCAST_COLD T learn_late(const Lesson& lesson, T measured, T before) noexcept {
    const Duration time_of_day = lesson.cursor.moment.time_of_day;
    const T load = SpikeGuard<T>(guard_).clip(time_of_day, step_hours_, measured, lesson.expected);
    Values errors = errors_of(lesson, load);
    if (is_finite(before)) {
      // The terms of earlier days now hold this very day, so only the others can be told of the difference.
      const T knee = robust_knee * guard_.error_scale(time_of_day);
      const T shift =
          std::clamp(load - lesson.expected, -knee, knee) - std::clamp(before - lesson.expected, -knee, knee);
      linear_.shift_target(time_of_day, row_.data(), RowLayout::calendar, layout().drivers, shift);
      adaptive_.shift_target(time_of_day, &row_[RowLayout::calendar], 0, layout().drivers - RowLayout::calendar, shift);
      errors.fill(load - before);
    } else {
      if (is_finite(lesson.plain[profile])) {
        linear_.add(time_of_day, row_.data(), load - lesson.plain[profile], weight(lesson, linear, load),
                    scratch_.data());
      }
      adaptive_.add(time_of_day, &row_[RowLayout::calendar], load, weight(lesson, adaptive, load), scratch_.data());
    }
    if (all_finite<T>(errors)) {
      corrector_.history_.revise(lesson.cursor.slot, time_of_day, errors, is_finite(before));
    }
    features_.pass_late(lesson.cursor, load, before);
    return load;
  }

  /// Takes the daily shape afresh from the loads since `first`. Learned bit by bit, a new habit would give the
  /// regressions weeks of terms far beyond all others, and those would rule their slopes for months.
  LOADCAST_COLD void take_shape(const Timeline<T>& timeline, Slot first, T unit) noexcept {
    features_.forget_days();
    adaptive_.clear();
    Cursor cursor = this->cursor();
    features_.rewind(first, cursor);
    for (Slot slot = first; slot < timeline.end(); ++slot) {
      features_.advance(timeline, slot, cursor);
      features_.pass(cursor, timeline.load(slot) / unit);
    }
  }

  const Cursor& cursor() const noexcept { return features_.cursor(); }

  /// Moves the cursor on to `target` and forecasts it. `row()` and `explain` then speak of that target.
  /// `position` is that of its lead from the timeline's latest load.
  Outlook look(const Timeline<T>& timeline, Slot target, LeadGrid::Position<T> position, Cursor& cursor) noexcept {
    const Slot lead = corrector_.lead_of(target);
    if (lead != target - timeline.latest()) [[unlikely]] {  // That load was not learned.
      position = corrector_.pending_.leads().template locate<T>(lead);
    }
    features_.advance(timeline, target, cursor);
    const T usual = write_row(timeline, cursor);
    // This comes between, since packs cannot be read from a row whose values have only just been stored.
    const Values corrections = corrector_.correction(lead, position, cursor.moment);
    const bool informed = inputs_suffice(cursor);
    Values plain = plain_forecasts(cursor, usual);
    if (!informed) {
      plain[linear] = plain[adaptive] = missing<T>();
    }
    const T excess = guard_.excess_after(static_cast<T>(target - corrector_.history().latest()) * step_hours_);
    const auto corrected = [&](Member member) { return plain[member] + corrections[member] + excess; };
    return {plain, {corrected(linear), corrected(adaptive), corrected(no_weather), corrected(profile)}, informed};
  }

  /// Splits `linear`, or `no_weather` where that sleeps.
  LinearParts<T> explain(const Outlook& outlook, const Cursor& cursor) const noexcept {
    const bool blind = !is_finite(outlook.plain[linear]);
    const T total = outlook.corrected[blind ? no_weather : linear];
    const auto effect = [&](std::size_t first, std::size_t last) {
      return linear_.effect(cursor.moment.time_of_day, row_.data(), first, last, blind);
    };
    const T weather = effect(RowLayout::sun, blind ? layout().inputs : layout().size);
    const T recent = effect(0, RowLayout::calendar) + total - outlook.plain[blind ? no_weather : linear];
    return {.calendar = total - weather - recent, .weather = is_finite(total) ? weather : total, .recent_load = recent};
  }

  const RowLayout& layout() const noexcept { return features_.layout(); }
  std::span<const T> row() const noexcept { return row_.span(); }
  const SpikeGuard<T>& guard() const noexcept { return guard_; }
  const ErrorHistory<T, count>& errors() const noexcept { return corrector_.history(); }

  /// An input at the last interval that was learned, and one over its usual spread.
  T present_input(std::size_t input) const noexcept { return features_.cursor().inputs[input].now; }
  T input_scale(std::size_t input) const noexcept {
    if (layout().kinds[input] != InputKind::own) {
      return detail::input_scale<T>(layout().kinds[input]);
    }
    return own_spread_[input].value > 0 ? 1 / std::sqrt(own_spread_[input].value) : 0;
  }

  void archive(Archive& archive) noexcept {
    const std::size_t inputs = layout().input_count;
    required_section(archive, "profile", 1, features_);
    required_section(archive, "linear", 1, linear_);  // `no-weather` is part of it.
    required_section(archive, "adaptive", 1, adaptive_);
    required_section(archive, "correction", 1, corrector_);
    required_section(archive, "scales", 1, guard_, std::span(importance_).first(inputs),
                     std::span(own_spread_).first(inputs));
  }

 private:
  using Corrector = ErrorCorrector<T, count>;
  using Shape = typename HourlyRidge<T>::Shape;

  static constexpr T robust_knee = T{1.5F};  // In usual errors: about Huber's 1.345 standard deviations.

  // In days' worth of a term's usual square. `adaptive` has fewer terms, and fewer days to overcome its penalty.
  static constexpr T linear_penalty = T{0.5F};
  static constexpr T adaptive_penalty = T{0.3F};
  static constexpr T flag_penalty = T{0.5F};  // Half a day, so that one holiday already teaches.
  static constexpr T spread_penalty =
      T{0.2F};  // Of the load's variance, for its own terms, which are large on odd days.

  static constexpr T neighbour_weight = T{0.2F};  // Slopes change little from hour to hour.
  static constexpr T linear_pooled_days = 4;      // Of the whole day's scatter: it rules only the first week.
  static constexpr T adaptive_pooled_days = 2;
  static constexpr T anomaly_prior = T{0.3F};    // The share of yesterday's anomaly that most sites repeat.
  static constexpr T tolerated_loss = T{0.25F};  // Of the inputs' effect. With less lacking, stand-ins beat no inputs.
  static constexpr T importance_solves = 48;     // Two days, so that each hour counts.
  static constexpr T own_spread_hours = 24 * 120;  // As long as `linear` remembers.

  static Shape linear_shape(const RowLayout& layout, T half_life_days) noexcept {
    return {.inputs = layout.size,
            .leading = layout.inputs,
            .half_life_days = half_life_days,
            .neighbours = neighbour_weight,
            .whole_day = linear_pooled_days,
            .first_prior = anomaly_prior};
  }

  static Shape adaptive_shape(const RowLayout& layout, T half_life_days) noexcept {
    return {.inputs = layout.drivers - RowLayout::calendar,
            .half_life_days = half_life_days,
            .neighbours = neighbour_weight,
            .whole_day = adaptive_pooled_days};
  }

  /// Large errors weigh less, which moves the fit from the mean towards the median.
  T weight(const Lesson& lesson, Member member, T load) const noexcept {
    const T size = is_finite(lesson.plain[member]) ? std::abs(load - lesson.plain[member]) : 0;
    const T knee = robust_knee * guard_.error_scale(lesson.cursor.moment.time_of_day);
    return size > knee && knee > 0 ? knee / size : 1;
  }

  static Values errors_of(const Lesson& lesson, T load) noexcept {
    Values errors;
    std::ranges::transform(lesson.plain, errors.begin(), [&](T forecast) { return load - forecast; });
    return errors;
  }

  T write_row(const Timeline<T>& timeline, const Cursor& cursor) noexcept {
    return features_.write_row(timeline.site(), timeline.grid(), cursor, row_.span());
  }

  /// From the row, and the profile's load that came with it.
  Values plain_forecasts(const Cursor& cursor, T usual) const noexcept {
    const auto hour = linear_.locate(cursor.moment.time_of_day);
    return {usual + linear_.predict(hour, row_.data()),
            adaptive_.ready(hour) ? adaptive_.predict(hour, &row_[RowLayout::calendar]) : missing<T>(),
            usual + linear_.predict_from_leading(hour, row_.data()), usual};
  }

  /// Whether the inputs that are known carry most of the inputs' effect. One that never came has none.
  bool inputs_suffice(const Cursor& cursor) const noexcept {
    T lost = 0;
    T total = 0;
    for (std::size_t input = 0; cursor.lacking != 0 && input < layout().input_count; ++input) {
      lost += ((cursor.lacking >> input) & 1U) != 0 ? importance_[input] : 0;
      total += importance_[input];
    }
    return lost <= tolerated_loss * total;
  }

  void track_importance() noexcept {
    std::size_t first = layout().inputs - RowLayout::calendar;
    for (std::size_t input = 0; input < layout().input_count; ++input) {
      const std::size_t last = first + term_count(layout().kinds[input]);
      if (const T explained = adaptive_.explained(std::exchange(first, last), last); is_finite(explained)) {
        importance_[input] += (explained - importance_[input]) / importance_solves;
      }
    }
  }

  void track_own_inputs(const Cursor& cursor) noexcept {
    for (std::size_t input = 0; input < layout().input_count; ++input) {
      if (layout().kinds[input] == InputKind::own) {
        own_spread_[input].add(square(cursor.inputs[input].now - cursor.inputs[input].day), step_hours_,
                               own_spread_hours);
      }
    }
  }

  /// The load and the host's inputs have no known unit, so their penalties follow their spread.
  void write_penalties(T strength) noexcept {
    penalties_.fill(strength);
    std::fill_n(penalties_.begin(), RowLayout::calendar,
                square(guard_.error_scale()) + (spread_penalty * square(guard_.spread())));
    std::fill_n(&penalties_[RowLayout::calendar], DayFacts<T>::flag_count, flag_penalty);
    T* terms = penalties_.data() + layout().inputs;
    T* drivers = penalties_.data() + layout().drivers;
    for (std::size_t input = 0; input < layout().input_count; ++input) {
      const InputKind kind = layout().kinds[input];
      const T penalty = kind == InputKind::own ? strength * own_spread_[input].value : strength;
      terms = std::fill_n(terms, term_count(kind), penalty);
      drivers = std::fill_n(drivers, 2 * driver_count(kind), penalty);
    }
  }

  OnlineFeatures<T> features_;
  HourlyRidge<T> linear_;
  HourlyRidge<T> adaptive_;
  Corrector corrector_;
  SpikeGuard<T> guard_;
  std::array<T, max_inputs> importance_{};
  std::array<FadingMean<T>, max_inputs> own_spread_{};
  T step_hours_ = 0;
  Array<T> row_;
  Array<T> penalties_;
  Array<T> scratch_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
