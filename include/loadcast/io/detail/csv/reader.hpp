#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/io/detail/csv/date_order.hpp>
#include <loadcast/io/detail/csv/decode.hpp>
#include <loadcast/io/detail/csv/find_time.hpp>
#include <loadcast/io/detail/csv/find_values.hpp>
#include <loadcast/io/detail/csv/layout.hpp>
#include <loadcast/io/detail/csv/ordering.hpp>
#include <loadcast/io/detail/csv/periods.hpp>
#include <loadcast/io/detail/csv/placing.hpp>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/csv/series_builder.hpp>
#include <loadcast/io/detail/csv/spacing.hpp>
#include <loadcast/io/detail/csv/survey.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/series.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Takes a file through each stage in turn. Every stage sees all the rows before it decides.
class Reader {
 public:
  explicit Reader(const ReadOptions& options) noexcept : options_(options) {}

  Result<Series> read(std::string_view bytes) && {
    LOADCAST_TRY(check_options());
    LOADCAST_TRY(find_columns(bytes));
    LOADCAST_TRY(read_records());
    choose_meaning();
    LOADCAST_TRY(place_in_time());
    LOADCAST_TRY(choose_grid());
    SeriesBuilder(records_, spacing_, kind_, stamps_, series_).build();
    LOADCAST_TRY(review());
    return std::move(series_);
  }

 private:
  static constexpr std::chrono::hours longest_day{25};  // When the clocks go back.
  static constexpr double hottest_air = 55;             // In °C, about the world's record.

  template <class T>
  static Status assign(T& target, Result<T> result) {
    LOADCAST_TRY(result);
    target = *std::move(result);
    return {};
  }

  void note(std::initializer_list<Part> parts) { series_.notes.push_back(say(parts)); }

  Status check_options() {
    if (options_.step && (*options_.step < std::chrono::minutes{1} || !divides_day(*options_.step))) {
      return bad_option({"ReadOptions::step must be from 1 minute to 1 day, and divide a day"});
    }
    if (!options_.zone.empty()) {
      LOADCAST_TRY(assign(series_.zone, load_zone(options_.zone)));
    } else if (options_.site_zone) {
      series_.zone = OwnedZone(*options_.site_zone);
    }
    file_zone_ = series_.zone;
    return options_.file_zone.empty() ? Status{} : assign(file_zone_, load_zone(options_.file_zone));
  }

  Status find_columns(std::string_view bytes) {
    if (bytes.size() > ReadLimits::file_bytes) {
      return bad_input(
          {"the file is larger than the limit of ", ReadLimits::file_bytes >> 20U, " MiB: use a part of it"});
    }
    LOADCAST_TRY(assign(bytes, decode(bytes, decoded_, series_.notes)));
    Result<Table> table = find_table(bytes, series_.notes);
    unwrapped_ = table ? "" : unwrap_lines(bytes);
    if (!unwrapped_.empty()) {
      table = find_table(unwrapped_, series_.notes);
    }
    LOADCAST_TRY(assign(table_, std::move(table)));
    for (const std::string& condition : options_.only) {
      LOADCAST_TRY(table_.keep_only(condition));
    }
    LOADCAST_TRY(assign(time_, TimeFinder(table_, options_, series_.notes).find()));
    return assign(survey_, survey_columns(table_, time_));
  }

  Status read_records() {
    std::optional<DateOrder> order = options_.dates;
    if (!order) {
      LOADCAST_TRY(assign(order, find_date_order(table_, time_, series_.notes)));
    }
    std::vector<Source> sources;
    LOADCAST_TRY(assign(sources, ValueFinder(table_, survey_, time_, series_.notes).find(options_)));
    std::vector<char> marks(sources.size(), options_.decimal == DecimalMark::comma ? ',' : '.');
    for (std::size_t index = 0; index < marks.size() && !options_.decimal; ++index) {
      LOADCAST_TRY(assign(marks[index], find_decimal_mark(table_, survey_, sources[index].column,
                                                          order == DateOrder::dmy, series_.notes)));
    }
    RecordReader reader(table_, time_, std::move(sources), std::move(marks), order.value_or(DateOrder::ymd));
    return assign(records_, std::move(reader).read(survey_.rows, series_.notes));
  }

