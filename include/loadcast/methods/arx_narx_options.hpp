#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/methods/detail/refit_clock.hpp>
#include <loadcast/models/arx.hpp>
#include <loadcast/models/narx.hpp>

namespace loadcast::inline LOADCAST_ABI {

enum class LoadTransform : std::uint8_t {
  automatic,  ///< The log where the least load is above a twentieth of the greatest, else the identity.
  log,        ///< Loads that are not positive are left out.
  identity,
};

struct ArxNarxOptions {
  LoadTransform transform = LoadTransform::automatic;
  std::size_t models_per_day = 48;  ///< At most. At finer steps, neighbouring intervals share a pair of models.
  ArxOptions arx{.regression = {.l2 = 0.3, .standardise = false}, .max_iterations = 4};
  NarxOptions narx{.network = {.hidden = {3},
                               .activation = Activation::tanh,
                               .training = MlpTraining::bayesian_regularisation,
                               .max_epochs = 20,
                               .incremental = false}};
  bool latest_load = true;   ///< Whether the last hours' load corrects the nearest leads.
  double heating_base = 15;  ///< °C
  double cooling_base = 20;

  std::size_t history_days = 730;  ///< From three years on, the first year serves the yearly mean alone.
  Duration refit_every = std::chrono::days(28);

  Status validate() const noexcept {
    using detail::require_option, detail::within;
    LOADCAST_TRY(arx.validate());
    LOADCAST_TRY(narx.validate());
    LOADCAST_TRY(require_option(transform <= LoadTransform::identity, "transform is unknown: use a named one"));
    LOADCAST_TRY(
        require_option(models_per_day >= 1 && models_per_day <= 1440, "models_per_day must be from 1 to 1440"));
    LOADCAST_TRY(require_option(within(heating_base, -50, 50) && within(cooling_base, heating_base, 50),
                                "heating_base and cooling_base must be in that order, from -50 to 50"));
    return detail::check_refit_options(history_days, refit_every);
  }

  void archive(Archive& archive) noexcept {
    archive(transform, models_per_day, arx, narx, latest_load, heating_base, cooling_base, history_days, refit_every);
  }
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
