#include <cstdint>

#include "run.hpp"

// Loads that come late, or are corrected, teach as much as those that come live. The site is synthetic.
using namespace online_test;

namespace {

enum class Feed : std::uint8_t {
  live,
  daily_batch,
  tenth_late,
  mornings_late,
  mornings_lost,
  mornings_corrected,
  mornings_wrong
};

/// The mean error of forecasts at each midnight, when all feeds have delivered the same loads.
template <class Method>
double error_of(Feed feed) {
  Run<Method> run;
  const auto affected = [&](Instant time) {
    const auto hour = (time - day(0)) % 24h / 1h;
    const bool chosen = detail::Random(3, static_cast<std::uint64_t>((time - day(0)) / 1h)).uniform() < 0.12;
    return feed == Feed::tenth_late ? chosen && hour < 20 : feed >= Feed::mornings_late && hour >= 9 && hour < 12;
  };
  double sum = 0;
  for (int number = 0; number < 80; ++number) {
    for (Instant time = day(number); time < day(number + 2); time += 1h) {
      REQUIRE(run.forecaster.expect(time, run.data.template weather<float>(time)).has_value());
    }
    for (Instant time = day(number); feed == Feed::daily_batch && number > 0 && time < day(number + 1); time += 6h) {
      run.forecast(time);
    }
    for (Instant time = day(number); time < day(number + 1); time += 1h) {
      if (!affected(time) || feed >= Feed::mornings_corrected) {
        REQUIRE(run.forecaster.observe(time, run.load(time) + (affected(time) ? 1 : 0)).has_value());
      }
      if (const Instant late = time - 3h; late >= day(0) && affected(late) && feed == Feed::mornings_corrected) {
        REQUIRE(run.forecaster.correct(late, run.load(late)).has_value());
      } else if (late >= day(0) && affected(late) && feed <= Feed::mornings_late) {
        REQUIRE(run.forecaster.observe(late, run.load(late)).has_value());
      }
    }
    REQUIRE((!run.forecaster.refit_due() || run.forecaster.refit()));
    sum += number >= 20 ? run.error(day(number + 1)) : 0;
  }
  return sum;
}

}  // namespace

TEST_CASE_TEMPLATE("late loads and corrections are learned", Method, BOTH) {
  const double live = error_of<Method>(Feed::live);
  CHECK(error_of<Method>(Feed::daily_batch) < 1.02 * live);
  CHECK(error_of<Method>(Feed::tenth_late) < 1.02 * live);
  CHECK(error_of<Method>(Feed::mornings_late) < 1.02 * live);
  CHECK(error_of<Method>(Feed::mornings_corrected) < 1.05 * live);
  CHECK(error_of<Method>(Feed::mornings_lost) > 1.1 * live);
  CHECK(error_of<Method>(Feed::mornings_wrong) > 1.1 * live);
}
