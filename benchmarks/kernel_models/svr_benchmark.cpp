#include <loadcast/models/svr.hpp>
#include <optional>
#include <vector>

#include "../../tests/support/libsvm.hpp"
#include "kernel_models/eigen_gaussians.hpp"
#include "support/frame.hpp"
#include "support/growth.hpp"

namespace {

constexpr loadcast::SvrOptions options{.c = 1, .epsilon = 0.1, .standardise = false};

void compare_inference(const support::Libsvm& peer, const support::LibsvmRows& rows, std::span<const float> expected) {
  const bench::Table& test = bench::test_rows();
  const auto model = *peer.converted<float>();
  bench::figure("svr/support-vectors", static_cast<double>(model.support_vectors()), "");
  bench::require_agreement("svr", bench::test_predictions(model), expected, 2e-4);

  const auto parts = peer.parts<float>();
  const std::vector<float> gammas(parts.weights.size(), 1.0F / bench::Table::cols);
  const auto [one, many] = bench::race_gaussians("svr", model, {parts.view(), gammas, parts.weights, parts.bias});
  // libsvm has no call for several rows.
  const double theirs =
      bench::seconds_per_call([&](std::size_t call) { return peer.predict(rows[call % test.rows()]); });
  bench::ratio("svr/1-row/libsvm", one, theirs);
  bench::ratio("svr/96-rows/libsvm", many, 96 * theirs);
}

const bench::Part svr("kernel_models/svr", [] {
  const bench::Table table = bench::training_rows(10'000);
  loadcast::Svr<float> model(options);
  std::optional<support::Libsvm> peer;
  const double ours =
      bench::seconds_once([&] { bench::require(model.fit(table.x(), table.y).has_value(), "the SVR failed"); });
  bench::ratio("svr/fit", ours, bench::seconds_once([&] { peer.emplace(options, table.x(), std::span(table.y)); }), 5);

  const support::LibsvmRows rows(bench::test_rows().x());
  std::vector<float> expected(bench::test_rows().rows());
  for (std::size_t row = 0; row < expected.size(); ++row) {
    expected[row] = static_cast<float>(peer->predict(rows[row]));
  }
  bench::require_error_near("svr/fit", bench::test_error(bench::test_predictions(model)), bench::test_error(expected));
  compare_inference(*peer, rows, expected);
});

const bench::Part svr_growth("kernel_models/growth/svr",
                             [] { bench::growth<loadcast::Svr<float>>("svr/fit", options, 3'500); });

}  // namespace
