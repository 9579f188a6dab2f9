#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <array>
#include <loadcast/evaluation/backtest.hpp>
#include <loadcast/forecaster.hpp>
#include <vector>

#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/resources.hpp"
#include "support/synthetic_site.hpp"

namespace support {

/// What every method promises. The options should make it train quickly, and be fitted within `days` of hourly data.
template <loadcast::Method Method>
class MethodContract {
 public:
  using T = typename Method::Scalar;
  using Forecaster = loadcast::Forecaster<T, Method>;
  using Instant = loadcast::Instant;

  static void check(const typename Method::Options& options = {}, int days = 35) {
    const MethodContract contract(options, days);
    contract.answers_from_the_first_reading();
    contract.works_at_other_steps();
    const std::vector<std::byte> file = contract.learns_in_its_buffer();
    contract.backtests_without_hindsight();
    contract.survives_gaps_and_lost_weather(file);
    contract.follows_a_marked_closure(file);
    contract.survives_failed_allocations(file);
    contract.survives_damaged_files(file);
    if constexpr (loadcast::RefittingMethod<Method>) {
      adopts_only_its_own_finished_refits(file);
    }
  }

 private:
  static constexpr std::chrono::hours hour{1};
  static constexpr std::chrono::hours day{24};
  static constexpr Instant start = SyntheticSite::start;

  MethodContract(const typename Method::Options& options, int days) : options_(options), end_(start + (days * day)) {}

  /// Values, then quantiles: all finite and in order.
  static std::vector<T> forecast(Forecaster& forecaster, Instant now) {
    const std::size_t steps = forecaster.site().horizon_steps();
    std::vector<T> out(4 * steps);
    const std::array levels{0.1, 0.5, 0.9};
    const std::span<T> all(out);
    const auto quality =
        forecaster.forecast(now, {.values = all.first(steps), .levels = levels, .quantiles = all.subspan(steps)});
    REQUIRE_MESSAGE(quality.has_value(), doctest::String(quality.error().message));
    REQUIRE(loadcast::detail::all_finite<T>(out));
    for (std::size_t row = 0; row < steps; ++row) {
      REQUIRE(std::ranges::is_sorted(all.subspan(steps + (3 * row), 3)));
    }
    return out;
  }

  static Forecaster restored(const std::vector<std::byte>& file, loadcast::Resources resources = {}) {
    auto forecaster = loadcast::load<Forecaster>(file, resources);
    REQUIRE_MESSAGE(forecaster.has_value(), doctest::String(forecaster.error().message));
    return std::move(*forecaster);
  }

  double mean_error(const std::vector<T>& values, Instant origin) const {
    double sum = 0;
    for (int lead = 0; lead < 24; ++lead) {
      sum += std::abs(static_cast<double>(values[static_cast<std::size_t>(lead)]) - data_.load(origin + (lead * hour)));
    }
    return sum / 24;
  }

  void answers_from_the_first_reading() const {
    auto forecaster = Forecaster::create(site_, options_);
    REQUIRE(forecaster.has_value());
    std::array<T, 1> value{};
    CHECK(forecaster->forecast(start, value).error().code == loadcast::ErrorCode::not_enough_data);
    REQUIRE(forecaster->observe(start, 5).has_value());
    // The pretrained network moves even a constant load by a trace, and keeps it to 13 bits.
    CHECK(forecast(*forecaster, start + hour)[23] == doctest::Approx(5).epsilon(1e-4));
    CHECK(forecaster->refit().value_or(loadcast::RefitOutcome::adopted) == loadcast::RefitOutcome::declined);
  }

  void works_at_other_steps() const {
    using std::chrono::minutes;
    const std::array<std::array<minutes, 3>, 3> cases{
        {{minutes(1), 2 * hour, day + hour}, {6 * hour, 2 * day, 40 * day}, {day, 15 * day, 70 * day}}};
    for (const auto& [step, horizon, length] : cases) {
      auto forecaster = Forecaster::create({.step = step, .horizon = horizon, .zone = site_.zone}, options_);
      REQUIRE_MESSAGE(forecaster.has_value(), doctest::String(forecaster.error().message));
      CHECK(feed(*forecaster, data_, start, start + length));
      const std::vector<T> values = forecast(*forecaster, start + length);
      for (std::size_t row = 0; row < values.size() / 4; ++row) {
        REQUIRE(std::abs(values[row] - 15) < 20);
      }
    }
  }

