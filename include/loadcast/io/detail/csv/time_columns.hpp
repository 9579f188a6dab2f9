#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/number_cell.hpp>
#include <loadcast/io/detail/rows.hpp>
#include <loadcast/io/detail/stamp_reader.hpp>
#include <loadcast/io/detail/time_cell.hpp>
#include <optional>
#include <string_view>
#include <vector>

// Where a row keeps its time, and how to read it from there.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// How a column holds dates.
enum class DateForm : std::uint8_t {
  text,
  packed,  ///< 20240131, perhaps with hours, minutes and seconds.
  epoch,   ///< Unix time in seconds, or in thousandths, millionths or billionths of them.
  serial,  ///< A spreadsheet's days since 30 December 1899.
};

inline Stamp stamp_at(std::int64_t seconds) noexcept {
  using namespace std::chrono;
  const sys_days day = floor<days>(Instant{Duration{seconds}});
  const year_month_day date{day};
  return {.date = DateFields{{int{date.year()}, static_cast<int>(unsigned{date.month()}),
                              static_cast<int>(unsigned{date.day()})}},
          .time = static_cast<int>((Instant{Duration{seconds}} - day).count())};
}

inline std::optional<Stamp> parse_packed(std::string_view cell) {
  if (cell.size() < 8 || cell.size() > 14 || cell.size() % 2 != 0 || !std::all_of(cell.begin(), cell.end(), is_digit)) {
    return {};
  }
  const std::string clock = cell.size() == 8 ? "" : std::string(cell.substr(8));
  const std::optional<Stamp> stamp = parse_stamp(
      say({cell.substr(0, 4), "-", cell.substr(4, 2), "-", cell.substr(6, 2), clock.empty() ? "" : "T", clock}));
  return stamp && stamp->date && stamp->date->in(DateOrder::ymd) ? stamp : std::nullopt;
}

inline std::optional<Stamp> parse_date_cell(std::string_view cell, DateForm form, bool dash_is_range) {
  if (form == DateForm::text || form == DateForm::packed) {
    return form == DateForm::text ? parse_stamp(cell, dash_is_range) : parse_packed(cell);
  }
  const std::optional<Number> number = parse_any_number(cell);
  if (!number || number->value < 0 || number->value > (form == DateForm::epoch ? 1e20 : 3e6)) {
    return {};
  }
  if (form == DateForm::serial) {
    // Five decimals, as spreadsheets often write, leave the second in doubt.
    constexpr double unix_day_zero = 25569;
    const double minutes = (number->value - unix_day_zero) * 1440;
    return stamp_at(std::abs(minutes - std::round(minutes)) < 0.1 ? 60 * std::llround(minutes)
                                                                  : std::llround(60 * minutes));
  }
  double seconds = number->value;
  while (seconds >= 3e11) {  // Beyond the year 9999, so the unit is smaller.
    seconds /= 1000;
  }
  Stamp stamp = stamp_at(std::llround(seconds));
  stamp.offset = 0;
  return stamp;
}

/// A time of day alone: "13:00", "1 PM", "13:00-13:15" or "13 - 14".
inline std::optional<Stamp> parse_clock(std::string_view cell) {
  if (const std::optional<Stamp> stamp = parse_stamp(cell)) {
    return stamp->date ? std::nullopt : stamp;
  }
  const std::int64_t from = parse_whole(trim(take_until(cell, '-'))).value_or(-1);
  const std::int64_t until = parse_whole(trim(cell)).value_or(-1);
  if (from < 0 || from > 23 || until < 0 || until % 24 != (from + 1) % 24 || until > 24) {
    return {};
  }
  return Stamp{.time = 3600 * static_cast<int>(from), .until = 3600 * static_cast<int>(until)};
}

/// The number of an hour or period. The repeated hour may have a mark, as in "2*", "02X" or "2 DST".
inline std::optional<int> parse_period(std::string_view cell) {
  const std::size_t digits = std::min(cell.find_first_not_of("0123456789"), cell.size());
  const bool marked = digits > 0 && !has_digit(cell.substr(digits));
  return parse_small(marked ? cell.substr(0, digits) : cell);
}

/// In a file with a row for each day: a column's time of day, or else its number.
struct DayColumn {
  std::size_t column = 0;
  Stamp clock{};
  int period = 0;
};

