#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <chrono>
#include <loadcast/core/config.hpp>

namespace loadcast::inline LOADCAST_ABI {

/// A moment, in seconds since 1970-01-01 00:00 UTC, without leap seconds.
using Instant = std::chrono::sys_seconds;
using Duration = std::chrono::seconds;

/// What the site's clock shows. A `Zone` converts it to and from an `Instant`.
using LocalTime = std::chrono::local_seconds;

/// A day on the site's clock, as in `Date{2024y / 12 / 24}`.
using Date = std::chrono::local_days;

namespace detail {

/// The years 1 to 9999. Calendar arithmetic is exact within them, and cannot overflow.
inline constexpr Date first_date{std::chrono::year{1} / 1 / 1};
inline constexpr Date last_date{std::chrono::year{9999} / 12 / 31};
inline constexpr Instant first_instant{first_date.time_since_epoch()};
inline constexpr Instant last_instant{last_date.time_since_epoch()};

constexpr Date civil_date(int year, int month, int day) noexcept {
  return Date{std::chrono::year{year} / month / 1} + std::chrono::days{day - 1};
}

constexpr int year_of(Date date) noexcept { return int{std::chrono::year_month_day{date}.year()}; }

/// The first `weekday` that is not before `date`.
constexpr Date on_or_after(Date date, std::chrono::weekday weekday) noexcept {
  return date + (weekday - std::chrono::weekday{date});
}

}  // namespace detail
}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
