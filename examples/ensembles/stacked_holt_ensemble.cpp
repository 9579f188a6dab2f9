// A linear model knows the temperature but not that the site is growing; Holt's smoothing of its errors does.
#include <cmath>
#include <cstdio>
#include <loadcast/ensembles/stacked_holt_ensemble.hpp>
#include <loadcast/models/linear.hpp>
#include <vector>

int main() {
  // Synthetic daily load.
  constexpr std::size_t known = 300;
  std::vector<float> temperature;
  std::vector<float> load;
  for (std::size_t day = 0; day < known + 60; ++day) {
    const auto time = static_cast<float>(day);
    temperature.push_back(10 + (6 * std::sin(time / 3)));
    load.push_back(100 - (2 * temperature.back()) + (time / 10) + std::sin(time * time));
  }
  const loadcast::MatrixView<const float> x(temperature.data(), temperature.size(), 1);

  loadcast::StackedHoltEnsemble<loadcast::Linear<float>> model;
  if (const auto fitted = model.fit(x.slice(0, known), std::span(load).first(known)); !fitted) {
    std::puts(fitted.error().message);
    return 1;
  }
  float alone = 0;
  float stacked = 0;
  for (std::size_t day = known; day < load.size(); ++day) {
    alone += std::abs(*model.model().predict(x.row(day)) - load[day]) / 60;
    stacked += std::abs(*model.predict(x.row(day)) - load[day]) / 60;
    if (!model.update(x.row(day), load[day])) {
      return 1;
    }
  }
  std::printf("mean error: %.2f alone, %.2f with Holt (alpha %.2f)\n", alone, stacked,
              model.correction().options().smoothing.alpha);
  return stacked < alone ? 0 : 1;
}
