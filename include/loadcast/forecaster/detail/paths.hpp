#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/forecaster/detail/marginals.hpp>
#include <numeric>

namespace loadcast::inline LOADCAST_ABI::detail {

/// Draws paths by the Schaake shuffle (Clark et al. 2004). Each path follows the errors of a stored day, and its rank
/// among the paths picks its quantile. So each interval has its own distribution, and each path a real day's
/// persistence and spikes. Where no error is stored, an autoregression with the learned persistence stands in.
template <Real T>
class PathGroup {
 public:
  static constexpr std::size_t most = 64;   // Ranked together. More paths make more groups.
  static constexpr std::size_t least = 16;  // Ranks among fewer say little, so a smaller group has unseen members.

  PathGroup(const Marginals<T>& marginals, std::size_t paths, Random random) noexcept
      : marginals_(marginals), random_(random), size_(std::max(paths, least)) {
    const Timeline<T>& timeline = marginals.timeline;
    const PastForecasts<T>& past = marginals.record.past();
    const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
    const Slot end = std::min(past.middle(past.end() - 1) + 1, timeline.end());
    const Slot days = std::clamp<Slot>((end - std::max(past.middle(past.begin()), timeline.begin())) / per_day, 0, 28);
    length_ = days * per_day;
    begin_ = end - length_;

    // Few days are stored, so each also serves a little earlier and later.
    const Slot reach = longest_shift / timeline.site().step;
    const Slot rounds = days > 0 ? std::min((static_cast<Slot>(size_) + days - 1) / days, reach + 1) : 0;
    stored_ = std::min(size_, static_cast<std::size_t>(rounds * days));
    const double offset = random_.uniform();
    for (std::size_t path = 0; path < stored_; ++path) {
      const Slot round = static_cast<Slot>(path) / days;
      const double along = (static_cast<double>(round) + offset) / static_cast<double>(rounds);
      const auto day = (path + static_cast<std::size_t>(offset * 1e6)) % static_cast<std::size_t>(days);
      const Slot shift = static_cast<Slot>(along * static_cast<double>((2 * reach) + 1)) - reach;
      sources_[path] = {static_cast<std::int16_t>(day), static_cast<std::int16_t>(shift)};
    }
    std::iota(order_.begin(), order_.end(), std::uint8_t{0});
    columns_ = order_;
    random_.shuffle(std::span(columns_).first(size_));
    const auto lag = static_cast<Slot>(timeline.site().steps_in(persistence_lag));
    persistence_ = power(std::clamp(marginals.correlation(lag), T{0.01F}, T{0.99F}), 1 / static_cast<T>(lag));
  }

  /// `out` has a row for each target, and a column for each path.
  void write(MatrixView<T> out) noexcept {
    for (std::size_t row = 0; row < out.rows(); ++row) {
      advance(row);
      const Marginal<T> marginal = marginals_.at(row);
      for (std::size_t rank = 0; rank < size_; ++rank) {
        if (const std::size_t column = columns_[order_[rank]]; column < out.cols()) {
          const T within = std::clamp(place_in_rank(rank), margin, 1 - margin);
          out(row, column) = marginal.quantile(static_cast<double>((static_cast<T>(rank) + within) / size()));
        }
      }
    }
  }

 private:
  static constexpr std::chrono::hours longest_shift{3};    // Errors keep their character over about this long.
  static constexpr std::chrono::hours persistence_lag{3};  // Where the autoregression matches: a battery's time scale.
  static constexpr T noise = T{1.3F};                      // The deviation of an error whose mean size is 1.
  static constexpr T tie_break = T{1e-3F};                 // Far below any real error.
  static constexpr T margin = T{0.005F};                   // Keeps a level off 0 and 1.

  struct Source {
    std::int16_t day = 0;
    std::int16_t shift = 0;
  };

  /// About normal, with a variance of 1. An exact one would cost firmware 4 KiB of flash for a cosine.
  double shock() noexcept {
    double sum = 0;
    for (int draw = 0; draw < 3; ++draw) {
      sum += random_.uniform(-1, 1);
    }
    return sum;
  }

