#include <doctest/doctest.h>

#include <array>
#include <fstream>
#include <loadcast/core/detail/box.hpp>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/methods/detail/tiny/pretrained.hpp>
#include <loadcast/series/detail/timeline_writer.hpp>
#include <vector>

#include "support/oracle.hpp"
#include "support/synthetic_site.hpp"

using namespace loadcast;

// examples/training/reference.py writes the file, with JAX, whenever it writes the weights.
TEST_CASE_TEMPLATE("the network forecasts as the trainer's does", T, float, double) {
  std::ifstream file(support::source_path("tests/tiny/trainer_forecasts.txt"));
  std::uint32_t id = 0;
  std::size_t hours = 0;
  std::size_t forecasts = 0;
  REQUIRE((file >> id >> hours >> forecasts && forecasts > 0));
  std::vector<std::array<T, 3>> rows(hours);
  for (auto& [load, temperature, irradiance] : rows) {
    file >> load >> temperature >> irradiance;
  }

  const Site site{.step = std::chrono::hours(1), .horizon = std::chrono::hours(48)};
  detail::TimelineWriter<T> timeline;
  REQUIRE(timeline.allocate(site, 64, *detail::Calendar::create(site.zone, site.holidays, heap()), heap()));
  detail::Box<detail::Pretrained<T>> network;
  REQUIRE((network.allocate(heap()) && network->allocate(site, heap())));
  REQUIRE(network->weights_id() == id);
  const Slot first = timeline.grid().slot(support::SyntheticSite::start);
  const auto slot = [&](std::size_t hour) { return first + static_cast<Slot>(hour); };

  std::size_t given = 0;
  std::size_t learned = 0;
  for (std::size_t origin = 0, target = 0; forecasts-- > 0;) {
    std::array<double, 3> expected{};
    REQUIRE(static_cast<bool>(file >> origin >> target >> expected[0] >> expected[1] >> expected[2]));
    for (; learned < origin; ++learned) {
      for (; given < std::min(learned + 48, hours); ++given) {
        timeline.set_weather(0, timeline.grid().start(slot(given)), rows[given][1]);
        timeline.set_weather(1, timeline.grid().start(slot(given)), rows[given][2]);
      }
      timeline.append(slot(learned), rows[learned][0]);
      network->learn(timeline);
    }
    network->look_from(timeline);
    const auto estimate = network->at(slot(target));
    INFO("origin ", origin, ", target ", target);
    constexpr double watts = 0.5;  // Of about 3000.
    CHECK(std::abs(estimate.value - estimate.band.below - expected[0]) < watts);
    CHECK(std::abs(estimate.value - expected[1]) < watts);
    CHECK(std::abs(estimate.value + estimate.band.above - expected[2]) < watts);
  }
}

TEST_CASE_TEMPLATE("the product with bytes is the plain one, in vectors and in scalars", T, float, double) {
  detail::Random random(1);
  for (std::size_t trial = 0; trial < 40; ++trial) {
    const std::size_t rows = 1 + random.below(9);
    const std::size_t inner = 1 + random.below(40);
    const std::size_t cols = 16 * (1 + random.below(10));
    std::vector<T> left(rows * inner);
    std::vector<unsigned char> right(inner * cols);
    // Whole numbers, so that the order of the sums does not matter.
    std::ranges::generate(left, [&] { return static_cast<T>(random.below(200)) - 100; });
    std::ranges::generate(right, [&] { return static_cast<unsigned char>(random.next()); });
    std::vector<T> expected(rows * cols);
    for (std::size_t cell = 0; cell < expected.size(); ++cell) {
      for (std::size_t at = 0; at < inner; ++at) {
        expected[cell] +=
            left[(cell / cols * inner) + at] * static_cast<std::int8_t>(right[(at * cols) + (cell % cols)]);
      }
    }
    std::vector<T> vectors(expected.size());
    std::vector<T> scalars(expected.size());
    const MatrixView<const T> view(left.data(), rows, inner);
    detail::ByteProduct<T>{view, right.data(), {vectors.data(), rows, cols}}.run();
    detail::ByteProduct<T, detail::ScalarLanes<T>>{view, right.data(), {scalars.data(), rows, cols}}.run();
    CHECK(vectors == expected);
    CHECK(scalars == expected);
  }
}
