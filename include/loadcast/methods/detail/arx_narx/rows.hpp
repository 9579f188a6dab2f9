#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/features/comfort.hpp>
#include <loadcast/methods/arx_narx_options.hpp>
#include <loadcast/methods/detail/earlier_days.hpp>
#include <loadcast/methods/detail/load_range.hpp>
#include <loadcast/methods/detail/usable_inputs.hpp>
#include <optional>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The inputs and the target of `arx-narx`. The network takes the first columns alone: it has one row a day to learn
/// from, too few for the rare kinds of day.
template <Real T>
class ArxNarxRows {
  static constexpr std::size_t calendar_columns = 13;
  static constexpr std::size_t months = 12;

 public:
  static constexpr std::size_t most_network_columns(std::size_t inputs) noexcept { return 6 + inputs; }
  static constexpr std::size_t most_columns(std::size_t inputs) noexcept {
    return most_network_columns(inputs) + calendar_columns + months + 1;
  }
  using Row = std::array<T, most_columns(UsableInputs<T>::capacity)>;

  ArxNarxRows() = default;

  /// Months are inputs once each has been seen.
  ArxNarxRows(const Timeline<T>& timeline, const ArxNarxOptions& options, Slot first) noexcept
      : range_(timeline, first),
        inputs_(timeline, first),
        bases_{static_cast<T>(options.heating_base), static_cast<T>(options.cooling_base)},
        monthly_(timeline.end() - first >= days_for_months * static_cast<Slot>(timeline.site().steps_per_day())),
        logarithmic_(options.transform == LoadTransform::log ||
                     (options.transform == LoadTransform::automatic && range_.low() > range_.high() / max_log_ratio)) {}

  /// Makes the mean load of the 52 weeks before the last an input, and gives its value for the rows that follow.
  void set_yearly_mean(T load) noexcept { yearly_mean_ = yearly_mean_scale * range_.to_unit(load); }

  std::size_t network_width(const Timeline<T>& timeline) const noexcept {
    return (inputs_.has(timeline.input_of(WeatherChannel::temperature)) ? 6 : 3) + inputs_.count(timeline);
  }

  std::size_t width(const Timeline<T>& timeline) const noexcept {
    return network_width(timeline) + calendar_columns + (monthly_ ? months : 0) + (yearly_mean_ ? 1 : 0);
  }

  /// Both return the end of what they wrote. The weather is that of `slot`.
  T* write_network_row(const Timeline<T>& timeline, DayKinds& kinds, Date date, Slot slot, T* row) const noexcept {
    *row++ = T(kinds.off(date));
    *row++ = T(kinds(date) == DayShape::saturday);
    *row++ = T(kinds.off(date - std::chrono::days(1)));
    const auto temperature = timeline.input_of(WeatherChannel::temperature);
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      if (inputs_.has(input)) {
        row = input == temperature ? write_degrees(timeline, input, slot, row)
                                   : std::fill_n(row, 1, inputs_.standardised(timeline, input, slot));
      }
    }
    return row;
  }

  T* write_row(const Timeline<T>& timeline, DayKinds& kinds, Date date, Slot slot, T* row) const noexcept {
    using std::chrono::days;
    row = write_network_row(timeline, kinds, date, slot, row);
    const Site& site = timeline.site();
    const DayType type = site.holidays.day_type(date);
    const std::chrono::year_month_day civil(date);
    const Instant time = timeline.grid().start(slot);
    row = one_hot(row, 7, type == DayType::holiday ? 7 : std::chrono::weekday(date).c_encoding());
    for (const bool flag : {type == DayType::holiday, type == DayType::bridge_day,
                            site.holidays.is_holiday(date + days(1)), site.holidays.is_holiday(date - days(1)),
                            civil.month() == std::chrono::December && civil.day() >= christmas_eve,
                            site.zone.offset(time) != site.zone.offset(time - clock_change_effect)}) {
      *row++ = T(flag);
    }
    row = one_hot(row, monthly_ ? months : 0, unsigned{civil.month()} - 1);
    return std::fill_n(row, yearly_mean_ ? 1 : 0, yearly_mean_.value_or(0));
  }

  T to_target(T load) const noexcept {
    if (!logarithmic_) {
      return range_.to_unit(load);
    }
    return is_finite(load) && load > 0 ? std::log(load) : missing<T>();
  }

  T to_load(T target) const noexcept {
    return range_.from_unit(logarithmic_ ? range_.to_unit(std::exp(target)) : target);
  }

  bool logarithmic() const noexcept { return logarithmic_; }
  const UsableInputs<T>& inputs() const noexcept { return inputs_; }

  void archive(Archive& archive) noexcept { archive(range_, inputs_, bases_, monthly_, logarithmic_, yearly_mean_); }

 private:
  static constexpr Slot days_for_months = 360;  // Nearly a year, so that a few days' gap at its start does not matter.
  static constexpr T max_log_ratio = 20;        // Over a wider range, the log would let loads near zero rule the fit.
  static constexpr std::chrono::day christmas_eve{24};        // From then to the year's end, many businesses close.
  static constexpr std::chrono::days clock_change_effect{3};  // The paper marks the days after one; habits soon adjust.
  static constexpr Slot day_samples = 4;  // Evenly spaced, they cancel most of the temperature's daily cycle.

  // The regression does not standardise, so these bring two kinds of input to about the size of the flags.
  static constexpr T yearly_mean_scale = 10;
  static constexpr T degrees_per_unit = 5;

  static T* one_hot(T* row, std::size_t size, std::size_t hot) noexcept {
    for (std::size_t index = 0; index < size; ++index) {
      *row++ = T(index == hot);
    }
    return row;
  }

  /// Now, and over the last day, since buildings follow the air slowly.
  T* write_degrees(const Timeline<T>& timeline, std::size_t input, Slot slot, T* row) const noexcept {
    const auto at = [&](Slot earlier) { return inputs_.temperature(timeline, input, earlier); };
    const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
    T day = 0;
    for (Slot part = 1; part <= day_samples; ++part) {
      day += at(slot - (((part * per_day) + day_samples - 1) / day_samples)) / day_samples;
    }
    for (const T temperature : {at(slot), day}) {
      *row++ = heating_degrees(temperature, bases_[0]) / degrees_per_unit;
      *row++ = cooling_degrees(temperature, bases_[1]) / degrees_per_unit;
    }
    return row;
  }

  LoadRange<T> range_;
  UsableInputs<T> inputs_;
  std::array<T, 2> bases_{};
  bool monthly_ = false;
  bool logarithmic_ = false;
  std::optional<T> yearly_mean_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
