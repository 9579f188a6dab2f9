#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/detail/box.hpp>
#include <loadcast/methods/auto_options.hpp>
#include <loadcast/methods/detail/auto/example_features.hpp>
#include <loadcast/methods/detail/auto/trained_members.hpp>
#include <loadcast/methods/method.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// The default method: `edge`, plus boosted trees and a network that learn where `edge` goes wrong.
///
/// They train on past forecasts as those were made, with the weather forecast of the time, so they meet in
/// training exactly what they meet in service. Without a refit, `auto` forecasts as `edge` does.
template <Real T>
class Auto {
  using Ensemble = detail::OnlineEnsemble<T>;
  using ExampleFeatures = detail::ExampleFeatures<T>;
  using Combiner = detail::LeadCombiner<T, 3>;  // The online blend, the trees and the network.

  static constexpr std::size_t ranges = 2;  // The first hours, where the latest load rules, and the rest.

 public:
  using Scalar = T;
  using Options = AutoOptions;
  static constexpr std::string_view name = "auto";

  /// A refit under way. It owns all that it reads.
  class Refit {
   public:
    /// Bins a column, grows a tree, or trains the network on about 1000 rows.
    Status step() noexcept {
      auto* const next = std::ranges::find(trainings_, false, &detail::MemberTraining<T>::done);
      return next == trainings_.end() ? Status{} : next->step();
    }

    bool done() const noexcept {
      return !trainings_.empty() && std::ranges::all_of(trainings_, &detail::MemberTraining<T>::done);
    }

   private:
    friend Auto;
    Refit() = default;

    detail::Array<detail::MemberTraining<T>> trainings_;
  };

  static std::size_t history(const Site& site, const Options& /*options*/) noexcept {
    return site.horizon_steps() + (2 * site.steps_per_day());
  }

  static std::size_t memory_needed(const Site& site, const Options& options) noexcept {
    const std::size_t width = ExampleFeatures::width(site);
    return detail::bytes_for<State>(1) + Ensemble::memory_needed(site) + Combiner::memory_needed(site) +
           detail::PendingForecasts<T>(site, note_row + width).memory_needed() + detail::bytes_for<T>(width) +
           (ranges * detail::ExampleStore<T>::memory_needed(options.examples, width));
  }

  static std::size_t refit_memory_needed(const Site& site, const Options& options, std::size_t /*workers*/) noexcept {
    // Twice, since the old members serve meanwhile and may lie anywhere in an Arena.
    return detail::bytes_for<detail::MemberTraining<T>>(ranges) +
           (2 * ranges * detail::MemberTraining<T>::memory_needed(options, ExampleFeatures::width(site)));
  }

  static Result<Auto> create(const Site& site, const Options& options, Resources resources) noexcept {
    Memory& memory = resources.memory();
    const std::size_t width = ExampleFeatures::width(site);
    Auto method;
    LOADCAST_TRY(method.state_.allocate(memory));
    State& state = *method.state_;
    state.options = options;
    state.near_leads = static_cast<Slot>(site.steps_in(std::chrono::hours(2)));
    state.pending = detail::PendingForecasts<T>(site, note_row + width);
    LOADCAST_TRY(state.ensemble.allocate(site, options.edge, memory));
    LOADCAST_TRY(state.combiner.allocate(site, memory));
    LOADCAST_TRY(state.pending.allocate(memory));
    LOADCAST_TRY(state.row.allocate(memory, width));
    for (std::size_t range = 0; range < ranges; ++range) {
      LOADCAST_TRY(
          state.examples[range].allocate(options.examples, width, detail::Random(options.seed, range), memory));
    }
    return method;
  }

