#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/csv/spacing.hpp>
#include <loadcast/io/detail/huge_pages.hpp>
#include <loadcast/io/series.hpp>
#include <loadcast/io/text_values.hpp>
#include <loadcast/series/grid.hpp>
#include <loadcast/series/resampler.hpp>
#include <map>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Puts sorted records on the grid of a series whose zone, step and offset are set.
class SeriesBuilder {
 public:
  SeriesBuilder(const Records& records, const Spacing& spacing, ReadingKind kind, Stamps stamps, Series& series)
      : records_(records),
        spacing_(spacing),
        kind_(kind),
        stamps_(stamps),
        series_(series),
        grid_(series.step, series.zone, series.offset) {}

  void build() {
    lay_out_times();
    sum_loads();
    drop_partial_ends();
    note_long_rows();
    for (std::size_t index = 0; index < records_.sources.size(); ++index) {
      const Source& source = records_.sources[index];
      if (source.role == Role::weather) {
        series_.weather.push_back({source.name, means(index)});
      } else if (source.role == Role::input) {
        series_.inputs.push_back(
            {source.name, spacing_.step > series_.step ? resampled(index, ReadingKind::power) : means(index)});
      } else if (source.role == Role::holiday) {
        find_holidays(index);
      }
    }
    for (const auto& [fault, tally] : faults_) {
      const bool reset = fault == Fault::counter_restart;
      tally.report(
          series_.notes,
          say({describe(fault), reset ? "; what a timed reset hides is estimated from the rate before it" : ""}));
    }
  }

 private:
  /// A counter's increase is spread over a silence up to this long. Exports often leave out the readings that
  /// show no change, and a weekend of those is ordinary.
  static constexpr std::chrono::days longest_spread{3};

  /// A first or last interval may lack this much: the hour by which a day in another zone or season differs.
  static constexpr std::chrono::hours longest_lack{1};

  /// An instant of the interval that a record describes.
  Instant inside(const Record& record) const noexcept {
    return record.instant() - Duration{stamps_ == Stamps::end ? 1 : 0};
  }

  bool is_blank(const Record& record) const noexcept {
    for (std::size_t source = 0; source < records_.sources.size(); ++source) {
      if (records_.sources[source].role != Role::holiday && !records_.sources[source].is_load() &&
          is_finite(records_.value(record, source))) {
        return false;
      }
    }
    return true;
  }

  void lay_out_times() {
    const Record& front = records_.list.front();
    const Record& back = records_.list.back();
    // A reading that stands for several intervals brings them all.
    const auto reach = [&](const Record& record) {
      const Duration own =
          record.length > 0 && divides_day(Duration{record.length}) ? Duration{record.length} : spacing_.step;
      const bool coarse =
          spacing_.steady && own > series_.step && kind_ != ReadingKind::counter && records_.has_load(record);
      return coarse ? own - Duration{1} : Duration{};
    };
    first_ = grid_.slot(inside(front) - (stamps_ == Stamps::end ? reach(front) : Duration{}));
    Slot last = grid_.slot(inside(back) + (stamps_ == Stamps::start ? reach(back) : Duration{}));
    if ((kind_ == ReadingKind::counter || spacing_.on_change) && last > first_ && grid_.start(last) == back.instant() &&
        records_.has_load(back) && is_blank(back)) {
      --last;  // The last reading only ends an interval.
    }
    last = std::max(last, first_);
    reserve_to_fill(series_.times, static_cast<std::size_t>(last - first_) + 1);
    for (Slot slot = first_; slot <= last; ++slot) {
      series_.times.push_back(grid_.start(slot));
    }
  }

  std::vector<double> missing_column() const {
    std::vector<double> values;
    reserve_to_fill(values, series_.times.size());
    values.resize(series_.times.size(), missing<double>());
    return values;
  }

  /// The place of `slot` among the intervals, or their number where it is none of them.
  std::size_t place(Slot slot) const noexcept {
    return slot >= first_ && slot - first_ < std::ssize(series_.times) ? static_cast<std::size_t>(slot - first_)
                                                                       : series_.times.size();
  }

