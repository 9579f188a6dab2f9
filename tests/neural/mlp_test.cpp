#include <array>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/mlp_trainer.hpp>

#include "support/oracle.hpp"
#include "support/regressor_contract.hpp"

using namespace loadcast;

namespace {

constexpr MlpOptions quick{.hidden = {7, 3}, .max_epochs = 30, .batch_size = 16, .learning_rate = 0.02};

std::vector<float> predictions(const Mlp<float>& model, MatrixView<const float> x) {
  std::vector<float> out(x.rows());
  REQUIRE(model.predict(x, out).has_value());
  return out;
}

}  // namespace

static_assert(OnlineRegressor<Mlp<float>> && OnlineRegressor<Mlp<double>>);

TEST_CASE("each way of training keeps the Regressor contract") {
  support::check_regressor<Mlp<float>>(quick);
  for (const auto training :
       {MlpTraining::levenberg_marquardt, MlpTraining::bayesian_regularisation, MlpTraining::rprop}) {
    CAPTURE(training);
    support::check_regressor<Mlp<float>>(
        {.hidden = {4}, .activation = Activation::tanh, .training = training, .max_epochs = 30, .starts = 2});
  }
}

TEST_CASE("training in slices gives the network that fit gives, and its steps do not allocate") {
  const auto data = support::smooth_problem<float>(203, 5);
  MlpOptions options = quick;
  options.starts = 2;
  options.final_rate_ratio = 0.1;
  Mlp<float> whole(options);
  const auto summary = whole.fit(data.x.view(), data.y);
  auto trainer = MlpTrainer<float>::start(options, data.x.view(), data.y);
  REQUIRE(trainer.has_value());
  std::size_t steps = 1;
  CHECK(support::mallocs_during([&] {
          while (!trainer->step(20)) {
            ++steps;
          }
        }) == 0);
  CHECK(steps >= summary->iterations * 203 / (20 + options.batch_size));
  CHECK(trainer->summary().iterations == summary->iterations);
  const auto sliced = trainer->finish();
  CHECK(support::saved(*sliced) == support::saved(whole));
  CHECK(trainer->step());
  CHECK(trainer->finish().error().code == ErrorCode::not_fitted);
}

TEST_CASE("a warm start begins at the old network's function, whatever the new scales") {
  auto data = support::smooth_problem<float>(100, 3);
  Mlp<float> old(quick);
  REQUIRE(old.fit(data.x.view(), data.y).has_value());
  for (std::size_t row = 0; row < 100; ++row) {
    data.x.view()(row, 0) = (3 * data.x.view()(row, 0)) + 1;
    data.x.view()(row, 2) = 0.5F;
    data.y[row] = (10 * data.y[row]) - 4;
  }
  const auto warm = MlpTrainer<float>::start(quick, data.x.view(), data.y, {}, &old)->finish();
  const std::vector<float> expected = predictions(old, data.x.view());
  const std::vector<float> found = predictions(*warm, data.x.view());
  for (std::size_t row = 0; row < 100; ++row) {
    CHECK(found[row] == doctest::Approx(expected[row]).epsilon(1e-4));
  }
  CHECK(MlpTrainer<float>::start({}, data.x.view(), data.y, {}, &old).error().code == ErrorCode::invalid_option);
}
