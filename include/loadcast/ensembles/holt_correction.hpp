#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/archive.hpp>
#include <loadcast/ensembles/detail/rule_checks.hpp>
#include <loadcast/ensembles/loss.hpp>
#include <loadcast/features/detail/running_moments.hpp>
#include <loadcast/models/holt.hpp>
#include <span>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI {

struct HoltCorrectionOptions {
  HoltOptions smoothing{.phi = 0.9};  ///< Damped, because a plain trend runs away over many steps.
  double fade = 1;                    ///< The share of the whole correction that survives a step.

  /// Starts from the first four errors, as the paper does, and not from 0. A small alpha never forgets that start.
  bool start_from_errors = false;

  Status validate() const noexcept {
    LOADCAST_TRY(smoothing.validate());
    return detail::require_option(detail::within(fade, 0, 1), "fade is out of range: give 0 to 1");
  }
  void archive(Archive& archive) noexcept { archive(smoothing, fade, start_from_errors); }
};

/// What `HoltCorrection::tune` searches, each within [0, 1], and for which leads.
struct HoltTuning {
  std::size_t lead = 1;   ///< The nearest lead that matters, in steps after the last known value.
  std::size_t leads = 1;  ///< How many matter from there on. Up to 8 are scored, evenly spread.
  bool alpha_beta = true;
  bool phi = false;
  bool fade = false;

  Status validate() const noexcept {
    constexpr std::size_t most = 1U << 20U;
    return detail::require_option(lead >= 1 && lead <= most && leads >= 1 && leads <= most,
                                  "lead or leads is out of range: give each from 1 to 2^20");
  }
  void archive(Archive& archive) noexcept { archive(lead, leads, alpha_beta, phi, fade); }
};

/// Adds Holt's forecast of a forecaster's errors to its forecasts (Rai and De, Scientia Iranica 32, 6410, 2025).
/// It works on plain values, so the forecasts may be made anywhere.
template <Real T>
class HoltCorrection {
 public:
  using Scalar = T;
  using Options = HoltCorrectionOptions;
  static constexpr std::string_view name = "holt-correction";

  HoltCorrection() noexcept : HoltCorrection(Options{}) {}

  static Result<HoltCorrection> create(const Options& options = {}) noexcept {
    LOADCAST_TRY(options.validate());
    return HoltCorrection(options);
  }

  /// Takes the next step's uncorrected forecast and what came true. If either is missing, the step is a gap.
  void update(T forecast, T actual) noexcept {
    const T error = actual - forecast;
    if (!is_finite(forecast) || !is_finite(actual) || !is_finite(error)) {
      skip();
      return;
    }
    if (gap_ > 0) {
      errors_.skip(gap_);
      gap_ = 0;
    }
    errors_.update(error);
  }

  void skip(std::uint64_t steps = 1) noexcept { gap_ += steps; }

  /// What to add to the forecast for `lead` steps after the last one learned or skipped. 0 until an error is known.
  T correction(std::size_t lead = 1) const noexcept {
    return faded(gap_ + lead) * errors_.forecast(gap_ + lead).value_or(0);
  }

  /// Forgets the errors and keeps the settings.
  void reset() noexcept { *this = HoltCorrection(options()); }

  /// Searches the settings, from the present ones, for the least mean loss over a run of out-of-sample forecasts,
  /// oldest first. Each correction uses only errors that were known `lead` steps earlier.
  /// Returns that loss, and leaves the state after the last error. A failure changes nothing.
  template <LossPolicy Loss = AbsoluteLoss>
  Result<double> tune(std::span<const T> forecasts, std::span<const T> actuals,
                      const HoltTuning& tuning = {}) noexcept {
    LOADCAST_TRY(tuning.validate());
    LOADCAST_TRY(detail::check_history(forecasts.size(), actuals.size()));
    Options best = options();
    const auto loss = [&] { return HoltCorrection(best).template replay<Loss>(forecasts, actuals, tuning); };
    if (!is_finite(loss())) {
      return Error{ErrorCode::not_enough_data, "no correction can be scored: give more steps, or another loss"};
    }
    const auto searched = [](bool wanted, double& value) { return wanted ? &value : nullptr; };
    minimise(std::array{searched(tuning.alpha_beta, best.smoothing.beta), searched(tuning.fade, best.fade),
                        searched(tuning.alpha_beta, best.smoothing.alpha), searched(tuning.phi, best.smoothing.phi)},
             loss);
    *this = HoltCorrection(best);
    return replay<Loss>(forecasts, actuals, tuning);
  }

