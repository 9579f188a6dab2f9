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

/// The order of dates such as 01/02/2024, from the days that exist and the days that follow each other.
/// Nothing where the file has no such dates.
inline Result<std::optional<DateOrder>> find_date_order(const Table& table, const TimeColumns& time, Notes& notes) {
  std::array<OrderTrial, 3> trials{{{DateOrder::dmy}, {DateOrder::mdy}, {DateOrder::ymd}}};
  auto& [dmy, mdy, ymd] = trials;
  Tally dates;
  Tally open;                     // Dates that exist, and differ, in both usual orders.
  std::array<Tally, 2> conflict;  // Dates that exist only with the day first, and only with the month first.
  DateFields above;
  if (time.form != DateForm::text || time.month_and_day) {
    return std::optional<DateOrder>{};
  }
  LOADCAST_TRY(table.each_row([&](const Row& row) {
    const std::string_view cell = row[time.date];
    const bool year_first = cell.size() > 4 && cell[4] == '-' && is_digit(cell[1]) && is_digit(cell[2]);
    const std::optional<Stamp> stamp = year_first ? std::nullopt : time.read_date(row);
    if (stamp && !stamp->date->ordered && stamp->date != above) {
      above = *stamp->date;
      dates.add(row.line, cell);
      for (OrderTrial& trial : trials) {
        trial.add(above, row.line, cell);
      }
      if (dmy.above && mdy.above && dmy.above != mdy.above) {
        open.add(row.line, cell);
      } else if (dmy.above.has_value() != mdy.above.has_value()) {
        conflict[dmy.above ? 0 : 1].add(row.line, cell);
      }
    }
    return true;
  }));
  if (dates.count == 0) {
    return std::optional<DateOrder>{};
  }
  const OrderTrial& usual = mdy.beats(dmy) ? mdy : dmy;
  const OrderTrial& rival = mdy.beats(dmy) ? dmy : mdy;
  if (ymd.beats(usual) && ymd.next_days > usual.next_days) {
    notes.push_back(say({dates.where(), ": dates were read as year, month, day (ReadOptions::dates)"}));
    return std::optional(DateOrder::ymd);
  }
  if (conflict[0].count > 0 && conflict[1].count > 0) {
    return bad_input({conflict[0].where(), " has the day first and ", conflict[1].where(),
                      " the month: correct the file, or give ReadOptions::dates = dmy or ReadOptions::dates = mdy"});
  }
  const bool proven = usual.impossible.count < rival.impossible.count;
  const bool runs_on = usual.next_days > rival.next_days && 2 * (usual.next_days + 1) > dates.count;
  if (!proven && !runs_on && open.count > 0 && !(above.dotted && usual.order == DateOrder::dmy)) {
    return bad_input({open.where(),
                      ": the day or the month may come first, and no date in the file tells which: give "
                      "ReadOptions::dates = dmy or ReadOptions::dates = mdy"});
  }
  if ((!proven && open.count > 0) || ymd.impossible.count == 0) {
    notes.push_back(say({dates.where(), ": dates were read with the ", usual.order == DateOrder::dmy ? "day" : "month",
                         " first (ReadOptions::dates)"}));
  }
  return std::optional(usual.order);
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
