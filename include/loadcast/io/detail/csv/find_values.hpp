#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/io/detail/csv/survey.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <loadcast/io/detail/vocabulary.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/series/weather.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

enum class Role : std::uint8_t { load, minus, weather, input, holiday };

/// A column whose values are read.
struct Source {
  Role role = Role::load;
  std::size_t column = 0;
  std::string name{};       ///< For weather, the channel's.
  std::ptrdiff_t rank = 0;  ///< Its place among those of its role.
  Unit unit{};              ///< Of its values: the first that a row states, or else the column's.
  std::optional<std::size_t> unit_column{};

  bool is_load() const noexcept { return role == Role::load || role == Role::minus; }
};

/// Chooses the load, weather, input and holiday columns. The load's come first in the result.
class ValueFinder {
 public:
  ValueFinder(const Table& table, const Survey& survey, const TimeColumns& time, Notes& notes)
      : table_(table), survey_(survey), time_(time), notes_(notes), taken_(table.headings.size()) {
    for (const std::size_t column : time.used()) {
      taken_[column] = true;
    }
    for (const DayColumn& day : time.day_columns) {
      taken_[day.column] = true;
    }
    unit_columns_ = table.columns_where([&](std::size_t column) { return holds_units(column); });
  }

  Result<std::vector<Source>> find(const ReadOptions& options, bool weather_alone) {
    const std::array given{&options.temperature, &options.irradiance, &options.cloud, &options.wind, &options.humidity};
    LOADCAST_TRY(take_all(options.load, Role::load, "ReadOptions::load"));
    LOADCAST_TRY(take_all(options.minus, Role::minus, "ReadOptions::minus"));
    LOADCAST_TRY(take_all(options.inputs, Role::input, "ReadOptions::inputs"));
    // What the user names goes first, so that no guess takes it.
    for (const bool guessing : {false, true}) {
      for (std::size_t index = 0; index < given.size(); ++index) {
        if (given[index]->empty() == guessing) {
          LOADCAST_TRY(
              take_one(*given[index], Role::weather, to_string(weather_channels[index]), words::weather[index]));
        }
      }
      if (options.holiday_column.empty() == guessing && !weather_alone) {
        LOADCAST_TRY(take_one(options.holiday_column, Role::holiday, "holiday", words::holiday));
      }
    }
    if (weather_alone) {
      if (sources_.empty()) {
        return lacking({"found no weather among the columns ", table_.all_labels(),
                        ": name one, as with ReadOptions::temperature"});
      }
    } else if (!time_.day_columns.empty()) {
      const std::size_t first = time_.day_columns.front().column;
      sources_.push_back({.column = first, .unit = unit_of(first), .unit_column = unit_column(first, true)});
    } else if (options.load.empty()) {
      LOADCAST_TRY(guess_load());
    }
    if (sources_.size() > ReadLimits::columns_used) {
      return bad_option({"the options name more than the limit of ", ReadLimits::columns_used, " columns: name fewer"});
    }
    std::sort(sources_.begin(), sources_.end(),
              [](const Source& a, const Source& b) { return std::pair(a.role, a.rank) < std::pair(b.role, b.rank); });
    return sources_;
  }

 private:
  static constexpr double strongest_wind = 200;  // A hurricane in km/h.

  Unit unit_of(std::size_t column) const {
    const std::string_view in_cells = survey_.columns[column].unit;
    return find_unit(in_cells.empty() ? table_.headings[column].unit : in_cells);
  }

  /// A single letter is as often a status, so it needs the column's name or another unit beside it.
  bool holds_units(std::size_t column) const {
    const ColumnSurvey& cells = survey_.columns[column];
    return is_unit(cells.first) && (cells.first.size() > 1 || table_.named(column, words::unit) ||
                                    (cells.other.text.size() > 1 && is_unit(cells.other.text)));
  }

  /// The column that gives the unit of another: the next one, or for a load the first that can be meant.
  std::optional<std::size_t> unit_column(std::size_t column, bool of_load) const {
    const auto fits = [&](std::size_t at) {
      const bool electric = find_unit(survey_.columns[at].first).electric();
      if (unit_of(column).known()) {
        return at == column + 1 && electric && unit_of(column).electric();
      }
      return at == column + 1 ||
             (of_load &&
              (electric || (table_.named(at, words::unit) && (at == 0 || !survey_.columns[at - 1].numeric()))));
    };
    std::optional<std::size_t> found;
    for (const std::size_t at : unit_columns_) {
      found = fits(at) && (!found || at == column + 1) ? at : found;
    }
    return found;
  }

  Status take(std::size_t column, Role role, std::string_view name) {
    if (taken_[column]) {
      return bad_input(
          {"column ", table_.label(column), " cannot serve twice: check which columns hold the time and the values"});
    }
    taken_[column] = true;
    const auto* const channel = std::find_if(weather_channels.begin(), weather_channels.end(),
                                             [&](WeatherChannel each) { return to_string(each) == name; });
    sources_.push_back({role, column, std::string(name),
                        role == Role::weather ? channel - weather_channels.begin() : std::ssize(sources_)});
    Source& source = sources_.back();
    source.unit = unit_of(column);
    source.unit_column = unit_column(column, source.is_load());
    if (role == Role::weather && !source.unit.known()) {
      source.unit = unit_in_name(table_.headings[column].name, true);
    }
    return {};
  }

  Status take_all(const std::vector<std::string>& wanted, Role role, std::string_view option) {
    const auto columns = table_.find_all(wanted, option);
    LOADCAST_TRY(columns);
    for (const std::size_t column : *columns) {
      const std::string& name = table_.headings[column].name;
      LOADCAST_TRY(take(column, role, name.empty() ? say({"column ", column + 1}) : name));
    }
    return {};
  }

