#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <loadcast/core/resources.hpp>
#include <loadcast/core/result.hpp>
#include <span>
#include <vector>

#include "support/table.hpp"

namespace trees {

template <class Model, class T>
Model fitted(const typename Model::Options& options, const support::Problem<T>& data,
             loadcast::Resources resources = {}) {
  Model model(options, resources);
  const auto summary = model.fit(data.x.view(), data.y);
  REQUIRE_MESSAGE(summary.has_value(), doctest::String(summary.error().message));
  return model;
}

template <class Model, class T>
std::vector<T> predictions(const Model& model, const support::Table<T>& x) {
  std::vector<T> out(x.rows);
  REQUIRE(model.predict(x.view(), out).has_value());
  return out;
}

template <class Model>
std::vector<typename Model::Scalar> importances(const Model& model) {
  std::vector<typename Model::Scalar> out(model.inputs());
  REQUIRE(model.importances(out).has_value());
  return out;
}

template <class T>
double largest_difference(const std::vector<T>& one, const std::vector<T>& other) {
  REQUIRE(one.size() == other.size());
  double largest = 0;
  for (std::size_t index = 0; index < one.size(); ++index) {
    largest = std::max<double>(largest, std::abs(one[index] - other[index]));
  }
  return largest;
}

template <class Outcome>
bool fails(const Outcome& outcome, loadcast::ErrorCode code) {
  return !outcome && outcome.error().code == code;
}

}  // namespace trees