  void learn(const Timeline<T>& timeline) noexcept {
    State& state = *state_;
    const Slot ended = timeline.end() - 1;
    state.ensemble.learn(timeline);
    const T load = state.ensemble.change().settled > 0 ? timeline.load(ended) / state.ensemble.unit() : missing<T>();
    state.combiner.learn(ended, load);
    state.steps += is_finite(timeline.load(ended)) ? 1U : 0U;
    for (std::size_t node = 0; node < state.pending.leads().size(); ++node) {
      const std::span<const T> note = state.pending.take(node, ended);
      if (const T error = note.empty() ? missing<T>() : (load - note[note_value]) / note[note_unit]; is_finite(error)) {
        state.examples[range_of(state.pending.leads()[node])].offer(
            note.subspan(note_row), {std::clamp<T>(error, -20, 20), note[note_served], days(timeline)});
      }
    }
  }

  void learn_stored(const Timeline<T>& timeline) noexcept { state_->ensemble.learn_stored(timeline); }
  void learn_late(const Timeline<T>& timeline, Slot slot) noexcept {
    State& state = *state_;
    const T shift = state.ensemble.learn_late(timeline, slot) / ExampleFeatures::unit(state.ensemble.members());
    if (!is_finite(shift)) {
      return;
    }
    std::uint64_t steps = state.steps;
    for (Slot later = slot + 1; later < timeline.end() && steps > 0; ++later) {
      steps -= is_finite(timeline.load(later)) ? 1U : 0U;
    }
    for (detail::ExampleStore<T>& examples : state.examples) {
      examples.revise(static_cast<T>(steps) / static_cast<T>(timeline.site().steps_per_day()), shift);
    }
  }

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    const T unit = state_->ensemble.unit();
    state_->ensemble.predict(timeline, request, [&](std::size_t row, const auto& answer, const auto& cursor) {
      const typename Combiner::Values forecasts = consult(timeline, answer, cursor, request.rehearsal);
      const typename Combiner::Values weights = state_->combiner.weights(answer.position, forecasts);
      request.values[row] = unit * OnlineCombiner<T, 3>::blend(forecasts, weights);
      if (!request.members.empty()) {
        std::transform(forecasts.begin() + 1, forecasts.end(), &request.members(row, Ensemble::Members::count),
                       [&](T value) { return unit * value; });
      }
      if (!request.weights.empty()) {
        T* const trained = std::ranges::transform(answer.weights, &request.weights(row, 0), [&](T weight) {
                             return weight * weights[0];
                           }).out;
        std::copy(weights.begin() + 1, weights.end(), trained);
      }
    });
  }

  std::span<const std::string_view> member_names() const noexcept {
    constexpr auto online = Ensemble::Members::names;
    static constexpr std::array<std::string_view, 6> names{online[0], online[1], online[2],
                                                           online[3], "trees",   "network"};
    return names;
  }

  bool refit_due(const Timeline<T>& timeline) const noexcept {
    const State& state = *state_;
    const T longest = static_cast<T>(static_cast<std::int32_t>(state.options.refit_every.count())) / 86400;
    const T wait = std::min(longest, std::max<T>(state.last_refit_day / 6, 7));
    const std::size_t enough = std::min((2 * detail::MemberTraining<T>::least_rows) + 1, state.options.examples);
    return days(timeline) >= std::max<T>(state.last_refit_day + wait, 14) &&
           std::max(state.examples[0].size(), state.examples[1].size()) >= enough;
  }

  Result<Refit> prepare_refit(const Timeline<T>& timeline, Resources resources) noexcept {
    State& state = *state_;
    state.last_refit_day = days(timeline);  // Also on failure: a host that obeys `refit_due` must not spin.
    Refit job;
    LOADCAST_TRY(job.trainings_.allocate(resources.memory(), ranges));
    for (std::size_t range = 0; range < ranges; ++range) {
      LOADCAST_TRY(job.trainings_[range].prepare(state.examples[range], days(timeline) - 3, state.row.size(),
                                                 state.options, resources));
    }
    return job;
  }

  Result<RefitOutcome> adopt(const Timeline<T>& /*timeline*/, Refit job) noexcept {
    state_->finished_refit_day = state_->last_refit_day;
    RefitOutcome outcome = RefitOutcome::declined;
    for (std::size_t range = 0; range < ranges; ++range) {
      if (job.trainings_[range].passed()) {
        state_->trained[range] = job.trainings_[range].take();
        outcome = RefitOutcome::adopted;
      }
    }
    return outcome;
  }

  void archive(Archive& archive) noexcept {
    State& state = *state_;
    using detail::required_section;
    required_section(archive, "edge", 1, state.ensemble);
    required_section(archive, "combiner", 1, state.combiner);
    required_section(archive, "examples", 1, state.pending, state.steps, state.finished_refit_day, state.examples);
    required_section(archive, "near", 1, state.trained[0]);
    required_section(archive, "far", 1, state.trained[1]);
    if (archive.loading()) {
      state.last_refit_day = state.finished_refit_day;
    }
  }

 private:
  /// What is kept of a forecast until its outcome is known.
  enum Note : std::uint8_t { note_value, note_unit, note_served, note_row };

  struct State {
    Options options;
    Slot near_leads = 0;
    Ensemble ensemble;
    Combiner combiner;
    detail::PendingForecasts<T> pending;
    std::array<detail::ExampleStore<T>, ranges> examples;
    std::array<detail::TrainedMembers<T>, ranges> trained;
    detail::Array<T> row;
    std::uint64_t steps = 0;  // Time is counted in readings, so that neither a gap nor a wrong clock ages anything.
    T last_refit_day = 0;
    T finished_refit_day = 0;  // This one is saved: a job under way is not, so it falls due again.
  };

  template <Real, Method>
  friend class Forecaster;

  Auto() = default;

  detail::Change change() const noexcept { return state_->ensemble.change(); }

  std::size_t range_of(Slot lead) const noexcept { return lead <= state_->near_leads ? 0 : 1; }

  T days(const Timeline<T>& timeline) const noexcept {
    return static_cast<T>(state_->steps) / static_cast<T>(timeline.site().steps_per_day());
  }

  /// The online blend and the trained members' forecasts. Those sleep in conditions that they are not trained on.
  typename Combiner::Values consult(const Timeline<T>& timeline, const typename Ensemble::Answer& answer,
                                    const typename Ensemble::Members::Cursor& cursor, bool remember) noexcept {
    State& state = *state_;
    const T unit = ExampleFeatures::unit(state.ensemble.members());
    if (!answer.ordinary || answer.changed || !answer.outlook.informed || !is_finite(answer.value) || unit <= 0 ||
        answer.lead > 2 * state.pending.leads().last() || days(timeline) < 5) {
      return {answer.value, missing<T>(), missing<T>()};
    }
    ExampleFeatures::write(timeline, state.ensemble, answer, cursor, state.row.data());
    const detail::TrainedMembers<T>& trained = state.trained[range_of(answer.lead)];
    const T trees = trained.trees.predict(state.row).value_or(missing<T>());
    const T network = trained.network.predict(state.row).value_or(missing<T>());
    const typename Combiner::Values forecasts{answer.value, answer.value + (unit * trees),
                                              answer.value + (unit * network)};
    if (const std::span<T> note = remember ? state.pending.write_at_lead(answer.lead, answer.target) : std::span<T>{};
        !note.empty()) {
      note[note_value] = answer.value;
      note[note_unit] = unit;
      note[note_served] = is_finite(trees) && is_finite(network) ? (trees + network) / 2 : 0;
      std::ranges::copy(state.row, &note[note_row]);
      state.combiner.remember(answer.lead, answer.target, forecasts);
    }
    return forecasts;
  }

  detail::Box<State> state_;
};

template <Real T>
inline constexpr bool detail::keeps_to_range<Auto<T>> = true;

}  // namespace loadcast::inline LOADCAST_ABI
