#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/io/detail/holidays/days_off.hpp>
#include <loadcast/io/detail/holidays/values.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail::ical {

/// Places in a sequence, such as the days of a month: 1 is the first and -1 the last. None chosen means all.
class Places {
 public:
  static constexpr int most = 366;

  bool empty() const noexcept { return empty_; }

  void add(int place) noexcept {
    (place > 0 ? from_start_ : from_end_)[static_cast<std::size_t>(place > 0 ? place : -place)] = true;
    empty_ = false;
  }

  /// Adds a list such as "1,+15,-1", if each of it lies within `limit` of an end.
  bool add(std::string_view list, int limit) noexcept {
    do {
      std::string_view item = take_until(list, ',');
      const int sign = item.starts_with('-') ? -1 : 1;
      item.remove_prefix(sign < 0 || item.starts_with('+') ? 1 : 0);
      const int place = parse_count(item).value_or(0);
      if (place < 1 || place > limit) {
        return false;
      }
      add(sign * place);
    } while (!list.empty());
    return true;
  }

  /// Whether the item with so many others `before` and `after` it is chosen.
  bool has(std::int64_t before, std::int64_t after) const noexcept {
    return empty_ || from_start_[static_cast<std::size_t>(before + 1)] ||
           from_end_[static_cast<std::size_t>(after + 1)];
  }

 private:
  std::bitset<most + 1> from_start_;
  std::bitset<most + 1> from_end_;
  bool empty_ = true;
};

/// An RRULE that repeats by whole days (RFC 5545, section 3.3.10).
class Recurrence {
 public:
  /// The rule `text` of an event that first falls on `start`.
  static Result<Recurrence> parse(std::string_view text, Date start) {
    Recurrence rule;
    rule.start_ = start;
    while (!text.empty()) {
      const std::string_view part = trim(take_until(text, ';'));
      std::string_view value = part;
      if (const std::string_view name = take_until(value, '='); !part.empty() && !rule.set(name, value)) {
        return bad_input({"cannot follow ", quote(part), " in an RRULE: give the event's days one by one"});
      }
    }
    if (!rule.frequency_) {
      return bad_input({"the RRULE has no FREQ"});
    }
    rule.complete();
    return rule;
  }

  const std::optional<Time>& until() const noexcept { return until_; }

  /// Appends the days after the start, up to `last`. Returns whether the rule's COUNT is used up.
  Result<bool> expand(Date last, DaysOff& budget, std::vector<Date>& dates) const {
    int left = count_ - 1;  // The start is the first.
    std::vector<Date> found;
    for (std::int64_t index = 0; left > 0; index += interval_) {
      const auto [begin, end] = period(index);
      if (begin > last) {
        return false;
      }
      LOADCAST_TRY(budget.examine(find_in(begin, end, found)));
      const auto size = static_cast<std::int64_t>(found.size());
      for (std::int64_t place = 0; place < size && left > 0; ++place) {
        const Date date = found[static_cast<std::size_t>(place)];
        if (date > start_ && date <= last && positions_.has(place, size - 1 - place)) {
          dates.push_back(date);
          --left;
        }
      }
    }
    return true;
  }

 private:
  enum class Frequency : std::uint8_t { daily, weekly, monthly, yearly };
  using Days = std::chrono::days;

  /// The index of `text` among the lower-case `words`.
  static std::optional<unsigned> index_in(std::string_view text, std::string_view words) noexcept {
    for (unsigned index = 0; !words.empty(); ++index) {
      if (is_one_of(text, take_until(words, ' '))) {
        return index;
      }
    }
    return {};
  }
  static std::optional<unsigned> parse_weekday(std::string_view text) noexcept {
    return index_in(text, "su mo tu we th fr sa");
  }

  bool set(std::string_view name, std::string_view value) noexcept {
    const auto is = [&](std::string_view word) { return is_one_of(name, word); };
    if (is("freq")) {
      const std::optional<unsigned> index = index_in(value, "daily weekly monthly yearly");
      frequency_ = static_cast<Frequency>(index.value_or(0));
      return index.has_value();
    }
    if (is("interval count")) {
      return ((is("count") ? count_ : interval_) = parse_count(value).value_or(0)) > 0;
    }
    if (is("until")) {
      return (until_ = parse_time(value)).has_value();
    }
    if (is("wkst")) {
      week_start_ = std::chrono::weekday{parse_weekday(value).value_or(8)};
      return week_start_.ok();
    }
    return (is("bymonth") && value.find('-') == std::string_view::npos && months_.add(value, 12)) ||
           (is("byweekno") && weeks_.add(value, 53)) || (is("byyearday") && year_days_.add(value, Places::most)) ||
           (is("bymonthday") && month_days_.add(value, 31)) || (is("byday") && add_weekdays(value)) ||
           (is("bysetpos") && positions_.add(value, Places::most)) ||
           (is("byhour byminute bysecond") && parse_count(value) == 0) ||
           (is("rscale") && is_one_of(value, "gregorian"));
  }

