#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <loadcast/kernels/weighted_sums.hpp>
#include <loadcast/models/detail/neural/network.hpp>
#include <vector>

#include "support/table.hpp"

using namespace loadcast;
using namespace loadcast::detail;

namespace {

template <class T>
double plain_gaussians(Panels<T> points, const T* weights, const T* gammas, const T* query) {
  double sum = 0;
  for (std::size_t point = 0; point < points.count; ++point) {
    double distance = 0;
    for (std::size_t dim = 0; dim < points.dims; ++dim) {
      distance += square(double{query[dim]} - double{points.data[points.place(point, dim)]});
    }
    sum += weights[point] * std::exp(-gammas[point] * distance);
  }
  return sum;
}

double plain_network(const Network<float>& network, std::span<const float> row) {
  std::vector<double> values;
  values.reserve(row.size());
  for (std::size_t input = 0; input < row.size(); ++input) {
    values.push_back(network.scales[input].apply(row[input]));
  }
  for (const Layer& layer : network.shape.all()) {
    std::vector<double> next(layer.units);
    values.push_back(1);
    for (std::size_t unit = 0; unit < layer.units; ++unit) {
      double sum = 0;
      for (std::size_t input = 0; input <= layer.inputs; ++input) {
        sum += values[input] * network.parameters[layer.at(input, unit)];
      }
      const double squashed = network.activation == Activation::tanh ? std::tanh(sum) : 1 / (1 + std::exp(-sum));
      const double active = network.activation == Activation::relu ? std::max(sum, 0.0) : squashed;
      next[unit] = &layer == &network.shape.output() ? sum : active;
    }
    values = next;
  }
  return values[0];
}

}  // namespace

TEST_CASE_TEMPLATE("Gaussians stay exact at their centres, however far those are from the origin", T, float, double) {
  constexpr std::size_t width = Panels<T>::width;
  constexpr std::size_t count = (4 * width) - 1;
  for (const std::size_t dims : {1U, 19U, 300U}) {
    for (const T far : {T{0}, T{2}, T{1000}, T(1e25)}) {
      CAPTURE(dims);
      CAPTURE(far);
      // The second panel has one point that lies `far` out. The queries are points, and last a huge row.
      auto rows = support::smooth_problem<T>(count, dims).x;
      std::ranges::for_each(rows.view().row(width + 1), [&](T& value) { value += far; });
      std::vector<T> coordinates(4 * width * dims);
      const Panels<T> points{coordinates.data(), count, dims};
      std::vector<T> weights(4 * width);
      std::vector<T> gammas(4 * width);
      for (std::size_t point = 0; point < count; ++point) {
        weights[point] = point % 2 == 0 ? 1 : -1;
        gammas[point] = static_cast<T>(1 + (point % 3)) / static_cast<T>(dims);
        for (std::size_t dim = 0; dim < dims; ++dim) {
          coordinates[points.place(point, dim)] = rows.view()(point, dim);
        }
      }
      std::vector<T> norms(4 * width);
      fill_norms<T>(points, 1, gammas.data(), norms.data());
      CHECK((norms[0] < 0 && norms[2 * width] < 0));
      CHECK((far == 2 || (norms[width] > 0) == (far > 2)));

      const MatrixView<T> queries = rows.view().slice(width - 2, 8);
      std::ranges::fill(queries.row(7), T(1e18));
      const GaussianProfile<T, true> profile{1, gammas.data()};
      std::vector<T> found(queries.rows());
      const std::size_t used = far > T(1e19) ? width * 3 : count;  // Padding has no width to damp an infinity.
      const Panels<T> some{points.data, used, dims};
      weighted_sums<T>(some, weights.data(), queries, profile, found.data(), norms.data());
      for (std::size_t query = 0; query < queries.rows(); ++query) {
        const double exact = plain_gaussians(some, weights.data(), gammas.data(), &queries(query, 0));
        CHECK(std::abs(found[query] - exact) < 200 * std::numeric_limits<T>::epsilon());
        T alone = 0;
        weighted_sums<T>(some, weights.data(), queries.slice(query, 1), profile, &alone, norms.data());
        CHECK(alone == found[query]);
      }
    }
  }
}

TEST_CASE("networks of every shape predict what plain loops do, and a row alone as in a batch") {
  Random random(5);
  for (std::size_t trial = 0; trial < 90; ++trial) {
    CAPTURE(trial);
    const std::size_t most = std::array{20U, 64U, 140U}[trial / 3 % 3];  // Around each limit of the kernels.
    MlpOptions options{.hidden = {}, .activation = static_cast<Activation>(trial % 3)};
    for (std::size_t layer = 0; layer <= trial % 4; ++layer) {
      options.hidden[layer] = trial < 9 ? most : 1 + random.below(most);
    }
    const auto x = support::smooth_problem<float>(7, 1 + random.below(trial % 2 == 0 ? most : 140), trial).x;
    Network<float> network;
    REQUIRE(network.allocate(heap(), options, x.cols));
    REQUIRE(network.scales.fit(heap(), x.view(), Scaling::standard));
    network.randomise(random);
    std::vector<float> found(x.rows);
    network.predict(x.view(), found.data());
    for (std::size_t row = 0; row < x.rows; ++row) {
      CHECK(std::abs(found[row] - plain_network(network, x.view().row(row))) < 1e-5);
      CHECK(network.predict(&x.view()(row, 0)) == found[row]);
    }
  }
}
