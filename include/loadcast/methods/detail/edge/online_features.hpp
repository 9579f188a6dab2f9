#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <loadcast/features/day_type_profile.hpp>
#include <loadcast/methods/detail/edge/day_facts.hpp>
#include <loadcast/methods/detail/edge/input_terms.hpp>
#include <loadcast/models/detail/running_scatter.hpp>
#include <loadcast/series/timeline.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Where each kind of term lies in a site's row: load, calendar, sun, inputs, drivers.
/// So the terms that need no input come first, and those that need no earlier day lie together.
struct RowLayout {
  /// The terms of the load, from the last day that was measured at the target's time. An anomaly is the load minus
  /// the profile.
  enum Term : std::uint8_t {
    anomaly,
    anomaly_of_other_shape,  // Again, where that day was off and this is not, or the reverse.
    earlier_anomaly,
    anomaly_of_hours,
    anomaly_of_day,
    load_of_other_shape,
    last_week,
    weekday_anomaly,
    lasting_profile,
  };
  static constexpr std::size_t calendar = lasting_profile + 1;
  static constexpr std::size_t sun = calendar + DayFacts<float>::flag_count;

  std::array<InputKind, max_inputs> kinds{};
  std::size_t input_count = 0;
  std::size_t driver_total = 0;
  std::size_t inputs = 0;
  std::size_t drivers = 0;
  std::size_t size = 0;

  RowLayout() = default;
  explicit RowLayout(const Site& site) noexcept : inputs(sun + (site.location ? 3 : 0)), drivers(inputs) {
    for (const WeatherChannel channel : weather_channels) {
      if (site.weather[channel]) {
        kinds[input_count++] = static_cast<InputKind>(channel);
      }
    }
    for (std::size_t own = 0; own < site.own_inputs; ++own) {
      kinds[input_count++] = InputKind::own;
    }
    for (std::size_t input = 0; input < input_count; ++input) {
      drivers += term_count(kinds[input]);
      driver_total += driver_count(kinds[input]);
    }
    size = drivers + (2 * driver_total);
  }
};

/// Turns any interval ahead into a row for the online models, in constant time and memory.
///
/// Earlier days are kept in tables by time of day and of week on the site's clock. Each entry is the newest that was
/// measured there, so clock changes, gaps and horizons beyond a day need no special case.
template <Real T>
class OnlineFeatures {
 public:
  /// The inputs as they stand at one interval. It walks forward through the weather forecast.
  struct Cursor {
    Slot slot = 0;
    Moment moment{};
    std::size_t step_of_day = 0;
    DayFacts<T> day{};
    std::uint32_t calendar = 0;  ///< The revision that `day` is from.
    std::array<Smoothed<T>, max_inputs> inputs{};
    std::uint32_t lacking = 0;  ///< A bit for each input that is unknown here, and stood in for by its usual value.
    std::uint32_t seen = 0;     ///< A bit for each input that has ever been known.
  };

  static std::size_t memory_needed(const Site& site) noexcept {
    const RowLayout layout(site);
    return DayTypeProfile<T>::memory_needed(site, recent_options(layout)) + DayTypeProfile<T>::memory_needed(site) +
           bytes_for<T>(site.steps_per_day() * (note_drivers + layout.driver_total)) +
           bytes_for<T>(site.steps_per_day() * 7 * 2);
  }

  LOADCAST_COLD Status allocate(const Site& site, Memory& memory) noexcept {
    layout_ = RowLayout(site);
    step_ = static_cast<std::uint32_t>(site.step.count());
    steps_per_day_ = site.steps_per_day();
    const T hours = static_cast<T>(step_) / 3600;
    std::ranges::transform(half_life_hours, rates_.begin(),
                           [&](T half_life) { return 1 - retention(hours, half_life); });
    auto recent = DayTypeProfile<T>::create(site, recent_options(layout_), memory);
    LOADCAST_TRY(recent);
    recent_ = std::move(*recent);
    auto lasting = DayTypeProfile<T>::create(site, {.half_life_days = lasting_days}, memory);
    LOADCAST_TRY(lasting);
    lasting_ = std::move(*lasting);
    LOADCAST_TRY(last_day_.allocate(memory, steps_per_day_ * (note_drivers + layout_.driver_total)));
    return last_week_.allocate(memory, steps_per_day_ * 7 * 2, missing<T>());
  }

  const RowLayout& layout() const noexcept { return layout_; }

  /// A cursor at the last interval that was passed.
  const Cursor& cursor() const noexcept { return present_; }