  /// How many records after the one at `index` are like it, and each an interval later than the one before.
  std::size_t in_step_after(std::size_t index, RunCursor& runs) const noexcept {
    const std::size_t alike = runs.alike_after(index);
    return alike > 0 && grid_.uniform() && records_.gap_after(index) == series_.step ? alike : 0;
  }

  /// Copies the loads of up to `count` records from `index` on, each of which is exactly one interval's, and returns
  /// how many. It stops short of a load above `highest`, which may be an error code, and of the one before that.
  std::size_t copy_loads(std::size_t source, std::size_t index, std::size_t count, double highest,
                         std::vector<double>& values) const noexcept {
    const Record* const records = &records_.list[index];
    const std::size_t at = place(grid_.slot(inside(*records)));
    count = std::min(count, values.size() - at);
    std::size_t done = 0;
    for (double value = records_.value(*records, source); done < count && value <= highest; ++done) {
      const double next = records_.value(records[done + 1], source);
      if (next > highest) {
        break;
      }
      values[at + done] = std::exchange(value, next) + 0.0;  // As a sum does, this makes 0 of -0.
    }
    return done;
  }

  /// The time that the record at `index` stands for. A stated length counts if a neighbour shares it: around a
  /// change of the clocks, exports state odd ones.
  Duration period(std::size_t index, ReadingKind kind) const noexcept {
    const std::vector<Record>& list = records_.list;
    const std::int32_t length = list[index].length;
    const bool shared = (index > 0 && list[index - 1].length == length) ||
                        (index + 1 < list.size() && list[index + 1].length == length);
    if (shared && kind != ReadingKind::counter && divides_day(Duration{length})) {
      return Duration{length};
    }
    if (kind == ReadingKind::power) {
      return spacing_.on_change ? loadcast::detail::Reporting::longest_hold : power_period(spacing_);
    }
    return (spacing_.steady ? 1 : 2) * spacing_.step;
  }

  std::vector<double> resampled(std::size_t source, ReadingKind kind) {
    std::vector<double> values = missing_column();
    const std::vector<Record>& list = records_.list;
    // Nothing says how long a sensor's last report holds, and rows of weather may follow it.
    const auto has_load = [&](const Record& record) { return records_.has_load(record); };
    const Slot last_report = grid_.slot(std::find_if(list.rbegin(), list.rend(), has_load)->instant());
    const bool reported = spacing_.on_change && records_.sources[source].is_load();
    const auto store = [&](Slot slot, double value) {
      if (const std::size_t at = place(slot); at < values.size() && !(reported && slot > last_report)) {
        values[at] = value;
      }
    };
    const auto note = [&](const Finding& finding) {
      const auto record = std::lower_bound(list.begin(), list.end() - 1, finding.time,
                                           [](const Record& each, Instant time) { return each.instant() < time; });
      if (finding.fault != Fault::not_finite) {
        series_.findings.push_back(finding);
        faults_[finding.fault].add(record->line);
      }
    };
    Resampler resampler(kind, {.stamps = stamps_, .period = spacing_.step, .longest_spread = longest_spread});
    const bool one_each = kind != ReadingKind::counter && spacing_.steady && spacing_.step == series_.step &&
                          records_.sources[source].is_load();
    RunCursor runs(records_.runs);
    double highest = 0;
    for (std::size_t index = 0; index < list.size(); ++index) {
      // To the resampler, the rows that are copied are a gap.
      if (const std::size_t alike = one_each ? in_step_after(index, runs) : 0;
          alike > 0 && grid_.start(grid_.slot(list[index].instant())) == list[index].instant()) {
        index += copy_loads(source, index, alike, highest, values);
      }
      const double value = records_.value(list[index], source);
      highest = is_finite(value) && value > highest && !resampler.check(value) ? value : highest;
      // Among irregular readings, a row without any value ends the one before it.
      if (!is_finite(value) && (spacing_.steady || !is_blank(list[index]))) {
        continue;
      }
      // A reading that starts its period is used when the next comes.
      if (stamps_ == Stamps::end) {
        resampler.set_period(period(index, kind));
      }
      resampler.add(grid_, list[index].instant(), value, store, note);
      resampler.set_period(period(index, kind));
    }
    resampler.flush(grid_, store);
    return values;
  }

