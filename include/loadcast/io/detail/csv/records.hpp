#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/detail/csv/find_values.hpp>
#include <loadcast/io/detail/csv/survey.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <loadcast/io/detail/huge_pages.hpp>
#include <loadcast/io/read_options.hpp>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Whether a value is a code such as -9999, or too large for any reading.
inline bool is_error_code(double value) noexcept {
  return (value < 0 && loadcast::detail::is_sentinel(value, missing<double>())) ||
         std::abs(value) > loadcast::detail::largest_reading;
}

/// One time with its values: a row, or a cell of a row for each day.
struct Record {
  static constexpr std::int16_t none = std::numeric_limits<std::int16_t>::min();

  Duration time{};  ///< Since 1970: as the file shows it at first, and in UTC once it is placed.
  std::uint32_t line = 0;
  std::uint32_t index = 0;     ///< Of its values.
  std::int32_t length = 0;     ///< The seconds of its interval, where the file states them.
  std::int16_t offset = none;  ///< Minutes east of Greenwich, where the file states them.
  std::int16_t period = none;  ///< Its number in the day that starts at `time`.

  Instant instant() const noexcept { return Instant{time}; }
  LocalTime local() const noexcept { return LocalTime{time}; }
};

/// Records in a row that are equally far apart, state no length, and have a number that is no error code for each part
/// of the load. Most of a long file is like that, and a stage may treat those between the first and the last as one.
struct EvenRun {
  std::size_t first = 0;
  std::size_t last = 0;
};

/// Serves a loop that goes forward through the records.
class RunCursor {
 public:
  explicit RunCursor(std::span<const EvenRun> runs) noexcept : runs_(runs) {}

  /// If the record at `index` is inside a run, the number of those after it that are too. Else zero.
  std::size_t alike_after(std::size_t index) noexcept {
    while (!runs_.empty() && runs_.front().last <= index) {
      runs_ = runs_.subspan(1);
    }
    return !runs_.empty() && index > runs_.front().first ? runs_.front().last - index - 1 : 0;
  }

 private:
  std::span<const EvenRun> runs_;
};

struct Records {
  std::vector<Record> list;
  std::vector<Source> sources;
  std::vector<double> values;                             ///< For each record, one for each source.
  Tally midnight_ends;                                    ///< Times written as 24:00.
  std::ptrdiff_t midnight_starts = 0;                     ///< Times written as 00:00.
  std::vector<std::uint32_t> late;                        ///< The indices of those written as 24:00 or later.
  std::vector<std::uint32_t> title_lines;                 ///< Lines of text amid the rows, but for repeated headers.
  std::vector<std::pair<std::uint32_t, Date>> long_rows;  ///< The index and end date of rows that span several days.
  std::vector<EvenRun> runs;                              ///< Of sorted records. Some or all may be left out.
  bool rising = true;                                     ///< True only while each time is later than the one above it.
  bool any_length = false;                                ///< False only if no row states its length,
  bool any_offset = false;                                ///< its offset,
  bool any_period = false;                                ///< or the number of its period.

  /// The time from the record at `index` to the next.
  Duration gap_after(std::size_t index) const noexcept { return list[index + 1].time - list[index].time; }

  std::span<double> values_of(const Record& record) noexcept {
    return std::span(values).subspan(record.index * sources.size(), sources.size());
  }
  double value(const Record& record, std::size_t source) const noexcept {
    return values[(record.index * sources.size()) + source];
  }

  /// Whether a source is what the file is read for: a part of the load, or any in a file of weather.
  bool is_main(std::size_t source) const noexcept { return sources[source].is_load() || !sources.front().is_load(); }

  bool has_load(const Record& record) const noexcept {
    for (std::size_t source = 0; source < sources.size() && is_main(source); ++source) {
      if (is_finite(value(record, source))) {
        return true;
      }
    }
    return false;
  }
};

