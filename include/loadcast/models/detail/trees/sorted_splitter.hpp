#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/models/detail/trees/column_sorter.hpp>
#include <loadcast/models/detail/trees/tree_grower.hpp>
#include <numeric>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A loop over a long list of rows asks for its data so many rows early, to hide a cache miss. Lists are padded so far.
inline constexpr std::size_t look_ahead = 32;

/// Whether so many values take much of a core's own cache, so that it pays to look ahead.
template <class Value>
constexpr bool outgrow_cache(std::size_t count) noexcept {
  constexpr std::size_t cached_bytes = std::size_t{256} << 10U;
  return count > cached_bytes / sizeof(Value);
}

/// The training data with each column's rows in rising order, sorted once for all trees.
template <Real T>
struct SortedTable {
  static std::size_t memory_needed(std::size_t rows, std::size_t inputs) noexcept {
    return bytes_for<std::uint32_t>(rows * inputs) + ColumnSorter<T>::memory_needed(rows);
  }

  Status sort(Memory& memory) noexcept {
    ColumnSorter<T> sorter;
    LOADCAST_TRY(order.allocate(memory, x.rows() * x.cols()));
    LOADCAST_TRY(sorter.allocate(memory, x.rows()));
    std::uint32_t* out = order.data();
    for (std::size_t column = 0; column < x.cols(); ++column) {
      for (const auto& entry : sorter.sort(x, column)) {
        *out++ = entry.row;
      }
    }
    return {};
  }

  MatrixView<const T> x;
  std::span<const T> y;
  Array<std::uint32_t> order{};
};

/// How the trees of a forest are grown.
struct ForestPlan {
  std::size_t trees = 1;
  std::size_t max_depth = 0;
  std::size_t min_leaf_rows = 1;
  double column_fraction = 1;
  double bootstrap_fraction = 0;  ///< Rows drawn with replacement for each tree. At 0 it takes every row once.
  bool random_thresholds = false;
  std::uint64_t seed = 0;

  /// Options with a `column_fraction` are a forest's, and those with a `row_fraction` too ask for bootstrap samples.
  template <class Options>
  static ForestPlan of(const Options& options) noexcept {
    ForestPlan plan{.max_depth = options.max_depth, .min_leaf_rows = options.min_leaf_rows, .seed = options.seed};
    if constexpr (requires { options.column_fraction; }) {
      plan.trees = options.trees;
      plan.column_fraction = options.column_fraction;
    }
    if constexpr (requires { options.row_fraction; }) {
      plan.bootstrap_fraction = options.row_fraction;
    }
    return plan;
  }

  TreeLimits limits(std::size_t rows) const noexcept { return {max_depth, min_leaf_rows, rows}; }
};

/// Exact least-squares splits. Each node keeps its rows sorted by every column, so no node sorts (Mehta et al., 1996).
///
/// The lists name a row by its place in the first column's order, and each split numbers the rows anew. So a node's
/// rows have neighbouring numbers, and what it reads lies together in memory however long the table is.
template <Real T>
class SortedSplitter {
 public:
  struct Part {
    RowRange rows;
  };

  static std::size_t memory_needed(const ForestPlan& plan, std::size_t rows, std::size_t inputs) noexcept {
    return bytes_for<std::uint32_t>((rows * inputs) + look_ahead) + (4 * bytes_for<std::uint32_t>(rows)) +
           bytes_for<std::uint32_t>(inputs) + bytes_for<Sample>(rows) + bytes_for<T>(rows) +
           bytes_for<TreeNode<T>>(plan.limits(rows).nodes());
  }

  /// Borrows `table`.
  Status allocate(Memory& memory, const SortedTable<T>& table, const ForestPlan& plan) noexcept {
    table_ = &table;
    limits_ = plan.limits(table.x.rows());
    tries_ = share_of(table.x.cols(), plan.column_fraction);
    random_thresholds_ = plan.random_thresholds;
    LOADCAST_TRY(lists_.allocate(memory, table.order.size() + look_ahead));
    LOADCAST_TRY(columns_.allocate(memory, table.x.cols()));
    LOADCAST_TRY(allocate_each(memory, table.x.rows(), spare_, rows_, weights_, targets_, numbers_, samples_));
    return nodes_.allocate(memory, limits_.nodes());
  }

  /// Grows a tree on `draws` rows, each named by `draw(index)`. A row that is drawn twice weighs double.
  template <class Draw>
  std::span<const TreeNode<T>> grow(std::size_t draws, const Draw& draw, Random& random,
                                    std::span<double> gains) noexcept {
    spare_.fill(0);
    for (std::size_t index = 0; index < draws; ++index) {
      ++spare_[draw(index)];
    }
    std::uint32_t drawn = 0;
    for (const std::uint32_t row : table_->order.row(0, rows_.size())) {
      const std::uint32_t weight = spare_[row];
      rows_[drawn] = row;
      weights_[drawn] = static_cast<std::int32_t>(weight);
      targets_[drawn] = table_->y[row];
      numbers_[row] = drawn | (0U - (weight == 0));  // Or `undrawn`, without a branch.
      drawn += weight > 0;
    }
    drawn_ = drawn;
    std::uint32_t* out = lists_.data();
    for (const std::uint32_t row : table_->order) {
      const std::uint32_t number = numbers_[row];
      *out = number;
      out += number != undrawn ? 1 : 0;
    }
    *out = 0;  // Looking ahead must find a row's number.
    std::iota(columns_.begin(), columns_.end(), 0U);
    random_ = &random;
    return grow_tree<T>(*this, limits_, nodes_.span(), gains);
  }