  /// Each column is resampled alone, since each counter has its own resets. The sum is missing where a part is.
  void sum_loads() {
    std::vector<double>& load = series_.load;
    load = resampled(0, kind_);
    std::size_t columns = 1;
    double largest = typical_size(0);
    for (; columns < records_.sources.size() && records_.sources[columns].is_load(); ++columns) {
      const std::vector<double> part = resampled(columns, kind_);
      const double sign = records_.sources[columns].role == Role::minus ? -1 : 1;
      for (std::size_t at = 0; at < load.size(); ++at) {
        load[at] = is_finite(load[at]) && is_finite(part[at]) ? load[at] + (sign * part[at]) : missing<double>();
      }
      largest = std::max(largest, typical_size(columns));
    }
    if (columns > 1 || kind_ == ReadingKind::counter || spacing_.step != series_.step || !spacing_.offset) {
      round_off(load, largest);
    }
  }

  /// Hours of a day are no sample of it, so a first or last interval that the rows miss by over an hour has no load.
  void drop_partial_ends() {
    const auto has_load = [&](const Record& record) { return records_.has_load(record); };
    const Duration reach = kind_ == ReadingKind::counter ? Duration{} : spacing_.step;
    const Instant begin =
        std::ranges::find_if(records_.list, has_load)->instant() - (stamps_ == Stamps::end ? reach : Duration{});
    const Instant end = std::find_if(records_.list.rbegin(), records_.list.rend(), has_load)->instant() +
                        (stamps_ == Stamps::start ? reach : Duration{});
    const Slot first = grid_.slot(begin);
    const Slot last = grid_.slot(end - Duration{1});
    if (series_.step <= spacing_.step) {
      return;
    }
    for (const auto& [slot, lacking] :
         {std::pair(last, grid_.start(last + 1) - end), std::pair(first, begin - grid_.start(first))}) {
      if (const std::size_t at = place(slot);
          lacking > longest_lack && at < series_.load.size() && is_finite(series_.load[at]) &&
          std::ranges::count_if(series_.load, [](double load) { return is_finite(load); }) > 1) {
        series_.load[at] = missing<double>();
        series_.notes.push_back(say({"the rows cover only a part of the interval from ", format_time(series_.times[at]),
                                     ", so it has no load"}));
      }
    }
  }

  /// The time that the load of the record at `index` stands for. `before` and `after` are those of the loads beside it.
  std::pair<Instant, Instant> span_of(std::size_t index, Instant before, Instant after) const noexcept {
    const Instant time = records_.list[index].instant();
    if (kind_ == ReadingKind::counter) {
      return {time - before <= longest_spread ? before : time, time};
    }
    const Duration own = period(index, kind_);
    const auto reach = [&](Duration spacing) { return 2 * spacing <= 3 * own ? spacing : own; };
    if (stamps_ == Stamps::end) {
      return {time - reach(time - before), time};
    }
    // Irregular power comes from meters that report changes, and says nothing of what follows.
    return {time, spacing_.steady || kind_ != ReadingKind::power ? time + reach(after - time) : time};
  }

