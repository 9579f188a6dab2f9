#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/kernels/neural.hpp>
#include <loadcast/kernels/product.hpp>
#include <loadcast/models/mlp_options.hpp>
#include <span>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Where a layer lies in the vector of parameters: a row of `units` weights for each input, then a row of biases.
struct Layer {
  std::size_t inputs = 0;
  std::size_t units = 0;
  std::size_t stride = 0;
  std::size_t offset = 0;

  constexpr std::size_t at(std::size_t input, std::size_t unit = 0) const noexcept {
    return offset + (input * stride) + unit;
  }
  constexpr std::size_t biases() const noexcept { return at(inputs); }
};

/// The hidden layers, whose rows are padded with zeros to whole packs, and last the linear output unit.
template <Real T>
struct NetworkShape {
  static constexpr std::size_t max_inputs = 65536;

  std::array<Layer, MlpOptions::max_layers + 1> layers{};
  std::size_t depth = 0;    ///< Hidden layers.
  std::size_t size = 0;     ///< Parameters, with padding.
  std::size_t weights = 0;  ///< The same without.
  std::size_t widest = 1;

  NetworkShape() = default;
  NetworkShape(const MlpOptions& options, std::size_t inputs) noexcept {
    const auto add = [&](std::size_t units, std::size_t stride) {
      layers[depth] = {.inputs = inputs, .units = units, .stride = stride, .offset = size};
      size += padded<T>((inputs + 1) * stride);
      weights += (inputs + 1) * units;
      widest = std::max(widest, stride);
      inputs = units;
    };
    for (; depth < MlpOptions::max_layers && options.hidden[depth] > 0; ++depth) {
      add(options.hidden[depth], padded<T>(options.hidden[depth]));
    }
    add(1, 1);
  }

  std::span<const Layer> all() const noexcept { return {layers.data(), depth + 1}; }
  const Layer& output() const noexcept { return layers[depth]; }

  /// Saves or loads a vector of this shape, without its padding.
  void archive(Archive& archive, Array<T>& values) const noexcept {
    if (archive.loading() && archive.check(weights <= archive.remaining() / sizeof(T))) {
      archive.adopt(values.allocate(archive.resources().memory(), size));
    }
    for (const Layer& layer : all()) {
      for (std::size_t input = 0; input <= layer.inputs && archive.ok(); ++input) {
        archive(values.span().subspan(layer.at(input), layer.units));
      }
    }
    archive.check(all_finite<T>(values));
  }
};

/// A multilayer perceptron with the scales of its inputs and target: the one form that every solver trains.
template <Real T>
struct Network {
  NetworkShape<T> shape;
  Activation activation = Activation::relu;
  Scales<T> scales;
  Scale<T> target;
  Array<T> parameters;

  static std::size_t memory_needed(const NetworkShape<T>& shape) noexcept {
    return bytes_for<T>(shape.size) + Scales<T>::memory_needed(shape.layers[0].inputs);
  }

  /// Leaves `scales` to the caller.
  Status allocate(Memory& memory, const MlpOptions& options, std::size_t inputs) noexcept {
    if (inputs > NetworkShape<T>::max_inputs) {
      return Error{ErrorCode::invalid_input, "a network takes at most 65536 inputs: drop some columns"};
    }
    shape = {options, inputs};
    activation = options.activation;
    return parameters.allocate(memory, shape.size);
  }

  Status allocate_for(Memory& memory, const MlpOptions& options, MatrixView<const T> x, std::span<const T> y) noexcept {
    LOADCAST_TRY(unwrap(Scale<T>::of(y, standard_if(options.standardise)), target));
    LOADCAST_TRY(allocate(memory, options, x.cols()));
    return scales.fit(memory, x, standard_if(options.standardise));
  }

  /// Glorot and Bengio (2010).
  void randomise(Random& random) noexcept {
    for (const Layer& layer : shape.all()) {
      const double bound = std::sqrt(6 / static_cast<double>(layer.inputs + layer.units));
      for (std::size_t input = 0; input <= layer.inputs; ++input) {
        for (std::size_t unit = 0; unit < layer.units; ++unit) {
          parameters[layer.at(input, unit)] = static_cast<T>(random.uniform(-bound, bound));
        }
      }
    }
  }

  /// `other` has this shape.
  void copy(const Network& other) noexcept {
    std::copy(other.parameters.begin(), other.parameters.end(), parameters.begin());
    for (std::size_t input = 0; input < scales.size(); ++input) {
      scales.set(input, other.scales[input]);
    }
    target = other.target;
  }

