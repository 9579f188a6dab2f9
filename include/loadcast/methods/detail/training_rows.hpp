#pragma once

#include <cstddef>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/series/grid.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A refit holds out at most the newest fifth of the history, so that a short one still trains on most of it.
inline constexpr std::size_t held_out_divisor = 5;

/// Room for a refit's rows and targets, filled oldest first.
template <Real T>
class TrainingRows {
 public:
  static constexpr std::size_t memory_needed(std::size_t capacity, std::size_t cols) noexcept {
    return bytes_for<T>(capacity * cols) + bytes_for<T>(capacity);
  }

  /// Gives up the old rows first, to save memory.
  Status allocate(Memory& memory, std::size_t capacity, std::size_t cols) noexcept {
    *this = {};
    cols_ = cols;
    LOADCAST_TRY(x_.allocate(memory, capacity * cols));
    return y_.allocate(memory, capacity);
  }

  void clear() noexcept { rows_ = 0; }

  /// `write(row)` fills a row and returns its target. The row is kept if all is finite and there is room.
  template <class Write>
  bool add(const Write& write) noexcept {
    if (rows_ == y_.size()) {
      return false;
    }
    y_[rows_] = write(x_.row(rows_, cols_));
    const bool usable = is_finite(y_[rows_]) && all_finite<T>(x_.row(rows_, cols_));
    rows_ += usable ? 1U : 0U;
    return usable;
  }

  /// Replaces the rows by those of the intervals [first, end) that are `wanted(slot)`, from `write(slot, row)`.
  /// Where there are too many it draws at random, since a regular stride would meet the same times every day.
  template <class Wanted, class Write>
  void sample(Slot first, Slot end, Random& random, const Wanted& wanted, const Write& write) noexcept {
    clear();
    std::size_t left = 0;
    for (Slot slot = first; slot < end; ++slot) {
      left += wanted(slot) ? 1U : 0U;
    }
    for (Slot slot = first; slot < end; ++slot) {
      if (wanted(slot) && random.below(left--) < y_.size() - rows_) {
        add([&](std::span<T> row) { return write(slot, row); });
      }
    }
  }

  std::size_t rows() const noexcept { return rows_; }
  MatrixView<const T> x() const noexcept { return x_.matrix(rows_, cols_); }
  std::span<const T> y() const noexcept { return y_.span().first(rows_); }

 private:
  Array<T> x_;
  Array<T> y_;
  std::size_t rows_ = 0;
  std::size_t cols_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
