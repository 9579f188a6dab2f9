#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/csv/day_columns.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <loadcast/io/detail/vocabulary.hpp>
#include <loadcast/io/read_options.hpp>
#include <optional>
#include <string_view>
#include <tuple>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// What the first rows say of one column as a source of time.
struct TimeProfile {
  std::optional<DateForm> form;  ///< Set where most cells are dates.
  bool clock = false;            ///< Most cells are a time of day alone,
  bool whole = false;            ///< or whole numbers,
  bool counts_up = false;        ///< which mostly change by one.
  bool has_time = false;         ///< The dates come with times of day that differ.
  bool has_offset = false;
  bool dash_is_range = false;
  bool varies = false;
  bool repeats = false;  ///< Most cells are the same as the one above.
};

inline bool most(const std::vector<std::string_view>& cells, FunctionRef<bool(std::string_view)> holds) {
  return 2 * std::count_if(cells.begin(), cells.end(), holds) > std::ssize(cells);
}

/// Whether `count` of `all` is a rule with exceptions, such as the ends of days and damaged rows.
constexpr bool nearly_all(std::size_t count, std::size_t all) noexcept { return 5 * count >= 4 * all; }

/// A number counts as a date if it falls in the years 1990 to 2099. Spreadsheet days are ordinary loads too, so
/// they count only where the column is `named` as a time.
inline std::optional<DateForm> date_form(const std::vector<std::string_view>& cells, bool named) {
  if (most(cells, [](std::string_view cell) { return is_dated(cell); })) {
    return DateForm::text;
  }
  for (const DateForm form : {DateForm::packed, DateForm::epoch, DateForm::serial}) {
    const auto recent = [&](std::string_view cell) {
      const std::optional<Stamp> stamp = parse_date_cell(cell, form, false);
      return stamp && stamp->date->fields[0] >= 1990 && stamp->date->fields[0] < 2100;
    };
    // Unix times of the 2030s begin like dates, but hardly ever all of them.
    const bool fits =
        form == DateForm::packed
            ? !cells.empty() && nearly_all(static_cast<std::size_t>(std::ranges::count_if(cells, recent)), cells.size())
            : most(cells, recent);
    if (fits && (named || form != DateForm::serial)) {
      return form;
    }
  }
  return {};
}

/// "00:00-00:15, 00:15-00:30" keeps its length, while "00:00-05:00, 00:15-05:00" keeps its end.
inline bool dashes_are_ranges(const std::vector<std::string_view>& cells) {
  int votes = 0;
  Stamp above;
  for (const std::string_view cell : cells) {
    const Stamp stamp = parse_stamp(cell, true).value_or(Stamp{});
    if (stamp.time && stamp.until && above.time && above.until) {
      votes += stamp.until == above.until ? -1 : 1;
    }
    above = stamp;
  }
  return votes > 0;
}

inline TimeProfile profile_time(const std::vector<std::string_view>& cells, bool named) {
  TimeProfile profile{.form = date_form(cells, named)};
  profile.clock = !profile.form && most(cells, [](std::string_view cell) { return parse_clock(cell).has_value(); });
  profile.whole = most(cells, [](std::string_view cell) { return parse_small(cell).has_value(); });
  profile.dash_is_range = profile.form == DateForm::text && dashes_are_ranges(cells);
  std::size_t same = 0;
  std::size_t by_one = 0;
  std::optional<int> first_time;
  for (std::size_t index = 0; index < cells.size(); ++index) {
    if (index > 0) {
      same += cells[index] == cells[index - 1] ? 1U : 0U;
      by_one +=
          std::abs(parse_small(cells[index]).value_or(-9) - parse_small(cells[index - 1]).value_or(-9)) == 1 ? 1U : 0U;
    }
    if (const auto stamp =
            profile.form ? parse_date_cell(cells[index], *profile.form, profile.dash_is_range) : std::nullopt) {
      first_time = first_time.value_or(stamp->time.value_or(0));
      profile.has_time = profile.has_time || stamp->time.value_or(0) != first_time;
      profile.has_offset = profile.has_offset || stamp->offset;
    }
  }
  profile.varies = same + 1 < cells.size();
  profile.repeats = same > 0 && 2 * (same + 1) > cells.size();
  profile.counts_up = by_one > 0 && nearly_all(by_one + 1, cells.size());
  return profile;
}

