#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/ensembles/detail/daily_scale.hpp>
#include <loadcast/kernels/interpolated.hpp>
#include <loadcast/models/detail/running_scatter.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/site.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// What the past errors of `N` forecasters say about a coming interval, as the terms of a regression.
template <Real T, std::size_t N>
class ErrorHistory {
 public:
  enum Term : std::uint8_t {
    last,
    previous,
    half_hour,  // Means of the recent errors, by their reach.
    hours,
    half_day,
    days,
    last_in_proportion,  // An error at noon says little about the night of a PV site.
    half_day_in_proportion,
    day_before,  // Earlier days at the target's time.
    around_day_before,
    usual,
    lasting,
    day_before_last,  // Earlier days at the time of the last error, which tell how much of it is news.
    usual_at_last,
    size,  // The usual absolute error, which shifts a skewed error's mean to its median.
    terms,
  };
  using Values = std::array<T, N>;
  using Terms = std::array<Values, terms>;  ///< Term by term, so that the forecasters share vector instructions.

  static std::size_t memory_needed(const Site& site) noexcept { return bytes_for<TimeOfDay>(site.steps_per_day()); }

  Status allocate(const Site& site, Memory& memory) noexcept {
    step_ = static_cast<std::uint32_t>(site.step.count());
    const T step_hours = static_cast<T>(step_) / 3600;
    for (std::size_t span = 0; span < spans; ++span) {
      rates_[span] = 1 - retention<T>(step_hours, std::max(half_lives[span], step_hours * static_cast<T>(1U << span)));
    }
    return by_time_.allocate(memory, site.steps_per_day());
  }

  Slot latest() const noexcept { return latest_; }

  /// The first forecaster's usual absolute error.
  T scale(Duration time_of_day) const noexcept { return scale_.at(time_of_day); }
  T scale() const noexcept { return scale_.all_day(); }

  /// The term `half_day`.
  const Values& bias() const noexcept { return means_[2]; }

  /// How much its error has moved from step to step in the last hours.
  T unrest() const noexcept { return unrest_; }

  void update(Slot slot, const Moment& moment, const Values& errors) noexcept {
    const T step_hours = static_cast<T>(step_) / 3600;
    const Slot gap = slot - latest_ - 1;
    latest_ = slot;
    scale_.add(moment.time_of_day, std::abs(errors[0]), step_hours, scale_days);
    latest_scale_ = scale_.at(moment.time_of_day);
    TimeOfDay& now = by_time_[step_of_day(moment.time_of_day)];
    for (std::size_t span = 0; span < spans; ++span) {
      const T kept = gap > 0 ? std::exp(-rates_[span] * static_cast<T>(gap)) : 1;
      for (std::size_t member = 0; member < N; ++member) {
        T& mean = means_[span][member];
        mean = (kept * mean) + (rates_[span] * (errors[member] - (kept * mean)));
      }
    }
    unrest_ += rates_[1] * (std::abs(errors[0] - last_[0]) - unrest_);
    previous_ = gap == 0 ? last_ : errors;
    last_ = errors;
    before_ = now;
    for (std::size_t member = 0; member < N; ++member) {
      now.last[member] = errors[member];
      now.smooth[member] = means_[1][member];
      now.usual[member] += usual_rate * (errors[member] - now.usual[member]);
      now.lasting[member] += lasting_rate * (errors[member] - now.lasting[member]);
    }
  }

  /// Takes the errors of an earlier interval or, if it was `known`, how far they have moved.
  void revise(Slot slot, Duration time_of_day, const Values& errors, bool known) noexcept {
    const auto age = static_cast<T>(latest_ - slot);
    const bool last_of_its_time = age * static_cast<T>(step_) < 86400;
    TimeOfDay& then = by_time_[step_of_day(time_of_day)];
    for (std::size_t member = 0; member < N && age >= 0; ++member) {
      const T error = errors[member];
      for (std::size_t span = 0; span < spans; ++span) {
        means_[span][member] += error * rates_[span] * std::exp(-rates_[span] * age);
      }
      last_[member] += slot == latest_ ? error : 0;
      then.usual[member] += usual_rate * (error - (known ? 0 : then.usual[member]));
      then.lasting[member] += lasting_rate * (error - (known ? 0 : then.lasting[member]));
      if (last_of_its_time) {
        const T smooth = by_time_[step_of_day(time_of_day + Duration(86400 - step_))].smooth[member];
        then.last[member] = error + (known ? then.last[member] : 0);
        then.smooth[member] =
            known ? then.smooth[member] + (rates_[1] * error) : smooth + (rates_[1] * (error - smooth));
      }
    }
  }

  Terms terms_for(const Moment& target) const noexcept {
    Terms out;
    show_terms(target, [&](const auto& row) {
      std::ranges::transform(row, out.begin(), [](const Values* term) { return *term; });
    });
    return out;
  }

  /// The same without a copy: `use` gets an array of pointers to them.
  template <class Use>
  void show_terms(const Moment& target, const Use& use) const noexcept {
    const TimeOfDay& then = by_time_[step_of_day(target.time_of_day)];
    // The trailing mean of two hours later is centred on the target's time.
    const TimeOfDay& around = by_time_[step_of_day(target.time_of_day + std::chrono::hours(2))];
    const T target_scale = scale_.at(target.time_of_day);
    const T growth = latest_scale_ > 0 ? std::min<T>(target_scale / latest_scale_, largest_growth) - 1 : 0;
    const T share = scale() > 0 ? (target_scale / scale()) - 1 : 0;
    const Values grown = times(last_, growth);
    const Values shared = times(means_[2], share);
    Values sizes;
    sizes.fill(target_scale);
    use(std::array<const Values*, terms>{&last_, &previous_, means_.data(), &means_[1], &means_[2], &means_[3], &grown,
                                         &shared, &then.last, &around.smooth, &then.usual, &then.lasting, &before_.last,
                                         &before_.usual, &sizes});
  }

  void archive(Archive& archive) noexcept {
    archive(latest_, last_, previous_, means_, before_, scale_, latest_scale_, unrest_, by_time_.span());
    archive.check(latest_ > -(Slot{1} << 40U) && latest_ < (Slot{1} << 40U));
  }

 private:
  static constexpr std::size_t spans = 4;
  static constexpr std::array<T, spans> half_lives{T{0.4F}, 2, 8, 48};  // Hours, each about five times the last.
  static constexpr T scale_days = 21;                                   // A unit for regressions must move slowly.
  static constexpr T largest_growth = 3;                                // A quiet night's error says little about noon.
  static constexpr T usual_rate = T{0.15F};                             // About the last week,
  static constexpr T lasting_rate = T{0.03F};                           // and the last month.

  /// The errors at one time of day.
  struct TimeOfDay {
    Values last{};
    Values smooth{};
    Values usual{};
    Values lasting{};

    void archive(Archive& archive) noexcept { archive(last, smooth, usual, lasting); }
  };

  std::size_t step_of_day(Duration time_of_day) const noexcept { return second_of_day(time_of_day) / step_; }

  std::uint32_t step_ = 1;
  std::array<T, spans> rates_{};
  Slot latest_ = 0;
  Values last_{};
  Values previous_{};
  std::array<Values, spans> means_{};
  TimeOfDay before_;
  DailyScale<T> scale_;
  T latest_scale_ = 0;
  T unrest_ = 0;
  Array<TimeOfDay> by_time_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
