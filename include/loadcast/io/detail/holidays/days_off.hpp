#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/time/holidays.hpp>
#include <set>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Collects the days that a file names, and bounds their number and the work of finding them.
class DaysOff {
 public:
  /// Accounts for looking at `days` more days.
  Status examine(std::int64_t days) {
    examined_ += days;
    if (examined_ > max_examined) {
      return bad_input({"the events span or repeat over too many days: keep only those that are days off"});
    }
    return {};
  }

  /// Adds the days from `first` to `last`, both included.
  Status add(Date first, Date last) {
    for (Date date = first; date <= last; date += std::chrono::days{1}) {
      LOADCAST_TRY(examine(1));
      if (date >= loadcast::detail::first_date && date <= loadcast::detail::last_date) {
        dates_.insert(date);
      }
      if (dates_.size() > Holidays::max_dates) {
        return bad_input({"there are more than ", Holidays::max_dates, " days off: look for a wrong year"});
      }
    }
    return {};
  }

  std::vector<Date> sorted() const { return {dates_.begin(), dates_.end()}; }

 private:
  /// Enough for 100 yearly events since 1601, the year from which Outlook counts; a fraction of a second's work.
  static constexpr std::int64_t max_examined = 2'000'000;

  std::set<Date> dates_;
  std::int64_t examined_ = 0;
};

/// The failure, with the line at which it arose before its message.
inline Status at_line(std::size_t line, const Status& status) {
  return status ? status : Error{status.error().code, say({"line ", line, ": ", status.error().message})};
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
