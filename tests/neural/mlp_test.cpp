#include <array>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/mlp_trainer.hpp>

#include "support/comparison.hpp"
#include "support/oracle.hpp"
#include "support/regressor_contract.hpp"

using namespace loadcast;
using support::largest_difference, support::predicted, support::trained;

namespace {

constexpr MlpOptions quick{.hidden = {7, 3}, .max_epochs = 30, .batch_size = 16, .learning_rate = 0.02};

template <class T>
support::Table<T> oracle(const char* name) {
  return support::oracle_as<T>("neural_sklearn", name);
}

/// The root mean square error on the oracle's test rows.
template <class T>
double test_error(const Mlp<T>& model) {
  return support::rms_difference(predicted(model, oracle<T>("test_x").view()), oracle<T>("test_y").values);
}

template <class T>
support::Problem<T> oracle_problem() {
  return {oracle<T>("x"), oracle<T>("y").values};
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
  auto trainer = Mlp<float>::Trainer::start(options, data.x.view(), data.y);
  REQUIRE(trainer.has_value());
  std::size_t steps = 1;
  CHECK(support::mallocs_during([&] {
          while (trainer->step(20) && !trainer->done()) {
            ++steps;
          }
        }) == 0);
  CHECK(steps >= summary->iterations * 203 / (20 + options.batch_size));
  CHECK(trainer->summary().iterations == summary->iterations);
  const auto sliced = trainer->finish();
  CHECK(support::saved(*sliced) == support::saved(whole));
  CHECK(trainer->step().has_value());
  CHECK(trainer->done());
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
  const auto warm = Mlp<float>::Trainer::start(quick, data.x.view(), data.y, {}, &old)->finish();
  CHECK(largest_difference(predicted(*warm, data.x.view()), predicted(old, data.x.view())) < 1e-4);
  CHECK(Mlp<float>::Trainer::start({}, data.x.view(), data.y, {}, &old).error().code == ErrorCode::invalid_option);
}

TEST_CASE("from scikit-learn's weights, predictions and three steps of Adam are the same as its") {
  const auto data = oracle_problem<double>();
  const std::array tables{oracle<double>("weights0"), oracle<double>("weights1"), oracle<double>("weights2"),
                          oracle<double>("biases0"),  oracle<double>("biases1"),  oracle<double>("biases2")};
  std::array<MlpLayer<double>, 3> layers;
  for (std::size_t index = 0; index < 3; ++index) {
    layers[index] = {tables[index].view(), tables[index + 3].values};
  }
  const MlpOptions options{
      .activation = Activation::tanh, .l2 = 0.01, .batch_size = data.y.size(), .learning_rate = 0.01};
  auto model = Mlp<double>::from_parts(options, layers);
  CHECK(largest_difference(predicted(*model, data.x.view()), oracle<double>("before").values) < 1e-12);
  for (int step = 0; step < 3; ++step) {
    REQUIRE(model->partial_fit(data.x.view(), data.y).has_value());
  }
  CHECK(largest_difference(predicted(*model, data.x.view()), oracle<double>("after").values) < 1e-9);
  CHECK(Mlp<double>::from_parts({}, std::span(layers).first(2)).error().code == ErrorCode::size_mismatch);
  std::swap(layers[0], layers[1]);
  CHECK(Mlp<double>::from_parts({}, layers).error().code == ErrorCode::size_mismatch);
}

TEST_CASE("each solver's test error is within 3 % of scikit-learn's") {
  const auto data = oracle_problem<float>();
  const double peer = oracle<double>("error").values[0];
  for (const auto training : {MlpTraining::adam, MlpTraining::levenberg_marquardt, MlpTraining::bayesian_regularisation,
                              MlpTraining::rprop}) {
    CAPTURE(training);
    MlpOptions options{.hidden = {8},
                       .activation = Activation::tanh,
                       .training = training,
                       .max_epochs = 300,
                       .patience = 30,
                       .batch_size = 50,
                       .learning_rate = 0.01};
    double error = 0;
    for (; options.seed < 3; ++options.seed) {
      error += test_error(trained<Mlp<float>>(options, data)) / 3;
    }
    CHECK(error < 1.03 * peer);
  }
}

TEST_CASE("Bayesian regularisation and early stopping both keep a large network from learning the noise") {
  auto data = oracle_problem<float>();
  data.y.resize(data.x.rows = 120);
  const auto error = [&](MlpTraining training, double held_out) {
    return test_error(trained<Mlp<float>>({.hidden = {20},
                                           .activation = Activation::tanh,
                                           .training = training,
                                           .l2 = 0,
                                           .max_epochs = 80,
                                           .validation_fraction = held_out},
                                          data));
  };
  const double unchecked = error(MlpTraining::levenberg_marquardt, 0);
  CHECK(error(MlpTraining::bayesian_regularisation, 0) < 0.5 * unchecked);
  CHECK(error(MlpTraining::levenberg_marquardt, 0.2) < 0.7 * unchecked);
}

TEST_CASE("the last rows are held out, and more starts never do worse on them") {
  auto data = support::smooth_problem<float>(100, 3);
  MlpOptions options = quick;
  options.validation_fraction = 0.25;
  const auto held_error = [&](std::size_t starts) {
    options.starts = starts;
    return support::rms_difference(predicted(trained<Mlp<float>>(options, data), data.x.view().slice(75, 25)),
                                   std::span(data.y).last(25));
  };
  CHECK(held_error(2) <= held_error(1));
  CHECK(held_error(8) < held_error(1));

  options = {.max_epochs = 1, .validation_fraction = 0.25, .standardise = false};
  const auto before = support::saved(trained<Mlp<float>>(options, data));
  data.y[75] += 5;
  CHECK(support::saved(trained<Mlp<float>>(options, data)) == before);
  data.y[74] += 5;
  CHECK(support::saved(trained<Mlp<float>>(options, data)) != before);
}

TEST_CASE("the Huber loss shrugs off outliers") {
  const auto clean = support::smooth_problem<float>(400, 3);
  auto data = clean;
  for (std::size_t row = 0; row < 400; row += 20) {
    data.y[row] += 30;
  }
  for (const auto training : {MlpTraining::adam, MlpTraining::levenberg_marquardt}) {
    MlpOptions options = quick;
    options.training = training;
    options.huber_delta = 0.05;
    const auto error = [&](MlpLoss loss) {
      options.loss = loss;
      return support::rms_difference(predicted(trained<Mlp<float>>(options, data), data.x.view()), clean.y);
    };
    CHECK(error(MlpLoss::huber) < 0.3 * error(MlpLoss::squared));
  }
}

TEST_CASE("a network learns on, row by row or batch by batch, and a restored one does so bit for bit") {
  auto data = support::smooth_problem<float>(300, 3);
  const auto x = data.x.view();
  Mlp<float> model({.hidden = {9}, .batch_size = 10, .learning_rate = 0.01});
  CHECK(model.partial_fit(x.slice(0, 1), std::span(data.y).first(1)).error().code == ErrorCode::not_enough_data);
  for (int epoch = 0; epoch < 10; ++epoch) {
    REQUIRE(model.partial_fit(x, data.y).has_value());
  }
  CHECK(support::rms_difference(predicted(model, x), data.y) < 0.3);

  auto restored = load<Mlp<float>>(support::saved(model));
  CHECK(model.update(x.row(0), 1e38F).error().code == ErrorCode::numerical_failure);
  CHECK(model.update(x.row(0), missing<float>()).error().code == ErrorCode::invalid_input);
  CHECK(model.partial_fit(x, std::vector<float>(300, 1e38F)).error().code == ErrorCode::numerical_failure);
  for (std::size_t row = 0; row < 300; ++row) {
    data.y[row] += 2;
    REQUIRE((model.update(x.row(row), data.y[row]) && restored->update(x.row(row), data.y[row])));
  }
  CHECK(support::rms_difference(predicted(model, x), data.y) < 0.4);
  CHECK(support::saved(*restored) == support::saved(model));

  auto frozen = trained<Mlp<float>>({.hidden = {9}, .max_epochs = 1, .incremental = false}, data);
  CHECK(frozen.update(x.row(0), 1).error().code == ErrorCode::invalid_option);
  CHECK(support::saved(frozen).size() < support::saved(model).size() / 2);
}

TEST_CASE("a network that was fitted on a constant says that it cannot learn on") {
  const std::array<float, 4> x{1, 2, 3, 4};
  Mlp<float> model({.hidden = {2}, .max_epochs = 1});
  REQUIRE(model.fit({x.data(), 4, 1}, std::array<float, 4>{}));
  CHECK(model.update(std::span(x).first(1), 5).error().code == ErrorCode::not_enough_data);
  CHECK(model.partial_fit({x.data(), 4, 1}, x).error().code == ErrorCode::not_enough_data);
}

TEST_CASE("the widest and deepest networks predict a batch as they do a row") {
  const auto data = support::smooth_problem<float>(13, 171);
  for (const auto hidden : {std::array<std::size_t, 4>{512, 3}, std::array<std::size_t, 4>{17, 90, 1, 33}}) {
    const auto model = trained<Mlp<float>>({.hidden = hidden, .activation = Activation::tanh, .max_epochs = 1}, data);
    const std::vector<float> batch = predicted(model, data.x.view());
    for (std::size_t row = 0; row < batch.size(); ++row) {
      CHECK(*model.predict(data.x.view().row(row)) == doctest::Approx(batch[row]));
    }
  }
  CHECK(Mlp<float>({.hidden = {513}}).fit(data.x.view(), data.y).error().code == ErrorCode::invalid_option);
  CHECK(Mlp<float>({.hidden = {4, 0, 4}}).fit(data.x.view(), data.y).error().code == ErrorCode::invalid_option);
}

TEST_CASE("the Jacobian and the gradient match finite differences of the predictions") {
  const auto data = support::smooth_problem<double>(23, 83);
  const detail::Examples<double> examples{data.x.view(), data.y};
  for (const auto activation : {Activation::relu, Activation::tanh, Activation::logistic}) {
    CAPTURE(activation);
    const MlpOptions options{.hidden = {5, 9, 3}, .activation = activation, .validation_fraction = 0};
    detail::NetworkFit<double> fit;
    detail::Backprop<double> huber;
    REQUIRE(fit.begin(heap(), options, data.x.view(), data.y).has_value());
    detail::Network<double>& network = fit.network;
    REQUIRE(huber.allocate(heap(), network.shape, {.loss = MlpLoss::huber, .huber_delta = 0.5}, 7).has_value());
    support::Table<double> jacobian{.rows = 23, .cols = network.shape.weights + 1};
    std::vector<double> gradient(network.shape.size);
    fit.backprop.jacobian(network, examples, jacobian.view());
    huber.gradient(network, examples, 0.1, gradient);

    double worst = 0;
    detail::Backprop<double>::for_each_column(network.shape, [&](std::size_t column, std::size_t at, bool is_bias) {
      constexpr double step = 1e-6;
      const double weight = network.parameters[at];
      std::array<std::array<double, 23>, 2> outputs{};
      std::array<double, 2> losses{};
      for (const std::size_t side : {0U, 1U}) {
        network.parameters[at] = weight + (side == 0 ? -step : step) / 2;
        network.predict(data.x.view(), outputs[side].data());
        losses[side] = huber.loss(network, examples) / 23;
      }
      network.parameters[at] = weight;
      worst = std::max(worst, std::abs(((losses[1] - losses[0]) / step) + (is_bias ? 0 : 0.1 * weight) - gradient[at]));
      for (std::size_t row = 0; row < 23; ++row) {
        const double slope = (outputs[1][row] - outputs[0][row]) * network.target.factor / step;
        worst = std::max(worst, std::abs(slope - jacobian.view()(row, column)));
      }
    });
    CHECK(worst < 1e-7);
    CHECK(detail::all_finite<double>(jacobian.values));
    CHECK(detail::all_finite<double>(gradient));
  }
}
