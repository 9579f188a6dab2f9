#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <loadcast/io/detail/csv/records.hpp>
#include <loadcast/io/detail/csv/spacing.hpp>
#include <loadcast/io/detail/csv/table.hpp>
#include <loadcast/io/detail/units.hpp>
#include <loadcast/io/detail/weather_join.hpp>
#include <loadcast/series/weather.hpp>
#include <set>
#include <string_view>
#include <vector>

// Brings the values of sorted records to one unit, and fills the cells that are empty for a reason.
namespace loadcast::inline LOADCAST_ABI::io::detail {

/// The unit of power or energy in a title such as "Values in kWh". One with a figure may as well state a total.
inline Unit unit_in_titles(const Table& table) {
  for (const Row& title : table.titles) {
    for (const std::string_view cell : title.cells) {
      if (const Unit unit = unit_in_name(cell); unit.electric() && std::ranges::none_of(title.cells, has_digit)) {
        return unit;
      }
    }
  }
  return {};
}

/// The usual time between a source's values.
inline Duration usual_spacing(const Records& records, std::size_t source) {
  Histogram gaps;
  const Record* above = nullptr;
  for (const Record& record : records.list) {
    if (is_finite(records.value(record, source))) {
      if (above != nullptr) {
        gaps.add(record.time - above->time);
      }
      above = &record;
    }
  }
  return gaps.total > 0 ? gaps.median() : std::chrono::hours{1};
}

/// The unit that the methods expect of a weather source, or else that of the load's first column.
inline Unit wanted_unit(const Records& records, const Source& source) {
  constexpr std::array<std::string_view, weather_channels.size()> weather{"\u00b0C", "W/m\u00b2", "%", "m/s", "%"};
  if (source.role == Role::weather) {
    return find_unit(weather[static_cast<std::size_t>(source.rank)]);
  }
  return source.is_load() ? records.sources.front().unit : Unit{};
}

inline void convert_units(Records& records, const Table& table, Notes& notes) {
  constexpr double coldest_kelvin = 170;  // Colder than any air, and hotter than any in °C or °F.
  for (std::size_t index = 0; index < records.sources.size(); ++index) {
    const Source& source = records.sources[index];
    const Unit to = wanted_unit(records, source);
    Unit from = source.unit;
    const auto in_kelvin = [&](const Record& record) {
      const double value = records.value(record, index);
      return !is_finite(value) || is_error_code(value) || (value > coldest_kelvin && value < 2 * coldest_kelvin);
    };
    if (to.quantity == Quantity::temperature && !from.known() && std::ranges::all_of(records.list, in_kelvin)) {
      from = find_unit("K");
    }
    if (to.quantity == Quantity::irradiance && from.quantity == Quantity::irradiation) {
      from.quantity = to.quantity;
      from.scale *= 3600 / loadcast::detail::seconds_in(usual_spacing(records, index));
    }
    if (from.quantity != to.quantity || (from.scale == to.scale && from.zero == to.zero)) {
      continue;
    }
    for (const Record& record : records.list) {
      double& value = records.values_of(record)[index];
      value = is_finite(value) && !is_error_code(value) ? converted(value, from, to) : value;
    }
    notes.push_back(say({"column ", table.label(source.column), " was converted from ", from.name, " to ", to.name}));
  }
}

/// Where one of the load's columns is empty while another is not.
struct EmptyCells {
  std::size_t empty = 0;
  std::size_t filled = 0;
  std::size_t in_runs = 0;  ///< Filled cells below a filled one.
  std::size_t days = 0;     ///< With an empty cell.
  std::size_t all_days = 0;

  EmptyCells(const Records& records, std::size_t source) {
    std::set<std::chrono::days> seen;
    std::set<std::chrono::days> lacking;
    bool above = false;
    for (const Record& record : records.list) {
      if (records.has_load(record)) {
        const bool present = is_finite(records.value(record, source));
        const auto day = std::chrono::floor<std::chrono::days>(record.time);
        seen.insert(day);
        if (!present) {
          lacking.insert(day);
        }
        ++(present ? filled : empty);
        in_runs += present && above ? 1U : 0U;
        above = present;
      }
    }
    days = lacking.size();
    all_days = seen.size();
  }

  /// Hours of most days, as for a tariff or for export. A fault is rarer, and a slower meter fills no runs.
  bool daily() const noexcept {
    constexpr std::size_t fewest = 6;  // Fewer are no habit.
    return empty >= fewest && too_many(empty, filled) && 2 * days > all_days && 2 * in_runs >= filled;
  }
};

/// A tariff's column is empty outside its hours, which means that nothing was used. A row without any load stays a gap.
inline void fill_idle_tariffs(Records& records, const Table& table, bool steady, bool counter, Notes& notes) {
  const auto count = static_cast<std::size_t>(std::ranges::count_if(records.sources, &Source::is_load));
  if (count < 2) {
    return;
  }
  std::vector<EmptyCells> columns;
  columns.reserve(count);
  std::size_t complete = 0;
  for (std::size_t source = 0; source < count; ++source) {
    columns.emplace_back(records, source);
  }
  for (const Record& record : records.list) {
    complete +=
        std::ranges::all_of(records.values_of(record).first(count), [](double v) { return is_finite(v); }) ? 1U : 0U;
  }
  const bool in_turns = 2 * complete <= columns.front().empty + columns.front().filled &&
                        std::ranges::count_if(columns, [](const EmptyCells& each) { return each.empty > 0; }) >= 2;
  for (std::size_t source = 0; source < count; ++source) {
    const EmptyCells& cells = columns[source];
    if (cells.empty == 0 || (cells.filled > 0 && !(steady && (in_turns || cells.daily())))) {
      continue;
    }
    // A counter stands still: at its last reading, or before the first at that.
    const auto first =
        std::ranges::find_if(records.list, [&](const Record& each) { return is_finite(records.value(each, source)); });
    double idle = counter && first != records.list.end() ? records.value(*first, source) : 0;
    for (const Record& record : records.list) {
      if (double& value = records.values_of(record)[source]; is_finite(value)) {
        idle = counter ? value : 0;
      } else if (records.has_load(record)) {
        value = idle;
      }
    }
    notes.push_back(say({"column ", table.label(records.sources[source].column),
                         " is often empty where another has a load, which was taken for no use"}));
  }
}

/// The channels of a file of weather.
inline std::vector<WeatherSamples> weather_samples(const Records& records) {
  std::vector<WeatherSamples> channels;
  for (std::size_t source = 0; source < records.sources.size(); ++source) {
    WeatherSamples& samples = channels.emplace_back();
    samples.channel = weather_channels[static_cast<std::size_t>(records.sources[source].rank)];
    samples.spacing = usual_spacing(records, source);
    for (const Record& record : records.list) {
      if (const double value = records.value(record, source); is_finite(value) && !is_error_code(value)) {
        samples.times.push_back(record.instant());
        samples.values.push_back(value);
      }
    }
  }
  return channels;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