  /// Takes the function of `other`, which has this shape but its own scales.
  void warm_start(const Network& other) noexcept {
    std::copy(other.parameters.begin(), other.parameters.end(), parameters.begin());
    const Layer& first = shape.layers[0];
    for (std::size_t input = 0; input < first.inputs; ++input) {
      T* const row = &parameters[first.at(input)];
      add_scaled(&parameters[first.biases()], other.scales[input].apply(scales[input].offset), row, first.units);
      const T ratio = other.scales[input].factor * scales[input].spread();
      std::for_each(row, row + first.units, [&](T& weight) { weight *= ratio; });
    }
    T* const last = &parameters[shape.output().offset];
    T& bias = last[shape.output().inputs];
    const T ratio = other.target.spread() * target.factor;
    std::for_each(last, &bias, [&](T& weight) { weight *= ratio; });
    bias = target.apply(other.target.offset) + (bias * ratio);
  }

  /// The outputs of hidden layer `index`, in rows as wide as its stride.
  void forward(std::size_t index, MatrixView<const T> in, T* out) const noexcept {
    add_inputs(shape.layers[index], 0, in.columns(0, shape.layers[index].inputs), out);
    activate(activation, out, in.rows() * shape.layers[index].stride);
  }

  /// The scaled prediction, from the outputs of the last hidden layer.
  T output(const T* hidden) const noexcept {
    const Layer& layer = shape.output();
    return parameters[layer.biases()] + dot(hidden, &parameters[layer.offset], layer.inputs);
  }

  void predict(MatrixView<const T> x, T* out) const noexcept {
    const std::size_t block = std::min(Product<T>::tile_rows, buffer_size / shape.widest);
    alignas(Memory::alignment) std::array<std::array<T, buffer_size>, 2> buffers;
    for (std::size_t first = 0; first < x.rows(); first += block) {
      const std::size_t rows = std::min(block, x.rows() - first);
      T* values = buffers[0].data();
      T* spare = buffers[1].data();
      first_layer(x.slice(first, rows), spare, values);
      for (std::size_t index = 1; index < shape.depth; ++index) {
        forward(index, {values, rows, shape.layers[index - 1].stride}, spare);
        std::swap(values, spare);
      }
      for (std::size_t row = 0; row < rows; ++row) {
        out[first + row] = target.undo(output(values + (row * shape.layers[shape.depth - 1].stride)));
      }
    }
  }

  void archive(Archive& archive, const MlpOptions& options, std::size_t inputs) noexcept {
    archive(scales, target);
    if (archive.check(scales.size() == inputs && inputs <= NetworkShape<T>::max_inputs) && archive.loading()) {
      shape = {options, inputs};
      activation = options.activation;
    }
    shape.archive(archive, parameters);
  }

 private:
  static constexpr std::size_t buffer_size = MlpOptions::max_units;
  // Whole packs on every processor.
  static constexpr std::size_t chunk = buffer_size / Product<T>::tile_rows / 16 * 16;

  /// Adds the terms of the inputs from `first` on to `out`, which the first of them start at the biases.
  void add_inputs(const Layer& layer, std::size_t first, MatrixView<const T> in, T* out) const noexcept {
    const MatrixView<T> sums(out, in.rows(), layer.stride);
    const MatrixView<const T> biases(&parameters[layer.biases()], in.rows(), layer.stride, 0);
    const MatrixView<const T> weights(&parameters[layer.at(first)], in.cols(), layer.stride);
    Product<T>{LeftFactor<T>::plain(in), weights, first == 0 ? biases : sums, sums}.run();
  }

  /// Scales a few columns at a time, so that the stack does not grow with the inputs.
  void first_layer(MatrixView<const T> x, T* scaled, T* out) const noexcept {
    for (std::size_t first = 0; first < x.cols(); first += chunk) {
      const std::size_t cols = std::min(chunk, x.cols() - first);
      for (std::size_t row = 0; row < x.rows(); ++row) {
        shift_and_scale(&x(row, first), &scales.offsets[first], &scales.factors[first], scaled + (row * chunk), cols);
      }
      add_inputs(shape.layers[0], first, {scaled, x.rows(), cols, chunk}, out);
    }
    activate(activation, out, x.rows() * shape.layers[0].stride);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
