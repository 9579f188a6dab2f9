#include <doctest/doctest.h>

#include <array>
#include <loadcast/evaluation/metrics.hpp>
#include <vector>

#include "support/oracle.hpp"

namespace {

using namespace loadcast;

template <class T>
std::array<Result<double>, 12> all_metrics(std::span<const T> a, std::span<const T> f) {
  using namespace metrics;
  return {mae(a, f),       mse(a, f),         rmse(a, f),
          mape(a, f),      rmsle(a, f),       median_error(a, f),
          max_error(a, f), r2(a, f),          explained_variance(a, f),
          bias(a, f),      mase(a, f, a, 24), pinball(a, f, 0.9)};
}

bool fails(const Result<double>& result, ErrorCode code) { return !result && result.error().code == code; }

TEST_CASE_TEMPLATE("metrics agree with scikit-learn, and skip missing actual values", T, float, double) {
  std::vector<T> actual = support::oracle_as<T>("evaluation_metrics", "actual").values;
  const std::vector<T> forecast = support::oracle_as<T>("evaluation_metrics", "forecast").values;
  const std::vector<double> expected = support::oracle("evaluation_metrics", "scores").values;
  for (std::size_t row = 0; row < 2; ++row) {
    const auto scores = all_metrics<T>(actual, forecast);
    for (std::size_t index = 0; index < scores.size(); ++index) {
      CAPTURE(index);
      CHECK(scores[index].value_or(-1) ==
            doctest::Approx(expected[(row * scores.size()) + index]).epsilon(sizeof(T) == 4 ? 1e-5 : 1e-12));
    }
    actual.back() = missing<T>();
  }
}

TEST_CASE("a metric without a value says so") {
  using V = std::vector<double>;
  CHECK(fails(metrics::mape<double>(V{1, 0}, V{1, 1}), ErrorCode::undefined));
  CHECK(*metrics::mape<double>(V{-2, 4}, V{-1, 4}) == 0.25);
  CHECK(fails(metrics::rmsle<double>(V{1, -0.5}, V{1, 1}), ErrorCode::undefined));
  CHECK(fails(metrics::r2<double>(V{0.1, 0.1, 0.1}, V{1, 2, 3}), ErrorCode::undefined));
  CHECK(fails(metrics::explained_variance<double>(V{3}, V{1}), ErrorCode::undefined));
  CHECK(fails(metrics::mase<double>(V{1}, V{2}, V{1, 2, 1, 2}, 2), ErrorCode::undefined));
  CHECK(fails(metrics::mase<double>(V{1}, V{2}, V{1, 2}, 2), ErrorCode::not_enough_data));
  CHECK(fails(metrics::mase<double>(V{1}, V{2}, V{1, 2}, 0), ErrorCode::invalid_option));
  CHECK(fails(metrics::pinball<double>(V{1}, V{2}, 90), ErrorCode::invalid_option));
  CHECK(fails(metrics::mse<double>(V{1e200}, V{0}), ErrorCode::numerical_failure));
}

TEST_CASE("every metric refuses bad input") {
  using V = std::vector<double>;
  const auto nan = missing<double>();
  const auto all_fail = [](const V& actual, const V& forecast, ErrorCode code) {
    for (const Result<double>& score : all_metrics<double>(actual, forecast)) {
      CHECK(fails(score, code));
    }
    CHECK(fails(metrics::coverage<double>(actual, actual, forecast), code));
  };
  all_fail({}, {}, ErrorCode::not_enough_data);
  all_fail({nan}, {1}, ErrorCode::not_enough_data);
  all_fail({1, 2}, {1}, ErrorCode::size_mismatch);
  all_fail({1, 2}, {1, nan}, ErrorCode::invalid_input);
}

TEST_CASE("coverage counts both ends of the band") {
  using V = std::vector<float>;
  CHECK(*metrics::coverage<float>(V{1, 2, 3, 0, missing<float>()}, V{1, 1, 1, 1, 1}, V{2, 2, 2, 2, 2}) == 0.5);
}

}  // namespace
