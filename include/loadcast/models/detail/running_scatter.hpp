#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <loadcast/kernels/small_system.hpp>
#include <loadcast/kernels/vector.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The weighted mean and scatter of rows whose last value is the target, in borrowed storage that starts as zeros.
///
/// Rows are centred as they come (West 1979), and each solve starts afresh from the scatter. Unlike recursive least
/// squares, which updates an inverse, it therefore gathers no rounding error and cannot wind up, even in float.
template <Real T>
class RunningScatter {
 public:
  static constexpr std::size_t storage(std::size_t inputs) noexcept { return 1 + (inputs + 1) + triangle(inputs + 1); }

  RunningScatter(T* storage, std::size_t inputs) noexcept : data_(storage), size_(inputs + 1) {}

  T weight() const noexcept { return data_[0]; }
  const T* mean() const noexcept { return data_ + 1; }

  /// The lower triangle's row.
  const T* scatter(std::size_t row) const noexcept { return data_ + 1 + size_ + triangle(row); }

  /// Learns `row`, which it overwrites.
  void add(T* row, T row_weight) noexcept {
    if (row_weight <= 0) {
      return;
    }
    const T before = data_[0];
    data_[0] += row_weight;
    add_scaled(row, T{-1}, mean(), size_);
    add_scaled(data_ + 1, row_weight / data_[0], row, size_);
    const T spread_weight = row_weight * before / data_[0];
    // Every fourth row in turn: a vector load stalls on the store to the row just before it.
    for (std::size_t first = 0; first < 4; ++first) {
      for (std::size_t at = first; at < size_; at += 4) {
        if (row[at] != 0) {
          add_scaled(data_ + 1 + size_ + triangle(at), spread_weight * row[at], row, at + 1);
        }
      }
    }
  }

  /// Moves the target of a row that it has learned. Only its scatter with the inputs [first, last) follows.
  void shift_target(const T* row, std::size_t first, std::size_t last, T weighted_shift) noexcept {
    for (std::size_t at = first; at < last; ++at) {
      data_[1 + size_ + triangle(size_ - 1) + at] += weighted_shift * (row[at] - mean()[at]);
    }
    data_[size_] += weight() > 0 ? weighted_shift / std::max<T>(weight(), 1) : 0;
  }

  /// Moves the weight and the scatter `share` of the way to those of `other`.
  void approach(const RunningScatter& other, T share) noexcept {
    forget(1 - share);
    data_[0] += share * other.weight();
    add_scaled(data_ + 1 + size_, share, other.scatter(0), triangle(size_));
  }

  /// Multiplies the weight of all rows so far. Traces that would become denormal, and slow, are dropped.
  void forget(T factor) noexcept {
    data_[0] *= factor;
    scale_or_drop(data_ + 1 + size_, factor, T{1e-30F}, triangle(size_));
    scale_or_drop(data_ + 1, T{1}, T{1e-15F}, size_);
  }

 private:
  static constexpr std::size_t triangle(std::size_t size) noexcept { return size * (size + 1) / 2; }

  T* data_;
  std::size_t size_;
};

/// The normal equations of a ridge regression on a sum of scatters, in borrowed storage.
template <Real T>
class RidgeSystem {
 public:
  static constexpr std::size_t storage(std::size_t inputs) noexcept { return small_system_storage(inputs); }

  RidgeSystem(T* cells, std::size_t inputs) noexcept : cells_(cells), inputs_(inputs) {
    std::fill_n(cells, storage(inputs), T{0});
  }

  struct Part {
    RunningScatter<T> moments;
    T share;
  };

  /// Adds several scatters in one pass, since it is their transposition that takes the time.
  void add(std::same_as<Part> auto... parts) noexcept {
    T* out = cells_;
    for (std::size_t col = 0, diagonal = 0; col < inputs_; diagonal += ++col + 1) {
      for (std::size_t row = col, in = diagonal; row <= inputs_; in += ++row, ++out) {
        *out = (*out + ... + (parts.share * parts.moments.scatter(0)[in]));
      }
    }
  }
  void add(const RunningScatter<T>& moments, T share) noexcept { add(Part{moments, share}); }

  /// A cell of the lower triangle, whose last row is the target's.
  T& cell(std::size_t row, std::size_t col) noexcept { return cells_[small_system_row(inputs_, col) + row]; }

  /// Adds `penalty` (coefficient - `prior`)² to the loss.
  void penalise(std::size_t input, T penalty, T prior = 0) noexcept {
    // The relative part keeps collinear inputs solvable whatever their units.
    constexpr T jitter = sizeof(T) == 4 ? T{2e-5F} : T{1e-11F};
    cell(input, input) += penalty + (jitter * cell(input, input)) + T{1e-30F};
    cell(inputs_, input) += penalty * prior;
  }

  /// Call once, after every input is penalised. False if the system is not finite.
  [[nodiscard]] bool factor() noexcept {
    bool finite = factor_small_system(cells_, inputs_);
    for (std::size_t input = 0; input < inputs_; ++input) {
      finite = finite && is_finite(cell(inputs_, input));
    }
    return finite;
  }

  /// The coefficients of the regression on the first `count` inputs alone: one factor serves every count.
  void solve(T* coefficients, std::size_t count) const noexcept {
    solve_small_system(cells_, inputs_, coefficients, count);
  }

 private:
  T* cells_;
  std::size_t inputs_;
};

/// The share of its weight that a value keeps after `elapsed`, in the unit of `half_life`.
template <Real T>
T retention(T elapsed, T half_life) noexcept {
  return std::exp(T{-0.6931472F} * elapsed / half_life);
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
