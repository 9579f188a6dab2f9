#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "support/race.hpp"

namespace bench {

/// bias + the sum of weight * exp(-gamma |row - centre|^2)
struct Gaussians {
  Rows centres;
  std::span<const float> gammas;
  std::span<const float> weights;
  float bias = 0;
};

/// The ways to write that sum in Eigen, for calls on `rows` rows. None checks its input or guards against rounding.
std::vector<Form> eigen_forms(const Gaussians& model, std::size_t rows);

/// Races `model` against those forms on one row and on 96, prints its shares of the peak, and returns its two times.
template <class Model>
std::array<double, 2> race_gaussians(const std::string& name, const Model& model, const Gaussians& parts) {
  constexpr double tolerance = 2e-4;
  const std::vector<float> expected = test_predictions(model);
  const double one = race(name + "/1-row", our_form(model, 1), eigen_forms(parts, 1), 1, expected, tolerance);
  const double many = race(name + "/96-rows", our_form(model, 96), eigen_forms(parts, 96), 96, expected, tolerance);
  // Only the coordinates count: not the weights, the norms or the exponentials.
  const auto coordinates = static_cast<double>(parts.weights.size() * Table::cols);
  figure(name + "/1-row/share-of-l2", 100 * coordinates * sizeof(float) / one / peak().l2_bytes, "%");
  figure(name + "/96-rows/share-of-arithmetic", 100 * 96 * 2 * coordinates / many / peak().flops, "%");
  return {one, many};
}

}  // namespace bench
