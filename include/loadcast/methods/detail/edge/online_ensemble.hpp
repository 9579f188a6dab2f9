#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/methods/detail/edge/change_follower.hpp>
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

  /// The forecast of one target, and how it came about. All is in the members' unit: see `unit()`.
  struct Answer {
    Slot target = 0;
    Slot lead = 0;
    LeadGrid::Position<T> position{};
    typename Members::Outlook outlook{};
    Values weights{};
    T value = 0;
    T spread = 1;
    bool ordinary = true;  ///< False in an abnormal period.
    bool changed = false;  ///< The forecast rests on the days since a change.
  };

  static std::size_t memory_needed(const Site& site) noexcept {
    return Members::memory_needed(site) + ChangeFollower<T>::memory_needed(site) + Combiner::memory_needed(site) +
           bytes_for<Lack>(LeadGrid(site.horizon_steps()).size());
  }

  Status allocate(const Site& site, const EdgeOptions& options, Memory& memory) noexcept {
    LOADCAST_TRY(members_.allocate(site, options, memory));
    LOADCAST_TRY(follower_.allocate(site, memory));
    LOADCAST_TRY(combiner_.allocate(site, memory));
    return lack_.allocate(memory, combiner_.leads().size());
  }

  void learn(const Timeline<T>& timeline) noexcept {
    const Slot slot = timeline.end() - 1;
    const T unit = follower_.unit();
    const T load = timeline.load(slot) / unit;
    const typename Members::Lesson lesson = members_.lesson(timeline, slot);
    if (is_finite(load - lesson.expected)) {
      follower_.learn(timeline, target_of(lesson.cursor, lesson.expected), lesson.cursor.moment.time_of_day,
                      members_.guard());
      if (follower_.new_shape()) {
        return members_.take_shape(timeline, std::max(follower_.log().oldest(), timeline.begin()), unit);
      }
    } else if (is_finite(load)) {
      follower_.catch_up(load);
      follower_.log().append(slot);
    }
    if (!is_finite(load) || !follower_.accepts(timeline, slot) || follower_.unit() != unit) {
      return members_.pass_over(lesson);
    }
    const T learned = members_.learn(timeline.grid(), lesson, load);
    if (auto* const entry = follower_.log().find(slot)) {
      entry->learned = learned;
    }
    combiner_.learn(slot, load, [&](std::size_t node, T hours, Values forecasts, const auto& combiner) {
      if (is_finite(forecasts[Members::linear])) {
        lack_[node].informed.add(std::abs(load - combiner.combine(forecasts)), hours, Lack::memory_hours);
        forecasts[Members::linear] = forecasts[Members::adaptive] = missing<T>();
        lack_[node].uninformed.add(std::abs(load - combiner.combine(forecasts)), hours, Lack::memory_hours);
      }
    });
  }

  void learn_stored(const Timeline<T>& timeline) noexcept {
    if (const T load = timeline.load(timeline.latest()); follower_lacked_ && is_finite(load)) {
      follower_.catch_up(load);
    }
  }

  /// Learns a load that came late, or was corrected. Where one was withdrawn, the forecast takes its place.
  /// Returns how far a load that it had learned has moved, or missing.
  LOADCAST_COLD T learn_late(const Timeline<T>& timeline, Slot slot) noexcept {
    auto* const entry = follower_.log().find(slot);
    if (entry == nullptr || timeline.abnormal(slot)) {
      return missing<T>();
    }
    typename Members::Lesson lesson = members_.lesson(timeline, slot);
    entry->expected = is_finite(entry->expected) ? entry->expected : lesson.expected * unit();
    lesson.expected = entry->expected / unit();
    follower_.log().note_day(lesson.cursor.moment.date, lesson.cursor.day.off());
    const T before = entry->learned;
    const T load = timeline.load(slot);
    if (is_finite(before) ? is_finite(lesson.expected) : is_finite(load) && follower_.accepts(timeline, slot)) {
      entry->learned = members_.learn_late(lesson, is_finite(load) ? load / unit() : lesson.expected, before);
    }
    return entry->learned - before;
  }

  /// Answers the request's targets in turn. `visit(row, answer, cursor)` may then refine each row.
  template <class Visit>
  void predict(const Timeline<T>& timeline, const Request<T>& request, const Visit& visit) noexcept {
    typename Members::Cursor cursor = members_.cursor();
    typename Combiner::Stretch stretch;
    for (std::size_t row = 0; row < request.targets.size(); ++row) {
      Answer answer = answer_for(timeline, request.targets[row], cursor, stretch);
      if (request.rehearsal && answer.ordinary && !follower_.pauses_learning()) {
        combiner_.remember(answer.lead, answer.target, answer.outlook.corrected);
      }
      if (follower_.active()) {
        follow_change(timeline, cursor, answer);
      }
      request.values[row] = unit() * answer.value;
      if (!request.spread.empty()) {
        request.spread[row] = unit() * answer.spread;
      }
      if (!request.members.empty()) {
        std::ranges::transform(answer.outlook.corrected, request.members.row(row).begin(),
                               [&](T value) { return unit() * value; });
      }
      if (!request.weights.empty()) {
        std::ranges::copy(answer.weights, request.weights.row(row).begin());
      }
      if (!request.parts.empty()) {
        const LinearParts<T> parts = members_.explain(answer.outlook, cursor);
        request.parts[row] = {unit() * parts.calendar, unit() * parts.weather, unit() * parts.recent_load};
      }
      visit(row, answer, cursor);
    }
  }

  const Members& members() const noexcept { return members_; }
  Change change() const noexcept { return follower_.change(); }

  /// The meter's unit over the members', which a lasting change of level or unit has moved from 1.
  T unit() const noexcept { return follower_.unit(); }

  void archive(Archive& archive) noexcept {
    archive(members_);
    required_section(archive, "combiner", 1, combiner_, lack_.span());
    follower_lacked_ = !archive.section("change", 1, follower_);
  }

 private:
  using Combiner = LeadCombiner<T, Members::count>;

  /// The error with every member, and with only those that need no input: what a lack of inputs would cost.
  struct Lack {
    static constexpr T memory_hours = 24 * 30;  // The weather's worth changes with the season.
    static constexpr T at_first = T{1.2F};      // About what it is worth at most sites.
    static constexpr T least = T{1.05F};        // A host should see that something lacks,
    static constexpr T most = 10;               // and still get a band that it can use.

    FadingMean<T> informed;
    FadingMean<T> uninformed;

    T ratio() const noexcept {
      return informed.value > 0 ? std::clamp<T>(uninformed.value / informed.value, least, most) : at_first;
    }
    void archive(Archive& archive) noexcept { archive(informed, uninformed); }
  };

  Answer answer_for(const Timeline<T>& timeline, Slot target, typename Members::Cursor& cursor,
                    typename Combiner::Stretch& stretch) noexcept {
    const Slot lead = target - timeline.latest();
    const LeadGrid::Position<T> position = combiner_.leads().template locate<T>(lead);
    Answer answer{.target = target,
                  .lead = lead,
                  .position = position,
                  .outlook = members_.look(timeline, target, position, cursor)};
    answer.value = combiner_.blend(answer.position, answer.outlook.corrected, answer.weights, stretch);
    if (!answer.outlook.informed) {
      const T near = lack_[answer.position.node].ratio();
      answer.spread = near + (answer.position.along * (lack_[answer.position.next].ratio() - near));
    }
    answer.ordinary = !timeline.abnormal(target);
    return answer;
  }

  typename ChangeFollower<T>::Target target_of(const typename Members::Cursor& cursor, T expected) const noexcept {
    return {.slot = cursor.slot, .date = cursor.moment.date, .off = cursor.day.off(), .expected = unit() * expected};
  }

  /// The member `profile` becomes that of the days since the change, and has all the weight.
  LOADCAST_NOINLINE void follow_change(const Timeline<T>& timeline, const typename Members::Cursor& cursor,
                                       Answer& answer) const noexcept {
    const T expected = answer.outlook.plain[answer.outlook.informed ? Members::linear : Members::no_weather];
    if (!is_finite(expected)) {
      return;
    }
    const auto followed = follower_.forecast(timeline, target_of(cursor, expected), members_.guard());
    answer.changed = true;
    answer.value = followed.value / unit();
    answer.spread *= followed.spread / unit();
    answer.outlook.corrected = answer.outlook.plain;
    answer.outlook.corrected[Members::profile] = answer.value;
    answer.weights = {};
    answer.weights[Members::profile] = 1;
  }

  Members members_;
  ChangeFollower<T> follower_;
  bool follower_lacked_ = false;  // In the file that was loaded.
  Combiner combiner_;
  Array<Lack> lack_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
