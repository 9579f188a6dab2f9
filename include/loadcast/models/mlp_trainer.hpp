#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/models/mlp.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// Trains an `Mlp` by Adam in slices. However it is sliced, the result is that of `Mlp::fit`, bit for bit.
template <Real T>
class Mlp<T>::Trainer {
 public:
  /// Checks and scales the data, in time linear in it. `x` and `y` must stay unchanged until `finish`.
  /// Training goes on from a copy of `warm`, if that is given and fitted, under the new data's scales.
  static Result<Trainer> start(const MlpOptions& options, MatrixView<const T> x, std::span<const T> y,
                               Resources resources = {}, const Mlp<T>* warm = nullptr) noexcept {
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(detail::require_option(options.training == MlpTraining::adam,
                                        "only Adam trains in slices: choose it, or call Mlp::fit"));
    LOADCAST_TRY(detail::check_training_data(x, y));
    const detail::Network<T>* network = nullptr;
    if (warm != nullptr && warm->fitted()) {
      LOADCAST_TRY(detail::check_width(warm->inputs(), x.cols()));
      LOADCAST_TRY(detail::require_option(
          warm->options().hidden == options.hidden && warm->options().activation == options.activation,
          "the warm network has other layers: give its hidden and activation, or start without it"));
      network = &warm->network_;
    }
    Trainer trainer(resources);
    LOADCAST_TRY(trainer.fit_.begin(resources.memory(), options, x, y, network));
    LOADCAST_TRY(trainer.epochs_.begin(resources.memory(), trainer.fit_));
    return trainer;
  }

  /// Works through whole minibatches until they make up `rows`, without allocating. It does nothing once `done`.
  Status step(std::size_t rows = 1024) noexcept {
    for (std::size_t seen = 0; seen < rows && !done();) {
      seen += epochs_.advance(fit_);
    }
    return {};
  }

  bool done() const noexcept { return spent() || fit_.done(); }

  /// The epochs so far and, once done, why training stopped.
  FitSummary summary() const noexcept { return fit_.summary(); }

  /// Gives up the best network so far, also before `done()`. It can be called once.
  Result<Mlp<T>> finish() noexcept {
    if (spent()) {
      return Error{ErrorCode::not_fitted, "the trainer has given up its network: start another"};
    }
    detail::NetworkFit<T> fit = std::move(fit_);
    detail::AdamEpochs<T> epochs = std::move(epochs_);
    LOADCAST_TRY(fit.finish());
    Mlp<T> model(fit.options, resources_);
    LOADCAST_TRY(model.adopt(fit.network, std::move(epochs.adam)));
    return model;
  }

 private:
  explicit Trainer(Resources resources) noexcept : resources_(resources) {}

  bool spent() const noexcept { return fit_.network.parameters.empty(); }

  Resources resources_;
  detail::NetworkFit<T> fit_;
  detail::AdamEpochs<T> epochs_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
