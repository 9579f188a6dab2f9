#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/time/time.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::io::detail {

inline constexpr int seconds_per_day = 86400;
inline constexpr int seconds_per_longest_day = 90000;  // When the clocks go back.

/// A date as it was written.
struct DateFields {
  std::array<int, 3> fields{};
  bool ordered = true;  ///< The fields are year, month and day. Otherwise the whole column must tell.
  bool dotted = false;

  static constexpr int full_year(int year) noexcept { return year >= 100 ? year : year + (year < 70 ? 2000 : 1900); }

  /// Nothing where there is no such day.
  std::optional<Date> in(DateOrder order) const noexcept {
    auto [year, month, day] = fields;
    if (!ordered) {
      if (order != DateOrder::ymd) {
        std::swap(year, day);
      }
      if (order == DateOrder::mdy) {
        std::swap(month, day);
      }
      year = full_year(year);
    }
    if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1 || day > 31) {
      return {};
    }
    const std::chrono::year_month_day date = std::chrono::year{year} / month / day;
    return date.ok() ? std::optional(Date{date}) : std::nullopt;
  }

  /// Field by field: comparing the arrays would call memcmp for each row.
  bool operator==(const DateFields& other) const noexcept {
    return fields[2] == other.fields[2] && fields[1] == other.fields[1] && fields[0] == other.fields[0] &&
           ordered == other.ordered && dotted == other.dotted;
  }
};

/// What a cell says of time: a date, a time of day or both, perhaps as the start of an interval.
struct Stamp {
  std::optional<DateFields> date{};
  std::optional<int> time{};               ///< Seconds after midnight, up to 25:00.
  std::optional<int> offset{};             ///< Minutes east of Greenwich.
  std::optional<int> until{};              ///< The time of day at which the interval ends,
  std::optional<DateFields> until_date{};  ///< and its date.
  bool has_mark = false;                   ///< Something such as "DST" or "*" follows the time.
};

