#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/random.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Rows to train on, then the newest rows, held out to judge the result.
template <Real T>
struct TrainingSet {
  Array<T> x;
  Array<T> y;
  std::size_t training_rows = 0;
  T served_loss = 0;  ///< On the held-out rows, of the forecasts that were served.
};

/// A bounded random sample of past forecasts and their outcomes, in which old ones fade. A value takes one byte.
template <Real T>
class ExampleStore {
 public:
  /// The outcome of a forecast, as the error of the online members.
  struct Outcome {
    T error = 0;
    T served = 0;  ///< The part of it that the trained members foresaw at the time.
    T day = 0;     ///< Days of readings before it.

    void archive(Archive& archive) noexcept { archive(error, served, day); }
  };

  static std::size_t memory_needed(std::size_t capacity, std::size_t width) noexcept {
    return bytes_for<std::int8_t>(capacity * width) + bytes_for<Outcome>(capacity);
  }

  LOADCAST_COLD Status allocate(std::size_t capacity, std::size_t width, Random random, Memory& memory) noexcept {
    width_ = width;
    random_ = random;
    LOADCAST_TRY(cells_.allocate(memory, capacity * width));
    return outcomes_.allocate(memory, capacity);
  }

  std::size_t size() const noexcept { return size_; }

  /// Reservoir sampling, but the count of rows offered fades, so new ones keep their chance for good.
  void offer(std::span<const T> row, const Outcome& outcome) noexcept {
    offered_ = (offered_ * std::max(1 - (static_cast<double>(outcome.day - last_day_) / memory_days), 0.0)) + 1;
    last_day_ = outcome.day;
    std::size_t place = size_;
    if (size_ < outcomes_.size()) {
      ++size_;
    } else if (random_.uniform() * offered_ < static_cast<double>(size_)) {
      place = random_.below(size_);
    } else {
      return;
    }
    outcomes_[place] = outcome;
    std::ranges::transform(row, cells_.row(place, width_).begin(), [](const T& value) {
      return static_cast<std::int8_t>(is_finite(value) ? std::floor((std::clamp<T>(value, -1, 1) * 127) + T{0.5F}) : 0);
    });
  }

  /// Follows a load that was corrected: moves the error of the outcomes of `day`.
  void revise(T day, T shift) noexcept {
    for (Outcome& outcome : outcomes_.span().first(size_)) {
      outcome.error += outcome.day == day ? shift : 0;
    }
  }

  /// Copies the rows' first `columns` out. Those after `held_out_from` come last.
  Status copy(T held_out_from, std::size_t columns, TrainingSet<T>& out, Memory& memory) const noexcept {
    LOADCAST_TRY(out.x.allocate(memory, size_ * columns));
    LOADCAST_TRY(out.y.allocate(memory, size_));
    std::size_t back = size_;
    for (std::size_t row = 0; row < size_; ++row) {
      const Outcome& outcome = outcomes_[row];
      const bool held_out = outcome.day > held_out_from;
      const std::size_t place = held_out ? --back : out.training_rows++;
      out.y[place] = outcome.error;
      out.served_loss += held_out ? std::abs(outcome.error - outcome.served) : 0;
      std::ranges::transform(cells_.row(row, width_).first(columns), out.x.row(place, columns).begin(),
                             [](std::int8_t cell) { return static_cast<T>(cell) * (T{1} / 127); });
    }
    return {};
  }

  /// Lists all but the columns from `columns` on, which `archive_columns` lists.
  void archive(Archive& archive, std::size_t columns) noexcept {
    archive(size_, offered_, last_day_, random_);
    archive_columns(archive, 0, columns);
    if (archive.check(size_ <= outcomes_.size())) {
      archive(outcomes_.span().first(size_));
    }
  }

  void archive_columns(Archive& archive, std::size_t first, std::size_t last) noexcept {
    for (std::size_t row = 0; row < outcomes_.size(); ++row) {
      archive(cells_.row(row, width_).subspan(first, last - first));
    }
  }

 private:
  static constexpr double memory_days = 500;  // Last year's season must still be there.

  Array<std::int8_t> cells_;
  Array<Outcome> outcomes_;
  std::size_t width_ = 0;
  std::size_t size_ = 0;
  double offered_ = 0;
  T last_day_ = 0;
  Random random_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