  /// Prepares to move to an interval that may have been passed: from some hours before it, so that the means settle.
  void rewind(Slot target, Cursor& cursor) const noexcept {
    cursor.slot = target <= cursor.slot ? target - 1 - static_cast<Slot>(steps_per_day_ / 4) : cursor.slot;
  }

  /// Moves to `target`. Over a long way only the last days are walked, since the means have forgotten the rest.
  void advance(const Timeline<T>& timeline, Slot target, Cursor& cursor) noexcept {
    const Slot first = cursor.slot < target ? cursor.slot + 1 : target;
    for (Slot slot = std::max(first, target - static_cast<Slot>(walked_days * steps_per_day_)); slot <= target;
         ++slot) {
      cursor.slot = slot;
      cursor.lacking = 0;
      const InputsAt<T> values(timeline, slot);
      for (std::size_t input = 0; input < layout_.input_count; ++input) {
        if (const T value = values[input]; is_finite(value) && ((cursor.seen >> input) & 1U) != 0) [[likely]] {
          smooth(value, cursor.inputs[input]);
        } else {
          start_or_stand_in(timeline, input, value, cursor);
        }
      }
    }
    locate(timeline, cursor);
  }

  /// Writes the row at the cursor, and returns the profile's load there, which the load terms are measured from.
  /// That is missing until this time of day has been seen.
  T write_row(const Site& site, const Grid& grid, const Cursor& cursor, std::span<T> row) const noexcept {
    std::memcpy(&row[RowLayout::calendar], cursor.day.flags.data(), sizeof cursor.day.flags);
    const T sun = site.location ? write_sun(grid.start(cursor.slot) + (site.step / 2), *site.location, row.data()) : 0;
    T* out = row.data() + layout_.inputs;
    for (std::size_t input = 0; input < layout_.input_count; ++input) {
      // One that has never come stays 0, or its terms for days off would pass for an effect.
      const InputKind kind = layout_.kinds[input];
      const bool seen = ((cursor.seen >> input) & 1U) != 0;
      out = seen ? write_terms(kind, cursor.inputs[input], cursor.day.flags[0], sun, out)
                 : std::fill_n(out, term_count(kind), T{0});
    }
    const std::span<const T> usual = means_at(recent_, cursor);
    if (usual.empty()) {
      std::fill_n(row.data(), RowLayout::calendar, T{0});
      std::fill_n(out, 2 * layout_.driver_total, T{0});
      return missing<T>();
    }
    const T profile = usual[0];
    const std::span<const T> note = last_day_.row(cursor.step_of_day, note_drivers + layout_.driver_total);
    const T fresh = freshness(day_number(cursor) - note[note_day]);
    const bool other_shape = note[note_off] != cursor.day.flags[0];
    row[RowLayout::anomaly] = fresh * note[note_anomaly];
    row[RowLayout::anomaly_of_other_shape] = other_shape ? row[RowLayout::anomaly] : 0;
    row[RowLayout::earlier_anomaly] = fresh * note[note_earlier_anomaly];
    row[RowLayout::anomaly_of_hours] = fresh * note[note_hours];
    row[RowLayout::anomaly_of_day] = fresh * note[note_whole_day];
    row[RowLayout::load_of_other_shape] = other_shape ? fresh * (note[note_load] - profile) : 0;
    const std::span<const T> week = last_week_.row(step_of_week(cursor), 2);
    const bool like_last_week = is_finite(week[0]) && !cursor.day.holiday;
    row[RowLayout::last_week] = like_last_week ? week[0] - profile : 0;
    row[RowLayout::weekday_anomaly] = like_last_week ? week[1] : 0;
    const std::span<const T> lasting = means_at(lasting_, cursor);
    row[RowLayout::lasting_profile] = lasting.empty() ? 0 : lasting[0] - profile;
    // The early exit keeps compilers from setting up a vector loop for so few.
    for (std::size_t driver = 0; driver < max_drivers; ++driver) {
      if (driver == layout_.driver_total) {
        break;
      }
      *out++ = usual[driver + 1];
      *out++ = fresh * note[note_drivers + driver];
    }
    return profile;
  }

  /// Makes the cursor's interval the last that was passed, and remembers its load unless that is missing.
  void pass(const Cursor& cursor, T load) noexcept {
    present_ = cursor;
    if (is_finite(load)) {
      remember(cursor, load, 0);
    }
  }

