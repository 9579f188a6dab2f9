#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <loadcast/models/detail/neural/network.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Rows to learn from: those that `order` lists, or else all in turn.
template <Real T>
struct Examples {
  MatrixView<const T> x;
  std::span<const T> y;
  std::span<const std::size_t> order{};

  std::size_t size() const noexcept { return order.empty() ? y.size() : order.size(); }
  std::size_t row(std::size_t index) const noexcept { return order.empty() ? index : order[index]; }

  /// Up to `count` of them, and at least one, from `first` on.
  Examples part(std::size_t first, std::size_t count) const noexcept {
    count = std::min(count, size() - first);
    return order.empty() ? Examples{x.slice(first, count), y.subspan(first, count)}
                         : Examples{x, y, order.subspan(first, count)};
  }
};

/// A network's loss, gradient and Jacobian, on the scaled target, a block of rows at a time.
template <Real T>
class Backprop {
 public:
  static std::size_t memory_needed(const NetworkShape<T>& shape, std::size_t block) noexcept {
    return bytes_for<T>(Backprop().lay_out(shape, block));
  }

  LOADCAST_NOINLINE Status allocate(Memory& memory, const NetworkShape<T>& shape, const MlpOptions& options,
                                    std::size_t block) noexcept {
    limit_ = options.loss == MlpLoss::huber ? static_cast<T>(options.huber_delta) : std::numeric_limits<T>::max();
    return work_.allocate(memory, lay_out(shape, block));
  }

  /// The summed loss: error^2 / 2, continued linearly beyond Huber's limit.
  LOADCAST_NOINLINE double loss(const Network<T>& network, const Examples<T>& examples) noexcept {
    double sum = 0;
    for (std::size_t first = 0; first < examples.size(); first += block_) {
      sum += forward(network, examples.part(first, block_));
    }
    return sum;
  }

  /// Writes the gradient of the mean loss + `l2` |w|^2 / 2, and returns the summed loss.
  double gradient(const Network<T>& network, const Examples<T>& examples, T l2, std::span<T> out) noexcept {
    std::fill(out.begin(), out.end(), T{0});
    transpose(network);
    const T share = 1 / static_cast<T>(examples.size());
    double sum = 0;
    for (std::size_t first = 0; first < examples.size(); first += block_) {
      sum += forward(network, examples.part(first, block_));
      for (std::size_t row = 0; row < rows_; ++row) {
        slopes(network, network.shape.depth)(row, 0) = share * std::clamp(errors()[row], -limit_, limit_);
      }
      backward(network);
      accumulate(network, out.data());
    }
    for (const Layer& layer : network.shape.all()) {
      add_scaled(&out[layer.offset], l2, &network.parameters[layer.offset], layer.inputs * layer.stride);
    }
    return sum;
  }

  /// For one block: a row of `out` gets the output's derivative by each weight, without padding, and then the error.
  /// Rows beyond Huber's limit are weighted down, so that least squares on them has the loss's gradient.
  void jacobian(const Network<T>& network, const Examples<T>& examples, MatrixView<T> out) noexcept {
    transpose(network);
    forward(network, examples);
    for (std::size_t row = 0; row < rows_; ++row) {
      const T size = std::abs(errors()[row]);
      const T weight = size > limit_ ? std::sqrt(limit_ / size) : 1;
      slopes(network, network.shape.depth)(row, 0) = weight;
      std::fill(out.row(row).begin(), out.row(row).end(), T{0});
      out(row, network.shape.weights) = weight * errors()[row];
    }
    backward(network);
    std::size_t first = 0;
    for (std::size_t index = 0; index <= network.shape.depth; ++index) {
      const Layer& layer = network.shape.layers[index];
      const MatrixView<T> in = inputs(network, index);
      for (std::size_t row = 0; row < rows_; ++row) {
        const T* const slope = &slopes(network, index)(row, 0);
        for (std::size_t unit = 0; unit < layer.units; ++unit) {
          T* const to = &out(row, first + (unit * (layer.inputs + 1)));
          add_scaled(to, slope[unit], &in(row, 0), layer.inputs);
          to[layer.inputs] = slope[unit];
        }
      }
      first += layer.units * (layer.inputs + 1);
    }
  }

  /// Calls `visit(column, parameter, is_bias)` for each column of the Jacobian, which lists them unit by unit.
  template <class Visit>
  static void for_each_column(const NetworkShape<T>& shape, const Visit& visit) noexcept {
    std::size_t column = 0;
    for (const Layer& layer : shape.all()) {
      for (std::size_t unit = 0; unit < layer.units; ++unit) {
        for (std::size_t input = 0; input <= layer.inputs; ++input) {
          visit(column++, layer.at(input, unit), input == layer.inputs);
        }
      }
    }
  }

