// A program as a user of Eigen writes it: column-major matrices in, and a vector out.
#include <Eigen/Core>
#include <cstdio>
#include <loadcast/eigen.hpp>
#include <loadcast/evaluation/metrics.hpp>
#include <loadcast/models/linear.hpp>

int main() {
  const Eigen::MatrixXf x = Eigen::MatrixXf::Random(200, 3);
  const Eigen::VectorXf y = x * Eigen::Vector3f(2, -1, 0);
  loadcast::Linear<float> model;
  if (!model.fit(x.topRows(150), y.head(150))) {
    return 1;
  }
  const Eigen::VectorXf predicted = model.predict(x.bottomRows(50)).value();
  const double error =
      loadcast::metrics::mae<float>(loadcast::as_span(y.tail(50)), loadcast::as_span(predicted)).value();
  std::printf("Eigen %s: mean error %.4f\n", EIGEN_VERSION_AT_LEAST(3, 5, 0) ? "5" : "3.4", error);
  return error < 1e-2 && loadcast::as_eigen(model.coefficients()).isApprox(Eigen::Vector3f(2, -1, 0), 1e-2F) ? 0 : 1;
}
