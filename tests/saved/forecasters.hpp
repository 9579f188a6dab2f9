#pragma once

#include <array>
#include <loadcast/forecaster.hpp>
#include <loadcast/methods/arx_narx.hpp>
#include <loadcast/methods/edge.hpp>
#include <loadcast/methods/frame_selector.hpp>
#include <loadcast/methods/halofmi.hpp>
#include <loadcast/methods/rolling_weighted.hpp>
#include <loadcast/methods/stacked_holt.hpp>
#include <loadcast/methods/tiny.hpp>
#include <loadcast/scheduled_forecaster.hpp>
#include <type_traits>
#include <vector>

#include "support/synthetic_site.hpp"

namespace saved {

using Scheduled = loadcast::ScheduledForecaster<float, loadcast::SeasonalNaive<float>>;

inline constexpr std::chrono::hours step{3};
inline constexpr loadcast::Instant saved_at = support::SyntheticSite::start + std::chrono::days(60);
inline constexpr std::array levels{0.1, 0.9};

/// Calls `visit` with the type of each kind of forecaster, and with options that keep its file small.
template <class Visit>
void for_each_forecaster(const Visit& visit) {
  using namespace loadcast;
  const auto method = [&]<template <class> class Method>(const typename Method<float>::Options& options) {
    visit(std::type_identity<Forecaster<float, Method<float>>>(), options);
  };
  method.template operator()<SeasonalNaive>({});
  method.template operator()<Edge>({});
  method.template operator()<Tiny>({});
  method.template operator()<Auto>({.examples = 768, .trees = 4, .epochs = 6});
  method.template operator()<StackedHolt>({.history_days = 60, .max_rows = 300});
  method.template operator()<ArxNarx>({.models_per_day = 4, .history_days = 60});
  method.template operator()<Halofmi>({.folds = 2,
                                       .network = {.hidden = {6}, .max_epochs = 10},
                                       .history_days = 60,
                                       .max_rows = 200,
                                       .refit_every = std::chrono::days(14)});
  method.template operator()<RollingWeighted>(
      {.history_days = 60, .max_rows = 100, .trials = 0, .max_centres = 8, .mlp_epochs = 1});
  method.template operator()<FrameSelector>({.linear_lag_hours = 24, .history_days = 60, .max_rows = 100, .trials = 0});
  visit(std::type_identity<Scheduled>(), SeasonalNaiveOptions{});
}

/// Loads a forecaster, gives it a day's readings and has it forecast. Empty where any of that is refused.
template <class Forecaster>
std::vector<double> use_forecaster(std::span<const std::byte> file, loadcast::Memory& memory,
                                   std::vector<std::byte>* saved_again = nullptr) {
  auto loaded = Forecaster::load(file, memory);
  if (!loaded) {
    return {};
  }
  if (saved_again != nullptr) {
    saved_again->resize(loadcast::save(*loaded, std::span(*saved_again)).value_or(0));
  }
  const support::SyntheticSite data;
  loadcast::Instant now = saved_at;
  const auto serve = [&](auto& forecaster) {
    bool fine = true;
    for (; now < saved_at + (8 * step); now += step) {
      fine = forecaster.expect(now + (9 * step), data.weather<float>(now + (9 * step))) && fine;
      fine = forecaster.observe(now, data.load(now)) && fine;
    }
    return fine;
  };
  std::array<float, 8 * (1 + levels.size())> out{};
  const std::span<float> values = std::span(out).first(8);
  const std::span<float> quantiles = std::span(out).subspan(8);
  bool fine = false;
  if constexpr (std::same_as<Forecaster, Scheduled>) {
    fine = serve(loaded->forecaster());
    fine = loaded->forecast(now, values, quantiles).value_or({}).served == values.size() && fine;
  } else if (serve(*loaded)) {
    const auto quality = loaded->forecast(now, {.values = values, .levels = levels, .quantiles = quantiles});
    fine = quality && !quality->fallback;
  }
  return fine ? std::vector<double>(out.begin(), out.end()) : std::vector<double>{};
}

/// The MAE of a loaded forecaster's daily forecasts over three further weeks, refits included. 0 where one is refused.
template <class Forecaster>
double later_error(Forecaster& forecaster) {
  constexpr int days = 21;
  const support::SyntheticSite data;
  double sum = 0;
  std::array<float, 8> values{};
  for (loadcast::Instant now = saved_at; now < saved_at + std::chrono::days(days);) {
    const loadcast::Instant origin = forecaster.grid().start(forecaster.grid().slot(now));
    if (!forecaster.forecast(origin, values)) {
      return 0;
    }
    const loadcast::Slot first = forecaster.grid().slot(origin);
    for (std::size_t lead = 0; lead < values.size(); ++lead) {
      sum += std::abs(values[lead] - data.load(forecaster.grid().start(first + static_cast<loadcast::Slot>(lead))));
    }
    now += std::chrono::days(1);
    support::feed(forecaster, data, origin, now);
  }
  return sum / days / values.size();
}

}  // namespace saved
