#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <loadcast/models/detail/kernel/point_set.hpp>
#include <loadcast/models/detail/model_base.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct NearestNeighboursOptions {
  static constexpr std::size_t max_neighbours = 256;

  std::size_t neighbours = 10;
  bool weight_by_distance = false;  ///< Whether each counts as 1 / distance. Exact matches then count alone.
  bool standardise = true;          ///< Whether distances are between standardised inputs.

  Status validate() const noexcept {
    return detail::require_option(neighbours >= 1 && neighbours <= max_neighbours, "neighbours must be from 1 to 256");
  }
  void archive(Archive& archive) noexcept { archive(neighbours, weight_by_distance, standardise); }
};

/// The mean target of the nearest training rows, by an exact search. Of rows equally near, the older is taken.
template <Real T>
class NearestNeighbours : public detail::ModelBase<NearestNeighbours<T>, T, NearestNeighboursOptions> {
  using Base = detail::ModelBase<NearestNeighbours, T, NearestNeighboursOptions>;
  friend Base;

 public:
  static constexpr std::string_view name = "nearest-neighbours";
  using Base::Base;

  static std::size_t memory_needed(const NearestNeighboursOptions& /*options*/, std::size_t rows, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    return detail::Scales<T>::memory_needed(inputs) + detail::PointSet<T>::memory_needed(rows, inputs);
  }

 private:
  static constexpr T far = std::numeric_limits<T>::max();

  struct Neighbour {
    T squared_distance;
    T target;
  };

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(scales_.fit(this->memory(), x, detail::standard_if(this->options().standardise)));
    LOADCAST_TRY(rows_.allocate(this->memory(), x.rows(), x.cols()));
    detail::for_scaled_rows(scales_, x, 1,
                            [&](std::size_t row, MatrixView<const T> scaled) { rows_.add(scaled.data(), y[row]); });
    return FitSummary{};
  }

  void evaluate_batch(MatrixView<const T> x, T* out) const noexcept {
    const std::size_t count = std::min(this->options().neighbours, rows_.size());
    std::array<Neighbour, NearestNeighboursOptions::max_neighbours> found;
    detail::for_scaled_rows(scales_, x, found.size() / count, [&](std::size_t first, MatrixView<const T> queries) {
      const MatrixView<Neighbour> nearest(found.data(), queries.rows(), count);
      std::fill_n(found.begin(), queries.rows() * count, Neighbour{far, 0});
      for (std::size_t point = 0; point < rows_.size(); point += detail::Panels<T>::width) {
        for (std::size_t query = 0; query < queries.rows(); ++query) {
          search_panel(point, queries.row(query).data(), nearest.row(query));
        }
      }
      for (std::size_t query = 0; query < queries.rows(); ++query) {
        out[first + query] = average(nearest.row(query));
      }
    });
  }

  /// Keeps `nearest` in order.
  void search_panel(std::size_t first, const T* query, std::span<Neighbour> nearest) const noexcept {
    std::array<T, detail::Panels<T>::width> distances;
    const detail::Panels<T> panel = rows_.panels().panel(first);
    if (!detail::any_nearer<T>(panel, query, nearest.back().squared_distance, distances.data())) {
      return;
    }
    for (std::size_t point = 0; point < panel.count; ++point) {
      if (distances[point] < nearest.back().squared_distance) {
        std::size_t place = nearest.size() - 1;
        for (; place > 0 && distances[point] < nearest[place - 1].squared_distance; --place) {
          nearest[place] = nearest[place - 1];
        }
        nearest[place] = {distances[point], rows_.weights()[first + point]};
      }
    }
  }

  T average(std::span<const Neighbour> nearest) const noexcept {
    if (nearest.back().squared_distance == far) {
      return missing<T>();  // The distances overflowed.
    }
    double sum = 0;
    double total = 0;
    for (const Neighbour& neighbour : nearest) {
      double weight = 1;
      if (this->options().weight_by_distance && neighbour.squared_distance > 0) {
        weight = std::sqrt(nearest.front().squared_distance / neighbour.squared_distance);
      }
      sum += weight * double{neighbour.target};
      total += weight;
    }
    return static_cast<T>(sum / total);
  }

  void archive_state(Archive& archive) noexcept {
    archive(scales_);
    rows_.archive(archive, this->inputs());
    archive.check(scales_.size() == this->inputs() && rows_.size() > 0);
  }

  detail::Scales<T> scales_;
  detail::PointSet<T> rows_;  // The weights are the targets.
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
