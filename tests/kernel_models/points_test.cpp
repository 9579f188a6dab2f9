#include <array>
#include <loadcast/models/nearest_neighbours.hpp>
#include <loadcast/models/rbf_network.hpp>

#include "support/comparison.hpp"
#include "support/oracle.hpp"
#include "support/regressor_contract.hpp"

using namespace loadcast;
using support::largest_difference, support::predicted, support::trained;

TEST_CASE("the RBF network and nearest neighbours keep the Regressor contract") {
  support::check_regressor<RbfNetwork<float>>({.fuzzy_sets = 5});
  support::check_regressor<NearestNeighbours<float>>();
}
