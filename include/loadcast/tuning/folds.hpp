#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/core/result.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// Folds ordered in time: the last rows are cut into test blocks, and each fold trains on the rows before its block.
struct FoldOptions {
  std::size_t folds = 3;
  std::size_t test_rows = 0;          ///< The rows of each test block. 0 means rows / (folds + 1).
  std::size_t gap = 0;                ///< Rows left out before each block. At a lead of s rows, give s - 1.
  std::size_t max_training_rows = 0;  ///< Only the newest rows train. 0 means all.

  Status validate() const noexcept {
    return detail::require_option(folds >= 1 && folds <= 10000, "the number of folds must be from 1 to 10000");
  }
};

struct Fold {
  std::size_t training_first = 0;
  std::size_t training_rows = 0;
  std::size_t test_first = 0;
  std::size_t test_rows = 0;
};

/// One of the folds of `rows` rows. Fold 0 is the oldest.
inline Result<Fold> time_fold(std::size_t rows, const FoldOptions& options, std::size_t index) noexcept {
  LOADCAST_TRY(options.validate());
  LOADCAST_TRY(detail::require_option(index < options.folds, "there is no such fold: stay below options.folds"));
  const std::size_t block = options.test_rows == 0 ? rows / (options.folds + 1) : options.test_rows;
  if (block == 0 || block > rows / options.folds || rows - (block * options.folds) <= options.gap) {
    return Error{ErrorCode::not_enough_data, "too few rows for the folds: use fewer folds, test rows or gap rows"};
  }
  const std::size_t test_first = rows - (block * (options.folds - index));
  const std::size_t end = test_first - options.gap;
  const std::size_t training = options.max_training_rows == 0 ? end : std::min(end, options.max_training_rows);
  return Fold{
      .training_first = end - training, .training_rows = training, .test_first = test_first, .test_rows = block};
}

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