  Options options() const noexcept {
    return {.smoothing = errors_.options(), .fade = fade_, .start_from_errors = start_from_errors_};
  }

  /// The level and trend of the errors.
  const Holt<T>& errors() const noexcept { return errors_; }

  void archive(Archive& archive) noexcept {
    archive.tag(name);
    archive(errors_, fade_, start_from_errors_, gap_);
    archive.check(options().validate().has_value());
  }

 private:
  static constexpr std::size_t max_scored_leads = 8;  // Each costs a loss a step, and near leads have like errors.

  explicit HoltCorrection(const Options& options) noexcept
      : errors_(*Holt<T>::create(options.smoothing)),
        fade_(options.fade),
        start_from_errors_(options.start_from_errors) {
    if (!start_from_errors_) {
      errors_.start(0, 0);
    }
  }

  T faded(std::uint64_t steps) const noexcept { return static_cast<T>(std::pow(fade_, static_cast<double>(steps))); }

  /// Learns the run, and returns the mean loss of the corrections made along it: missing if there were none.
  template <class Loss>
  double replay(std::span<const T> forecasts, std::span<const T> actuals, const HoltTuning& tuning) noexcept {
    struct ScoredLead {
      std::size_t lead;
      T fade;
      T reach;
    };
    std::array<ScoredLead, max_scored_leads> all{};
    const std::span<ScoredLead> scored = std::span(all).first(std::min(all.size(), tuning.leads));
    for (std::size_t index = 0; index < scored.size(); ++index) {
      const std::size_t lead = tuning.lead + (((2 * index) + 1) * tuning.leads / (2 * scored.size()));
      scored[index] = {.lead = lead, .fade = faded(lead), .reach = errors_.reach(lead)};
    }
    detail::FiniteMean mean;
    for (std::size_t now = 0; now < actuals.size(); ++now) {
      update(forecasts[now], actuals[now]);
      for (const ScoredLead& at : scored.first(gap_ == 0 ? scored.size() : 0)) {
        const std::size_t target = now + at.lead;
        if (target < actuals.size()) {
          const T shift = at.fade * (errors_.level() + (at.reach * errors_.trend()));
          mean.add(Loss::of(forecasts[target] + shift, actuals[target]));
        }
      }
    }
    return mean.value();
  }

  /// One setting at a time: first over a grid, then by ever smaller steps. Absolute losses have no gradient to follow.
  static void minimise(std::array<double*, 4> settings, FunctionRef<double()> loss) noexcept {
    // Dense near 0 and 1, where long memories lie.
    constexpr std::array grid{0.0, 0.002, 0.01, 0.04, 0.15, 0.35, 0.6, 0.8, 0.93, 0.98, 0.995, 0.999, 1.0};
    constexpr int grid_sweeps = 2;  // The settings interact, so each is tried again once the others have moved.
    // Of the distance to the nearer end: from about the grid's spacing down to what hardly changes the loss.
    constexpr std::array step_shares{0.5, 0.5, 0.25, 0.25, 0.12, 0.06, 0.03};
    double least = loss();
    const auto attempt = [&](double* setting, double value) {
      const double before = std::exchange(*setting, std::clamp(value, 0.0, 1.0));
      const double now = *setting == before ? least : loss();
      const bool better = is_finite(now) && now < least;
      *setting = better ? *setting : before;
      least = better ? now : least;
    };
    const std::span<double*> free(settings.begin(), std::remove(settings.begin(), settings.end(), nullptr));
    for (int sweep = 0; sweep < grid_sweeps; ++sweep) {
      for (double* setting : free) {
        for (const double node : grid) {
          attempt(setting, node);
        }
      }
    }
    for (const double share : step_shares) {
      for (double* setting : free) {
        const double stride = share * (std::min(*setting, 1 - *setting) + grid[1]);  // Never 0, even at an end.
        const double centre = *setting;
        attempt(setting, centre + stride);
        attempt(setting, centre - stride);
      }
    }
  }

  Holt<T> errors_;
  double fade_ = 1;
  bool start_from_errors_ = false;
  std::uint64_t gap_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
