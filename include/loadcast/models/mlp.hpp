#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/models/detail/model_base.hpp>
#include <loadcast/models/detail/neural/adam.hpp>
#include <loadcast/models/detail/neural/levenberg_marquardt.hpp>
#include <loadcast/models/detail/neural/rprop.hpp>
#include <loadcast/models/mlp_options.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

/// One layer of a network that was trained elsewhere: outputs = inputs * weights + biases.
template <Real T>
struct MlpLayer {
  MatrixView<const T> weights;  ///< A row for each input and a column for each unit.
  std::span<const T> biases;
};

/// A multilayer perceptron with one linear output.
template <Real T>
class Mlp : public detail::ModelBase<Mlp<T>, T, MlpOptions> {
  using Base = detail::ModelBase<Mlp, T, MlpOptions>;
  friend Base;

 public:
  static constexpr std::string_view name = "mlp";
  using Base::Base;

  class Trainer;  // In mlp_trainer.hpp.

  /// Also enough for a `Trainer` or a `partial_fit`, beside any fitted model.
  static std::size_t memory_needed(const MlpOptions& options, std::size_t rows, std::size_t inputs,
                                   std::size_t /*workers*/ = 1) noexcept {
    const detail::NetworkShape<T> shape(options, inputs);
    std::size_t solver = 0;
    if (options.training == MlpTraining::rprop) {
      solver = detail::Rprop<T>::memory_needed(shape);
    } else if (options.training != MlpTraining::adam) {
      solver = detail::LevenbergMarquardt<T>::memory_needed(shape);
    }
    return detail::NetworkFit<T>::memory_needed(shape) + detail::AdamEpochs<T>::memory_needed(shape, rows) +
           detail::Backprop<T>::memory_needed(shape, 1) + solver;
  }

  /// Copies the hidden layers, and last the output unit. They work on rows as given, and replace `options.hidden`.
  static Result<Mlp> from_parts(MlpOptions options, std::span<const MlpLayer<T>> layers,
                                Resources resources = {}) noexcept {
    LOADCAST_TRY(check_layers(layers));
    options.standardise = false;
    options.hidden = {};
    for (std::size_t index = 0; index + 1 < layers.size(); ++index) {
      options.hidden[index] = layers[index].biases.size();
    }
    LOADCAST_TRY(options.validate());
    Mlp model(options, resources);
    detail::Network<T> network;
    LOADCAST_TRY(network.allocate(resources.memory(), options, layers[0].weights.rows()));
    LOADCAST_TRY(network.scales.allocate(resources.memory(), layers[0].weights.rows()));
    for (std::size_t index = 0; index < layers.size(); ++index) {
      const detail::Layer& layer = network.shape.layers[index];
      for (std::size_t input = 0; input <= layer.inputs; ++input) {
        const std::span<const T> row = input < layer.inputs ? layers[index].weights.row(input) : layers[index].biases;
        std::copy(row.begin(), row.end(), &network.parameters[layer.at(input)]);
      }
    }
    LOADCAST_TRY(model.adopt(network, {}));
    return model;
  }

  using Base::partial_fit, Base::update;  // For Eigen's arguments.

  /// One epoch of Adam over these rows, from the present weights. A failure leaves the model as it was.
  /// The first fit fixes the scales, so a column that was constant then stays unused.
  Result<FitSummary> partial_fit(MatrixView<const T> x, std::span<const T> y) noexcept {
    MlpOptions options = this->options();
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(check_incremental());
    LOADCAST_TRY(detail::check_training_data(x, y));
    if (this->fitted()) {
      LOADCAST_TRY(detail::check_width(this->inputs(), x.cols()));
      options.learning_rate = final_rate();
    }
    options.final_rate_ratio = 1;
    options.validation_fraction = 0;
    options.max_epochs = options.starts = 1;
    detail::NetworkFit<T> fit;
    detail::AdamEpochs<T> epochs;
    LOADCAST_TRY(fit.begin(this->memory(), options, x, y));
    LOADCAST_TRY(epochs.begin(this->memory(), fit));
    if (this->fitted()) {
      fit.network.copy(network_);
      fit.random = detail::Random(options.seed, adam_.steps());
      epochs.adam.copy(adam_);
    } else if (fit.network.target.factor == 0) {
      return Error{ErrorCode::not_enough_data, "the first rows set the scales: give some whose targets differ"};
    }
    while (!fit.done()) {
      epochs.advance(fit);
    }
    LOADCAST_TRY(fit.finish());
    if (this->fitted()) {  // Into the model's own memory, so that repeated calls do not fragment an Arena.
      network_.copy(fit.network);
      adam_.copy(epochs.adam);
    } else {
      LOADCAST_TRY(adopt(fit.network, std::move(epochs.adam)));
    }
    return FitSummary{.iterations = 1};
  }

