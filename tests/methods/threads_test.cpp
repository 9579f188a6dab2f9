// CI also runs this under the thread sanitizer.
#include <doctest/doctest.h>

#include <array>
#include <loadcast/forecaster.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/random_forest.hpp>
#include <thread>
#include <vector>

#include "support/model_files.hpp"
#include "support/synthetic_site.hpp"
#include "support/table.hpp"
#include "support/thread_executor.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

TEST_CASE("a refit on another thread, while readings and forecasts go on, ends as one on this thread does") {
  const support::SyntheticSite data;
  const Site site{.step = 2h};
  const AutoOptions options{.examples = 512, .trees = 5, .epochs = 1};
  constexpr Instant begin = support::SyntheticSite::start + std::chrono::days(30);

  const auto state_after = [&](bool threaded) {
    std::vector<std::byte> buffer(*Forecaster<float>::memory_needed(site, options));
    auto forecaster = *Forecaster<float>::create(site, buffer, options);
    REQUIRE(support::feed(forecaster, data, support::SyntheticSite::start, begin));
    auto job = *forecaster.prepare_refit();
    const auto train = [&] {
      while (!job.done() && job.step()) {
      }
    };
    std::thread other = threaded ? std::thread(train) : std::thread();
    std::array<float, 12> values{};
    for (Instant now = begin; now < begin + 48h; now += site.step) {
      CHECK((forecaster.observe(now, data.load(now)) && forecaster.forecast(now + site.step, values)));
    }
    threaded ? other.join() : train();
    CHECK(forecaster.adopt(std::move(job)).has_value());
    return support::saved(forecaster);
  };
  CHECK(state_after(true) == state_after(false));
}

TEST_CASE("a model trains on the executor's threads, and then predicts from both at once") {
  const auto data = support::smooth_problem<float>(3000, 6);
  support::TwoThreads threads;
  const auto check = [&]<class Model>(const typename Model::Options& options) {
    Model alone(options);
    Model shared(options, {heap(), threads});
    REQUIRE((alone.fit(data.x.view(), data.y) && shared.fit(data.x.view(), data.y)));
    CHECK(support::saved(shared) == support::saved(alone));
    std::vector<float> out(data.y.size());
    threads.run(out.size(), [&](std::size_t row) { out[row] = shared.predict(data.x.view().row(row)).value_or(0); });
    CHECK(out.back() == *alone.predict(data.x.view().row(out.size() - 1)));
  };
  check.operator()<RandomForest<float>>({.trees = 4, .max_depth = 5});
  check.operator()<GradientBoosting<float>>({.trees = 4});
  check.operator()<Mlp<float>>({.hidden = {4}, .max_epochs = 2, .starts = 2});
}
