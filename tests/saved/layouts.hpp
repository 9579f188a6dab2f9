#pragma once

#include <array>
#include <vector>

#include "saved/forecasters.hpp"

// A forecaster's file leaves out the sizes that follow from its site, so the kept files alone would miss a change to
// them.
namespace saved {

/// The file sizes of new forecasters for unlike sites. 0 where the file does not load.
template <class Forecaster>
std::vector<double> new_file_sizes(const typename Forecaster::Options& options) {
  using namespace std::chrono_literals;
  using loadcast::WeatherChannels;
  const std::array<loadcast::Site, 4> sites{
      {{.step = 5min, .horizon = 2h, .weather = WeatherChannels::none()},
       {},
       {.step = 1h, .horizon = 240h, .location = {{52, 5}}, .weather = WeatherChannels::all(), .own_inputs = 2},
       {.step = 24h, .horizon = 360h}}};
  std::vector<double> sizes;
  for (const loadcast::Site& site : sites) {
    std::vector<std::byte> file;
    const auto keep = [&](std::span<const std::byte> bytes) {
      file.insert(file.end(), bytes.begin(), bytes.end());
      return true;
    };
    const bool loads = loadcast::save(*Forecaster::create(site, options), keep) && Forecaster::load(file);
    sizes.push_back(loads ? static_cast<double>(file.size()) : 0);
  }
  return sizes;
}

}  // namespace saved
