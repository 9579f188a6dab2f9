#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/models/detail/trees/column_sorter.hpp>
#include <loadcast/models/detail/trees/tree_grower.hpp>
#include <numeric>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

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
template <Real T>
class SortedSplitter {
 public:
  struct Part {
    RowRange rows;
  };

  static std::size_t memory_needed(const ForestPlan& plan, std::size_t rows, std::size_t inputs) noexcept {
    return bytes_for<std::uint32_t>((rows * inputs) + 1) + bytes_for<std::uint32_t>(rows) +
           bytes_for<std::uint32_t>(inputs) + bytes_for<Sample>(rows) + bytes_for<std::uint8_t>(rows) +
           bytes_for<TreeNode<T>>(plan.limits(rows).nodes());
  }

  /// Borrows `table`.
  Status allocate(Memory& memory, const SortedTable<T>& table, const ForestPlan& plan) noexcept {
    table_ = &table;
    limits_ = plan.limits(table.x.rows());
    tries_ = share_of(table.x.cols(), plan.column_fraction);
    random_thresholds_ = plan.random_thresholds;
    LOADCAST_TRY(lists_.allocate(memory, table.order.size() + 1));
    LOADCAST_TRY(spare_.allocate(memory, table.x.rows()));
    LOADCAST_TRY(columns_.allocate(memory, table.x.cols()));
    LOADCAST_TRY(allocate_each(memory, table.x.rows(), samples_, marks_));
    return nodes_.allocate(memory, limits_.nodes());
  }

  /// Grows a tree on `draws` rows, each named by `draw(index)`. A row that is drawn twice weighs double.
  template <class Draw>
  std::span<const TreeNode<T>> grow(std::size_t draws, const Draw& draw, Random& random,
                                    std::span<double> gains) noexcept {
    samples_.fill({});
    marks_.fill(0);
    for (std::size_t index = 0; index < draws; ++index) {
      const std::size_t row = draw(index);
      samples_[row].weight += 1;
      marks_[row] = 1;
    }
    std::size_t kept = 0;
    for (const std::uint32_t row : table_->order) {
      lists_[kept] = row;
      kept += marks_[row];
    }
    drawn_ = kept / columns_.size();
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
    for (const std::uint32_t row : list(0, part)) {
      samples_[row].residual = samples_[row].weight * (table_->y[row] - moments.mean);
    }
    // Two rows are parted equally well by any column. The search goes past its share until some column varies.
    const std::size_t tries = part.rows.count == 2 ? 1 : tries_;
    bool varied = false;
    for (std::size_t index = 0; index < columns_.size() && (index < tries || !varied); ++index) {
      const std::uint32_t column = draw_next(columns_.span(), index, *random_);
      const std::span<const std::uint32_t> rows = list(column, part);
      if (table_->x(rows.front(), column) == table_->x(rows.back(), column)) {
        continue;
      }
      varied = true;
      if (random_thresholds_) {
        try_random_cut(rows, column, moments.weight, best);
      } else {
        try_every_cut(rows, column, moments.weight, best);
      }
    }
    best.gain *= moments.weight;
    return best;
  }

  /// Divides the first list alone, which is all that leaves need.
  std::pair<Part, Part> divide(const Part& part, const Split<T>& split) noexcept {
    const std::span<const std::uint32_t> rows = list(split.input, part);
    for (std::size_t index = 0; index < rows.size(); ++index) {
      marks_[rows[index]] = index < split.position ? 1 : 0;
    }
    divide_list(0, part);
    return {{part.rows.head(split.position)}, {part.rows.after(split.position)}};
  }

  void descend(const Part& part, const Part& /*smaller*/, std::size_t /*height*/) noexcept {
    for (std::size_t column = 1; column < columns_.size(); ++column) {
      divide_list(column, part);
    }
  }

  T leaf(const Part& part) noexcept { return static_cast<T>(moments_of(part).mean); }

 private:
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

  void divide_list(std::size_t column, const Part& part) noexcept {
    partition_rows(list(column, part), spare_.data(),
                   [marks = marks_.data()](std::uint32_t row) { return marks[row]; });
  }

  Moments moments_of(const Part& part) noexcept {
    const std::span<const std::uint32_t> rows = list(0, part);
    const double first = table_->y[rows.front()];
    Moments moments;
    for (const std::uint32_t row : rows) {
      const double offset = table_->y[row] - first;
      moments.weight += samples_[row].weight;
      moments.mean += samples_[row].weight * offset;
      moments.constant &= offset == 0;
    }
    moments.mean = first + (moments.mean / moments.weight);
    return moments;
  }

  /// A cut gains weight × pull² / (left weight × right weight). Until the search ends, gains lack the first factor.
  void try_every_cut(std::span<const std::uint32_t> rows, std::uint32_t column, double weight,
                     Split<T>& best) const noexcept {
    const Sample* const samples = samples_.data();
    const std::size_t least = limits_.leaf_rows();
    double best_gain = best.gain;
    std::size_t cut = 0;
    Sample left;
    for (std::size_t count = 1; count + least <= rows.size(); ++count) {
      left.residual += samples[rows[count - 1]].residual;
      left.weight += samples[rows[count - 1]].weight;
      const double balance = left.weight * (weight - left.weight);
      // The table is read only for a cut that would win, which spares most cache misses.
      if (square(left.residual) > best_gain * balance && count >= least &&
          table_->x(rows[count - 1], column) < table_->x(rows[count], column)) [[unlikely]] {
        best_gain = square(left.residual) / balance;
        cut = count;
      }
    }
    if (cut > 0) {
      best = {.gain = best_gain,
              .input = column,
              .position = static_cast<std::uint32_t>(cut),
              .threshold = threshold_between(table_->x(rows[cut - 1], column), table_->x(rows[cut], column))};
    }
  }

  void try_random_cut(std::span<const std::uint32_t> rows, std::uint32_t column, double weight,
                      Split<T>& best) noexcept {
    const auto value = [&](std::uint32_t row) { return table_->x(row, column); };
    const T threshold = threshold_between(value(rows.front()), value(rows.back()), static_cast<T>(random_->uniform()));
    const auto cut = static_cast<std::size_t>(
        std::partition_point(rows.begin(), rows.end(), [&](std::uint32_t row) { return value(row) <= threshold; }) -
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
  bool random_thresholds_ = false;
  Array<std::uint32_t> lists_;
  Array<std::uint32_t> spare_;
  Array<std::uint32_t> columns_;
  Array<Sample> samples_;
  Array<std::uint8_t> marks_;  ///< Whether each row was drawn, and later whether it goes left.
  Array<TreeNode<T>> nodes_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
