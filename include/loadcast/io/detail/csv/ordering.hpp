#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/csv/survey.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/vocabulary.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/text_values.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Leaves one record for each time, in order and within the limits.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// A logger that has not yet been told the time starts in 1970.
inline void drop_unset_clock(Records& records, Notes& notes) {
  std::vector<Record>& list = records.list;
  if (records.rising && !list.empty() && list.front().time >= std::chrono::years{1}) {
    return;
  }
  constexpr std::chrono::years set_after{20};  // A file with a time from 1990 on has had its clock set.
  const auto unset = [](const Record& record) { return std::chrono::abs(record.time) < std::chrono::years{1}; };
  Tally dropped;
  if (std::any_of(list.begin(), list.end(), [&](const Record& record) { return record.time > set_after; })) {
    for (const Record& record : list) {
      if (unset(record)) {
        dropped.add(record.line);
      }
    }
    std::erase_if(list, unset);
  }
  dropped.report(notes, "skipped, from a clock that stood in 1970");
}

/// A clock may jump for one reading and return. In a file that is otherwise in order, a row that lies days from both
/// its neighbours is kept only as a late row that fills a gap. Jumps past the limit are left for `check_span`.
inline void drop_clock_jumps(std::vector<Record>& list, Notes& notes) {
  constexpr std::chrono::days day{1};
  std::vector<bool> strays(list.size());
  std::vector<Duration> others{list.front().time, list.back().time};
  std::size_t descents = 0;
  for (std::size_t index = 1; index + 1 < list.size(); ++index) {
    const Duration across = list[index + 1].time - list[index - 1].time;
    const Duration jump = std::chrono::abs(list[index].time - list[index - 1].time);
    strays[index] =
        across >= Duration{} && jump > day + (2 * across) && jump < std::chrono::years{ReadLimits::gap_years};
    descents += list[index].time < list[index - 1].time ? 1U : 0U;
    if (!strays[index]) {
      others.push_back(list[index].time);
    }
  }
  constexpr std::size_t rows_per_descent = 10;  // With fewer, the file has no order that a row could stray from.
  if (descents > 1 + (list.size() / rows_per_descent)) {
    return;
  }
  std::sort(others.begin(), others.end());
  Tally dropped;
  std::size_t kept = 0;
  for (std::size_t index = 0; index < list.size(); ++index) {
    const Duration time = list[index].time;
    if (strays[index] && (time < others.front() - day || time > others.back() + day ||
                          std::binary_search(others.begin(), others.end(), time))) {
      dropped.add(list[index].line);
    } else {
      list[kept++] = list[index];
    }
  }
  list.resize(kept);
  dropped.report(notes, "skipped, from a clock that jumped by days and returned");
}

/// Whether the first row with another cell in `column` goes back into the time of the rows above it.
inline bool starts_over(const ColumnSurvey& column, const std::vector<Record>& list) {
  const auto other = std::ranges::find(list, column.other.line, &Record::line);
  const auto above = [&](auto holds) {
    return std::ranges::any_of(
        list, [&](const Record& each) { return each.line < other->line && holds(each.time, other->time); });
  };
  return other != list.end() && above(std::less_equal{}) && above(std::greater_equal{});
}

/// Whether two cells of a column name different series, and not the status or the age of a reading.
inline bool names_series(const Table& table, const Survey& survey, std::size_t column, std::string_view first,
                         std::string_view second) {
  if (survey.columns[column].numeric()) {
    const ColumnSurvey& cells = survey.columns[column];
    return cells.point.count + cells.comma.count + cells.unsure.count == 0 &&
           (table.named(column, words::source) || table.named(column, words::series_code));
  }
  const auto is_name = [](std::string_view cell) {
    return !cell.empty() && !parse_stamp(cell) && !mentions(fold(cell), words::status);
  };
  return !table.named(column, words::status) && is_name(first) && is_name(second);
}

/// The column that shows rows to be of several meters, which follow each other in turns or go over the same time again.
inline std::optional<std::size_t> find_mixed_sources(const Table& table, const Survey& survey,
                                                     const std::vector<Record>& list, bool in_order) {
  for (std::size_t index = 0; index < survey.columns.size(); ++index) {
    const ColumnSurvey& column = survey.columns[index];
    const bool filtered =
        std::any_of(table.filters.begin(), table.filters.end(), [&](const auto& each) { return each.column == index; });
    if (filtered || column.other.count == 0) {
      continue;
    }
    const bool names_source = table.named(index, words::source) &&
                              (column.numeric() ? table.named(index, "id ean mpan nmi")
                                                : !table.named(index, "status state type quality *time* *date*"));
    if ((names_source && (column.returns || !in_order)) ||
        (!in_order && !column.returns && names_series(table, survey, index, column.first, column.other.text) &&
         starts_over(column, list))) {
      return index;
    }
  }
  return {};
}

