#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/features/detail/scales.hpp>
#include <loadcast/kernels/layer.hpp>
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
  LOADCAST_NOINLINE void archive(Archive& archive, Array<T>& values) const noexcept {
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
  LOADCAST_NOINLINE Status allocate(Memory& memory, const MlpOptions& options, std::size_t inputs) noexcept {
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
  LOADCAST_NOINLINE void randomise(Random& random) noexcept {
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
    const Layer& layer = shape.layers[index];
    const MatrixView<const T> weights(&parameters[layer.offset], layer.inputs, layer.stride);
    const MatrixView<const T> biases(&parameters[layer.biases()], in.rows(), layer.stride, 0);
    Product<T>{LeftFactor<T>::plain(in), weights, biases, {out, in.rows(), layer.stride}}.run();
    activate(activation, out, in.rows() * layer.stride);
  }

  /// The scaled prediction, from the outputs of the last hidden layer.
  T output(const T* hidden) const noexcept {
    const Layer& layer = shape.output();
    return parameters[layer.biases()] + dot(hidden, &parameters[layer.offset], layer.inputs);
  }

  T predict(const T* row) const noexcept {
    T value = 0;
    if (std::max(shape.widest, shape.layers[0].inputs) <= live_run) {
      predict_rows<1, live_run>(row, 0, &value);
    } else {
      predict_rows<1, MlpOptions::max_units>(row, 0, &value);
    }
    return value;
  }

  void predict(MatrixView<const T> x, T* out) const noexcept {
    std::size_t row = 0;
    for (; row + block <= x.rows() && shape.widest <= block_units; row += block) {
      predict_rows<block, block_units>(&x(row, 0), x.stride(), out + row);
    }
    for (; row < x.rows(); ++row) {
      out[row] = predict(&x(row, 0));
    }
  }

  LOADCAST_NOINLINE void archive(Archive& archive, const MlpOptions& options, std::size_t inputs) noexcept {
    archive(scales, target);
    if (archive.check(scales.size() == inputs && inputs <= NetworkShape<T>::max_inputs) && archive.loading()) {
      shape = {options, inputs};
      activation = options.activation;
    }
    shape.archive(archive, parameters);
  }

 private:
  static constexpr std::size_t block = 6;         // Rows that share each load of a weight.
  static constexpr std::size_t block_units = 96;  // Wider layers go row by row, which keeps the stack small.

  LOADCAST_NOINLINE void squash(const Layer& layer, T* sums, std::size_t rows, std::size_t pitch) const noexcept {
    for (std::size_t row = 0; row < rows; ++row, sums += pitch) {
      activate(activation, sums, layer.stride);
      if (layer.units < layer.stride) {
        sums[layer.units] = 0;  // This padding meets the output's bias, and logistic(0) is not 0.
      }
    }
  }

  /// Predicts `Rows` rows with layers of at most `Pitch` units. A spare pack that is read past a layer's weights lies
  /// in the next layer.
  template <std::size_t Rows, std::size_t Pitch>
  // NOLINTNEXTLINE(readability-function-cognitive-complexity): its tests of `one_run` are settled at compile time.
  LOADCAST_NOINLINE void predict_rows(const T* x, std::size_t stride, T* out) const noexcept {
    using Steps = LayerSteps<T, Rows, Pitch>;
    constexpr bool one_run = Pitch <= live_run;  // The inputs are as few, so the loops over runs vanish.
    alignas(Memory::alignment) T buffers[2][Rows * Pitch];
    T* in = buffers[0];
    T* sums = buffers[1];
    std::array<LiveBits, round_up(Pitch, live_run) / live_run> live{};
    const bool relu = activation == Activation::relu;
    const Layer* layer = shape.layers.data();
    for (; layer != &shape.output(); ++layer) {
      const std::size_t inputs = layer->inputs;
      const std::size_t units = layer->stride;
      const T* const weights = &parameters[layer->offset];
      const auto live_inputs = live;
      for (std::size_t first = 0; first < (one_run ? 1 : inputs); first += live_run) {
        const std::size_t count = one_run ? inputs : std::min(live_run, inputs - first);
        LiveBits used = ~LiveBits{0} >> (live_run - count);
        const T* from = in;
        if (layer == shape.layers.data()) {  // A run at a time, so that the stack does not grow with the inputs.
          Steps::scale(x + first, stride, &scales.offsets[first], &scales.factors[first], in, count);
        } else {
          from += first;
          used &= live_inputs[first / live_run];
        }
        for (std::size_t unit = 0; unit < (one_run ? 1 : units); unit += live_run) {
          live[unit / live_run] = Steps::add({.in = from,
                                              .live = used,
                                              .weights = weights + (first * units) + unit,
                                              .stride = units,
                                              .start = (first == 0 ? weights + (inputs * units) : sums) + unit,
                                              .out = sums + unit,
                                              .units = one_run ? units : std::min(live_run, units - unit),
                                              .rectify = relu && first + count == inputs});
        }
      }
      if (!relu) [[unlikely]] {
        squash(*layer, sums, Rows, Pitch);
      }
      std::swap(in, sums);
    }
    const T* const weights = &parameters[layer->offset];
    T totals[Rows];
    Steps::dots(in, weights, layer->inputs, totals);
    const Scale<T> scale = target;
    const T bias = weights[layer->inputs];
    for (std::size_t row = 0; row < Rows; ++row) {
      out[row] = scale.undo(bias + totals[row]);
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
