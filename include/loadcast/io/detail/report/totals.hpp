#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/evaluation/backtest.hpp>
#include <loadcast/io/detail/report/data.hpp>
#include <optional>
#include <string>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// The energy or the peak of each forecast's first day, beside what came. The backtest has kept its totals.
template <Real T>
class DailyTotals {
 public:
  DailyTotals(const Site& site, const Grid& grid, const Backtest<T>& backtest, bool peak) {
    const double factor = peak || site.kind != ReadingKind::power ? 1 : static_cast<double>(site.step.count()) / 3600;
    const auto scaled = [&](T value) { return factor * static_cast<double>(value); };
    for (std::size_t index = 0; index < backtest.origins(); ++index) {
      const Totals<T>& totals = backtest.totals(index).back();
      const std::span<const T> band = peak ? totals.peak_quantiles : totals.sum_quantiles;
      const Totals<T> actual = backtest.actual_totals(index, *totals.count);
      const Day day{.offset = backtest.origin(index) - backtest.origin(0),
                    .actual = scaled(peak ? actual.peak : actual.sum),
                    .mean = scaled(peak ? totals.peak : totals.sum),
                    .low = scaled(band.size() >= 2 ? band.front() : missing<T>()),
                    .high = scaled(band.size() >= 2 ? band.back() : missing<T>())};
      if (is_finite(day.actual) && is_finite(day.low)) {
        covered_.add(day.low <= day.actual && day.actual <= day.high ? 1.0 : 0.0);
      }
      if (index == 0 || grid.moment(backtest.origin(index)).date != grid.moment(backtest.origin(index - 1)).date) {
        days_.push_back(day);
      }
    }
  }

  /// Over all origins.
  std::optional<double> coverage() const { return covered_.count > 0 ? std::optional(covered_.value()) : std::nullopt; }

  /// For the first origin of each day: its steps from the first of all, the actual total, its mean and its band.
  std::string json() const {
    constexpr std::size_t most = 1500;  // Keeps the page under 3 MB.
    const std::size_t stride = (days_.size() + most - 1) / most;
    return json_list(days_.size() / stride, [&](std::size_t index) {
      const Day& day = days_[index * stride];
      return "[" + std::to_string(day.offset) + "," + json_number(day.actual) + "," + json_number(day.mean) + "," +
             json_number(day.low) + "," + json_number(day.high) + "]";
    });
  }

 private:
  struct Day {
    Slot offset;
    double actual;
    double mean;
    double low;
    double high;
  };

  std::vector<Day> days_;
  Mean covered_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
