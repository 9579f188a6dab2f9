#include <doctest/doctest.h>

#include <loadcast/methods/auto.hpp>

#include "support/method_contract.hpp"

using namespace loadcast;

TEST_CASE("auto keeps the method contract") {
  support::MethodContract<Auto<float>>::check({.examples = 1024, .trees = 10, .epochs = 2});
}

TEST_CASE("a refit that was under way at a checkpoint is due again after loading") {
  const Instant start = support::SyntheticSite::start;
  auto live = Forecaster<float>::create({.step = std::chrono::hours(1)}, {.examples = 512, .trees = 2, .epochs = 1});
  for (Instant now = start; !live->refit_due(); now += std::chrono::hours(1)) {
    REQUIRE((now < start + std::chrono::days(30) && live->observe(now, support::SyntheticSite().load(now))));
  }
  auto job = live->prepare_refit();
  CHECK_FALSE(live->refit_due());
  CHECK(Forecaster<float>::load(support::saved(*live))->refit_due());
  while (!job->done()) {
    REQUIRE(job->step());
  }
  REQUIRE(live->adopt(std::move(*job)));
  CHECK_FALSE(Forecaster<float>::load(support::saved(*live))->refit_due());
}
