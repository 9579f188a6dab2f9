#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/zone_database.hpp>
#include <loadcast/time/zone.hpp>
#include <optional>
#include <set>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

// From the times that a file shows to UTC.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Turns a file with the newest row first around, since the order of rows tells the autumn's two hours apart.
inline void put_oldest_first(std::vector<Record>& list) noexcept {
  std::ptrdiff_t rises = 0;
  for (std::size_t index = 1; index < list.size(); ++index) {
    rises += (list[index].time > list[index - 1].time ? 1 : 0) - (list[index].time < list[index - 1].time ? 1 : 0);
  }
  if (rises < 0) {
    std::reverse(list.begin(), list.end());
  }
}

/// Some exports write the midnight that ends a day as 00:00 of that same day, after its 23:45.
inline void move_closing_midnights(Records& records) noexcept {
  using std::chrono::days, std::chrono::hours;
  std::vector<Record>& list = records.list;
  for (std::size_t index = 1; index < list.size(); ++index) {
    Record& record = list[index];
    const Duration back = list[index - 1].time - record.time;
    const bool next_day_follows = index + 1 == list.size() || list[index + 1].time - record.time > days{1};
    if (record.time % days{1} == Duration{} && record.length == 0 && back >= hours{23} && back < days{1} &&
        next_day_follows) {
      record.time += days{1};
      records.midnight_ends.add(record.line);
      --records.midnight_starts;
    }
  }
}

/// Whether the rows in `list` run from one step after a midnight up to a midnight. Times with an offset may also do so
/// on the site's clock.
inline bool span_whole_days(std::span<const Record> list, const Zone& site) {
  using namespace std::chrono;
  constexpr minutes slack{1};       // A day may close with 23:59.
  constexpr hours longest_step{6};  // With fewer rows in a day, the pattern is too often chance.
  if (list.size() < 3) {
    return false;
  }
  const Record& first = list.front();
  const Record& last = list.back();
  const Duration step = std::min(list[1].time - first.time, list[2].time - list[1].time);  // A row may be missing.
  const auto whole = [&](Duration from, Duration to) {
    const auto near_midnight = [&](Duration time) {
      return abs(time - round<days>(time)) <= std::min<Duration>(slack, step / 4);
    };
    const local_days day{floor<days>(to)};  // It may have 23 hours, and close with 23:00.
    const bool closes = to - day.time_since_epoch() == site.to_instant(day + days{1}) - site.to_instant(day);
    return step > Duration{} && step <= longest_step && near_midnight(from - step) && (near_midnight(to) || closes) &&
           to - from >= days{1} - longest_step;
  };
  const auto on_site = [&](const Record& record) {
    return site.to_local(record.instant() - minutes{record.offset}).time_since_epoch();
  };
  if (first.offset == Record::none || last.offset == Record::none) {
    return whole(first.time, last.time);
  }
  // Hourly rows that start whole days in UTC run from 01:00 to 00:00 in much of Europe, so there it proves nothing.
  const auto in_utc = [&](const Record& record) { return record.time - minutes{record.offset}; };
  const bool utc_days = in_utc(first) % days{1} == Duration{} && (in_utc(last) + step) % days{1} == Duration{};
  return !utc_days && (whole(first.time, last.time) || whole(on_site(first), on_site(last)));
}

/// Whether the rows, or those from the first load to the last, fill whole days only if times end their intervals.
inline bool ends_whole_days(const Records& records, const Zone& site) {
  const auto has_load = [&](const Record& record) { return records.has_load(record); };
  const std::vector<Record>& list = records.list;
  const auto first = std::ranges::find_if(list, has_load);
  const auto end = std::find_if(list.rbegin(), list.rend(), has_load).base();
  return first < end && (span_whole_days(list, site) || span_whole_days({first, end}, site));
}

/// Places times on a zone's clock, one after the other.
class WallClock {
 public:
  WallClock(const Zone& zone, bool ends) noexcept : zone_(zone), ends_(ends) {}

  /// Places `time` where it stands, if it is in the day after the last that `place` was given and that day is ordinary.
  bool place_quickly(Duration& time) const noexcept {
    const bool steady = LocalTime{time} > steady_after_ && LocalTime{time} < steady_until_;
    time -= steady ? steady_offset_ : Duration{};
    return steady;
  }

