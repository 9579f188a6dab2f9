#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/ensembles/any_regressor.hpp>
#include <loadcast/methods/detail/pool/row_source.hpp>
#include <loadcast/methods/detail/refit_clock.hpp>
#include <loadcast/tuning/parameter_space.hpp>
#include <span>

// A pool method forecasts with the same few models at each of a few leads. Its `Recipe` supplies:
//   Scalar, Options, name, member_names       the options have the fields that `check_pool_options` reads
//   leads(site), training_gaps                where the pools are, and whether training rows may hold imputed values
//   clean(timeline, first, options)           withdraws bad loads from a refit's snapshot
//   Layout                                    what a row holds: plan, write, columns, max_width, max_columns, suits,
//                                             archive
//   Rule                                      how members are combined: start, update, combine, archive
//   with_model, space, untuned, search        each member's type and options, and how they are tuned
namespace loadcast::inline LOADCAST_ABI::detail {

template <class Options>
Status check_pool_options(const Options& options) noexcept {
  LOADCAST_TRY(check_refit_options(options.history_days, options.refit_every, options.max_rows));
  LOADCAST_TRY(require_option(options.tune_every >= Duration{} && options.tune_every <= std::chrono::days(3660),
                              "tune_every must be from 0 to 3660 days"));
  LOADCAST_TRY(require_option(options.tuning_rows >= 20, "tuning_rows must be at least 20"));
  LOADCAST_TRY(require_option(options.validation_days >= 1 && options.validation_days <= 366,
                              "validation_days must be from 1 to 366"));
  return require_option(options.trials <= 1000 && options.folds >= 1 && options.folds <= 100,
                        "trials must be at most 1000, and folds from 1 to 100");
}

/// Room for an SVR's whole kernel matrix, up to a limit.
inline std::size_t svr_cache_bytes(std::size_t rows) noexcept {
  constexpr std::size_t many_rows = 10000;  // Far above the default: who asks for more has the memory for them.
  const std::size_t side = rows > many_rows ? 8192 : 2048;  // 256 MiB or 16 MiB.
  return sizeof(float) * square(std::min(rows, side));
}

/// The leads that have a pool, ascending. The last is the horizon.
struct PoolLeads {
  std::array<Slot, 6> leads{};
  std::size_t size = 0;

  /// Moves a lead that is taken to the next free one, and leaves out those beyond the horizon.
  void add(Slot lead, const Site& site) noexcept {
    const Slot before = size == 0 ? 0 : leads[size - 1];
    if (const auto horizon = static_cast<Slot>(site.horizon_steps()); before < horizon && size < leads.size()) {
      leads[size++] = std::clamp(lead, before + 1, horizon);
    }
  }
};

template <class Recipe>
Result<AnyRegressor<typename Recipe::Scalar>> make_member(std::size_t member, const ParameterPoint& point,
                                                          const typename Recipe::Options& options,
                                                          Resources resources) noexcept {
  return Recipe::with_model(member, point, options, [&]<class Model>(const typename Model::Options& chosen) {
    return AnyRegressor<typename Recipe::Scalar>::create(Model(chosen, resources), resources.memory());
  });
}

/// The members and the rule of one lead.
template <class Recipe>
struct LeadPool {
  using T = typename Recipe::Scalar;
  static constexpr std::size_t size = Recipe::member_names.size();
  using Values = std::array<T, size>;

  Slot lead = 1;
  typename Recipe::Layout layout{};
  std::array<AnyRegressor<T>, size> members{};  ///< Empty for one that failed to fit.
  typename Recipe::Rule rule{};

  /// Each member's error on the interval `scored_slot`, the newest that was scored.
  Values errors{};
  Slot scored_slot = 0;

  bool fitted() const noexcept { return std::ranges::any_of(members, &AnyRegressor<T>::has_value); }

  /// Writes the row for `target` as it was known `lead` steps before. Returns what the models' outputs add to.
  T write(RowSource<T>& source, Slot target, std::span<T> row) const noexcept {
    source.start(row, target - lead);
    return layout.write(source, target, lead);
  }

  /// One member's forecasts for rows and their `bases`, in the load's unit. All are missing where it fails.
  void forecast(std::size_t member, MatrixView<const T> x, std::span<const T> bases, const LoadRange<T>& range,
                std::span<T> out) const noexcept {
    const bool answered = members[member].predict(layout.columns(member, x), out).has_value();
    for (std::size_t row = 0; row < out.size(); ++row) {
      out[row] = answered ? range.from_unit(bases[row] + out[row]) : missing<T>();
    }
  }

  void archive(Archive& archive, const Site& site, const typename Recipe::Options& options) noexcept {
    archive(layout, rule, errors, scored_slot);
    for (std::size_t member = 0; member < size; ++member) {
      bool present = members[member].has_value();
      archive(present);
      if (present && archive.loading() && archive.ok()) {
        archive.adopt(unwrap(make_member<Recipe>(member, Recipe::untuned(member), options, archive.resources()),
                             members[member]));
      }
      if (present) {
        archive(members[member]);
      }
    }
    archive.check(layout.suits(site, options) && (!fitted() || rule.members() == size));
  }
};

/// All that one refit makes.
template <class Recipe>
struct PoolSet {
  using T = typename Recipe::Scalar;

  LoadRange<T> range;
  UsableInputs<T> usable;
  Array<LeadPool<Recipe>> pools;
  Array<ParameterPoint> settings;  ///< The tuned options of each pool's members.

  /// For each lead from 1 on, the share of its pool's newest error that is expected to last that long.
  Array<T> error_persistence;

  static std::size_t memory_needed(const Site& site) noexcept {
    const std::size_t count = Recipe::leads(site).size;
    return bytes_for<LeadPool<Recipe>>(count) + bytes_for<ParameterPoint>(count * LeadPool<Recipe>::size) +
           bytes_for<T>(site.horizon_steps());
  }

  Status allocate(const Site& site, Memory& memory) noexcept {
    const PoolLeads leads = Recipe::leads(site);
    LOADCAST_TRY(pools.allocate(memory, leads.size));
    LOADCAST_TRY(settings.allocate(memory, leads.size * LeadPool<Recipe>::size));
    for (std::size_t pool = 0; pool < leads.size; ++pool) {
      pools[pool].lead = leads.leads[pool];
    }
    return error_persistence.allocate(memory, site.horizon_steps());
  }

  std::size_t fitted() const noexcept {
    return static_cast<std::size_t>(std::ranges::count_if(pools, &LeadPool<Recipe>::fitted));
  }

  void archive(Archive& archive, const Site& site, const typename Recipe::Options& options) noexcept {
    archive(range, usable, error_persistence.span());
    for (ParameterPoint& point : settings) {
      archive(point.values);
      archive.check(std::ranges::all_of(point.values, [](const double& value) { return within(value, 0, 1e6); }));
    }
    for (LeadPool<Recipe>& pool : pools) {
      pool.archive(archive, site, options);
    }
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::detail