/// Reads the time and the values of every row, and accounts for the rows and cells that it cannot read.
class RecordReader {
 public:
  RecordReader(const Table& table, const TimeColumns& time, std::vector<Source> sources, std::vector<char> marks,
               DateOrder order)
      : table_(table), time_(time), times_(time), marks_(std::move(marks)), order_(order), cells_(sources.size()) {
    records_.sources = std::move(sources);
  }

  Result<Records> read(const Survey& survey, Notes& notes) && {
    constexpr std::size_t rows_per_total = 4;  // Where more say "Total", that is the name of a series.
    total_columns_ = table_.columns_where([&](std::size_t column) {
      return survey.columns[column].totals > 0 && rows_per_total * survey.columns[column].totals <= survey.rows;
    });
    reserve_to_fill(records_.list, std::min(survey.rows, ReadLimits::readings));
    std::size_t filled = 0;
    for (const Source& source : records_.sources) {
      filled += survey.columns[source.column].filled;
    }
    constexpr std::size_t most_per_filled = 4;  // Room for more would serve a file of nearly empty rows.
    reserve_to_fill(records_.values, std::min(records_.list.capacity() * cells_.size(), most_per_filled * filled));
    LOADCAST_TRY(table_.each_row([&](const Row& row) {
      take(row);
      return status_.has_value();
    }));
    LOADCAST_TRY(status_);
    if (too_many(too_wide_.count, rows_) || (rows_ == 0 && too_wide_.count > 0)) {
      return bad_input({too_wide_.where(), " has more cells than the header's ", table_.headings.size(),
                        ": if numbers hold commas, put them in quotes or save the file with semicolons"});
    }
    if (too_many(damaged_.count, rows_) || rows_ == 0) {
      return bad_input(
          {(damaged_.count > 0 ? damaged_ : texts_).where(),
           ": cannot read the time of this and other rows: check ReadOptions::time and ReadOptions::dates"});
    }
    too_wide_.report(notes, "skipped, with more cells than the header");
    damaged_.report(notes, "skipped, with a time that cannot be read");
    texts_.report(notes, "skipped, without a time");
    totals_.report(notes, "skipped, as a total");
    marked_.report(notes, "the mark after the time was ignored");
    for (std::size_t source = 0; source < cells_.size(); ++source) {
      const Cells& cells = cells_[source];
      const std::string label = table_.label(records_.sources[source].column);
      if (cells.unread.count > cells.read) {
        return bad_input({cells.unread.where(), ": most of column ", label,
                          " is not numbers: check the choice of column, and ReadOptions::decimal"});
      }
      cells.unread.report(notes, "not a number, so left missing");
      cells.converted.report(notes, say({"converted to ", quote(records_.sources[source].unit.name),
                                         ", the first unit of column ", label}));
    }
    return std::move(records_);
  }

 private:
  struct Cells {
    std::size_t read = 0;
    Tally unread;
    Unit unit;  // The last that a row stated.
    Tally converted;
  };

  bool repeats_header(const Row& row) const {
    const std::size_t column = records_.sources.front().column;
    return !row[column].empty() && row[column] == table_.headings[column].name;
  }

  /// Whether a header amid the rows puts something else in the load's column.
  bool heads_another_table(const Row& row) const {
    const std::size_t column = records_.sources.front().column;
    const std::string name = fold(row[column]);
    if (row[time_.date] != table_.headings[time_.date].name || name.empty() || name == table_.headings[column].key) {
      return false;
    }
    return mentions(name, words::generation) || names_another_thing(name, unit_in_name(row[column])) ||
           std::ranges::count(table_.headings, name, &Heading::key) > 0;
  }

  LOADCAST_NOINLINE void skip_untimed(const Row& row) {
    const std::string_view cell = row[time_.date];
    const bool has_value = parse_any_number(row[records_.sources.front().column]).has_value();
    const bool timed = has_digit(cell) && has_digit(row[time_.clock.value_or(time_.period.value_or(time_.date))]);
    (has_value && timed && !means_total(cell) ? damaged_ : texts_).add(row.line, cell.empty() ? row[0] : cell);
    if (!has_value && !repeats_header(row)) {
      records_.title_lines.push_back(static_cast<std::uint32_t>(row.line));
      if (table_.has_header && records_.sources.front().is_load() && heads_another_table(row)) {
        other_table_.add(row.line, row[records_.sources.front().column]);
      }
    }
  }

