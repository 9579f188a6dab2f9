#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/models/detail/kernel/point_set.hpp>
#include <numeric>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Chooses centres among the nodes of a grid over the inputs' ranges (Sarimveis and others, 2002).
template <Real T>
class FuzzyMeans {
 public:
  static constexpr std::size_t memory_needed(std::size_t most, std::size_t inputs) noexcept {
    return PointSet<T>::memory_needed(most, inputs) + bytes_for<T>(Panels<T>::padded(most)) + bytes_for<T>(inputs);
  }

  /// `scales` take each input to [0, 1]. Where more than `most` centres are needed, it starts again with one set fewer,
  /// since stopping short would leave the newest rows uncovered. With two sets one centre covers all.
  Status choose(Memory& memory, MatrixView<const T> x, const Scales<T>& scales, std::size_t sets,
                std::size_t most) noexcept {
    LOADCAST_TRY(centres_.allocate(memory, most, x.cols()));
    LOADCAST_TRY(distances_.allocate(memory, Panels<T>::padded(most)));
    LOADCAST_TRY(point_.allocate(memory, x.cols()));
    varying_ = x.cols() - static_cast<std::size_t>(std::count(scales.factors.begin(), scales.factors.end(), T{0}));
    for (sets_ = sets; !cover(x, scales, most) && sets_ > 2;) {
      --sets_;
    }
    return {};
  }

  std::size_t sets() const noexcept { return sets_; }
  std::size_t size() const noexcept { return centres_.size(); }

  /// It lasts until the next call.
  const T* centre(std::size_t index) noexcept {
    centres_.copy_point(index, point_.data());
    return point_.data();
  }

  /// The mean squared distance from a centre to its `count` nearest; for a lone centre, the squared radius.
  T squared_spacing(std::size_t index, std::size_t count) noexcept {
    count = std::min(count, size() - 1);
    profile_row<T>(centres_.panels(), centre(index), SquaredDistance{}, distances_.data());
    T* const nearest = distances_.data();  // The centre itself comes first, at 0.
    std::partial_sort(nearest, nearest + count + 1, nearest + size());
    return count > 0 ? std::accumulate(nearest, nearest + count + 1, T{0}) / static_cast<T>(count) : squared_radius();
  }

 private:
  /// A row is within it when its RMS distance, in the sets' half-widths, is at most 1.
  T squared_radius() const noexcept {
    return static_cast<T>(std::max<std::size_t>(varying_, 1)) / square(static_cast<T>(sets_ - 1));
  }

  bool cover(MatrixView<const T> x, const Scales<T>& scales, std::size_t most) noexcept {
    const auto spans = static_cast<T>(sets_ - 1);
    const T radius = squared_radius();
    centres_.clear();
    for (std::size_t row = 0; row < x.rows(); ++row) {
      scales.apply(x.row(row).data(), point_.data());
      profile_row<T>(centres_.panels(), point_.data(), SquaredDistance{}, distances_.data());
      if (std::any_of(distances_.data(), distances_.data() + size(), [&](T distance) { return distance <= radius; })) {
        continue;
      }
      if (size() == most) {
        return false;
      }
      for (T& value : point_) {
        value = std::round(value * spans) / spans;
      }
      centres_.add(point_.data());
    }
    return true;
  }

  PointSet<T> centres_;
  Array<T> distances_;
  Array<T> point_;
  std::size_t varying_ = 0;
  std::size_t sets_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