/// The number of a month from its name in English or a language of western or central Europe, or else 0.
inline int month_named(std::string_view word) {
  static constexpr std::array<std::string_view, 12> names{"jan* ene* gen* sty*",
                                                          "feb* fev* lut*",
                                                          "mar* maa* mrt mrz maer*",
                                                          "apr* avr* abr* kwi*",
                                                          "may* mai* mei mag* maj*",
                                                          "jun* juin giu* cze*",
                                                          "jul* juil* lug* lip*",
                                                          "aug* aou* ago* sie*",
                                                          "sep* set* wrz*",
                                                          "oct* okt* ott* out* pa\u017a*",
                                                          "nov* lis*",
                                                          "dec* dez* des* dic* gru*"};
  const std::string folded = fold(word);
  const auto* const found = std::find_if(names.begin(), names.end(), [&](auto name) { return mentions(folded, name); });
  return found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

/// The offset in minutes of a zone's abbreviation, where it has one meaning.
inline std::optional<int> offset_named(std::string_view word) noexcept {
  static constexpr std::array<std::pair<std::string_view, int>, 11> names{{{"z utc gmt wet", 0},
                                                                           {"cet mez bst west", 1},
                                                                           {"cest mesz eet", 2},
                                                                           {"eest", 3},
                                                                           {"aest", 10},
                                                                           {"aedt", 11},
                                                                           {"edt", -4},
                                                                           {"est", -5},
                                                                           {"mdt", -6},
                                                                           {"mst pdt", -7},
                                                                           {"pst", -8}}};
  for (const auto& [terms, hours] : names) {
    if (is_one_of(word, terms)) {
      return 60 * hours;
    }
  }
  return {};
}

class StampParser {
 public:
  /// The "-01:00" of "2024-05-01 00:00-01:00" is the end of an interval if `dash_is_range`, and else an offset.
  explicit StampParser(std::string_view cell, bool dash_is_range = false) noexcept
      : rest_(cell), dash_is_range_(dash_is_range) {}

  LOADCAST_NOINLINE std::optional<Stamp> parse() {
    constexpr std::size_t longest = 100;
    Stamp from;
    if (rest_.size() > longest || !has_digit(rest_) || !point(from)) {
      return {};
    }
    if (!rest_.empty()) {
      Stamp to;
      const bool linked = take_any("-/~") || take_word(links) || (!from.date && is_digit(next()));
      if (!linked || !point(to) || !rest_.empty()) {
        return {};
      }
      from.until = to.time;
      from.until_date = to.date;
    }
    return from;
  }

  /// After `parse`, the figures of the first time of day, such as "12:30:05.25".
  std::string_view clock() const noexcept { return clock_; }

  /// An offset alone, as in "UTC+1" or "+0530".
  std::optional<int> offset() noexcept {
    const std::string_view start = rest_;
    const bool west = next() == '-';
    if (take_any("+-")) {
      const auto [value, size] = number();
      const int hours = size > 2 ? value / 100 : value;
      const int minutes = size > 2 ? value % 100 : (take_any(":") ? number().value : 0);
      if (size >= 1 && size <= 4 && hours <= 14 && minutes < 60) {
        return (west ? -1 : 1) * ((60 * hours) + minutes);
      }
    }
    rest_ = start;
    return {};
  }

 private:
  static constexpr std::string_view links = "to bis tot a au al till til";

  struct Digits {
    int value = 0;
    std::size_t size = 0;
  };

  char next(std::size_t ahead = 0) const noexcept { return ahead < rest_.size() ? rest_[ahead] : '\0'; }

  bool take_any(std::string_view marks) noexcept {
    const bool found = std::find(marks.begin(), marks.end(), next()) != marks.end();
    rest_.remove_prefix(found ? 1 : 0);
    return found;
  }

  void skip(std::string_view marks) noexcept {
    while (take_any(marks)) {
    }
  }

  std::string_view word() const noexcept {
    return rest_.substr(
        0, static_cast<std::size_t>(std::find_if_not(rest_.begin(), rest_.end(), is_letter) - rest_.begin()));
  }

  bool take_word(std::string_view terms) noexcept {
    const bool found = is_letter(next()) && is_one_of(word(), terms);
    rest_.remove_prefix(found ? word().size() : 0);
    return found;
  }

  Digits number() noexcept {
    Digits digits;
    for (; is_digit(next()); rest_.remove_prefix(1)) {
      digits.value = ++digits.size <= 9 ? (10 * digits.value) + (next() - '0') : digits.value;
    }
    return digits;
  }

  /// Runs `step`, and undoes what it read where it fails.
  template <class Step>
  bool attempt(Step step) {
    const std::string_view start = rest_;
    const bool done = step();
    rest_ = done ? rest_ : start;
    return done;
  }

  bool point(Stamp& stamp) {
    skip(" ");
    if (attempt([&] { return date(stamp); }) || attempt([&] { return weekday() && date(stamp); })) {
      attempt([&] {
        skip(" ,:_-");
        const bool iso = take_word("t");
        take_word("at um om");
        skip(" ");
        return time(stamp, iso);
      });
    } else if (attempt([&] { return time(stamp, false); })) {
      attempt([&] {
        skip(" ,");
        return date(stamp);
      });
    }
    skip(" ");
    stamp.has_mark = stamp.time && clock_like_ && attempt([&] { return mark(); });
    return stamp.date || stamp.time;
  }

  /// Signs or a word after a time, as exports mark summer time or the repeated hour.
  bool mark() noexcept {
    const std::size_t before = rest_.size();
    const bool bracket = take_any("(");
    const bool links_on = is_one_of(word(), links) && word().size() < rest_.size();
    rest_.remove_prefix(links_on ? 0 : word().size());
    skip("*#");
    const bool closed = !bracket || take_any(")");
    const bool found = rest_.size() < before;
    skip(" ");
    return found && closed;
  }

  bool weekday() noexcept {
    const std::string_view name = word();
    rest_.remove_prefix(name.size());
    skip(" .,");
    return name.size() >= 2 &&
           mentions(fold(name),
                    "mo* tu* we* th* fr* sa* su* di* mi* do* so* ma* wo* vr* za* zo* lu* me* je* ve* ju* vi* gi*");
  }

  /// A number, or the name of a month, which has no size.
  std::optional<Digits> date_field() {
    if (is_digit(next())) {
      const Digits digits = number();
      take_word("st nd rd th er");
      return digits;
    }
    const int month = is_letter(next()) ? month_named(word()) : 0;
    rest_.remove_prefix(word().size());
    return month == 0 ? std::nullopt : std::optional(Digits{.value = month});
  }

  bool date(Stamp& stamp) {
    std::array<Digits, 3> parts{};
    std::array<char, 3> marks{};
    for (std::size_t index = 0; index < parts.size(); ++index) {
      if (index > 0) {
        marks[index] = next();
        skip(" ./-,");
        take_word("de of");
        skip(" ");
      }
      const std::optional<Digits> part = date_field();
      if (part && part->size == 8 && index == 0 && (next() == 'T' || next() == ' ')) {
        stamp.date = DateFields{{part->value / 10000, part->value / 100 % 100, part->value % 100}};
        return true;
      }
      if (!part || part->size == 3 || part->size > 4) {
        return false;
      }
      parts[index] = *part;
    }
    stamp.date = arrange(parts, marks[1] == marks[2] ? marks[1] : ' ');
    return stamp.date.has_value();
  }

  static std::optional<DateFields> arrange(const std::array<Digits, 3>& parts, char mark) noexcept {
    const auto [a, b, c] = parts;
    const bool named = a.size == 0 || b.size == 0;
    if (b.size == 4 || c.size == 0 || a.size + b.size == 0 || (!named && mark != '-' && mark != '/' && mark != '.')) {
      return {};
    }
    if (a.size == 4) {
      return c.size == 4 ? std::nullopt : std::optional(DateFields{{a.value, b.value, c.value}});
    }
    if (c.size == 1) {
      return {};
    }
    if (named) {
      return DateFields{
          {DateFields::full_year(c.value), a.size == 0 ? a.value : b.value, a.size == 0 ? b.value : a.value}};
    }
    return DateFields{.fields = {a.value, b.value, c.value}, .ordered = false, .dotted = mark == '.'};
  }

  /// Hours, minutes and seconds. `marked` says that they cannot be a plain number.
  std::optional<std::array<int, 3>> clock_fields(bool dated, bool& marked) noexcept {
    const auto [first, size] = number();
    if (dated && (size == 4 || size == 6)) {
      marked = true;
      const int packed = size == 4 ? 100 * first : first;
      return std::array{packed / 10000, packed / 100 % 100, packed % 100};
    }
    if (next(1) == ':') {
      take_any("AB");  // Germany writes the autumn's two hours as 2A:00 and 2B:00. The order of rows says the same.
    }
    std::array fields{first, 0, 0};
    std::size_t count = 1;
    for (; count < 3 && is_digit(next(1)) && take_any(dated ? ":h." : ":h"); ++count) {
      marked = true;
      fields[count] = number().value;
    }
    if (count == 3 && is_digit(next(1)) && take_any(".,")) {
      fields[2] += next() >= '5' ? 1 : 0;
      number();
    }
    return size == 1 || size == 2 ? std::optional(fields) : std::nullopt;
  }

  bool time(Stamp& stamp, bool iso) {
    bool marked = iso;
    std::string_view figures = rest_;
    const auto fields = clock_fields(stamp.date.has_value(), marked);
    figures.remove_suffix(rest_.size());
    if (!fields) {
      return false;
    }
    const auto [written_hour, minute, second] = *fields;
    auto hour = written_hour;  // Before clang 16, a lambda cannot capture a structured binding.
    attempt([&] {
      skip(" ");
      const bool afternoon = lower(next()) == 'p';
      if (hour <= 12 && (take_word("am pm") || (take_word("a p") && take_any(".") && take_word("m")))) {
        take_any(".");
        hour = (hour % 12) + (afternoon ? 12 : 0);
        return marked = true;
      }
      return take_word("uhr h");
    });
    if (!(marked || stamp.date) || minute > 59 || second > 60 ||
        (3600 * hour) + (60 * minute) + second > seconds_per_longest_day) {
      return false;
    }
    stamp.time = (3600 * hour) + (60 * minute) + second;
    clock_like_ = marked;
    clock_ = clock_.empty() ? figures : clock_;
    zone(stamp);
    return true;
  }

  void zone(Stamp& stamp) {
    attempt([&] {
      skip(" ");
      const bool dash = next() == '-';
      const std::optional<int> minutes = dash && (dash_is_range_ || !stamp.date) ? std::nullopt : offset();
      const bool whole = minutes && !(dash && (next() == ':' || next() == '-' || next() == '.'));
      stamp.offset = whole ? minutes : std::nullopt;
      return whole;
    });
    attempt([&] {
      skip(" (");
      const std::optional<int> named = offset_named(word());
      // These stand for several offsets each, so the time counts as the site's own.
      if (!take_word("cst cdt ist") && !named) {
        return false;
      }
      if (named) {
        const bool prefix = is_one_of(word(), "utc gmt");
        rest_.remove_prefix(word().size());
        const int minutes = prefix ? offset().value_or(0) : *named;
        stamp.offset = stamp.offset.value_or(minutes);
      }
      take_any(")");
      return true;
    });
    if (next() == '[' && rest_.ends_with(']')) {  // The zone's name, after its offset.
      rest_ = {};
    }
  }

  std::string_view rest_;
  std::string_view clock_;
  bool dash_is_range_;
  bool clock_like_ = false;  // The time cannot be a plain number.
};

inline std::optional<Stamp> parse_stamp(std::string_view cell, bool dash_is_range = false) {
  return StampParser(cell, dash_is_range).parse();
}

/// The seconds from one time of day to the next `until`. An end written as 00:14 or 00:14:59 means 00:15.
inline int interval_length(int from, int until) noexcept {
  const int length = static_cast<int>(loadcast::detail::floor_mod(until - from - 1, seconds_per_day)) + 1;
  return length + (length % 60 == 59 ? 1 : 0) + (length % 300 == 240 && length > 240 ? 60 : 0);
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
