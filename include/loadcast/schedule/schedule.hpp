#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/schedule/error_table.hpp>
#include <loadcast/schedule/shape.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {
namespace detail {
struct ScheduleBits;
}

/// Which targets each run of the day recomputes. It is the same every day; the other targets keep their last forecast.
class Schedule {
 public:
  using Scalar = double;  ///< Model files state one; a schedule holds no real numbers.
  static constexpr std::string_view name = "schedule";

  /// A blank to load into. It recomputes nothing.
  Schedule() = default;

  static std::size_t memory_needed(const ScheduleShape& shape) noexcept {
    return detail::bytes_for<std::uint8_t>(bytes(shape));
  }

  /// A schedule with no target chosen yet.
  static Result<Schedule> create(const ScheduleShape& shape, Resources resources = {}) noexcept {
    LOADCAST_TRY(shape.validate());
    Schedule schedule;
    schedule.shape_ = shape;
    LOADCAST_TRY(schedule.bits_.allocate(resources.memory(), bytes(shape)));
    return schedule;
  }

  Status add(std::size_t run, std::size_t target) noexcept {
    if (bits_.empty() || !shape_.contains(run, target)) {
      return detail::outside_schedule;
    }
    const std::size_t bit = (run * shape_.targets()) + target;
    bits_[bit / 8] |= static_cast<std::uint8_t>(1U << (bit % 8));
    return {};
  }

  void clear() noexcept { bits_.fill(0); }

  bool recomputes(std::size_t run, std::size_t target) const noexcept {
    const std::size_t bit = (run * shape_.targets()) + target;
    return !bits_.empty() && shape_.contains(run, target) && (bits_[bit / 8] & (1U << (bit % 8))) != 0;
  }

  /// Whether this run or an earlier one has forecast the target. A small budget takes some runs to reach a new day.
  bool covers(std::size_t run, std::size_t target) const noexcept {
    for (std::size_t runs = run + 1; target < shape_.targets(); target += shape_.slots, runs = shape_.runs) {
      for (std::size_t earlier = 0; earlier < runs; ++earlier) {
        if (recomputes(earlier, target)) {
          return true;
        }
      }
    }
    return false;
  }

  /// How many targets a run recomputes.
  std::size_t count(std::size_t run) const noexcept {
    std::size_t sum = 0;
    for (std::size_t target = 0; target < shape_.targets(); ++target) {
      sum += recomputes(run, target) ? 1U : 0U;
    }
    return sum;
  }

  /// The count of the busiest run, which is what a deadline limits.
  std::size_t peak() const noexcept {
    std::size_t most = 0;
    for (std::size_t run = 0; run < shape_.runs; ++run) {
      most = std::max(most, count(run));
    }
    return most;
  }

  /// The mean error of the forecasts held after each run, over all runs and targets, for a forecaster with `errors`.
  /// `lead_weights` is empty or has one weight for each lead, in steps from 0. A target that is not covered yet counts
  /// with the worst error of its time of day.
  Result<double> mean_error(const ErrorTable& errors, std::span<const double> lead_weights = {}) const noexcept {
    if (errors.shape() != shape_) {
      return Error{ErrorCode::size_mismatch, "the schedule and the errors differ in shape: make both from one shape"};
    }
    LOADCAST_TRY(errors.check_complete());
    LOADCAST_TRY(check_weights(shape_, lead_weights));
    double sum = 0;
    double weights = 0;
    for (std::size_t slot = 0; slot < shape_.slots; ++slot) {
      double held = 0;
      for_each_run(slot, [&](std::size_t run, std::size_t target) { held = std::max(held, errors.mean(run, target)); });
      for_each_run(slot, [&](std::size_t run, std::size_t target) {
        held = recomputes(run, target) ? errors.mean(run, target) : held;
        const double weight = lead_weights.empty() ? 1 : lead_weights[target - shape_.first_target(run)];
        sum += weight * held;
        weights += weight;
      });
    }
    return sum / weights;
  }

  const ScheduleShape& shape() const noexcept { return shape_; }

  void archive(Archive& archive) noexcept {
    archive.tag(name);
    archive(shape_, bits_);
    archive.check(shape_.validate().has_value() && (bits_.empty() || bits_.size() == bytes(shape_)));
  }

  friend bool operator==(const Schedule& a, const Schedule& b) noexcept {
    return a.shape_ == b.shape_ && std::equal(a.bits_.begin(), a.bits_.end(), b.bits_.begin(), b.bits_.end());
  }

 private:
  friend struct detail::ScheduleBits;

  static std::size_t bytes(const ScheduleShape& shape) noexcept { return ((shape.runs * shape.targets()) + 7) / 8; }

  static Status check_weights(const ScheduleShape& shape, std::span<const double> weights) noexcept {
    const auto valid = [](const double& weight) { return detail::within(weight, 0, 1e100); };
    const auto positive = [](double weight) { return weight > 0; };
    return detail::require_option(
        weights.empty() || (weights.size() == shape.targets() && std::all_of(weights.begin(), weights.end(), valid) &&
                            std::any_of(weights.begin(), weights.end(), positive)),
        "lead_weights is unusable: give none, or days * slots weights that are not negative and not all 0");
  }

  /// Follows one interval from the run at which it enters the horizon to the last run before it is past.
  template <class Visit>
  void for_each_run(std::size_t slot, Visit visit) const noexcept {
    for (std::size_t day = shape_.days; day-- > 0;) {
      const std::size_t target = (day * shape_.slots) + slot;
      for (std::size_t run = 0; shape_.contains(run, target); ++run) {
        visit(run, target);
      }
    }
  }

  ScheduleShape shape_;
  detail::Array<std::uint8_t> bits_;
};

namespace detail {

struct ScheduleBits {
  static std::span<const std::byte> of(const Schedule& schedule) noexcept {
    return std::as_bytes(schedule.bits_.span());
  }
};

template <class Wanted>
void choose_where(Schedule& schedule, Wanted wanted) noexcept {
  const ScheduleShape& shape = schedule.shape();
  for (std::size_t run = 0; run < shape.runs; ++run) {
    for (std::size_t target = shape.first_target(run); target < shape.targets(); ++target) {
      if (wanted(run, target)) {
        (void)schedule.add(run, target);
      }
    }
  }
}

inline void copy_choices(const Schedule& from, Schedule& to) noexcept {
  to.clear();
  choose_where(to, [&](std::size_t run, std::size_t target) { return from.recomputes(run, target); });
}

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
