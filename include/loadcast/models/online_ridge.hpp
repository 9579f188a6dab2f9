#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/detail/running_scatter.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct OnlineRidgeOptions {
  double l2 = 1;                 ///< Minimises the weighted squared errors + l2 |w|^2. The intercept is free.
  double half_life_rows = 1000;  ///< A row weighs half as much after this many more.
  std::size_t solve_every = 1;   ///< `update` costs inputs^2, and inputs^3 / 6 more at each solve.

  Status validate() const noexcept {
    LOADCAST_TRY(detail::require_option(detail::within(l2, 0, 1e30), "l2 must be finite and at least 0"));
    LOADCAST_TRY(detail::require_option(detail::within(half_life_rows, 1, 1e6), "half_life_rows must be 1 to 1e6"));
    return detail::require_option(solve_every >= 1, "solve_every must be at least 1");
  }
  void archive(Archive& archive) noexcept { archive(l2, half_life_rows, solve_every); }
};

/// Ridge regression that learns row by row and forgets exponentially. It stays exact to rounding for years, in float
/// too, and through long stretches in which an input does not move. `fit` on one row is enough to start it.
template <Real T>
class OnlineRidge : public detail::ModelBase<OnlineRidge<T>, T, OnlineRidgeOptions> {
  using Base = detail::ModelBase<OnlineRidge, T, OnlineRidgeOptions>;
  friend Base;

 public:
  static constexpr std::string_view name = "online-ridge";
  using Base::Base;

  static std::size_t memory_needed(const OnlineRidgeOptions& /*options*/, std::size_t /*rows*/, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    return detail::bytes_for<T>(detail::RunningScatter<T>::storage(inputs)) + detail::bytes_for<T>((2 * inputs) + 1) +
           detail::bytes_for<T>(detail::RidgeSystem<T>::storage(inputs));
  }

  using Base::update;  // For Eigen's arguments.

  Status update(std::span<const T> row, T target) noexcept {
    LOADCAST_TRY(this->check_example(row, target));
    LOADCAST_TRY(add(row, target));
    return ++unsolved_ >= this->options().solve_every ? solve() : Status{};
  }

  /// One for each input. Empty until fitted.
  std::span<const T> coefficients() const noexcept { return solution_.span().first(this->inputs()); }

 private:
  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(allocate());
    for (std::size_t row = 0; row < x.rows(); ++row) {
      LOADCAST_TRY(add(x.row(row), y[row]));
    }
    LOADCAST_TRY(solve());
    return FitSummary{.iterations = x.rows()};
  }

  Status allocate() noexcept {
    const std::size_t inputs = this->inputs();
    LOADCAST_TRY(moments_.allocate(this->memory(), detail::RunningScatter<T>::storage(inputs)));
    LOADCAST_TRY(solution_.allocate(this->memory(), (2 * inputs) + 1));
    return scratch_.allocate(this->memory(), detail::RidgeSystem<T>::storage(inputs));
  }

  Status add(std::span<const T> row, T target) noexcept {
    *std::ranges::copy(row, scratch_.begin()).out = target;
    // A square that overflowed would stay in the scatter for good.
    // The longest half-life sums 1.44 million squares, of differences up to twice a value.
    constexpr T headroom = 1e7F;
    LOADCAST_TRY(detail::finite_result(headroom * detail::dot(scratch_.data(), scratch_.data(), row.size() + 1)));
    detail::RunningScatter<T> moments(moments_.data(), row.size());
    moments.forget(static_cast<T>(detail::retention(1.0, this->options().half_life_rows)));
    moments.add(scratch_.data(), 1);
    return {};
  }

  Status solve() noexcept {
    const std::size_t inputs = this->inputs();
    const detail::RunningScatter<T> moments(moments_.data(), inputs);
    detail::RidgeSystem<T> system(scratch_.data(), inputs);
    system.add(moments, 1);
    for (std::size_t input = 0; input < inputs; ++input) {
      system.penalise(input, static_cast<T>(this->options().l2));
    }
    unsolved_ = 0;
    if (!system.factor()) {
      return Error{ErrorCode::numerical_failure, "the inputs are too nearly collinear to solve: raise l2"};
    }
    system.solve(solution_.data(), inputs);
    std::copy_n(moments.mean(), inputs + 1, &solution_[inputs]);
    return {};
  }

  T evaluate(const T* row) const noexcept {
    const std::size_t inputs = this->inputs();
    return solution_[2 * inputs] + detail::shifted_dot(row, &solution_[inputs], solution_.data(), inputs);
  }

  void archive_state(Archive& archive) noexcept {
    if (archive.afford(std::uint64_t{this->inputs()} * this->inputs() * sizeof(T)) &&
        (!archive.loading() || archive.adopt(allocate()))) {
      archive(unsolved_, moments_.span(), solution_.span());
    }
  }

  detail::Array<T> moments_;
  detail::Array<T> solution_;  // The slopes, then the means of the inputs and of the target.
  detail::Array<T> scratch_;
  std::size_t unsolved_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
