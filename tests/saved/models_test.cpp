#include "saved/models.hpp"

#include <doctest/doctest.h>

#include "saved/check.hpp"

TEST_CASE("the version-1 file of each model and ensemble loads and predicts as it did") {
  saved::for_each_model([]<class Model>(const Model&) { saved::check(Model::name, saved::use_model<Model>, 1e-4); });
}
