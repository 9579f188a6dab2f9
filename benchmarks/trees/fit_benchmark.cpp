#include <loadcast/core/arena.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/random_forest.hpp>
#include <string>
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

template <class Model>
void at_two_sizes(const std::string& name, const typename Model::Options& options) {
  for (const std::size_t size : {rows, 10 * rows}) {
    const bench::Table table = bench::training_rows(size);
    std::vector<std::byte> buffer(Model::memory_needed(options, size, bench::Table::cols) + 64);
    loadcast::Arena arena(buffer);
    Model model(options, arena);
    const std::string label = name + "/fit/" + std::to_string(size) + "-rows";
    bench::figure(label, bench::seconds_once([&] { fit(model, table); }), "s");
    bench::figure(label, static_cast<double>(arena.peak()) / (1U << 20U), "MiB at the peak");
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

const bench::Part scaling("trees/scaling", [] {
  at_two_sizes<Forest>("forest", forest);
  at_two_sizes<Boosting>("boosting", boosting);
});

const bench::Part threads("trees/threads", [] {
  on_two_threads<Forest>("forest", forest);
  on_two_threads<Boosting>("boosting", boosting);
});

}  // namespace
