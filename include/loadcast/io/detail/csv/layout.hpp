#pragma once

#include <algorithm>
#include <cstddef>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/number_cell.hpp>
#include <loadcast/io/detail/rows.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/time_cell.hpp>
#include <loadcast/io/detail/vocabulary.hpp>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Finds the separator, and the header among the title rows.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// A row for each day has at least this many numbered columns.
inline constexpr std::size_t fewest_periods = 23;

/// The top of a file, as one separator splits it.
struct Preview {
  struct Line {
    Row row;
    RowReader after;
    bool data = false;
  };

  std::vector<Line> lines;
  Status status;
  std::size_t anchor = 0;  ///< The column that most often holds the row's first date, or else its first number.
  std::size_t width = 0;   ///< The most cells in a row of data.
  std::size_t score = 0;

  Preview(std::string_view text, char separator) {
    constexpr std::size_t enough = 50;  // Rows of data that outvote any title.
    RowReader reader(text, separator);
    std::vector<std::size_t> dates;
    std::vector<std::size_t> numbers;
    std::size_t dated = 0;
    std::size_t valued = 0;
    for (Row row; lines.size() < ReadLimits::title_lines + enough && dated < enough && reader.next(row);) {
      const auto first = [&](auto holds) {
        return static_cast<std::size_t>(std::find_if(row.cells.begin(), row.cells.end(), holds) - row.cells.begin());
      };
      const auto figures = std::count_if(row.cells.begin(), row.cells.end(), is_number);
      std::size_t date = first(is_dated);
      date = date == row.cells.size() && figures > 0 ? first(is_clock) : date;  // The date may head the rows.
      dates.push_back(date < row.cells.size() ? date : none);
      numbers.push_back(figures >= 2 ? first(is_number) : none);
      dated += date < row.cells.size() && row.cells.size() > 1 ? 1U : 0U;
      valued += figures >= 2 ? 1U : 0U;
      lines.push_back({row, reader});
    }
    status = reader.status();
    // A date in a title must not hide a table of Unix times.
    const bool by_date = dated > 0 && 2 * dated >= std::min(valued, enough);
    mark_data(by_date ? dates : numbers);
    score = by_date ? (2 * enough) + dated : std::min(valued, enough);
  }

 private:
  static constexpr std::size_t none = SIZE_MAX;

  static bool is_number(std::string_view cell) { return parse_any_number(cell).has_value(); }

  static bool is_clock(std::string_view cell) { return parse_stamp(cell).has_value(); }

  void mark_data(const std::vector<std::size_t>& firsts) {
    std::map<std::size_t, std::size_t> votes;
    for (const std::size_t column : firsts) {
      if (column != none && ++votes[column] >= votes[anchor]) {
        anchor = column;
      }
    }
    for (std::size_t index = 0; index < lines.size(); ++index) {
      lines[index].data = firsts[index] == anchor;
    }
    // Titles may hold dates too, so only the later half of the data counts.
    std::size_t seen = 0;
    for (const Line& line : lines) {
      if (line.data && 2 * ++seen > votes[anchor]) {
        width = std::max(width, line.row.cells.size());
      }
    }
  }
};

inline bool is_unit_label(std::string_view cell) {
  const bool bracketed = cell.size() > 2 && (cell.front() == '[' || cell.front() == '(');
  return cell == "-" || is_unit(bracketed ? cell.substr(1, cell.size() - 2) : cell);
}

/// How much a row looks like the names of the columns. Below 1 it does not.
inline int header_score(const Row& row, const Preview& preview) {
  const std::string_view over_time = row[preview.anchor];
  if (row.cells.size() < 2 || (!over_time.empty() && is_digit(over_time.front()) && over_time != "0")) {
    return 0;
  }
  const bool names_time =
      mentions(fold(over_time), words::time) && !has_digit(over_time.substr(0, 12)) && !over_time.ends_with(':');
  // A row of names beats a row of units, and a name for the time beats one more name in a title.
  constexpr int time_points = 6;
  constexpr int name_points = 4;
  constexpr int unit_points = 2;
  int score = names_time ? time_points : 0;
  bool has_names = names_time || row.cells.size() > fewest_periods;
  for (std::size_t column = 0; column < std::min(row.cells.size(), preview.width); ++column) {
    const std::string_view cell = row[column];
    if (is_dated(cell)) {
      return 0;
    }
    if (!cell.empty() && !parse_any_number(cell)) {
      score += is_unit_label(cell) ? unit_points : name_points;
      has_names = has_names || column != preview.anchor;
    }
  }
  return has_names ? std::max(1, score) : 0;
}

/// The best header above the fourth row of data: titles may look like data, as in "From;2024-01-01".
inline std::optional<std::size_t> find_header(const Preview& preview) {
  const auto& lines = preview.lines;
  const auto total = std::count_if(lines.begin(), lines.end(), [](const auto& line) { return line.data; });
  std::optional<std::size_t> best;
  int best_score = 1;
  std::ptrdiff_t passed = 0;
  for (std::size_t index = 0; index < lines.size() && passed < std::min<std::ptrdiff_t>(total, 4); ++index) {
    const int score = header_score(lines[index].row, preview);
    // A header that is repeated further down does not replace the first.
    if (score >= best_score && !(best && lines[*best].row.cells == lines[index].row.cells)) {
      best = index;
      best_score = score;
    } else if (lines[index].data) {
      ++passed;
    }
  }
  return best;
}

