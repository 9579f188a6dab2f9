#include <doctest/doctest.h>

#include <array>
#include <bit>
#include <loadcast/forecaster.hpp>
#include <loadcast/methods/tiny.hpp>

#include "c/host.hpp"
#include "c/implementation.hpp"
#include "support/malloc_counter.hpp"
#include "support/model_files.hpp"
#include "support/other_weights.hpp"
#include "support/synthetic_site.hpp"

namespace {

using namespace c_host;
using namespace std::chrono_literals;
using loadcast::Instant;

template <class M>
using Cpp = loadcast::Forecaster<float, M>;

Instant at(std::int64_t time) { return Instant(std::chrono::seconds(time)); }
std::int64_t unix_time(std::optional<Instant> time) { return time ? time->time_since_epoch().count() : LOADCAST_NEVER; }

/// All the arrays of one forecast. There are more windows than the interface converts at once.
struct Arrays {
  static constexpr std::size_t windows = 19;
  std::array<float, 8> values, means, exceedance;
  std::array<float, 8 * 2> quantiles;
  std::array<float, 8 * 3> paths;
  std::array<std::array<float, 2>, windows> sums, peaks;

  bool operator==(const Arrays&) const = default;
};

void check_quality(const LoadcastQuality& got, const loadcast::Quality& want) {
  CHECK(got.origin == unix_time(want.origin));
  CHECK(got.history_seconds == want.history.count());
  CHECK(got.load_age_seconds == want.load_age.count());
  CHECK(got.weather_age_seconds == (want.weather_age ? want.weather_age->count() : LOADCAST_NEVER));
  CHECK(got.lacked_from == unix_time(want.lacked_from));
  CHECK(got.changed_at == unix_time(want.changed_at));
  CHECK(got.lacked_weather == LOADCAST_CLOUD);
  CHECK((got.lacked_own_inputs == want.lacked_own_inputs && got.abnormal == want.abnormal));
  CHECK(got.fallback == want.fallback);
}

template <class M>
void check_forecasts(LoadcastForecaster* c, Cpp<M>& cpp, std::int64_t now) {
  const std::array levels{0.1, 0.9};
  const float limit = 18;
  Arrays got{};
  Arrays want{};
  std::array<LoadcastTotals, Arrays::windows> got_totals{};
  std::array<loadcast::Totals<float>, Arrays::windows> want_totals{};
  for (std::size_t index = 0; index < Arrays::windows; ++index) {
    const std::size_t count = index % 3;
    got_totals[index] = {sizeof(LoadcastTotals), index % 7, count, got.sums[index].data(), got.peaks[index].data()};
    want_totals[index] = {index % 7, count > 0 ? std::optional(count) : std::nullopt, want.sums[index],
                          want.peaks[index]};
  }
  const LoadcastForecast out{.size = sizeof out,
                             .values = got.values.data(),
                             .steps = 8,
                             .means = got.means.data(),
                             .levels = levels.data(),
                             .level_count = 2,
                             .quantiles = got.quantiles.data(),
                             .limit = &limit,
                             .exceedance = got.exceedance.data(),
                             .totals = got_totals.data(),
                             .total_count = got_totals.size(),
                             .paths = got.paths.data(),
                             .path_count = 3,
                             .seed = 7};
  auto quality = blank<LoadcastQuality>();
  must(loadcast_forecaster_forecast(c, now, &out, &quality));
  check_quality(quality, cpp.forecast(at(now), {.values = want.values,
                                                .levels = levels,
                                                .quantiles = want.quantiles,
                                                .limit = limit,
                                                .exceedance = want.exceedance,
                                                .means = want.means,
                                                .totals = want_totals,
                                                .paths = want.paths,
                                                .seed = 7})
                             .value());
  CHECK(got == want);
  for (std::size_t index = 0; index < Arrays::windows; ++index) {
    const LoadcastTotals& one = got_totals[index];
    const loadcast::Totals<float>& other = want_totals[index];
    CHECK((one.sum == other.sum && one.peak == other.peak && one.exceedance == other.exceedance));
    CHECK(one.peak_time == unix_time(other.peak_time));
  }
}

template <class M>
void check_reports(const LoadcastForecaster* c, const Cpp<M>& cpp) {
  auto info = blank<LoadcastInfo>();
  must(loadcast_forecaster_info(c, &info));
  CHECK((info.step_seconds == 3 * hour && info.horizon_steps == 8));
  CHECK(info.newest_reading == unix_time(cpp.newest_reading()));
  CHECK(info.findings == cpp.findings().total());
  if constexpr (requires { cpp.method().weights_id(); }) {
    CHECK(info.weights_id == cpp.method().weights_id());
    CHECK(info.learned_weights_id == cpp.method().learned_weights_id());
  }

  auto finding = blank<LoadcastFinding>();
  for (std::size_t age = 0; age < cpp.findings().size(); ++age) {
    must(loadcast_forecaster_finding(c, age, &finding));
    const loadcast::Finding& want = cpp.findings()[age];
    CHECK((finding.fault == static_cast<int>(want.fault) && finding.time == unix_time(want.time)));
    CHECK((finding.count == want.count && finding.text == describe(want.fault)));
    CHECK(std::bit_cast<std::uint64_t>(finding.value) == std::bit_cast<std::uint64_t>(want.value));  // A gap has NaN.
  }
  CHECK(refused(loadcast_forecaster_finding(c, cpp.findings().size(), &finding), LOADCAST_NOT_FOUND, "no finding"));
  std::uint64_t codes = 0;
  must(loadcast_forecaster_count_fault(c, LOADCAST_FAULT_SENTINEL, &codes));
  CHECK(codes == 2);

  for (const std::int64_t ahead : {std::int64_t{0}, 3 * hour}) {
    auto got = blank<LoadcastAccuracy>();
    must(loadcast_forecaster_accuracy(c, ahead, &got));
    const loadcast::Accuracy want = (ahead == 0 ? cpp.accuracy() : cpp.accuracy(3h)).value();
    CHECK((got.ahead_seconds == want.ahead.count() && got.span_seconds == want.span.count()));
    CHECK((got.mae == want.mae && got.bias == want.bias && got.coverage == want.coverage));
    CHECK((got.mean_load == want.mean_load && got.skill == want.skill));
  }
}

/// Gives both the same step's input. Returns whether a refit was adopted.
template <class M>
bool serve_step(LoadcastForecaster* c, Cpp<M>& cpp, std::int64_t step) {
  const support::SyntheticSite data;
  const std::int64_t now = start + (3 * hour * step);
  const std::int64_t ahead = now + (27 * hour);
  const loadcast::Weather<float> weather = data.weather<float>(at(ahead));
  const LoadcastWeather given{.size = sizeof given,
                              .channels = LOADCAST_TEMPERATURE | LOADCAST_IRRADIANCE,
                              .temperature = *weather.temperature,
                              .irradiance = *weather.irradiance,
                              .cloud = 50};
  const double reading = step == 100 || step == 200 ? -9999 : data.load(at(now));
  const auto tariff = static_cast<float>(step % 3);
  std::int32_t state = LOADCAST_REFIT_IDLE;
  std::int32_t codes = 0;
  const std::size_t mallocs = support::mallocs_during([&] {
    codes |= loadcast_forecaster_expect(c, ahead, &given).code;
    codes |= loadcast_forecaster_expect_input(c, 0, ahead, ahead + (3 * hour), tariff).code;
    codes |= loadcast_forecaster_observe(c, now, reading, 0.5).code;
    do {
      codes |= loadcast_forecaster_refit_step(c, &state).code;
    } while (state == LOADCAST_REFIT_RUNNING);
  });
  REQUIRE((codes == LOADCAST_OK && mallocs == 0));
  REQUIRE((cpp.expect(at(ahead), weather) && cpp.expect_input(0, at(ahead), at(ahead) + 3h, tariff) &&
           cpp.observe(at(now), reading, 0.5)));
  const bool due = cpp.refit_due();
  const bool adopted = due && cpp.refit().value() == loadcast::RefitOutcome::adopted;
  REQUIRE(state == (adopted ? LOADCAST_REFIT_ADOPTED : (due ? LOADCAST_REFIT_DECLINED : LOADCAST_REFIT_IDLE)));
  return adopted;
}

template <class M>
void check_method(std::int32_t method, const typename M::Options& options) {
  LoadcastOptions given = coarse(method);
  given.weather = LOADCAST_TEMPERATURE | LOADCAST_IRRADIANCE | LOADCAST_CLOUD;
  given.own_inputs = 1;
  Host host(given);
  LoadcastForecaster* const c = host.forecaster;
  auto cpp = Cpp<M>::create({.step = 3h, .weather = {.cloud = true}, .own_inputs = 1}, options).value();

  constexpr std::int64_t steps = 8 * 40;
  constexpr std::int64_t now = start + (3 * hour * steps);
  bool adopted = false;
  for (std::int64_t step = 0; step < steps; ++step) {
    adopted = serve_step(c, cpp, step) || adopted;
  }
  CHECK(adopted == (method == LOADCAST_AUTO));
  check_forecasts(c, cpp, now);

  const LoadcastCalendar calendar{.size = sizeof calendar, .holidays = "de-by"};
  must(loadcast_forecaster_set_calendar(c, &calendar));
  must(loadcast_forecaster_correct(c, now - (9 * hour), 12));
  must(loadcast_forecaster_mark_abnormal(c, now + (9 * hour), now + (15 * hour), true));
  must(loadcast_forecaster_mark_abnormal(c, now + (9 * hour), now + (12 * hour), false));
  REQUIRE((cpp.set_calendar({}, *loadcast::holidays::find("DE-BY")) && cpp.correct(at(now) - 9h, 12) &&
           cpp.mark_abnormal(at(now) + 12h, at(now) + 15h)));
  check_forecasts(c, cpp, now);
  check_reports(c, cpp);

  const Bytes file = checkpoint_of(c);
  CHECK(file == support::saved(cpp));
  auto cpp_loaded = Cpp<M>::load(file).value();
  Bytes from_cpp = support::saved(cpp);
  must(loadcast_forecaster_load(from_cpp.data(), from_cpp.size(), host.buffer.data(), host.buffer.size(),
                                &host.forecaster));
  check_forecasts(host.forecaster, cpp_loaded, now);
  must(loadcast_forecaster_load_blocks(read_block, &from_cpp, host.buffer.data() + 3, host.buffer.size() - 3,
                                       &host.forecaster));
  check_forecasts(host.forecaster, cpp, now);

  if constexpr (requires { cpp.set_weights(file); }) {
    Bytes weights = support::other_weights();
    weights.insert(weights.begin(), std::byte{});  // Flash need not align them.
    must(loadcast_forecaster_set_weights(host.forecaster, weights.data() + 1, weights.size() - 1));
    REQUIRE(cpp.set_weights(std::span(weights).subspan(1)));
    check_forecasts(host.forecaster, cpp, now);
    check_reports(host.forecaster, cpp);
    must(loadcast_forecaster_set_weights(host.forecaster, nullptr, 0));
    check_forecasts(host.forecaster, cpp_loaded, now);
  }
}

}  // namespace

