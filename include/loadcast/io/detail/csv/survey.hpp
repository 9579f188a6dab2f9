#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <loadcast/io/detail/csv/date_order.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <loadcast/io/detail/number_cell.hpp>
#include <loadcast/io/detail/vocabulary.hpp>
#include <loadcast/io/read_options.hpp>
#include <optional>
#include <string_view>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Whether a cell says "Total", or starts so.
inline bool means_total(std::string_view cell) noexcept {
  return !cell.empty() && is_letter(cell.front()) && is_one_of(cell.substr(0, cell.find_first_of(" :")), words::total);
}

/// What a whole column holds. Its cells are parsed only until they have shown that.
struct ColumnSurvey {
  static constexpr std::size_t enough = 500;       ///< Cells that outvote a stretch of error texts.
  static constexpr std::size_t enough_marks = 50;  ///< Decimal marks that outvote a few mistyped ones.

  std::size_t filled = 0;
  std::size_t totals = 0;  ///< Cells that say "Total".
  std::size_t numbers = 0;
  std::size_t texts = 0;
  double largest = 0;
  Tally point;                   ///< Numbers that need a decimal point,
  Tally comma;                   ///< those that need a decimal comma,
  Tally unsure;                  ///< and those like 1.234, which either would do for.
  bool plain_hundreds = false;   ///< A number like 987 occurs,
  bool plain_thousands = false;  ///< or one like 1234.
  std::string_view unit;         ///< The first that follows a number.
  bool units_differ = false;
  std::string_view first;
  Tally other;           ///< Cells unlike the first.
  bool returns = false;  ///< The first came back after another.

  bool numeric() const noexcept { return numbers > texts; }

  void add(std::string_view cell, std::size_t line) {
    if (cell.empty()) {
      return;
    }
    ++filled;
    totals += means_total(cell) ? 1U : 0U;
    first = first.empty() ? cell : first;
    if (!same_text(cell, first)) {
      other.add(line, cell);
    } else if (other.count > 0) {
      returns = true;
    }
    if (numbers >= enough ? point.count + comma.count >= enough_marks : texts >= enough && is_letter(cell.front())) {
      return;
    }
    if (fits_either_mark(cell)) {
      ++numbers;
      unsure.add(line, cell);
      return;
    }
    const bool marked = std::any_of(cell.begin(), cell.end(), is_mark);
    if (numbers < enough || marked || unsure.count > 0) {
      classify(cell, line, marked);
    }
  }

 private:
  static bool is_mark(char byte) noexcept { return byte == '.' || byte == ','; }

  /// As "12.345" does. A column of those never settles, so they are known without parsing.
  static bool fits_either_mark(std::string_view cell) noexcept {
    const std::size_t size = cell.size();
    return size >= 5 && size <= 7 && is_mark(cell[size - 4]) && cell[0] != '0' && is_digit(cell[0]) &&
           is_digit(cell[size == 7 ? 1 : 0]) && is_digit(cell[size - 5]) && is_digit(cell[size - 3]) &&
           is_digit(cell[size - 2]) && is_digit(cell[size - 1]);
  }

  LOADCAST_NOINLINE void classify(std::string_view cell, std::size_t line, bool marked) {
    const std::optional<Number> with_point = parse_number(cell, '.');
    const std::optional<Number> with_comma = marked ? parse_number(cell, ',') : with_point;
    if (!with_point && !with_comma) {
      texts += means_missing(cell) ? 0U : 1U;
      return;
    }
    ++numbers;
    const auto [value, own_unit] = *(with_point ? with_point : with_comma);
    unit = unit.empty() ? own_unit : unit;
    units_differ = units_differ || (!own_unit.empty() && own_unit != unit);
    if (marked) {
      (with_point && with_comma ? unsure : (with_point ? point : comma)).add(line, cell);
    } else {
      plain_hundreds = plain_hundreds || std::abs(value) >= 100;
      plain_thousands = plain_thousands || std::abs(value) >= 1000;
    }
    largest = with_point && with_comma && marked ? largest : std::max(largest, value);
  }
};

struct Survey {
  std::vector<ColumnSurvey> columns;
  std::size_t rows = 0;
  std::optional<DateOrderFinder> dates{};
};

/// Looks at all rows that may have a time: a column may be empty for the first years.
inline Result<Survey> survey_columns(const Table& table, const TimeColumns& time) {
  Survey survey{.columns = std::vector<ColumnSurvey>(table.headings.size())};
  DateOrderFinder& dates = survey.dates.emplace(time);
  const std::vector<std::size_t> skipped = time.used();
  const std::vector<std::size_t> columns =
      table.columns_where([&](std::size_t column) { return std::ranges::count(skipped, column) == 0; });
  LOADCAST_TRY(table.each_row([&](const Row& row) {
    if (has_digit(row[time.date])) {
      ++survey.rows;
      dates.add(row);
      for (auto column = columns.begin(); column != columns.end() && *column < row.cells.size(); ++column) {
        survey.columns[*column].add(row.cells[*column], row.line);
      }
    }
    return true;
  }));
  return survey;
}

/// The decimal mark of a column: by its own numbers, else by the other columns', else by custom.
/// `day_first` dates come from places where a point may well mark thousands.
inline Result<char> find_decimal_mark(const Table& table, const Survey& survey, std::size_t column, bool day_first,
                                      Notes& notes) {
  const ColumnSurvey& own = survey.columns[column];
  constexpr std::size_t majority = 10;  // A mark that is so much rarer than the other is a slip.
  if (own.unsure.count > 0 &&
      std::min(own.point.count, own.comma.count) * majority > std::max(own.point.count, own.comma.count)) {
    return bad_input({own.point.where(), " has a decimal point and ", own.comma.where(), " a decimal comma, so ",
                      own.unsure.where(),
                      " could be either: give ReadOptions::decimal = point or ReadOptions::decimal = comma"});
  }
  std::array votes{own.point.count, own.comma.count};
  for (std::size_t index = 0; index < survey.columns.size() && own.point.count == own.comma.count; ++index) {
    const ColumnSurvey& other = survey.columns[index];
    votes[0] += other.numeric() ? other.point.count : 0;
    votes[1] += other.numeric() ? other.comma.count : 0;
  }
  if (votes[0] != votes[1] || own.unsure.count == 0) {
    return votes[1] > votes[0] ? ',' : '.';
  }
  const char separator = table.body.separator();
  const char seen = own.unsure.text.find('.') == std::string_view::npos ? ',' : '.';
  if (own.plain_thousands || own.units_differ || (seen == '.' && separator == ',')) {
    return seen;
  }
  const bool customary = seen == ',' ? separator == ';' : separator != ';';
  // Decimals would not come three at a time beside whole numbers in the hundreds.
  const bool grouped = std::any_of(survey.columns.begin(), survey.columns.end(), [&](const ColumnSurvey& each) {
    return each.plain_hundreds && !each.plain_thousands && each.unsure.text.find(seen) != std::string_view::npos;
  });
  if (day_first && !customary && !grouped) {
    return bad_input({own.unsure.where(),
                      ": the mark may set off decimals or thousands, and no number in the file tells which: give "
                      "ReadOptions::decimal = point or ReadOptions::decimal = comma"});
  }
  const bool thousands = grouped || seen == separator;
  notes.push_back(say({own.unsure.where(), ": the mark was taken to set off ", thousands ? "thousands" : "decimals",
                       " (ReadOptions::decimal)"}));
  return thousands == (seen == '.') ? ',' : '.';
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
