#include <doctest/doctest.h>

#include <array>
#include <cmath>
#include <loadcast/tuning/bayesian_search.hpp>
#include <numbers>
#include <set>
#include <vector>

#include "support/thread_executor.hpp"

using namespace loadcast;
using doctest::Approx;

namespace {

/// Branin's function, whose least value is 0.397887.
constexpr auto branin = [](const ParameterPoint& at, Resources) -> Result<double> {
  constexpr double pi = std::numbers::pi;
  const double valley = at[1] - (5.1 * at[0] * at[0] / (4 * pi * pi)) + (5 * at[0] / pi) - 6;
  return (valley * valley) + (10 * (1 - (1 / (8 * pi))) * std::cos(at[0])) + 10;
};
constexpr ParameterSpace branin_space{Parameter::linear(-5, 10), Parameter::linear(0, 15)};

Result<SearchSummary> search(int kind, const ParameterSpace& space, Objective objective, Resources resources = {},
                             Progress progress = {}) {
  if (kind == 0) {
    return grid_search(space, objective, resources, progress);
  }
  return kind == 1 ? random_search(space, objective, {}, resources, progress)
                   : bayesian_search(space, objective, {.trials = 12}, resources, progress);
}

}  // namespace

TEST_CASE("a grid holds each combination once") {
  std::set<std::array<long, 3>> seen;
  const auto note = [&](const ParameterPoint& at, Resources) -> Result<double> {
    seen.insert({std::lround(at[0]), std::lround(at[1]), std::lround(at[2])});
    return std::abs(at[0] - 10) + std::abs(at[1]);
  };
  const auto found =
      grid_search({Parameter::logarithmic(1, 100, 3), Parameter::integer(-1, 0), Parameter::linear(7, 7)}, note);
  CHECK(seen ==
        std::set<std::array<long, 3>>{{1, -1, 7}, {1, 0, 7}, {10, -1, 7}, {10, 0, 7}, {100, -1, 7}, {100, 0, 7}});
  CHECK(found->trials == 6);
  CHECK(found->best[0] == Approx(10));
  CHECK(found->best[1] == 0);
  CHECK_FALSE(grid_search({Parameter::integer(0, 9999), Parameter::integer(0, 9999)}, note));
}

TEST_CASE("random points are even over whole values and over ratios") {
  std::array<double, 3> counts{};
  double small = 0;
  const auto note = [&](const ParameterPoint& at, Resources) -> Result<double> {
    counts.at(at.count(0)) += 1;
    small += at[1] < 1 ? 1 : 0;
    return 0.0;
  };
  REQUIRE(
      random_search({Parameter::integer(0, 2), Parameter::logarithmic(0.001, 10)}, note, {.trials = 6000}).has_value());
  for (const double count : counts) {
    CHECK(count == Approx(2000).epsilon(0.06));
  }
  CHECK(small == Approx(4500).epsilon(0.03));
  CHECK(random_search(branin_space, branin, {.seed = 1})->best !=
        random_search(branin_space, branin, {.seed = 2})->best);
}

TEST_CASE("the process and its expected improvement match values worked out by hand") {
  detail::GaussianProcess process;
  REQUIRE(process.allocate(heap(), 2, 1).has_value());
  process.add({0}, 1);
  process.add({1}, 3);
  process.condition({.lengths = {1}, .noise = 0});
  const auto matern = [](double r) { return (1 + (std::sqrt(5) * r) + (5 * r * r / 3)) * std::exp(-std::sqrt(5) * r); };
  CHECK(process.predict({0.25}).mean == Approx(2 + ((matern(0.75) - matern(0.25)) / (1 - matern(1)))));
  const double unexplained = 1 - (2 * matern(0.5) * matern(0.5) / (1 + matern(1)));
  CHECK(process.predict({0.5}).deviation == Approx(std::sqrt(unexplained / (1 - matern(1)))));
  CHECK(detail::expected_improvement({.mean = 0, .deviation = 2}, 2) == Approx(2 * 1.083315));
}

TEST_CASE("Bayesian search nears Branin's minimum where random search does not") {
  double bayesian = 0;
  double random = 0;
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    bayesian += (bayesian_search(branin_space, branin, {.seed = seed})->loss - 0.397887) / 5;
    random += (random_search(branin_space, branin, {.trials = 30, .seed = seed})->loss - 0.397887) / 5;
  }
  CAPTURE(bayesian);
  CAPTURE(random);
  CHECK(bayesian < 0.05);
  CHECK(bayesian < random / 10);
}

TEST_CASE("each search passes over failures, reports, cancels and ignores the number of workers") {
  support::TwoThreads threads;
  for (int kind = 0; kind < 3; ++kind) {
    CAPTURE(kind);
    std::vector<std::size_t> reports;
    const auto alone = search(kind, branin_space, branin, {}, [&](std::size_t done, std::size_t total) {
      reports.push_back(total - done);
      return true;
    });
    CHECK(reports.size() == alone->trials + 1);
    CHECK(reports.back() == 0);
    CHECK(search(kind, branin_space, branin, {heap(), threads})->best == alone->best);

    std::size_t calls = 0;
    const auto counted = [&](const ParameterPoint&, Resources) -> Result<double> {
      return static_cast<double>(++calls);
    };
    const auto three = [](std::size_t done, std::size_t) { return done < 3; };
    CHECK(search(kind, branin_space, counted, {}, three).error().code == ErrorCode::cancelled);
    CHECK(calls == 3);

    const auto patchy = [](const ParameterPoint& at, Resources) -> Result<double> {
      return at[0] < 0 ? Result<double>(Error{ErrorCode::numerical_failure, "no"})
                       : (at[0] < 3 ? missing<double>() : at[0]);
    };
    const auto found = search(kind, branin_space, patchy);
    CHECK(found->best[0] >= 3);
    CHECK(found->failed > 0);
    CHECK(search(kind, {Parameter::linear(-2, -1)}, patchy).error().code == ErrorCode::numerical_failure);
    CHECK(search(kind, {Parameter::integer(4, 5)}, patchy)->best[0] == 4);
    for (const Parameter& bad :
         {Parameter::linear(2, 1), Parameter::logarithmic(0, 1), Parameter::linear(0, missing<double>())}) {
      CHECK(search(kind, {bad}, branin).error().code == ErrorCode::invalid_option);
    }
    CHECK_FALSE(search(kind, {}, branin));
  }
}
