#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <loadcast/basic_forecaster.hpp>
#include <string>
#include <vector>

#include "support/model_files.hpp"
#include "support/oracle.hpp"
#include "support/synthetic_site.hpp"

namespace {

using namespace loadcast;
using namespace std::chrono_literals;
using enum ErrorCode;
using Plain = Forecaster<float, SeasonalNaive<float>>;

constexpr Instant start = support::SyntheticSite::start;
constexpr Instant now = start + std::chrono::days(30);
constexpr support::SyntheticSite synthetic;

Plain trained(const Site& site = {.step = 1h}) {
  Plain forecaster = *Plain::create(site);
  REQUIRE(support::feed(forecaster, synthetic, start, now));
  return forecaster;
}

template <class Value>
bool fails(const Result<Value>& result, ErrorCode code) {
  return !result && result.error().code == code;
}

TEST_CASE("the Forecaster refuses impossible sites and arguments") {
  for (const Site& site : {Site{.step = 7min}, Site{.horizon = 20min}, Site{.lower_bound = 2, .upper_bound = 1},
                           Site{.meter = {.period = -1s}}, Site{.meter = {.lowest = 2, .highest = 1}},
                           Site{.cleaning = {.longest_fault = 0s}}}) {
    CHECK(fails(Plain::create(site), invalid_option));
  }
  std::array<std::byte, 500> small{};
  CHECK(fails(Plain::create({}, small), out_of_memory));

  Plain forecaster = trained();
  CHECK(fails(forecaster.observe(Instant(1'700'000'000'000s), 1), invalid_input));
  CHECK(fails(forecaster.expect(now, {.wind = 3}), invalid_option));
  CHECK(fails(forecaster.expect_input(0, now, now + 1h, 1), invalid_option));
  CHECK(fails(forecaster.mark_abnormal(now, now), invalid_option));

  std::array<float, 25> many{};
  std::array<float, 2> two{};
  std::array<float, 2> more{};
  const std::array level{1.0};
  const std::array<std::size_t, 2> backward{3, 1};
  const std::array<std::size_t, 2> beyond{3, 24};
  CHECK(fails(forecaster.forecast(now, many), size_mismatch));
  CHECK(fails(forecaster.forecast(now, std::span<float>{}), size_mismatch));
  CHECK(fails(forecaster.forecast(now, {.values = two, .levels = level}), size_mismatch));
  CHECK(fails(forecaster.forecast(now, {.values = two, .exceedance = many}), size_mismatch));
  CHECK(fails(forecaster.forecast(now, {.values = two, .levels = level, .quantiles = more}), invalid_option));
  CHECK(fails(forecaster.forecast(now, {.values = two, .limit = missing<float>(), .exceedance = two}), invalid_option));
  CHECK(fails(forecaster.forecast(now, {.values = two, .exceedance = two}), invalid_option));
  CHECK(fails(forecaster.forecast(now, {.values = two, .leads = backward}), invalid_option));
  CHECK(fails(forecaster.forecast(now, {.values = two, .leads = beyond}), invalid_option));
  CHECK(fails(forecaster.forecast(now - 25h, two), invalid_input));
}

TEST_CASE("a reading and a forecast at one time work from the first reading") {
  Plain forecaster = *Plain::create({});
  std::array<float, 2> values{};
  for (int index = 0; index < 5; ++index) {
    const Instant time = start + (index * 15min) + 3s;
    REQUIRE(forecaster.observe(time, 4 + index).has_value());
    REQUIRE(forecaster.forecast(time, values).has_value());
    CHECK(values[0] == doctest::Approx(4 + index).epsilon(0.01));
    CHECK(values[1] == values[0]);
  }
}

TEST_CASE("bounds hold for values, quantiles and exceedance") {
  Plain forecaster = trained({.step = 1h, .lower_bound = 13, .upper_bound = 16});
  std::array<float, 24> values{};
  std::array<float, 48> quantiles{};
  std::array<float, 24> above{};
  const std::array levels{0.01, 0.99};
  Forecast<float> out{.values = values, .levels = levels, .quantiles = quantiles, .limit = 16, .exceedance = above};
  REQUIRE(forecaster.forecast(now, out).has_value());
  CHECK(std::ranges::min(quantiles) == 13);
  CHECK(std::ranges::max(quantiles) == 16);
  CHECK((std::ranges::min(values) >= 13 && std::ranges::max(values) <= 16));
  CHECK(std::ranges::max(above) == 0);
  out.limit = 12;
  REQUIRE(forecaster.forecast(now, out).has_value());
  CHECK(std::ranges::min(above) == 1);
}

TEST_CASE("the chance of exceeding a quantile is the rest of its level") {
  Plain forecaster = trained();
  for (const double level : {0.1, 0.6, 0.95}) {
    std::array<float, 1> value{};
    std::array<float, 1> quantile{};
    std::array<float, 1> above{};
    REQUIRE(forecaster.forecast(now, {.values = value, .levels = {&level, 1}, .quantiles = quantile}).has_value());
    REQUIRE(forecaster.forecast(now, {.values = value, .limit = quantile[0], .exceedance = above}).has_value());
    CHECK(above[0] == doctest::Approx(1 - level).epsilon(1e-3));
  }
}

TEST_CASE("controlled power is not learned, and impossible weather is dropped") {
  Plain forecaster = trained();
  const Slot slot = forecaster.grid().slot(now);
  REQUIRE(forecaster.observe(now, synthetic.load(now) + 11, 11).has_value());
  CHECK(forecaster.timeline().load(slot) == doctest::Approx(synthetic.load(now)));
  REQUIRE(forecaster.expect(now + 2h, {.temperature = -9999, .irradiance = 9999}).has_value());
  CHECK(forecaster.timeline().input(0, slot + 2) == doctest::Approx(synthetic.temperature(now + 2h)));
  CHECK(forecaster.findings().count(Fault::bad_input) == 2);
  REQUIRE(forecaster.expect(now + 2h, {.temperature = 281.15F}).has_value());
  CHECK(forecaster.findings().count(Fault::bad_input) == 3);
}

TEST_CASE("an input that first comes after its load is kept and reported, but not one that comes again") {
  Plain forecaster = trained({.step = 1h, .weather = {.wind = true}, .own_inputs = 1});
  REQUIRE(forecaster.expect(now - 72h, {.temperature = 7}).has_value());
  REQUIRE(forecaster.expect(now, {.wind = 7}).has_value());
  CHECK(forecaster.findings().total() == 0);
  REQUIRE(forecaster.expect(now - 5h, {.wind = 7}).has_value());
  CHECK(forecaster.findings().count(Fault::late_input) == 1);
  CHECK(forecaster.timeline().weather(WeatherChannel::wind, forecaster.grid().slot(now - 5h)) == 7);
  REQUIRE(forecaster.expect_input(0, now - 48h, now + 2h, 1).has_value());
  CHECK(forecaster.findings().count(Fault::late_input) == 2);
}

TEST_CASE("a week's weather forecast goes on serving while the meter is silent") {
  Plain forecaster = trained();
  std::array<float, 24> values{};
  for (Instant time = now; time < now + 240h; time += 3h) {
    for (Instant ahead = time; ahead < time + 168h; ahead += 1h) {
      (void)forecaster.expect(ahead, {.temperature = 5, .irradiance = 0});
    }
    const Quality quality = forecaster.forecast(time, values).value();
    REQUIRE_FALSE(quality.lacked_from);
    REQUIRE(quality.weather_age <= 6h);
  }
}

TEST_CASE("asking from midnight neither pushes out the weather of a daily batch nor makes weather younger") {
  Plain forecaster = trained();
  std::array<float, 24> values{};
  for (Instant time = now; time < now + 30h; time += 1h) {
    REQUIRE(forecaster.forecast(std::chrono::ceil<std::chrono::days>(time + 1s), values).has_value());
    for (Instant ahead = time; ahead < time + 168h; ahead += 1h) {
      (void)forecaster.expect(ahead, {.temperature = 5, .irradiance = 0});
    }
  }
  CHECK(forecaster.forecast(now + 40h, values)->weather_age >= 10h);
  for (Instant time = now; time < now + 30h; time += 1h) {
    REQUIRE(forecaster.observe(time, synthetic.load(time)).has_value());
    REQUIRE(forecaster.timeline().input(0, forecaster.grid().slot(time)) == 5);
  }
}

TEST_CASE("the meter's range is for the reading, and not for what is left without the controlled power") {
  Plain forecaster = trained({.step = 1h, .meter = {.highest = 40}, .cleaning = CleaningOptions::none()});
  REQUIRE(forecaster.observe(now, 39, -6).has_value());
  CHECK(forecaster.timeline().load(forecaster.grid().slot(now)) == 45);
  REQUIRE(forecaster.observe(now + 1h, 41, 6).has_value());
  CHECK(forecaster.findings().count(Fault::out_of_range) == 1);
}

TEST_CASE("a checkpoint loads over the forecaster that wrote it, with any calendar that fitted") {
  std::vector<std::byte> buffer(*Plain::memory_needed({.step = 1h}));
  std::vector<Date> dates;
  for (bool fits = true; fits; dates.resize(dates.size() + 8, Date(2030y / 1 / 1))) {
    auto forecaster = Plain::create({.step = 1h}, buffer);
    REQUIRE(support::feed(*forecaster, synthetic, start, start + 48h));
    fits = forecaster->set_calendar({}, Holidays{}.with_dates(dates)).has_value();
    const std::vector<std::byte> file = support::saved(*forecaster);
    REQUIRE(support::feed(*forecaster, synthetic, start + 48h, start + 72h));
    forecaster = Plain::load(file, buffer);
    REQUIRE(forecaster.has_value());
    REQUIRE((support::saved(*forecaster) == file));
  }
  CHECK(dates.size() > 100);
}

TEST_CASE("a file cannot be loaded into the buffer that holds it, and stays whole") {
  std::vector<std::byte> storage(200'000);
  const std::size_t size = save(trained(), storage).value();
  CHECK(fails(Plain::load(storage, storage), ErrorCode::invalid_option));
  CHECK(fails(Plain::load(storage, std::span(storage).subspan(size - 1)), ErrorCode::invalid_option));
  CHECK(Plain::load(storage, std::span(storage).subspan(size)).has_value());
}

TEST_CASE("a forecaster cannot be saved over itself, and stays whole") {
  std::vector<std::byte> storage(200'000);
  const std::span<std::byte> buffer = std::span(storage).subspan(100'001);
  Plain forecaster = *Plain::create({.step = 1h}, buffer);
  REQUIRE(support::feed(forecaster, synthetic, start, now));
  CHECK(fails(save(forecaster, buffer), invalid_option));
  CHECK(save(forecaster, storage).has_value());
  CHECK(support::saved(forecaster) == support::saved(trained()));
}

TEST_CASE("a forecaster starts anew in its buffer with its own site") {
  const std::array transitions{ZoneTransition{start - 900h, 3h}, ZoneTransition{start + 900h, 1h}};
  const std::array rules{HolidayRule::fixed(5, 7), HolidayRule::fixed(12, 25), HolidayRule::fixed(3, 1)};
  std::vector<Date> dates;
  dates.reserve(301);
  for (int day = 0; day < 301; ++day) {
    dates.push_back(Date(2024y / 1 / 1) + std::chrono::days(3 * day));
  }
  const Site site{.step = 1h,
                  .horizon = 6h,
                  .zone = *Zone::fixed(1h)->with_transitions(transitions),
                  .holidays = Holidays(rules).with_dates(dates),
                  .lower_bound = 2};
  const std::vector<std::byte> fresh = support::saved(*Plain::create(site));
  std::vector<std::byte> memory(*Plain::memory_needed(site) + 1);
  const std::span<std::byte> buffer = std::span(memory).subspan(1);
  Result<Plain> forecaster = Plain::create(site, buffer);
  for (int changes = 0; changes < 4; ++changes) {
    for (int change = 0; change < changes; ++change) {  // These leave the tables in other places and orders.
      REQUIRE(forecaster->set_calendar(change == 1 ? site.zone : Zone{}, Holidays{}.with_dates(dates)).has_value());
      REQUIRE(forecaster->set_calendar(site.zone, site.holidays).has_value());
    }
    REQUIRE(support::feed(*forecaster, synthetic, start, start + 48h));
    const Site copy = forecaster->site();
    forecaster = Plain::create(changes % 2 == 0 ? forecaster->site() : copy, buffer, forecaster->options());
    REQUIRE(forecaster);
    CHECK(support::saved(*forecaster) == fresh);
  }

  // What is refused leaves it whole.
  const std::array impossible{HolidayRule::fixed(2, 30)};
  CHECK(fails(Plain::create({.step = 7min}, buffer), invalid_option));
  CHECK(fails(Plain::create({.holidays = Holidays(impossible)}, buffer), invalid_option));
  CHECK(fails(Plain::create(forecaster->site(), buffer.first(1000)), out_of_memory));
  CHECK(support::saved(*forecaster) == fresh);
}

TEST_CASE("hourly weather serves finer load, and the result says where it ends") {
  Plain forecaster = *Plain::create({.weather = {.irradiance = false}});
  REQUIRE(forecaster.observe(start - 15min, 1).has_value());
  REQUIRE(forecaster.expect(start, {.temperature = 4}).has_value());
  REQUIRE(forecaster.expect(start + 1h, {.temperature = 8}).has_value());
  CHECK(forecaster.timeline().input(0, forecaster.grid().slot(start + 45min)) == 7);
  std::array<float, 12> values{};
  const Quality quality = *forecaster.forecast(start, values);
  CHECK(quality.lacked_weather.temperature);
  CHECK(quality.lacked_from == start + 2h);
}

TEST_CASE("a new calendar is copied, keeps the history, and fits the stated buffer time after time") {
  std::vector<std::byte> buffer(*Plain::memory_needed({.step = 1h}));
  Plain forecaster = *Plain::create({.step = 1h}, buffer);
  REQUIRE(support::feed(forecaster, synthetic, start, now));
  const Zone zone = *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
  for (int year = 2024; year < 2074; ++year) {
    const std::vector<Date> dates{Date(std::chrono::year(year) / 5 / 7)};
    REQUIRE(forecaster.set_calendar(zone, Holidays{}.with_dates(dates)).has_value());
  }
  CHECK(fails(forecaster.set_calendar(*Zone::fixed(330min), {}), invalid_option));
  CHECK(forecaster.site().holidays.is_holiday(Date(2073y / 5 / 7)));
  CHECK(forecaster.site().zone.offset(now) == 2h);
  CHECK(forecaster.timeline().load(forecaster.grid().slot(now - 1h)) == doctest::Approx(synthetic.load(now - 1h)));
}

std::string text_of(const std::filesystem::path& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

TEST_CASE("every method is held to the shared contract, and is in the tool") {
  int methods = 0;
  for (const auto& header : std::filesystem::directory_iterator(support::source_path("include/loadcast/methods"))) {
    const std::string name = header.path().stem().string();
    if (header.is_regular_file() && text_of(header).find("std::string_view name = \"") != std::string::npos) {
      CAPTURE(name);
      ++methods;
      CHECK(text_of(support::source_path("tests/methods/" + name + "_test.cpp")).find("MethodContract<") !=
            std::string::npos);
      CHECK(std::filesystem::exists(support::source_path("examples/tool/methods/" + name + ".cpp")));
    }
  }
  CHECK(methods > 0);
}

}  // namespace
