#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/kernels/vector.hpp>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/mlp.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct NarxOptions {
  static constexpr std::size_t max_lags = 32;
  static constexpr std::size_t max_columns = 128;  ///< Inputs and lags together: the network's row is on the stack.

  std::size_t lags = 2;  ///< How many earlier targets are fed back.
  MlpOptions network{.hidden = {8},
                     .activation = Activation::tanh,
                     .training = MlpTraining::bayesian_regularisation,
                     .max_epochs = 50,
                     .incremental = false};

  Status validate() const noexcept {
    LOADCAST_TRY(network.validate());
    return detail::require_option(lags >= 1 && lags <= max_lags, "lags must be from 1 to 32");
  }
  void archive(Archive& archive) noexcept { archive(lags, network); }
};

/// A network on the inputs and on earlier targets: y[t] = f(x[t], y[t-1], ..., y[t-p]) (Narendra and Parthasarathy,
/// 1990). Rows are consecutive steps, oldest first. It trains on the true targets, and further ahead than one step it
/// feeds back its own forecasts.
template <Real T>
class Narx : public detail::ModelBase<Narx<T>, T, NarxOptions> {
  using Base = detail::ModelBase<Narx, T, NarxOptions>;
  friend Base;

 public:
  static constexpr std::string_view name = "narx";
  using Base::Base;

  static std::size_t memory_needed(const NarxOptions& options, std::size_t rows, std::size_t inputs,
                                   std::size_t workers = 1) noexcept {
    return detail::bytes_for<T>(rows * (inputs + options.lags)) +
           Mlp<T>::memory_needed(options.network, rows, inputs + options.lags, workers);
  }

  using Base::forecast, Base::update;  // For Eigen's arguments.

  /// The rows that follow the last one learned, in closed loop. `predict` takes each row for the next one.
  Status forecast(MatrixView<const T> x, std::span<T> out) const noexcept {
    LOADCAST_TRY(detail::check_batch(this->inputs(), x, out.size()));
    return forecast([&](std::size_t step) { return x.row(step); }, out);
  }

  /// The same for rows that are made as needed: `row_at(step)` is called in order from 0, once for each of `out`.
  Status forecast(FunctionRef<std::span<const T>(std::size_t)> row_at, std::span<T> out) const noexcept {
    Lags targets = targets_;
    for (std::size_t step = 0; step < out.size(); ++step) {
      const std::span<const T> row = row_at(step);
      LOADCAST_TRY(this->check_row(row));
      out[step] = run(row.data(), targets);
      LOADCAST_TRY(detail::finite_result(out[step]));
      detail::push_front(targets, out[step]);
    }
    return {};
  }

  /// Takes the target of the next row. The network stays as fitted.
  Status update(std::span<const T> row, T target) noexcept {
    LOADCAST_TRY(this->check_example(row, target));
    detail::push_front(targets_, target);
    return {};
  }

  /// Lets a row without a target pass: the last target is repeated. With the row at hand, `update` with its forecast.
  void skip() noexcept { detail::push_front(targets_, targets_[0]); }

  /// Its columns are the inputs, then the earlier targets from the newest.
  const Mlp<T>& network() const noexcept { return network_; }

 private:
  using Lags = std::array<T, NarxOptions::max_lags>;  // The newest first.

  std::size_t lags() const noexcept { return this->options().lags; }

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    const std::size_t cols = x.cols() + lags();
    LOADCAST_TRY(detail::require_option(cols <= NarxOptions::max_columns, "give at most 128 inputs and lags in all"));
    if (x.rows() <= lags()) {
      return Error{ErrorCode::not_enough_data, "the lags use up every row: give more rows, or fewer lags"};
    }
    const std::size_t rows = x.rows() - lags();
    detail::Array<T> joined;
    LOADCAST_TRY(joined.allocate(this->memory(), rows * cols));
    for (std::size_t row = 0; row < rows; ++row) {
      const auto rest = std::ranges::copy(x.row(row + lags()), joined.row(row, cols).begin()).out;
      std::ranges::reverse_copy(y.subspan(row, lags()), rest);
    }
    std::ranges::reverse_copy(y.last(lags()), targets_.begin());
    network_ = Mlp<T>(this->options().network, this->resources());
    return network_.fit(joined.matrix(rows, cols), y.last(rows));
  }

  T run(const T* row, const Lags& targets) const noexcept {
    std::array<T, NarxOptions::max_columns> joined;
    std::copy_n(targets.begin(), lags(), std::copy_n(row, this->inputs(), joined.begin()));
    return network_.predict(std::span(joined).first(network_.inputs())).value_or(missing<T>());
  }

  T evaluate(const T* row) const noexcept { return run(row, targets_); }

  void archive_state(Archive& archive) noexcept {
    archive(network_, std::span(targets_).first(lags()));
    archive.check(network_.inputs() == this->inputs() + lags() && network_.inputs() <= NarxOptions::max_columns);
  }

  Mlp<T> network_;
  Lags targets_{};
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
