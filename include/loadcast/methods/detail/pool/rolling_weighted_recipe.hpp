#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/methods/detail/pool/median_cleaning.hpp>
#include <loadcast/methods/detail/pool/pool_method.hpp>
#include <loadcast/methods/detail/pool/rolling_weighted_layout.hpp>
#include <loadcast/methods/rolling_weighted_options.hpp>
#include <loadcast/models/lasso.hpp>
#include <loadcast/models/linear.hpp>
#include <loadcast/models/mlp.hpp>
#include <loadcast/models/random_forest.hpp>
#include <loadcast/models/rbf_network.hpp>
#include <loadcast/models/svr.hpp>
#include <loadcast/tuning/bayesian_search.hpp>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI::detail {

template <Real T>
struct RollingWeightedRecipe {
  using Scalar = T;
  using Options = RollingWeightedOptions;
  using Layout = RollingWeightedLayout<T>;
  static constexpr std::string_view name = "rolling-weighted";
  static constexpr Gaps training_gaps = Gaps::kept;

  enum Member : std::uint8_t { linear, sparse, svr, forest, mlp, rbf };
  static constexpr std::array<std::string_view, 6> member_names{"linear", "sparse", "svr", "forest", "mlp", "rbf"};

  /// The paper's 1, 4, 8, 12, 24 and 96 steps, as shares of the horizon.
  static PoolLeads leads(const Site& site) noexcept {
    PoolLeads leads;
    leads.add(1, site);
    for (const Slot share : {4, 8, 12, 24, 96}) {
      leads.add(((share * static_cast<Slot>(site.horizon_steps())) + 48) / 96, site);
    }
    return leads;
  }

  static void clean(TimelineWriter<T>& timeline, Slot first, const Options& options) noexcept {
    const double deviation = load_deviation(timeline, first);
    if (options.flat_limit * deviation > 0) {
      drop_flat_stretches(timeline, first, options.flat_limit * deviation);
    }
    if (options.outlier_limit * deviation > 0) {
      drop_outliers(timeline, first, options.outlier_limit * deviation);
    }
  }

  /// Calls `use<Model>(options)` for a member. The lasso's penalty, the 15 trees and the layers are the paper's. The
  /// `l2` are slight, to steady the solvers; the SVR's tolerance and the MLP's patience are short, to save time.
  template <class Use>
  static auto with_model(std::size_t member, const ParameterPoint& at, const Options& options,
                         const Use& use) noexcept {
    switch (member) {
      case linear:
        return use.template operator()<Linear<T>>({});
      case sparse:
        return use.template operator()<Lasso<T>>({.penalty = 0.01});
      case svr:
        return use.template operator()<Svr<T>>({.c = at[0],
                                                .epsilon = at[1],
                                                .gamma = at[2],
                                                .tolerance = 1e-2,
                                                .cache_bytes = svr_cache_bytes(options.max_rows)});
      case forest:
        return use.template operator()<RandomForest<T>>({.trees = 15, .seed = options.seed});
      case mlp:
        return use.template operator()<Mlp<T>>({.hidden = {20, 10},
                                                .activation = Activation::tanh,
                                                .training = MlpTraining::levenberg_marquardt,
                                                .l2 = 1e-3,
                                                .max_epochs = options.mlp_epochs,
                                                .patience = std::clamp<std::size_t>(options.mlp_epochs / 4, 2, 6),
                                                .incremental = false,
                                                .seed = options.seed + at.count(0)});
      default:
        return use.template operator()<RbfNetwork<T>>(
            {.fuzzy_sets = at.count(0), .max_centres = options.max_centres, .l2 = 1e-5});
    }
  }

  /// Empty for a member without tuning. The MLP's one parameter is its start. The fuzzy sets are the paper's, and the
  /// SVR's ranges lie about `untuned`, for standardised data.
  static ParameterSpace space(std::size_t member, const Options& options) noexcept {
    if (member == svr) {
      return {Parameter::logarithmic(0.1, 10), Parameter::logarithmic(0.03, 0.5), Parameter::logarithmic(0.003, 0.3)};
    }
    if (member == rbf) {
      return {{.low = 4, .high = 15, .whole = true, .grid_points = options.fuzzy_set_trials}};
    }
    if (member == mlp && options.mlp_starts > 1) {
      return {Parameter::integer(0, static_cast<int>(options.mlp_starts) - 1)};
    }
    return {};
  }

  static ParameterPoint untuned(std::size_t member) noexcept {
    return member == svr ? ParameterPoint{{1, 0.1, 0.03}} : ParameterPoint{{member == rbf ? 6.0 : 0.0}};
  }

  /// Fails, harmlessly, where there is nothing to tune.
  static Result<SearchSummary> search(std::size_t member, Objective objective, const Options& options,
                                      Resources resources) noexcept {
    const ParameterSpace tried = options.trials == 0 ? ParameterSpace{} : space(member, options);
    if (member != svr) {
      return grid_search(tried, objective, resources);
    }
    constexpr std::size_t initial_trials = 5;  // Half the default trials explore, and half follow the model.
    return bayesian_search(tried, objective,
                           {.trials = options.trials, .initial_trials = initial_trials, .seed = options.seed},
                           resources);
  }

  struct Rule {
    static constexpr bool outlives_refit = false;
    RollingWeights<T> weights;

    static std::size_t memory_needed(const Options& options) noexcept {
      return RollingWeights<T>::memory_needed(member_names.size(), {.max_window = options.max_window});
    }

    Status start(const Timeline<T>& /*timeline*/, Slot /*first*/, MatrixView<const T> forecasts,
                 std::span<const T> actuals, Slot lead, const Options& options, Memory& memory) noexcept {
      const RollingWeightsOptions rule{
          .min_window = options.min_window, .max_window = options.max_window, .lead = static_cast<std::size_t>(lead)};
      return unwrap(RollingWeights<T>::from_history(forecasts, actuals, rule, memory), weights);
    }

    void update(const Timeline<T>& /*timeline*/, Slot /*slot*/, std::span<const T> forecasts, T actual,
                const Options& /*options*/) noexcept {
      static_cast<void>(weights.update(forecasts, actual));
    }

    T combine(const Timeline<T>& /*timeline*/, Slot /*target*/, FunctionRef<T(std::size_t)> forecast) const noexcept {
      return weights.combine_lazily(forecast).value_or(missing<T>());
    }

    std::size_t members() const noexcept { return weights.members(); }
    void archive(Archive& archive) noexcept { archive(weights); }
  };
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
