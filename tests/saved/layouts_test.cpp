#include "saved/layouts.hpp"

#include <doctest/doctest.h>

#include "saved/check.hpp"

TEST_CASE("until the format's version rises, each site's file keeps its size, and loads") {
  saved::for_each_forecaster([]<class Forecaster>(std::type_identity<Forecaster>, const auto& options) {
    if constexpr (!std::same_as<Forecaster, saved::Scheduled>) {
      const std::vector<double> sizes = saved::new_file_sizes<Forecaster>(options);
      CHECK(std::ranges::min(sizes) > 0);
      if constexpr (loadcast::Archive::current_version == 1) {
        saved::check_answers(std::string(Forecaster::name) + "-sizes", sizes, 1e-9);
      }
    }
  });
}