/// What to do about the several series that `column` tells apart.
struct SeriesChoice {
  std::string only;    ///< A value of `ReadOptions::only` that keeps one.
  bool clear = false;  ///< That one alone is named as a load.
  std::string names;   ///< The first few, for a message.

  /// `fallback` is the start of the name to keep where none is clear.
  SeriesChoice(const Table& table, std::size_t column, std::string_view fallback) {
    constexpr std::size_t most = 12;  // More would not be read in a message.
    std::vector<std::string_view> cells;
    const Status read = table.each_row([&](const Row& row) {
      const std::string_view cell = row[column];
      if (!cell.empty() && cell != table.headings[column].name && std::ranges::count(cells, cell) == 0) {
        names += (cells.empty() ? "" : ", ") + quote(cell);
        cells.push_back(cell);
      }
      return cells.size() < most;
    });
    const bool all_seen = read && cells.size() < most;
    std::erase_if(cells, [](std::string_view cell) {
      const std::string name = fold(cell);
      return mentions(name, words::forecast) || names_another_thing(name, unit_in_name(cell));
    });
    const bool alone = cells.size() == 1 && mentions(fold(cells.front()), words::electricity);
    std::erase_if(cells, [&](std::string_view cell) { return !alone && !mentions(fold(cell), words::load); });
    clear = all_seen && cells.size() == 1;
    const std::string& name = table.headings[column].name;
    const bool usable =
        !name.empty() && name.find('=') == std::string::npos && table.find(name, "").value_or(SIZE_MAX) == column;
    only = say({usable ? name : std::to_string(column + 1), "=", clear ? cells.front() : fallback});
  }

  std::string advice() const {
    return say({"choose among ", names, ", as with ReadOptions::only = ", quote(only, 200)});
  }
};

/// Two rows for one time, with different loads.
struct Clash {
  std::size_t count = 0;
  Record first;
  Record second;
  bool from_start = false;  ///< The earliest time is among those that come again.
};

/// Merges sorted records of one time. Where both have a value, the later in the file counts.
inline Clash merge_repeats(Records& records, Notes& notes) {
  std::vector<Record>& list = records.list;
  Clash clash;
  Tally repeats;
  if (records.rising) {
    return clash;
  }
  std::size_t kept = 0;
  for (const Record& record : list) {
    if (kept == 0 || list[kept - 1].time != record.time) {
      list[kept++] = record;
      continue;
    }
    const std::span<double> values = records.values_of(list[kept - 1]);
    clash.from_start = clash.from_start || kept == 1;
    if (!records.has_load(list[kept - 1])) {
      list[kept - 1].length = record.length;
    }
    bool differs = false;
    for (std::size_t source = 0; source < values.size(); ++source) {
      if (const double value = records.value(record, source); is_finite(value)) {
        differs = differs || (records.is_main(source) && is_finite(values[source]) && values[source] != value);
        values[source] = value;
      }
    }
    if (!differs) {
      repeats.add(record.line);
    } else if (clash.count++ == 0) {
      clash.first = list[kept - 1];
      clash.second = record;
    }
  }
  list.resize(kept);
  repeats.report(notes, "merged with another row of the same time");
  return clash;
}

/// The series that the two rows of a clash belong to, if a cell other than the time and the values tells them apart.
/// Unless `any_cell` will do, it must be a name.
inline std::optional<SeriesChoice> tell_apart(const Table& table, const Survey& survey, const Records& records,
                                              const Clash& clash, bool any_cell) {
  std::vector<Row> rows;
  const Status read = table.each_row([&](const Row& row) {
    if (row.line == clash.first.line || row.line == clash.second.line) {
      rows.push_back(row);
    }
    return rows.size() < 2;
  });
  const auto columns = table.columns_where([&](std::size_t at) {
    const bool is_value = std::any_of(records.sources.begin(), records.sources.end(),
                                      [&](const Source& each) { return each.column == at; });
    const ColumnSurvey& column = survey.columns[at];
    return read && rows.size() == 2 && rows[0][at] != rows[1][at] && !is_value && !column.first.empty() &&
           (!column.numeric() || column.point.count + column.comma.count == 0) &&
           (any_cell || names_series(table, survey, at, rows[0][at], rows[1][at]));
  });
  if (columns.empty()) {
    return {};
  }
  const auto text =
      std::find_if(columns.begin(), columns.end(), [&](std::size_t at) { return !survey.columns[at].numeric(); });
  const std::size_t column = text == columns.end() ? columns.front() : *text;
  // The fewest words that will do: "Import" keeps both "Import day" and "Import night".
  const std::string_view cell = rows[0][column];
  const auto differs = std::ranges::mismatch(cell, std::string_view(rows[1][column])).in1 - cell.begin();
  const std::string_view start = cell.substr(0, cell.find(' ', static_cast<std::size_t>(differs) + 1));
  return SeriesChoice(table, column, start);
}

