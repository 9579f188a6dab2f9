#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/io/detail/csv/date_order.hpp>
#include <loadcast/io/detail/csv/find_time.hpp>
#include <loadcast/io/detail/csv/find_values.hpp>
#include <loadcast/io/detail/csv/layout.hpp>
#include <loadcast/io/detail/csv/nem12.hpp>
#include <loadcast/io/detail/csv/open_meteo.hpp>
#include <loadcast/io/detail/csv/ordering.hpp>
#include <loadcast/io/detail/csv/periods.hpp>
#include <loadcast/io/detail/csv/placing.hpp>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/csv/review.hpp>
#include <loadcast/io/detail/csv/series_builder.hpp>
#include <loadcast/io/detail/csv/spacing.hpp>
#include <loadcast/io/detail/csv/survey.hpp>
#include <loadcast/io/detail/csv/totals.hpp>
#include <loadcast/io/detail/csv/values.hpp>
#include <loadcast/io/detail/decode.hpp>
#include <loadcast/io/detail/weather_join.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/series.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// Takes a file through each stage in turn. Every stage sees all the rows before it decides.
class Reader {
 public:
  /// Of several series in a file, it reads the one that alone is named as a load. It frees the `owner` of the
  /// bytes, if there is one, to make room for the series.
  static Result<Series> read_load(std::string_view bytes, ReadOptions options, std::string* owner = nullptr) {
    Reader first(options);
    Result<Series> series = first.read(bytes, owner);
    if (series || !first.choice_ || !first.choice_->clear) {
      return series;
    }
    options.only.push_back(first.choice_->only);
    series = Reader(options).read(bytes, owner);
    if (series) {
      series->notes.insert(series->notes.begin(),
                           say({"of the series ", first.choice_->names, ", the load is taken from ",
                                quote(first.choice_->only), " (ReadOptions::only)"}));
    }
    return series;
  }

  static Status read_weather(std::string_view bytes, ReadOptions options, Series& series) {
    options.load = options.minus = options.inputs = {};
    options.zone = {};
    options.site_zone = series.zone.zone();
    options.kind = {};
    Reader reader(options);
    reader.weather_alone_ = true;
    LOADCAST_TRY(reader.read_in_order(bytes));
    LOADCAST_TRY(check_span(reader.records_, std::chrono::days{1}));
    std::vector<WeatherSamples> channels = weather_samples(reader.records_);
    for (std::size_t index = 0; index < channels.size(); ++index) {
      reader.review_weather(channels[index], reader.records_.sources[index].column);
    }
    return join_weather(series, std::move(channels), reader.series_.notes);
  }

 private:
  static constexpr std::chrono::hours longest_day{25};  // When the clocks go back.

  explicit Reader(const ReadOptions& options) noexcept : options_(options) {}

  Result<Series> read(std::string_view bytes, std::string* owner) {
    LOADCAST_TRY(read_in_order(bytes));
    for (std::string* const text : {owner, &decoded_, &rewritten_}) {  // No later stage looks at a cell.
      if (text != nullptr) {
        std::string().swap(*text);
      }
    }
    LOADCAST_TRY(choose_grid());
    fill_idle_tariffs(records_, table_, spacing_.steady, kind_ == ReadingKind::counter, series_.notes);
    SeriesBuilder(records_, spacing_, kind_, stamps_, series_).build();
    LOADCAST_TRY(review(series_, records_, options_.kind.has_value()));
    return std::move(series_);
  }

  /// The stages that leave one record for each time, in UTC and in the wanted units.
  Status read_in_order(std::string_view bytes) {
    LOADCAST_TRY(check_options());
    LOADCAST_TRY(find_layout(bytes));
    LOADCAST_TRY(find_columns());
    LOADCAST_TRY(read_records());
    if (!weather_alone_) {
      choose_meaning();
    }
    if (!weather_alone_ && kind_ != ReadingKind::counter) {
      drop_totals(records_, series_.notes);
    }
    LOADCAST_TRY(place_in_time());
    LOADCAST_TRY(put_in_order());
    convert_units(records_, table_, series_.notes);
    return {};
  }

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

  Status find_layout(std::string_view bytes) {
    if (bytes.size() > ReadLimits::file_bytes) {
      return bad_input(
          {"the file is larger than the limit of ", ReadLimits::file_bytes >> 20U, " MiB: use a part of it"});
    }
    LOADCAST_TRY(assign(bytes, decode(bytes, decoded_, series_.notes)));
    LOADCAST_TRY(assign(rewritten_, Nem12::as_table(bytes, series_.notes)));
    if (rewritten_.empty()) {
      rewritten_ = open_meteo::longest_table(bytes, series_.notes);
    }
    Result<Table> table = find_table(rewritten_.empty() ? bytes : rewritten_, series_.notes);
    if (!table && rewritten_.empty()) {
      rewritten_ = unwrap_lines(bytes);
      table = rewritten_.empty() ? std::move(table) : find_table(rewritten_, series_.notes);
    }
    return assign(table_, std::move(table));
  }

