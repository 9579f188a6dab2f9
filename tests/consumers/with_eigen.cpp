#include <loadcast/models/linear.hpp>

#if defined(EIGEN_WORLD_VERSION) && !defined(__clang_analyzer__)  // .ci/tidy puts all includes first.
#error "loadcast must leave the choice of Eigen, and its settings, to the consumer"
#endif
#include <Eigen/Core>

int main() {
  using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  const Rows x = Rows::Random(50, 2);
  const Eigen::VectorXd y = (2 * x.col(0)) - x.col(1);
  Eigen::VectorXd predicted(50);
  loadcast::Linear<double> model;
  const bool fine = model.fit(x, {y.data(), 50}) && model.predict(x, {predicted.data(), 50});
  return fine && predicted.isApprox(y, 1e-3) ? 0 : 1;
}
