#include <loadcast/core/arena.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/random_forest.hpp>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "support/frame.hpp"
#include "support/two_threads.hpp"

namespace {

using Forest = loadcast::RandomForest<float>;
using Boosting = loadcast::GradientBoosting<float>;

// trees/fit.py gives the peers the same settings.
constexpr std::size_t rows = 35'000;
constexpr Forest::Options forest{.trees = 25, .min_leaf_rows = 5, .column_fraction = 0.5};
constexpr Boosting::Options boosting{
    .trees = 300, .learning_rate = 0.05, .max_depth = 6, .min_leaf_rows = 20, .l2 = 1, .bins = 255};

template <class Model>
void fit(Model& model, const bench::Table& table) {
  bench::require(model.fit(table.x(), table.y).has_value(), "a fit failed");
}

template <class Model>
void beside_peer(const std::string& name, const std::string& peer_name, const typename Model::Options& options,
                 double target) {
  const bench::Table table = bench::training_rows(rows);
  Model model(options);
  const double ours = bench::seconds_once([&] { fit(model, table); });
  const auto peer = bench::python("trees/fit.py", {name, std::to_string(rows), std::to_string(options.trees)});
  bench::ratio(name + "/fit/" + peer_name, ours, peer.at("seconds"), target);
  bench::require_error_near(name + "/fit", bench::test_error(bench::test_predictions(model)), peer.at("error"));
}

struct Cost {
  double seconds = 0;
  double mebibytes = 0;
};

/// The mean time of `fits` fits on `size` rows, and the peak of their memory.
template <class Model>
Cost cost_of(const typename Model::Options& options, std::size_t size, int fits) {
  const bench::Table table = bench::training_rows(size);
  std::vector<std::byte> buffer(Model::memory_needed(options, size, bench::Table::cols) + 64);
  Cost cost;
  for (int done = 0; done < fits; ++done) {
    loadcast::Arena arena(buffer);
    Model model(options, arena);
    cost.seconds += bench::seconds_once([&] { fit(model, table); }) / fits;
    cost.mebibytes = static_cast<double>(arena.peak()) / (1U << 20U);
  }
  return cost;
}

/// Small fits run before and after the large one, so that a change in the machine's pace counts for both sizes.
template <class Model>
void at_two_sizes(const std::string& name, const typename Model::Options& options, int small_fits,
                  std::optional<int> most_growth = {}) {
  Cost small = cost_of<Model>(options, rows, small_fits);
  const Cost large = cost_of<Model>(options, 10 * rows, 1);
  small.seconds = (small.seconds + cost_of<Model>(options, rows, small_fits).seconds) / 2;
  for (const auto& [size, cost] : {std::pair(rows, small), std::pair(10 * rows, large)}) {
    const std::string label = name + "/fit/" + std::to_string(size) + "-rows";
    bench::figure(label, cost.seconds, "s");
    bench::figure(label, cost.mebibytes, "MiB at the peak");
  }
  bench::figure(name + "/fit/ten-times-the-rows", large.seconds / small.seconds, "times as long");
  if (most_growth) {
    bench::ratio(name + "/fit/large/" + std::to_string(*most_growth) + "-small-fits", large.seconds,
                 *most_growth * small.seconds, 1);
  }
}

template <class Model>
void on_two_threads(const std::string& name, const typename Model::Options& options) {
  const bench::Table table = bench::training_rows(rows);
  Model alone(options);
  const double one = bench::elapsed_seconds([&] { fit(alone, table); });
  bench::TwoThreads threads;
  Model shared(options, {loadcast::heap(), threads});
  const double two = bench::elapsed_seconds([&] { fit(shared, table); });
  bench::figure(name + "/fit/two-threads", one / two, "times as fast");
  bench::require_agreement(name + "/fit/two-threads", bench::test_predictions(shared), bench::test_predictions(alone),
                           0);
}

const bench::Part forest_fit("trees/fit/forest", [] { beside_peer<Forest>("forest", "scikit-learn", forest, 5); });
const bench::Part boosting_fit("trees/fit/boosting",
                               [] { beside_peer<Boosting>("boosting", "lightgbm", boosting, 1.2); });

const bench::Part forest_scaling("trees/scaling/forest", [] { at_two_sizes<Forest>("forest", forest, 5, 14); });
const bench::Part boosting_scaling("trees/scaling/boosting", [] { at_two_sizes<Boosting>("boosting", boosting, 1); });

const bench::Part threads("trees/threads", [] {
  on_two_threads<Forest>("forest", forest);
  on_two_threads<Boosting>("boosting", boosting);
});

}  // namespace
