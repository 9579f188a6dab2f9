#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/ensembles/detail/pending_forecasts.hpp>
#include <loadcast/ensembles/online_combiner.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// An OnlineCombiner for each lead, trained on the Forecaster's verification forecasts.
template <Real T, std::size_t N>
class LeadCombiner {
 public:
  using Values = std::array<T, N>;

  static std::size_t memory_needed(const Site& site) noexcept {
    const PendingForecasts<T> pending(site, N);
    return pending.memory_needed() + bytes_for<OnlineCombiner<T, N>>(pending.leads().size());
  }

  LOADCAST_COLD Status allocate(const Site& site, Memory& memory) noexcept {
    pending_ = PendingForecasts<T>(site, N);
    LOADCAST_TRY(pending_.allocate(memory));
    LOADCAST_TRY(by_lead_.allocate(memory, leads().size()));
    for (std::size_t node = 0; node < by_lead_.size(); ++node) {
      by_lead_[node] = OnlineCombiner<T, N>(pending_.hours(node));
    }
    return {};
  }

  const LeadGrid& leads() const noexcept { return pending_.leads(); }

  /// Scores the pending forecasts of an interval, and shows each to `scored(node, hours, members, combiner)`.
  template <class Scored>
  void learn(Slot ended, T load, const Scored& scored) noexcept {
    for (std::size_t node = 0; node < by_lead_.size(); ++node) {
      if (const std::span<const T> note = pending_.take(node, ended); !note.empty() && is_finite(load)) {
        Values members;
        std::copy_n(note.begin(), N, members.begin());
        scored(node, pending_.hours(node), members, by_lead_[node]);
        by_lead_[node].update(members, load);
      }
    }
  }

  void learn(Slot ended, T load) noexcept {
    learn(ended, load, [](const auto&...) {});
  }

  void remember(Slot lead, Slot target, const Values& members) noexcept {
    const std::span<T> note = pending_.write_at_lead(lead, target);
    std::copy_n(members.begin(), note.size(), note.begin());
  }

  Values weights(const LeadGrid::Position<T>& lead, const Values& members) const noexcept {
    Values out = by_lead_[lead.node].weights(members);
    if (lead.along > 0) {
      const Values far = by_lead_[lead.next].weights(members);
      for (std::size_t member = 0; member < N; ++member) {
        out[member] += lead.along * (far[member] - out[member]);
      }
    }
    return out;
  }

  void archive(Archive& archive) noexcept { archive(pending_, by_lead_.span()); }

 private:
  PendingForecasts<T> pending_;
  Array<OnlineCombiner<T, N>> by_lead_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
