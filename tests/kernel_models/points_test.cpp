#include <array>
#include <loadcast/models/nearest_neighbours.hpp>
#include <loadcast/models/rbf_network.hpp>

#include "support/comparison.hpp"
#include "support/oracle.hpp"
#include "support/regressor_contract.hpp"

using namespace loadcast;
using support::largest_difference, support::predicted, support::trained;

namespace {

template <class T>
support::Table<T> oracle(const char* name) {
  return support::oracle_as<T>("kernel_models_sklearn", name);
}

}  // namespace

TEST_CASE("the RBF network and nearest neighbours keep the Regressor contract") {
  support::check_regressor<RbfNetwork<float>>({.fuzzy_sets = 5});
  support::check_regressor<NearestNeighbours<float>>();
}

TEST_CASE_TEMPLATE("both agree with their references in Python", T, float, double) {
  const support::Problem<T> data{oracle<T>("x"), oracle<T>("y").values};
  const auto queries = oracle<T>("queries");
  const auto distance = [&](const auto& model, const char* name) {
    return largest_difference(predicted(model, queries.view()), oracle<double>(name).values);
  };
  const double close = sizeof(T) == 4 ? 2e-4 : 1e-6;
  CHECK(distance(trained<NearestNeighbours<T>>({}, data), "uniform") < close);
  CHECK(distance(trained<NearestNeighbours<T>>({.neighbours = 70, .weight_by_distance = true}, data), "weighted") <
        close);
  const auto network = trained<RbfNetwork<T>>({.fuzzy_sets = 9}, data);
  CHECK(network.centres() == oracle<std::size_t>("centres").values[0]);
  CHECK(distance(network, "rbf") < 10 * close);
}

TEST_CASE("a bound on the centres coarsens the grid instead of leaving rows uncovered") {
  const auto data = support::smooth_problem<float>(400, 4);
  for (const std::size_t most : {1U, 7U, 70U}) {
    const auto bounded = trained<RbfNetwork<float>>({.fuzzy_sets = 15, .max_centres = most}, data);
    CHECK(bounded.centres() <= most);
    const auto same = trained<RbfNetwork<float>>({.fuzzy_sets = bounded.fuzzy_sets()}, data);
    CHECK(predicted(bounded, data.x.view()) == predicted(same, data.x.view()));
    CHECK(trained<RbfNetwork<float>>({.fuzzy_sets = bounded.fuzzy_sets() + 1}, data).centres() > most);
  }
}

TEST_CASE("an RBF network from parts is the stated sum") {
  const std::array<float, 4> centres{0, 0, 3, 4};
  const MatrixView<const float> view(centres.data(), 2, 2);
  const std::array<float, 2> weights{2, -1};
  const auto made = RbfNetwork<float>::from_parts(view, std::array{1.F, 5.F}, weights, 10);
  const auto network = load<RbfNetwork<float>>(support::saved(*made));
  CHECK(*network->predict(view.row(0)) == doctest::Approx(12 - std::exp(-0.5)));
  CHECK(RbfNetwork<float>::from_parts(view, std::array{1.F, 0.F}, weights, 0).error().code == ErrorCode::invalid_input);
  CHECK(RbfNetwork<float>::from_parts(view, std::array{1.F}, weights, 0).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("neighbours: ties go to the older row, few rows all count, and overflow is an error") {
  const support::Problem<float> data{{.rows = 3, .cols = 1, .values = {1, -1, 5}}, {10, 20, 60}};
  CHECK(*trained<NearestNeighbours<float>>({.neighbours = 1, .standardise = false}, data).predict(std::array{0.F}) ==
        10);
  const auto all = trained<NearestNeighbours<float>>({}, data);
  CHECK(*all.predict(std::array{0.F}) == 30);
  CHECK(all.predict(std::array{1e30F}).error().code == ErrorCode::numerical_failure);
}
