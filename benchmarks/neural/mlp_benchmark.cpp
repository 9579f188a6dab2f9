#include <algorithm>
#include <array>
#include <loadcast/models/mlp.hpp>
#include <string>
#include <vector>

#include "neural/eigen_network.hpp"
#include "neural/onnx_runtime.hpp"
#include "support/frame.hpp"
#include "support/growth.hpp"

namespace {

using Mlp = loadcast::Mlp<float>;

constexpr std::size_t rows = 35'000;
constexpr std::size_t seeds = 8;  // One network's test error varies by more than the 2 % allowed.
constexpr double weights = (32 * 64) + (64 * 32) + 32;

// scikit-learn's defaults. Its penalty is on a minibatch's summed loss.
constexpr loadcast::MlpOptions options{.hidden = {64, 32},
                                       .l2 = 1e-4 / 200,
                                       .max_epochs = 10,
                                       .validation_fraction = 0,
                                       .patience = 0,
                                       .batch_size = 200,
                                       .standardise = false};

void compare_training() {
  const auto peer = bench::python("neural/peer.py",
                                  {std::to_string(rows), std::to_string(options.max_epochs), std::to_string(seeds)});
  const bench::Table table = bench::training_rows(rows);
  std::array<double, seeds> seconds{};
  double error = 0;
  for (loadcast::MlpOptions seeded = options; seeded.seed < seeds; ++seeded.seed) {
    Mlp model(seeded);
    seconds[seeded.seed] =
        bench::seconds_once([&] { bench::require(model.fit(table.x(), table.y).has_value(), "the MLP failed"); });
    error += bench::test_error(bench::test_predictions(model)) / seeds;
  }
  const double ours = std::ranges::min(seconds);
  bench::ratio("mlp/fit", ours, peer.at("seconds"), 3);
  bench::require_error_near("mlp/fit", error, peer.at("error"));
  const double flops = 2 * ((3 * weights) - (32 * 64)) * rows * options.max_epochs;  // No slopes go back to the inputs.
  bench::figure("mlp/fit/share-of-arithmetic", 100 * flops / ours / bench::peak().flops, "%");
}

void compare_inference() {
  std::array<std::vector<float>, 3> matrices;
  std::array<std::vector<float>, 3> biases;
  std::array<loadcast::MlpLayer<float>, 3> layers;
  for (std::size_t index = 0; index < layers.size(); ++index) {
    matrices[index] = bench::read_floats(bench::work_path("mlp-weights" + std::to_string(index) + ".f32"));
    biases[index] = bench::read_floats(bench::work_path("mlp-biases" + std::to_string(index) + ".f32"));
    const std::size_t units = biases[index].size();
    layers[index] = {.weights = {matrices[index].data(), matrices[index].size() / units, units},
                     .biases = biases[index]};
  }
  const Mlp model = *Mlp::from_parts(options, layers);
  const std::vector<float> expected = bench::test_predictions(model);
  const auto race = [&](const char* name, std::size_t count) {
    return bench::race(name, bench::our_form(model, count), bench::eigen_forms(layers, count), count, expected, 1e-5);
  };
  const double one = race("mlp/1-row", 1);
  const double many = race("mlp/96-rows", 96);

  const bench::Table& test = bench::test_rows();
  bench::OnnxSession peer(bench::work_path("libonnxruntime.so"), bench::work_path("mlp.onnx"));
  const auto theirs = [&](std::size_t call) { return peer.predict(test.batch(call, 1).row(0)); };
  std::vector<float> found(test.rows());
  for (std::size_t row = 0; row < test.rows(); ++row) {
    found[row] = theirs(row);
  }
  bench::require_agreement("mlp/onnx-runtime", found, expected, 1e-5);
  bench::ratio("mlp/1-row/onnx-runtime", one, bench::seconds_per_call(theirs));

  // Every weight counts, also those that are skipped.
  bench::figure("mlp/1-row/share-of-l1", 100 * weights * sizeof(float) / one / bench::peak().l1_bytes, "%");
  bench::figure("mlp/96-rows/share-of-arithmetic", 100 * 96 * 2 * weights / many / bench::peak().flops, "%");
}

const bench::Part mlp("neural/mlp", [] {
  compare_training();
  compare_inference();
});

const bench::Part growth("neural/growth", [] {
  bench::growth<Mlp>("mlp/fit", options, rows);
  bench::growth<Mlp>("mlp/levenberg-marquardt",
                     {.hidden = {20, 10},
                      .activation = loadcast::Activation::tanh,
                      .training = loadcast::MlpTraining::levenberg_marquardt,
                      .max_epochs = 10,
                      .patience = 0},
                     rows / 10);
});

}  // namespace
