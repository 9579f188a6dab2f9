// A pool that is put together at run time. Each day, the member that won the day before forecasts.
#include <cstdio>
#include <loadcast/ensembles/adaptive_frame_selector.hpp>
#include <loadcast/models/decision_tree.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/nearest_neighbours.hpp>
#include <string>
#include <utility>

#include "synthetic_rows.hpp"

using namespace loadcast;

int main() {
  constexpr std::size_t past = 50 * 24;
  const SyntheticRows data(60);

  RegressorPool<float> pool;
  if (!pool.add(Linear<float>()) || !pool.add(DecisionTree<float>({.min_leaf_rows = 4})) ||
      !pool.add(NearestNeighbours<float>())) {
    return 1;
  }
  AdaptiveFrameSelector<FrameB, PercentageLoss, RegressorPool<float>> model({.rule = {.steps_per_day = 24}}, {},
                                                                            std::move(pool));
  if (const auto fitted = model.fit(data.x(past), data.y(past)); !fitted) {
    std::puts(fitted.error().message);
    return 1;
  }
  for (std::size_t now = past; now < data.size(); ++now) {
    if (!model.update(data.row(now), data.actual(now))) {
      return 1;
    }
  }

  const MatrixView<const double> errors = model.rule().errors();
  for (std::size_t member = 0; member < model.size(); ++member) {
    std::printf("%-20s MAPE by day:", std::string(model.member_name(member)).c_str());
    for (std::size_t frame = 0; frame < errors.rows(); ++frame) {
      std::printf(" %5.2f %%", 100 * errors(frame, member));
    }
    std::puts(member == model.rule().chosen() ? "  serves tomorrow" : "");
  }
}
