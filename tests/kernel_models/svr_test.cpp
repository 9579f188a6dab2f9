#include <loadcast/models/svr.hpp>

#include "support/comparison.hpp"
#include "support/regressor_contract.hpp"

#ifndef LOADCAST_WITHOUT_LIBSVM
#include "support/libsvm.hpp"
#endif

using namespace loadcast;
using support::largest_difference, support::predicted, support::trained;

TEST_CASE("the SVR keeps the Regressor contract") {
  support::check_regressor<Svr<float>>();
  support::check_regressor<Svr<float>>({.kernel = SvrKernel::polynomial, .degree = 2, .cache_bytes = 0});
}

TEST_CASE_TEMPLATE("the SVR agrees with libsvm, trained here or there", T, float, double) {
#ifdef LOADCAST_WITHOUT_LIBSVM
  MESSAGE("skipped: libsvm is not installed");
#else
  const auto data = support::smooth_problem<T>(403, 5);
  const auto fresh = support::smooth_problem<T>(37, 5, 2);
  const support::LibsvmRows rows(fresh.x.view());
  for (SvrOptions options :
       {SvrOptions{.c = 10, .epsilon = 0.02}, SvrOptions{.c = 0.01, .epsilon = 0, .gamma = 2},
        SvrOptions{.kernel = SvrKernel::polynomial, .gamma = 0.5}, SvrOptions{.kernel = SvrKernel::linear}}) {
    CAPTURE(options.kernel);
    options.standardise = false;
    options.tolerance = 1e-5;
    const support::Libsvm peer(options, data.x.view(), std::span(data.y));
    std::vector<double> expected(fresh.y.size());
    for (std::size_t row = 0; row < fresh.y.size(); ++row) {
      expected[row] = peer.predict(rows[row]);
    }
    const auto model = trained<Svr<T>>(options, data);
    // In float, the rounding of thousands of steps outweighs this tolerance.
    CHECK(largest_difference(predicted(model, fresh.x.view()), expected) < (sizeof(T) == 4 ? 3e-3 : 1e-4));
    CHECK(std::abs(static_cast<int>(model.support_vectors() - peer.support_vectors())) <= 2);
    CHECK(largest_difference(predicted(*peer.converted<T>(), fresh.x.view()), expected) <
          (sizeof(T) == 4 ? 2e-4 : 1e-11));
  }
#endif
}

TEST_CASE("the cache's size changes nothing, and shrinking nothing beyond the tolerance") {
  const auto data = support::smooth_problem<float>(700, 4);
  const auto fit = [&](std::size_t cache_bytes, bool shrinking) {
    Svr<float> model({.c = 30, .epsilon = 0.02, .cache_bytes = cache_bytes, .shrinking = shrinking});
    const auto summary = model.fit(data.x.view(), data.y);
    CHECK(summary->stop == StopReason::converged);
    CHECK(summary->iterations > 2000);  // Enough to shrink several times.
    return predicted(model, data.x.view());
  };
  const std::vector<float> expected = fit(1U << 24U, true);
  CHECK(fit(0, true) == expected);
  CHECK(fit(40'000, true) == expected);
  CHECK(largest_difference(fit(1U << 24U, false), expected) < 0.01);
}

TEST_CASE("with many rows, working on a few at a time reaches the same solution in about as many steps") {
  const auto data = support::smooth_problem<float>(3000, 4);
  Svr<float> focused({.epsilon = 0.01});
  Svr<float> plain({.epsilon = 0.01, .shrinking = false});
  const auto summary = focused.fit(data.x.view(), data.y);
  CHECK(summary->stop == StopReason::converged);
  CHECK(summary->iterations < 2 * plain.fit(data.x.view(), data.y)->iterations);
  CHECK(largest_difference(predicted(focused, data.x.view()), predicted(plain, data.x.view())) < 0.005);
}

TEST_CASE("an SVR that is stopped early says so and still predicts") {
  const auto data = support::smooth_problem<float>(700, 4);
  Svr<float> model({.c = 30, .epsilon = 0.02, .max_iterations = 1700});
  CHECK(model.fit(data.x.view(), data.y)->stop == StopReason::iteration_limit);
  CHECK(support::rms_difference(predicted(model, data.x.view()), data.y) < 0.1);
}

TEST_CASE("the SVR refuses what it cannot use") {
  auto data = support::smooth_problem<float>(9, 3);
  const auto x = data.x.view();
  CHECK(Svr<float>({.c = 0}).fit(x, data.y).error().code == ErrorCode::invalid_option);
  CHECK(Svr<float>({.kernel = SvrKernel::polynomial, .gamma = 1e9, .degree = 9}).fit(x, data.y).error().code ==
        ErrorCode::numerical_failure);
  CHECK(Svr<float>::from_parts({}, x.slice(0, 8), data.y, 0).error().code == ErrorCode::size_mismatch);
  CHECK(Svr<float>::from_parts({}, x, data.y, missing<float>()).error().code == ErrorCode::invalid_input);
  const auto widest = support::smooth_problem<float>(3, 1024);
  const auto too_wide = support::smooth_problem<float>(3, 1025);
  CHECK(predicted(trained<Svr<float>>({}, widest), widest.x.view()).size() == 3);
  CHECK(Svr<float>().fit(too_wide.x.view(), too_wide.y).error().code == ErrorCode::invalid_input);
}
