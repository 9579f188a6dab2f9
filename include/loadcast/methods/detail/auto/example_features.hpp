#pragma once

#include <cassert>
#include <cmath>
#include <cstddef>
#include <loadcast/methods/edge.hpp>
#include <numbers>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Describes one online forecast as a row for the trained members of `auto`.
/// Loads are in units of the usual error, so examples stay valid when the site grows. Every value lies in [-1, 1].
template <Real T>
class ExampleFeatures {
  using Ensemble = OnlineEnsemble<T>;
  using Members = typename Ensemble::Members;
  using Errors = ErrorHistory<T, Members::count>;

 public:
  /// What the pretrained network says, less the online forecast, and its band.
  using Pretrained = std::array<T, 3>;

  static std::size_t width(const Site& site) noexcept { return online_width(site) + std::tuple_size_v<Pretrained>; }

  /// The columns before those of the pretrained network, which are all that release 1.0 had.
  static std::size_t online_width(const Site& site) noexcept {
    const RowLayout layout(site);
    const std::size_t time = 9 + (layout.inputs - RowLayout::calendar);
    constexpr std::size_t recent_load = 23;
    return time + (2 * Members::count) + recent_load + (6 * layout.input_count);
  }

  /// The unit of loads and errors, or 0 while it is unknown.
  static T unit(const Members& members) noexcept { return members.errors().scale(); }

  static void write(const Timeline<T>& timeline, const Ensemble& ensemble, const typename Ensemble::Answer& answer,
                    const typename Members::Cursor& cursor, const Pretrained& pretrained, T* out) noexcept {
    ExampleFeatures row(ensemble.members(), out);
    row.add_time(timeline.site(), answer.lead, cursor);
    row.add_members(answer);
    row.add_recent_load(timeline, ensemble.unit(), answer, cursor);
    row.add_inputs(timeline, cursor);
    for (const T load : pretrained) {
      row.add_load(load);
    }
    assert(row.out_ == out + width(timeline.site()));
  }

 private:
  ExampleFeatures(const Members& members, T* out) noexcept
      : members_(members), out_(out), per_unit_(1 / unit(members)) {}

  void add(T value) noexcept { *out_++ = value; }

  /// Linear near 0, and bounded: a spike cannot throw the network.
  LOADCAST_NOINLINE void add_squashed(T value) noexcept {
    const T clip = is_finite(value) ? std::clamp<T>(value, -1000, 1000) : 0;
    add(clip / (2 + std::abs(clip)));
  }

  void add_load(T value) noexcept { add_squashed(value * per_unit_); }

  void add_time(const Site& site, Slot lead, const typename Members::Cursor& cursor) noexcept {
    constexpr T turn = 2 * std::numbers::pi_v<T>;
    const T phase = static_cast<T>(cursor.moment.time_of_day.count()) / 86400;
    const T hours = static_cast<T>(lead) * static_cast<T>(site.step.count()) / 3600;
    const T sine = std::sin(turn * phase);
    const T cosine = std::cos(turn * phase);
    add(std::min<T>(std::log(hours) / 4, 1));
    add((2 * phase) - 1);
    add(sine);
    add(cosine);
    add(2 * sine * cosine);
    add(square(cosine) - square(sine));
    add(static_cast<T>(static_cast<std::int32_t>(cursor.moment.time_of_day.count()) % 3600) / 3600);
    add((static_cast<T>(cursor.day.weekday) / 3) - 1);
    add(std::abs((4 * cursor.day.season) - 2) - 1);
    for (std::size_t term = RowLayout::calendar; term < members_.layout().inputs; ++term) {
      add_squashed(members_.row()[term]);
    }
  }

  void add_members(const typename Ensemble::Answer& answer) noexcept {
    for (std::size_t member = 0; member < Members::count; ++member) {
      add_load(answer.outlook.corrected[member] - answer.value);
      add_load(answer.outlook.plain[member] - answer.value);
    }
  }

  void add_recent_load(const Timeline<T>& timeline, T meter_unit, const typename Ensemble::Answer& answer,
                       const typename Members::Cursor& cursor) noexcept {
    const SpikeGuard<T>& guard = members_.guard();
    const auto load = [&](Slot back) { return timeline.load(timeline.latest() - back) / meter_unit; };
    const T profile = answer.outlook.plain[Members::profile];
    const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
    const auto earlier = [&](Slot days) {
      const Slot back = (days + ((answer.lead - 1) / per_day)) * per_day;
      return load(back - answer.lead) - load(back);
    };
    add_squashed((answer.value - guard.level()) / guard.spread());
    add_squashed((load(0) - guard.level()) / guard.spread());
    add_squashed(4 * unit(members_) / guard.spread());
    add_load(load(0) - answer.value);
    add_load(2 * (load(0) - load(1)));
    add_load(2 * (load(1) - load(2)));
    add_load(load(0) + earlier(1) - answer.value);

    const std::span<const T> row = members_.row();
    for (const std::size_t term : {RowLayout::anomaly, RowLayout::earlier_anomaly, RowLayout::anomaly_of_day,
                                   RowLayout::weekday_anomaly, RowLayout::lasting_profile}) {
      add_load(row[term]);
    }
    add_load(row[RowLayout::last_week] + profile - answer.value);
    const auto errors = members_.errors().terms_for(cursor.moment);
    for (const std::size_t term : {Errors::last, Errors::previous, Errors::hours, Errors::half_day, Errors::days,
                                   Errors::day_before, Errors::usual, Errors::day_before_last, Errors::size}) {
      add_load(errors[term][Members::linear]);
    }
    add_load(members_.errors().unrest());
  }

  void add_inputs(const Timeline<T>& timeline, const typename Members::Cursor& cursor) noexcept {
    const RowLayout& layout = members_.layout();
    const T* drivers = members_.row().data() + layout.drivers;
    const auto hour = static_cast<Slot>(timeline.site().steps_in(std::chrono::hours(1)));
    for (std::size_t input = 0; input < layout.input_count; ++input) {
      const InputKind kind = layout.kinds[input];
      const T scale = members_.input_scale(input);
      const Smoothed<T>& now = cursor.inputs[input];
      const T middle = kind == InputKind::temperature ? 14 : (kind == InputKind::humidity ? 70 : 0);
      add_squashed((now.now - middle) * scale);
      add_squashed((now.day - middle) * scale);
      add_squashed(2 * (now.now - now.hours) * scale);
      add_squashed((now.now - members_.present_input(input)) * scale);
      add_squashed(2 * (now.now - (drivers[0] / detail::input_scale<T>(kind))) * scale);
      add_squashed(4 * (now.now - timeline.input(input, cursor.slot - hour)) * scale);
      drivers += 2 * driver_count(kind);
    }
  }

  const Members& members_;
  T* out_;
  T per_unit_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
