#include <doctest/doctest.h>

#include <Eigen/Core>
#include <loadcast/core/view.hpp>

using loadcast::MatrixView;

TEST_CASE("Eigen matrices, blocks and vectors convert without a copy") {
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> matrix(3, 4);
  matrix << 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12;
  const MatrixView<double> whole = matrix;
  CHECK(whole.data() == matrix.data());
  CHECK(whole.slice(1, 2).columns(2, 2)(1, 0) == 11);

  const MatrixView<const double> block = matrix.block(1, 1, 2, 2);
  CHECK(block.cols() == 2);
  CHECK(block.row(1)[1] == 11);

  const Eigen::VectorXd vector = matrix.col(1);
  CHECK(MatrixView<const double>(vector)(2, 0) == 10);
  CHECK(std::span<const double>(vector.data(), 3)[1] == 6);
}