  /// As "FR,SA" or "-1MO".
  bool add_weekdays(std::string_view list) noexcept {
    do {
      const std::string_view item = take_until(list, ',');
      const std::size_t digits = item.size() - std::min<std::size_t>(item.size(), 2);
      const std::optional<unsigned> weekday = parse_weekday(item.substr(digits));
      if (!weekday || (digits > 0 && !nth_weekdays_[*weekday].add(item.substr(0, digits), 53))) {
        return false;
      }
      weekdays_[*weekday] = weekdays_[*weekday] || digits == 0;
      has_weekdays_ = true;
    } while (!list.empty());
    return true;
  }

  /// Takes from the start what the rule leaves open.
  void complete() noexcept {
    if (has_weekdays_ || !month_days_.empty() || !year_days_.empty()) {
      return;
    }
    const std::chrono::year_month_day start{start_};
    if (frequency_ == Frequency::weekly || !weeks_.empty()) {
      weekdays_[std::chrono::weekday{start_}.c_encoding()] = has_weekdays_ = true;
    } else if (frequency_ != Frequency::daily) {
      month_days_.add(static_cast<int>(unsigned{start.day()}));
      if (frequency_ == Frequency::yearly && months_.empty()) {
        months_.add(static_cast<int>(unsigned{start.month()}));
      }
    }
  }

  Date week_of(Date date) const noexcept { return date - (std::chrono::weekday{date} - week_start_); }

  /// The first day of a month, counted from January of the year 0. It stops short of overflow, past the last date.
  static Date month_start(std::int64_t month) noexcept {
    return loadcast::detail::civil_date(static_cast<int>(std::min<std::int64_t>(month / 12, 10001)),
                                        static_cast<int>(month % 12) + 1, 1);
  }
  static std::int64_t month_of(Date date) noexcept {
    const std::chrono::year_month_day civil{date};
    return (12 * std::int64_t{int{civil.year()}}) + unsigned{civil.month()} - 1;
  }

  /// The day, week, month or year that is `index` after the start's, as its first day and the day after its last.
  std::pair<Date, Date> period(std::int64_t index) const noexcept {
    if (frequency_ >= Frequency::monthly) {
      const int months = frequency_ == Frequency::yearly ? 12 : 1;
      const std::int64_t first = ((month_of(start_) / months) + index) * months;
      return {month_start(first), month_start(first + months)};
    }
    constexpr std::int64_t past_the_end = 366 * 10001;  // Days may have only 32 bits.
    const Days length{frequency_ == Frequency::weekly ? 7 : 1};
    const Date first = (frequency_ == Frequency::weekly ? week_of(start_) : start_) +
                       (static_cast<int>(std::min(index, past_the_end)) * length);
    return {first, first + length};
  }

  /// Sets `found` to the days of a period that the BY parts choose, and returns how many steps that took.
  std::int64_t find_in(Date begin, Date end, std::vector<Date>& found) const {
    found.clear();
    std::int64_t steps = 0;
    for (Date date = begin; date < end; ++steps) {
      const std::int64_t month = month_of(date);
      if (!months_.has(month % 12, 11 - (month % 12))) {
        date = month_start(month + 1);
        continue;
      }
      if (chooses(date, month)) {
        found.push_back(date);
      }
      date += Days{1};
    }
    return steps;
  }

  /// Whether `places` has the day, or its seven days, among those of `count` months from `first`.
  static bool is_at(const Places& places, Date date, std::int64_t first, int count, int days) noexcept {
    return places.empty() || places.has((date - month_start(first)).count() / days,
                                        ((month_start(first + count) - date).count() - 1) / days);
  }

  bool chooses(Date date, std::int64_t month) const noexcept {
    const std::int64_t january = month - (month % 12);
    const unsigned weekday = std::chrono::weekday{date}.c_encoding();
    if (has_weekdays_ && !weekdays_[weekday]) {
      const Places& nth = nth_weekdays_[weekday];
      const bool of_year = frequency_ == Frequency::yearly && months_.empty();
      if (nth.empty() || !is_at(nth, date, of_year ? january : month, of_year ? 12 : 1, 7)) {
        return false;
      }
    }
    const Date midweek = week_of(date) + Days{3};  // A week belongs to the year that has most of its days.
    return is_at(month_days_, date, month, 1, 1) && is_at(year_days_, date, january, 12, 1) &&
           (weeks_.empty() || is_at(weeks_, midweek, month_of(midweek) / 12 * 12, 12, 7));
  }

  Date start_{};
  std::optional<Frequency> frequency_;
  int interval_ = 1;
  int count_ = std::numeric_limits<int>::max();
  std::optional<Time> until_;
  std::chrono::weekday week_start_ = std::chrono::Monday;
  Places months_;
  Places weeks_;
  Places year_days_;
  Places month_days_;
  Places positions_;
  bool has_weekdays_ = false;
  std::array<bool, 7> weekdays_{};  ///< From Sunday: those that count wherever they fall.
  std::array<Places, 7> nth_weekdays_{};
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail::ical
