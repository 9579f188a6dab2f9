#include <doctest/doctest.h>

#include <array>
#include <numeric>

#include "decisions/known_site.hpp"

namespace {

using namespace std::chrono_literals;
using Window = loadcast::io::ForecastOptions::Window;

/// The window's sum or peak in many simulated futures.
std::vector<double> simulated(loadcast::Instant origin, const Window& window, double persistence, bool peak) {
  std::vector<double> totals;
  for (std::uint64_t seed = 100; seed < 2100; ++seed) {
    known::Errors errors(seed, persistence);
    double total = 0;
    for (std::size_t row = window.first; row < window.first + *window.count; ++row) {
      const double load = known::median_load(origin + (static_cast<int>(row) * 30min)) + errors.next();
      total = peak ? std::max(total, load) : total + load;
    }
    totals.push_back(total);
  }
  return totals;
}

TEST_CASE("means find the expected load that the median misses") {
  known::Site site(90);
  const auto forecast = site.forecast();
  const double excess = std::exp(0.6 * 0.6 / 2) - 1;  // Of a log-normal's mean over its median.
  const double medians = std::accumulate(forecast.values.begin(), forecast.values.end(), 0.0);
  const double means = std::accumulate(forecast.means.begin(), forecast.means.end(), 0.0);
  CHECK(std::abs(((means - medians) / 48) - excess) < 0.25 * excess);
  CHECK(forecast.totals[0].sum == doctest::Approx(means));
}

TEST_CASE("sums and peaks have the quantiles that simulation gives, whether errors persist or not") {
  const std::vector<Window> windows{{0, 48}, {8, 8}, {30, 12}};
  for (const double persistence : {0.0, 0.8}) {
    known::Site site(91, {.step = 30min}, persistence);
    std::array<std::array<double, 3>, 6> means{};  // Over five workdays, since each rests on a month's sample.
    const loadcast::Instant monday = site.now;
    for (int day = 0; day < 5; ++day, site.run(24h)) {
      const auto forecast = site.forecast({.windows = windows});
      for (std::size_t cell = 0; cell < 18; ++cell) {
        const loadcast::Totals<float>& totals = forecast.totals[cell / 6];
        means[cell / 3][cell % 3] += (cell / 3 % 2 == 1 ? totals.peak_quantiles : totals.sum_quantiles)[cell % 3] / 5;
      }
    }
    for (std::size_t index = 0; index < means.size(); ++index) {
      const std::vector<double> truth = simulated(monday, windows[index / 2], persistence, index % 2 == 1);
      const double width = known::quantile(truth, 0.9) - known::quantile(truth, 0.1);
      for (std::size_t level = 0; level < 3; ++level) {
        const double error = means[index][level] - known::quantile(truth, 0.1 + (0.4 * static_cast<double>(level)));
        CHECK_MESSAGE(std::abs(error) < 0.33 * width, persistence, " ", index, " ", level);
      }
    }
  }
}

TEST_CASE("the peak's time and its chance of passing a limit suit the day") {
  known::Site site(63);
  const auto monday = site.forecast({.limit = 15});
  CHECK(std::chrono::abs(monday.totals[0].peak_time - (site.now + 18h)) <= 30min);
  CHECK(monday.totals[0].exceedance > 0.95F);
  const auto at_quantile = site.forecast({.limit = monday.totals[0].peak_quantiles[2]});
  CHECK(at_quantile.totals[0].exceedance == doctest::Approx(0.1).epsilon(0.001));
  site.run(5 * 24h);
  CHECK(site.forecast({.limit = 15}).totals[0].exceedance < 0.15F);
  CHECK_FALSE(loadcast::is_finite(site.forecast().totals[0].exceedance));
}

TEST_CASE("the totals of one interval are that interval's own") {
  known::Site site(20);
  const auto forecast = site.forecast({.limit = 10.5, .windows = {{7, 1}}});
  const loadcast::Totals<float>& totals = forecast.totals[0];
  for (std::size_t level = 0; level < 3; ++level) {
    CHECK(totals.sum_quantiles[level] == doctest::Approx(forecast.quantile(7, level)));
    CHECK(totals.peak_quantiles[level] == doctest::Approx(forecast.quantile(7, level)));
  }
  CHECK((totals.sum == forecast.means[7] && totals.peak == forecast.means[7] && totals.peak_time == forecast.times[7]));
  CHECK(totals.exceedance == doctest::Approx(forecast.exceedance[7]));
}

void check_coherent(const loadcast::io::OwnedForecast<float>& forecast, float low, float high) {
  const auto inside = [&](std::span<const float> values, float count = 1) {
    return std::ranges::all_of(values, [&](float value) { return value >= low * count && value <= high * count; });
  };
  CHECK((inside(forecast.means) && inside(forecast.paths)));
  for (const loadcast::Totals<float>& totals : forecast.totals) {
    const std::size_t count = *totals.count;
    CHECK((std::ranges::is_sorted(totals.sum_quantiles) && std::ranges::is_sorted(totals.peak_quantiles)));
    CHECK((inside(totals.sum_quantiles, static_cast<float>(count)) && inside(totals.peak_quantiles) &&
           inside({&totals.peak, 1})));
    CHECK((totals.exceedance >= 0 && totals.exceedance <= 1));
    bool above_each = true;
    for (std::size_t row = totals.first; row < totals.first + count; ++row) {
      above_each = above_each && totals.peak >= forecast.means[row] &&
                   totals.peak_quantiles[2] >= forecast.quantile(row, 2) - 1e-4F;
    }
    CHECK(above_each);
  }
}

TEST_CASE("at any step, horizon and age, after gaps too, the outputs keep their order and the bounds") {
  const loadcast::Zone zone = *loadcast::Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
  const std::array<std::pair<loadcast::Duration, loadcast::Duration>, 7> shapes{
      {{10min, 10min}, {10min, 130min}, {45min, 72h}, {1h, 360h}, {3h, 48h}, {24h, 24h}, {24h, 360h}}};
  loadcast::detail::Random random(7);
  for (const auto& [step, horizon] : shapes) {
    known::Site site(0, {.step = step, .horizon = horizon, .zone = zone, .lower_bound = 9.5, .upper_bound = 16.5});
    const std::size_t rows = site.forecaster.site().horizon_steps();
    for (const int hours : {25, 48, 24 * 9, 24 * 21, 24, 24}) {
      site.run(std::chrono::hours(hours));
      site.now += std::chrono::days(hours == 24 ? 40 : 0);  // A silence longer than all that is kept.
      const std::size_t first = random.below(rows);
      CAPTURE(step.count());
      CAPTURE(hours);
      check_coherent(site.forecast({.limit = 12,
                                    .windows = {{0, rows}, {first, 1 + random.below(rows - first)}},
                                    .paths = 1 + random.below(70)}),
                     9.5F, 16.5F);
    }
  }
}

TEST_CASE("a request that does not fit is refused") {
  known::Site site(2);
  std::array<float, 4> values{};
  std::array<float, 5> other{};
  const std::array<std::size_t, 4> leads{0, 1, 2, 4};
  const auto code = [&](loadcast::Forecast<float> out, loadcast::Totals<float> totals = {}) {
    out.totals = {&totals, 1};
    const auto result = site.forecaster.forecast(site.now, out);
    return result ? std::nullopt : std::optional(result.error().code);
  };
  using enum loadcast::ErrorCode;
  CHECK(code({.values = values, .levels = std::array{0.5}}, {.sum_quantiles = std::span(other).first(1)}) ==
        std::nullopt);
  CHECK(code({.values = values, .means = other}) == size_mismatch);
  CHECK(code({.values = values, .paths = other}) == size_mismatch);
  CHECK(code({.values = values}, {.peak_quantiles = other}) == size_mismatch);
  CHECK(code({.values = values, .leads = leads}) == invalid_option);
  for (const Window window : {Window{4, {}}, Window{0, 0}, Window{1, 4}, Window{1, SIZE_MAX}}) {
    CHECK(code({.values = values}, {.first = window.first, .count = window.count}) == invalid_option);
  }
}

}  // namespace
