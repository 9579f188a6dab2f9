#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/features/scaling.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// Scales each column by what `fit` saw of it. A column that was constant becomes 0, and a missing value stays missing.
template <Real T>
class Scaler {
 public:
  using Scalar = T;
  static constexpr std::string_view name = "scaler";

  explicit Scaler(Scaling scaling = Scaling::standard, Resources resources = {}) noexcept
      : scaling_(scaling), resources_(resources) {}

  static constexpr std::size_t memory_needed(std::size_t inputs) noexcept {
    return detail::Scales<T>::memory_needed(inputs);
  }

  /// A failure leaves the scaler as it was.
  Status fit(MatrixView<const T> x) noexcept {
    LOADCAST_TRY(detail::require_option(scaling_ <= Scaling::none, "the scaling is unknown: use a named one"));
    if (x.empty()) {
      return Error{ErrorCode::not_enough_data, "x has no rows or no columns: give at least one of each"};
    }
    LOADCAST_TRY(detail::check_finite_rows(x));
    detail::Scales<T> fresh;
    LOADCAST_TRY(fresh.fit(resources_.memory(), x, scaling_));
    scales_ = std::move(fresh);
    return {};
  }

  /// `out` may be `row` itself. A value that overflows is an error, since it would pass for a missing one.
  Status transform(std::span<const T> row, std::span<T> out) const noexcept {
    LOADCAST_TRY(check(row.size(), out.size()));
    const std::ptrdiff_t known = count_known(row);
    scales_.apply(row.data(), out.data());
    return count_known(out) < known ? detail::result_not_finite : Status{};
  }

  Status transform(MatrixView<const T> x, MatrixView<T> out) const noexcept {
    LOADCAST_TRY(check(x.cols(), out.cols()));
    LOADCAST_TRY(detail::check_output(x.rows(), out.rows()));
    for (std::size_t row = 0; row < x.rows(); ++row) {
      LOADCAST_TRY(transform(x.row(row), out.row(row)));
    }
    return {};
  }

  /// Undoes `transform`.
  Status restore(std::span<const T> row, std::span<T> out) const noexcept {
    LOADCAST_TRY(check(row.size(), out.size()));
    const std::ptrdiff_t known = count_known(row);
    for (std::size_t col = 0; col < row.size(); ++col) {
      out[col] = scales_[col].undo(row[col]);
    }
    return count_known(out) < known ? detail::result_not_finite : Status{};
  }

  /// scaled = (value - offset) * factor
  std::span<const T> offsets() const noexcept { return scales_.offsets; }
  std::span<const T> factors() const noexcept { return scales_.factors; }

  bool fitted() const noexcept { return inputs() != 0; }
  std::size_t inputs() const noexcept { return scales_.size(); }

  void archive(Archive& archive) noexcept {
    if (archive.loading()) {
      resources_ = archive.resources();
    }
    archive.tag(name);
    archive(scaling_, scales_);
    archive.check(scaling_ <= Scaling::none);
  }

 private:
  static std::ptrdiff_t count_known(std::span<const T> values) noexcept {
    return std::ranges::count_if(values, [](const T& value) { return is_finite(value); });
  }

  Status check(std::size_t width, std::size_t out_width) const noexcept {
    LOADCAST_TRY(detail::check_width(inputs(), width));
    return detail::check_width(inputs(), out_width);
  }

  Scaling scaling_;
  Resources resources_;
  detail::Scales<T> scales_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
