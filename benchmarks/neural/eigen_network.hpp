#pragma once

#include <cstddef>
#include <loadcast/models/mlp.hpp>
#include <span>
#include <vector>

#include "support/race.hpp"

namespace bench {

/// The ways to write a 32-64-32-1 network of rectifiers in Eigen, for calls on `rows` rows. None checks its input.
std::vector<Form> eigen_forms(std::span<const loadcast::MlpLayer<float>, 3> layers, std::size_t rows);

}  // namespace bench
