#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/series/detail/reporting.hpp>
#include <loadcast/series/grid.hpp>
#include <map>
#include <optional>
#include <span>
#include <vector>

// How far apart a file's readings are, and where in the hour they fall.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// A logger's clock may be off by one part in so many of a step.
inline constexpr int jitter_parts = 10;

inline bool divides_day(Duration step) noexcept {
  return step > Duration{} && std::chrono::days{1} % step == Duration{};
}

/// The shortest customary step that `spacing` does not pass by over a tenth, or a day.
inline Duration customary_step(Duration spacing) noexcept {
  for (const int minutes : {1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720}) {
    if (jitter_parts * spacing <= (jitter_parts + 1) * std::chrono::minutes{minutes}) {
      return std::chrono::minutes{minutes};
    }
  }
  return std::chrono::days{1};
}

/// Counts durations, and knows the commonest: the shortest of those that tie.
struct Histogram {
  std::map<Duration, std::size_t> counts;
  std::size_t total = 0;

  void add(Duration value, std::size_t times = 1) {
    counts[value] += times;
    total += times;
  }

  /// Zero unless it has more than `percent` of all.
  Duration mode(std::size_t percent) const noexcept {
    const auto best = std::max_element(counts.begin(), counts.end(),
                                       [](const auto& a, const auto& b) { return a.second < b.second; });
    return best != counts.end() && std::uint64_t{100} * best->second > std::uint64_t{percent} * total ? best->first
                                                                                                      : Duration{};
  }

  Duration median() const noexcept {
    std::size_t passed = 0;
    for (const auto& [value, count] : counts) {
      passed += count;
      if (2 * passed >= total) {
        return value;
      }
    }
    return {};
  }
};

/// Finds the even runs of sorted records anew.
inline void find_runs(Records& records) {
  constexpr std::size_t shortest = 8;  // Shorter ones save less than it costs to keep them.
  const std::vector<Record>& list = records.list;
  const auto parts = static_cast<std::size_t>(std::ranges::count_if(records.sources, &Source::is_load));
  const auto plain = [&](const Record& record) {
    const std::span<const double> loads = records.values_of(record).first(parts);
    bool numbers = record.length == 0;
    for (const double& load : loads) {
      numbers = numbers && is_finite(load) && !is_error_code(load);
    }
    return numbers;
  };
  records.runs.clear();
  for (std::size_t first = 0, last = 0; first + 1 < list.size(); first = std::max(first + 1, last)) {
    const Duration gap = records.gap_after(first);
    last = first;
    if (plain(list[first])) {
      while (last + 1 < list.size() && records.gap_after(last) == gap && plain(list[last + 1])) {
        ++last;
      }
    }
    if (last - first >= shortest) {
      records.runs.push_back({first, last});
    }
  }
}

/// Rising times, as the first and the gaps between them.
struct Times {
  struct Gaps {
    std::int64_t seconds = 0;
    std::int64_t count = 0;
  };

  Instant first{};
  Instant last{};
  std::size_t size = 0;
  std::vector<Gaps> gaps;  ///< Equal ones in a row are one entry.

  /// Adds `time`, and `more` that go on at its distance from the one before.
  void add(Instant time, std::size_t more) {
    const Duration gap = time - last;
    if (size == 0) {
      first = time;
    } else if (!gaps.empty() && gaps.back().seconds == gap.count()) {
      gaps.back().count += static_cast<std::int64_t>(1 + more);
    } else {
      gaps.push_back({gap.count(), static_cast<std::int64_t>(1 + more)});
    }
    last = time + (static_cast<std::int64_t>(more) * gap);
    size += 1 + more;
  }

  /// Calls `visit(time, count)` for all times. Those that lie alike in their intervals of `grid` may come as one.
  void each(const Grid& grid, FunctionRef<void(Instant, std::size_t)> visit) const {
    Instant time = first;
    visit(time, std::min<std::size_t>(size, 1));
    for (const auto& [seconds, count] : gaps) {
      const std::int64_t alike = grid.uniform() && Duration{seconds} == grid.step() ? count : 1;
      for (std::int64_t done = 0; done < count; done += alike) {
        time += alike * Duration{seconds};
        visit(time, static_cast<std::size_t>(alike));
      }
    }
  }
};

