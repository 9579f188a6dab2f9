#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/kernels/interpolated.hpp>
#include <loadcast/models/detail/running_scatter.hpp>
#include <loadcast/series/site.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// One forgetting ridge for each hour of the day, blended with its neighbours.
///
/// Each also borrows a fixed weight of the whole day's scatter, which carries it while history is short.
/// An hour is solved as the day leaves it. That spreads the work, and makes the forecast for an interval the same
/// whether it is made a day ahead or on the spot, so its errors are those of a true forecast.
template <Real T>
class HourlyRidge {
 public:
  struct Shape {
    std::size_t inputs = 0;
    std::size_t leading = 0;  ///< A second regression uses only this many of the inputs.
    T half_life_days = 0;
    T neighbours = 0;   ///< The weight of the hour before and the hour after.
    T whole_day = 0;    ///< The weight of the whole day's scatter, in days.
    T first_prior = 0;  ///< The slope that the first input is drawn towards; the others are drawn to 0.
  };

  static std::size_t memory_needed(const Site& site, const Shape& shape) noexcept {
    const std::size_t bins = count_bins(site);
    return bytes_for<T>((bins + 1) * RunningScatter<T>::storage(shape.inputs)) +
           bytes_for<T>(bins * solution_size(shape));
  }

  /// The scratch that `learn` needs, in values.
  static constexpr std::size_t scratch_size(std::size_t inputs) noexcept { return RidgeSystem<T>::storage(inputs); }

  LOADCAST_COLD Status allocate(const Site& site, const Shape& shape, Memory& memory) noexcept {
    shape_ = shape;
    bins_ = count_bins(site);
    row_weight_ = static_cast<T>(bins_) / static_cast<T>(site.steps_per_day());
    keep_ = retention<T>(1, shape.half_life_days);
    LOADCAST_TRY(moments_.allocate(memory, (bins_ + 1) * RunningScatter<T>::storage(shape.inputs)));
    return solutions_.allocate(memory, bins_ * solution_size(shape));
  }

  /// A time of day, between two hours. It is the same for all ridges of a site.
  struct Blend {
    std::size_t bin;
    std::size_t next;  ///< `bin` again where `along` is 0.
    T along;
  };

  Blend locate(Duration time_of_day) const noexcept {
    const auto place = static_cast<std::uint32_t>(time_of_day.count()) * static_cast<std::uint32_t>(bins_);
    const std::uint32_t bin = place / 86400;
    const std::uint32_t rest = row_weight_ < 1 ? place % 86400 : 0;
    const std::size_t next = bin + (rest > 0 ? 1 : 0);
    return {.bin = bin, .next = next == bins_ ? 0 : next, .along = static_cast<T>(rest) / 86400};
  }

  /// Whether this time of day has been solved.
  bool ready(const Blend& blend) const noexcept { return solution(blend.bin)[0] > 0 && solution(blend.next)[0] > 0; }

  T predict(const Blend& blend, const T* row) const noexcept { return evaluate(blend, row, full_at, shape_.inputs); }
  T predict_from_leading(const Blend& blend, const T* row) const noexcept {
    return evaluate(blend, row, leading_at(), shape_.leading);
  }

  /// How far the inputs [first, last) move the prediction from that of their means.
  T effect(Duration time_of_day, const T* row, std::size_t first, std::size_t last, bool leading) const noexcept {
    const Blend blend = locate(time_of_day);
    const auto of_bin = [&](std::size_t bin) {
      const T* const slopes = solution(bin) + (leading ? leading_at() : full_at) + 1 + first;
      return dot(slopes, row + first, last - first) - dot(slopes, moments(bin).mean() + first, last - first);
    };
    return ((1 - blend.along) * of_bin(blend.bin)) + (blend.along * of_bin(blend.next));
  }

  /// The variance that the inputs [first, last) explain in the hour that was solved last, up to a common factor.
  T explained(std::size_t first, std::size_t last) const noexcept {
    const T* const slopes = solution(solved_) + full_at + 1;
    T sum = 0;
    for (std::size_t input = first; input < last; ++input) {
      const T* const scatter = moments(solved_).scatter(input);
      sum += slopes[input] *
             ((2 * dot(scatter + first, slopes + first, input - first)) + (scatter[input] * slopes[input]));
    }
    return sum;
  }

  /// Learns a row. `penalties` holds one for each input, in days' worth of its square. Returns whether it solved.
  bool learn(Duration time_of_day, const T* row, T target, T weight, const T* penalties, T* scratch) noexcept {
    const Blend blend = locate(time_of_day);
    const bool moved_on = blend.bin != current_;
    while (current_ != blend.bin) {  // Hours that were passed over may have had rows late.
      solve(std::exchange(current_, (current_ + 1) % bins_), penalties, scratch);
    }
    add(time_of_day, row, target, weight, scratch);
    if (bins_ == 1) {
      solve(0, penalties, scratch);
    }
    return moved_on || bins_ == 1;
  }

