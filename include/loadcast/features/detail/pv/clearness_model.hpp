#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/array.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI::detail {

/// One interval behind a net meter.
struct NetInterval {
  static constexpr std::size_t hours = 24;

  double load = 0;      ///< Missing in a gap.
  double floor = 0;     ///< The standby load of the nights around it.
  double clear = 0;     ///< The generation under a clear sky.
  double reported = 0;  ///< The weather's clearness, from 0 to about 1. Missing without weather.
  std::uint8_t hour = 0;
  bool day_off = false;

  std::size_t group() const noexcept { return hour + (day_off ? hours : 0); }
};

/// A hidden Markov model of the clearness: the share of its clear-sky output that the PV gave. A clearness is likely
/// where it is near its neighbours', suits the weather, and leaves a consumption that is usual for the hour. What is
/// usual is learned from the series by expectation maximisation.
class ClearnessModel {
 public:
  /// `scale` is a typical consumption above the floor, and above 0. `hours` is the length of an interval.
  Status allocate(std::size_t rows, double scale, double hours, Memory& memory) noexcept {
    scale_ = scale;
    const double reach = drift * std::sqrt(hours);
    for (std::size_t from = 0; from < states; ++from) {
      for (std::size_t to = 0; to < states; ++to) {
        moves_[from][to] = std::exp(-std::abs(clearness(from) - clearness(to)) / reach) + jump;
      }
      normalise(moves_[from]);
    }
    LOADCAST_TRY(usage_.allocate(memory, 2 * NetInterval::hours));
    LOADCAST_TRY(likely_.allocate(memory, rows));
    return beliefs_.allocate(memory, rows);
  }

