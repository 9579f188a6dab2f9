#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/ensembles/loss.hpp>
#include <loadcast/evaluation/backtest.hpp>
#include <loadcast/schedule/error_table.hpp>
#include <loadcast/schedule/position.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// The losses of `count` origins of a backtest, from number `first` on. Origins between two runs are left out.
/// Fails unless every run then has a loss for each of its targets.
template <LossPolicy Loss = AbsoluteLoss, Real T>
Result<ErrorTable> backtest_errors(const Backtest<T>& backtest, const Grid& grid, const ScheduleShape& shape,
                                   std::size_t first = 0, std::size_t count = SIZE_MAX,
                                   Resources resources = {}) noexcept {
  Result<ErrorTable> table = ErrorTable::create(shape, resources);
  LOADCAST_TRY(table);
  for (std::size_t index = first; index < backtest.origins() && index - first < count; ++index) {
    const Slot origin = backtest.origin(index);
    const auto start = schedule_position(shape, grid, origin, origin);
    const bool runs = start && start->target == shape.first_target(start->run);
    for (std::size_t lead = 0; runs && lead < backtest.steps(); ++lead) {
      const auto at = schedule_position(shape, grid, origin, origin + static_cast<Slot>(lead));
      const double loss = Loss::of(backtest.forecast({lead, 1})[index], backtest.actual({lead, 1})[index]);
      if (at && is_finite(loss)) {
        LOADCAST_TRY(table->add(at->run, at->target, loss));
      }
    }
  }
  LOADCAST_TRY(table->check_complete());
  return table;
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
