#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/numbers.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/schedule/shape.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Any forecaster's mean error for each run of the day and each target: all that the scheduler needs to know of it.
class ErrorTable {
 public:
  static std::size_t memory_needed(const ScheduleShape& shape) noexcept {
    return detail::bytes_for<detail::FiniteMean>(shape.runs * shape.targets());
  }

  static Result<ErrorTable> create(const ScheduleShape& shape, Resources resources = {}) noexcept {
    LOADCAST_TRY(shape.validate());
    ErrorTable table(shape);
    LOADCAST_TRY(table.cells_.allocate(resources.memory(), shape.runs * shape.targets()));
    return table;
  }

  /// Records the loss of one forecast, in any measure where less is better: an absolute or percentage error, a cost.
  Status add(std::size_t run, std::size_t target, double loss) noexcept {
    if (!contains(run, target)) {
      return detail::outside_schedule;
    }
    if (!detail::within(loss, 0, 1e100)) {
      return Error{ErrorCode::invalid_input, "a loss is negative, NaN or infinite: give its size, or leave it out"};
    }
    cells_[(run * shape_.targets()) + target].add(loss);
    return {};
  }

  /// Missing where nothing was recorded.
  double mean(std::size_t run, std::size_t target) const noexcept {
    return contains(run, target) ? cells_[(run * shape_.targets()) + target].value() : missing<double>();
  }

  std::uint64_t count(std::size_t run, std::size_t target) const noexcept {
    return contains(run, target) ? cells_[(run * shape_.targets()) + target].count : 0;
  }

  /// An error unless every run has a loss for each of its targets.
  Status check_complete() const noexcept {
    for (std::size_t run = 0; run < shape_.runs; ++run) {
      for (std::size_t target = shape_.first_target(run); target < shape_.targets(); ++target) {
        if (count(run, target) == 0) {
          return Error{ErrorCode::not_enough_data,
                       "some run has no recorded error for one of its targets: record a longer span, or fewer days"};
        }
      }
    }
    return {};
  }

  const ScheduleShape& shape() const noexcept { return shape_; }

 private:
  explicit ErrorTable(const ScheduleShape& shape) noexcept : shape_(shape) {}

  bool contains(std::size_t run, std::size_t target) const noexcept {
    return !cells_.empty() && shape_.contains(run, target);
  }

  ScheduleShape shape_;
  detail::Array<detail::FiniteMean> cells_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