  /// An interval whose load comes from a row that reaches beyond it is known only at that row's end.
  void note_long_rows() {
    const std::vector<Record>& list = records_.list;
    const auto next_load = [&](std::size_t index) {
      while (index < list.size() && !records_.has_load(list[index])) {
        ++index;
      }
      return index;
    };
    constexpr std::chrono::days far{100};  // Longer than any row reaches.
    Instant before = list.front().instant() - far;
    std::size_t silent = 0;
    RunCursor runs(records_.runs);
    for (std::size_t index = next_load(0), next = 0; index < list.size(); index = next) {
      next = next_load(index + 1);
      const Instant time = list[index].instant();
      const auto [from, to] =
          span_of(index, std::exchange(before, time), next < list.size() ? list[next].instant() : time + far);
      const Slot first = std::max(grid_.slot(from), first_);
      // A meter's clock is seldom exact, so a tenth of a step is let pass.
      const Slot end = grid_.slot(to - (series_.step / jitter_parts) - Duration{1});
      for (Slot slot = first; slot < end && place(slot) < series_.times.size(); ++slot) {
        if (series_.known_at.empty()) {
          series_.known_at = series_.times;
        }
        series_.known_at[place(slot)] = to;
      }
      if (kind_ == ReadingKind::counter && 2 * (to - from) > 3 * std::max(spacing_.step, series_.step)) {
        silent += static_cast<std::size_t>(grid_.slot(to) - first);
      }
      if (const std::size_t alike = first >= end ? in_step_after(index, runs) : 0; alike > 0) {
        before = list[index + alike].instant();
        next = index + alike + 1;
      }
    }
    if (silent > 0) {
      series_.notes.push_back(say({silent,
                                   " intervals lie where the counter was silent, and share its increase evenly; a "
                                   "forecaster may drop them as stuck"}));
    }
  }

  /// The size that nine in ten of a column's values stay within, from a sample: no glitch can move it.
  double typical_size(std::size_t source) const {
    std::vector<double> sizes{0};
    for (std::size_t index = 0; index < records_.list.size(); index += 1 + (records_.list.size() / 100)) {
      if (const double value = records_.value(records_.list[index], source); is_finite(value)) {
        sizes.push_back(std::abs(value));
      }
    }
    std::sort(sizes.begin(), sizes.end());
    return sizes[9 * (sizes.size() - 1) / 10];
  }

  /// Drops the digits that arithmetic on decimals leaves behind, so that 8350.385 - 8350.274 is 0.111.
  static void round_off(std::vector<double>& values, double size) noexcept {
    const double scale = std::pow(10.0, std::clamp(13 - std::ceil(std::log10(std::max(size, 1e-3))), 0.0, 15.0));
    for (double& value : values) {
      value = is_finite(value) && std::abs(value) * scale < 1e15 ? std::round(value * scale) / scale : value;
    }
  }

  /// The mean of the values in each interval. Nothing is carried into the intervals between them.
  std::vector<double> means(std::size_t source) const {
    std::vector<double> values = missing_column();
    std::size_t open = values.size();
    double count = 0;
    RunCursor runs(records_.runs);
    Slot slot = 0;
    std::size_t in_step = 0;
    for (std::size_t index = 0; index < records_.list.size(); ++index) {
      const Record& record = records_.list[index];
      slot = in_step > 0 ? slot + 1 : grid_.slot(inside(record));
      in_step = in_step > 0 ? in_step - 1 : in_step_after(index, runs);
      const double value = records_.value(record, source);
      const std::size_t at = is_finite(value) ? place(slot) : values.size();
      if (at < values.size() && !is_error_code(value)) {
        count = at == open ? count + 1 : 1;
        values[at] = at == open ? values[at] + ((value - values[at]) / count) : value;
        open = at;
      }
    }
    return values;
  }

  /// A day is a holiday if most of its rows say so: the file's days need not be the site's.
  void find_holidays(std::size_t source) {
    std::map<Date, std::ptrdiff_t> votes;
    for (const Record& record : records_.list) {
      const double mark = records_.value(record, source);
      votes[series_.zone.zone().date(inside(record))] += mark != 0 ? 1 : -1;
    }
    for (const auto& [date, balance] : votes) {
      if (balance > 0) {
        series_.holidays.push_back(date);
      }
    }
  }

  const Records& records_;
  Spacing spacing_;
  ReadingKind kind_;
  Stamps stamps_;
  Series& series_;
  Grid grid_;
  Slot first_ = 0;
  std::map<Fault, Tally> faults_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
