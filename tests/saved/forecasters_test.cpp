#include "saved/forecasters.hpp"

#include <doctest/doctest.h>

#include "saved/check.hpp"

TEST_CASE("the version-1 file of each forecaster loads, learns on and forecasts as it did") {
  saved::for_each_forecaster([]<class Forecaster>(std::type_identity<Forecaster>, const auto&) {
    saved::check(Forecaster::name, saved::use_forecaster<Forecaster>, 2e-3);
  });
}
