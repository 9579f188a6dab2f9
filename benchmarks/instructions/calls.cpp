// Predicts with synthetic models. Each measured call stands between two calls of `count_mark`, and prints its name.
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/rbf_network.hpp>
#include <loadcast/models/svr.hpp>
#include <loadcast/models/tree_ensemble.hpp>
#include <vector>

extern "C" [[gnu::noinline]] void count_mark() { __asm__ volatile("" ::: "memory"); }

namespace {

using Values = std::vector<float>;

constexpr std::size_t inputs = 32;
constexpr std::size_t day = 96;
constexpr std::size_t points = 256;

/// From -1 to 1, and the same on every processor.
float draw() {
  static std::uint32_t state = 1;
  state = (state * 1664525U) + 1013904223U;
  return (static_cast<float>(state >> 8U) / (1U << 23U)) - 1;
}

Values drawn(std::size_t count, float scale = 1) {
  Values values(count);
  for (float& value : values) {
    value = scale * draw();
  }
  return values;
}

template <class Model>
void measure(const char* name, const loadcast::Result<Model>& made) {
  static const Values rows = drawn(day * inputs);  // Unrelated rows, which is the worst case for skipping zeros.
  const loadcast::MatrixView<const float> x(rows.data(), day, inputs);
  const Model& model = made.value();
  std::array<float, day> out{};
  count_mark();
  const bool one = model.predict(x.row(0)).has_value();
  count_mark();
  count_mark();
  const bool many = model.predict(x, out).has_value();
  count_mark();
  if (!one || !many) {
    std::abort();
  }
  std::printf("%s/1-row\n%s/96-rows\n", name, name);
}

void measure_network(const char* name, loadcast::Activation activation, std::size_t first, std::size_t second) {
  const Values weights = drawn(std::max(inputs, second) * first, 0.3F);
  const Values biases = drawn(first, 0.1F);
  const auto layer = [&](std::size_t from, std::size_t to) {
    return loadcast::MlpLayer<float>{{weights.data(), from, to}, {biases.data(), to}};
  };
  const std::array layers{layer(inputs, first), layer(first, second), layer(second, 1)};
  measure(name, loadcast::Mlp<float>::from_parts({.activation = activation}, layers));
}

void measure_trees(const char* name, std::size_t trees, int depth) {
  const int size = (2 << depth) - 1;
  std::vector<loadcast::TreeNode<float>> nodes;
  for (std::size_t tree = 0; tree < trees; ++tree) {
    for (int node = 0; node < size; ++node) {
      nodes.push_back({.value = draw() / 2});
      if (node < size / 2) {
        nodes.back().input = static_cast<int>((draw() + 1) * inputs / 2) % int{inputs};
        nodes.back().left = (2 * node) + 1;
        nodes.back().right = (2 * node) + 2;
      }
    }
  }
  const std::vector sizes(trees, static_cast<std::size_t>(size));
  measure(name, loadcast::TreeEnsemble<float>::from_parts({}, nodes, sizes, inputs));
}

}  // namespace

int main() {
  const Values coordinates = drawn(points * inputs);
  const Values weights = drawn(points);
  const loadcast::MatrixView<const float> centres(coordinates.data(), points, inputs);
  using Svr = loadcast::Svr<float>;
  measure("svr", Svr::from_parts({}, centres, weights, 0));
  measure("svr-narrow", Svr::from_parts({.gamma = 2}, centres, weights, 0));  // Too narrow to go through norms.
  measure("svr-polynomial", Svr::from_parts({.kernel = loadcast::SvrKernel::polynomial}, centres, weights, 0));
  measure("rbf", loadcast::RbfNetwork<float>::from_parts(centres, Values(points, 3), weights, 0));
  measure_network("mlp-64-32", loadcast::Activation::relu, 64, 32);
  measure_network("mlp-128-64", loadcast::Activation::relu, 128, 64);
  measure_network("mlp-20-10-tanh", loadcast::Activation::tanh, 20, 10);
  measure_trees("trees-of-depth-6", 64, 6);
  measure_trees("trees-of-depth-10", 8, 10);
}
