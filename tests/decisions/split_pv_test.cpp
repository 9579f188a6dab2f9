#include <doctest/doctest.h>

#include <loadcast/features/split_pv.hpp>
#include <vector>

#include "support/synthetic_site.hpp"

namespace {

using namespace std::chrono_literals;

/// Six weeks of a synthetic home with evening peaks, under passing clouds. Its panels face south-west.
struct NetMeter {
  loadcast::Site site{.step = 1h, .location = {{48, 11}}};
  std::vector<loadcast::Instant> times;
  std::vector<double> load;
  std::vector<double> irradiance;
  std::vector<double> truth;
  std::vector<double> pv;

  NetMeter(double peak, double base, double lamps = 0) {
    const support::SyntheticSite weather;
    loadcast::detail::Random random(5);
    for (int hour = 0; hour < 42 * 24; ++hour) {
      times.push_back(support::SyntheticSite::start + std::chrono::hours(hour + (24 * 60)));
      const loadcast::Instant middle = times.back() + 30min;
      const double clear = std::clamp(0.7 + (0.6 * weather.wander(middle, 0.4, 1)), 0.1, 1.0);
      irradiance.push_back(clear * loadcast::clear_sky_irradiance(middle, *site.location));
      const double facing = std::max(loadcast::sun_height(middle, {28, -4}), 0.0);
      truth.push_back(peak * clear * facing *
                      std::min(6 * std::max(loadcast::sun_height(middle, *site.location), 0.0), 1.0));
      const double use = base + ((hour % 24 >= 17 ? 0.8 : 0.2) * -std::log(1 - random.uniform()));
      load.push_back(use + (irradiance.back() > 0 ? 0 : lamps) - truth.back());
    }
    pv.resize(load.size());
  }

  loadcast::Result<double> split(bool with_weather = false) {
    loadcast::Recording recording{.times = times, .readings = load};
    recording.weather.irradiance = with_weather ? irradiance : std::span<const double>{};
    return loadcast::split_pv(site, recording, pv);
  }

  double error() const {
    double errors = 0;
    double energy = 0;
    for (std::size_t row = 0; row < pv.size(); ++row) {
      errors += loadcast::is_finite(load[row]) ? std::abs(pv[row] - truth[row]) : 0;
      energy += truth[row];
    }
    return errors / energy;
  }
};

TEST_CASE("split_pv finds the generation, whether the site exports or not") {
  for (const double base : {0.2, 4.0}) {
    NetMeter meter(4, base);
    meter.load[300] = loadcast::missing<double>();
    for (const bool with_weather : {false, true}) {
      CHECK(meter.split(with_weather).value() == doctest::Approx(4).epsilon(0.1));
      CHECK(meter.error() < 0.1);
    }
    CHECK((!loadcast::is_finite(meter.pv[300]) && meter.pv[0] == 0));
  }
}

TEST_CASE("a site without PV gets none, though its lamps burn at night or it exports at all hours") {
  for (NetMeter meter : {NetMeter(0, 0.2), NetMeter(0, 0.2, 3), NetMeter(0, -0.3)}) {
    CHECK(meter.split(true).value() == 0);
    CHECK(std::ranges::count(meter.pv, 0.0) == std::ssize(meter.pv));
  }
}

TEST_CASE("split_pv says what it lacks") {
  NetMeter meter(4, 0.2);
  std::fill(meter.load.begin() + 100, meter.load.end(), loadcast::missing<double>());
  CHECK(meter.split().error().code == loadcast::ErrorCode::not_enough_data);
  meter.pv.pop_back();
  CHECK(meter.split().error().code == loadcast::ErrorCode::size_mismatch);
  meter.times[5] += 1min;
  CHECK(meter.split().error().code == loadcast::ErrorCode::invalid_option);
  meter.site.location.reset();
  CHECK(std::string_view(meter.split().error().message).ends_with("Site::location"));
}

}  // namespace