  void take(const Row& row) {
    const Stamp* const stamp = times_.read(row);
    if (stamp != nullptr && *stamp->date != fields_) {
      fields_ = *stamp->date;
      date_ = fields_.in(order_);
    }
    if (stamp == nullptr || !date_) {
      skip_untimed(row);
    } else if (other_table_.count > 0) {
      status_ = bad_input({other_table_.where(), " heads a second table, with other columns: keep one in the file"});
    } else if (!total_columns_.empty() &&
               std::ranges::any_of(total_columns_, [&](std::size_t column) { return means_total(row[column]); })) {
      totals_.add(row.line);
    } else if (!time_.day_columns.empty()) {
      take_day(row, *date_);
    } else if (table_.overflows(row)) {
      too_wide_.add(row.line);
    } else {
      ++rows_;
      add(row, *date_, *stamp, times_.period(), records_.sources.front().column);
    }
  }

  LOADCAST_NOINLINE void take_day(const Row& row, Date date) {
    const std::vector<DayColumn>& columns = time_.day_columns;
    const std::size_t first = columns.front().column;
    const bool by_clock = columns.front().clock.time.has_value();
    // On the days that the clocks change, some exports write an hour's worth of cells more or fewer.
    const std::size_t hour = columns.size() / 24;
    const bool at_end =
        columns.back().column + 1 == table_.headings.size() && first + columns.size() == table_.headings.size();
    const bool longer = at_end && hour > 0 && row.cells.size() == table_.headings.size() + hour;
    const bool shorter = at_end && hour > 0 && row.cells.size() + hour == table_.headings.size();
    if (table_.overflows(row) && !longer) {
      too_wide_.add(row.line);
      return;
    }
    ++rows_;
    if (longer || (shorter && by_clock && columns.size() % 24 == 0)) {
      for (std::size_t column = first; column < row.cells.size(); ++column) {
        const int number = static_cast<int>(column - first) + (by_clock ? 1 : columns.front().period);
        add(row, date, {}, number, column);
        records_.list.back().length = seconds_per_day / static_cast<int>(24 * hour);
        records_.any_length = true;
      }
      return;
    }
    for (std::size_t index = 0; index < columns.size() && columns[index].column < row.cells.size(); ++index) {
      const DayColumn& day = columns[index];
      add(row, date, day.clock, by_clock ? std::nullopt : std::optional(day.period), day.column);
    }
  }

  /// Takes note of what few rows have. The row's record is the next.
  LOADCAST_NOINLINE void note_unusual(const Row& row, Date date, const Stamp& stamp) {
    if (records_.list.size() >= ReadLimits::readings) {
      status_ = bad_input(
          {"line ", row.line, " passes the limit of ", ReadLimits::readings, " readings: use a part of the file"});
    }
    const auto index = static_cast<std::uint32_t>(records_.list.size());
    if (stamp.time >= seconds_per_day) {
      records_.late.push_back(index);
      if (!stamp.until) {
        records_.midnight_ends.add(row.line);
      }
    }
    if (const std::optional<Date> end = stamp.until_date ? stamp.until_date->in(order_) : std::nullopt;
        end && *end - date > std::chrono::days{1}) {
      records_.long_rows.emplace_back(index, *end);
    }
    if (stamp.has_mark) {
      marked_.add(row.line, row[time_.clock.value_or(time_.date)]);
    }
  }