/// The boundary that `time` misses by at most a tenth of a step.
inline std::optional<Instant> near_boundary(const Grid& grid, Instant time) noexcept {
  const Duration tolerance = grid.step() / jitter_parts;
  const Instant boundary = grid.start(grid.slot(time + tolerance));
  return time - boundary <= tolerance ? std::optional(boundary) : std::nullopt;
}

/// The offset of the grid that four fifths of `times` lie on or near, if there is one.
inline std::optional<Duration> find_offset(const Times& times, Duration step, const Zone& zone) {
  const Grid plain(step, zone);
  Histogram phases;
  times.each(plain, [&](Instant time, std::size_t count) {
    phases.add(std::chrono::round<std::chrono::minutes>(time - plain.start(plain.slot(time))) % step, count);
  });
  const Duration usual = phases.mode(0);
  const auto fits = [&](Duration offset, bool exactly) {
    const Grid grid(step, zone, offset);
    std::size_t hits = 0;
    times.each(grid, [&](Instant time, std::size_t count) {
      const std::optional<Instant> boundary = near_boundary(grid, time);
      hits += (exactly ? boundary == time : boundary.has_value()) ? count : 0;
    });
    return 5 * hits >= 4 * times.size;
  };
  if (fits(usual, true)) {
    return usual;
  }
  if (fits({}, false)) {
    return Duration{};
  }
  return fits(usual, false) ? std::optional(usual) : std::nullopt;
}

struct Spacing {
  Duration step{};                   ///< The usual time between loads, or their median where there is no usual one.
  bool steady = false;               ///< There is a usual one.
  std::optional<Duration> offset{};  ///< Set where the loads lie on a grid of that step.
  bool on_change = false;            ///< A load holds until the next.
};

/// At a file's start or end, so many equal gaps in a row show that the meter had another step.
inline constexpr std::size_t shortest_outer_stretch = 3;

/// The shortest step that a meter has at the end, or kept for many rows from the start or for a day. Else zero.
inline Duration finest_kept_step(const Times& times) {
  constexpr std::chrono::minutes finest{5};  // Faster rows are a logger's bursts, and not a meter's intervals.
  Duration found{};
  for (const Times::Gaps& gaps : times.gaps) {
    const Duration gap{gaps.seconds};
    const auto count = static_cast<std::size_t>(gaps.count);
    const bool kept =
        &gaps == &times.gaps.back() ||
        (too_many(count, times.size) && (&gaps == times.gaps.data() || gaps.count * gap >= std::chrono::days{1}));
    if (kept && count >= shortest_outer_stretch && gap >= finest && (found == Duration{} || gap < found)) {
      found = gap;
    }
  }
  return found;
}

