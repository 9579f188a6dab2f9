#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/methods/method.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

struct SeasonalNaiveOptions {
  std::size_t days = 7;  ///< The length of the season.

  Status validate() const noexcept {
    return detail::require_option(days >= 1 && days <= 366, "the season must be from 1 to 366 days");
  }
  void archive(Archive& archive) noexcept { archive(days); }
};

namespace detail {

/// The newest load at this time of day a whole number of seasons ago, else of days ago, else the newest of all.
template <Real T>
T seasonal_naive(const Timeline<T>& timeline, Slot target, int season = 7) noexcept {
  const auto per_day = static_cast<Slot>(timeline.site().steps_per_day());
  const auto silent_days = static_cast<int>((target - timeline.latest()) / per_day);
  for (const int period : {season, 1}) {
    for (int days = std::max(silent_days / period, 1) * period;; days += period) {
      const Slot earlier = timeline.grid().days_before(target, days);
      if (earlier < timeline.begin() || days > silent_days + (28 * period)) {
        break;
      }
      if (const T load = timeline.load(earlier); is_finite(load)) {
        return load;
      }
    }
  }
  return timeline.measured(timeline.latest());
}

}  // namespace detail

/// The yardstick: the load at the same time on the site's clock a week earlier.
template <Real T>
class SeasonalNaive {
 public:
  using Scalar = T;
  using Options = SeasonalNaiveOptions;
  static constexpr std::string_view name = "seasonal-naive";

  static std::size_t history(const Site& site, const Options& options) noexcept {
    return ((2 * options.days) + 1) * site.steps_per_day();
  }
  static std::size_t memory_needed(const Site& /*site*/, const Options& /*options*/) noexcept { return 0; }
  static Result<SeasonalNaive> create(const Site& /*site*/, const Options& options, Resources /*resources*/) noexcept {
    return SeasonalNaive(static_cast<int>(options.days));
  }

  void learn(const Timeline<T>& /*timeline*/) noexcept {}

  void predict(const Timeline<T>& timeline, const Request<T>& request) noexcept {
    for (std::size_t row = 0; row < request.targets.size(); ++row) {
      request.values[row] = detail::seasonal_naive(timeline, request.targets[row], season_);
    }
  }

  std::span<const std::string_view> member_names() const noexcept { return {}; }
  void archive(Archive& /*archive*/) noexcept {}

 private:
  explicit SeasonalNaive(int season) noexcept : season_(season) {}

  int season_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