  /// Remembers the load of an interval that has been passed, in place of `before` unless that is missing.
  LOADCAST_COLD void pass_late(const Cursor& cursor, T load, T before) noexcept {
    const std::size_t days = static_cast<std::size_t>(std::max<Slot>(present_.slot - cursor.slot, 0)) / steps_per_day_;
    const std::span<T> note = note_at(cursor.step_of_day);
    const T faded = std::exp(-rates_[3] * static_cast<T>(present_.slot - cursor.slot));
    if (!is_finite(before)) {
      // The running means are the present's. Those of the interval before stand in for this one's own.
      const std::span<const T> previous = note_at((cursor.step_of_day + steps_per_day_ - 1) % steps_per_day_);
      const T hours = std::exchange(anomaly_hours_, previous[note_hours]);
      const T day = std::exchange(anomaly_day_, previous[note_whole_day]);
      remember(cursor, load, days);
      anomaly_hours_ = hours;
      anomaly_day_ = day;
      return;
    }
    const T shift = load - before;
    recent_.revise(cursor.day.shape, cursor.moment.time_of_day, shift, static_cast<T>(days));
    lasting_.revise(cursor.day.shape, cursor.moment.time_of_day, shift, static_cast<T>(days));
    anomaly_day_ += rates_[3] * faded * shift;
    if (note[note_day] == day_number(cursor)) {
      note[note_load] += shift;
      note[note_anomaly] += shift;
    }
    note[note_earlier_anomaly] += days == 1 ? shift : 0;
    if (const std::span<T> week = last_week_.row(step_of_week(cursor), 2); !cursor.day.holiday && days < 7) {
      week[0] = load;
      week[1] += weekday_rate * shift;
    }
  }

  void forget_days() noexcept {
    recent_.cells_.fill(0);
    lasting_.cells_.fill(0);
  }

  void archive(Archive& archive) noexcept {
    archive(present_.slot, std::span(present_.inputs).first(layout_.input_count), present_.seen, anomaly_hours_,
            anomaly_day_, recent_, lasting_, last_day_.span(), last_week_.span());
    archive.check(present_.slot > -(Slot{1} << 40U) && present_.slot < (Slot{1} << 40U));
  }

 private:
  /// What is noted for each time of day.
  enum Note : std::uint8_t {
    note_day,
    note_off,
    note_load,
    note_anomaly,
    note_earlier_anomaly,
    note_hours,
    note_whole_day,
    note_drivers,
  };

  // Of an input's two means, as rooms and walls answer; then of the anomaly's, for the last hours and the last day.
  static constexpr std::array<T, 4> half_life_hours{T{1.5F}, 24, T{1.5F}, 12};
  static constexpr double recent_days = 5;       // The profile's half-life: it follows the season, yet averages noise.
  static constexpr double lasting_days = 60;     // That of the profile which tells how much of the first is noise.
  static constexpr std::size_t walked_days = 3;  // After which an eighth of an input's daily mean is left.
  // These give the sun's terms about the spread of the weather's, so that one penalty suits all.
  static constexpr T sun_scale = 10;
  static constexpr T dusk_scale = 8;
  static constexpr T season_scale = 40;
  static constexpr T weekday_rate = T{0.08F};  // A weekday's own habit shows only over some months.

  /// Returns the clear-sky irradiance in kW/m².
  LOADCAST_NOINLINE static T write_sun(Instant time, const Location& location, T* row) noexcept {
    const T height = sun_height<T>(time, location);
    const T sun = clear_sky_irradiance(height) / 1000;
    row[RowLayout::sun] = sun_scale * sun;
    row[RowLayout::sun + 1] = std::clamp<T>(dusk_scale * height, -1, 1);  // Dusk, when lights go on.
    // The profile lags about a week behind the season.
    row[RowLayout::sun + 2] =
        season_scale * (sun - (clear_sky_irradiance<T>(time - std::chrono::days(7), location) / 1000));
    return sun;
  }

  std::span<T> note_at(std::size_t step) noexcept { return last_day_.row(step, note_drivers + layout_.driver_total); }

  static DayTypeProfileOptions recent_options(const RowLayout& layout) noexcept {
    return {.half_life_days = recent_days, .columns = 1 + layout.driver_total};
  }

  static T day_number(const Cursor& cursor) noexcept {
    return static_cast<T>(static_cast<std::int32_t>(cursor.moment.date.time_since_epoch().count()));
  }

  /// 1 for yesterday, and less for each day before.
  static T freshness(T age_in_days) noexcept { return 2 / (1 + std::max<T>(std::abs(age_in_days), 1)); }

