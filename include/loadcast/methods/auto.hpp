#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/detail/box.hpp>
#include <loadcast/methods/auto_options.hpp>
#include <loadcast/methods/detail/auto/base_blend.hpp>
#include <loadcast/methods/detail/auto/example_features.hpp>
#include <loadcast/methods/detail/auto/trained_members.hpp>
#include <loadcast/methods/detail/tiny/pretrained.hpp>
#include <loadcast/methods/method.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// The default method: a blend of `edge` and `tiny`, plus boosted trees and a network that learn where it goes wrong.
///
/// Those train on past forecasts as those were made, with the weather forecast of the time, so they meet in
/// training exactly what they meet in service. Without a refit, the blend serves alone.
template <Real T>
class Auto {
  using Ensemble = detail::OnlineEnsemble<T>;
  using ExampleFeatures = detail::ExampleFeatures<T>;
  using Blend = detail::BaseBlend<T>;
  using Combiner = detail::LeadCombiner<T, 3>;  // The base, the trees and the network.

  static constexpr std::size_t ranges = 2;  // The first hours, where the latest load rules, and the rest.
  static constexpr T least_days = 5;        // Before, the usual error is too unsure to serve as a unit.
  static constexpr T first_refit_day = 14;  // Each weekday has then been seen twice.
  static constexpr T shortest_wait = 7;     // Days between refits. While history is short they come sooner,
  static constexpr T history_per_wait = 6;  // whenever it has grown by a sixth.
  static constexpr T held_out_days = 3;     // Enough to notice a bad fit, and little to lose for training.
  static constexpr T huge_spreads = 8;      // Standard deviations of the load: more than a home's appliances give.
  static constexpr T largest_error = 20;    // In usual errors: one fault must not rule the test of a refit.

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
    return detail::bytes_for<State>(1) + Ensemble::memory_needed(site) + detail::Pretrained<T>::memory_needed(site) +
           Blend::memory_needed(site) + Combiner::memory_needed(site) +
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
    state.online_width = ExampleFeatures::online_width(site);
    state.near_leads = static_cast<Slot>(site.steps_in(std::chrono::hours(2)));
    state.pending = detail::PendingForecasts<T>(site, note_row + width);
    LOADCAST_TRY(state.ensemble.allocate(site, options.edge, memory));
    LOADCAST_TRY(state.pretrained.allocate(site, memory));
    LOADCAST_TRY(state.blend.allocate(site, memory));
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
    const detail::Change change = state.ensemble.change();
    hide_rare_load(ended, change);
    state.pretrained.learn(timeline);
    const T load = change.settled > 0 ? timeline.load(ended) / state.ensemble.unit() : missing<T>();
    state.blend.learn(ended, load, change);
    state.combiner.learn(ended, load);
    state.steps += is_finite(timeline.load(ended)) ? 1U : 0U;
    for (std::size_t node = 0; node < state.pending.leads().size(); ++node) {
      const std::span<const T> note = state.pending.take(node, ended);
      if (const T error = note.empty() ? missing<T>() : (load - note[note_value]) / note[note_unit]; is_finite(error)) {
        state.examples[range_of(state.pending.leads()[node])].offer(
            note.subspan(note_row),
            {std::clamp<T>(error, -largest_error, largest_error), note[note_served], days(timeline)});
      }
    }
  }

  void learn_stored(const Timeline<T>& timeline) noexcept {
    state_->ensemble.learn_stored(timeline);
    if (state_->pretrained_lacked) {
      state_->pretrained.learn(timeline);
    }
  }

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
    State& state = *state_;
    const T unit = state.ensemble.unit();
    state.pretrained.look_from(timeline);
    state.ensemble.predict(timeline, request, [&](std::size_t row, const auto& online, const auto& cursor) {
      const Base base = base_for(timeline, online, cursor.moment.time_of_day, request.rehearsal);
      const typename Combiner::Values forecasts = consult(timeline, base, cursor, request.rehearsal);
      const typename Combiner::Values weights = state.combiner.weights(online.position, forecasts);
      request.values[row] = unit * OnlineCombiner<T, 3>::blend(forecasts, weights);
      if (!request.spread.empty()) {
        request.spread[row] = unit * base.answer.spread;
      }
      const auto append = [&](MatrixView<T> cells, T factor, const std::array<T, 3>& more) {
        for (std::size_t at = 0; !cells.empty() && at < more.size(); ++at) {
          cells(row, Ensemble::Members::count + at) = factor * more[at];
        }
      };
      append(request.members, unit, {forecasts[1], forecasts[2], base.pretrained});
      append(request.weights, 1, {weights[1], weights[2], weights[0] * base.weights[Blend::pretrained]});
      for (std::size_t member = 0; !request.weights.empty() && member < Ensemble::Members::count; ++member) {
        request.weights(row, member) *= weights[0] * base.weights[Blend::online];
      }
    });
  }

  /// As those of `Tiny`.
  Status set_weights(std::span<const std::byte> file) noexcept { return state_->pretrained.set_weights(file); }
  std::uint32_t weights_id() const noexcept { return state_->pretrained.weights_id(); }
  std::uint32_t learned_weights_id() const noexcept { return state_->pretrained.learned_weights_id(); }

  std::span<const std::string_view> member_names() const noexcept {
    constexpr auto online = Ensemble::Members::names;
    static constexpr std::array<std::string_view, 7> names{online[0], online[1], online[2],   online[3],
                                                           "trees",   "network", "pretrained"};
    return names;
  }

  bool refit_due(const Timeline<T>& timeline) const noexcept {
    const State& state = *state_;
    const T longest = static_cast<T>(static_cast<std::int32_t>(state.options.refit_every.count())) / 86400;
    const T wait = std::min(longest, std::max<T>(state.last_refit_day / history_per_wait, shortest_wait));
    const std::size_t enough = std::min((2 * detail::MemberTraining<T>::least_rows) + 1, state.options.examples);
    return days(timeline) >= std::max<T>(state.last_refit_day + wait, first_refit_day) &&
           std::max(state.examples[0].size(), state.examples[1].size()) >= enough;
  }

  Result<Refit> prepare_refit(const Timeline<T>& timeline, Resources resources) noexcept {
    State& state = *state_;
    state.last_refit_day = days(timeline);  // Also on failure: a host that obeys `refit_due` must not spin.
    // An older file's examples lack the pretrained network's columns.
    const std::size_t columns = state.blend.phased_in() < 1 ? state.online_width : state.row.size();
    Refit job;
    LOADCAST_TRY(job.trainings_.allocate(resources.memory(), ranges));
    for (std::size_t range = 0; range < ranges; ++range) {
      LOADCAST_TRY(job.trainings_[range].prepare(state.examples[range], days(timeline) - held_out_days, columns,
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
    required_section(archive, "examples", 1, [&] {
      state.pending.archive_cells(archive, 0, note_row + state.online_width);
      archive(state.steps, state.finished_refit_day);
      for (detail::ExampleStore<T>& examples : state.examples) {
        examples.archive(archive, state.online_width);
      }
    });
    required_section(archive, "near", 1, state.trained[0]);
    required_section(archive, "far", 1, state.trained[1]);
    state.pretrained_lacked = !archive.section("pretrained", 1, state.pretrained, state.rare_load, state.blend, [&] {
      state.pending.archive_cells(archive, note_row + state.online_width, note_row + state.row.size());
      for (detail::ExampleStore<T>& examples : state.examples) {
        examples.archive_columns(archive, state.online_width, state.row.size());
      }
    });
    if (state.pretrained_lacked && state.steps > 0) {
      state.blend.phase_in_network();
    }
    if (archive.loading()) {
      state.last_refit_day = state.finished_refit_day;
      state.pretrained.hide(state.rare_load[0], state.rare_load[1]);
    }
  }

 private:
  /// What is kept of a forecast until its outcome is known.
  enum Note : std::uint8_t { note_value, note_unit, note_served, note_row };

  /// The blend of the online members and the pretrained network for one target, in the online members' unit.
  struct Base {
    typename Ensemble::Answer answer;
    T pretrained;
    typename Blend::Values weights;
    typename ExampleFeatures::Pretrained features;
  };

  struct State {
    Options options;
    Slot near_leads = 0;
    std::size_t online_width = 0;
    Ensemble ensemble;
    detail::Pretrained<T> pretrained;
    bool pretrained_lacked = false;   // In the file that was loaded.
    std::array<Slot, 2> rare_load{};  // From and to.
    Blend blend;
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

  /// The network would echo a rare, huge load for days. It sees one again once another has come.
  void hide_rare_load(Slot ended, const detail::Change& change) noexcept {
    auto& [from, to] = state_->rare_load;
    const detail::SpikeGuard<T>& guard = state_->ensemble.members().guard();
    if (change.since) {
      from = to = 0;
    } else if (change.settled > 0 && std::abs(guard.excess_after(0)) > huge_spreads * guard.spread()) {
      from = to == ended ? from : ended;
      to = ended + 1;
    }
    state_->pretrained.hide(from, to);
  }

  Base base_for(const Timeline<T>& timeline, const typename Ensemble::Answer& online, Duration time_of_day,
                bool remember) noexcept {
    State& state = *state_;
    const T per_unit = 1 / state.ensemble.unit();
    const bool blind = state.rare_load[1] == timeline.end();
    const auto [value, band] = blind ? typename detail::Pretrained<T>::Estimate{} : state.pretrained.at(online.target);
    const typename Blend::Values forecasts{online.value, per_unit * value};
    Base base{.answer = online,
              .pretrained = forecasts[Blend::pretrained],
              .weights = state.blend.weights(online.position, forecasts, days(timeline)),
              .features = {(per_unit * value) - online.value, per_unit * band.below, per_unit * band.above}};
    base.answer.value = OnlineCombiner<T, 2>::blend(forecasts, base.weights);
    if (remember && online.ordinary) {
      state.blend.remember(online.lead, online.target, forecasts);
    }
    if (const T width = per_unit * (band.below + band.above); is_finite(value) && !online.changed && online.ordinary) {
      base.answer.spread *= state.blend.spread(online.position, time_of_day, width);
      if (remember && online.position.along == 0) {
        state.blend.learn_width(online.position.node, time_of_day, width, state.pending.hours(online.position.node));
      }
    }
    return base;
  }

  /// The base and the trained members' forecasts. Those sleep in conditions that they are not trained on.
  typename Combiner::Values consult(const Timeline<T>& timeline, const Base& base,
                                    const typename Ensemble::Members::Cursor& cursor, bool remember) noexcept {
    State& state = *state_;
    const typename Ensemble::Answer& answer = base.answer;
    const T unit = ExampleFeatures::unit(state.ensemble.members());
    if (!answer.ordinary || answer.changed || !answer.outlook.informed || !is_finite(answer.value) || unit <= 0 ||
        answer.lead > 2 * state.pending.leads().last() || days(timeline) < least_days) {
      return {answer.value, missing<T>(), missing<T>()};
    }
    ExampleFeatures::write(timeline, state.ensemble, answer, cursor, base.features, state.row.data());
    const auto [trees, network] = state.trained[range_of(answer.lead)].predict(state.row);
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

#include <loadcast/core/detail/restore_macros.inc>