  bool is_no_weather(std::size_t column) const {
    const Quantity quantity = unit_of(column).quantity;
    const bool on_area = quantity == Quantity::irradiance || quantity == Quantity::irradiation;
    return table_.named(column, words::not_weather) || (!on_area && table_.named(column, "kw mw kwh mwh gwh"));
  }

  Status take_one(std::string_view wanted, Role role, std::string_view name, std::string_view terms) {
    const std::string option = say({"ReadOptions::", name, role == Role::holiday ? "_column" : ""});
    if (wanted == "none") {
      return {};
    }
    if (!wanted.empty()) {
      const Result<std::size_t> column = table_.find(wanted, option);
      LOADCAST_TRY(column);
      return take(*column, role, name);
    }
    auto columns = table_.columns_where([&](std::size_t column) {
      // "Wind" is as often a wind farm's output.
      const bool plausible = survey_.columns[column].numeric() && !is_no_weather(column) &&
                             !table_.named(column, words::load) &&
                             (name != "wind" || survey_.columns[column].largest <= strongest_wind);
      return !taken_[column] && table_.named(column, terms) && (plausible || role == Role::holiday);
    });
    if (columns.empty()) {
      return {};
    }
    const std::size_t plainest =
        *std::ranges::min_element(columns, {}, [&](std::size_t at) { return table_.named(at, words::lesser_weather); });
    const auto exact =
        std::find_if(columns.begin(), columns.end(), [&](std::size_t at) { return table_.headings[at].key == name; });
    if (exact == columns.end()) {
      notes_.push_back(say({"the ", name, " is taken from column ", table_.label(plainest), " (", option, ")"}));
    }
    return take(exact == columns.end() ? plainest : *exact, role, name);
  }

  /// How surely a column is the load.
  enum class Fit : std::uint8_t { never, doubtful, constant, varying, value, quantity, load, exact };

  Fit fit(std::size_t column) const {
    const Heading& heading = table_.headings[column];
    Unit unit = unit_of(column);
    if (const std::optional<std::size_t> beside = unit_column(column, true);
        beside && !unit.known() && survey_.columns[*beside].other.count == 0) {
      unit = find_unit(survey_.columns[*beside].first);
    }
    if (names_another_thing(heading.words, unit) || table_.named(column, words::forecast)) {
      return Fit::never;
    }
    if (table_.named(column, words::not_load) || (table_.has_header && column == 0 && heading.name.empty())) {
      return Fit::doubtful;
    }
    if (table_.named(column, words::load)) {
      return heading.key == "load" ? Fit::exact : Fit::load;
    }
    if (table_.named(column, words::quantity) || unit_of(column).electric()) {
      return Fit::quantity;
    }
    if (table_.named(column, words::value)) {
      return Fit::value;
    }
    return survey_.columns[column].other.count > 0 ? Fit::varying : Fit::constant;
  }

  /// Whether each of two columns has about the rows that the other lacks, as those of two tariffs do.
  bool take_turns(std::size_t first, std::size_t second) const {
    const std::size_t a = survey_.columns[first].filled;
    const std::size_t b = survey_.columns[second].filled;
    const std::size_t apart = std::max(a + b, survey_.rows) - std::min(a + b, survey_.rows);
    return too_many(std::min(a, b), survey_.rows) && !too_many(apart, survey_.rows);
  }

  Status guess_load() {
    const auto numeric = table_.columns_where([&](std::size_t at) {
      const ColumnSurvey& column = survey_.columns[at];
      return !taken_[at] && at != time_.until && at != time_.until_date &&
             (column.numeric() || fit(at) == Fit::exact || (column.numbers > 0 && fit(at) == Fit::load));
    });
    if (numeric.empty()) {
      return lacking(
          {"found no column of numbers for the load among ", table_.all_labels(), ": name it with ReadOptions::load"});
    }
    std::vector<std::size_t> candidates = numeric;
    std::erase_if(candidates, [&](std::size_t at) { return fit(at) == Fit::never; });
    if (candidates.empty()) {
      return lacking({"column ", table_.labels(numeric),
                      " seems to be a forecast, or no electric load: name the measured load with ReadOptions::load"});
    }
    const std::size_t column = *std::ranges::max_element(candidates, {}, [&](std::size_t at) { return fit(at); });
    const Fit best = fit(column);
    const bool generated = table_.named(column, words::generation);
    const auto rivals = [&](std::size_t at) {
      const Fit other = fit(at);
      // Beside "Electricity" or "Power (kW)", a plain "Consumption" may be of anything.
      const bool says_more = (table_.named(at, words::electricity) && !table_.named(column, words::electricity)) ||
                             (unit_of(at).electric() && !unit_of(column).known() && !unit_column(column, true));
      const bool more_electric = other >= Fit::quantity && says_more && !table_.named(at, words::generation);
      return at != column && (other == best || (best < Fit::exact && other >= Fit::varying &&
                                                (generated || more_electric || take_turns(column, at))));
    };
    if (std::ranges::any_of(candidates, rivals)) {
      return bad_input({"the load could be any of the columns ", table_.labels(candidates),
                        ": name it with ReadOptions::load, or several to sum them"});
    }
    if (best < Fit::exact) {
      std::erase_if(candidates, [&](std::size_t at) { return at == column || fit(at) < Fit::quantity; });
      notes_.push_back(
          say({"the load is taken from column ", table_.label(column),
               candidates.empty() ? "" : ", not from " + table_.labels(candidates), " (ReadOptions::load)"}));
    }
    return take(column, Role::load, "");
  }

  const Table& table_;
  const Survey& survey_;
  const TimeColumns& time_;
  Notes& notes_;
  std::vector<bool> taken_;
  std::vector<std::size_t> unit_columns_;
  std::vector<Source> sources_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
