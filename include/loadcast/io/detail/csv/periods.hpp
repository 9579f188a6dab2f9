#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/text_values.hpp>
#include <loadcast/time/zone.hpp>
#include <map>

// Turns a date with the number of an hour or period, or the hours since its midnight, into a time.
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

/// What the periods with a load say of one day.
struct NumberedDay {
  int periods = 0;       ///< Up to the last.
  Duration length{};     ///< Of each.
  bool repeats = false;  ///< A number comes twice in a row, as a time on the clock does in autumn.
};

/// A day of 24 periods beside days of 96 has hours, if it is the first or has a neighbour like it. Else it is cut
/// short.
inline std::map<Duration, NumberedDay> survey_days(const Records& records, const Numbering& numbering, Notes& notes) {
  std::map<Duration, NumberedDay> days;
  for (const Record& record : records.list) {
    if (record.period != Record::none) {
      NumberedDay& day = days[record.time];
      const int count = records.has_load(record) ? record.period + 1 - numbering.first : 0;
      day = {std::max(day.periods, count), numbering.length, day.repeats || (count > 0 && count == day.periods)};
    }
  }
  const auto filling_length = [&](auto day) {
    for (const int per_hour : {1, 2, 4}) {
      const int periods = day == days.end() ? 0 : day->second.periods;
      if (periods >= 23 * per_hour && periods <= 25 * per_hour && periods % per_hour == 0) {
        return Duration{3600 / per_hour};
      }
    }
    return Duration{};
  };
  std::size_t longer = 0;
  for (auto day = days.begin(); day != days.end(); ++day) {
    const Duration own = filling_length(day);
    if (own > numbering.length && days.size() > 1 &&
        (day == days.begin() || own == filling_length(std::prev(day)) || own == filling_length(std::next(day)))) {
      day->second.length = own;
      ++longer;
    }
  }
  if (longer > 0) {
    notes.push_back(say({longer, " days have fewer periods, which were taken to be longer and to fill them"}));
  }
  return days;
}

/// On a day that the clocks change, numbers either count the periods that have passed (1 to 46, or to 50), or name
/// times on the clock (1, 2, 4, ..., 24). The day's highest number tells which. Times of the first kind get their
/// offset here; the others stay on the clock.
inline Status resolve_periods(Records& records, const Zone& zone, bool hours, const ReadOptions& options,
                              Notes& notes) {
  std::vector<Record>& list = records.list;
  if (!records.any_period ||
      std::all_of(list.begin(), list.end(), [](const Record& record) { return record.period == Record::none; })) {
    return {};
  }
  records.rising = false;
  const Result<Numbering> numbering = find_numbering(list, hours, options);
  LOADCAST_TRY(numbering);
  const int first = numbering->first;
  if (numbering->length == Duration{}) {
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
  notes.push_back(say({"period ", first, " was taken as the first ", format_duration(numbering->length), " of its day",
                       hours ? " (ReadOptions::stamps)" : ""}));
  std::map<Duration, NumberedDay> days = survey_days(records, *numbering, notes);
  constexpr std::chrono::days day{1};
  Tally beyond;
  std::erase_if(list, [&](const Record& record) {
    const auto day_length = [&] { return zone.to_instant(record.local() + day) - zone.to_instant(record.local()); };
    const Duration passed =
        record.period == Record::none ? Duration{} : (record.period - first) * days[record.time].length;
    const bool outside = passed >= day && passed >= day_length();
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
    const auto [periods, length, repeats] = days[record.time];
    const Duration passed = (record.period - first) * length;
    const Duration end = day_length == day ? day : periods * length;
    record.length = static_cast<std::int32_t>(length.count());
    record.time += passed;
    if (end != day && (end == day_length || (first == 1 && !(repeats && day_length > day))) && passed < day_length) {
      const auto offset = std::chrono::floor<std::chrono::minutes>(zone.offset(midnight + passed));
      record.time = (midnight + passed + offset).time_since_epoch();
      record.offset = static_cast<std::int16_t>(offset.count());
    }
  }
  return {};
}

/// Times such as 01:00 to 25:00, or to 23:00, on a day that the clocks change count the hours since midnight. They get
/// their offset here.
inline Status resolve_elapsed_times(Records& records, const Zone& zone, bool ends, Notes& notes) {
  using std::chrono::days;
  struct Day {
    Duration length{};
    Duration first = Duration::max();
    Duration last{};
    int rows = 0;

    Duration step() const noexcept { return rows > 1 ? (last - first) / (rows - 1) : Duration{}; }
  };
  const auto day_of = [&](const Record& record) {
    const bool late = std::ranges::binary_search(records.late, record.index);
    return std::chrono::floor<days>(record.local() - (late ? days{1} : Duration{ends && record.length == 0 ? 1 : 0}));
  };
  std::map<std::chrono::local_days, Day> all;
  auto day = all.end();
  for (const Record& record : records.list) {
    const bool ordinary = day != all.end() && day->second.length == days{1} && records.late.empty() &&
                          record.local() > day->first && record.local() < day->first + days{1};
    if (!ordinary && record.offset == Record::none && record.period == Record::none) {
      const auto date = day_of(record);
      if (day == all.end() || day->first != date) {
        day = all.try_emplace(date, Day{zone.to_instant(date + days{1}) - zone.to_instant(date)}).first;
      }
      Day& own = day->second;
      own.first = std::min(own.first, record.local() - date);
      own.last = std::max(own.last, record.local() - date);
      ++own.rows;
      if (record.local() - date > own.length && record.local() - date > days{1}) {
        return bad_input({"line ", record.line,
                          ": the time lies beyond the end of its day: if the clocks go back on that ",
                          "day, give the site's ReadOptions::zone"});
      }
    }
  }
  std::erase_if(all, [&](const auto& entry) {
    const Day& own = entry.second;
    const bool fills = own.last + (ends ? Duration{} : own.step()) == own.length && own.rows * own.step() == own.length;
    return own.length == days{1} || !(fills || own.last > days{1});
  });
  if (all.empty()) {
    return {};
  }
  for (Record& record : records.list) {
    if (record.offset == Record::none && record.period == Record::none && all.contains(day_of(record))) {
      const Instant time = zone.to_instant(day_of(record)) + (record.local() - day_of(record));
      const auto offset = std::chrono::floor<std::chrono::minutes>(zone.offset(time));
      record.time = (time + offset).time_since_epoch();
      record.offset = static_cast<std::int16_t>(offset.count());
    }
  }
  notes.emplace_back("on days that the clocks change, times were taken to count the hours since midnight");
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