inline Spacing find_spacing(const Records& records, const Zone& zone) {
  constexpr std::size_t fewest_loads = 6;  // Among fewer, a gap or two hide the step.
  // Per cent of the spacings: an exact one needs a majority, a rounded one survives many gaps, and without a grid to
  // bear it out a spacing must be the rule.
  constexpr std::size_t exact_share = 50;
  constexpr std::size_t rounded_share = 25;
  constexpr std::size_t steady_share = 80;
  const std::vector<Record>& list = records.list;
  // Rows without a load may be weather at another rate. They count only where the loads are too few to show theirs.
  std::size_t loads = 0;
  for (std::size_t index = 0; index < list.size() && loads < fewest_loads; ++index) {
    loads += records.has_load(list[index]) ? 1U : 0U;
  }
  Times times;
  Histogram lengths;
  RunCursor runs(records.runs);
  for (std::size_t index = 0; index < list.size(); ++index) {
    if (loads < fewest_loads || records.has_load(list[index])) {
      const std::size_t alike = runs.alike_after(index);
      times.add(list[index].instant(), alike);
      lengths.add(Duration{list[index].length}, 1 + alike);
      index += alike;
    }
  }
  Histogram gaps;
  for (const auto& [seconds, count] : times.gaps) {
    gaps.add(Duration{seconds}, static_cast<std::size_t>(count));
  }
  Histogram rounded;
  for (const auto& [gap, count] : gaps.counts) {
    const Duration step = customary_step(gap);
    rounded.add(jitter_parts * std::chrono::abs(gap - step) <= step ? step : gap, count);
  }
  // A stated length holds unless rows come faster. With many gaps the shortest spacing is the step, if it is filled.
  const Duration stated = lengths.mode(0) <= rounded.median() || gaps.total == 0 ? lengths.mode(0) : Duration{};
  const Duration shortest = gaps.total > 0 ? gaps.counts.begin()->first : Duration{};
  const bool filled =
      gaps.total > 0 && times.last - times.first <= 2 * static_cast<std::int64_t>(times.size) * shortest;
  const Duration usual = divides_day(gaps.mode(exact_share)) ? gaps.mode(exact_share) : rounded.mode(rounded_share);
  const Duration finest = finest_kept_step(times);
  for (const Duration step :
       {finest < std::max(stated, usual) ? finest : Duration{}, stated,
        filled && jitter_parts * shortest < (jitter_parts - 1) * usual ? shortest : Duration{}, usual}) {
    if (const std::optional<Duration> offset = divides_day(step) ? find_offset(times, step, zone) : std::nullopt) {
      return {.step = step, .steady = true, .offset = offset};
    }
  }
  const bool steady = rounded.mode(steady_share) > Duration{};
  return {.step = steady ? rounded.mode(steady_share) : gaps.median(), .steady = steady};
}

/// The time that a power reading stands for, unless its sensor reports only changes.
inline Duration power_period(const Spacing& spacing) noexcept {
  constexpr std::chrono::hours shortest_hold{1};  // Irregular readings are often sent for a change.
  return spacing.steady ? spacing.step : std::max<Duration>(2 * spacing.step, shortest_hold);
}

/// Gives the first load to `reporting`, and raises `highest` to its greatest value. Returns the number of silences that
/// were bridged less that of the others, or 0 if a record has a length of its own.
inline std::ptrdiff_t bridged_balance(const Records& records, const Spacing& spacing,
                                      loadcast::detail::Reporting& reporting, double& highest) {
  constexpr std::chrono::days day{1};
  constexpr std::size_t remembered = 8;  // After a day of even readings, no more of them matter to a `Reporting`.
  const std::vector<Record>& list = records.list;
  const Duration period = std::min<Duration>(power_period(spacing), std::chrono::hours{1});
  const bool first_pass = highest == 0;  // Later, skipped rows cannot raise it.
  loadcast::detail::Reporting::Spacings spacings{};
  RunCursor runs(records.runs);
  const Record* above = nullptr;
  std::ptrdiff_t balance = 0;
  for (std::size_t index = 0; index < list.size(); ++index) {
    const double value = records.value(list[index], 0);
    if (list[index].length > 0) {
      return 0;
    }
    const bool valid = is_finite(value) && !is_error_code(value);
    if (above != nullptr && valid) {
      spacings = {list[index].time - above->time, spacings[0], spacings[1], spacings[2]};
      highest = std::max(highest, value);
      const bool silent = 2 * spacings[0] > 3 * period && !(spacing.steady && spacings[0] == spacings[1]);
      const bool holds = reporting.add_power(spacings, records.value(*above, 0), value, highest, silent);
      balance += silent ? (holds ? 1 : -1) : 0;
    }
    if (const std::size_t alike = runs.alike_after(index);
        spacing.steady && alike > remembered && list[index + alike - remembered].time - list[index].time >= day) {
      reporting.add_power({day, day}, value, value, highest, false);
      for (std::size_t at = index + 1; first_pass && at <= index + alike - remembered; ++at) {
        highest = std::max(highest, records.value(list[at], 0));
      }
      index += alike - remembered;
    }
    above = valid ? &list[index] : (spacing.steady ? nullptr : above);
  }
  return balance;
}

/// Whether the first load is from a sensor that reports only changes: whether a live `Resampler` that had seen the file
/// once would bridge most of its silences.
inline bool reports_on_change(const Records& records, const Spacing& spacing) {
  loadcast::detail::Reporting reporting;
  double highest = 0;
  bridged_balance(records, spacing, reporting, highest);
  return bridged_balance(records, spacing, reporting, highest) > 0;
}