  Status find_columns() {
    for (const std::string& condition : options_.only) {
      LOADCAST_TRY(table_.keep_only(condition));
    }
    Notes guesses;
    Result<TimeColumns> time = TimeFinder(table_, options_, guesses).find();
    if (carry_dates(table_, time ? std::optional(time->date) : std::nullopt, series_.notes)) {
      guesses.clear();
      time = TimeFinder(table_, options_, guesses).find();
    }
    series_.notes.insert(series_.notes.end(), guesses.begin(), guesses.end());
    LOADCAST_TRY(assign(time_, std::move(time)));
    return assign(survey_, survey_columns(table_, time_));
  }

  Status read_records() {
    std::optional<DateOrder> order = options_.dates;
    if (!order) {
      LOADCAST_TRY(assign(order, survey_.dates->find(series_.notes)));
    }
    std::vector<Source> sources;
    LOADCAST_TRY(assign(sources, ValueFinder(table_, survey_, time_, series_.notes).find(options_, weather_alone_)));
    std::vector<char> marks(sources.size(), options_.decimal == DecimalMark::comma ? ',' : '.');
    for (std::size_t index = 0; index < marks.size() && !options_.decimal; ++index) {
      LOADCAST_TRY(assign(marks[index], find_decimal_mark(table_, survey_, sources[index].column,
                                                          order == DateOrder::dmy, series_.notes)));
    }
    RecordReader reader(table_, time_, std::move(sources), std::move(marks), order.value_or(DateOrder::ymd));
    return assign(records_, std::move(reader).read(survey_, series_.notes));
  }

