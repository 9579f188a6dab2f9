#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <cstddef>
#include <loadcast/core/archive.hpp>
#include <loadcast/core/detail/array.hpp>
#include <loadcast/core/resources.hpp>
#include <span>

namespace loadcast::inline LOADCAST_ABI {

/// Keeps members' forecasts until they can be scored: one that is made `lead` steps ahead waits for `lead` steps.
template <Real T>
class HeldForecasts {
 public:
  using Scalar = T;
  static constexpr std::size_t max_lead = std::size_t{1} << 20U;

  static std::size_t memory_needed(std::size_t members, std::size_t lead) noexcept {
    return detail::bytes_for<T>(members * lead) + detail::bytes_for<bool>(lead);
  }

  static Result<HeldForecasts> create(std::size_t members, std::size_t lead, Resources resources = {}) noexcept {
    LOADCAST_TRY(detail::require_option(members >= 1 && members <= 1024 && lead >= 1 && lead <= max_lead,
                                        "give from 1 to 1024 members and a lead from 1 to 2^20 steps"));
    HeldForecasts held;
    LOADCAST_TRY(held.forecasts_.allocate(resources.memory(), members * lead));
    LOADCAST_TRY(held.present_.allocate(resources.memory(), lead));
    return held;
  }

  std::size_t lead() const noexcept { return present_.size(); }
  std::size_t members() const noexcept { return present_.empty() ? 0 : forecasts_.size() / lead(); }

  /// Where to write the forecasts that the `lead()`th next `advance` will give back. They start as missing.
  std::span<T> hold() noexcept {
    if (present_.empty()) {
      return {};
    }
    const std::size_t place = (next_ + lead() - 1) % lead();
    const std::span<T> row = forecasts_.row(place, members());
    present_[place] = true;
    std::ranges::fill(row, missing<T>());
    return row;
  }

  /// Lets one step pass. Returns the forecasts that were held for it, if any, which last until the next `hold`.
  std::span<const T> advance() noexcept {
    if (present_.empty()) {
      return {};
    }
    const std::size_t place = std::exchange(next_, (next_ + 1) % lead());
    return std::exchange(present_[place], false) ? forecasts_.row(place, members()) : std::span<T>{};
  }

  void archive(Archive& archive) noexcept {
    archive(forecasts_, present_, next_);
    archive.check(present_.empty() || (next_ < lead() && forecasts_.size() % lead() == 0));
  }

 private:
  detail::Array<T> forecasts_;
  detail::Array<bool> present_;
  std::size_t next_ = 0;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