  Part root() const noexcept { return {{.first = 0, .count = static_cast<std::uint32_t>(drawn_)}}; }

  Split<T> search(const Part& part, std::size_t /*height*/) noexcept {
    const Moments moments = moments_of(part);
    Split<T> best;
    if (moments.constant) {
      return best;
    }
    for (std::size_t row = part.rows.first; row < part.rows.end(); ++row) {
      const auto weight = static_cast<double>(weights_[row]);
      samples_[row] = {.residual = weight * (targets_[row] - moments.mean), .weight = weight};
    }
    // Two rows are parted equally well by any column. The search goes past its share until some column varies.
    const std::size_t tries = part.rows.count == 2 ? 1 : tries_;
    bool varied = false;
    for (std::size_t index = 0; index < columns_.size() && (index < tries || !varied); ++index) {
      const std::uint32_t column = draw_next(columns_.span(), index, *random_);
      const std::span<const std::uint32_t> rows = list(column, part);
      if (value(rows.front(), column) == value(rows.back(), column)) {
        continue;
      }
      varied = true;
      if (random_thresholds_) {
        try_random_cut(rows, column, moments.weight, best);
      } else if (outgrow_cache<Sample>(rows.size())) {
        try_every_cut<true>(rows, column, moments.weight, best);
      } else {
        try_every_cut<false>(rows, column, moments.weight, best);
      }
    }
    best.gain *= moments.weight;
    return best;
  }

  /// Numbers the rows anew, which is all that leaves need.
  std::pair<Part, Part> divide(const Part& part, const Split<T>& split) noexcept {
    const std::span<const std::uint32_t> sorted = list(split.input, part);
    for (std::size_t index = 0; index < sorted.size(); ++index) {
      numbers_[sorted[index]] = index < split.position ? 1 : 0;
    }
    middle_ = part.rows.first + split.position;
    std::uint32_t left = part.rows.first;
    std::uint32_t right = middle_;
    for (std::size_t row = part.rows.first; row < part.rows.end(); ++row) {
      const std::uint32_t is_left = numbers_[row];
      const std::uint32_t number = right + ((left - right) * is_left);  // A branch would be wrong half the time.
      left += is_left;
      right += 1 - is_left;
      numbers_[row] = number;
      spare_[number] = rows_[row];
      samples_[number] = {.residual = targets_[row], .weight = static_cast<double>(weights_[row])};  // As spare room.
    }
    for (std::size_t row = part.rows.first; row < part.rows.end(); ++row) {
      rows_[row] = spare_[row];
      targets_[row] = static_cast<T>(samples_[row].residual);
      weights_[row] = static_cast<std::int32_t>(samples_[row].weight);
    }
    return {{part.rows.head(split.position)}, {part.rows.after(split.position)}};
  }

  void descend(const Part& part, const Part& /*smaller*/, std::size_t /*height*/) noexcept {
    outgrow_cache<std::uint32_t>(part.rows.count) ? divide_lists<true>(part) : divide_lists<false>(part);
  }

  T leaf(const Part& part) noexcept { return static_cast<T>(moments_of(part).mean); }

 private:
  static constexpr std::uint32_t undrawn = ~std::uint32_t{0};

  struct Sample {
    double residual = 0;  ///< The target less its node's mean, times the weight.
    double weight = 0;
  };
  struct Moments {
    double weight = 0;
    double mean = 0;
    bool constant = true;
  };

  std::span<std::uint32_t> list(std::size_t column, const Part& part) noexcept {
    return part.rows.in(lists_.row(column, drawn_));
  }

  /// The first list counts up in every node, so it stays as it is.
  template <bool Uncached>
  void divide_lists(const Part& part) noexcept {
    const std::uint32_t* const numbers = numbers_.data();
    std::uint32_t* const spare = spare_.data();
    const std::uint32_t middle = middle_;
    const std::size_t count = part.rows.count;
    for (std::size_t column = 1; column < columns_.size(); ++column) {
      std::uint32_t* const rows = list(column, part).data();
      std::size_t left = 0;
      const auto place = [&](std::size_t index, std::uint32_t number) {  // As `partition_rows` does.
        rows[left] = number;
        spare[index - left] = number;
        left += number < middle;
      };
      std::size_t index = 0;
      // Four rows are read before any is placed, so that no load waits to learn where a store goes.
      for (; index + 4 <= count; index += 4) {
        const std::uint32_t* const four = rows + index;
        if constexpr (Uncached) {
          LOADCAST_UNROLL
          for (std::size_t lane = 0; lane < 4; ++lane) {
            prefetch(numbers + four[look_ahead + lane]);
          }
        }
        const std::array next{numbers[four[0]], numbers[four[1]], numbers[four[2]], numbers[four[3]]};
        LOADCAST_UNROLL
        for (std::size_t lane = 0; lane < 4; ++lane) {
          place(index + lane, next[lane]);
        }
      }
      for (; index < count; ++index) {
        place(index, numbers[rows[index]]);
      }
      std::copy_n(spare, count - left, rows + left);
    }
  }