  void add(const Row& row, Date date, const Stamp& stamp, std::optional<int> period, std::size_t load_column) {
    std::vector<Record>& list = records_.list;
    const std::size_t index = list.size();
    const int seconds = stamp.time.value_or(0);
    if (index >= ReadLimits::readings || seconds >= seconds_per_day || stamp.until_date || stamp.has_mark) {
      note_unusual(row, date, stamp);
    }
    const Duration time = date.time_since_epoch() + Duration{seconds};
    records_.midnight_starts += stamp.time == 0 && !period ? 1 : 0;
    records_.rising = records_.rising && (index == 0 || list.back().time < time);
    Record& record = list.emplace_back();
    record.time = time;
    record.line = static_cast<std::uint32_t>(row.line);
    record.index = static_cast<std::uint32_t>(index);
    if (stamp.offset) {
      record.offset = static_cast<std::int16_t>(*stamp.offset);
      records_.any_offset = true;
    }
    if (stamp.until && stamp.time) {
      record.length = interval_length(*stamp.time, *stamp.until);
      records_.any_length = true;
    }
    if (period) {
      record.period = static_cast<std::int16_t>(*period);
      records_.any_period = true;
    }
    for (std::size_t at = 0; at < marks_.size(); ++at) {
      const Source& source = records_.sources[at];
      const std::string_view cell = row[at == 0 ? load_column : source.column];
      double number = 0;
      if (!source.unit_column && parse_plain(cell, marks_[at], number)) {
        ++cells_[at].read;
      } else {
        number = value(at, cell, row);
      }
      records_.values.push_back(number);
    }
  }

  /// A number in the first unit of its column. Its own unit follows it, or stands in a column beside it.
  double in_first_unit(std::size_t index, const Number& number, const Row& row) {
    Source& source = records_.sources[index];
    Cells& cells = cells_[index];
    const std::string_view name = number.unit.empty() && source.unit_column ? row[*source.unit_column] : number.unit;
    if (means_missing(name)) {
      return number.value;
    }
    if (name != cells.unit.name) {
      source.unit = cells.unit.name.empty() && is_unit(name) ? find_unit(name) : source.unit;
      cells.unit = find_unit(name);
      cells.unit.name = name;
    }
    if (cells.unit.quantity != source.unit.quantity) {
      status_ = bad_input(
          {"line ", row.line, " is in ", quote(name), ", another kind of unit than the ", quote(source.unit.name),
           " above it: ",
           source.unit_column
               ? say({"choose one, as with ReadOptions::only = ",
                      quote(say({*source.unit_column + 1, "=", source.unit.electric() ? source.unit.name : name}))})
               : "write the column in one unit"});
    }
    if (cells.unit.scale == source.unit.scale && cells.unit.zero == source.unit.zero) {
      return number.value;
    }
    cells.converted.add(row.line, name);
    return is_error_code(number.value) ? number.value : converted(number.value, cells.unit, source.unit);
  }

  LOADCAST_NOINLINE double value(std::size_t source, std::string_view cell, const Row& row) {
    Cells& cells = cells_[source];
    const Role role = records_.sources[source].role;
    if (const std::optional<Number> number = cell.empty() ? std::nullopt : parse_number(cell, marks_[source])) {
      ++cells.read;
      return in_first_unit(source, *number, row);
    }
    if (means_missing(cell)) {
      return role == Role::holiday ? 0 : missing<double>();
    }
    // A holiday column may give the day's name.
    if (const std::optional<double> truth = parse_truth(cell);
        role == Role::holiday || (truth && role == Role::input)) {
      ++cells.read;
      return truth.value_or(1);
    }
    cells.unread.add(row.line, cell);
    return missing<double>();
  }

  const Table& table_;
  const TimeColumns& time_;
  TimeReader times_;
  DateFields fields_;         // The date of the row above,
  std::optional<Date> date_;  // and the day that it names.
  std::vector<char> marks_;
  DateOrder order_;
  std::vector<Cells> cells_;
  Records records_;
  std::size_t rows_ = 0;
  Tally too_wide_;
  Tally damaged_;
  Tally texts_;
  Tally totals_;
  Tally marked_;
  Tally other_table_;
  std::vector<std::size_t> total_columns_;
  Status status_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
