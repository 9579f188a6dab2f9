#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <loadcast/io/detail/csv/survey.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <loadcast/io/detail/csv/vocabulary.hpp>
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
  }

  Result<std::vector<Source>> find(const ReadOptions& options) {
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
      if (options.holiday_column.empty() == guessing) {
        LOADCAST_TRY(take_one(options.holiday_column, Role::holiday, "holiday", words::holiday));
      }
    }
    if (!time_.day_columns.empty()) {
      sources_.push_back({.column = time_.day_columns.front().column});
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
    const auto columns = table_.columns_where([&](std::size_t column) {
      // "Wind" is as often a wind farm's output.
      const bool plausible = survey_.columns[column].numeric() && !table_.named(column, words::not_weather) &&
                             !table_.named(column, words::load) &&
                             (name != "wind" || survey_.columns[column].largest <= strongest_wind);
      return !taken_[column] && table_.named(column, terms) && (plausible || role == Role::holiday);
    });
    if (columns.empty()) {
      return {};
    }
    const auto exact =
        std::find_if(columns.begin(), columns.end(), [&](std::size_t at) { return table_.headings[at].key == name; });
    if (exact == columns.end()) {
      notes_.push_back(say({"the ", name, " is taken from column ", table_.label(columns.front()), " (", option, ")"}));
    }
    return take(exact == columns.end() ? columns.front() : *exact, role, name);
  }

  /// Higher for a column that is more surely the load.
  int load_rank(std::size_t column) const {
    if (table_.named(column, words::not_load) ||
        (table_.has_header && column == 0 && table_.headings[0].name.empty())) {
      return 0;
    }
    if (table_.headings[column].key == "load") {
      return 6;
    }
    int rank = 5;
    for (const std::string_view terms : {words::load, words::quantity, words::value}) {
      if (table_.named(column, terms)) {
        return rank;
      }
      --rank;
    }
    return survey_.columns[column].other.count > 0 ? 2 : 1;
  }

  Status guess_load() {
    const auto numeric = table_.columns_where([&](std::size_t at) {
      const ColumnSurvey& column = survey_.columns[at];
      return !taken_[at] && at != time_.until &&
             (column.numeric() || (load_rank(at) >= 5 && (column.numbers > 0 || table_.headings[at].key == "load")));
    });
    if (numeric.empty()) {
      return bad_input({"found no column of numbers for the load among ",
                        table_.labels(table_.columns_where([](std::size_t) { return true; })),
                        ": name it with ReadOptions::load"});
    }
    std::vector<int> ranks(numeric.size());
    std::transform(numeric.begin(), numeric.end(), ranks.begin(),
                   [&](std::size_t column) { return load_rank(column); });
    const auto best = std::max_element(ranks.begin(), ranks.end());
    const std::size_t column = numeric[static_cast<std::size_t>(best - ranks.begin())];
    if (std::count(ranks.begin(), ranks.end(), *best) > 1) {
      return bad_input({"the load could be any of the columns ", table_.labels(numeric),
                        ": name it with ReadOptions::load, or several to sum them"});
    }
    if (table_.named(column, "*forecast* *prognos* previs*")) {
      return bad_input(
          {"column ", table_.label(column), " seems to be a forecast: name the measured load with ReadOptions::load"});
    }
    if (*best < 6) {
      notes_.push_back(say({"the load is taken from column ", table_.label(column), " (ReadOptions::load)"}));
    }
    return take(column, Role::load, "");
  }

  const Table& table_;
  const Survey& survey_;
  const TimeColumns& time_;
  Notes& notes_;
  std::vector<bool> taken_;
  std::vector<Source> sources_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