  T value(std::uint32_t row, std::size_t column) const noexcept { return table_->x(*(rows_.data() + row), column); }

  Moments moments_of(const Part& part) const noexcept {
    const double first = targets_[part.rows.first];
    Moments moments;
    for (std::size_t row = part.rows.first; row < part.rows.end(); ++row) {
      const double offset = targets_[row] - first;
      const auto weight = static_cast<double>(weights_[row]);
      moments.weight += weight;
      moments.mean += weight * offset;
      moments.constant &= offset == 0;
    }
    moments.mean = first + (moments.mean / moments.weight);
    return moments;
  }

  /// A cut gains weight × pull² / (left weight × right weight). Until the search ends, gains lack the first factor.
  template <bool Uncached>
  void try_every_cut(std::span<const std::uint32_t> rows, std::uint32_t column, double weight,
                     Split<T>& best) const noexcept {
    const Sample* const samples = samples_.data();
    const std::size_t least = limits_.leaf_rows();
    double best_gain = best.gain;
    std::size_t cut = 0;
    Sample left;
    const std::uint32_t* row = rows.data();
    for (const std::uint32_t* const first = row + least - 1; row < first; ++row) {
      left.residual += samples[*row].residual;
      left.weight += samples[*row].weight;
    }
#pragma GCC unroll 2
    for (const std::uint32_t* const end = rows.data() + (rows.size() - least); row < end; ++row) {
      if constexpr (Uncached) {
        prefetch(samples + row[look_ahead]);
      }
      left.residual += samples[*row].residual;
      left.weight += samples[*row].weight;
      const double balance = left.weight * (weight - left.weight);
      // The table is read only for a cut that would win, which spares most cache misses.
      if (square(left.residual) > best_gain * balance) [[unlikely]] {
        if constexpr (Uncached) {  // The next cuts are likely to win too.
          prefetch(&table_->x(rows_[row[look_ahead / 2]], column));
        }
        if (value(row[0], column) < value(row[1], column)) {
          best_gain = square(left.residual) / balance;
          cut = static_cast<std::size_t>(row - rows.data()) + 1;
        }
      }
    }
    if (cut > 0) {
      best = {.gain = best_gain,
              .input = column,
              .position = static_cast<std::uint32_t>(cut),
              .threshold = threshold_between(value(rows[cut - 1], column), value(rows[cut], column))};
    }
  }

  void try_random_cut(std::span<const std::uint32_t> rows, std::uint32_t column, double weight,
                      Split<T>& best) noexcept {
    const T threshold =
        threshold_between(value(rows.front(), column), value(rows.back(), column), static_cast<T>(random_->uniform()));
    const auto cut = static_cast<std::size_t>(
        std::partition_point(rows.begin(), rows.end(),
                             [&](std::uint32_t row) { return value(row, column) <= threshold; }) -
        rows.begin());
    if (std::min(cut, rows.size() - cut) < limits_.leaf_rows()) {
      return;
    }
    Sample side;  // The residuals of the two sides cancel, so the shorter one tells all.
    for (const std::uint32_t row : 2 * cut < rows.size() ? rows.first(cut) : rows.subspan(cut)) {
      side.residual += samples_[row].residual;
      side.weight += samples_[row].weight;
    }
    const double gain = square(side.residual) / (side.weight * (weight - side.weight));
    if (gain > best.gain) {
      best = {.gain = gain, .input = column, .position = static_cast<std::uint32_t>(cut), .threshold = threshold};
    }
  }

  const SortedTable<T>* table_ = nullptr;
  Random* random_ = nullptr;
  TreeLimits limits_;
  std::size_t tries_ = 1;
  std::size_t drawn_ = 0;
  std::uint32_t middle_ = 0;  ///< The first number on the right of the last split.
  bool random_thresholds_ = false;
  Array<std::uint32_t> lists_;
  Array<std::uint32_t> spare_;
  Array<std::uint32_t> columns_;
  Array<Sample> samples_;
  Array<std::uint32_t> rows_;     ///< For each number: the table's row,
  Array<std::int32_t> weights_;   ///< how often that was drawn,
  Array<T> targets_;              ///< and its target.
  Array<std::uint32_t> numbers_;  ///< The new number for each old one, or at the root for each row of the table.
  Array<TreeNode<T>> nodes_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