  static std::span<const T> means_at(const DayTypeProfile<T>& profile, const Cursor& cursor) noexcept {
    return profile.means(profile.place(cursor.day.shape, cursor.step_of_day));
  }

  std::size_t step_of_week(const Cursor& cursor) const noexcept {
    return (cursor.day.weekday * steps_per_day_) + cursor.step_of_day;
  }

  /// Remembers a load from `days` whole days before the present.
  void remember(const Cursor& cursor, T load, std::size_t days) noexcept {
    std::array<T, 1 + max_drivers> values{load};
    T* end = &values[1];
    for (std::size_t input = 0; input < layout_.input_count; ++input) {
      end = write_drivers(layout_.kinds[input], cursor.inputs[input], end);
    }
    const std::span<const T> today(values.data(), end);
    const std::span<const T> known = means_at(recent_, cursor);
    const std::span<const T> usual = known.empty() ? today : known;
    const T anomaly = load - usual[0];
    anomaly_hours_ += rates_[2] * (anomaly - anomaly_hours_);
    anomaly_day_ += rates_[3] * (anomaly - anomaly_day_);

    if (const std::span<T> note = note_at(cursor.step_of_day); days == 0 || note[note_day] < day_number(cursor)) {
      note[note_earlier_anomaly] = note[note_anomaly];
      note[note_day] = day_number(cursor);
      note[note_off] = cursor.day.flags[0];
      note[note_load] = load;
      note[note_anomaly] = anomaly;
      note[note_hours] = anomaly_hours_;
      note[note_whole_day] = anomaly_day_;
      for (std::size_t driver = 0; driver < layout_.driver_total; ++driver) {
        note[note_drivers + driver] = today[driver + 1] - usual[driver + 1];
      }
    }
    if (!cursor.day.holiday && days < 7) {
      const std::span<T> week = last_week_.row(step_of_week(cursor), 2);
      week[1] = is_finite(week[0]) ? week[1] + (weekday_rate * (anomaly - week[1])) : 0;
      week[0] = load;
    }
    static_cast<void>(recent_.update(cursor.day.shape, cursor.moment.time_of_day, today));
    static_cast<void>(lasting_.update(cursor.day.shape, cursor.moment.time_of_day, today.first(1)));
  }

  void locate(const Timeline<T>& timeline, Cursor& cursor) noexcept {
    cursor.moment = timeline.grid().moment(cursor.slot);
    cursor.step_of_day = static_cast<std::uint32_t>(cursor.moment.time_of_day.count()) / step_;
    if (cursor.day.date != cursor.moment.date || cursor.calendar != timeline.calendar_revision()) {
      cursor.day = days_.at(timeline, cursor.moment.date);
      cursor.calendar = timeline.calendar_revision();
    }
  }

  void smooth(T value, Smoothed<T>& input) const noexcept {
    input = {value, input.hours + (rates_[0] * (value - input.hours)), input.day + (rates_[1] * (value - input.day))};
  }

  /// For an input's first value, and for one that is missing.
  LOADCAST_NOINLINE void start_or_stand_in(const Timeline<T>& timeline, std::size_t input, T value,
                                           Cursor& cursor) noexcept {
    const std::uint32_t bit = 1U << input;
    if (is_finite(value)) {
      cursor.inputs[input] = {value, value, value};
      cursor.seen |= bit;
      return;
    }
    cursor.lacking |= bit;
    if ((cursor.seen & bit) != 0) {
      locate(timeline, cursor);
      smooth(usual_input(input, cursor), cursor.inputs[input]);
    }
  }

  /// What recent days had at this time: an unknown noon is sunny as usual, not dark.
  T usual_input(std::size_t input, const Cursor& cursor) const noexcept {
    const std::span<const T> usual = means_at(recent_, cursor);
    std::size_t column = 1;
    for (std::size_t earlier = 0; earlier < input; ++earlier) {
      column += driver_count(layout_.kinds[earlier]);
    }
    return usual.empty() ? cursor.inputs[input].day : usual[column] / input_scale<T>(layout_.kinds[input]);
  }

  RowLayout layout_;
  std::uint32_t step_ = 1;
  std::size_t steps_per_day_ = 0;
  std::array<T, 4> rates_{};
  Cursor present_;
  DayFactsCache<T> days_;
  T anomaly_hours_ = 0;
  T anomaly_day_ = 0;
  DayTypeProfile<T> recent_;
  DayTypeProfile<T> lasting_;
  Array<T> last_day_;
  Array<T> last_week_;  // For each time of week: the last load, and the mean anomaly.
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
