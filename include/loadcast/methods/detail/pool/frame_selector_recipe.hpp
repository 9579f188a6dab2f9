#pragma once

#include <array>
#include <cstddef>
#include <loadcast/methods/detail/pool/calendar_frames.hpp>
#include <loadcast/methods/detail/pool/frame_selector_layout.hpp>
#include <loadcast/methods/detail/pool/pool_method.hpp>
#include <loadcast/methods/frame_selector_options.hpp>
#include <loadcast/models/bayesian_ridge.hpp>
#include <loadcast/models/decision_tree.hpp>
#include <loadcast/models/elastic_net.hpp>
#include <loadcast/models/extra_trees.hpp>
#include <loadcast/models/gradient_boosting.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/linear_svr.hpp>
#include <loadcast/models/nearest_neighbours.hpp>
#include <loadcast/models/random_forest.hpp>
#include <loadcast/models/svr.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T>
struct FrameSelectorRecipe {
  using Scalar = T;
  using Options = FrameSelectorOptions;
  using Layout = FrameSelectorLayout<T>;
  using Rule = CalendarFrames<T>;
  static constexpr std::string_view name = "frame-selector";
  static constexpr Gaps training_gaps = Gaps::from_past;  // Else one gap would spoil a week of rows.

  enum Member : std::uint8_t {
    linear,
    bayesian_ridge,
    elastic_net,
    linear_svr,
    svr,
    tree,
    forest,
    extra_trees,
    boosting,
    neighbours
  };
  static constexpr std::array<std::string_view, 10> member_names{
      "linear", "bayesian-ridge", "elastic-net", "linear-svr", "svr",
      "tree",   "forest",         "extra-trees", "boosting",   "neighbours"};

  /// A day ahead, as in the paper; for longer horizons also 2, 4, 7 and more days.
  static PoolLeads leads(const Site& site) noexcept {
    PoolLeads leads;
    for (const Slot days : {1, 2, 4, 7, 15}) {
      leads.add(days * static_cast<Slot>(site.steps_per_day()), site);
    }
    return leads;
  }

  static void clean(TimelineWriter<T>& /*timeline*/, Slot /*first*/, const Options& /*options*/) noexcept {}

  /// Calls `use<Model>(options)` for a member. The forests' 50 trees are the paper's. Tolerances are looser and
  /// iterations fewer than the models' own defaults, since a tuning fits each member many times.
  template <class Use>
  static auto with_model(std::size_t member, const ParameterPoint& at, const Options& options,
                         const Use& use) noexcept {
    const std::uint64_t seed = options.seed;
    switch (member) {
      case linear:
        return use.template operator()<Linear<T>>({});
      case bayesian_ridge:
        return use.template operator()<BayesianRidge<T>>({.weight_prior = at[0]});
      case elastic_net:
        return use.template operator()<ElasticNet<T>>(
            {.penalty = at[0], .l1_ratio = at[1], .tolerance = 1e-4, .max_iterations = 2000});
      case linear_svr:
        return use.template operator()<LinearSvr<T>>({.c = at[0], .tolerance = 1e-2, .max_epochs = 100, .seed = seed});
      case svr:
        return use.template operator()<Svr<T>>(
            {.c = at[0], .gamma = at[1], .tolerance = 1e-2, .cache_bytes = svr_cache_bytes(options.max_rows)});
      case tree:
        return use.template operator()<DecisionTree<T>>(
            {.max_depth = at.count(0), .min_leaf_rows = at.count(1), .seed = seed});
      case forest:
        return use.template operator()<RandomForest<T>>({.trees = 50, .column_fraction = at[0], .seed = seed});
      case extra_trees:
        return use.template operator()<ExtraTrees<T>>(
            {.trees = 50, .min_leaf_rows = 3, .column_fraction = at[0], .seed = seed});
      case boosting:
        return use.template operator()<GradientBoosting<T>>(
            {.trees = 150, .learning_rate = at[0], .max_depth = at.count(1), .column_fraction = 0.5, .seed = seed});
      default:
        return use.template operator()<NearestNeighbours<T>>({.neighbours = at.count(0)});
    }
  }

  /// Narrow ranges around `untuned`, since few points are drawn from them. Least squares has nothing to tune.
  static ParameterSpace space(std::size_t member, const Options& /*options*/) noexcept {
    constexpr std::array<ParameterSpace, 10> spaces{{
        {},
        {Parameter::logarithmic(1e-6, 1e-2)},
        {Parameter::logarithmic(3e-4, 0.1), Parameter::linear(0.1, 1)},
        {Parameter::logarithmic(1e-3, 0.3)},
        {Parameter::logarithmic(0.3, 10), Parameter::logarithmic(0.002, 0.05)},
        {Parameter::integer(4, 14), Parameter::integer(5, 30)},
        {Parameter::linear(0.1, 0.6)},
        {Parameter::linear(0.2, 0.8)},
        {Parameter::logarithmic(0.03, 0.2), Parameter::integer(3, 6)},
        {Parameter::integer(5, 20)},
    }};
    return spaces[member];
  }

  static ParameterPoint untuned(std::size_t member) noexcept {
    constexpr std::array<std::array<double, 2>, 10> points{
        {{}, {1e-6}, {0.01, 0.5}, {0.02}, {2, 0.01}, {8, 15}, {0.33}, {0.5}, {0.08, 5}, {10}}};
    return {{points[member][0], points[member][1]}};
  }

  /// Fails, harmlessly, where there is nothing to tune.
  static Result<SearchSummary> search(std::size_t member, Objective objective, const Options& options,
                                      Resources resources) noexcept {
    return random_search(space(member, options), objective, {.trials = options.trials, .seed = options.seed + member},
                         resources);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
