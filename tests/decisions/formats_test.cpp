#include <doctest/doctest.h>

#include <array>
#include <loadcast/io/formats.hpp>
#include <string>
#include <vector>

#include "support/malloc_counter.hpp"

// check_formats.py gives the tool's output to the readers' own parsers.
namespace {

using namespace std::chrono_literals;
using loadcast::io::Format;

struct Writing {
  loadcast::Site site{.step = 30min};
  loadcast::Instant origin = std::chrono::sys_days(2024y / 3 / 30);
  std::array<float, 2> values{1, -2};
  std::array<float, 2> means{1.5F, -1};
  loadcast::Forecast<float> forecast{.values = values, .means = means};

  /// The text, or the error's message.
  std::string text(const loadcast::io::FormatOptions& options, std::size_t room = 2000) const {
    std::vector<char> buffer(room);
    loadcast::Result<std::size_t> size = std::size_t{0};
    CHECK(support::mallocs_during(
              [&] { size = loadcast::io::write_forecast(site, origin, forecast, options, buffer); }) == 0);
    return size ? std::string(buffer.data(), *size) : size.error().message;
  }
  bool says(const loadcast::io::FormatOptions& options, const char* part) const {
    return text(options).find(part) != std::string::npos;
  }
};

TEST_CASE_FIXTURE(Writing, "controllers get the means in their own units") {
  CHECK(text({Format::emhass, "kW"}) ==
        R"({"load_power_forecast":{"2024-03-30T00:00:00Z":1500,"2024-03-30T00:30:00Z":-1000}})"
        "\n");
  CHECK(text({Format::evcc, "kW"}) == R"({"time_series":{"dt":[1800,1800],"gt":[750,0],"ft":[0,500]}})"
                                      "\n");
  site.kind = loadcast::ReadingKind::energy;
  forecast.means = {};
  CHECK(says({Format::emhass, "Wh"}, R"(00Z":2,)"));
  CHECK(says({Format::evcc, "kWh"}, R"("gt":[1000,0],"ft":[0,2000])"));
}

TEST_CASE_FIXTURE(Writing, "a day of 23 hours has its own length and power") {
  site = {.step = 24h,
          .horizon = 48h,
          .zone = *loadcast::Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3"),
          .kind = loadcast::ReadingKind::energy};
  means = {24, 46};
  CHECK(says({Format::s2, "kWh"}, R"("start_time":"2024-03-29T23:00:00Z")"));
  CHECK(says({Format::s2, "kWh"}, R"({"duration":82800000,"power_values":[{"value_expected":2000,"commodity)"));
}

TEST_CASE_FIXTURE(Writing, "S2's bands hold the expected value, and its identifier follows the forecast") {
  std::array<float, 8> quantiles{0, 0.5F, 1.25F, 9, -4, -3, 0, 1};
  forecast.levels = loadcast::io::s2_levels;
  forecast.quantiles = quantiles;
  CHECK(says({Format::s2, "W"},
             R"(1.5,"value_lower_68PPR":0.5,"value_upper_68PPR":1.5,"value_lower_95PPR":0,"value_upper_95PPR":9,)"));
  CHECK(says({.format = Format::s2, .unit = "W", .phase = 2}, "ELECTRIC.POWER.L2"));
  const std::string heading = text({Format::s2, "W"}).substr(0, 82);
  means[1] = -1.25F;
  CHECK_FALSE(text({Format::s2, "W"}).starts_with(heading));
  CHECK(says({Format::s2, "W", "12345678-1234-4234-9234-123456789abc"}, "123456789abc"));
}

TEST_CASE_FIXTURE(Writing, "plain JSON has each field that was asked for, and null for what is missing") {
  const std::array<std::size_t, 2> leads{0, 3};
  std::array<float, 4> paths{1, 2, 3, loadcast::missing<float>()};
  forecast = {.values = values, .leads = leads, .paths = paths};
  CHECK(text({.unit = "a\"b"}) ==
        R"({"origin":"2024-03-30T00:00:00Z","step_seconds":1800,"unit":"a\"b",)"
        R"("time":["2024-03-30T00:00:00Z","2024-03-30T01:30:00Z"],"forecast":[1,-2],"paths":[[1,3],[2,null]]})"
        "\n");
  CHECK(says({Format::evcc, "W"}, "leave out leads"));
}

TEST_CASE_FIXTURE(Writing, "what a format cannot hold is refused, and no unit is guessed") {
  for (const char* unit : {"", "kw", "mW", "kVA", "h"}) {
    CHECK(says({Format::s2, unit}, "needs the load's unit"));
  }
  CHECK(says({Format::evcc, "kWh"}, "does not suit"));
  CHECK(says({Format::s2, "W", "one"}, "must be a UUID"));
  const std::string whole = text({});
  CHECK(text({}, whole.size()) == whole);
  CHECK(text({}, whole.size() - 1).starts_with("the forecast did not fit"));
  means[0] = loadcast::missing<float>();
  CHECK(says({Format::emhass, "W"}, "missing load"));
  std::vector<float> many(289);
  site.horizon = 240h;
  forecast = {.values = many};
  CHECK(says({Format::s2, "W"}, "288"));
}

}  // namespace