  /// Nothing for a time that the clock skips. A time that it shows twice is the earlier, until the file steps back
  /// or has had that already.
  LOADCAST_NOINLINE std::optional<Instant> place(LocalTime time) {
    steady_until_ = steady_after_ = time;
    // The instant at which the clocks change ends an interval under either of its two names.
    const Duration before{ends_ ? 1 : 0};
    const Instant early = std::min(zone_.to_instant(time), zone_.to_instant(time - before) + before);
    const Instant late = zone_.to_instant(time, Choose::later);
    if (early == late) {
      stepped_back_ = false;
      above_.reset();
      const bool plain = zone_.to_local(late) == time;
      if (plain) {
        look_ahead(time, late);
      }
      const bool shown = plain || zone_.to_local(late - before) == time - before;
      return shown ? std::optional(late) : std::nullopt;
    }
    stepped_back_ = stepped_back_ || (above_ && time < *above_);
    above_ = time;
    const bool early_free = !used_.contains(early);
    const Instant chosen = early_free && (!stepped_back_ || used_.contains(late)) ? early : late;
    used_.insert(chosen);
    return chosen;
  }

 private:
  /// Remembers the offset for a day, unless the clocks change in it: they never do twice.
  void look_ahead(LocalTime time, Instant instant) noexcept {
    constexpr std::chrono::days day{1};
    if (zone_.to_instant(time + day) == instant + day && zone_.to_instant(time + day, Choose::later) == instant + day) {
      steady_until_ = time + day;
      steady_offset_ = time.time_since_epoch() - instant.time_since_epoch();
    }
  }

  Zone zone_;
  bool ends_;
  bool stepped_back_ = false;
  std::optional<LocalTime> above_;
  std::set<Instant> used_;
  LocalTime steady_after_;
  LocalTime steady_until_;
  Duration steady_offset_{};
};

/// Gives each record its time in UTC. Some exports fill the hour that the clocks skip: those rows are dropped.
inline void place_records(Records& records, const Zone& zone, bool ends, Notes& notes) {
  std::vector<Record>& list = records.list;
  WallClock clock(zone, ends);
  Tally skipped;
  std::size_t kept = 0;
  Duration above{};  // As the file shows it.
  Duration latest = Duration::min();
  bool rising = true;
  for (std::size_t index = 0; index < list.size(); ++index) {
    Record& record = list[index];
    const Duration shown = record.time;
    const auto close = [&](Duration other) { return std::chrono::abs(other - shown) <= std::chrono::hours{1}; };
    const Duration before = std::exchange(above, shown);
    if (record.offset != Record::none) {
      record.time -= std::chrono::minutes{record.offset};
    } else if (!clock.place_quickly(record.time)) {
      const std::optional<Instant> instant = clock.place(record.local());
      if (!instant && ((index > 0 && close(before)) || (index + 1 < list.size() && close(list[index + 1].time)))) {
        if (records.has_load(record)) {
          skipped.add(record.line);
        }
        continue;
      }
      // A longer interval, such as a day, may start in the skipped hour.
      record.time = (instant ? *instant : zone.to_instant(record.local())).time_since_epoch();
    }
    rising = std::exchange(latest, record.time) < record.time && rising;
    if (kept++ < index) {
      list[kept - 1] = record;
    }
  }
  records.rising = rising;
  list.resize(kept);
  skipped.report(notes,
                 "skipped, since the clocks jump over that time; if the file ignores summer time, give its offset as "
                 "ReadOptions::file_zone");
}

/// The clock that the offsets of sorted records trace out, unless they change more often than a zone's do.
inline std::optional<OwnedZone> zone_of_offsets(const std::vector<Record>& list) {
  constexpr std::chrono::days shortest_season{7};  // No zone keeps an offset for less.
  std::vector<ZoneTransition> table;
  for (const Record& record : list) {
    const std::chrono::minutes offset{record.offset};
    if (record.offset != Record::none && (table.empty() || table.back().offset != offset)) {
      if (table.size() > 1 && record.instant() - table.back().at < shortest_season) {
        return {};
      }
      table.push_back({record.instant(), offset});
    }
  }
  const auto rule = Zone::fixed(table.empty() ? Duration{} : table.back().offset);
  const auto zone = rule && table.size() > 1 ? rule->with_transitions(table) : rule;
  return zone ? std::optional(OwnedZone(*zone)) : std::nullopt;
}

/// The clock that a column's name states, as "Time (UTC)", "Date Time, GMT-05:00" and "MTU (CET/CEST)" do.
inline std::optional<Zone> zone_in_name(const Heading& heading) {
  if (mentions(heading.words, "cest mesz")) {
    return *Zone::parse("CET-1CEST,M3.5.0,M10.5.0/3");
  }
  if (!mentions(heading.words, "*utc utc* gmt")) {
    return {};
  }
  std::string name = heading.name;
  std::transform(name.begin(), name.end(), name.begin(), lower);
  const std::size_t at = std::min({name.find("utc"), name.find("gmt"), name.size()});
  const std::string_view after = trim(std::string_view(name).substr(std::min(at + 3, name.size())));
  return *Zone::fixed(std::chrono::minutes{StampParser(after).offset().value_or(0)});
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
