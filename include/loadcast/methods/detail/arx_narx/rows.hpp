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
        monthly_(timeline.end() - first >= 360 * static_cast<Slot>(timeline.site().steps_per_day())),
        logarithmic_(options.transform == LoadTransform::log ||
                     (options.transform == LoadTransform::automatic && range_.low() > range_.high() / 20)) {}

  /// Makes the mean load of the 52 weeks before the last an input, and gives its value for the rows that follow.
  void set_yearly_mean(T load) noexcept { yearly_mean_ = 10 * range_.to_unit(load); }

  std::size_t network_width(const Timeline<T>& timeline) const noexcept {
    std::size_t width = inputs_.has(timeline.input_of(WeatherChannel::temperature)) ? 6 : 3;
    for (std::size_t input = 0; input < timeline.inputs(); ++input) {
      width += inputs_.has(input) ? 1U : 0U;
    }
    return width;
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
                            civil.month() == std::chrono::December && civil.day() >= std::chrono::day(24),
                            site.zone.offset(time) != site.zone.offset(time - days(3))}) {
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
  static T* one_hot(T* row, std::size_t size, std::size_t hot) noexcept {
    for (std::size_t index = 0; index < size; ++index) {
      *row++ = T(index == hot);
    }
    return row;
  }

  /// Now, and over the last day, since buildings follow the air slowly.
  T* write_degrees(const Timeline<T>& timeline, std::size_t input, Slot slot, T* row) const noexcept {
    const auto at = [&](Slot earlier) { return std::clamp<T>(inputs_.value(timeline, input, earlier), -60, 60); };
    const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
    T day = 0;
    for (Slot part = 1; part <= 4; ++part) {
      day += at(slot - (((part * per_day) + 3) / 4)) / 4;
    }
    for (const T temperature : {at(slot), day}) {
      *row++ = heating_degrees(temperature, bases_[0]) / 5;
      *row++ = cooling_degrees(temperature, bases_[1]) / 5;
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
