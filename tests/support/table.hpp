#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/core/view.hpp>
#include <vector>

namespace support {

/// An owning matrix, row by row.
template <class T>
struct Table {
  std::size_t rows = 0;
  std::size_t cols = 0;
  std::vector<T> values = std::vector<T>(rows * cols);

  loadcast::MatrixView<T> view() { return {values.data(), rows, cols}; }
  loadcast::MatrixView<const T> view() const { return {values.data(), rows, cols}; }
};

template <class T>
struct Problem {
  Table<T> x;
  std::vector<T> y;
};

/// Synthetic rows in [-1, 1] and a noisy target that is mostly linear in them.
template <class T>
Problem<T> smooth_problem(std::size_t rows, std::size_t cols, std::uint64_t seed = 1) {
  loadcast::detail::Random random(seed);
  Problem<T> problem{.x = {.rows = rows, .cols = cols}, .y = std::vector<T>(rows)};
  for (std::size_t row = 0; row < rows; ++row) {
    double target = 3 + (0.05 * random.normal());
    for (std::size_t col = 0; col < cols; ++col) {
      const double value = random.uniform(-1, 1);
      problem.x.view()(row, col) = static_cast<T>(value);
      target += (2 * value / static_cast<double>(col + 1)) + (col == 0 ? 0.3 * std::sin(4 * value) : 0);
    }
    problem.y[row] = static_cast<T>(target);
  }
  return problem;
}

}  // namespace support
