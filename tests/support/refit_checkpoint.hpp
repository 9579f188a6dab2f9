#pragma once

#include <doctest/doctest.h>

#include <chrono>
#include <loadcast/basic_forecaster.hpp>
#include <utility>
#include <vector>

#include "support/model_files.hpp"
#include "support/resources.hpp"
#include "support/synthetic_site.hpp"

namespace support {

/// A checkpoint counts a refit as done only once it is adopted or declined, while the live forecaster never retries
/// one at once. Give options under which every refit selects or tunes.
template <loadcast::RefittingMethod Method>
void check_checkpoint_during_refit(const typename Method::Options& options) {
  using Forecaster = loadcast::Forecaster<typename Method::Scalar, Method>;
  const auto checkpoint = [](const Forecaster& forecaster) {
    return loadcast::load<Forecaster>(saved(forecaster)).value();
  };
  const auto finish = [](Forecaster& forecaster, typename Forecaster::Refit job) {
    while (!job.done()) {
      REQUIRE(job.step());
    }
    return forecaster.adopt(std::move(job)).value();
  };
  const SyntheticSite data;
  const loadcast::Site site{.step = std::chrono::hours(3), .horizon = std::chrono::hours(6)};
  WatchedMemory memory;
  Forecaster live = Forecaster::create(site, options, memory).value();
  loadcast::Instant now = SyntheticSite::start;
  const auto observe = [&] {
    REQUIRE(live.observe(now, data.load(now)));
    now += site.step;
  };

  for (int refit = 0; refit < 2; ++refit) {
    while (!live.refit_due()) {
      observe();
    }
    memory.allowance = 0;
    REQUIRE_FALSE(live.refit());
    CHECK_FALSE(live.refit_due());
    CHECK(checkpoint(live).refit_due());
    memory.allowance = SIZE_MAX;

    auto job = live.prepare_refit().value();
    REQUIRE(job.step());
    Forecaster restarted = checkpoint(live);
    CHECK_FALSE(live.refit_due());
    CHECK(restarted.refit_due());

    // The refit that is done again is the same one, with its selection or tuning.
    CHECK(finish(live, std::move(job)) == loadcast::RefitOutcome::adopted);
    REQUIRE(restarted.refit());
    CHECK(saved(restarted) == saved(live));
    CHECK_FALSE(checkpoint(live).refit_due());
  }

  // One that is abandoned stays due in every checkpoint, until another one finishes.
  while (!live.refit_due()) {
    observe();
  }
  REQUIRE(live.prepare_refit());
  observe();
  CHECK_FALSE(live.refit_due());
  CHECK(checkpoint(live).refit_due());
}

}  // namespace support