struct TimeColumns {
  std::size_t date = 0;  ///< The date, often with its time; or the year alone.
  DateForm form = DateForm::text;
  bool dash_is_range = false;
  std::optional<std::array<std::size_t, 2>> month_and_day;
  std::optional<std::size_t> clock;
  std::optional<std::size_t> period;  ///< The number of an hour, or of a shorter period, in its day.
  std::optional<std::size_t> minute;
  std::optional<std::size_t> until;       ///< The end of the row's interval,
  std::optional<std::size_t> until_date;  ///< and its date, which may be the same column.
  std::vector<DayColumn> day_columns;

  /// The columns that say when an interval starts.
  std::vector<std::size_t> used() const {
    std::vector<std::size_t> columns{date};
    if (month_and_day) {
      columns.insert(columns.end(), month_and_day->begin(), month_and_day->end());
    }
    for (const auto& column : {clock, period, minute}) {
      if (column) {
        columns.push_back(*column);
      }
    }
    return columns;
  }
};

/// Reads the time of one row after another.
class TimeReader {
 public:
  explicit TimeReader(const TimeColumns& columns)
      : columns_(columns),
        dates_(columns.dash_is_range),
        one_cell_(columns.form == DateForm::text && columns.used().size() == 1 && !columns.until &&
                  !columns.until_date) {}

  /// A stamp with a date, which lasts until the next call, or else null.
  const Stamp* read(const Row& row) {
    const std::optional<Stamp>& stamp = one_cell_ ? dates_.read(row[columns_.date]) : put_together(row);
    return stamp && stamp->date ? &*stamp : nullptr;
  }

  /// The number of the period in the row that was read last.
  std::optional<int> period() const noexcept { return period_; }

 private:
  static int small(std::string_view cell) { return parse_small(cell).value_or(-1); }

  std::optional<Stamp> date_in(std::string_view cell, StampReader& reader) const {
    return columns_.form == DateForm::text ? reader.read(cell) : parse_date_cell(cell, columns_.form, false);
  }

  std::optional<Stamp> read_date(const Row& row) {
    if (!columns_.month_and_day) {
      return date_in(row[columns_.date], dates_);
    }
    const auto [month, day] = *columns_.month_and_day;
    const int year = small(row[columns_.date]);
    const DateFields fields{{DateFields::full_year(year),
                             has_digit(row[month]) ? small(row[month]) : month_named(row[month]), small(row[day])}};
    return year < 0 ? std::nullopt : std::optional(Stamp{.date = fields});
  }

  LOADCAST_NOINLINE const std::optional<Stamp>& put_together(const Row& row) {
    whole_.reset();
    std::optional<Stamp> stamp = read_date(row);
    if (!stamp) {
      return whole_;
    }
    if (columns_.clock) {
      const std::optional<DateFields> date = stamp->date;
      const std::optional<Stamp>& clock = clocks_.read(row[*columns_.clock]);
      stamp = clock && !clock->date ? clock : parse_clock(row[*columns_.clock]);
      if (!stamp || !stamp->time) {
        return whole_;
      }
      stamp->date = date;
    } else if (columns_.period) {
      const int number = parse_period(row[*columns_.period]).value_or(-1);
      const int minutes = columns_.minute ? small(row[*columns_.minute]) : 0;
      if (number < 0 || number > (columns_.minute ? 24 : 2400) || minutes < 0 || minutes > 60) {
        return whole_;
      }
      stamp->time = columns_.minute ? (3600 * number) + (60 * minutes) : 0;
      period_ = columns_.minute ? std::nullopt : std::optional(number);
    }
    if (columns_.until) {
      stamp->until = ends_.read(row[*columns_.until]).value_or(Stamp{}).time;
    }
    if (columns_.until_date) {
      stamp->until_date = date_in(row[*columns_.until_date], end_dates_).value_or(Stamp{}).date;
    }
    return whole_ = stamp;
  }

  const TimeColumns& columns_;
  StampReader dates_;
  StampReader clocks_;
  StampReader ends_;
  StampReader end_dates_;
  bool one_cell_;
  std::optional<Stamp> whole_;
  std::optional<int> period_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