inline void take_header(const Preview& preview, std::size_t header, Table& table) {
  const Row& names = preview.lines[header].row;
  const bool last = header + 1 == preview.lines.size();
  const Row& below = preview.lines[last ? header : header + 1].row;
  const bool units =
      !last && !preview.lines[header + 1].data && std::any_of(below.cells.begin(), below.cells.end(), is_unit_label);
  table.has_header = true;
  table.header_width = names.width;
  table.body = preview.lines[header + (units ? 1 : 0)].after;
  table.headings.clear();
  for (std::string_view name : names.cells) {
    const std::size_t column = table.headings.size();
    name = column == 0 && name.starts_with('#') ? trim(name.substr(1)) : name;
    const std::string whole = units ? say({name, " (", below[column], ")"}) : std::string(name);
    table.headings.push_back({unescape(name), fold(name), fold(whole), std::string(unit_in_name(whole).name)});
  }
  if (names.cells.size() < fewest_periods) {  // The last columns may have no name.
    table.headings.resize(std::max(names.cells.size(), std::min(names.width, preview.width)));
  }
  for (std::size_t index = 0; index < header; ++index) {
    table.titles.push_back(preview.lines[index].row);
  }
}

/// A spreadsheet that has opened a file with the wrong separator saves each line as one quoted cell.
/// Returns those lines unwrapped, on their own line numbers, or nothing for any other file.
inline std::string unwrap_lines(std::string_view text) {
  std::string lines;
  std::size_t line = 1;
  RowReader reader(text, ';');
  for (Row row; reader.next(row); line = row.line) {
    if (row.cells.size() > 1) {
      return {};
    }
    lines.append(row.line - line, '\n').append(unescape(row[0]));
  }
  return reader.status() ? lines : std::string{};
}

inline Result<Table> find_table(std::string_view text, Notes& notes) {
  // Commas come after the others, which they lose a tie to: they are also decimal marks.
  Preview best(text, '\t');
  for (const char separator : {';', '|', ',', ' '}) {
    if (separator != ' ' || best.score == 0) {
      Preview other(text, separator);
      if (other.score > best.score || (best.score == 0 && best.status && !other.status)) {
        best = std::move(other);
      }
    }
  }
  LOADCAST_TRY(best.status);
  if (best.score == 0 && best.lines.size() == 1) {
    return Error{ErrorCode::not_enough_data, "the file has a single line, and no row with a time and a value"};
  }
  if (best.score == 0) {
    const Row& last = best.lines.empty() ? Row{} : best.lines[std::min<std::size_t>(1, best.lines.size() - 1)].row;
    return Error{ErrorCode::not_enough_data,
                 say({"no row near the top has a time and a value; line ", last.line, " is ", quote(last[0]),
                      ": the file needs rows such as 2024-01-31 12:00,3.5"})};
  }
  const char separator = best.lines.front().after.separator();
  Table table{.headings = std::vector<Heading>(best.width), .body = RowReader(text, separator)};
  const std::optional<std::size_t> header = find_header(best);
  // Spaces also split names and times, so that a header may not line up with its columns.
  if (header && (separator != ' ' || best.lines[*header].row.cells.size() == best.width)) {
    take_header(best, *header, table);
    if (*header > 0) {
      notes.push_back(
          say({"the header is on line ", best.lines[*header].row.line, "; the lines above it were skipped"}));
    }
  } else {
    notes.emplace_back("found no header, so columns go by number");
  }
  return table;
}

/// Where few rows have a date, lets the others take the one above them. `column` is the one with dates, if one was
/// found. Returns whether the table has changed.
inline bool carry_dates(Table& table, std::optional<std::size_t> column, Notes& notes) {
  constexpr std::size_t enough = 200;  // Rows that span two days of quarters of an hour.
  Table::CarriedDate carried{.column = column.value_or(table.headings.size()), .heads_rows = !column};
  for (const Row& title : table.titles) {
    carried.first = column || date_in(title).empty() ? carried.first : date_in(title);
  }
  std::size_t dated = 0;
  std::size_t undated = 0;
  const Status read = table.each_row([&](const Row& row) {
    if (!(column ? row[*column] : date_in(row)).empty()) {
      ++dated;
    } else if (std::ranges::count_if(row.cells, has_digit) >= 2 && (dated > 0 || !carried.first.empty())) {
      ++undated;
    }
    return dated + undated < enough;
  });
  if (!read || undated <= dated) {
    return false;
  }
  if (!column) {
    table.headings.push_back({"date", "date", "date"});
  }
  table.carried = carried;
  notes.emplace_back("rows without a date were given the last one above them");
  return true;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
