#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/methods/detail/pool/lead_pool.hpp>
#include <loadcast/models/detail/kernel/point_set.hpp>
#include <loadcast/models/detail/trees/forest_model.hpp>

namespace loadcast::inline LOADCAST_ABI::detail {

/// The most that a member holds once it is fitted. For a small model, all that its fit takes stands in.
template <class Model>
std::size_t fitted_bytes(typename Model::Options options, std::size_t rows, std::size_t width) noexcept {
  using T = typename Model::Scalar;
  if constexpr (requires { options.max_depth; }) {
    const ForestPlan plan = ForestPlan::of(options);
    return PackedTrees<T>::memory_needed(plan.trees, plan.trees * plan.limits(rows).nodes(), width) +
           bytes_for<T>(width);
  } else if constexpr (requires { options.cache_bytes; }) {
    return Expansion<T>::memory_needed(rows, width);
  } else if constexpr (requires { options.max_centres; }) {
    const std::size_t centres = std::min(options.max_centres, rows);
    return Expansion<T>::memory_needed(centres, width) + bytes_for<T>(Panels<T>::padded(centres));
  } else if constexpr (requires(Model model) { model.coefficients(); }) {
    return 3 * bytes_for<T>(width);  // The coefficients, and the columns' means and spreads.
  } else if constexpr (requires { options.training; }) {
    options.training = decltype(options.training)::adam;  // It has no Hessian.
    return Model::memory_needed(options, 1, width);
  } else {
    return Model::memory_needed(options, rows, width);
  }
}

/// What a pool's members take in an Arena, each at the most costly corner of its space.
template <class Recipe>
struct MemberMemory {
  std::size_t fit = 0;      ///< The largest fit.
  std::size_t trial = 0;    ///< The largest fit of a member that is tuned.
  std::size_t largest = 0;  ///< The largest fitted member.
  std::size_t all = 0;      ///< All fitted members.

  MemberMemory(const Site& site, const typename Recipe::Options& options, std::size_t rows,
               std::size_t workers) noexcept {
    for (std::size_t member = 0; member < Recipe::member_names.size(); ++member) {
      const std::size_t width = Recipe::Layout::max_columns(member, site, options);
      const ParameterSpace space = Recipe::space(member, options);
      std::size_t kept = 0;
      for (std::size_t corner = 0; corner < std::size_t{1} << space.size(); ++corner) {
        ParameterPoint point;
        for (std::size_t axis = 0; axis < space.size(); ++axis) {
          point.values[axis] = ((corner >> axis) & 1U) != 0 ? space[axis].high : space[axis].low;
        }
        Recipe::with_model(member, point, options, [&]<class Model>(const typename Model::Options& chosen) {
          const std::size_t bytes = bytes_for<Model>(1) + Model::memory_needed(chosen, rows, width, workers);
          fit = std::max(fit, bytes);
          trial = options.trials > 0 && space.size() > 0 ? std::max(trial, bytes) : trial;
          kept = std::max(kept, bytes_for<Model>(1) + fitted_bytes<Model>(chosen, rows, width));
        });
      }
      largest = std::max(largest, kept);
      all += kept;
    }
  }

  /// Room for any member's model file, which holds no more than the member does, but for its names and options.
  std::size_t file() const noexcept { return largest + 1024; }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
