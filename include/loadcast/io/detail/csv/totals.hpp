#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/text.hpp>
#include <map>
#include <span>
#include <utility>
#include <vector>

// Finds the totals that have a time, as the readings do.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Marks each row whose stated days hold the starts of other rows, unless most rows are like that. Like those
/// below, it returns false only if it marked none.
inline bool mark_spanning_rows(const Records& records, std::vector<bool>& totals) {
  constexpr std::chrono::days day{1};
  const std::vector<Record>& list = records.list;
  std::map<std::size_t, Duration> ends;
  for (const Record& record : std::span(list).first(records.any_length ? list.size() : 0)) {
    if (Duration{record.length} == day && record.time % day == Duration{}) {
      ends[record.index] = record.time + day;
    }
  }
  for (const auto& [index, end] : records.long_rows) {
    ends[index] = end.time_since_epoch();
  }
  if (ends.empty()) {
    return false;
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
  return !ends.empty();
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

/// Whether the record `at` lies in time between those beside it.
inline bool in_order(const std::vector<Record>& list, std::size_t at) noexcept {
  // Numbered periods share their day's time so far.
  const auto place = [&](std::size_t index) { return std::pair(list[index].time, list[index].period); };
  const auto between = [&](std::size_t a, std::size_t b) { return place(a) < place(at) && place(at) < place(b); };
  return at > 0 && at + 1 < list.size() && (between(at - 1, at + 1) || between(at + 1, at - 1));
}

/// Marks each of the `suspects` whose load is the sum of the others of its group. `key_of` names the group of a day.
inline bool mark_sums_by(Date (*key_of)(Date), const Records& records, const std::vector<std::size_t>& suspects,
                         std::vector<bool>& totals) {
  const std::vector<Record>& list = records.list;
  const auto counts = [&](std::size_t at) { return records.has_load(list[at]) && !totals[at]; };
  const auto day_of = [&](std::size_t at) {
    const bool closes = std::ranges::binary_search(records.late, list[at].index);
    return Date{std::chrono::floor<std::chrono::days>(list[at].time) - std::chrono::days{closes ? 1 : 0}};
  };
  // A sum is over twice any of its terms, so a look at the rows beside it clears most suspects.
  const auto cleared = [&](std::size_t at) {
    const auto rivals = [&](std::size_t other) {
      return other < list.size() && counts(other) && key_of(day_of(other)) == key_of(day_of(at)) &&
             2 * std::abs(sum_of_loads(records, list[other])) >= std::abs(sum_of_loads(records, list[at]));
    };
    return !counts(at) || rivals(at - 1) || rivals(at + 1);
  };
  if (std::ranges::all_of(suspects, cleared)) {
    return false;
  }
  std::map<Date, Group> groups;
  Group* group = nullptr;
  Date day{};
  for (std::size_t at = 0; at < list.size(); ++at) {
    if (counts(at)) {
      if (const Date own = day_of(at); group == nullptr || own != day) {
        day = own;
        group = &groups[key_of(day)];
      }
      group->add(sum_of_loads(records, list[at]), at);
    }
  }
  bool found = false;
  for (const auto& [key, each] : groups) {
    if (each.largest_is_sum() && !in_order(list, each.at)) {
      totals[each.at] = found = true;
    }
  }
  return found;
}

/// Marks each row whose load is the sum of the others of its day, its month or the file. As that can be chance, the row
/// must also break the order of times, or be the first or last of the file.
inline bool mark_sums(const Records& records, std::vector<bool>& totals) {
  using namespace std::chrono;
  const std::size_t size = records.list.size();
  std::vector<std::size_t> suspects;
  for (std::size_t at = 0; at < size; at = records.rising ? std::max(at + 1, size - 1) : at + 1) {
    if (!in_order(records.list, at)) {
      suspects.push_back(at);
    }
  }
  const bool of_day = mark_sums_by([](Date date) { return date; }, records, suspects, totals);
  const bool of_month = mark_sums_by([](Date date) { return date - days{unsigned{year_month_day{date}.day()} - 1}; },
                                     records, suspects, totals);
  return mark_sums_by([](Date) { return Date{}; }, records, suspects, totals) || of_day || of_month;
}

/// The records are still in the order of the file.
inline void drop_totals(Records& records, Notes& notes) {
  std::vector<bool> totals(records.list.size());
  const bool spanning = mark_spanning_rows(records, totals);
  if (!mark_sums(records, totals) && !spanning) {
    return;
  }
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