  /// Whether values are power or energy: by their unit, their column's name, or a title.
  void choose_meaning() {
    const Source& load = records_.sources.front();
    const bool per_hour = table_.named(load.column, "h");
    bool energy = load.unit.electric() ? load.unit.quantity == Quantity::energy
                                       : table_.named(load.column, words::energy_unit) && !per_hour;
    const bool open = !load.unit.known() && !per_hour && !table_.named(load.column, "*power* *leistung* demand");
    const Unit unit = open ? unit_in_titles(table_) : load.unit;
    if (!options_.kind && !energy && open && unit.quantity == Quantity::energy) {
      energy = true;
      note({"by the unit in a title, the values were taken as energies (ReadOptions::kind)"});
    }
    kind_ = options_.kind.value_or(energy ? ReadingKind::energy : ReadingKind::power);
    series_.kind = kind_ == ReadingKind::power ? ReadingKind::power : ReadingKind::energy;
    if (unit.quantity == (kind_ == ReadingKind::power ? Quantity::power : Quantity::energy)) {
      series_.unit = symbol(unit);
    }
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
    } else if (!weather_alone_ && !states_starts(column) && ends_whole_days(records_, series_.zone)) {
      stamps_ = Stamps::end;
      note({"the rows run from one step after a midnight up to a midnight, so times were taken to end their intervals ",
            "(ReadOptions::stamps)"});
    }
  }

  /// Whether the time's `column` is named as a start, or the file starts as `write_csv` would start it.
  bool states_starts(std::size_t column) const {
    return table_.named(column, words::start) ||
           (table_.headings.size() > 1 && table_.headings[0].name == "time" && table_.headings[1].name == "load" &&
            records_.list.front().offset != Record::none);
  }

  void choose_file_zone() {
    std::optional<Zone> named = open_meteo::zone(table_);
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
    const bool stated = named || !options_.file_zone.empty();
    zone_unknown_ = !stated && !given;
    any_bare_ = std::ranges::find(records_.list, Record::none, &Record::offset) != records_.list.end();
    if (weather_alone_ && any_bare_ && !stated) {
      note({"the times have no offset and were taken to be on the site's clock (ReadOptions::file_zone)"});
    }
  }

  Status place_in_time() {
    std::vector<Record>& list = records_.list;
    choose_file_zone();
    if (zone_unknown_ && any_bare_) {
      const auto bare = std::ranges::find(list, Record::none, &Record::offset);
      if (records_.any_offset && std::any_of(list.begin(), list.end(), [](const Record& each) {
            return each.offset != Record::none && each.offset != 0;
          })) {
        return bad_input(
            {"line ", bare->line, " has no offset from UTC, unlike other rows: give the site's ReadOptions::zone"});
      }
      note({"the times have no offset and were taken as UTC (ReadOptions::zone)"});
    }
    const bool hours = time_.period && table_.named(*time_.period, words::hour);
    LOADCAST_TRY(resolve_periods(records_, file_zone_, hours, options_, series_.notes));
    drop_unset_clock(records_, series_.notes);
    if (!records_.rising) {
      put_oldest_first(list);
      move_closing_midnights(records_);
    }
    choose_stamps();
    LOADCAST_TRY(resolve_elapsed_times(records_, file_zone_, stamps_ == Stamps::end, series_.notes));
    place_records(records_, file_zone_, stamps_ == Stamps::end, series_.notes);
    return {};
  }

  Status put_in_order() {
    std::vector<Record>& list = records_.list;
    const bool in_order =
        records_.rising ||
        std::is_sorted(list.begin(), list.end(), [](const Record& a, const Record& b) { return a.time < b.time; });
    if (const std::optional<std::size_t> column = find_mixed_sources(table_, survey_, list, in_order)) {
      const ColumnSurvey& cells = survey_.columns[*column];
      choice_.emplace(table_, *column, cells.first);
      return bad_input({cells.other.where(), " is from another source than the rows above it: ", choice_->advice()});
    }
    if (!in_order) {
      drop_clock_jumps(list, series_.notes);
      std::sort(list.begin(), list.end(), [](const Record& a, const Record& b) {
        return std::pair(a.time, a.index) < std::pair(b.time, b.index);
      });
    }
    const Clash clash = merge_repeats(records_, series_.notes);
    LOADCAST_TRY(judge_clash(table_, survey_, records_, clash, zone_unknown_ && any_bare_, choice_, series_.notes));
    if (zone_unknown_ && !any_bare_) {
      series_.zone = zone_of_offsets(list).value_or(OwnedZone{});
      note({"days follow ", series_.zone.zone() == Zone{} ? "UTC" : "the file's offsets",
            ", since the site's clock is not known (ReadOptions::zone)"});
    }
    if (std::none_of(list.begin(), list.end(), [&](const Record& record) { return records_.has_load(record); })) {
      const std::string column = table_.label(records_.sources.front().column);
      return weather_alone_ ? lacking({"no row has weather in column ", column})
                            : lacking({"no row has a load in column ", column, ": check ReadOptions::load"});
    }
    return {};
  }

  Status choose_grid() {
    std::vector<Record>& list = records_.list;
    find_runs(records_);
    LOADCAST_TRY(check_span(records_, options_.step.value_or(std::chrono::days{1})));
    spacing_ = find_spacing(records_, series_.zone);
    if (kind_ == ReadingKind::power && stamps_ == Stamps::start && reports_on_change(records_, spacing_)) {
      constexpr std::chrono::hours longest_step{1};  // The time between changes says little of a useful step.
      spacing_ = {.step = std::min<Duration>(spacing_.step, longest_step), .on_change = true};
      note({"the sensor seems to report only changes, so each load holds until the next"});
    }
    if (spacing_.step == Duration{} && !options_.step) {
      return Error{ErrorCode::not_enough_data, "one load does not tell the step: give more rows, or ReadOptions::step"};
    }
    if (spacing_.step == Duration{} || (spacing_.step > longest_day && options_.step)) {
      spacing_ = {.step = *options_.step, .steady = true};
    } else if (spacing_.step > longest_day) {
      return bad_input({"the rows from line ", list.front().line, " on are about ",
                        std::chrono::round<std::chrono::days>(spacing_.step).count(),
                        " days apart, and a step is at most a day: check the order of day and month ",
                        "(ReadOptions::dates), or give ReadOptions::step"});
    }
    const bool on_own_grid = spacing_.offset && spacing_.step >= std::chrono::minutes{1};
    series_.step = options_.step.value_or(on_own_grid ? spacing_.step : customary_step(spacing_.step));
    if (spacing_.offset) {
      series_.offset = series_.step <= spacing_.step ? *spacing_.offset % series_.step : Duration{};
      if (const std::size_t moved = snap_to_grid(records_, Grid(spacing_.step, series_.zone, *spacing_.offset));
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
    return check_span(records_, series_.step);
  }

  /// Settles what time the values of a weather file's `column` stand for.
  void review_weather(WeatherSamples& samples, std::size_t column) {
    if (samples.channel == WeatherChannel::temperature) {
      review_temperature(samples.values, series_.notes);
    }
    const bool of_past_step = open_meteo::zone(table_) && !table_.named(column, "instant");
    if (samples.spacing >= std::chrono::days{1}) {
      samples.take_as_means(stamps_ == Stamps::end);
    } else if (samples.channel == WeatherChannel::irradiance && (of_past_step || stamps_ == Stamps::end)) {
      samples.take_as_means(true);
      note({"each irradiance was taken as the mean of the ", format_duration(samples.spacing), " before its time"});
    }
  }

  const ReadOptions& options_;
  bool weather_alone_ = false;
  OwnedZone file_zone_;
  bool zone_unknown_ = false;           // Nothing tells the clock of times without an offset.
  bool any_bare_ = false;               // There are such times.
  std::optional<SeriesChoice> choice_;  // Set where the file is refused for holding several series.
  std::string decoded_;                 // The table's cells point into these two, or into the caller's bytes.
  std::string rewritten_;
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
