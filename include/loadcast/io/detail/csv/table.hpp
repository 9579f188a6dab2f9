#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/io/detail/number_cell.hpp>
#include <loadcast/io/detail/rows.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/time_cell.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

struct Heading {
  std::string name;
  std::string key;     ///< The name, folded.
  std::string words;   ///< The name and the unit from a row of its own, folded.
  std::string unit{};  ///< As either states it.
};

inline bool is_dated(std::string_view cell) {
  const std::optional<Stamp> stamp = parse_stamp(cell);
  return stamp && stamp->date;
}

/// The first date in a row, alone in its cell or after a label, as in "Day: 2024-01-31". Else nothing.
inline std::string_view date_in(const Row& row) {
  for (const std::string_view cell : row.cells) {
    for (const std::size_t start : {std::size_t{0}, cell.find(": ") + 1, cell.find_first_of("0123456789")}) {
      if (start < cell.size() && is_dated(cell.substr(start))) {
        return trim(cell.substr(start));
      }
    }
  }
  return {};
}

/// A file's columns, and the rows below its header.
struct Table {
  struct Filter {
    std::size_t column = 0;
    std::string start;
    std::string key;  ///< The start, folded.
  };

  std::vector<Heading> headings;  ///< One for each column. Without a header they are empty.
  bool has_header = false;
  std::size_t header_width = 0;
  RowReader body;
  std::vector<Filter> filters{};
  std::vector<Row> titles{};  ///< The rows above the header.

  /// For a file that gives each date once: the column in which every row gets the last date above it.
  struct CarriedDate {
    std::size_t column = 0;
    bool heads_rows = false;  ///< Dates have rows of their own, and the column is added for them.
    std::string_view first{};
  };
  std::optional<CarriedDate> carried{};

  /// Calls `visit` on each row that passes the filters, until it returns false.
  Status each_row(FunctionRef<bool(const Row&)> visit) const {
    RowReader reader = body;
    Row row;
    const auto passes = [&](const Filter& filter) {
      const std::string_view cell = row[filter.column];
      return cell.starts_with(filter.start) || (!filter.key.empty() && fold(cell).starts_with(filter.key));
    };
    std::string_view date = carried ? carried->first : "";
    while (reader.next(row)) {
      if ((!carried || carry_date(row, date)) && std::all_of(filters.begin(), filters.end(), passes) && !visit(row)) {
        break;
      }
    }
    return reader.status();
  }

  /// Whether a row's cells cannot line up with the header's, as when a comma splits a number.
  bool overflows(const Row& row) const noexcept {
    return has_header && row.cells.size() > headings.size() && row.width > header_width;
  }

  bool named(std::size_t column, std::string_view terms) const { return mentions(headings[column].words, terms); }

  /// A column as messages name it: `3 "Volume"`.
  std::string label(std::size_t column) const {
    return headings[column].name.empty() ? say({column + 1}) : say({column + 1, " ", quote(headings[column].name)});
  }

  std::string labels(const std::vector<std::size_t>& columns) const {
    constexpr std::size_t most = 24;
    std::string list;
    for (std::size_t index = 0; index < std::min(columns.size(), most); ++index) {
      list.append(index > 0 ? ", " : "").append(label(columns[index]));
    }
    return columns.size() > most ? say({list, " and ", columns.size() - most, " more"}) : list;
  }

  std::string all_labels() const {
    return labels(columns_where([](std::size_t) { return true; }));
  }

  std::vector<std::size_t> columns_where(FunctionRef<bool(std::size_t)> holds) const {
    std::vector<std::size_t> columns;
    for (std::size_t column = 0; column < headings.size(); ++column) {
      if (holds(column)) {
        columns.push_back(column);
      }
    }
    return columns;
  }

  /// The column that the value of `option` names: by number, by name, or by a unique start of its name.
  Result<std::size_t> find(std::string_view wanted, std::string_view option) const {
    wanted = trim(wanted);
    const std::int64_t number = parse_whole(wanted).value_or(0);
    if (number >= 1 && number <= std::ssize(headings)) {
      return static_cast<std::size_t>(number - 1);
    }
    const std::string key = fold(wanted);
    std::vector<std::size_t> found;
    if (!wanted.empty()) {
      found = columns_where([&](std::size_t column) { return headings[column].name == wanted; });
    }
    for (const bool whole : {true, false}) {
      if (found.empty() && !key.empty()) {
        found = columns_where(
            [&](std::size_t at) { return whole ? headings[at].key == key : headings[at].key.starts_with(key); });
      }
    }
    if (found.size() > 1) {
      return bad_input(
          {option, " ", quote(wanted), " fits the columns ", labels(found), ": give more of the name, or the number"});
    }
    if (found.empty()) {
      return bad_input({option, " ", quote(wanted), " fits no column: give one of ", all_labels()});
    }
    return found.front();
  }

  /// The same for a list. An entry with commas is several columns, unless it names one.
  Result<std::vector<std::size_t>> find_all(const std::vector<std::string>& wanted, std::string_view option) const {
    std::vector<std::size_t> columns;
    for (std::string_view entry : wanted) {
      const bool one = std::any_of(headings.begin(), headings.end(),
                                   [&](const Heading& each) { return each.name.starts_with(entry); });
      do {
        const Result<std::size_t> column = find(take_until(entry, one ? '\0' : ','), option);
        LOADCAST_TRY(column);
        if (std::find(columns.begin(), columns.end(), *column) != columns.end()) {
          return bad_option({option, " names column ", label(*column), " twice"});
        }
        columns.push_back(*column);
      } while (!entry.empty());
    }
    return columns;
  }

  Status keep_only(std::string_view condition) {
    if (condition.find('=') == std::string_view::npos) {
      return bad_option({"ReadOptions::only ", quote(condition), " lacks a value: write COLUMN=START"});
    }
    const Result<std::size_t> column = find(take_until(condition, '='), "ReadOptions::only");
    LOADCAST_TRY(column);
    const bool has_sign = condition.ends_with('+') || condition.ends_with('-');  // "A+" and "A-" are two registers.
    filters.push_back({*column, std::string(condition), has_sign ? "" : fold(condition)});
    return {};
  }

 private:
  /// Gives `row` the `date`, or takes a new one from it. False for a row that only heads others.
  bool carry_date(Row& row, std::string_view& date) const {
    const std::string_view own = carried->heads_rows ? date_in(row) : row[carried->column];
    if (has_digit(own)) {
      date = own;
      return !carried->heads_rows;
    }
    if (row[carried->column].empty()) {
      row.cells.resize(std::max(row.cells.size(), carried->column + 1));
      row.cells[carried->column] = date;
    }
    return true;
  }
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
