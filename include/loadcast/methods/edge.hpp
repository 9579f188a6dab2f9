#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <array>
#include <cstddef>
#include <loadcast/core/detail/box.hpp>
#include <loadcast/methods/detail/edge/online_ensemble.hpp>
#include <loadcast/methods/edge_options.hpp>
#include <loadcast/methods/method.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

/// The method for small devices. It learns from each reading, in fixed memory, and never needs a refit.
template <Real T>
class Edge {
  using Ensemble = detail::OnlineEnsemble<T>;

 public:
  using Scalar = T;
  using Options = EdgeOptions;
  static constexpr std::string_view name = "edge";

  static std::size_t history(const Site& /*site*/, const Options& /*options*/) noexcept { return 1; }

  static std::size_t memory_needed(const Site& site, const Options& /*options*/) noexcept {
    return detail::bytes_for<Ensemble>(1) + Ensemble::memory_needed(site);
  }

  static Result<Edge> create(const Site& site, const Options& options, Resources resources) noexcept {
    Edge edge;
    LOADCAST_TRY(edge.ensemble_.allocate(resources.memory()));
    LOADCAST_TRY(edge.ensemble_->allocate(site, options, resources.memory()));
    return edge;
  }

  void learn(const Timeline<T>& timeline) noexcept { ensemble_->learn(timeline); }
  void learn_stored(const Timeline<T>& timeline) noexcept { ensemble_->learn_stored(timeline); }
  void learn_late(const Timeline<T>& timeline, Slot slot) noexcept { ensemble_->learn_late(timeline, slot); }

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    ensemble_->predict(timeline, request, [](const auto&...) {});
  }

  std::span<const std::string_view> member_names() const noexcept { return Ensemble::Members::names; }

  void archive(Archive& archive) noexcept { archive(*ensemble_); }

 private:
  template <Real, Method>
  friend class Forecaster;

  Edge() = default;

  detail::Change change() const noexcept { return ensemble_->change(); }

  detail::Box<Ensemble> ensemble_;
};

template <Real T>
inline constexpr bool detail::keeps_to_range<Edge<T>> = true;

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