  /// Learns a row of any hour. It counts from that hour's next solve.
  void add(Duration time_of_day, const T* row, T target, T weight, T* scratch) noexcept {
    const Blend blend = locate(time_of_day);
    for (const auto& [bin, share] : {std::pair(blend.bin, 1 - blend.along), std::pair(blend.next, blend.along)}) {
      std::copy_n(row, shape_.inputs, scratch);
      scratch[shape_.inputs] = target;
      moments(bin).add(scratch, weight * row_weight_ * share);
    }
  }

  /// Moves the target of a row that was learned by `shift`, as far as the inputs [first, last) are concerned.
  void shift_target(Duration time_of_day, const T* row, std::size_t first, std::size_t last, T shift) noexcept {
    const Blend blend = locate(time_of_day);
    moments(blend.bin).shift_target(row, first, last, shift * row_weight_ * (1 - blend.along));
    moments(blend.next).shift_target(row, first, last, shift * row_weight_ * blend.along);
  }

  void clear() noexcept {
    moments_.fill(0);
    solutions_.fill(0);
  }

  void archive(Archive& archive) noexcept {
    archive(current_, solved_, moments_.span(), solutions_.span());
    archive.check(current_ < bins_ && solved_ < bins_);
  }

 private:
  static constexpr T most_pooling = 12;   // On the first day the whole day's scatter is that of a few hours.
  static constexpr T cautious_days = 10;  // Fewer fit almost anything, and need a firmer penalty.

  // A solution is: 1 once solved; the intercept and slopes of all inputs; those of the leading ones.
  static constexpr std::size_t full_at = 1;
  std::size_t leading_at() const noexcept { return shape_.inputs + 2; }
  static std::size_t solution_size(const Shape& shape) noexcept { return shape.inputs + shape.leading + 3; }
  static std::size_t count_bins(const Site& site) noexcept { return std::min<std::size_t>(site.steps_per_day(), 24); }

  const T* solution(std::size_t bin) const noexcept { return &solutions_[bin * solution_size(shape_)]; }

  /// The bin after the last is the mean of all.
  RunningScatter<T> moments(std::size_t bin) noexcept {
    return {&moments_[bin * RunningScatter<T>::storage(shape_.inputs)], shape_.inputs};
  }
  RunningScatter<T> moments(std::size_t bin) const noexcept { return const_cast<HourlyRidge&>(*this).moments(bin); }

  T evaluate(const Blend& blend, const T* row, std::size_t at, std::size_t count) const noexcept {
    const T* const from = solution(blend.bin) + at;
    if (blend.along == 0 && Lanes<T>::width == 1) {  // With vectors, the second sum costs less than this branch.
      return *from + dot(from + 1, row, count);
    }
    const T* const to = solution(blend.next) + at;
    return *from + (blend.along * (*to - *from)) + interpolated_dot(from + 1, to + 1, blend.along, row, count);
  }

  void solve(std::size_t bin, const T* penalties, T* scratch) noexcept {
    RunningScatter<T> own = moments(bin);
    if (own.weight() <= 0) {
      return;
    }
    RidgeSystem<T> system(scratch, shape_.inputs);
    if (bins_ > 2) {
      using Part = typename RidgeSystem<T>::Part;
      RunningScatter<T> whole_day = moments(bins_);
      whole_day.approach(own, 1 / static_cast<T>(bins_));
      system.add(Part{own, 1}, Part{moments((bin + 1) % bins_), shape_.neighbours},
                 Part{moments((bin + bins_ - 1) % bins_), shape_.neighbours},
                 Part{whole_day, std::min<T>(shape_.whole_day / whole_day.weight(), most_pooling)});
    } else {
      system.add(own, 1);
    }
    const T caution = 1 + square(cautious_days / (own.weight() + 1));
    for (std::size_t input = 0; input < shape_.inputs; ++input) {
      system.penalise(input, caution * penalties[input], input == 0 ? shape_.first_prior : 0);
    }
    if (system.factor()) {
      T* const out = &solutions_[bin * solution_size(shape_)];
      out[0] = 1;
      for (const auto& [at, count] : {std::pair(full_at, shape_.inputs), std::pair(leading_at(), shape_.leading)}) {
        system.solve(out + at + 1, count);
        out[at] = own.mean()[shape_.inputs] - dot(out + at + 1, own.mean(), count);
      }
      solved_ = bin;
    } else if (!all_finite<T>(moments_.span())) {  // An overflow would never fade, so start again.
      moments_.fill(0);
    }
    own.forget(keep_);
  }

  Shape shape_;
  std::size_t bins_ = 1;
  T row_weight_ = 1;  // So that an hour gains a weight of 1 a day.
  T keep_ = 1;
  std::size_t current_ = 0;
  std::size_t solved_ = 0;
  Array<T> moments_;
  Array<T> solutions_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
