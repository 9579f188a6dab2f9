#pragma once

#include <cstddef>
#include <functional>
#include <loadcast/core/view.hpp>
#include <span>
#include <string>
#include <vector>

#include "support/frame.hpp"

// Compares predictions whose times are close, so that all must meet the same disturbances.
namespace bench {

using Rows = loadcast::MatrixView<const float>;

/// One way to compute a model's predictions.
struct Form {
  std::string name;
  std::function<void(const Rows& x, float* out)> predict;
};

/// The model through its public calls, with their checks.
template <class Model>
Form our_form(const Model& model, std::size_t rows) {
  if (rows == 1) {
    return {"ours", [&](const Rows& x, float* out) { *out = model.predict(x.row(0)).value_or(0); }};
  }
  return {"ours", [&](const Rows& x, float* out) { static_cast<void>(model.predict(x, std::span(out, x.rows()))); }};
}

/// The time of each form for a call on `rows` test rows. The forms take turns at short samples, at several places in
/// the table. A form's time is the mean over those places of its least sample.
std::vector<double> seconds_in_turns(std::span<const Form> forms, std::size_t rows);

/// Checks that each form gives `expected` for the test rows, prints each peer's time and our ratio to the fastest,
/// and returns our time.
double race(const std::string& name, const Form& ours, std::vector<Form> peers, std::size_t rows,
            std::span<const float> expected, double tolerance);

}  // namespace bench
