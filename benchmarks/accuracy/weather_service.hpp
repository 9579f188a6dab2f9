#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/forecaster.hpp>
#include <utility>

namespace accuracy {

enum class Forecasts : std::uint8_t { exact, noisy, withheld };

/// A forecaster that gets the true weather as each reading comes, and before that only what `Forecasts` allows.
template <class Method>
class WithWeatherService : public loadcast::Forecaster<float, Method> {
 public:
  using Base = loadcast::Forecaster<float, Method>;
  using Weather = loadcast::Weather<float>;

  WithWeatherService(Base base, Forecasts forecasts) : Base(std::move(base)), forecasts_(forecasts) {}

  loadcast::Status expect(loadcast::Instant time, const Weather& weather) {
    if (forecasts_ == Forecasts::exact) {
      return Base::expect(time, weather);
    }
    truth_.emplace_back(time, weather);
    return forecasts_ == Forecasts::noisy ? Base::expect(time, disturbed(weather)) : loadcast::Status{};
  }

  loadcast::Status observe(loadcast::Instant time, double load) {
    for (; !truth_.empty() && truth_.front().first <= time; truth_.pop_front()) {
      LOADCAST_TRY(Base::expect(truth_.front().first, truth_.front().second));
    }
    return Base::observe(time, load);
  }

 private:
  /// Synthetic errors of about a day-ahead forecast's size, which stay correlated for 12 hours.
  Weather disturbed(Weather weather) {
    constexpr std::array<double, 5> spread{1.5, 0.3, 20, 1.5, 8};  // That of irradiance is a share.
    constexpr std::array<double, 5> highest{60, 1400, 100, 100, 100};
    const double kept = std::exp(-static_cast<double>(this->site().step.count()) / (12 * 3600));
    for (const loadcast::WeatherChannel channel : loadcast::weather_channels) {
      const auto at = static_cast<std::size_t>(channel);
      noise_[at] = (kept * noise_[at]) + (std::sqrt(1 - (kept * kept)) * random_.normal());
      if (const double value = weather[channel].value_or(loadcast::missing<float>()); loadcast::is_finite(value)) {
        const double error = spread[at] * noise_[at] * (channel == loadcast::WeatherChannel::irradiance ? value : 1);
        weather[channel] = static_cast<float>(std::clamp(value + error, at == 0 ? -60.0 : 0.0, highest[at]));
      }
    }
    return weather;
  }

  Forecasts forecasts_;
  std::deque<std::pair<loadcast::Instant, Weather>> truth_;
  std::array<double, 5> noise_{};
  loadcast::detail::Random random_{1};
};

}  // namespace accuracy