inline bool names_an_end(const Table& table, std::size_t column) {
  return table.named(column, words::end) && !table.named(column, words::start);
}

/// Chooses the columns that hold the time, among those given or else among all.
class TimeFinder {
 public:
  TimeFinder(const Table& table, const ReadOptions& options, Notes& notes)
      : table_(table), options_(options), notes_(notes) {}

  Result<TimeColumns> find() {
    const auto given = table_.find_all(options_.time, "ReadOptions::time");
    LOADCAST_TRY(given);
    given_ = *given;
    LOADCAST_TRY(profile());
    if (!find_date() && !find_split_date()) {
      return lacking({"line ", first_.line, ": found no date in ",
                      given_.empty() ? "any column" : say({"column ", table_.labels(given_)}), " (",
                      quote(first_[given_.empty() ? 0 : given_.front()]),
                      "): name the time column with ReadOptions::time, and write times such as 2024-01-31 12:00"});
    }
    if (time_.month_and_day || !profiles_[time_.date].has_time) {
      find_time_of_day();
    }
    if (time_.used().size() < given_.size()) {
      return bad_input(
          {"ReadOptions::time names the columns ", table_.labels(given_), ", but only ", table_.labels(time_.used()),
           " can be part of one time: give a date, then a time of day or the number of an hour or period"});
    }
    find_end();
    const bool obvious = time_.used().size() == 1 && dated_columns_ <= 1 && table_.named(time_.date, words::time);
    if (given_.empty() && !obvious) {
      notes_.push_back(say({"the time is taken from column ", table_.labels(time_.used()), " (ReadOptions::time)"}));
    }
    return time_;
  }

 private:
  static constexpr int most_periods = 300;  // Five minutes each, in a day of 25 hours.

