#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/text.hpp>
#include <map>
#include <utility>
#include <vector>

// Finds the totals that have a time, as the readings do.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Marks each row whose stated days hold the starts of other rows, unless most rows are like that.
inline void mark_spanning_rows(const Records& records, std::vector<bool>& totals) {
  constexpr std::chrono::days day{1};
  const std::vector<Record>& list = records.list;
  std::map<std::size_t, Duration> ends;
  for (const Record& record : list) {
    if (Duration{record.length} == day && record.time % day == Duration{}) {
      ends[record.index] = record.time + day;
    }
  }
  for (const auto& [index, end] : records.long_rows) {
    ends[index] = end.time_since_epoch();
  }
  if (ends.empty()) {
    return;
  }
  std::vector<Duration> starts(list.size());
  std::transform(list.begin(), list.end(), starts.begin(), [](const Record& record) { return record.time; });
  std::sort(starts.begin(), starts.end());
  starts.erase(std::unique(starts.begin(), starts.end()), starts.end());
  std::erase_if(ends, [&](const auto& row) {
    return std::ranges::lower_bound(starts, row.second) - std::ranges::upper_bound(starts, list[row.first].time) < 2;
  });
  for (const auto& row : ends) {
    totals[row.first] = 2 * ends.size() < list.size();
  }
}

/// The loads of a day, a month or the whole file.
struct Group {
  double sum = 0;
  double largest = 0;
  double second = 0;  ///< The size of the next largest.
  std::size_t terms = 0;
  std::size_t at = 0;  ///< The record with the largest.

  void add(double value, std::size_t index) noexcept {
    sum += value;
    terms += value != 0 ? 1U : 0U;
    second = std::max(second, std::min(std::abs(value), std::abs(largest)));
    if (std::abs(value) > std::abs(largest)) {
      largest = value;
      at = index;
    }
  }

  bool largest_is_sum() const noexcept {
    constexpr std::size_t fewest_terms = 5;  // Among fewer, one is the sum of the others by chance.
    constexpr double rounding = 0.002;       // The terms are rounded, and the total may not be.
    return terms >= fewest_terms && std::abs(largest) > 2 * second &&
           std::abs(sum - (2 * largest)) <= rounding * std::abs(largest);
  }
};

inline double sum_of_loads(const Records& records, const Record& record) noexcept {
  double sum = 0;
  for (std::size_t source = 0; source < records.sources.size(); ++source) {
    const double value = records.value(record, source);
    sum += records.sources[source].role == Role::load && is_finite(value) ? value : 0;
  }
  return sum;
}

/// Marks each row whose load is the sum of the others of its day, its month or the file. As that can be chance, the row
/// must also break the order of times, or be the first or last of the file.
inline void mark_sums(const Records& records, std::vector<bool>& totals) {
  using namespace std::chrono;
  const std::vector<Record>& list = records.list;
  const auto in_order = [&](std::size_t at) {
    const auto between = [&](std::size_t a, std::size_t b) {
      // Numbered periods share their day's time so far.
      const auto place = [&](std::size_t index) { return std::pair(list[index].time, list[index].period); };
      return place(a) < place(at) && place(at) < place(b);
    };
    return at > 0 && at + 1 < list.size() && (between(at - 1, at + 1) || between(at + 1, at - 1));
  };
  const auto mark = [&](auto key_of) {
    std::map<Date, Group> groups;
    auto group = groups.end();
    for (const Record& record : list) {
      if (records.has_load(record) && !totals[record.index]) {
        const bool closes = std::ranges::binary_search(records.late, record.index);
        const Date key = key_of(Date{floor<days>(record.time) - days{closes ? 1 : 0}});
        group = group != groups.end() && group->first == key ? group : groups.try_emplace(key).first;
        group->second.add(sum_of_loads(records, record), record.index);
      }
    }
    for (const auto& [key, each] : groups) {
      if (each.largest_is_sum() && !in_order(each.at)) {
        totals[each.at] = true;
      }
    }
  };
  mark([](Date date) { return date; });
  mark([](Date date) { return date - days{unsigned{year_month_day{date}.day()} - 1}; });
  mark([](Date) { return Date{}; });
}

/// The records are still in the order of the file.
inline void drop_totals(Records& records, Notes& notes) {
  std::vector<bool> totals(records.list.size());
  mark_spanning_rows(records, totals);
  mark_sums(records, totals);
  Tally dropped;
  for (const Record& record : records.list) {
    if (totals[record.index]) {
      dropped.add(record.line);
    }
  }
  std::erase_if(records.list, [&](const Record& record) { return totals[record.index]; });
  dropped.report(notes, "skipped, as a total of other rows");
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
