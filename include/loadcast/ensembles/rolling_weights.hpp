#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/resources.hpp>
#include <loadcast/ensembles/detail/rule_checks.hpp>
#include <loadcast/ensembles/limits.hpp>
#include <loadcast/features/detail/running_moments.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct RollingWeightsOptions {
  /// `from_history` tries each window from the shortest to the longest. Make them equal to fix it.
  std::size_t min_window = 3;
  std::size_t max_window = 15;

  /// How many steps pass until a forecast can be scored.
  std::size_t lead = 1;

  Status validate() const noexcept {
    LOADCAST_TRY(detail::check_lead(lead));
    return detail::require_option(min_window >= 1 && min_window <= max_window && max_window <= (1U << 16U),
                                  "the windows must satisfy 1 <= min_window <= max_window <= 65536");
  }
  void archive(Archive& archive) noexcept { archive(min_window, max_window, lead); }
};

/// Weights each member by the inverse of its mean loss over the last scored forecasts
/// (Giamarelos et al., Sensors 23, 5436, 2023). A forecast that is NaN or infinite counts as not given.
template <Real T, LossPolicy Loss = AbsoluteLoss>
class RollingWeights {
 public:
  using Scalar = T;
  using Options = RollingWeightsOptions;
  static constexpr std::string_view name = "rolling-weights";
  static constexpr std::string_view ensemble_name = "rolling-weighted-ensemble";

  static std::size_t memory_needed(std::size_t members, const Options& options = {}) noexcept {
    return detail::bytes_for<double>(members * options.max_window) + detail::bytes_for<T>(members);
  }

  /// Starts with equal weights and the longest window.
  static Result<RollingWeights> create(std::size_t members, const Options& options = {},
                                       Resources resources = {}) noexcept {
    LOADCAST_TRY(options.validate());
    LOADCAST_TRY(detail::check_member_count(members));
    RollingWeights rule;
    LOADCAST_TRY(rule.losses_.allocate(resources.memory(), members * options.max_window));
    LOADCAST_TRY(rule.weights_.allocate(resources.memory(), members));
    rule.restart(options.max_window);
    return rule;
  }

  /// Chooses the window that would have combined these forecasts best, and scores them all.
  /// `forecasts` has a row for each step, oldest first, and a column for each member.
  static Result<RollingWeights> from_history(MatrixView<const T> forecasts, std::span<const T> actuals,
                                             const Options& options = {}, Resources resources = {}) noexcept {
    LOADCAST_TRY(detail::check_history(forecasts.rows(), actuals.size()));
    Result<RollingWeights> rule = create(forecasts.cols(), options, resources);
    LOADCAST_TRY(rule);
    std::size_t best = options.max_window;
    double least = missing<double>();
    for (std::size_t window = options.max_window; window >= options.min_window; --window) {
      rule->restart(window);
      const double loss = rule->replay(forecasts, actuals, options.lead);
      if (is_finite(loss) && (!is_finite(least) || loss < least)) {
        least = loss;
        best = window;
      }
    }
    rule->restart(best);
    for (std::size_t row = 0; row < actuals.size(); ++row) {
      rule->record(forecasts.row(row), actuals[row]);
    }
    rule->reweigh();
    return rule;
  }

  std::size_t members() const noexcept { return weights_.size(); }
  std::size_t window() const noexcept { return window_; }

  /// They sum to 1. A member without a score in the window has 0, unless none has a score.
  std::span<const T> weights() const noexcept { return weights_; }

  /// A member's mean loss over the window, or missing.
  double mean_loss(std::size_t member) const noexcept {
    detail::FiniteMean mean;
    for (std::size_t row = 0; row < window_ && member < members(); ++row) {
      mean.add(losses_[(row * members()) + member]);
    }
    return mean.value();
  }

  /// The weighted mean of the forecasts that are given.
  Result<T> combine(std::span<const T> forecasts) const noexcept {
    LOADCAST_TRY(detail::check_forecast_count(members(), forecasts.size()));
    return combine_lazily([&](std::size_t member) { return forecasts[member]; });
  }

