#include <loadcast/models/rbf_network.hpp>

// After loadcast, which silences g++ 12's false warnings in the AVX-512 intrinsics.
#include <Eigen/Core>
#include <algorithm>
#include <vector>

#include "support/frame.hpp"
#include "support/growth.hpp"

namespace {

constexpr Eigen::Index count = 500;
constexpr auto inputs = static_cast<Eigen::Index>(bench::Table::cols);

using Row = Eigen::Map<const Eigen::RowVectorXf>;
using ByRow = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// The time of the sum in Eigen, where `measure(row, out)` writes the squared distances.
template <class Measure>
double eigen_seconds(const Eigen::ArrayXf& widths, const bench::Table& table, std::span<const float> expected,
                     const Measure& measure) {
  const Eigen::ArrayXf factors = -0.5F / widths.square();
  const Eigen::ArrayXf weights = Eigen::Map<const Eigen::ArrayXf>(table.y.data(), count);
  Eigen::VectorXf distances(count);
  const auto predict = [&](std::size_t call) {
    measure(Row(bench::test_rows().batch(call, 1).data(), inputs), distances);
    return ((distances.array() * factors).exp() * weights).sum();
  };
  std::vector<float> found(expected.size());
  for (std::size_t row = 0; row < found.size(); ++row) {
    found[row] = predict(row);
  }
  bench::require_agreement("rbf", expected, found, 1e-4);
  return bench::seconds_per_call(predict);
}

const bench::Part rbf("kernel_models/rbf", [] {
  const bench::Table table = bench::training_rows(count);
  const Eigen::ArrayXf widths = 3 + Eigen::Map<const Eigen::ArrayXf>(table.y.data(), count).abs();
  const auto model = *loadcast::RbfNetwork<float>::from_parts(table.x(), {widths.data(), count}, table.y, 0);
  const std::vector<float> expected = bench::test_predictions(model);
  const bench::Table& test = bench::test_rows();
  const auto time_ours = [&] {
    return bench::seconds_per_call([&](std::size_t call) { return model.predict(test.batch(call, 1).row(0)); });
  };

  const ByRow by_row = Eigen::Map<const ByRow>(table.values.data(), count, inputs);
  const Eigen::MatrixXf by_column = by_row;
  const auto time = [&](const auto& measure) { return eigen_seconds(widths, table, expected, measure); };
  const auto broadcast = [&](const auto& centres) {
    return time([&](const Row& row, Eigen::VectorXf& out) { out = (centres.rowwise() - row).rowwise().squaredNorm(); });
  };
  const auto looped = [&](const Row& row, Eigen::VectorXf& out) {
    out.setZero();
    for (Eigen::Index input = 0; input < inputs; ++input) {
      out.array() += (by_column.col(input).array() - row[input]).square();
    }
  };
  double ours = time_ours();
  double peer = std::min(broadcast(by_row), broadcast(by_column));
  for (int turn = 0; turn < 4; ++turn) {  // The times are close, so both sides should meet the same disturbances.
    peer = std::min(peer, time(looped));
    ours = std::min(ours, time_ours());
  }
  bench::ratio("rbf/1-row", ours, peer, 2);

  // Another sum, which loses near centres to rounding: |c|^2 - 2 c.x + |x|^2, by Eigen's matrix-vector kernel.
  const Eigen::VectorXf norms = by_row.rowwise().squaredNorm();
  const double expanded = time([&](const Row& row, Eigen::VectorXf& out) {
    out = norms.array() + row.squaredNorm();
    out.noalias() -= 2 * by_column * row.transpose();
  });
  bench::figure("rbf/1-row/eigen-through-norms", 1e6 * expanded, "us");
  bench::figure("rbf/1-row/share-of-l2", 100.0 * count * inputs * sizeof(float) / ours / bench::peak().l2_bytes, "%");
});

const bench::Part rbf_growth("kernel_models/growth/rbf",
                             [] { bench::growth<loadcast::RbfNetwork<float>>("rbf/fit", {}, 35'000); });

}  // namespace