  /// One step of Adam on one row, without allocating.
  Status update(std::span<const T> row, T target) noexcept {
    LOADCAST_TRY(this->check_row(row));
    LOADCAST_TRY(check_incremental());
    LOADCAST_TRY(detail::check_target(target));
    const detail::Examples<T> example{{row.data(), 1, row.size()}, {&target, 1}};
    LOADCAST_TRY(adam_.learn(network_, backprop_, example, this->options().l2, final_rate()));
    return {};
  }

 private:
  double final_rate() const noexcept { return this->options().learning_rate * this->options().final_rate_ratio; }

  Status check_incremental() const noexcept {
    if (this->fitted() && network_.target.factor == 0) {
      return Error{ErrorCode::not_enough_data, "the network was fitted on one constant target: fit it again"};
    }
    return detail::require_option(this->options().incremental && final_rate() > 0,
                                  "this network cannot learn further: set incremental, and final_rate_ratio above 0");
  }

  static Status check_layers(std::span<const MlpLayer<T>> layers) noexcept {
    constexpr Error misshapen{ErrorCode::size_mismatch,
                              "the layers do not chain: give 1 to 4 hidden ones and one output, each inputs by units"};
    if (layers.size() < 2 || layers.size() > MlpOptions::max_layers + 1 || layers.back().biases.size() != 1) {
      return misshapen;
    }
    std::size_t inputs = layers[0].weights.rows();
    for (const MlpLayer<T>& layer : layers) {
      if (layer.weights.empty() || layer.weights.rows() != inputs || layer.weights.cols() != layer.biases.size()) {
        return misshapen;
      }
      if (!detail::check_finite_rows(layer.weights) || !detail::all_finite(layer.biases)) {
        return Error{ErrorCode::invalid_input, "a weight is NaN or infinite: export the network again"};
      }
      inputs = layer.biases.size();
    }
    return {};
  }

  Result<FitSummary> train(MatrixView<const T> x, std::span<const T> y) noexcept {
    detail::NetworkFit<T> fit;
    detail::AdamEpochs<T> epochs;
    LOADCAST_TRY(fit.begin(this->memory(), this->options(), x, y));
    if (this->options().training == MlpTraining::adam) {
      LOADCAST_TRY(epochs.begin(this->memory(), fit));
      while (!fit.done()) {
        epochs.advance(fit);
      }
    } else if (this->options().training == MlpTraining::rprop) {
      LOADCAST_TRY(detail::Rprop<T>::train(this->memory(), fit));
    } else {
      LOADCAST_TRY(detail::LevenbergMarquardt<T>::train(this->memory(), fit));
    }
    const Result<FitSummary> summary = fit.finish();
    LOADCAST_TRY(summary);
    LOADCAST_TRY(adopt(fit.network, std::move(epochs.adam)));
    return summary;
  }

  /// Becomes fitted. `adam` is empty where another solver trained the network.
  Status adopt(detail::Network<T>& network, detail::Adam<T> adam) noexcept {
    if (this->options().incremental) {
      if (!adam.allocated()) {
        LOADCAST_TRY(adam.allocate(this->memory(), network.shape));
      }
      LOADCAST_TRY(backprop_.allocate(this->memory(), network.shape, this->options(), 1));
      adam_ = std::move(adam);
    }
    network_ = std::move(network);
    this->set_inputs(network_.scales.size());
    return {};
  }

  T evaluate(const T* row) const noexcept { return network_.predict(row); }
  void evaluate_batch(MatrixView<const T> x, T* out) const noexcept { network_.predict(x, out); }

  void archive_state(Archive& archive) noexcept {
    network_.archive(archive, this->options(), this->inputs());
    if (archive.ok() && this->options().incremental) {
      adam_.archive(archive, network_.shape);
      if (archive.ok() && archive.loading()) {
        archive.adopt(backprop_.allocate(this->memory(), network_.shape, this->options(), 1));
      }
    }
  }

  detail::Network<T> network_;
  detail::Adam<T> adam_;
  detail::Backprop<T> backprop_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