TEST_CASE("C and C++ give the same numbers and the same files, and each loads the other's") {
  check_method<loadcast::Tiny<float>>(LOADCAST_TINY, {});
  check_method<loadcast::Edge<float>>(LOADCAST_EDGE, {});
  check_method<loadcast::Auto<float>>(LOADCAST_AUTO, {.examples = 768, .trees = 4, .epochs = 6});
}

TEST_CASE("every field of LoadcastOptions reaches its own field of the site or the method") {
  const std::array<std::int32_t, 2> days{20251224, 20240229};
  const std::array dates{loadcast::Date(2025y / 12 / 24), loadcast::Date(2024y / 2 / 29)};
  const std::array<double, 6> numbers{52, 5, -7, 90, -8, 1000};
  const LoadcastCalendar calendar{.size = sizeof calendar,
                                  .zone = "CET-1CEST,M3.5.0,M10.5.0/3",
                                  .holidays = "NL",
                                  .dates = days.data(),
                                  .date_count = days.size(),
                                  .weekend = LOADCAST_FRIDAY | LOADCAST_SUNDAY};
  LoadcastOptions given{.size = sizeof given,
                        .method = LOADCAST_AUTO,
                        .step_seconds = hour,
                        .horizon_steps = 6,
                        .offset_seconds = 600,
                        .calendar = &calendar,
                        .latitude = numbers.data(),
                        .longitude = &numbers[1],
                        .weather = LOADCAST_WIND | LOADCAST_HUMIDITY,
                        .own_inputs = 2,
                        .lower_bound = &numbers[2],
                        .upper_bound = &numbers[3],
                        .kind = LOADCAST_COUNTER,
                        .stamps_at_end = true,
                        .period_seconds = 60,
                        .longest_spread_seconds = 7200,
                        .longest_fault_seconds = 86400,
                        .counter_wraps_at = 4096,
                        .lowest_reading = &numbers[4],
                        .highest_reading = &numbers[5],
                        .linear_half_life_days = 50,
                        .adaptive_half_life_days = 9,
                        .examples = 300,
                        .trees = 3,
                        .epochs = 2,
                        .refit_every_seconds = 3 * 86400,
                        .seed = 11};
  loadcast::Site site{.step = 1h,
                      .horizon = 6h,
                      .zone = *loadcast::Zone::parse(calendar.zone),
                      .holidays = loadcast::holidays::netherlands.with_dates(dates).with_weekend(
                          {std::chrono::Friday, std::chrono::Sunday}),
                      .location = {{52, 5}},
                      .weather = {.temperature = false, .irradiance = false, .wind = true, .humidity = true},
                      .own_inputs = 2,
                      .kind = loadcast::ReadingKind::counter,
                      .lower_bound = -7,
                      .upper_bound = 90,
                      .offset = 10min,
                      .meter = {loadcast::Stamps::end, 1min, 2h, 4096, -8, 1000}};
  const loadcast::AutoOptions options{{50, 9}, 300, 72h, 3, 2, 11};
  for (const int kept : {0, 1, 2}) {
    given.keep_spikes = kept == 0;
    given.keep_stuck = kept == 1;
    given.keep_dead = kept == 2;
    site.cleaning = {kept != 0, kept != 1, kept != 2, 24h};
    CHECK(checkpoint_of(Host(given).forecaster) ==
          support::saved(Cpp<loadcast::Auto<float>>::create(site, options).value()));
  }

  const LoadcastCalendar no_weekend{.size = sizeof no_weekend, .weekend = LOADCAST_NO_WEEKEND};
  given = coarse(LOADCAST_EDGE);
  given.calendar = &no_weekend;
  given.weather = LOADCAST_NO_WEATHER;
  given.linear_half_life_days = 30;
  site = {.step = 3h, .holidays = loadcast::Holidays().with_weekend({}), .weather = loadcast::WeatherChannels::none()};
  CHECK(checkpoint_of(Host(given).forecaster) ==
        support::saved(Cpp<loadcast::Edge<float>>::create(site, {30}).value()));
}

