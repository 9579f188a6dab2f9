#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/resources.hpp>
#include <loadcast/kernels/histogram.hpp>
#include <loadcast/models/detail/trees/binned_table.hpp>
#include <loadcast/models/detail/trees/boosting_residuals.hpp>
#include <numeric>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Grows the trees of a boosted model from histograms of the gradients, and takes each off the residuals.
/// Only the smaller child of a split is tallied; the larger is what remains of its parent (Ke et al., 2017).
template <Real T>
class HistogramSplitter {
 public:
  struct Part {
    RowRange rows;    ///< Those that the tree learns from.
    RowRange others;  ///< Those not drawn, or held out. They only follow the splits.
  };

  static std::size_t memory_needed(const GradientBoostingOptions& options, std::size_t rows,
                                   std::size_t inputs) noexcept {
    return BinnedTable<T>::memory_needed(rows, inputs, options.bins) + BoostingResiduals<T>::memory_needed(rows) +
           (2 * bytes_for<std::uint32_t>(rows)) + bytes_for<std::uint32_t>(inputs) +
           bytes_for<Tally>(tallies(options, rows, inputs)) + bytes_for<TreeNode<T>>(limits(options, rows).nodes());
  }

  static TreeLimits limits(const GradientBoostingOptions& options, std::size_t rows) noexcept {
    return {options.max_depth, options.min_leaf_rows, rows};
  }

  /// The trees learn from the first `training_rows` of `y`. Bin every column of `table()` before growing one.
  Status allocate(Resources resources, const GradientBoostingOptions& options, std::span<const T> y,
                  std::size_t training_rows, std::size_t inputs) noexcept {
    resources_ = resources;
    options_ = options;
    training_rows_ = training_rows;
    limits_ = limits(options, y.size());
    drawn_columns_ = share_of(inputs, options.column_fraction);
    groups_ = groups(options, inputs);
    Memory& memory = resources.memory();
    LOADCAST_TRY(table_.allocate(memory, y.size(), inputs, options.bins));
    LOADCAST_TRY(residuals_.assign(memory, y, options));
    LOADCAST_TRY(allocate_each(memory, y.size(), rows_, spare_));
    LOADCAST_TRY(columns_.allocate(memory, inputs));
    LOADCAST_TRY(histograms_.allocate(memory, tallies(options, y.size(), inputs)));
    return nodes_.allocate(memory, limits_.nodes());
  }

  BinnedTable<T>& table() noexcept { return table_; }
  const BoostingResiduals<T>& residuals() const noexcept { return residuals_; }

  /// Takes the best constant off the targets, and returns it.
  T remove_base() noexcept {
    std::iota(rows_.begin(), rows_.end(), 0U);
    const std::span<const std::uint32_t> training = rows_.span().first(training_rows_);
    const auto base = static_cast<T>(residuals_.best_constant(training));
    residuals_.subtract(rows_.span(), base);
    if (options_.loss == BoostingLoss::huber && residuals_.finite()) {
      residuals_.set_huber_limit(training);
    }
    return base;
  }

  Result<std::span<const TreeNode<T>>> grow(Random random, std::span<double> gains) noexcept {
    draw_rows(random);
    draw_columns(random);
    LOADCAST_TRY(unwrap(residuals_.quantise_gradients(root().rows.in(rows_.span())), unit_));
    tally(root(), 0);
    return grow_tree<T>(*this, limits_, nodes_.span(), gains);
  }

  Part root() const noexcept {
    const RowRange all{.first = 0, .count = static_cast<std::uint32_t>(rows_.size())};
    return {.rows = all.head(drawn_), .others = all.after(drawn_)};
  }

  Split<T> search(const Part& /*part*/, std::size_t height) noexcept {
    const Tally total = tally_up_to(histogram(height, 0), bins_in(0) - 1);
    const auto l2 = static_cast<float>(options_.l2);
    const double unsplit = square<double>(tally_sum(total)) / (tally_rows(total) + options_.l2);
    constexpr double min_gain = 1e-6;  // Scores are floats: what rounding alone can gain is no reason to split.
    auto best_score = static_cast<float>(unsplit * (1 + min_gain));
    Split<T> best;
    const Tally* best_column = nullptr;
    for (std::size_t pass = 0; pass < 2 * groups_; ++pass) {
      const std::size_t group = pass / 2;
      const bool missing_left = pass % 2 == 1;
      const Tally* const tallies = histogram(height, group);
      if (missing_left && std::accumulate(tallies, tallies + group_columns, Tally{0}) == 0) {
        continue;
      }
      const GroupCuts cuts =
          best_cuts(tallies, bins_in(group), total, missing_left, static_cast<std::int32_t>(limits_.leaf_rows()), l2);
      for (std::size_t lane = 0; lane < columns_in(group).size(); ++lane) {
        if (cuts.score[lane] > best_score) {
          best_score = cuts.score[lane];
          best_column = tallies + lane;
          best = {.gain = (best_score - unsplit) * static_cast<double>(square(unit_)),
                  .input = columns_in(group)[lane],
                  .position = static_cast<std::uint32_t>(cuts.bin[lane]),
                  .missing_left = missing_left};
        }
      }
    }
    if (best_column != nullptr) {
      best.threshold = table_.edge(best.input, best.position);
      if (best_column[0] == 0) {  // No value was missing here, so one that is goes with the majority.
        best.missing_left = 2 * tally_rows(tally_up_to(best_column, best.position)) > tally_rows(total);
      }
    }
    return best;
  }