 private:
  /// Where in `work_` a layer keeps its inputs, the loss's slopes at its units, and its transposed weights.
  struct Places {
    std::size_t inputs = 0;
    std::size_t slopes = 0;
    std::size_t transposed = 0;
  };

  std::size_t lay_out(const NetworkShape<T>& shape, std::size_t block) noexcept {
    block_ = block;
    std::size_t size = padded<T>(block);
    const auto take = [&](std::size_t count) { return std::exchange(size, size + padded<T>(count)); };
    for (std::size_t index = 0; index <= shape.depth; ++index) {
      const Layer& layer = shape.layers[index];
      places_[index] = {take(block * padded<T>(layer.inputs)), take(block * layer.stride),
                        take(index == 0 ? 0 : layer.units * padded<T>(layer.inputs))};
    }
    return size;
  }

  T* errors() noexcept { return work_.data(); }
  MatrixView<T> inputs(const Network<T>& network, std::size_t index) noexcept {
    return {&work_[places_[index].inputs], rows_, padded<T>(network.shape.layers[index].inputs)};
  }
  MatrixView<T> slopes(const Network<T>& network, std::size_t index) noexcept {
    return {&work_[places_[index].slopes], rows_, network.shape.layers[index].stride};
  }
  MatrixView<T> transposed(const Network<T>& network, std::size_t index) noexcept {
    const Layer& layer = network.shape.layers[index];
    return {&work_[places_[index].transposed], layer.units, padded<T>(layer.inputs)};
  }

  LOADCAST_NOINLINE void transpose(const Network<T>& network) noexcept {
    for (std::size_t index = 1; index <= network.shape.depth; ++index) {
      const Layer layer = network.shape.layers[index];
      const MatrixView<T> to = transposed(network, index);
      const T* const from = network.parameters.data();
      for (std::size_t unit = 0; unit < layer.units; ++unit) {
        for (std::size_t input = 0; input < layer.inputs; ++input) {
          to(unit, input) = from[layer.at(input, unit)];
        }
      }
    }
  }

  double forward(const Network<T>& network, const Examples<T>& examples) noexcept {
    rows_ = examples.size();
    for (std::size_t row = 0; row < rows_; ++row) {
      network.scales.apply(examples.x.row(examples.row(row)).data(), &inputs(network, 0)(row, 0));
      errors()[row] = -network.target.apply(examples.y[examples.row(row)]);
    }
    for (std::size_t index = 0; index < network.shape.depth; ++index) {
      network.forward(index, inputs(network, index), inputs(network, index + 1).data());
    }
    const MatrixView<T> hidden = inputs(network, network.shape.depth);
    double sum = 0;
    for (std::size_t row = 0; row < rows_; ++row) {
      errors()[row] += network.output(&hidden(row, 0));
      const T size = std::abs(errors()[row]);
      const T inner = std::min(size, limit_);
      sum += inner * (size - (inner / 2));
    }
    return sum;
  }

  void backward(const Network<T>& network) noexcept {
    for (std::size_t index = network.shape.depth; index > 0; --index) {
      const MatrixView<T> below = slopes(network, index - 1);
      Product<T>{LeftFactor<T>::plain(slopes(network, index)), transposed(network, index), {}, below}.run();
      chain_activation(network.activation, inputs(network, index).data(), below.data(), rows_ * below.cols());
    }
  }

  void accumulate(const Network<T>& network, T* gradient) noexcept {
    const T one = 1;
    for (std::size_t index = 0; index < network.shape.depth; ++index) {
      const Layer& layer = network.shape.layers[index];
      const MatrixView<T> weights(gradient + layer.offset, layer.inputs, layer.stride);
      const MatrixView<T> biases(gradient + layer.biases(), 1, layer.stride);
      Product<T>{LeftFactor<T>::transposed(inputs(network, index)), slopes(network, index), weights, weights}.run();
      Product<T>{{&one, 0, 0}, slopes(network, index), biases, biases}.run();
    }
    const Layer& last = network.shape.output();
    const MatrixView<T> hidden = inputs(network, network.shape.depth);
    const T* const slope = slopes(network, network.shape.depth).data();
    for (std::size_t row = 0; row < rows_; ++row) {
      add_scaled(gradient + last.offset, slope[row], &hidden(row, 0), last.inputs);
      gradient[last.biases()] += slope[row];
    }
  }

  std::array<Places, MlpOptions::max_layers + 1> places_{};
  std::size_t block_ = 0;
  std::size_t rows_ = 0;  // In the block at hand.
  T limit_ = 0;
  Array<T> work_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