/// So many equal gaps, with no row a step after another, are no chance.
inline constexpr std::size_t shortest_stretch = 12;

/// The gaps from the first of `loads` on, up to one of a `step`, or to where another slower step begins.
inline Histogram slow_gaps(std::span<Record* const> loads, Duration step) {
  const auto gap_after = [&](std::size_t at) {
    return at + 1 < loads.size() ? loads[at + 1]->time - loads[at]->time : Duration{};
  };
  Histogram gaps;
  for (std::size_t at = 0; gap_after(at) > step; ++at) {
    std::size_t alike = 1;
    while (alike < shortest_stretch && gap_after(at + alike) == gap_after(at)) {
      ++alike;
    }
    if (at > 0 && alike == shortest_stretch && !gaps.counts.contains(gap_after(at))) {
      break;
    }
    gaps.add(gap_after(at));
  }
  return gaps;
}

/// Where a meter once reported less often, its readings stand for that longer time and leave no gaps.
inline void mark_slower_stretches(std::span<Record* const> loads, Duration step, Stamps stamps, Tally& stretches) {
  for (std::size_t first = 0, last = 0; first < loads.size(); first = last) {
    Histogram gaps = slow_gaps(loads.subspan(first), step);
    last = first + gaps.total;
    if (gaps.total == 0) {
      ++last;
      continue;
    }
    constexpr std::size_t majority = 50;
    const Duration gap = gaps.mode(majority);
    const bool at_start = first == 0;
    const bool at_end = last + 1 == loads.size();
    if (divides_day(gap) && !(at_start && at_end) &&
        gaps.counts[gap] >= (at_start || at_end ? shortest_outer_stretch : shortest_stretch)) {
      stretches.add(loads[first]->line);
      // Of the two rows that border on the faster ones, one has the faster step already.
      const std::size_t from = first + (stamps == Stamps::end && !at_start ? 1 : 0);
      const std::size_t to = last + (stamps == Stamps::end || at_end ? 1 : 0);
      for (std::size_t index = from; index < to; ++index) {
        loads[index]->length = static_cast<std::int32_t>(gap.count());
      }
    }
  }
}

inline void mark_slower_stretches(Records& records, Duration step, Stamps stamps, Notes& notes) {
  Tally stretches;
  std::vector<Record*> loads;  // Since the last even run that is not slow, which no stretch reaches into.
  RunCursor runs(records.runs);
  for (std::size_t index = 0; index < records.list.size(); ++index) {
    if (Record& record = records.list[index]; records.has_load(record) && record.length == 0) {
      loads.push_back(&record);
    }
    if (const std::size_t alike = runs.alike_after(index); alike > 0 && records.gap_after(index) <= step) {
      mark_slower_stretches(loads, step, stamps, stretches);
      loads.clear();
      index += alike - 1;
    }
  }
  mark_slower_stretches(loads, step, stamps, stretches);
  if (stretches.count > 0) {
    find_runs(records);
  }
  stretches.report(notes, "a stretch of rows further apart than the step, each of which fills the time to the next");
}

/// Moves times that a logger took a little early or late onto their boundary, as long as they stay in order.
inline std::size_t snap_to_grid(Records& records, const Grid& grid) {
  std::vector<Record>& list = records.list;
  RunCursor runs(records.runs);
  std::size_t moved = 0;
  for (std::size_t index = 0; index < list.size(); ++index) {
    const Instant time = near_boundary(grid, list[index].instant()).value_or(list[index].instant());
    if (time == list[index].instant()) {
      const std::size_t alike = runs.alike_after(index);
      index += alike > 0 && grid.uniform() && records.gap_after(index) == grid.step() ? alike : 0;
    } else if ((index == 0 || list[index - 1].instant() < time) &&
               (index + 1 == list.size() || time < list[index + 1].instant())) {
      list[index].time = time.time_since_epoch();
      ++moved;
    }
  }
  if (moved > 0) {
    find_runs(records);
  }
  return moved;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