  /// The same, calling `forecast(member)` only for those that count. Members without weight are the last resort.
  template <class Forecast>
  Result<T> combine_lazily(const Forecast& forecast) const noexcept {
    for (const bool weighted : {true, false}) {
      double sum = 0;
      double total = 0;
      for (std::size_t member = 0; member < members(); ++member) {
        const T value = (weights_[member] > 0) == weighted ? forecast(member) : missing<T>();
        if (is_finite(value)) {
          const double weight = weighted ? static_cast<double>(weights_[member]) : 1;
          sum += weight * static_cast<double>(value);
          total += weight;
        }
      }
      if (const T mean = total > 0 ? static_cast<T>(sum / total) : missing<T>(); is_finite(mean)) {
        return mean;
      }
    }
    return detail::no_member_answered;
  }

  /// Call once the actual is known, and no sooner. Where it is missing, the window stays as it is.
  Status update(std::span<const T> forecasts, T actual) noexcept {
    LOADCAST_TRY(detail::check_forecast_count(members(), forecasts.size()));
    record(forecasts, actual);
    reweigh();
    return {};
  }

  /// A step without an actual. The window counts scored forecasts, so nothing changes.
  void skip() noexcept {}

  void archive(Archive& archive) noexcept {
    archive.tag(name);
    archive.tag(Loss::name);
    archive(losses_, weights_, window_, next_);
    const auto is_share = [](T weight) { return detail::within(static_cast<double>(weight), 0, 1); };
    archive.check(weights_.empty() ||
                  (members() <= max_ensemble_members && next_ < window_ && window_ <= losses_.size() / members() &&
                   std::ranges::all_of(weights_, is_share)));
  }

 private:
  void restart(std::size_t window) noexcept {
    window_ = window;
    next_ = 0;
    losses_.fill(missing<double>());
    reweigh();
  }

  void record(std::span<const T> forecasts, T actual) noexcept {
    std::array<double, max_ensemble_members> row;
    bool any = false;
    for (std::size_t member = 0; member < members(); ++member) {
      row[member] = detail::loss_of<Loss>(forecasts[member], actual);
      any = any || is_finite(row[member]);
    }
    if (any) {
      std::copy_n(row.begin(), members(), losses_.row(next_, members()).begin());
      next_ = (next_ + 1) % window_;
    }
  }

  void reweigh() noexcept {
    std::array<double, max_ensemble_members> shares;
    double least = missing<double>();
    for (std::size_t member = 0; member < members(); ++member) {
      shares[member] = mean_loss(member);
      least = is_finite(shares[member]) && (!is_finite(least) || shares[member] < least) ? shares[member] : least;
    }
    // Relative to the best, so that a loss of zero takes all the weight and divides nothing.
    double total = 0;
    for (double& share : std::span(shares).first(members())) {
      if (is_finite(share)) {
        share = share > least ? std::max(least / share, 0.0) : 1;
      } else {
        share = is_finite(least) ? 0 : 1;
      }
      total += share;
    }
    for (std::size_t member = 0; member < members(); ++member) {
      weights_[member] = static_cast<T>(shares[member] / total);
    }
  }

  /// The mean loss of the combination, where each row knows only the scores of `lead` or more rows before it.
  double replay(MatrixView<const T> forecasts, std::span<const T> actuals, std::size_t lead) noexcept {
    detail::FiniteMean mean;
    for (std::size_t row = lead; row < actuals.size(); ++row) {
      record(forecasts.row(row - lead), actuals[row - lead]);
      reweigh();
      mean.add(detail::loss_of<Loss>(combine(forecasts.row(row)).value_or(missing<T>()), actuals[row]));
    }
    return mean.value();
  }

  detail::Array<double> losses_;  // A ring of `window_` rows.
  detail::Array<T> weights_;
  std::size_t window_ = 0;
  std::size_t next_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
