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

  /// The weights at two neighbouring nodes while all members are awake, which the leads between them share.
  struct Stretch {
    std::size_t node = LeadGrid::capacity;
    std::size_t next = 0;
    Values first{};
    Values last{};
  };

  /// The blend at one lead of a forecast, and its `weights`. Each forecast starts with a new `stretch`.
  T blend(const LeadGrid::Position<T>& lead, const Values& members, Values& out, Stretch& stretch) const noexcept {
    if (stretch.node != lead.node || (stretch.next != lead.next && lead.along > 0)) {
      stretch.node = lead.node;
      stretch.next = lead.next;
      stretch.first = by_lead_[lead.node].weights({});
      stretch.last = lead.along > 0 ? by_lead_[lead.next].weights({}) : stretch.first;
    }
    T sum = 0;
    for (std::size_t member = 0; member < N; ++member) {
      out[member] = stretch.first[member] + (lead.along * (stretch.last[member] - stretch.first[member]));
      sum += out[member] * members[member];
    }
    if (is_finite(sum)) {
      return sum;
    }
    out = weights(lead, members);
    return OnlineCombiner<T, N>::blend(members, out);
  }

  void archive(Archive& archive) noexcept { archive(pending_, by_lead_.span()); }

 private:
  PendingForecasts<T> pending_;
  Array<OnlineCombiner<T, N>> by_lead_;
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
