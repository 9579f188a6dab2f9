#include <doctest/doctest.h>

#include <loadcast/methods/auto.hpp>

#include "support/method_contract.hpp"

using namespace loadcast;

TEST_CASE("auto keeps the method contract") {
  support::MethodContract<Auto<float>>::check({.examples = 1024, .trees = 10, .epochs = 2});
}
