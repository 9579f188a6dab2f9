#pragma once

#include <cmath>
#include <cstddef>
#include <loadcast/core/view.hpp>
#include <span>
#include <vector>

/// Synthetic hourly load with heating. A row holds the load a day earlier, the hour and the temperature.
class SyntheticRows {
 public:
  explicit SyntheticRows(std::size_t days) {
    for (std::size_t hour = 24; hour < 24 * (days + 1); ++hour) {
      inputs_.insert(inputs_.end(), {load(hour - 24), static_cast<float>(hour % 24), temperature(hour)});
      loads_.push_back(load(hour));
    }
  }

  /// The first `rows` rows, and their loads.
  loadcast::MatrixView<const float> x(std::size_t rows) const { return {inputs_.data(), rows, 3}; }
  std::span<const float> y(std::size_t rows) const { return {loads_.data(), rows}; }

  std::span<const float> row(std::size_t index) const { return x(size()).row(index); }
  float actual(std::size_t index) const { return loads_[index]; }
  std::size_t size() const { return loads_.size(); }

 private:
  static float wave(std::size_t hour, float period) { return std::sin(6.2831853F * static_cast<float>(hour) / period); }
  static float temperature(std::size_t hour) { return 12 + (4 * wave(hour + 15, 24)) + (7 * wave(hour, 131)); }
  static float load(std::size_t hour) {
    return 40 + (9 * wave(hour + 17, 24)) + (2 * std::fmax(14 - temperature(hour), 0.0F)) + wave(hour, 5.3F);
  }

  std::vector<float> inputs_;
  std::vector<float> loads_;
};
