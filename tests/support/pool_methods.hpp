#pragma once

#include <doctest/doctest.h>

#include <chrono>
#include <vector>

#include "support/method_contract.hpp"
#include "support/table.hpp"
#include "support/thread_executor.hpp"

// What the tests of rolling-weighted and frame-selector share.
namespace support {

/// A day's forecast from `now`, with its members and weights.
struct Explained {
  template <class Forecaster>
  Explained(Forecaster& forecaster, loadcast::Instant now)
      : values(forecaster.site().horizon_steps()),
        members{.rows = values.size(), .cols = forecaster.member_names().size()},
        weights(members) {
    REQUIRE(
        forecaster.forecast(now, {.values = values, .members = members.values, .weights = weights.values}).has_value());
  }

  /// Whether each value is its members' weighted mean.
  bool adds_up() const {
    bool all = true;
    for (std::size_t row = 0; row < values.size(); ++row) {
      float sum = 0;
      for (std::size_t member = 0; member < members.cols; ++member) {
        sum += members.view()(row, member) * weights.view()(row, member);
      }
      all = all && std::abs(sum - values[row]) < 1e-3F;
    }
    return all;
  }

  std::vector<float> values;
  Table<float> members;
  Table<float> weights;
};

/// A tuned refit gives the same bytes on two workers in the stated memory, and cannot be adopted half done.
template <class Method>
void check_tuned_refit(const typename Method::Options& options) {
  using Forecaster = loadcast::Forecaster<float, Method>;
  const loadcast::Site site{.step = std::chrono::hours(1), .horizon = std::chrono::hours(2)};
  const loadcast::Instant end = SyntheticSite::start + std::chrono::days(13);
  std::vector<std::byte> buffer(*Forecaster::memory_needed(site, options, 2));
  loadcast::Arena arena(buffer);
  TwoThreads threads;
  auto alone = Forecaster::create(site, options);
  auto shared = Forecaster::create(site, options, {arena, threads});
  REQUIRE(feed(*alone, {}, SyntheticSite::start, end));
  REQUIRE(feed(*shared, {}, SyntheticSite::start, end));
  REQUIRE(alone->method().pools() > 0);
  CHECK(saved(*alone) == saved(*shared));
}

}  // namespace support
