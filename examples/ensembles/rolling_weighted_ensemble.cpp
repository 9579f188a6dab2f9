// Two of the library's models and one of our own, weighted by their recent errors a day ahead.
#include <cstdio>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/random_forest.hpp>
#include <string>

#include "synthetic_rows.hpp"

using namespace loadcast;

/// All that a Regressor needs.
struct SameAsYesterday {
  using Scalar = float;

  Result<FitSummary> fit(MatrixView<const float> /*x*/, std::span<const float> /*y*/) { return FitSummary{}; }
  float predict(std::span<const float> row) const noexcept { return row[0]; }
  Status predict(MatrixView<const float> x, std::span<float> out) const noexcept {
    for (std::size_t row = 0; row < x.rows(); ++row) {
      out[row] = predict(x.row(row));
    }
    return {};
  }
};

int main() {
  constexpr std::size_t lead = 24;
  constexpr std::size_t past = 50 * 24;
  const SyntheticRows data(60);

  RollingWeightedEnsemble<Linear<float>, RandomForest<float>, SameAsYesterday> model({.rule = {.lead = lead}});
  if (const auto fitted = model.fit(data.x(past), data.y(past)); !fitted) {
    std::puts(fitted.error().message);
    return 1;
  }

  // Each hour the newest load scores the members, and the new weights serve the hour a day ahead.
  float forecast = 0;
  for (std::size_t now = past; now + lead < data.size(); ++now) {
    if (!model.update(data.row(now), data.actual(now))) {
      return 1;
    }
    forecast = model.predict(data.row(now + lead)).value_or(0);
  }
  std::printf("forecast %.1f, actual %.1f, window %zu\n", forecast, data.actual(data.size() - 1),
              model.rule().window());
  for (std::size_t member = 0; member < model.size(); ++member) {
    std::printf("%-14s weight %.2f\n", std::string(model.member_name(member)).c_str(), model.rule().weights()[member]);
  }
}
