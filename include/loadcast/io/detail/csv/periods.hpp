#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/text_values.hpp>
#include <loadcast/time/zone.hpp>
#include <map>

// Turns a date with the number of an hour or period into a time.
namespace loadcast::inline LOADCAST_ABI::io::detail {

struct Numbering {
  int first = 1;
  Duration length{};  ///< Zero where the numbers are times of day, as 1330 is.
};

/// The length of a period follows from the highest number, if the file shows where a day ends.
inline Result<Numbering> find_numbering(const std::vector<Record>& list, bool hours, const ReadOptions& options) {
  int lowest = 1;
  const Record* highest = nullptr;
  bool like_clock = true;
  bool several_days = false;
  for (const Record& record : list) {
    if (record.period != Record::none) {
      several_days = several_days || (highest != nullptr && highest->time != record.time);
      highest = highest == nullptr || record.period > highest->period ? &record : highest;
      lowest = std::min<int>(lowest, record.period);
      like_clock = like_clock && record.period % 100 < 60;
    }
  }
  if (hours && highest->period < 24 && options.stamps == Stamps::start) {
    lowest = 0;  // Part of a day shows neither 0 nor 24.
  }
  const int count = highest->period + 1 - lowest;
  if (highest->length > 0) {
    return Numbering{lowest, Duration{highest->length}};
  }
  if (like_clock && highest->period >= 100) {
    return Numbering{};
  }
  for (const int per_hour : {1, 2, 4, 6, 12, 60}) {
    const bool fills_day = count >= 23 * per_hour && (several_days || count % per_hour == 0);
    if (count <= 25 * per_hour && (fills_day || (hours && per_hour == 1))) {
      return Numbering{lowest, Duration{3600 / per_hour}};
    }
  }
  if (options.step && count * *options.step <= std::chrono::hours{25}) {
    return Numbering{lowest, *options.step};
  }
  return bad_input({"line ", highest->line, ": period ", highest->period,
                    " is the highest, which does not tell how long a period is: give that as ReadOptions::step"});
}

/// On a day that the clocks change, numbers either count the periods that have passed (1 to 46, or to 50), or name
/// times on the clock (1, 2, 4, ..., 24). The day's highest number tells which. Times of the first kind get their
/// offset here; the others stay on the clock.
inline Status resolve_periods(Records& records, const Zone& zone, bool hours, const ReadOptions& options,
                              Notes& notes) {
  std::vector<Record>& list = records.list;
  if (std::all_of(list.begin(), list.end(), [](const Record& record) { return record.period == Record::none; })) {
    return {};
  }
  const Result<Numbering> numbering = find_numbering(list, hours, options);
  LOADCAST_TRY(numbering);
  const auto [first, length] = *numbering;
  if (length == Duration{}) {
    for (Record& record : list) {
      record.time += std::chrono::hours{record.period / 100} + std::chrono::minutes{record.period % 100};
      records.midnight_starts += record.period == 0 ? 1 : 0;
      if (record.period == 2400) {
        records.midnight_ends.add(record.line);
      }
      record.period = Record::none;
    }
    return {};
  }
  notes.push_back(say({"period ", first, " was taken as the first ", format_duration(length), " of its day",
                       hours ? " (ReadOptions::stamps)" : ""}));
  std::map<Duration, Duration> reach;  // For each day, the end of its last period with a load.
  for (const Record& record : list) {
    if (record.period != Record::none && records.has_load(record)) {
      reach[record.time] = std::max(reach[record.time], (record.period + 1 - first) * length);
    }
  }
  constexpr std::chrono::days day{1};
  Tally beyond;
  std::erase_if(list, [&](const Record& record) {
    const auto day_length = [&] { return zone.to_instant(record.local() + day) - zone.to_instant(record.local()); };
    const bool outside = record.period != Record::none && (record.period - first) * length >= day &&
                         (record.period - first) * length >= day_length();
    if (outside && records.has_load(record)) {
      beyond.add(record.line);
    }
    return outside;
  });
  if (beyond.count > 0) {
    return bad_input({beyond.where(),
                      ": the period lies beyond the end of its day: if the clocks go back on that day, give the site's "
                      "ReadOptions::zone"});
  }
  for (Record& record : list) {
    if (record.period == Record::none) {
      continue;
    }
    const Instant midnight = zone.to_instant(record.local());
    const Duration day_length = zone.to_instant(record.local() + day) - midnight;
    const Duration passed = (record.period - first) * length;
    const Duration end = day_length == day ? day : reach[record.time];
    record.length = static_cast<std::int32_t>(length.count());
    record.time += passed;
    if (end != day && (end == day_length || first == 1) && passed < day_length) {
      const auto offset = std::chrono::floor<std::chrono::minutes>(zone.offset(midnight + passed));
      record.time = (midnight + passed + offset).time_since_epoch();
      record.offset = static_cast<std::int16_t>(offset.count());
    }
  }
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
