#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/ensembles/detail/rehearsals.hpp>
#include <loadcast/ensembles/online_combiner.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// An OnlineCombiner for each lead, trained on the Forecaster's rehearsals.
template <Real T, std::size_t N>
class LeadCombiner {
 public:
  using Values = std::array<T, N>;

  static std::size_t memory_needed(const Site& site) noexcept {
    const Rehearsals<T> rehearsals(site, N);
    return rehearsals.memory_needed() + bytes_for<OnlineCombiner<T, N>>(rehearsals.ladder().size());
  }

  Status allocate(const Site& site, Memory& memory) noexcept {
    rehearsals_ = Rehearsals<T>(site, N);
    LOADCAST_TRY(rehearsals_.allocate(memory));
    LOADCAST_TRY(rungs_.allocate(memory, ladder().size()));
    for (std::size_t rung = 0; rung < rungs_.size(); ++rung) {
      rungs_[rung] = OnlineCombiner<T, N>(rehearsals_.hours(rung));
    }
    return {};
  }

  const LeadLadder& ladder() const noexcept { return rehearsals_.ladder(); }

  /// Scores the rehearsals of an interval, and shows each to `scored(rung, hours, members, combiner)`.
  template <class Scored>
  void learn(Slot ended, T load, const Scored& scored) noexcept {
    for (std::size_t rung = 0; rung < rungs_.size(); ++rung) {
      if (const std::span<const T> note = rehearsals_.take(rung, ended); !note.empty() && is_finite(load)) {
        Values members;
        std::copy_n(note.begin(), N, members.begin());
        scored(rung, rehearsals_.hours(rung), members, rungs_[rung]);
        rungs_[rung].update(members, load);
      }
    }
  }

  void learn(Slot ended, T load) noexcept {
    learn(ended, load, [](const auto&...) {});
  }

  void remember(Slot lead, Slot target, const Values& members) noexcept {
    const std::span<T> note = rehearsals_.write_at_lead(lead, target);
    std::copy_n(members.begin(), note.size(), note.begin());
  }

  Values weights(const LeadLadder::Position<T>& lead, const Values& members) const noexcept {
    Values out = rungs_[lead.rung].weights(members);
    if (lead.along > 0) {
      const Values far = rungs_[lead.next].weights(members);
      for (std::size_t member = 0; member < N; ++member) {
        out[member] += lead.along * (far[member] - out[member]);
      }
    }
    return out;
  }

  void archive(Archive& archive) noexcept { archive(rehearsals_, rungs_.span()); }

 private:
  Rehearsals<T> rehearsals_;
  Array<OnlineCombiner<T, N>> rungs_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
