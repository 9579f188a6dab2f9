#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/models/detail/trees/column_sorter.hpp>
#include <loadcast/models/detail/trees/tree_grower.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// A table with each value replaced by its bin: 0 if it is missing, else from 1 up, with about equally many rows each.
/// It is held by rows, for tallying, and by columns, for dividing rows.
template <Real T>
class BinnedTable {
 public:
  static std::size_t memory_needed(std::size_t rows, std::size_t inputs, std::size_t bins) noexcept {
    return bytes_for<std::uint8_t>(2 * rows * inputs) + bytes_for<T>(inputs * bins) + bytes_for<std::uint8_t>(inputs);
  }

  Status allocate(Memory& memory, std::size_t rows, std::size_t inputs, std::size_t bins) noexcept {
    rows_ = rows;
    bins_ = bins;
    LOADCAST_TRY(cells_.allocate(memory, 2 * rows * inputs));
    LOADCAST_TRY(edges_.allocate(memory, inputs * bins, std::numeric_limits<T>::max()));
    return used_.allocate(memory, inputs);
  }

  /// Bins one column of `x`, at edges that its first `training_rows` alone decide.
  void bin_column(MatrixView<const T> x, std::size_t column, std::size_t training_rows,
                  ColumnSorter<T>& sorter) noexcept {
    const std::span<std::uint8_t> cells = cells_.row(inputs() + column, rows_);
    const std::span<T> edges = edges_.row(column, bins_);
    used_[column] = assign_bins(sorter.sort(x.slice(0, training_rows), column), cells, edges);
    for (std::size_t row = training_rows; row < rows_; ++row) {
      if (is_finite(x(row, column))) {
        cells[row] =
            static_cast<std::uint8_t>(std::lower_bound(edges.begin(), edges.end(), x(row, column)) - edges.begin() + 1);
      }
    }
    const MatrixView<std::uint8_t> by_rows = cells_.matrix(rows_, inputs());
    for (std::size_t row = 0; row < rows_; ++row) {
      by_rows(row, column) = cells[row];
    }
  }

  std::size_t inputs() const noexcept { return used_.size(); }
  const std::uint8_t* by_rows() const noexcept { return cells_.data(); }
  const std::uint8_t* column(std::size_t index) const noexcept { return cells_.row(inputs() + index, rows_).data(); }
  std::size_t last_bin(std::size_t column) const noexcept { return used_[column]; }

  /// The greatest value of a bin.
  T edge(std::size_t column, std::size_t bin) const noexcept { return edges_[(column * bins_) + bin - 1]; }

 private:
  using Entries = std::span<const typename ColumnSorter<T>::Entry>;

  static std::size_t run_end(Entries sorted, std::size_t first) noexcept {
    std::size_t end = first;
    while (end < sorted.size() && sorted[end].value == sorted[first].value) {
      ++end;
    }
    return end;
  }

  /// Equal values share a bin. A value has one to itself where it is frequent, or where there are bins enough.
  /// The other values share the other bins evenly.
  static std::uint8_t assign_bins(Entries sorted, std::span<std::uint8_t> cells, std::span<T> edges) noexcept {
    const auto is_frequent = [&](std::uint64_t rows) { return rows * edges.size() >= sorted.size(); };
    std::size_t distinct = 0;  // These three count what is still to come.
    std::size_t frequent = 0;
    std::size_t rare_rows = 0;
    for (std::size_t first = 0, end = 0; first < sorted.size(); first = end, ++distinct) {
      end = run_end(sorted, first);
      frequent += is_frequent(end - first) ? 1U : 0U;
      rare_rows += is_frequent(end - first) ? 0 : end - first;
    }
    std::uint8_t bin = 1;
    std::uint64_t filled = 0;
    for (std::size_t first = 0; first < sorted.size(); --distinct) {
      const std::size_t end = run_end(sorted, first);
      const std::size_t spare = edges.size() - bin;
      const bool alone = is_frequent(end - first);
      const bool full = spare > frequent && (is_frequent(filled) || filled * (spare - frequent) >= rare_rows);
      if (first > 0 && spare > 0 && (alone || full || distinct <= spare)) {
        edges[bin++ - 1U] = threshold_between(sorted[first - 1].value, sorted[first].value);
        filled = 0;
      }
      filled += end - first;
      frequent -= alone ? 1U : 0U;
      rare_rows -= alone ? 0 : end - first;
      for (; first < end; ++first) {
        cells[sorted[first].row] = bin;
      }
    }
    return bin;
  }

  Array<std::uint8_t> cells_;
  Array<T> edges_;
  Array<std::uint8_t> used_;
  std::size_t rows_ = 0;
  std::size_t bins_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
