#include <array>
#include <loadcast/models/svr.hpp>
#include <optional>
#include <vector>

#include "../../tests/support/libsvm.hpp"
#include "support/frame.hpp"
#include "support/growth.hpp"

namespace {

constexpr loadcast::SvrOptions options{.c = 1, .epsilon = 0.1, .standardise = false};

void compare_inference(const support::Libsvm& peer, const support::LibsvmRows& rows, std::span<const float> expected) {
  const bench::Table& test = bench::test_rows();
  const auto model = *peer.converted<float>();
  bench::figure("svr/support-vectors", static_cast<double>(model.support_vectors()), "");
  bench::require_agreement("svr", bench::test_predictions(model), expected, 2e-4);

  const double one =
      bench::seconds_per_call([&](std::size_t call) { return model.predict(test.batch(call, 1).row(0)); });
  bench::ratio("svr/1-row", one,
               bench::seconds_per_call([&](std::size_t call) { return peer.predict(rows[call % test.rows()]); }), 20);

  std::array<float, 96> out{};
  const double many =
      bench::seconds_per_call([&](std::size_t call) { return model.predict(test.batch(call, out.size()), out); });
  const auto peer_batch = [&](std::size_t call) {
    for (std::size_t row = 0; row < out.size(); ++row) {
      out[row] = static_cast<float>(peer.predict(rows[((call * out.size()) + row) % test.rows()]));
    }
    return out[0];
  };
  bench::ratio("svr/96-rows", many, bench::seconds_per_call(peer_batch), 35);

  // A coordinate takes a subtraction and a multiply-add. The exponentials are not counted.
  const auto coordinates = static_cast<double>(model.support_vectors() * bench::Table::cols);
  bench::figure("svr/1-row/share-of-l2", 100 * coordinates * sizeof(float) / one / bench::peak().l2_bytes, "%");
  bench::figure("svr/96-rows/share-of-arithmetic", 100 * 96 * 3 * coordinates / many / bench::peak().flops, "%");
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
