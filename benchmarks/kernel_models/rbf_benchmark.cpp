#include <cmath>
#include <loadcast/models/rbf_network.hpp>
#include <vector>

#include "kernel_models/eigen_gaussians.hpp"
#include "support/frame.hpp"
#include "support/growth.hpp"

namespace {

const bench::Part rbf("kernel_models/rbf", [] {
  const bench::Table table = bench::training_rows(500);
  std::vector<float> widths;
  std::vector<float> gammas;
  for (const float target : table.y) {
    widths.push_back(3 + std::abs(target));
    gammas.push_back(0.5F / (widths.back() * widths.back()));
  }
  const auto model = *loadcast::RbfNetwork<float>::from_parts(table.x(), widths, table.y, 0);
  bench::race_gaussians("rbf", model, {.centres = table.x(), .gammas = gammas, .weights = table.y});
});

const bench::Part rbf_growth("kernel_models/growth/rbf",
                             [] { bench::growth<loadcast::RbfNetwork<float>>("rbf/fit", {}, 35'000); });

}  // namespace
