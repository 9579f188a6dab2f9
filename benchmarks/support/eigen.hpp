#pragma once

// First, since it silences g++ 12's false warnings in the AVX-512 intrinsics.
#include <loadcast/kernels/simd.hpp>
//
#include <Eigen/Core>

#include "support/race.hpp"

namespace bench {

inline constexpr int inputs = Table::cols;
using Input = Eigen::Matrix<float, inputs, 1>;

/// The rows without a copy, each as a column.
inline auto as_columns(const Rows& x) {
  return Eigen::Map<const Eigen::Matrix<float, inputs, Eigen::Dynamic>>(x.data(), inputs, Eigen::Index(x.rows()));
}

inline Eigen::Map<const Eigen::VectorXf> as_vector(std::span<const float> values) {
  return {values.data(), Eigen::Index(values.size())};
}

}  // namespace bench