  /// Also shows that a restored copy continues bit for bit, though it is asked for no forecasts on the way.
  std::vector<std::byte> learns_in_its_buffer() const {
    std::vector<std::byte> buffer(*Forecaster::memory_needed(site_, options_));
    std::optional<Forecaster> forecaster;
    bool fine = false;
    std::array<T, 24> values{};
    CHECK(mallocs_during([&] {
            if (auto created = Forecaster::create(site_, buffer, options_)) {
              forecaster.emplace(std::move(*created));
              fine = feed(*forecaster, data_, start, end_) && forecaster->forecast(end_, values) &&
                     loadcast::save(*forecaster, [](std::span<const std::byte>) { return true; });
            }
          }) == 0);
    REQUIRE(fine);
    CHECK_FALSE(forecaster->forecast(end_, values)->fallback);
    std::vector<std::byte> file = saved(*forecaster);

    Forecaster copy = restored(file);
    double error = 0;
    Instant now = end_;
    for (int origin = 0; origin < 10; ++origin, now += 7 * hour) {
      error += mean_error(forecast(*forecaster, now), now) / 10;
      REQUIRE(feed(*forecaster, data_, now, now + (7 * hour)));
      REQUIRE(feed(copy, data_, now, now + (7 * hour)));
    }
    CHECK(error < 2.8);  // A constant forecast has 3.
    CHECK(forecast(copy, now) == forecast(*forecaster, now));

    const std::array<std::size_t, 2> leads{3, 17};
    REQUIRE(copy.forecast(now, {.values = std::span(values).first(2), .leads = leads}).has_value());
    CHECK(values[1] == doctest::Approx(forecast(copy, now)[17]).epsilon(1e-3));
    return file;
  }

  /// Backtests a recording whose loads rise by `rise` at `cut`. A gap just before that invites filling from beyond it.
  loadcast::Backtest<T> backtest_with_rise(Instant cut, double rise) const {
    std::vector<Instant> times;
    std::vector<double> loads;
    std::vector<double> temperatures;
    for (Instant time = start; time < cut + (2 * day); time += hour) {
      times.push_back(time);
      loads.push_back(time == cut - hour ? loadcast::missing<double>() : data_.load(time) + (time >= cut ? rise : 0));
      temperatures.push_back(data_.temperature(time));
    }
    auto forecaster = Forecaster::create(site_, options_);
    REQUIRE(forecaster.has_value());
    auto backtest = loadcast::Backtest<T>::run(*forecaster, {times, loads, {.temperature = temperatures}},
                                               {.from = end_, .every = 6 * hour, .warm_up = day});
    REQUIRE_MESSAGE(backtest.has_value(), doctest::String(backtest.error().message));
    REQUIRE(backtest->summary().fallbacks == 0);
    return std::move(*backtest);
  }

  /// All that was forecast from one origin. What is missing becomes -1, so that it equals itself.
  static std::vector<T> forecasts_from(const loadcast::Backtest<T>& backtest, std::size_t origin) {
    std::vector<T> out;
    const auto take = [&](std::span<const T> series) {
      for (std::size_t at = origin; at < series.size(); at += backtest.origins()) {
        out.push_back(loadcast::is_finite(series[at]) ? series[at] : -1);
      }
    };
    take(backtest.forecast());
    take(backtest.naive());
    for (std::size_t index = 0; index < std::max(backtest.levels().size(), backtest.members()); ++index) {
      take(backtest.quantile(index));
      take(backtest.member(index));
      take(backtest.weight(index));
    }
    return out;
  }

  /// Only a backtest holds loads from after an origin, so only through it can they reach a method.
  void backtests_without_hindsight() const {
    const Instant cut = end_ + (12 * hour);
    constexpr std::size_t origin_at_cut = 2;
    const loadcast::Backtest<T> plain = backtest_with_rise(cut, 0);
    const loadcast::Backtest<T> risen = backtest_with_rise(cut, 3);
    REQUIRE(plain.origins() > origin_at_cut + 1);
    for (std::size_t origin = 0; origin < plain.origins(); ++origin) {
      CAPTURE(origin);
      CHECK((forecasts_from(plain, origin) == forecasts_from(risen, origin)) == (origin <= origin_at_cut));
    }
  }