  std::pair<Part, Part> divide(const Part& part, const Split<T>& split) noexcept {
    // Subtracting 1 wraps the bin of missing values round to the far right.
    const auto goes_left = [bins = table_.column(split.input), shift = split.missing_left ? 0U : 1U,
                            last = split.position - (split.missing_left ? 0U : 1U)](std::uint32_t row) {
      return bins[row] - shift <= last;
    };
    const std::uint32_t rows = partition_rows(part.rows.in(rows_.span()), spare_.data(), goes_left);
    const std::uint32_t others = partition_rows(part.others.in(rows_.span()), spare_.data(), goes_left);
    return {{.rows = part.rows.head(rows), .others = part.others.head(others)},
            {.rows = part.rows.after(rows), .others = part.others.after(others)}};
  }

  void descend(const Part& /*part*/, const Part& smaller, std::size_t height) noexcept {
    tally(smaller, height + 1);
    for (std::size_t group = 0; group < groups_; ++group) {
      subtract_tallies(histogram(height, group), histogram(height + 1, group), bins_in(group));
    }
  }

  T leaf(const Part& part) noexcept {
    const std::span<const std::uint32_t> rows = part.rows.in(rows_.span());
    const double shrinkage = options_.learning_rate * part.rows.count / (part.rows.count + options_.l2);
    const auto value = static_cast<T>(shrinkage * residuals_.best_constant(rows));
    residuals_.subtract(rows, value);
    residuals_.subtract(part.others.in(rows_.span()), value);
    return value;
  }

 private:
  static std::size_t groups(const GradientBoostingOptions& options, std::size_t inputs) noexcept {
    return round_up(share_of(inputs, options.column_fraction), group_columns) / group_columns;
  }

  /// One histogram for each place on the grower's stack.
  static std::size_t tallies(const GradientBoostingOptions& options, std::size_t rows, std::size_t inputs) noexcept {
    const std::size_t heights = std::min(options.max_depth, static_cast<std::size_t>(std::bit_width(rows)));
    return heights * groups(options, inputs) * (options.bins + 1) * group_columns;
  }

  static Tally tally_up_to(const Tally* column, std::size_t last_bin) noexcept {
    Tally sum = 0;
    for (std::size_t bin = 0; bin <= last_bin; ++bin) {
      sum += column[bin * group_columns];
    }
    return sum;
  }

  Tally* histogram(std::size_t height, std::size_t group) noexcept {
    return histograms_.row((height * groups_) + group, (options_.bins + 1) * group_columns).data();
  }

  std::span<const std::uint32_t> columns_in(std::size_t group) const noexcept {
    const std::size_t first = group * group_columns;
    return columns_.span().subspan(first, std::min(group_columns, drawn_columns_ - first));
  }

  /// With the bin of missing values.
  std::size_t bins_in(std::size_t group) const noexcept {
    std::size_t last = 0;
    for (const std::uint32_t column : columns_in(group)) {
      last = std::max(last, table_.last_bin(column));
    }
    return last + 1;
  }

  void draw_rows(Random& random) noexcept {
    std::iota(rows_.begin(), rows_.end(), 0U);
    drawn_ = static_cast<std::uint32_t>(training_rows_);
    if (options_.row_fraction < 1) {
      const auto threshold = static_cast<std::uint64_t>(options_.row_fraction * 0x1p32);
      const std::uint32_t drawn =
          partition_rows(rows_.span().first(training_rows_), spare_.data(),
                         [&](std::uint32_t /*row*/) { return random.next() >> 32U < threshold; });
      drawn_ = std::max<std::uint32_t>(drawn, 1);
    }
  }

  /// Puts the columns with few bins together, whose groups are then quick to search.
  void draw_columns(Random& random) noexcept {
    std::iota(columns_.begin(), columns_.end(), 0U);
    for (std::size_t index = 0; index < drawn_columns_; ++index) {
      draw_next(columns_.span(), index, random);
    }
    std::sort(columns_.begin(), columns_.begin() + drawn_columns_, [&](std::uint32_t one, std::uint32_t other) {
      return std::pair(table_.last_bin(other), one) < std::pair(table_.last_bin(one), other);
    });
  }

  void tally(const Part& part, std::size_t height) noexcept {
    constexpr std::size_t chunk = 2048;               // Rows whose bins stay in cache while each group takes its turn.
    constexpr std::size_t worth_sharing = 1U << 14U;  // Rows × groups that outweigh waking a worker.
    const std::span<const std::uint32_t> rows = part.rows.in(rows_.span());
    const std::size_t tasks = rows.size() * groups_ < worth_sharing ? 1 : std::min(resources_.workers(), groups_);
    resources_.run(tasks, [&](std::size_t task) {
      for (std::size_t first = 0; first < rows.size(); first += chunk) {
        for (std::size_t group = task; group < groups_; group += tasks) {
          if (first == 0) {
            std::fill_n(histogram(height, group), bins_in(group) * group_columns, Tally{0});
          }
          tally_group(table_.by_rows(), table_.inputs(), columns_in(group),
                      rows.subspan(first, std::min(chunk, rows.size() - first)), residuals_.gradients(),
                      histogram(height, group));
        }
      }
    });
  }

  Resources resources_;
  GradientBoostingOptions options_;
  TreeLimits limits_;
  std::size_t training_rows_ = 0;
  std::size_t drawn_columns_ = 0;
  std::size_t groups_ = 0;
  std::uint32_t drawn_ = 0;
  double unit_ = 1;
  BinnedTable<T> table_;
  BoostingResiduals<T> residuals_;
  Array<std::uint32_t> rows_;
  Array<std::uint32_t> spare_;
  Array<std::uint32_t> columns_;
  Array<Tally> histograms_;
  Array<TreeNode<T>> nodes_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