  /// Whether values are power or energy, and whether times start or end their intervals.
  void choose_meaning() {
    const bool energy = table_.named(records_.sources.front().column, words::energy_unit) &&
                        !table_.named(records_.sources.front().column, "h");
    kind_ = options_.kind.value_or(energy ? ReadingKind::energy : ReadingKind::power);
    series_.kind = kind_ == ReadingKind::power ? ReadingKind::power : ReadingKind::energy;
  }

  void choose_stamps() {
    // A period or a stated interval is known by its start, and a counter is read at an instant.
    const bool fixed =
        kind_ == ReadingKind::counter ||
        std::all_of(records_.list.begin(), records_.list.end(), [](const Record& record) { return record.length > 0; });
    const std::size_t column = time_.clock.value_or(time_.period.value_or(time_.date));
    if (fixed || options_.stamps) {
      stamps_ = fixed ? Stamps::start : *options_.stamps;
    } else if (records_.midnight_ends.count > 0 && records_.midnight_starts <= 0) {
      stamps_ = Stamps::end;
      note({records_.midnight_ends.where(),
            " closes its day with 24:00 or 00:00, so times were taken to end their intervals (ReadOptions::stamps)"});
    } else if (names_an_end(table_, column)) {
      stamps_ = Stamps::end;
      note({"by the name of column ", table_.label(column),
            ", times were taken to end their intervals (ReadOptions::stamps)"});
    }
  }

  /// Returns whether nothing tells the clock of the times without an offset.
  bool choose_file_zone() {
    std::optional<Zone> named;
    for (const std::size_t column : time_.used()) {
      named = named ? named : zone_in_name(table_.headings[column]);
    }
    if (named && options_.file_zone.empty()) {
      file_zone_ = OwnedZone(*named);
    }
    const bool given = !options_.zone.empty() || options_.site_zone;
    if (!given) {
      series_.zone = file_zone_;
    }
    return !named && !given && options_.file_zone.empty();
  }

  Status place_in_time() {
    std::vector<Record>& list = records_.list;
    const bool unknown = choose_file_zone();
    const auto bare =
        std::find_if(list.begin(), list.end(), [](const Record& record) { return record.offset == Record::none; });
    const bool any_bare = bare != list.end();
    if (unknown && any_bare) {
      if (std::any_of(list.begin(), list.end(),
                      [](const Record& each) { return each.offset != Record::none && each.offset != 0; })) {
        return bad_input(
            {"line ", bare->line, " has no offset from UTC, unlike other rows: give the site's ReadOptions::zone"});
      }
      note({"the times have no offset and were taken as UTC (ReadOptions::zone)"});
    }
    const bool hours = time_.period && table_.named(*time_.period, words::hour);
    LOADCAST_TRY(resolve_periods(records_, file_zone_, hours, options_, series_.notes));
    drop_unset_clock(list, series_.notes);
    put_oldest_first(list);
    move_closing_midnights(records_);
    choose_stamps();
    place_records(records_, file_zone_, stamps_ == Stamps::end, series_.notes);
    const bool in_order =
        std::is_sorted(list.begin(), list.end(), [](const Record& a, const Record& b) { return a.time < b.time; });
    LOADCAST_TRY(refuse_mixed_sources(table_, survey_, in_order));
    if (!in_order) {
      drop_clock_jumps(list, series_.notes);
      std::sort(list.begin(), list.end(), [](const Record& a, const Record& b) {
        return std::pair(a.time, a.index) < std::pair(b.time, b.index);
      });
    }
    const Clash clash = merge_repeats(records_, series_.notes);
    LOADCAST_TRY(judge_clash(table_, survey_, records_, clash, unknown && any_bare, series_.notes));
    if (unknown && !any_bare) {
      series_.zone = zone_of_offsets(list).value_or(OwnedZone{});
      note({"days follow ", series_.zone.zone() == Zone{} ? "UTC" : "the file's offsets",
            ", since the site's clock is not known (ReadOptions::zone)"});
    }
    if (std::none_of(list.begin(), list.end(), [&](const Record& record) { return records_.has_load(record); })) {
      return Error{ErrorCode::not_enough_data,
                   say({"no row has a load in column ", table_.label(records_.sources.front().column),
                        ": check ReadOptions::load"})};
    }
    return {};
  }

