#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/activation.hpp>
#include <loadcast/core/archive.hpp>

namespace loadcast::inline LOADCAST_ABI {

enum class MlpTraining : std::uint8_t {
  adam,                     ///< Minibatches: the choice for many rows or many weights.
  levenberg_marquardt,      ///< Few epochs, each costing rows * weights^2.
  bayesian_regularisation,  ///< The same, with the penalty set by the evidence. It holds out no rows and ignores `l2`.
  rprop,                    ///< One step an epoch, from the gradient's signs.
};

enum class MlpLoss : std::uint8_t { squared, huber };

struct MlpOptions {
  static constexpr std::size_t max_layers = 4;
  static constexpr std::size_t max_units = 512;

  std::array<std::size_t, max_layers> hidden{64, 32};  ///< Units in each hidden layer; the rest are 0.
  Activation activation = Activation::relu;
  MlpTraining training = MlpTraining::adam;
  MlpLoss loss = MlpLoss::squared;
  double huber_delta = 1;            ///< Errors beyond this, on the scaled target, count linearly.
  double l2 = 1e-5;                  ///< Minimises the mean loss + l2 |w|^2 / 2, biases apart.
  std::size_t max_epochs = 200;      ///< For each start.
  std::size_t starts = 1;            ///< Trains from this many random networks and keeps the best.
  double validation_fraction = 0.1;  ///< The last rows are held out, and the best epoch on them is kept.
  std::size_t patience = 10;         ///< Stops after this many epochs in a row without progress. 0 never does.
  double tolerance = 1e-4;           ///< Progress is loss < (1 - tolerance) * the loss at the last progress.
  std::size_t batch_size = 96;       ///< Adam only, as are the next two.
  double learning_rate = 1e-3;
  double final_rate_ratio = 1;  ///< The rate falls along a cosine to this share of itself at `max_epochs`.
  bool standardise = true;      ///< Whether inputs and target are standardised first.
  bool incremental = true;      ///< Keeps the state that `update` needs, which triples the saved size.
  std::uint64_t seed = 0;

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    for (std::size_t layer = 0; layer < max_layers; ++layer) {
      const bool placed = layer == 0 ? hidden[0] > 0 : hidden[layer] == 0 || hidden[layer - 1] > 0;
      LOADCAST_TRY(require_option(placed && hidden[layer] <= max_units,
                                  "hidden must list 1 to 4 layers of 1 to 512 units, then only zeros"));
    }
    LOADCAST_TRY(
        require_option(activation <= Activation::logistic && training <= MlpTraining::rprop && loss <= MlpLoss::huber,
                       "activation, training or loss is unknown: use a named one"));
    LOADCAST_TRY(require_option(training != MlpTraining::bayesian_regularisation || loss == MlpLoss::squared,
                                "Bayesian regularisation assumes Gaussian errors: use the squared loss"));
    LOADCAST_TRY(require_option(within(huber_delta, 1e-12, 1e30), "huber_delta must be finite and above 0"));
    LOADCAST_TRY(require_option(within(l2, 0, 1e6), "l2 must be from 0 to 1e6"));
    LOADCAST_TRY(require_option(max_epochs > 0 && starts > 0 && batch_size > 0,
                                "max_epochs, starts and batch_size must be at least 1"));
    LOADCAST_TRY(require_option(within(validation_fraction, 0, 0.9), "validation_fraction must be from 0 to 0.9"));
    LOADCAST_TRY(require_option(within(tolerance, 0, 1), "tolerance must be from 0 to 1"));
    LOADCAST_TRY(require_option(within(learning_rate, 1e-12, 10), "learning_rate must be from 1e-12 to 10"));
    return require_option(within(final_rate_ratio, 0, 1), "final_rate_ratio must be from 0 to 1");
  }

  void archive(Archive& archive) noexcept {
    archive(hidden, activation, training, loss, huber_delta, l2, max_epochs, starts, validation_fraction, patience,
            tolerance, batch_size, learning_rate, final_rate_ratio, standardise, incremental, seed);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