TEST_CASE("the constants of loadcast.h are those of the C++ enums") {
  using enum loadcast::ErrorCode;
  using enum loadcast::Fault;
  using loadcast::detail::c::code_of;
  CHECK(std::array<int, 14>{LOADCAST_INVALID_OPTION, LOADCAST_INVALID_INPUT, LOADCAST_SIZE_MISMATCH,
                            LOADCAST_NOT_ENOUGH_DATA, LOADCAST_NOT_FITTED, LOADCAST_OUT_OF_MEMORY,
                            LOADCAST_NUMERICAL_FAILURE, LOADCAST_UNDEFINED, LOADCAST_CANCELLED, LOADCAST_CORRUPT_FILE,
                            LOADCAST_UNSUPPORTED_VERSION, LOADCAST_WRONG_MODEL, LOADCAST_IO_FAILURE,
                            LOADCAST_NOT_FOUND} ==
        std::array<int, 14>{code_of(invalid_option), code_of(invalid_input), code_of(size_mismatch),
                            code_of(not_enough_data), code_of(not_fitted), code_of(out_of_memory),
                            code_of(numerical_failure), code_of(undefined), code_of(cancelled), code_of(corrupt_file),
                            code_of(unsupported_version), code_of(wrong_model), code_of(io_failure),
                            code_of(not_found)});
  const std::array<std::pair<int, loadcast::Fault>, loadcast::fault_kinds> faults{
      {{LOADCAST_FAULT_NOT_FINITE, not_finite},
       {LOADCAST_FAULT_SENTINEL, sentinel},
       {LOADCAST_FAULT_OUT_OF_RANGE, out_of_range},
       {LOADCAST_FAULT_REPEATED, repeated},
       {LOADCAST_FAULT_OUT_OF_ORDER, out_of_order},
       {LOADCAST_FAULT_TOO_LATE, too_late},
       {LOADCAST_FAULT_WRONG_TIME, wrong_time},
       {LOADCAST_FAULT_CLOCK_SET, clock_set},
       {LOADCAST_FAULT_COUNTER_GLITCH, counter_glitch},
       {LOADCAST_FAULT_COUNTER_RESTART, counter_restart},
       {LOADCAST_FAULT_COUNTER_WRAP, counter_wrap},
       {LOADCAST_FAULT_GAP, gap},
       {LOADCAST_FAULT_SPIKE, spike},
       {LOADCAST_FAULT_STUCK, stuck},
       {LOADCAST_FAULT_DEAD, dead},
       {LOADCAST_FAULT_BAD_INPUT, bad_input},
       {LOADCAST_FAULT_LATE_INPUT, late_input},
       {LOADCAST_FAULT_CHANGED, changed}}};
  for (int index = 0; const auto& [constant, fault] : faults) {  // A new Fault without a constant fails here.
    CHECK((constant == index++ && constant == static_cast<int>(fault)));
  }
  CHECK(LOADCAST_ENERGY == static_cast<int>(loadcast::ReadingKind::energy));
}
