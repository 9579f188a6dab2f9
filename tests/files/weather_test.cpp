#include <doctest/doctest.h>

#include <string>

#include "reading.hpp"

namespace {

using namespace reading;

const std::string hours = "time,load\n2025-02-03 01:00,1\n2025-02-03 02:00,2\n";

std::string place(const std::string& offset) {
  return "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n50.0,9.0,120.0," + offset +
         ",Somewhere,X\n\n";
}

/// The load is on Berlin's clock.
std::string joined(const std::string& load, const std::string& weather, const Options& options = {}) {
  Outcome series = read_text(load, {.zone = "Europe/Berlin"});
  REQUIRE(series);
  const std::string before = shown(series);
  if (const auto added = add_weather(*series, weather, options); !added) {
    CHECK(shown(series) == before);
    return "error: " + added.error().message;
  }
  CHECK(series->recording().validate());
  return shown(series);
}

TEST_CASE("a weather file has its own clock, and runs on as the forecast") {
  const std::string rows =
      "time,temperature_2m (\u00b0C)\n2025-02-03T00:00,3\n2025-02-03T01:00,4\n2025-02-03T02:00,5\n";
  const std::string in_utc = "2025-02-03T00:00 1h: 1 2 _ | temperature 3 4 5";
  CHECK(joined(hours, place("0") + rows) == in_utc);
  CHECK(joined(hours, rows, {.file_zone = "UTC"}) == in_utc);
  CHECK(joined(hours, "dt;temp\n1738540800;3\n1738544400;4\n1738548000;5\n") == in_utc);
  CHECK(joined(hours, rows) == "2025-02-03T00:00 1h: 1 2 | temperature 4 5");
  CHECK(joined(hours, place("7200") + rows) == "2025-02-03T00:00 1h: 1 2 | temperature 5 _");
}

TEST_CASE("weather at another step is interpolated or averaged") {
  const std::string halves = "time,load\n2025-02-03 01:00,1\n2025-02-03 01:30,2\n";
  CHECK(joined(halves, "time,temp\n2025-02-03 01:00,3\n2025-02-03 02:00,4\n") ==
        "2025-02-03T00:00 30m: 1 2 _ | temperature 3 3.5 4");
  CHECK(joined(hours, "time,temp\n2025-02-03 01:00,3\n2025-02-03 01:30,4\n2025-02-03 02:00,6\n2025-02-03 02:30,7\n") ==
        "2025-02-03T00:00 1h: 1 2 | temperature 3.5 6.5");
}

TEST_CASE("weather is converted to the units that the methods take") {
  CHECK(joined(hours, place("3600") +
                          "time,apparent_temperature (\u00b0F),temperature_2m (\u00b0F),wind_gusts_10m "
                          "(km/h),wind_speed_10m (km/h),"
                          "wind_direction_10m (\u00b0),cloud_cover_low (%),cloud_cover (%),relative_humidity_2m (%)\n"
                          "2025-02-03T01:00,0,32,99,36,180,1,50,80\n2025-02-03T02:00,0,50,99,18,180,2,60,90\n") ==
        "2025-02-03T00:00 1h: 1 2 | temperature 0 10 | cloud 50 60 | wind 10 5 | humidity 80 90");
  CHECK(joined(hours,
               "time,t2m,GHI (kJ/m\u00b2),wind_mph\n2025-02-03 01:00,273.15,360,10\n2025-02-03 02:00,283.15,720,0\n") ==
        "2025-02-03T00:00 1h: 1 2 | temperature 0 10 | irradiance 100 200 | wind 4.4704 0");
  CHECK(shown("time,load,Temp (\u00b0F)\n2025-02-03,1,32\n2025-02-04,2,50\n") ==
        "2025-02-03T00:00 1d: 1 2 | temperature 0 10");
}

TEST_CASE("Open-Meteo's irradiance is the mean of the hour before, and its other tables are left out") {
  CHECK(
      joined(
          hours,
          place("0") +
              "time,temperature_2m (\u00b0C)\n2025-02-03T00:15,9\n\n"
              "time,shortwave_radiation (W/m\u00b2)\n2025-02-03T00:00,0\n2025-02-03T01:00,100\n2025-02-03T02:00,300\n\n"
              "time,temperature_2m_max (\u00b0C)\n2025-02-03,7\n") == "2025-02-03T00:00 1h: 1 2 | irradiance 100 300");
}

TEST_CASE("a weather file goes before the load file's own weather") {
  CHECK(joined("time,load,wind,temp\n2025-02-03 01:00,1,7,20\n2025-02-03 02:00,2,8,21\n",
               "time,temp,cloud\n2025-02-03 02:00,4,50\n2025-02-03 03:00,5,60\n") ==
        "2025-02-03T00:00 1h: 1 2 _ | temperature 20 4 5 | cloud _ 50 60 | wind 7 8 _");
}

TEST_CASE("a weather file that does not fit is refused") {
  CHECK(
      joined(hours, "time,temp\n2024-02-03,3\n2024-02-04,4\n").starts_with("error: the weather runs from 2024-02-03"));
  CHECK(joined(hours, hours).starts_with("error: found no weather"));
}

}  // namespace
