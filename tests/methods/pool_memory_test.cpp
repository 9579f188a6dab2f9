#include <doctest/doctest.h>

#include <loadcast/basic_forecaster.hpp>
#include <loadcast/methods/frame_selector.hpp>
#include <loadcast/methods/rolling_weighted.hpp>
#include <vector>

#include "support/synthetic_site.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

/// Refits in the stated memory while the history grows, and returns how many times its peak that memory is.
/// Noise makes the largest models. It comes and goes, so that they differ in size and leave gaps.
template <class Method>
double stated_over_peak(const Site& site, const typename Method::Options& options, int days) {
  using Subject = Forecaster<float, Method>;
  std::vector<std::byte> buffer(*Subject::memory_needed(site, options));
  Arena arena(buffer);
  Subject forecaster = Subject::create(site, options, arena).value();
  Instant now = support::SyntheticSite::start;
  for (int day = 0; day < days; ++day, now += 24h) {
    CAPTURE(day);
    REQUIRE(support::feed(forecaster, {.noise = day / 4 % 2 == 0 ? 30 : 0.01}, now, now + 24h));
    REQUIRE(forecaster.set_calendar({}, {}));
  }
  REQUIRE(forecaster.method().pools() > 0);
  return static_cast<double>(buffer.size()) / static_cast<double>(arena.peak());
}

/// Each member, fitted on noise, holds no more than is allowed for it, and its file has room.
template <class Recipe>
void check_fitted_members(const typename Recipe::Options& options) {
  constexpr std::size_t rows = 120;
  const Site site{.step = 6h};
  const detail::MemberMemory<Recipe> stated(site, options, rows, 1);
  std::vector<std::byte> buffer(stated.fit + Memory::alignment);
  detail::Random random(1);
  std::size_t held = 0;
  for (std::size_t member = 0; member < Recipe::member_names.size(); ++member) {
    CAPTURE(member);
    const std::size_t width = Recipe::Layout::max_columns(member, site, options);
    std::vector<float> values(rows * (width + 1));
    std::ranges::generate(values, [&] { return static_cast<float>(random.normal()); });
    Arena arena(buffer);
    auto model = detail::make_member<Recipe>(member, Recipe::untuned(member), options, arena);
    REQUIRE(model->fit({values.data(), rows, width}, std::span(values).last(rows)));
    Recipe::with_model(member, Recipe::untuned(member), options, [&]<class Model>(typename Model::Options chosen) {
      CHECK(arena.used() <= detail::bytes_for<Model>(1) + detail::fitted_bytes<Model>(chosen, rows, width));
    });
    CHECK(*saved_size(*model) <= stated.file());
    held += arena.used();
  }
  CHECK(held <= stated.all);
}

}  // namespace

TEST_CASE("the memory that a pool method states is enough, and near its peak") {
  // With so many rows the SVR's cache is the largest block, as it is with the defaults.
  const RollingWeightedOptions options{
      .history_days = 22, .max_rows = 1400, .refit_every = 72h, .trials = 0, .max_centres = 20, .mlp_epochs = 1};
  CHECK(stated_over_peak<RollingWeighted<float>>({.step = 5min, .horizon = 10min}, options, 19) < 1.4);

  // With the defaults, a synthetic year peaks at 23 and 25 MB.
  CHECK(*Forecaster<float, RollingWeighted<float>>::memory_needed({}) < 30'000'000);
  CHECK(*Forecaster<float, FrameSelector<float>>::memory_needed({}) < 38'000'000);
}

TEST_CASE("a pool's fitted members keep to their allowance") {
  check_fitted_members<detail::RollingWeightedRecipe<float>>({.mlp_epochs = 1});
  check_fitted_members<detail::FrameSelectorRecipe<float>>({});
}
