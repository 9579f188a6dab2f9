#pragma once

#include <algorithm>
#include <chrono>
#include <loadcast/io/detail/holidays/days_off.hpp>
#include <loadcast/io/detail/holidays/events.hpp>
#include <loadcast/io/detail/holidays/recurrence.hpp>
#include <loadcast/io/detail/holidays/values.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/time/zone.hpp>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail::ical {

/// From the events of an iCalendar file to days off.
class Reader {
 public:
  /// Rules are followed up to the end of `last_year`, from 1 to 9999.
  Reader(const Zone& zone, int last_year, DaysOff& days) noexcept : zone_(zone), last_year_(last_year), days_(days) {}

  Status read(std::string_view text, Notes& notes) {
    const Result<std::vector<Event>> events = EventReader::read(text);
    LOADCAST_TRY(events);
    for (const Event& event : *events) {
      if (event.replaces) {
        replaced_[event.uid].insert(event.replaces->day(zone_));
      }
    }
    for (const Event& event : *events) {
      if (event.cancelled || event.observance) {
        (event.cancelled ? cancelled_ : observances_).add(event.line);
      } else {
        LOADCAST_TRY(at_line(event.line, add(event)));
      }
    }
    cancelled_.report(notes, "a cancelled event was left out");
    observances_.report(notes, "an observance was left out, as no day off");
    brief_.report(notes, "an event that fills at most half of a day was left out");
    cut_.report(notes, say({"an event repeats beyond ", last_year_, ", and was followed up to that year's end"}));
    return {};
  }

 private:
  static constexpr std::chrono::days day{1};

  Status add(const Event& event) {
    const Result<Duration> length = length_of(event);
    LOADCAST_TRY(length);
    const Result<std::vector<Time>> starts = starts_of(event);
    LOADCAST_TRY(starts);
    std::set<Date> excluded;
    for (const Time& time : event.excluded) {
      excluded.insert(time.day(zone_));
    }
    const std::set<Date>& replaced = replaced_[event.uid];
    bool brief = false;
    for (const Time& start : *starts) {
      if (const Date date = start.day(zone_); excluded.contains(date) || (!event.replaces && replaced.contains(date))) {
        continue;
      }
      // A day is off where the event fills more than half of it.
      constexpr std::chrono::hours half{12};
      const LocalTime begin = start.on_clock(zone_);
      const Date first = std::chrono::floor<std::chrono::days>(begin + half);
      const Date last = std::chrono::floor<std::chrono::days>(begin + *length - half - Duration{1});
      if (*length > half && first <= last) {
        LOADCAST_TRY(days_.add(first, last));
      } else {
        brief = true;
      }
    }
    if (brief) {
      brief_.add(event.line);
    }
    return {};
  }

  Result<Duration> length_of(const Event& event) const {
    if (!event.start) {
      return bad_input({"the event has no DTSTART"});
    }
    const LocalTime start = event.start->on_clock(zone_);
    const Duration length = event.end ? event.end->on_clock(zone_) - start : event.duration.value_or(Duration{});
    if (length < Duration{}) {
      return bad_input({"the event ends before it starts"});
    }
    // Many files give a whole day as a midnight alone, or as ending where it starts. One too long fails when added.
    return length == Duration{} && start == event.start->day(zone_)
               ? day
               : std::min<Duration>(length, day * static_cast<int>(2 * Holidays::max_dates));
  }

  Result<std::vector<Time>> starts_of(const Event& event) {
    const Time& first = *event.start;
    const Date horizon = loadcast::detail::civil_date(last_year_, 12, 31);
    std::vector<Date> dates{first.date};
    for (const std::string& text : event.rules) {
      const Result<Recurrence> rule = Recurrence::parse(text, first.date);
      LOADCAST_TRY(rule);
      const Date last = rule->until() ? last_start(first, *rule->until()) : Date::max();
      const Result<bool> counted_out = rule->expand(std::min(last, horizon), days_, dates);
      LOADCAST_TRY(counted_out);
      if (!*counted_out && last > horizon) {
        cut_.add(event.line);
      }
    }
    std::vector<Time> starts = event.added;
    for (const Date date : dates) {
      starts.push_back({date, first.of_day, first.utc});
    }
    return starts;
  }

  /// The last date, as `first` writes its own, on which an occurrence does not start after `until`.
  Date last_start(const Time& first, const Time& until) const noexcept {
    // For whole days, "235959Z" is the usual way to write the end of a date, whatever the zone.
    const bool whole_date = !until.of_day || (!first.of_day && until.of_day == day - Duration{1});
    const LocalTime limit = whole_date ? until.date + day - Duration{1} : until.on_clock(zone_);
    constexpr auto slack = 3 * day;  // More than a zone's offset and a time of day together.
    Time last{until.date + slack, first.of_day, first.utc};
    while (last.date > until.date - slack && last.on_clock(zone_) > limit) {
      last.date -= day;
    }
    return last.date;
  }

  const Zone& zone_;
  int last_year_;
  DaysOff& days_;
  std::map<std::string, std::set<Date>> replaced_;  ///< By UID: the occurrences for which another event stands.
  Tally cancelled_;
  Tally observances_;
  Tally brief_;
  Tally cut_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail::ical
