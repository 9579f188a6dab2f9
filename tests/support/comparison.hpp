#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <loadcast/core/view.hpp>
#include <vector>

namespace support {

template <class Model>
std::vector<typename Model::Scalar> predicted(const Model& model,
                                              loadcast::MatrixView<const typename Model::Scalar> x) {
  std::vector<typename Model::Scalar> out(x.rows());
  REQUIRE(model.predict(x, out).has_value());
  return out;
}

template <class Model, class Data>
Model trained(const typename Model::Options& options, const Data& data) {
  Model model(options);
  const auto summary = model.fit(data.x.view(), data.y);
  REQUIRE_MESSAGE(summary.has_value(), doctest::String(summary.error().message));
  return model;
}

/// The root of the mean squared difference.
template <class A, class B>
double rms_difference(const A& a, const B& b) {
  REQUIRE(a.size() == b.size());
  double sum = 0;
  for (std::size_t at = 0; at < a.size(); ++at) {
    sum += std::pow(double{a[at]} - double{b[at]}, 2);
  }
  return std::sqrt(sum / static_cast<double>(a.size()));
}

/// NaN where either has one.
template <class A, class B>
double largest_difference(const A& a, const B& b) {
  double largest = 0 * rms_difference(a, b);
  for (std::size_t at = 0; at < a.size(); ++at) {
    largest = std::max(largest, std::abs(double{a[at]} - double{b[at]}));
  }
  return largest;
}

}  // namespace support
