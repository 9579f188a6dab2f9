#include <doctest/doctest.h>

#include <array>

#include "saved/check.hpp"
#include "saved/forecasters.hpp"
#include "saved/sections.hpp"
#include "support/model_files.hpp"

// A file leaves out the sizes that follow from its site, so the kept files alone would miss a change to them.
TEST_CASE("for unlike sites, the sections that version 1 had keep the sizes that they had there") {
  using namespace std::chrono_literals;
  using loadcast::WeatherChannels;
  const std::array<loadcast::Site, 4> sites{
      {{.step = 5min, .horizon = 2h, .weather = WeatherChannels::none()},
       {},
       {.step = 1h, .horizon = 240h, .location = {{52, 5}}, .weather = WeatherChannels::all(), .own_inputs = 2},
       {.step = 24h, .horizon = 360h}}};
  constexpr std::size_t old_intake = 801;  // Its size then, for every site. It has grown since.
  saved::for_each_forecaster([&]<class Forecaster>(std::type_identity<Forecaster>, const auto& options) {
    if constexpr (!std::same_as<Forecaster, saved::Scheduled>) {
      const std::vector<double> sizes = saved::recorded("v1.txt", std::string(Forecaster::name) + "-sizes");
      for (std::size_t site = 0; site < sites.size(); ++site) {
        const std::vector<std::byte> file = support::saved(*Forecaster::create(sites[site], options));
        CHECK(Forecaster::load(file).has_value());
        std::size_t size = file.size() - saved::after_kind(file).size() + old_intake;
        for (const saved::Section& section : saved::sections_of(file, Forecaster::name)) {
          size += section.was_in_version_1() && section.name != "intake" ? section.bytes.size() : 0;
        }
        if (!sizes.empty()) {
          CHECK(static_cast<double>(size) == sizes[site]);
        }
      }
    }
  });
}