  Status profile() {
    constexpr std::size_t enough = 200;  // Rows that span two days of quarters of an hour.
    std::vector<std::vector<std::string_view>> cells(table_.headings.size());
    std::size_t rows = 0;
    LOADCAST_TRY(table_.each_row([&](const Row& row) {
      first_ = first_.cells.empty() ? row : first_;
      for (std::size_t column = 0; column < std::min(cells.size(), row.cells.size()); ++column) {
        // The words of titles and footers must not outvote the times.
        if (row.cells.size() > 1 && has_digit(row[column])) {
          cells[column].push_back(row[column]);
        }
      }
      return ++rows < enough;
    }));
    if (rows == 0) {
      return Error{ErrorCode::not_enough_data, table_.filters.empty()
                                                   ? "the file has no rows below its header"
                                                   : "no row passes ReadOptions::only: check the start of the value"};
    }
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const bool named = std::count(given_.begin(), given_.end(), column) > 0 || table_.named(column, words::time) ||
                         is_one_of(table_.headings[column].key, "from to von bis van tot") ||
                         (column == 0 && !table_.has_header);
      profiles_.push_back(profile_time(cells[column], named));
    }
    return {};
  }

  std::vector<std::size_t> candidates(FunctionRef<bool(std::size_t)> holds) const {
    std::vector<std::size_t> columns = given_.empty() ? table_.columns_where([](std::size_t) { return true; }) : given_;
    std::erase_if(columns, [&](std::size_t column) { return !holds(column); });
    return columns;
  }

  /// The first of `columns` that ranks highest as the start of an interval.
  std::size_t best(const std::vector<std::size_t>& columns) const {
    const auto rank = [&](std::size_t column) {
      const TimeProfile& profile = profiles_[column];
      const bool named = table_.named(column, words::time);
      const bool sure = profile.clock || profile.form == DateForm::text || (named && profile.form != DateForm::serial);
      return std::tuple(sure, profile.has_time, !names_an_end(table_, column), profile.varies,
                        profile.has_offset || table_.named(column, "*utc* gmt"), named);
    };
    return *std::max_element(columns.begin(), columns.end(),
                             [&](std::size_t a, std::size_t b) { return rank(a) < rank(b); });
  }

  bool find_date() {
    const auto columns = candidates([&](std::size_t column) { return profiles_[column].form.has_value(); });
    dated_columns_ = std::count_if(columns.begin(), columns.end(),
                                   [&](std::size_t at) { return profiles_[at].form != DateForm::serial; });
    if (columns.empty()) {
      return false;
    }
    time_.date = best(columns);
    time_.form = *profiles_[time_.date].form;
    time_.dash_is_range = profiles_[time_.date].dash_is_range;
    if (time_.form == DateForm::serial) {
      notes_.emplace_back("the times were read as a spreadsheet's days since 1900");
    }
    return true;
  }

  bool names_a_load(std::size_t column) const {
    return table_.named(column, words::load) || table_.named(column, words::quantity);
  }

  std::optional<std::size_t> whole_column(std::string_view terms) const {
    const std::vector<std::size_t> used = time_.used();
    const auto columns = candidates([&](std::size_t column) {
      return profiles_[column].whole && table_.named(column, terms) && !names_a_load(column) &&
             std::count(used.begin(), used.end(), column) == 0;
    });
    return columns.empty() ? std::nullopt : std::optional(best(columns));
  }

  bool find_split_date() {
    std::vector<std::size_t> parts;
    for (const std::string_view terms : {words::year, words::month, words::day}) {
      const auto found = candidates([&](std::size_t column) { return is_one_of(table_.headings[column].key, terms); });
      if (!found.empty()) {
        parts.push_back(found.front());
      }
    }
    parts = parts.size() == 3 ? parts : given_;
    if (parts.size() < 3) {
      return false;
    }
    time_.date = parts[0];
    time_.month_and_day = {parts[1], parts[2]};
    return true;
  }

  void find_time_of_day() {
    const auto clocks = candidates([&](std::size_t column) { return profiles_[column].clock; });
    const bool repeats = time_.month_and_day || profiles_[time_.date].repeats;
    if (options_.load.empty() && given_.size() <= 1) {
      time_.day_columns = find_day_columns(table_);
    }
    if (!time_.day_columns.empty()) {
      notes_.push_back(say({"each row is a day, with its loads in ", time_.day_columns.size(), " columns"}));
    } else if (!clocks.empty()) {
      time_.clock = best(clocks);
    } else if (repeats || given_.size() > 1) {
      find_period();
    }
  }

  void find_period() {
    time_.period = whole_column(words::hour);
    if (time_.period) {
      time_.minute = whole_column(words::minute);
      return;
    }
    time_.period = whole_column(words::period);
    const std::vector<std::size_t> used = time_.used();
    const auto others = candidates([&](std::size_t column) {
      const TimeProfile& profile = profiles_[column];
      const bool numbers_periods = profile.counts_up && parse_small(first_[column]) <= most_periods &&
                                   column > time_.date && !names_a_load(column);
      return profile.whole && std::count(used.begin(), used.end(), column) == 0 && (numbers_periods || !given_.empty());
    });
    if (!time_.period && !others.empty()) {
      time_.period = others.front();
      time_.minute = given_.empty() || others.size() < 2 ? std::nullopt : std::optional(others[1]);
    }
  }

  void find_end() {
    const std::size_t start = time_.clock.value_or(time_.date);
    const auto ends = table_.columns_where([&](std::size_t column) {
      const TimeProfile& profile = profiles_[column];
      return names_an_end(table_, column) &&
             (time_.clock ? profile.clock : profile.has_time && profile.form == DateForm::text) &&
             profile.has_offset == profiles_[start].has_offset;
    });
    if (ends.size() == 1 && !names_an_end(table_, start) && !time_.period) {
      time_.until = ends.front();
    }
    const auto dates = table_.columns_where([&](std::size_t column) {
      return column != time_.date && names_an_end(table_, column) && profiles_[column].form == time_.form;
    });
    if (dates.size() == 1) {
      time_.until_date = dates.front();
    }
  }

  const Table& table_;
  const ReadOptions& options_;
  Notes& notes_;
  std::vector<std::size_t> given_;
  std::vector<TimeProfile> profiles_;
  Row first_;
  std::ptrdiff_t dated_columns_ = 0;
  TimeColumns time_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
