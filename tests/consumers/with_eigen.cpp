#include <loadcast/models/linear.hpp>

#ifdef EIGEN_WORLD_VERSION
#error "loadcast must leave the choice of Eigen, and its settings, to the consumer"
#endif
#define EIGEN_DEFAULT_TO_ROW_MAJOR
#include <Eigen/Core>

int main() {
  const Eigen::MatrixXd x = Eigen::MatrixXd::Random(50, 2);
  const Eigen::VectorXd y = (2 * x.col(0)) - x.col(1);
  Eigen::VectorXd predicted(50);
  loadcast::Linear<double> model;
  const bool fine = model.fit(x, {y.data(), 50}) && model.predict(x, {predicted.data(), 50});
  return fine && predicted.isApprox(y, 1e-3) ? 0 : 1;
}
