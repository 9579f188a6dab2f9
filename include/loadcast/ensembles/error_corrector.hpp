#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <loadcast/ensembles/detail/block_float.hpp>
#include <loadcast/ensembles/detail/error_history.hpp>
#include <loadcast/ensembles/detail/pending_forecasts.hpp>
#include <loadcast/kernels/interpolated.hpp>
#include <loadcast/models/detail/running_scatter.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

namespace detail {
template <Real T>
class OnlineMembers;
}

/// Forecasts the errors of `N` forecasters from their own recent errors, by an online regression for each lead.
/// Errors are actual minus forecast, so a correction is added.
template <Real T, std::size_t N = 1>
class ErrorCorrector {
  using History = detail::ErrorHistory<T, N>;
  static constexpr std::size_t terms = History::terms;
  using Note = detail::BlockFloat<T, terms * N>;  // The terms of a correction that awaits its outcome.
  using Pending = detail::PendingForecasts<T, Note>;

 public:
  using Values = std::array<T, N>;

  static std::size_t memory_needed(const Site& site) noexcept {
    const Pending pending(site, 1);
    return History::memory_needed(site) + pending.memory_needed() +
           detail::bytes_for<LeadModel>(pending.leads().size());
  }

  static Result<ErrorCorrector> create(const Site& site, Resources resources = {}) noexcept {
    Result<ErrorCorrector> corrector = ErrorCorrector();
    LOADCAST_TRY(site.validate());
    LOADCAST_TRY(corrector->allocate(site, resources.memory()));
    return corrector;
  }

  /// Learns the errors of the newest interval. One that is missing, or beyond 1e15 as no load is, counts as 0.
  void update(const Grid& grid, Slot slot, Values errors) noexcept {
    if (by_lead_.empty()) {
      return;
    }
    for (T& error : errors) {
      error = is_finite(error) && std::abs(error) <= T{1e15F} ? error : 0;
    }
    const detail::LeadGrid& leads = pending_.leads();
    const Moment moment = grid.moment(slot);
    for (std::size_t node = 0; node < by_lead_.size(); ++node) {
      if (const std::span<const Note> note = pending_.take(node, slot); !note.empty()) {
        learn(node, note[0].values(), errors, history_.scale(moment.time_of_day));
      }
    }
    history_.update(slot, moment, errors);
    for (std::size_t node = 0; node < by_lead_.size(); ++node) {
      if (const Slot target = slot + leads[node]; pending_.due(node, target)) {
        const typename History::Terms row = history_.terms_for(grid.moment(target));
        pending_.write(node, target)[0] = Note(std::bit_cast<typename Note::Values>(row));
      }
    }
    // Each regression is solved about once a day, and in turn.
    for (turn_ += solves_per_step_; turn_ >= 1; turn_ -= 1) {
      next_solve_ = (next_solve_ + 1) % (by_lead_.size() * N);
      solve(next_solve_ / N, next_solve_ % N);
    }
  }

  /// The errors to expect at `target`, whose moment is `moment`. They fade to 0 beyond the horizon.
  Values correction(Slot target, const Moment& moment) const noexcept {
    if (by_lead_.empty()) {
      return {};
    }
    const Slot lead = lead_of(target);
    return correction(lead, pending_.leads().template locate<T>(lead), moment);
  }

  /// Lists the state: it loads into a corrector that was created alike.
  void archive(Archive& archive) noexcept {
    archive(history_, pending_, by_lead_.span(), next_solve_, turn_);
    archive.check(is_finite(turn_) && turn_ >= 0 && turn_ < 1);
  }

 private:
  friend detail::OnlineMembers<T>;

  static constexpr T first_persistence = T{0.9F};  // The prior: what a substation's errors show.
  static constexpr T persistence_hours = 4;
  static constexpr T first_bias_share = T{0.4F};
  static constexpr T least_penalty = 20;       // In hours of rows: about a day's worth,
  static constexpr T penalty_an_hour = 10;     // and more for each hour of lead,
  static constexpr T overlap_hours = 48;       // up to that after which errors are unrelated.
  static constexpr T kept_a_day = T{0.99F};    // A memory of 100 days.
  static constexpr T largest_energy = 200;     // Of a row: its 16 terms, each at 3.5 usual errors.
  static constexpr T largest_left = 10;        // In usual errors, so that a spike does not set the noise level.
  static constexpr T left_hours = 24 * 14;     // Two of each weekday.
  static constexpr T extreme_errors = 4;       // A half day's mean beyond so many usual errors is no chance,
  static constexpr T lasting_share = T{0.8F};  // and most of it stays.

  const History& history() const noexcept { return history_; }

  Slot lead_of(Slot target) const noexcept { return std::max<Slot>(target - history_.latest(), 1); }

  Values correction(Slot lead, const detail::LeadGrid::Position<T>& position, const Moment& moment) const noexcept {
    Values out;
    history_.show_terms(moment, [&](const auto& row) {
      out = detail::interpolated_dots(by_lead_[position.node].slopes, by_lead_[position.next].slopes, position.along,
                                      row);
    });
    const T extreme = extreme_errors * history_.scale();
    for (std::size_t member = 0; member < N; ++member) {
      // A bias far beyond any that the regression has learned from is a new level, and is taken to last.
      const T bias = history_.bias()[member];
      if (const T shortfall = (lasting_share * bias) - out[member]; std::abs(bias) > extreme && shortfall * bias > 0) {
        out[member] += std::min<T>((std::abs(bias) - extreme) / extreme, 1) * shortfall;
      }
    }
    const Slot last = pending_.leads().last();
    return lead > last ? detail::times(out, static_cast<T>(last) / static_cast<T>(lead)) : out;
  }

