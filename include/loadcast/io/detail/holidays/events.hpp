#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/io/detail/holidays/days_off.hpp>
#include <loadcast/io/detail/holidays/values.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// From the lines of an iCalendar file to its events (RFC 5545, sections 3.1 and 3.6.1).
namespace loadcast::inline LOADCAST_ABI::io::detail::ical {

/// What a VEVENT says of its days.
struct Event {
  std::size_t line = 0;
  std::string uid{};
  std::optional<Time> start{};
  std::optional<Time> end{};
  std::optional<Duration> duration{};
  std::vector<std::string> rules{};
  std::vector<Time> added{};
  std::vector<Time> excluded{};
  std::optional<Time> replaces{};  ///< The occurrence of the event with the same `uid` for which this one stands.
  bool cancelled = false;
  bool observance = false;  ///< A day of note on which people work, such as Mother's Day.
};

/// NAME;PARAMETERS:VALUE
struct Property {
  std::string_view name;
  std::string_view parameters;
  std::string_view value;

  explicit Property(std::string_view line) noexcept {
    std::size_t colon = 0;
    for (bool quoted = false; colon < line.size() && (quoted || line[colon] != ':'); ++colon) {
      quoted = quoted != (line[colon] == '"');
    }
    parameters = line.substr(0, colon);
    name = trim(take_until(parameters, ';'));
    value = trim(line.substr(std::min(colon + 1, line.size())));
  }

  bool is(std::string_view names) const noexcept { return is_one_of(name, names); }

  bool has_parameter(std::string_view choices) const noexcept {
    for (std::string_view rest = parameters; !rest.empty();) {
      if (is_one_of(take_until(rest, ';'), choices)) {
        return true;
      }
    }
    return false;
  }

  /// Reads `text`, which is the value or an item of it.
  Result<Time> time(std::string_view text) const {
    std::optional<Time> time = parse_time(text);
    if (!time) {
      return bad_input({quote(text), " is not a date or a time, such as 20251224 or 20251224T120000Z"});
    }
    time->utc = time->utc || (time->of_day && has_parameter("tzid=utc tzid=\"utc\" tzid=etc/utc"));
    return *time;
  }
};

inline Status take_property(const Property& property, Event& event) {
  if (property.is("exrule") || property.has_parameter("range=thisandfuture range=thisandprior value=period")) {
    return bad_input({"cannot follow EXRULE, RANGE or PERIOD: give the event's days one by one"});
  }
  if (property.is("dtstart dtend recurrence-id")) {
    const Result<Time> time = property.time(property.value);
    LOADCAST_TRY(time);
    std::optional<Time>& other = property.is("dtend") ? event.end : event.replaces;
    (property.is("dtstart") ? event.start : other) = *time;
  } else if (property.is("rdate exdate")) {
    for (std::string_view list = property.value; !list.empty();) {
      const Result<Time> time = property.time(trim(take_until(list, ',')));
      LOADCAST_TRY(time);
      (property.is("rdate") ? event.added : event.excluded).push_back(*time);
    }
  } else if (property.is("duration")) {
    event.duration = parse_duration(property.value);
    if (!event.duration) {
      return bad_input({quote(property.value), " is not a duration, such as P1D or P2W"});
    }
  } else if (property.is("rrule") && !property.value.empty()) {
    event.rules.emplace_back(property.value);
  } else if (property.is("uid")) {
    event.uid = property.value;
  } else if (property.is("status")) {
    event.cancelled = is_one_of(property.value, "cancelled");
  } else if (property.is("description categories")) {  // Google's calendars have the word alone on the first line.
    event.observance |= is_one_of(property.value.substr(0, property.value.find('\\')), "observance observances");
  }
  return {};
}

/// Follows BEGIN and END, and keeps the properties that lie directly in an event: alarms and zones have dates too.
class EventReader {
 public:
  /// `text` has lines that end in a line feed alone.
  static Result<std::vector<Event>> read(std::string_view text) {
    EventReader reader;
    std::string unfolded;
    for (std::size_t line = 0; !text.empty();) {
      const std::size_t first_line = ++line;
      unfolded = take_until(text, '\n');
      for (; text.starts_with(' ') || text.starts_with('\t'); ++line) {
        unfolded += take_until(text, '\n').substr(1);
      }
      LOADCAST_TRY(at_line(first_line, reader.take(Property(unfolded), first_line)));
    }
    if (!reader.open_.empty()) {
      return bad_input({"the file ends inside ", quote(reader.open_.back()), ": it may be cut short"});
    }
    return std::move(reader.events_);
  }

 private:
  Status take(const Property& property, std::size_t line) {
    if (property.is("begin")) {
      open_.emplace_back(property.value);
      if (in_event()) {
        if (open_.size() != 2) {
          return bad_input({"an event begins outside a VCALENDAR, or before the END of what came before"});
        }
        events_.push_back({.line = line});
      }
    } else if (property.is("end")) {
      if (open_.empty() || fold(open_.back()) != fold(property.value)) {
        return bad_input({"END of ", quote(property.value), " does not match the last BEGIN"});
      }
      open_.pop_back();
    } else if (in_event()) {
      return take_property(property, events_.back());
    }
    return {};
  }

  bool in_event() const noexcept { return !open_.empty() && is_one_of(open_.back(), "vevent"); }

  std::vector<std::string> open_;
  std::vector<Event> events_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail::ical
