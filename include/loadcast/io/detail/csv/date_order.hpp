#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <loadcast/io/read_options.hpp>
#include <optional>
#include <string_view>
#include <utility>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// How well the dates of a file read in one order.
struct OrderTrial {
  DateOrder order{};
  Tally impossible{};
  std::size_t next_days = 0;  ///< How often a date is the day after, or before, the date above.
  std::optional<Date> above{};

  void add(const DateFields& fields, std::size_t line, std::string_view cell) noexcept {
    const std::optional<Date> date = fields.in(order);
    if (!date) {
      impossible.add(line, cell);
    } else if (above && std::chrono::abs(*date - *above) == std::chrono::days{1}) {
      ++next_days;
    }
    above = date;
  }

  bool beats(const OrderTrial& other) const noexcept {
    return std::pair(impossible.count, other.next_days) < std::pair(other.impossible.count, next_days);
  }
};

/// Finds the order of dates such as 01/02/2024, from the days that exist and the days that follow each other.
class DateOrderFinder {
 public:
  explicit DateOrderFinder(const TimeColumns& time) noexcept
      : column_(time.date), textual_(time.form == DateForm::text && !time.month_and_day), cells_(time.dash_is_range) {}

  void add(const Row& row) {
    const std::string_view cell = row[column_];
    if (!textual_ || (cell.size() > 4 && cell[4] == '-' && is_digit(cell[1]) && is_digit(cell[2]))) {
      return;
    }
    if (const std::optional<Stamp>& stamp = cells_.read(cell);
        stamp && stamp->date && !stamp->date->ordered && stamp->date != above_) {
      add_date(*stamp->date, row.line, cell);
    }
  }

  /// Nothing where the file has no such dates.
  Result<std::optional<DateOrder>> find(Notes& notes) const {
    const auto& [dmy, mdy, ymd] = trials_;
    if (dates_.count == 0) {
      return std::optional<DateOrder>{};
    }
    const OrderTrial& usual = mdy.beats(dmy) ? mdy : dmy;
    const OrderTrial& rival = mdy.beats(dmy) ? dmy : mdy;
    if (ymd.beats(usual) && ymd.next_days > usual.next_days) {
      notes.push_back(say({dates_.where(), ": dates were read as year, month, day (ReadOptions::dates)"}));
      return std::optional(DateOrder::ymd);
    }
    if (conflict_[0].count > 0 && conflict_[1].count > 0) {
      return bad_input({conflict_[0].where(), " has the day first and ", conflict_[1].where(),
                        " the month: correct the file, or give ReadOptions::dates = dmy or ReadOptions::dates = mdy"});
    }
    const bool proven = usual.impossible.count < rival.impossible.count;
    const bool runs_on = usual.next_days > rival.next_days && 2 * (usual.next_days + 1) > dates_.count;
    if (!proven && !runs_on && open_.count > 0 && !(above_.dotted && usual.order == DateOrder::dmy)) {
      return bad_input({open_.where(),
                        ": the day or the month may come first, and no date in the file tells which: give "
                        "ReadOptions::dates = dmy or ReadOptions::dates = mdy"});
    }
    if ((!proven && open_.count > 0) || ymd.impossible.count == 0) {
      notes.push_back(say({dates_.where(), ": dates were read with the ",
                           usual.order == DateOrder::dmy ? "day" : "month", " first (ReadOptions::dates)"}));
    }
    return std::optional(usual.order);
  }

 private:
  void add_date(const DateFields& date, std::size_t line, std::string_view cell) noexcept {
    above_ = date;
    dates_.add(line, cell);
    for (OrderTrial& trial : trials_) {
      trial.add(date, line, cell);
    }
    const auto& [dmy, mdy, ymd] = trials_;
    if (dmy.above && mdy.above && dmy.above != mdy.above) {
      open_.add(line, cell);
    } else if (dmy.above.has_value() != mdy.above.has_value()) {
      conflict_[dmy.above ? 0 : 1].add(line, cell);
    }
  }

  std::size_t column_;
  bool textual_;
  StampReader cells_;
  std::array<OrderTrial, 3> trials_{{{DateOrder::dmy}, {DateOrder::mdy}, {DateOrder::ymd}}};
  Tally dates_;
  Tally open_;                     // Dates that exist, and differ, in both usual orders.
  std::array<Tally, 2> conflict_;  // Dates that exist only with the day first, and only with the month first.
  DateFields above_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