  T size() const noexcept { return static_cast<T>(size_); }
  T ranked(std::size_t rank) const noexcept { return errors_[order_[rank]]; }

  /// Moves each path on to a row, and ranks them.
  void advance(std::size_t row) noexcept {
    const Timeline<T>& timeline = marginals_.timeline;
    const std::span<const Slot> targets = marginals_.request.targets;
    const T keep = row == 0 ? 0 : power(persistence_, static_cast<T>(targets[row] - targets[row - 1]));
    const Duration time_of_day = timeline.grid().moment(targets[row]).time_of_day + std::chrono::days(1);
    const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
    for (std::size_t path = 0; path < size_; ++path) {
      T error = missing<T>();
      if (const auto [day, shift] = sources_[path]; path < stored_) {
        const Slot slot = begin_ + floor_mod(targets[row] + shift - (day * per_day) - begin_, length_);
        error = marginals_.record.standard_error(timeline, slot, time_of_day + (shift * timeline.site().step));
      }
      const auto draw = static_cast<T>(is_finite(error) ? random_.uniform() : shock());
      errors_[path] = is_finite(error) ? error + (tie_break * draw)
                                       : (keep * errors_[path]) + (std::sqrt(1 - square(keep)) * noise * draw);
    }
    for (std::size_t sorted = 1; sorted < size_; ++sorted) {  // By insertion, since ranks change little.
      for (std::size_t at = sorted; at > 0 && ranked(at) < ranked(at - 1); --at) {
        std::swap(order_[at], order_[at - 1]);
      }
    }
  }

  /// From 0 to 1, and about uniform. It follows the gaps to the neighbours, so a path does not jump when two ranks
  /// change places, and a spike reaches far into the tail.
  T place_in_rank(std::size_t rank) const noexcept {
    const auto share = [](T part, T whole) { return whole > 0 && is_finite(part / whole) ? part / whole : T{0.5F}; };
    if (rank > 0 && rank + 1 < size_) {
      return share(ranked(rank) - ranked(rank - 1), ranked(rank + 1) - ranked(rank - 1));
    }
    // In an exponential tail, the last gap's share of the excess over the k-th has the distribution Beta(1, k - 1).
    const std::size_t tail = size_ / 4;
    const auto inward = [&](std::size_t steps) { return ranked(rank == 0 ? steps : rank - steps); };
    T excess = 0;
    for (std::size_t steps = 0; steps < tail; ++steps) {
      excess += std::abs(inward(steps) - inward(tail));
    }
    const T beyond = power(1 - share(std::abs(inward(0) - inward(1)), excess), static_cast<T>(tail - 1));
    return is_finite(beyond) ? (rank == 0 ? beyond : 1 - beyond) : T{0.5F};
  }

  const Marginals<T>& marginals_;
  Random random_;
  std::size_t size_;
  std::size_t stored_ = 0;  // How many paths follow a stored day.
  Slot begin_ = 0;          // The whole days whose errors are stored. A path that passes their end starts over.
  Slot length_ = 0;
  T persistence_ = 0;
  std::array<Source, most> sources_{};
  std::array<T, most> errors_{};
  std::array<std::uint8_t, most> order_{};
  std::array<std::uint8_t, most> columns_{};
};

template <Real T>
LOADCAST_NOINLINE void write_paths(const Marginals<T>& marginals, const Forecast<T>& out) noexcept {
  const MatrixView<T> paths(out.paths.data(), out.values.size(), out.paths.size() / out.values.size());
  const std::size_t groups = (paths.cols() + PathGroup<T>::most - 1) / PathGroup<T>::most;
  for (std::size_t group = 0, done = 0; group < groups; ++group) {
    const std::size_t count = (paths.cols() - done) / (groups - group);
    // The origin is part of the seed, or every forecast of a day would put the same stored day first.
    const Random random(out.seed + (static_cast<std::uint64_t>(marginals.request.targets[0]) << 32U), group);
    PathGroup<T>(marginals, count, random).write(paths.columns(done, count));
    done += count;
  }
}

}  // namespace loadcast::inline LOADCAST_ABI::detail
