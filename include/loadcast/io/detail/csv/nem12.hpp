#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <loadcast/io/detail/csv/time_columns.hpp>
#include <loadcast/io/detail/rows.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/text_values.hpp>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// Australia's Meter Data File Format. A 200 record names a channel, each 300 record below it holds a day of its
// intervals, and 400 records give the quality of some of those.
namespace loadcast::inline LOADCAST_ABI::io::detail {

class Nem12 {
 public:
  /// The file as a table with a column for each channel, or nothing for a file of another format.
  static Result<std::string> as_table(std::string_view text, Notes& notes) {
    for (const char separator : {',', ';', '\t'}) {
      if (RowReader rows(text, separator); starts_well(rows)) {
        notes.emplace_back("the file is NEM12, whose clock is +10:00 all year; line numbers count its intervals");
        return Nem12().read(rows);
      }
    }
    return std::string{};
  }

 private:
  // The fields of a 200 record, and of the others.
  static constexpr std::size_t meter_field = 1;
  static constexpr std::size_t suffix_field = 4;
  static constexpr std::size_t unit_field = 7;
  static constexpr std::size_t minutes_field = 8;
  static constexpr std::size_t first_value_field = 2;
  static constexpr std::size_t event_quality_field = 3;

  struct Channel {
    std::string_view meter;
    std::string_view suffix;
    std::string_view unit;
  };

  struct Day {
    Date date{};
    int minutes = 0;
    std::size_t channel = 0;
    std::string_view unit;
    std::vector<std::string_view> values{};
  };

  /// Some portals leave out the 100 record.
  static bool starts_well(RowReader rows) {
    constexpr int most_rows = 5;  // Leaves room for a title.
    Row above;
    Row row;
    for (int count = 0; count < most_rows && rows.next(row); ++count, above = row) {
      if ((row[0] == "100" && is_one_of(row[1], "nem12")) ||
          (above[0] == "200" && is_unit(above[unit_field]) && row[0] == "300")) {
        return true;
      }
    }
    return false;
  }

  Result<std::string> read(RowReader rows) {
    for (Row row; rows.next(row);) {
      if (row[0] == "200") {
        LOADCAST_TRY(take_channel(row));
      } else if (row[0] == "300") {
        LOADCAST_TRY(take_day(row));
      } else if (row[0] == "400" && row[event_quality_field].starts_with('N') && !days_.empty()) {
        std::vector<std::string_view>& values = days_.back().values;
        const auto last = std::min(static_cast<std::size_t>(parse_small(row[2]).value_or(0)), values.size());
        for (auto at = static_cast<std::size_t>(std::max(parse_small(row[1]).value_or(1), 1)); at <= last; ++at) {
          values[at - 1] = {};
        }
      }
    }
    LOADCAST_TRY(rows.status());
    if (days_.empty()) {
      return lacking({"the NEM12 file has no 300 record with readings"});
    }
    return header() + body();
  }

  Status take_channel(const Row& row) {
    const int minutes = parse_small(row[minutes_field]).value_or(0);
    if (minutes == 0 || seconds_per_day % (60 * minutes) != 0) {
      return bad_input({"line ", row.line, ": ", quote(row[minutes_field]), " is no NEM12 interval in minutes"});
    }
    const Channel channel{row[meter_field], row[suffix_field], row[unit_field]};
    const auto known = std::find_if(channels_.begin(), channels_.end(), [&](const Channel& each) {
      return each.meter == channel.meter && each.suffix == channel.suffix;
    });
    next_ = {.minutes = minutes, .channel = static_cast<std::size_t>(known - channels_.begin()), .unit = channel.unit};
    if (known == channels_.end()) {
      channels_.push_back(channel);
    }
    if (channels_.size() > ReadLimits::columns_used) {
      return bad_input(
          {"line ", row.line, " passes the limit of ", ReadLimits::columns_used, " channels: export fewer"});
    }
    return {};
  }

  Status take_day(const Row& row) {
    if (channels_.empty()) {
      return bad_input({"line ", row.line, ": no 200 record above it says what this NEM12 record holds"});
    }
    const std::optional<Stamp> stamp = parse_packed(row[1]);
    const auto count = static_cast<std::size_t>(seconds_per_day / (60 * next_.minutes));
    const std::size_t end = first_value_field + count;
    const auto is_flag = [](std::string_view cell) { return !cell.empty() && is_letter(cell.front()); };
    if (!stamp || row.width < end || is_flag(row[end - 1]) || parse_any_number(row[end])) {
      return bad_input({"line ", row.line, ": this NEM12 record needs a date and ", count, " values"});
    }
    values_ += count;
    if (values_ > ReadLimits::intervals) {
      return bad_input(
          {"line ", row.line, " passes the limit of ", ReadLimits::intervals, " NEM12 values: export fewer"});
    }
    Day& day = days_.emplace_back(next_);
    day.date = *stamp->date->in(DateOrder::ymd);
    for (std::size_t field = first_value_field; field < end; ++field) {
      day.values.push_back(row[end].starts_with('N') ? "" : row[field]);  // N stands for null data, written as zeros.
    }
    return {};
  }

  static std::string plain(std::string_view cell) {
    constexpr std::size_t longest = 40;  // No field of the format is longer.
    std::string text(cell.substr(0, longest));
    std::erase_if(text, [](char letter) { return letter == '"' || is_control(letter); });
    return text;
  }

  std::string header() const {
    const bool one_meter = std::all_of(channels_.begin(), channels_.end(),
                                       [&](const Channel& each) { return each.meter == channels_.front().meter; });
    std::string text = "start,end";
    for (const Channel& channel : channels_) {
      const char kind = channel.suffix.empty() ? 'e' : lower(channel.suffix.front());
      text += say({",\"", one_meter ? "" : plain(channel.meter) + ' ', plain(channel.suffix),
                   kind == 'e' ? " consumption" : (kind == 'b' ? " export" : ""), " (", plain(channel.unit), ")\""});
    }
    return text + '\n';
  }

  std::string body() const {
    const auto written = [](Instant time) { return format_time(time).substr(0, 16) + "+10:00,"; };
    std::map<std::pair<Instant, int>, std::vector<const Day*>> by_date;
    for (const Day& day : days_) {
      by_date[{Instant{day.date.time_since_epoch()}, day.minutes}].push_back(&day);
    }
    std::string text;
    for (const auto& [key, days] : by_date) {
      const std::chrono::minutes step{key.second};
      std::vector<const Day*> latest(channels_.size());  // A day that is sent again replaces the first.
      for (const Day* day : days) {
        latest[day->channel] = day;
      }
      for (std::size_t index = 0; index < days.front()->values.size(); ++index) {
        const Instant start = key.first + (static_cast<int>(index) * step);
        text += written(start) + written(start + step);
        for (const Day* day : latest) {
          const bool present = day != nullptr && !day->values[index].empty();
          text += present ? say({"\"", plain(day->values[index]), " ", plain(day->unit), "\","}) : ",";
        }
        text.back() = '\n';
      }
    }
    return text;
  }

  std::vector<Channel> channels_;
  std::vector<Day> days_;
  std::size_t values_ = 0;
  Day next_;  // What the last 200 record says of the days below it.
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
