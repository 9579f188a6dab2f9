#pragma once

#include <cstddef>
#include <loadcast/methods/stacked_holt_options.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/svr.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Whichever model the options of `stacked-holt` choose. Its rows are scaled already, so none standardises them.
template <Real T>
class FirstLevelModel {
 public:
  /// The units of the network, or the degree of the kernel.
  static std::size_t size(const StackedHoltOptions& options) noexcept {
    return options.first_level == FirstLevel::linear
               ? 1
               : (options.first_level == FirstLevel::neural ? options.units : options.degree);
  }

  static std::size_t memory_needed(const StackedHoltOptions& options, std::size_t inputs,
                                   std::size_t workers) noexcept {
    if (options.first_level == FirstLevel::linear) {
      return Linear<T>::memory_needed(linear_options, options.max_rows, inputs, workers);
    }
    return options.first_level == FirstLevel::neural
               ? Mlp<T>::memory_needed(network_options(options.units, 0), options.max_rows, inputs, workers)
               : Svr<T>::memory_needed(svr_options(options.degree), options.max_rows, inputs, workers);
  }

  /// Gives up the old model first, to save memory.
  Result<FitSummary> fit(const StackedHoltOptions& options, std::size_t size, MatrixView<const T> x,
                         std::span<const T> y, Resources resources) noexcept {
    linear_ = Linear<T>(linear_options, resources);
    network_ = Mlp<T>(network_options(size, options.seed), resources);
    svr_ = Svr<T>(svr_options(size), resources);
    if (options.first_level == FirstLevel::linear) {
      return linear_.fit(x, y);
    }
    return options.first_level == FirstLevel::neural ? network_.fit(x, y) : svr_.fit(x, y);
  }

  bool fitted() const noexcept { return linear_.fitted() || network_.fitted() || svr_.fitted(); }

  /// Missing where the row is incomplete.
  T predict(std::span<const T> row) const noexcept {
    return (linear_.fitted() ? linear_.predict(row) : (network_.fitted() ? network_.predict(row) : svr_.predict(row)))
        .value_or(missing<T>());
  }

  void archive(Archive& archive) noexcept { archive(linear_, network_, svr_); }

 private:
  // A slight ridge, since the lags are nearly collinear.
  static constexpr LinearOptions linear_options{.l2 = 0.05, .standardise = false};

  /// The paper's network. Few epochs, since each costs rows × weights², and a search fits every size.
  static MlpOptions network_options(std::size_t units, std::uint64_t seed) noexcept {
    return {.hidden = {units},
            .activation = Activation::logistic,
            .training = MlpTraining::bayesian_regularisation,
            .max_epochs = 30,
            .standardise = false,
            .incremental = false,
            .seed = seed};
  }

  /// The paper's kernel. Errors within 2 % of the load's range are free; the limits bound a fit's time and memory.
  static SvrOptions svr_options(std::size_t degree) noexcept {
    return {.kernel = SvrKernel::polynomial,
            .epsilon = 0.02,
            .degree = degree,
            .max_iterations = 100000,
            .cache_bytes = std::size_t{4} << 20U,
            .standardise = false};
  }

  Linear<T> linear_;
  Mlp<T> network_;
  Svr<T> svr_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