  /// Writes each interval's generation.
  void fit(std::span<const NetInterval> rows, std::span<double> pv) noexcept {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      beliefs_[row] = first_guess(rows[row].reported);
    }
    for (int round = 0; round < rounds; ++round) {
      learn_usage(rows);
      infer(rows);
    }
    for (std::size_t row = 0; row < rows.size(); ++row) {
      double mean = 0;
      for (std::size_t state = 0; state < states; ++state) {
        mean += beliefs_[row][state] * clearness(state);
      }
      pv[row] = mean * rows[row].clear;
    }
  }

 private:
  static constexpr std::size_t states = 18;
  static constexpr double spacing = 1.0 / 15;  // So the highest state passes the fitted clear sky by 13 %.
  static constexpr std::size_t bins = 48;
  static constexpr double drift = 0.15;  // The usual change of the clearness in an hour.
  static constexpr double jump = 0.005;  // The weight of any larger change.
  static constexpr int rounds = 4;       // More change the error by under 1 %.
  static constexpr double blur = 0.3;    // How far the clearness lies from what a distant weather station reports.

  using Belief = std::array<double, states>;
  using Histogram = std::array<double, bins + 1>;  // Cumulative.

  static double clearness(std::size_t state) noexcept { return static_cast<double>(state) * spacing; }

  static void normalise(Belief& belief) noexcept {
    double sum = 0;
    for (const double share : belief) {
      sum += share;
    }
    for (double& share : belief) {
      share /= sum;
    }
  }

  static Belief first_guess(double reported) noexcept {
    Belief belief{};
    for (std::size_t state = 0; state < states; ++state) {
      const double value = clearness(state);
      constexpr double fair = 0.9;       // The fitted clear sky is that of the best days.
      constexpr double surprise = 0.05;  // The weather may be wrong altogether.
      constexpr double brighter = 0.3;   // Only the edges of clouds give more than a clear sky.
      belief[state] = is_finite(reported) ? std::exp(-square((value - (fair * reported)) / blur) / 2) + surprise
                                          : (value > 1 + (spacing / 2) ? brighter : 1);
    }
    normalise(belief);
    return belief;
  }

  /// Bins are narrow near the floor and widen above it.
  double position(const NetInterval& row, double share) const noexcept {
    constexpr double below = 8;      // Bins under the floor.
    constexpr double per_e = 6;      // Bins for each factor of e.
    constexpr double narrow = 0.15;  // Of the scale: up to here the bins are about even.
    const double excess = row.load + (share * row.clear) - row.floor;
    return std::clamp(below + (per_e * std::asinh(excess / (narrow * scale_))), 0.0, bins - 1e-6);
  }

  /// Consumption far below the floor is impossible, whatever the last round believed.
  bool possible(const NetInterval& row, double share) const noexcept {
    constexpr double slack = 0.2;  // Of the floor, unless that dwarfs what varies.
    return row.load + ((share + (spacing / 2)) * row.clear) >=
           row.floor - (slack * std::min(std::abs(row.floor), scale_ / 4));
  }

  void learn_usage(std::span<const NetInterval> rows) noexcept {
    usage_.fill({});
    for (std::size_t index = 0; index < rows.size(); ++index) {
      const NetInterval& row = rows[index];
      for (std::size_t state = 0; state < states && is_finite(row.load); ++state) {
        const double weight = possible(row, clearness(state)) ? beliefs_[index][state] : 0;
        const auto bin = static_cast<std::size_t>(position(row, clearness(state))) + 1;
        // The hours before and after lend their shape, which ties the day's consumption to the night's.
        for (const std::size_t hour : {row.hour + 23U, row.hour + 0U, row.hour + 1U}) {
          usage_[row.group() - row.hour + (hour % 24)][bin] += weight * (hour == row.hour ? 1 : 0.5);
        }
      }
    }
    constexpr double unseen = 0.05;  // Of an interval in each bin, so that nothing is ruled out.
    for (Histogram& histogram : usage_) {
      for (std::size_t bin = 1; bin < histogram.size(); ++bin) {
        histogram[bin] += histogram[bin - 1] + unseen;
      }
    }
  }

  Belief likelihood(const NetInterval& row) const noexcept {
    Belief likely = first_guess(row.clear > 0 ? row.reported : missing<double>());
    const Histogram& usage = usage_[row.group()];
    const auto below = [&](double share) {
      const double at = position(row, share);
      const auto bin = static_cast<std::size_t>(at);
      return usage[bin] + ((at - static_cast<double>(bin)) * (usage[bin + 1] - usage[bin]));
    };
    for (std::size_t state = 0; state < states && row.clear > 0 && is_finite(row.load); ++state) {
      constexpr double least = 1e-9;  // Keeps a row that nothing explains from ending the chain.
      const double share = clearness(state);
      const double mass = (below(share + (spacing / 2)) - below(share - (spacing / 2))) / usage.back();
      likely[state] *= least + (possible(row, share) ? std::max(mass, 0.0) : 0);
    }
    return likely;
  }

  /// The forward-backward algorithm.
  void infer(std::span<const NetInterval> rows) noexcept {
    Belief carried{};
    carried.fill(1);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      likely_[row] = likelihood(rows[row]);
      Belief& belief = beliefs_[row] = {};
      for (std::size_t from = 0; from < states; ++from) {
        for (std::size_t to = 0; to < states; ++to) {
          belief[to] += carried[from] * moves_[from][to] * likely_[row][to];
        }
      }
      normalise(belief);
      carried = belief;
    }
    carried.fill(1);
    for (std::size_t row = rows.size(); row-- > 0;) {
      Belief earlier{};
      for (std::size_t from = 0; from < states; ++from) {
        beliefs_[row][from] *= carried[from];
        for (std::size_t to = 0; to < states; ++to) {
          earlier[from] += moves_[from][to] * likely_[row][to] * carried[to];
        }
      }
      normalise(beliefs_[row]);
      normalise(carried = earlier);
    }
  }

  double scale_ = 1;
  std::array<Belief, states> moves_{};
  Array<Histogram> usage_;
  Array<Belief> likely_;
  Array<Belief> beliefs_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