  Status choose_grid() {
    std::vector<Record>& list = records_.list;
    LOADCAST_TRY(check_span(list, options_.step.value_or(std::chrono::days{1})));
    spacing_ = find_spacing(records_, series_.zone);
    if (spacing_.step == Duration{} && !options_.step) {
      return Error{ErrorCode::not_enough_data, "one load does not tell the step: give more rows, or ReadOptions::step"};
    }
    if (spacing_.step == Duration{} || (spacing_.step > longest_day && options_.step)) {
      spacing_ = {.step = *options_.step, .steady = true};
    } else if (spacing_.step > longest_day) {
      return bad_input({"the rows from line ", list.front().line, " on are about ",
                        std::chrono::round<std::chrono::days>(spacing_.step).count(),
                        " days apart, and a step is at most a day: check the order of day and month "
                        "(ReadOptions::dates), or give ReadOptions::step"});
    }
    const bool on_own_grid = spacing_.offset && spacing_.step >= std::chrono::minutes{1};
    series_.step = options_.step.value_or(on_own_grid ? spacing_.step : customary_step(spacing_.step));
    if (spacing_.offset) {
      series_.offset = series_.step <= spacing_.step ? *spacing_.offset % series_.step : Duration{};
      if (const std::size_t moved = snap_to_grid(list, Grid(spacing_.step, series_.zone, *spacing_.offset));
          moved > 0) {
        note({moved, " times were a little off a whole step, and were moved onto it"});
      }
      mark_slower_stretches(records_, spacing_.step, stamps_, series_.notes);
    }
    if (!spacing_.offset || spacing_.step != series_.step) {
      const char* const how = kind_ == ReadingKind::power ? "mean power" : "energy";
      note({"readings ", spacing_.steady ? "" : "about ", format_duration(spacing_.step), " apart became the ", how,
            " of intervals of ", format_duration(series_.step), " (ReadOptions::step, ReadOptions::kind)"});
    }
    return check_span(list, series_.step);
  }

  /// Looks at the first load column, since a difference of running totals may fall.
  bool looks_like_a_counter() const {
    std::size_t rises = 0;
    std::size_t falls = 0;
    std::optional<double> before;
    for (const Record& record : records_.list) {
      if (const double value = records_.value(record, 0); is_finite(value)) {
        rises += before && value > *before ? 1U : 0U;
        falls += before && value < *before ? 1U : 0U;
        before = value;
      }
    }
    constexpr std::size_t fewest_rises = 24;     // No load rises for a whole day.
    constexpr std::size_t rises_per_fall = 100;  // Leaves room for glitches and resets.
    return rises >= fewest_rises && falls <= rises / rises_per_fall;
  }

  /// Says what came of it, and what in that looks wrong.
  Status review() {
    const auto present =
        static_cast<std::size_t>(std::ranges::count_if(series_.load, [](double load) { return is_finite(load); }));
    if (present == 0 && !series_.findings.empty() && series_.findings.front().fault == Fault::sentinel) {
      return bad_input(
          {"no interval has a load: its values are error codes such as -9999, or beyond 1e15; check "
           "ReadOptions::load"});
    }
    if (present == 0) {
      return Error{ErrorCode::not_enough_data,
                   "no interval has a load: an energy needs readings for half of it, and a counter two readings; check "
                   "ReadOptions::kind and ReadOptions::step"};
    }
    if (!options_.kind && looks_like_a_counter()) {
      note({"the load hardly ever falls: if it is a meter's running total, give ReadOptions::kind = counter"});
    }
    const std::span<const double> air = series_.weather_values(WeatherChannel::temperature);
    const auto hot =
        std::count_if(air.begin(), air.end(), [](double value) { return is_finite(value) && value > hottest_air; });
    if (10 * hot > std::count_if(air.begin(), air.end(), [](double value) { return is_finite(value); })) {
      note({"the temperature is often above 55: convert it to degrees Celsius, which the methods expect"});
    }
    note({series_.times.size(), " intervals of ", format_duration(series_.step), " from ",
          format_time(series_.times.front()), " to ", format_time(series_.times.back()),
          present < series_.load.size() ? say({", ", series_.load.size() - present, " of them without a load"}) : ""});
    return {};
  }

  const ReadOptions& options_;
  OwnedZone file_zone_;
  std::string decoded_;  // The table's cells point into these two, or into the caller's bytes.
  std::string unwrapped_;
  Table table_;
  TimeColumns time_;
  Survey survey_;
  Records records_;
  ReadingKind kind_ = ReadingKind::power;
  Stamps stamps_ = Stamps::start;
  Spacing spacing_;
  Series series_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
