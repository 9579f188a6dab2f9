#include <doctest/doctest.h>

#include <array>
#include <loadcast/ensembles/adaptive_frame_selector.hpp>
#include <loadcast/ensembles/rolling_weighted_ensemble.hpp>
#include <loadcast/ensembles/stacked_holt_ensemble.hpp>
#include <loadcast/models/frozen.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/svr.hpp>
#include <loadcast/models/tree_ensemble.hpp>
#include <vector>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/table.hpp"

using namespace loadcast;

namespace {

using Trees = TreeEnsemble<float>;
using FrozenSvr = Frozen<Svr<float>>;

/// 2 where input 1 is at most 0, else 5.
Trees stump() {
  const std::array<TreeNode<float>, 3> nodes{{{.input = 1, .left = 1, .right = 2}, {.value = -1}, {.value = 2}}};
  return *Trees::from_parts({.base = 3}, nodes, std::array{nodes.size()}, 2);
}

/// 7 + 2 x0 + 4 x1
Svr<float> plane() {
  const std::array vector{1.F, 2.F};
  return *Svr<float>::from_parts({.kernel = SvrKernel::linear}, {vector.data(), 1, 2}, std::array{2.F}, 7);
}

}  // namespace

TEST_CASE("imported models come through the fits of each ensemble unchanged") {
  const auto data = support::smooth_problem<float>(120, 2);
  const std::array row{1.F, 0.5F};
  const auto check_members = [&](auto ensemble) {
    for (int fit = 0; fit < 2; ++fit) {
      REQUIRE(ensemble.fit(data.x.view(), data.y).value_or({}).iterations == 3);
      REQUIRE(ensemble.update(row, 4).has_value());
    }
    auto restored = load<decltype(ensemble)>(support::saved(ensemble));
    REQUIRE((restored && restored->fit(data.x.view(), data.y)));
    std::array<float, 3> members{};
    REQUIRE(restored->predict_members(row, members).has_value());
    CHECK((members[0] == 5 && members[1] == 11));
  };
  check_members(RollingWeightedEnsemble<Trees, FrozenSvr, Linear<float>>({}, {}, stump(), FrozenSvr(plane()), {}));
  check_members(AdaptiveFrameSelector<FrameA, AbsoluteLoss, Trees, FrozenSvr, Linear<float>>(
      {.rule = {.steps_per_day = 6}}, {}, stump(), FrozenSvr(plane()), {}));

  StackedHoltEnsemble<Trees> stacked({}, {}, stump());
  REQUIRE(stacked.fit(data.x.view(), data.y).has_value());
  CHECK(stacked.model().predict(row).value_or(0) == 5);

  RegressorPool<float> pool;
  REQUIRE((pool.add(std::move(stacked)) && pool.add(FrozenSvr(plane()))));
  RollingWeightedEnsemble<RegressorPool<float>> nested({}, {}, std::move(pool));
  REQUIRE(nested.fit(data.x.view(), data.y).value_or({}).iterations == 2);
  CHECK(nested.member<0>()[0].get<StackedHoltEnsemble<Trees>>()->model().predict(row).value_or(0) == 5);
  CHECK(nested.member<0>()[1].predict(row).value_or(0) == 11);
}

TEST_CASE("an imported model refuses a fit when it is empty, or the rows have other columns") {
  const auto wide = support::smooth_problem<float>(30, 3);
  CHECK(Trees().fit(wide.x.view(), wide.y).error().code == ErrorCode::not_fitted);
  CHECK(FrozenSvr().fit(wide.x.view(), wide.y).error().code == ErrorCode::not_fitted);
  CHECK(stump().fit(wide.x.view(), wide.y).error().code == ErrorCode::size_mismatch);
  CHECK(FrozenSvr(plane()).fit(wide.x.view(), wide.y).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("a frozen model scales its inputs, without allocating, and does not load as a trainable one") {
  const std::array offsets{10.F, -1.F};
  const std::array factors{0.5F, 3.F};
  const std::vector<std::byte> file = support::saved(*FrozenSvr::from_parts(plane(), offsets, factors));
  CHECK(inspect(file)->kind == "frozen-svr");
  CHECK(load<Svr<float>>(file).error().code == ErrorCode::wrong_model);
  const auto model = load<FrozenSvr>(file);
  REQUIRE(model.has_value());

  const auto data = support::smooth_problem<float>(1100, 2);  // Over two chunks.
  std::vector<float> out(data.y.size());
  CHECK(support::mallocs_during([&] { static_cast<void>(model->predict(data.x.view(), out)); }) == 0);
  for (std::size_t index = 0; index < out.size(); index += 7) {
    const std::span<const float> row = data.x.view().row(index);
    const auto expected = doctest::Approx(7 + (row[0] - 10) + (12 * (row[1] + 1))).epsilon(1e-5);
    CHECK((out[index] == expected && model->predict(row).value_or(0) == expected));
  }
  CHECK(model->predict(std::array{1.F}).error().code == ErrorCode::size_mismatch);
  CHECK(model->predict(std::array{1.F, missing<float>()}).error().code == ErrorCode::invalid_input);

  CHECK(FrozenSvr::from_parts({}, offsets, factors).error().code == ErrorCode::not_fitted);
  CHECK(FrozenSvr::from_parts(plane(), offsets, {}).error().code == ErrorCode::size_mismatch);
  CHECK(FrozenSvr::from_parts(plane(), offsets, std::array{1.F, missing<float>()}).error().code ==
        ErrorCode::invalid_input);
}
