#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/methods/detail/edge/online_members.hpp>
#include <loadcast/methods/detail/lead_combiner.hpp>
#include <loadcast/methods/edge_options.hpp>
#include <loadcast/methods/method.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The online members, blended by lead: all of `edge`, and the ground that `auto` builds on.
template <Real T>
class OnlineEnsemble {
 public:
  using Members = OnlineMembers<T>;
  using Values = typename Members::Values;

  /// The forecast of one target, and how it came about.
  struct Answer {
    Slot target = 0;
    Slot lead = 0;
    LeadGrid::Position<T> position{};
    typename Members::Outlook outlook{};
    Values weights{};
    T value = 0;
    T spread = 1;
    bool ordinary = true;  ///< False in an abnormal period.
  };

  static std::size_t memory_needed(const Site& site) noexcept {
    return Members::memory_needed(site) + Combiner::memory_needed(site) +
           bytes_for<Lack>(LeadGrid(site.horizon_steps()).size());
  }

  Status allocate(const Site& site, const EdgeOptions& options, Memory& memory) noexcept {
    LOADCAST_TRY(members_.allocate(site, options, memory));
    LOADCAST_TRY(combiner_.allocate(site, memory));
    return lack_.allocate(memory, combiner_.leads().size());
  }

  void learn(const Timeline<T>& timeline) noexcept {
    members_.learn(timeline);
    const T load = timeline.load(timeline.end() - 1);
    combiner_.learn(timeline.end() - 1, load, [&](std::size_t node, T hours, Values forecasts, const auto& combiner) {
      if (is_finite(forecasts[Members::linear])) {
        lack_[node].informed.add(std::abs(load - combiner.combine(forecasts)), hours, 24 * 30);
        forecasts[Members::linear] = forecasts[Members::adaptive] = missing<T>();
        lack_[node].uninformed.add(std::abs(load - combiner.combine(forecasts)), hours, 24 * 30);
      }
    });
  }

  /// Answers the request's targets in turn. `visit(row, answer, cursor)` may then refine each row.
  template <class Visit>
  void predict(const Timeline<T>& timeline, const Request<T>& request, const Visit& visit) noexcept {
    typename Members::Cursor cursor = members_.cursor();
    for (std::size_t row = 0; row < request.targets.size(); ++row) {
      const Answer answer = answer_for(timeline, request.targets[row], cursor);
      if (request.rehearsal && answer.ordinary) {
        combiner_.remember(answer.lead, answer.target, answer.outlook.corrected);
      }
      request.values[row] = answer.value;
      if (!request.spread.empty()) {
        request.spread[row] = answer.spread;
      }
      if (!request.members.empty()) {
        std::ranges::copy(answer.outlook.corrected, request.members.row(row).begin());
      }
      if (!request.weights.empty()) {
        std::ranges::copy(answer.weights, request.weights.row(row).begin());
      }
      if (!request.parts.empty()) {
        request.parts[row] = members_.explain(answer.outlook, cursor);
      }
      visit(row, answer, cursor);
    }
  }

  const Members& members() const noexcept { return members_; }

  void archive(Archive& archive) noexcept {
    archive(members_);
    required_section(archive, "combiner", 1, combiner_, lack_.span());
  }

 private:
  using Combiner = LeadCombiner<T, Members::count>;

  /// The error with every member, and with only those that need no input: what a lack of inputs would cost.
  struct Lack {
    FadingMean<T> informed;
    FadingMean<T> uninformed;

    T ratio() const noexcept {
      return informed.value > 0 ? std::clamp<T>(uninformed.value / informed.value, T{1.05F}, 10) : T{1.2F};
    }
    void archive(Archive& archive) noexcept { archive(informed, uninformed); }
  };

  Answer answer_for(const Timeline<T>& timeline, Slot target, typename Members::Cursor& cursor) noexcept {
    Answer answer{.target = target, .lead = target - timeline.latest()};
    answer.position = combiner_.leads().template locate<T>(answer.lead);
    answer.outlook = members_.look(timeline, target, cursor);
    answer.weights = combiner_.weights(answer.position, answer.outlook.corrected);
    answer.value = OnlineCombiner<T, Members::count>::blend(answer.outlook.corrected, answer.weights);
    if (!answer.outlook.informed) {
      const T near = lack_[answer.position.node].ratio();
      answer.spread = near + (answer.position.along * (lack_[answer.position.next].ratio() - near));
    }
    answer.ordinary = !timeline.abnormal(target);
    return answer;
  }

  Members members_;
  Combiner combiner_;
  Array<Lack> lack_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