/// Whether the later rows of a clash are a block of their own: it starts the time anew, or has a title.
inline bool is_second_block(const Records& records, const Clash& clash) {
  const auto [upper, lower] = std::minmax(clash.first.line, clash.second.line);
  const auto title = std::ranges::upper_bound(records.title_lines, upper);
  return clash.count > 1 && lower - upper > clash.count &&
         (clash.from_start || (title != records.title_lines.end() && *title < lower));
}

/// A few corrected rows are ordinary. Many, those of another series, or the hour of an autumn night in a file of
/// unknown zone, are not. Sets `choice` where there are series to choose from.
inline Status judge_clash(const Table& table, const Survey& survey, const Records& records, const Clash& clash,
                          bool zone_unknown, std::optional<SeriesChoice>& choice, Notes& notes) {
  using namespace std::chrono;
  if (clash.count == 0) {
    return {};
  }
  const std::string lines =
      say({"lines ", clash.first.line, " and ", clash.second.line, " have the same time and different loads"});
  const sys_days day = floor<days>(clash.first.instant());
  const auto month = unsigned{year_month_day{day}.month()};
  constexpr hours latest_change{4};  // Eastern Europe changes its clocks last in the night.
  const bool at_night = clash.first.instant() - day <= latest_change && weekday{day} == Sunday;
  const bool many = too_many(clash.count, records.list.size());
  const bool everywhere = 2 * clash.count > records.list.size();
  if (zone_unknown && at_night && !everywhere && (month == 3 || month == 4 || (month >= 9 && month <= 11))) {
    return bad_input(
        {lines,
         ", as when the clocks go back: give the site's ReadOptions::zone, or ReadOptions::zone = UTC if they do not"});
  }
  const Duration span = records.list.back().time - records.list.front().time;
  const bool within_a_second = span > Duration{} && span < 2 * Duration{records.list.size()};
  const std::string others = clash.count > 1 ? say({", as ", clash.count - 1, " more do"}) : "";
  choice = tell_apart(table, survey, records, clash, false);
  if (choice) {
    return bad_input({lines, others, ": ", choice->advice()});
  }
  if (many && !within_a_second) {
    const std::optional<SeriesChoice> guess = tell_apart(table, survey, records, clash, true);
    return bad_input({lines, others, ": ", guess ? guess->advice() : "keep one series in the file",
                      ", or name all parts of the time with ReadOptions::time"});
  }
  if (is_second_block(records, clash)) {
    return bad_input({lines, others, ", as when a second meter follows the first: keep one series in the file"});
  }
  notes.push_back(say({lines, others, ": line ", clash.second.line, " counts"}));
  return {};
}

/// Refuses sorted records that would need a grid out of all proportion, and names the row that strays.
inline Status check_span(const Records& records, Duration step) {
  const std::vector<Record>& list = records.list;
  constexpr std::uint64_t always_allowed = 1'000'000;  // So many intervals take a few megabytes.
  std::size_t widest = 0;                              // The record before the widest gap.
  RunCursor runs(records.runs);
  for (std::size_t index = 1; index + 1 < list.size(); index += 1 + runs.alike_after(index)) {
    widest = records.gap_after(index) > records.gap_after(widest) ? index : widest;
  }
  const Duration span = list.back().time - list.front().time;
  const auto intervals = static_cast<std::uint64_t>(span / step);
  const Duration gap = list.size() > 1 ? records.gap_after(widest) : Duration{};
  if (gap > std::chrono::years{ReadLimits::gap_years} ||
      intervals > always_allowed + (std::uint64_t{ReadLimits::intervals_per_reading} * list.size())) {
    const Record& stray = list.size() > 1 && 2 * (widest + 1) >= list.size() ? list[widest + 1] : list[widest];
    return bad_input({"line ", stray.line, " is dated ", format_time(stray.instant()), ", ",
                      std::chrono::floor<std::chrono::days>(gap).count(),
                      " days from the other rows, which is past the limit: correct or remove it"});
  }
  if (span > std::chrono::years{ReadLimits::span_years} || intervals >= ReadLimits::intervals) {
    return bad_input({"lines ", list.front().line, " to ", list.back().line, " span more than the limit of ",
                      ReadLimits::span_years, " years or ", ReadLimits::intervals,
                      " intervals: use a part of the file, or a longer ReadOptions::step"});
  }
  return {};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