  struct LeadModel {
    typename History::Terms slopes{};
    std::array<Values, (terms + 1) * (terms + 2) / 2> products{};  // The lower triangle; the error is the last term.
    std::array<detail::FadingMean<T>, N> left{};  // The absolute error that the correction leaves, over the usual one.

    void archive(Archive& archive) noexcept { archive(slopes, products, left); }
  };

  Status allocate(const Site& site, Memory& memory) noexcept {
    pending_ = Pending(site, 1);
    step_hours_ = static_cast<T>(site.step.count()) / 3600;
    LOADCAST_TRY(pending_.allocate(memory));
    LOADCAST_TRY(by_lead_.allocate(memory, pending_.leads().size()));
    solves_per_step_ = static_cast<T>(by_lead_.size() * N) / static_cast<T>(site.steps_per_day());
    for (std::size_t node = 0; node < by_lead_.size(); ++node) {
      for (std::size_t term = 0; term < terms; ++term) {
        by_lead_[node].slopes[term].fill(prior(node, term));
      }
    }
    return history_.allocate(site, memory);
  }

  T lead_hours(std::size_t node) const noexcept { return static_cast<T>(pending_.leads()[node]) * step_hours_; }

  /// Before anything is known, the latest error fades within hours, and part of the last half day's stays.
  T prior(std::size_t node, std::size_t term) const noexcept {
    if (term != History::last && term != History::half_day) {
      return 0;
    }
    const T persistence = first_persistence * std::exp(-lead_hours(node) / persistence_hours);
    return term == History::last ? persistence : first_bias_share * (1 - persistence);
  }

  void learn(std::size_t index, const typename Note::Values& note, const Values& errors, T scale) noexcept {
    if (scale <= 0) {
      return;
    }
    LeadModel& node = by_lead_[index];
    const T hours = pending_.hours(index);
    // In units of the usual error, so that every site and season weighs alike.
    std::array<Values, terms + 1> row;
    std::memcpy(row.data(), note.data(), sizeof note);
    row[terms] = errors;
    const T unit = 1 / std::sqrt(scale) / std::sqrt(history_.scale());
    Values corrections{};
    Values energy{};
    for (std::size_t term = 0; term <= terms; ++term) {
      if (term < terms) {
        detail::add_product(corrections, node.slopes[term], row[term]);
      }
      row[term] = detail::times(row[term], unit);
      detail::add_product(energy, row[term], row[term]);
    }
    // Weighting by the error approaches least absolute errors. Rows that lie far out must not rule the fit either.
    Values weights;
    for (std::size_t member = 0; member < N; ++member) {
      const T size = std::abs(errors[member] - corrections[member]) / scale;
      node.left[member].add(std::min(size, largest_left), hours, left_hours);
      weights[member] = hours / std::max<T>(size / (node.left[member].value + T{1e-6F}), 1) /
                        std::max<T>(energy[member] / largest_energy, 1);
    }
    Values* cell = node.products.data();
    for (std::size_t term = 0; term <= terms; ++term) {
      Values weighted{};
      detail::add_product(weighted, weights, row[term]);
      for (std::size_t other = 0; other <= term; ++other, ++cell) {
        detail::add_product(*cell, weighted, row[other]);
      }
    }
  }

  void solve(std::size_t index, std::size_t member) noexcept {
    LeadModel& node = by_lead_[index];
    std::array<T, detail::RidgeSystem<T>::storage(terms)> scratch;
    detail::RidgeSystem<T> system(scratch.data(), terms);
    Values* cell = node.products.data();
    for (std::size_t term = 0; term <= terms; ++term) {
      for (std::size_t other = 0; other <= term; ++other, ++cell) {
        T& product = (*cell)[member];
        if (other < terms) {
          system.cell(term, other) = product;
        }
        product = is_finite(product) && std::abs(product) > T{1e-30F} ? product * kept_a_day : 0;
      }
    }
    const T noise = node.left[member].weight > 0 ? node.left[member].value : 1;
    // Forecasts at long leads overlap, so the same rows tell less and need a firmer prior.
    const T penalty = (least_penalty + (penalty_an_hour * std::min(lead_hours(index), overlap_hours))) *
                      (detail::square(noise) + T{1e-4F});
    for (std::size_t term = 0; term < terms; ++term) {
      system.penalise(term, penalty, prior(index, term));
    }
    if (system.factor()) {
      std::array<T, terms> slopes;
      system.solve(slopes.data(), terms);
      for (std::size_t term = 0; term < terms; ++term) {
        node.slopes[term][member] = slopes[term];
      }
    }
  }

  History history_;
  Pending pending_;
  detail::Array<LeadModel> by_lead_;
  T step_hours_ = 0;
  T solves_per_step_ = 0;
  T turn_ = 0;
  std::size_t next_solve_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
