#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/detail/temporaries.hpp>
#include <loadcast/core/result.hpp>
#include <loadcast/time/detail/zone_rule.hpp>
#include <loadcast/time/time.hpp>
#include <span>
#include <string_view>

namespace loadcast::inline LOADCAST_ABI {

namespace detail {
class Calendar;
}

/// Which of the two instants is meant by a time that the clock shows twice.
enum class Choose : std::uint8_t { earlier, later };

/// From `at` on, the clock is `offset` ahead of UTC.
struct ZoneTransition {
  Instant at;
  Duration offset{0};

  constexpr bool operator==(const ZoneTransition&) const = default;
};

/// The site's clock: a POSIX TZ rule and, before it, any table of transitions. The default is UTC.
/// It is cheap to copy and safe from many threads.
class Zone {
 public:
  static constexpr std::size_t max_transitions = 4096;

  constexpr Zone() = default;

  /// From a rule such as "CET-1CEST,M3.5.0,M10.5.0/3", or "UTC".
  /// As in POSIX, its offsets count hours west of Greenwich.
  static constexpr Result<Zone> parse(std::string_view rule) noexcept {
    const Result<detail::ZoneRule> parsed = detail::ZoneRuleParser(rule == "UTC" ? "UTC0" : rule).parse();
    LOADCAST_TRY(parsed);
    Zone zone;
    zone.rule_ = *parsed;
    return zone;
  }

  /// A clock that is always `offset` ahead of UTC.
  static constexpr Result<Zone> fixed(Duration offset) noexcept {
    LOADCAST_TRY(detail::require_option(detail::valid_offset(offset.count()), "keep an offset under 26 hours"));
    Zone zone;
    zone.rule_.standard = zone.rule_.summer = static_cast<std::int32_t>(offset.count());
    return zone;
  }

  /// A zone that follows `transitions` until the last, and this zone's rule from then on. The first offset also holds
  /// for all earlier time. The table is borrowed: it must outlive the result and its copies.
  constexpr Result<Zone> with_transitions(std::span<const ZoneTransition> transitions) const noexcept {
    bool valid = transitions.size() <= max_transitions;
    for (std::size_t index = 0; valid && index < transitions.size(); ++index) {
      valid = detail::valid_offset(transitions[index].offset.count()) &&
              (index == 0 || transitions[index - 1].at < transitions[index].at);
    }
    LOADCAST_TRY(detail::require_option(valid, "give at most 4096 transitions, in order, with offsets under 26 hours"));
    Zone zone = *this;
    zone.transitions_ = transitions;
    return zone;
  }
  template <detail::TemporaryContainer<ZoneTransition> Table>
  constexpr Result<Zone> with_transitions(Table&& transitions LOADCAST_LIFETIME_BOUND) const noexcept {
    return with_transitions(detail::span_of_temporary<ZoneTransition>(transitions));
  }

  constexpr std::span<const ZoneTransition> transitions() const noexcept { return transitions_; }

  /// How far the clock is ahead of UTC.
  LOADCAST_NOINLINE constexpr Duration offset(Instant instant) const noexcept {
    if (transitions_.empty() || instant >= transitions_.back().at) {
      return rule_.offset(instant);
    }
    const auto next = std::upper_bound(transitions_.begin() + 1, transitions_.end(), instant,
                                       [](Instant time, const ZoneTransition& entry) { return time < entry.at; });
    return (next - 1)->offset;
  }

  constexpr LocalTime to_local(Instant instant) const noexcept {
    return LocalTime{instant.time_since_epoch() + offset(instant)};
  }

  /// The day on the site's clock.
  constexpr Date date(Instant instant) const noexcept {
    return std::chrono::floor<std::chrono::days>(to_local(instant));
  }

  /// When the clock shows `time`. For a time that it skips, that is the instant of the jump.
  LOADCAST_NOINLINE constexpr Instant to_instant(LocalTime time, Choose choose = Choose::earlier) const noexcept {
    const Instant as_utc{time.time_since_epoch()};
    const Duration reach{choose == Choose::earlier ? -detail::offset_limit : detail::offset_limit};
    Duration tried = offset(as_utc + reach);
    Duration found = offset(as_utc - tried);
    if (found != tried) {
      tried = found;
      found = offset(as_utc - tried);
    }
    return found == tried ? as_utc - found : jump(as_utc - std::max(tried, found), as_utc - std::min(tried, found));
  }

  /// Whether both have the same rule and the same transitions.
  constexpr bool operator==(const Zone& other) const noexcept {
    return rule_ == other.rule_ &&
           std::equal(transitions_.begin(), transitions_.end(), other.transitions_.begin(), other.transitions_.end());
  }

 private:
  friend class detail::Calendar;

  /// The instant in (before, after] at which the offset changes.
  constexpr Instant jump(Instant before, Instant after) const noexcept {
    const Duration old = offset(before);
    while (after - before > Duration{1}) {
      const Instant middle = before + ((after - before) / 2);
      (offset(middle) == old ? before : after) = middle;
    }
    return after;
  }

  detail::ZoneRule rule_;
  std::span<const ZoneTransition> transitions_;
};

}  // namespace loadcast::inline LOADCAST_ABI

#include <loadcast/core/detail/restore_macros.inc>
