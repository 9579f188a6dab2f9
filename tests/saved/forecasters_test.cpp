#include "saved/forecasters.hpp"

#include <doctest/doctest.h>

#include "saved/check.hpp"
#include "saved/full_site.hpp"

TEST_CASE("the version-1 file of each forecaster loads, learns on and forecasts as it did") {
  saved::for_each_forecaster([]<class Forecaster>(std::type_identity<Forecaster>, const auto&) {
    saved::check(Forecaster::name, saved::use_forecaster<Forecaster>, 2e-3);
  });
  saved::check(saved::full_site_name, saved::use_full_site, 1e-5);
}