  void survives_gaps_and_lost_weather(const std::vector<std::byte>& file) const {
    Forecaster forecaster = restored(file);
    CHECK(mean_error(forecast(forecaster, end_ + (5 * day)), end_ + (5 * day)) < 6);
    const Instant back = end_ + (70 * day);
    const auto patchy = [&](Instant time) {
      return (time - start) / hour % 5 == 0 ? loadcast::missing<double>() : data_.load(time);
    };
    feed(forecaster, data_, back, back + (3 * day), patchy, false);  // A refit may rightly fail here.
    CHECK(mean_error(forecast(forecaster, back + (3 * day)), back + (3 * day)) < 6);
  }

  void follows_a_marked_closure(const std::vector<std::byte>& file) const {
    Forecaster forecaster = restored(file);
    const Instant back = end_ + (3 * day);
    const auto closed = [](Instant time) { return static_cast<double>(1 + ((time - start) / hour % 2)); };
    REQUIRE(forecaster.mark_abnormal(end_, back).has_value());
    REQUIRE(feed(forecaster, data_, end_, end_ + day, closed));
    const std::vector<T> values = forecast(forecaster, end_ + day);
    CHECK(values[22] == doctest::Approx(1));
    CHECK(values[23] == doctest::Approx(2));
    REQUIRE(feed(forecaster, data_, end_ + day, back, closed));
    CHECK(mean_error(forecast(forecaster, back), back) < 4);  // The closure's load would have over 10.
  }

  void survives_failed_allocations(const std::vector<std::byte>& file) const {
    WatchedMemory memory;
    for (std::size_t allowance = 0;; ++allowance) {
      memory.allowance = allowance;
      const auto forecaster = Forecaster::load(file, memory);
      if (forecaster) {
        break;
      }
      REQUIRE(forecaster.error().code == loadcast::ErrorCode::out_of_memory);
      REQUIRE(memory.live_bytes == 0);
      allowance += allowance / 16;
    }
    if constexpr (loadcast::RefittingMethod<Method>) {
      memory.allowance = SIZE_MAX;
      Forecaster forecaster = restored(file, memory);
      const std::vector<T> before = forecast(forecaster, end_);
      for (const std::size_t allowance : {0U, 3U, 9U}) {
        memory.allowance = allowance;
        CHECK(forecaster.refit().value_or({}) == loadcast::RefitOutcome::declined);
        CHECK(forecast(forecaster, end_) == before);
      }
    }
  }

  static void adopts_only_its_own_finished_refits(const std::vector<std::byte>& file) {
    Forecaster forecaster = restored(file);
    auto job = forecaster.prepare_refit();
    REQUIRE(job->step());
    CHECK_FALSE(job->done());
    CHECK(forecaster.adopt(std::move(*job)).error().code == loadcast::ErrorCode::not_fitted);
    CHECK(restored(file).adopt(*forecaster.prepare_refit()).error().code == loadcast::ErrorCode::wrong_model);
  }

  /// Damage behind a right checksum may load, but must not crash or give NaN.
  void survives_damaged_files(const std::vector<std::byte>& file) const {
    loadcast::detail::Random random(1);
    for (std::size_t trial = 0; trial < 40; ++trial) {
      std::vector<std::byte> damaged = file;
      damaged[random.below(trial % 2 == 0 ? file.size() : 160)] = static_cast<std::byte>(random.next());
      reseal(damaged);
      std::array<T, 1> value{};
      if (auto liar = Forecaster::load(damaged); liar && liar->observe(end_, 9) && liar->forecast(end_ + hour, value)) {
        CHECK(loadcast::is_finite(value[0]));
      }
    }
  }

  typename Method::Options options_;
  Instant end_;
  loadcast::Site site_{.step = hour, .zone = *loadcast::Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3")};
  SyntheticSite data_;
};

}  // namespace support
