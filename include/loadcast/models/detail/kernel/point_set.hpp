#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/kernels/weighted_sums.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Scaled rows wait on the stack while they are compared with the points.
inline constexpr std::size_t max_point_dims = 1024;

inline Status check_point_dims(std::size_t dims) noexcept {
  if (dims > max_point_dims) {
    return Error{ErrorCode::invalid_input, "this model takes at most 1024 inputs: drop some columns"};
  }
  return {};
}

/// Support vectors, centres or neighbours, each with a weight, laid out for the kernels.
template <Real T>
class PointSet {
 public:
  static constexpr std::size_t memory_needed(std::size_t capacity, std::size_t dims) noexcept {
    return bytes_for<T>(Panels<T>::padded(capacity) * (dims + 1));
  }

  /// Leaves the set empty.
  LOADCAST_NOINLINE Status allocate(Memory& memory, std::size_t capacity, std::size_t dims) noexcept {
    LOADCAST_TRY(check_point_dims(dims));
    capacity_ = Panels<T>::padded(capacity);
    dims_ = dims;
    count_ = 0;
    return capacity_ <= SIZE_MAX / (dims + 1) ? values_.allocate(memory, capacity_ * (dims + 1)) : out_of_memory;
  }

  std::size_t size() const noexcept { return count_; }
  Panels<T> panels() const noexcept { return {values_.data(), count_, dims_}; }
  T* weights() noexcept { return values_.data() + (capacity_ * dims_); }
  const T* weights() const noexcept { return values_.data() + (capacity_ * dims_); }

  void clear() noexcept {
    std::fill_n(weights(), count_, T{0});
    count_ = 0;
  }

  LOADCAST_NOINLINE void add(const T* point, T weight = 0) noexcept {
    T* const to = &values_[panels().place(count_, 0)];
    for (std::size_t dim = 0; dim < dims_; ++dim) {
      to[dim * Panels<T>::width] = point[dim];
    }
    weights()[count_++] = weight;
  }

  void copy_point(std::size_t point, T* out) const noexcept {
    for (std::size_t dim = 0; dim < dims_; ++dim) {
      out[dim] = values_[panels().place(point, dim)];
    }
  }

  void archive(Archive& archive, std::size_t dims) noexcept {
    std::size_t count = count_;
    archive(count);
    if (archive.loading() &&
        archive.check(dims <= max_point_dims && count <= archive.remaining() / sizeof(T) / (dims + 1)) &&
        archive.adopt(allocate(archive.resources().memory(), count, dims))) {
      count_ = count;
    }
    for (std::size_t point = 0; point < count_; ++point) {
      archive(weights()[point]);
      for (std::size_t dim = 0; dim < dims_; ++dim) {
        archive(values_[panels().place(point, dim)]);
      }
    }
    archive.check(all_finite<T>(values_));
  }

 private:
  Array<T> values_;
  std::size_t capacity_ = 0;
  std::size_t count_ = 0;
  std::size_t dims_ = 0;
};

/// Calls `visit(first, scaled)` for each run of up to `most` rows of `x`.
template <Real T, class Visit>
void for_scaled_rows(const Scales<T>& scales, MatrixView<const T> x, std::size_t most, const Visit& visit) noexcept {
  std::array<T, max_point_dims> buffer;
  most = x.rows() == 1 ? 1 : std::min(most, buffer.size() / x.cols());  // One row is spared the division.
  for (std::size_t first = 0; first < x.rows(); first += most) {
    const std::size_t rows = std::min(most, x.rows() - first);
    for (std::size_t row = 0; row < rows; ++row) {
      scales.apply(x.row(first + row).data(), &buffer[row * x.cols()]);
    }
    visit(first, MatrixView<const T>(buffer.data(), rows, x.cols()));
  }
}

/// prediction = bias + the sum of weight * profile(scaled row, point)
template <Real T>
struct Expansion {
  Scales<T> scales;
  PointSet<T> points;
  Array<T> norms;  ///< Of the points, for `weighted_sums`. Only a Gaussian profile has them.
  T bias = 0;

  static constexpr std::size_t memory_needed(std::size_t count, std::size_t dims) noexcept {
    return Scales<T>::memory_needed(dims) + PointSet<T>::memory_needed(count, dims) +
           bytes_for<T>(Panels<T>::padded(count));
  }

  /// Copies points that work on rows as they are given.
  Status assign(Memory& memory, MatrixView<const T> from, std::span<const T> weights, T constant) noexcept {
    if (from.cols() == 0 || from.rows() != weights.size()) {
      return Error{ErrorCode::size_mismatch, "the parts disagree: give one weight a row, and at least one column"};
    }
    if (!check_finite_rows(from) || !all_finite(weights) || !is_finite(constant)) {
      return Error{ErrorCode::invalid_input, "a part is NaN or infinite: export the model again"};
    }
    LOADCAST_TRY(scales.allocate(memory, from.cols()));
    LOADCAST_TRY(points.allocate(memory, from.rows(), from.cols()));
    for (std::size_t row = 0; row < from.rows(); ++row) {
      points.add(from.row(row).data(), weights[row]);
    }
    bias = constant;
    return {};
  }

  /// Call it once the points and their widths are final.
  template <bool PerPoint>
  Status measure_norms(Memory& memory, const GaussianProfile<T, PerPoint>& profile) noexcept {
    LOADCAST_TRY(norms.allocate(memory, Panels<T>::padded(points.size())));
    fill_norms(points.panels(), profile.gamma, profile.multiples, norms.data());
    return {};
  }

  template <class Profile>
  void predict(const Profile& profile, MatrixView<const T> x, T* out) const noexcept {
    for_scaled_rows(scales, x, max_queries, [&](std::size_t first, MatrixView<const T> scaled) {
      weighted_sums<T>(points.panels(), points.weights(), scaled, profile, out + first, norms.data());
    });
    std::for_each(out, out + x.rows(), [&](T& sum) { sum += bias; });
  }

  void archive(Archive& archive, std::size_t dims) noexcept {
    archive(scales, bias);
    archive.check(scales.size() == dims && is_finite(bias));
    points.archive(archive, dims);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
