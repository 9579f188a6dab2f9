#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/checks.hpp>
#include <loadcast/features/scaling.hpp>
#include <loadcast/kernels/vector.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Whether a column varies by more than its rounding, and by enough to divide by.
template <Real T>
bool varies(double offset, double spread) noexcept {
  return spread > std::max(2 * double{std::numeric_limits<T>::epsilon()} * std::abs(offset),
                           double{std::numeric_limits<T>::min()});
}

/// What `Scales` needs to know of one column. Sums are taken around its first value, so that they do not cancel.
struct ColumnSummary {
  double first = 0;
  double sum = 0;
  double squares = 0;
  double low = 0;
  double high = 0;

  void add(double value) noexcept {
    const double change = value - first;
    sum += change;
    squares += change * change;
    low = std::min(low, change);
    high = std::max(high, change);
  }
};

/// scaled = (value - offset) * factor. A constant column has the factor 0: what never varied cannot sway a model.
template <Real T>
struct Scale {
  T offset = 0;
  T factor = 1;

  static Result<Scale> of(const ColumnSummary& column, std::size_t rows, Scaling scaling) noexcept {
    if (scaling == Scaling::none) {
      return Scale{};
    }
    const double mean = column.sum / static_cast<double>(rows);
    const double variance = (column.squares / static_cast<double>(rows)) - square(mean);
    const bool standard = scaling == Scaling::standard;
    const double centre = column.first + (standard ? mean : column.low);
    const double spread = standard ? std::sqrt(std::max(variance, 0.0)) : column.high - column.low;
    if (!within(spread, 0, std::numeric_limits<T>::max())) {
      return result_not_finite;
    }
    return Scale{static_cast<T>(centre), varies<T>(centre, spread) ? static_cast<T>(1 / spread) : 0};
  }

  static Result<Scale> of(std::span<const T> values, Scaling scaling) noexcept {
    ColumnSummary column{.first = values[0]};
    for (const T value : values) {
      column.add(value);
    }
    return of(column, values.size(), scaling);
  }

  T spread() const noexcept { return factor == 0 ? 0 : 1 / factor; }
  T apply(T value) const noexcept { return (value - offset) * factor; }
  T undo(T scaled) const noexcept { return offset + (scaled * spread()); }

  void archive(Archive& archive) noexcept {
    archive(offset, factor);
    archive.check(is_finite(offset) && is_finite(factor));
  }
};

/// A `Scale` for each column, without argument checks: what models keep.
template <Real T>
struct Scales {
  Array<T> offsets;
  Array<T> factors;

  static constexpr std::size_t memory_needed(std::size_t cols) noexcept { return 2 * bytes_for<T>(cols); }

  /// Leaves every value as it is.
  Status allocate(Memory& memory, std::size_t cols) noexcept {
    LOADCAST_TRY(offsets.allocate(memory, cols));
    return factors.allocate(memory, cols, T{1});
  }

  Status fit(Memory& memory, MatrixView<const T> x, Scaling scaling) noexcept {
    LOADCAST_TRY(allocate(memory, x.cols()));
    std::array<ColumnSummary, 16> columns;  // A cache line of each row at a time.
    for (std::size_t first = 0; first < x.cols() && scaling != Scaling::none; first += columns.size()) {
      const std::size_t count = std::min(columns.size(), x.cols() - first);
      for (std::size_t col = 0; col < count; ++col) {
        columns[col] = {.first = x(0, first + col)};
      }
      for (std::size_t row = 0; row < x.rows(); ++row) {
        for (std::size_t col = 0; col < count; ++col) {
          columns[col].add(x(row, first + col));
        }
      }
      for (std::size_t col = 0; col < count; ++col) {
        const Result<Scale<T>> scale = Scale<T>::of(columns[col], x.rows(), scaling);
        LOADCAST_TRY(scale);
        set(first + col, *scale);
      }
    }
    return {};
  }

  std::size_t size() const noexcept { return offsets.size(); }
  Scale<T> operator[](std::size_t col) const noexcept { return {offsets[col], factors[col]}; }
  void set(std::size_t col, Scale<T> scale) noexcept {
    offsets[col] = scale.offset;
    factors[col] = scale.factor;
  }

  void apply(const T* row, T* out) const noexcept { shift_and_scale(row, offsets.data(), factors.data(), out, size()); }

  void archive(Archive& archive) noexcept {
    archive(offsets, factors);
    archive.check(offsets.size() == factors.size() && all_finite<T>(offsets) && all_finite<T>(factors));
  }
};

constexpr Scaling standard_if(bool standardise) noexcept { return standardise ? Scaling::standard : Scaling::none; }

}  // namespace loadcast::inline LOADCAST_ABI::detail
