#include "read_command.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <initializer_list>
#include <loadcast/io/csv_writer.hpp>
#include <loadcast/io/read_csv.hpp>
#include <loadcast/io/text_values.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tool/containers/containers.hpp"
#include "tool/messages.hpp"

namespace tool {
namespace {

/// Sets `choice` to the value that `word` names. `names` are in the order of the enumeration.
template <class Choice>
io::Status choose(std::optional<Choice>& choice, const std::string& word, const std::string& option,
                  std::initializer_list<const char*> names) {
  std::string listed;
  int value = 0;
  for (const char* name : names) {
    if (word == name) {
      choice = static_cast<Choice>(value);
    }
    listed.append(value++ > 0 ? ", " : "").append(name);
  }
  if (!word.empty() && !choice) {
    return io::Error{loadcast::ErrorCode::invalid_option, option + " takes one of: " + listed};
  }
  return {};
}

/// Sets the options that are words. `prefix` starts their flags.
template <class Arguments>
io::Status choose_words(io::ReadOptions& options, const Arguments& arguments, const std::string& prefix) {
  LOADCAST_TRY(choose(options.stamps, arguments.stamps, prefix + "stamps", {"start", "end"}));
  LOADCAST_TRY(choose(options.dates, arguments.dates, prefix + "dates", {"dmy", "mdy", "ymd"}));
  return choose(options.decimal, arguments.decimal, prefix + "decimal", {"point", "comma"});
}

io::Result<io::ReadOptions> checked_options(const ReadArguments& arguments) {
  io::ReadOptions options = arguments.options;
  LOADCAST_TRY(choose_words(options, arguments, "--"));
  LOADCAST_TRY(choose(options.kind, arguments.kind, "--kind", {"power", "energy", "counter"}));
  if (!arguments.step.empty()) {
    const auto step = io::parse_duration(arguments.step);
    if (!step) {
      return io::Error{step.error().code, "--step: " + step.error().message};
    }
    options.step = *step;
  }
  return options;
}

std::string flag_of(std::string field, bool of_weather) {
  std::ranges::replace(field, '_', '-');
  if (of_weather && field.ends_with("zone")) {
    return "--weather-zone";
  }
  constexpr std::array own{"table", "time", "only", "stamps", "dates", "decimal"};
  return (of_weather && std::ranges::count(own, field) > 0 ? "--weather-" : "--") + field;
}

/// The reader's message in the tool's terms: "ReadOptions::file_zone = UTC" becomes "--file-zone UTC".
std::string with_flags(std::string message, bool of_weather) {
  constexpr std::string_view prefix = "ReadOptions::";
  for (std::size_t at = message.find(prefix); at != std::string::npos; at = message.find(prefix, at)) {
    const std::size_t start = at + prefix.size();
    const std::size_t end = std::min(message.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", start), message.size());
    const std::size_t sign = message.compare(end, 3, " = ") == 0 ? 2 : 0;
    message.replace(at, end + sign - at, flag_of(message.substr(start, end - start), of_weather));
  }
  return message;
}

/// A file that is read once, since it may be a pipe.
class InputFile {
 public:
  io::Status open(const std::string& path) {
    io::Result<std::string> bytes =
        io::detail::file_bytes(path == "-" ? "/dev/stdin" : path, io::ReadLimits::file_bytes);
    LOADCAST_TRY(bytes);
    bytes_ = std::move(*bytes);
#ifdef LOADCAST_TOOL_CONTAINERS
    io::Result<containers::Tables> tables = containers::unpack(bytes_);
    LOADCAST_TRY(tables);
    tables_ = std::move(*tables);
#endif
    return {};
  }

  /// Without the containers' libraries, the reader refuses such a file with advice.
  io::Result<io::Series> read([[maybe_unused]] const containers::Wanted& wanted, containers::Read reader) const {
#ifdef LOADCAST_TOOL_CONTAINERS
    if (!tables_.empty()) {
      return containers::read_best(tables_, wanted, reader);
    }
#endif
    return reader(bytes_);
  }

 private:
  std::string bytes_;
  containers::Tables tables_;
};

io::Result<io::Series> in_tool_terms(io::Result<io::Series> series, bool of_weather) {
  if (!series) {
    return io::Error{series.error().code,
                     (of_weather ? "--weather: " : "") + with_flags(series.error().message, of_weather)};
  }
  for (std::string& note : series->notes) {
    note = (of_weather && !note.starts_with("weather: ") ? "weather: " : "") + with_flags(note, of_weather);
  }
  return series;
}

io::Result<io::Series> read_load(const InputFile& file, const std::string& table, const io::ReadOptions& options) {
  const auto reader = [&](std::string_view text) { return io::read_csv(std::as_bytes(std::span(text)), options); };
  return in_tool_terms(file.read({.table = table}, reader), false);
}

io::Result<io::Series> with_weather(io::Series load, const InputFile& file, const std::string& table,
                                    const io::ReadOptions& options) {
  const std::vector<std::string> notes = std::exchange(load.notes, {});
  const auto reader = [&](std::string_view text) -> io::Result<io::Series> {
    io::Series joined = load;
    LOADCAST_TRY(io::add_weather(joined, std::as_bytes(std::span(text)), options));
    return joined;
  };
  io::Result<io::Series> series = in_tool_terms(file.read({.table = table, .weather = true}, reader), true);
  if (series) {
    series->notes.insert(series->notes.begin(), notes.begin(), notes.end());
  }
  return series;
}

/// A weather column that is named is looked for in the weather file first. The other file's are found by name.
io::Result<io::Series> read_both(const InputFile& file, const ReadArguments& arguments, io::ReadOptions options) {
  using io::ReadOptions;
  const WeatherArguments& weather = arguments.weather;
  ReadOptions second{.file_zone = weather.zone, .time = weather.time, .only = weather.only};
  LOADCAST_TRY(choose_words(second, weather, "--weather-"));
  if (weather.file == "-" && arguments.file == "-") {
    return usage_error("--weather: standard input holds the load already");
  }
  InputFile weather_file;
  if (const io::Status opened = weather_file.open(weather.file); !opened) {
    return in_tool_terms(opened.error(), true);
  }
  const auto read = [&]() -> io::Result<io::Series> {
    io::Result<io::Series> load = read_load(file, arguments.table, options);
    LOADCAST_TRY(load);
    return with_weather(std::move(*load), weather_file, weather.table, second);
  };
  bool named = false;
  const auto swap_names = [&] {
    for (const auto column : {&ReadOptions::temperature, &ReadOptions::irradiance, &ReadOptions::cloud,
                              &ReadOptions::wind, &ReadOptions::humidity}) {
      second.*column = options.*column == "none" ? "none" : second.*column;
      named = named || options.*column != second.*column;
      std::swap(options.*column, second.*column);
    }
  };
  swap_names();
  io::Result<io::Series> series = read();
  if (series || !named) {
    return series;
  }
  swap_names();
  io::Result<io::Series> other = read();
  return other ? std::move(other) : std::move(series);
}

}  // namespace

io::Result<io::Series> load_series(const ReadArguments& arguments) {
  const auto options = checked_options(arguments);
  LOADCAST_TRY(options);
  InputFile file;
  LOADCAST_TRY(file.open(arguments.file));
  io::Result<io::Series> series = arguments.weather.file.empty() ? read_load(file, arguments.table, *options)
                                                                 : read_both(file, arguments, *options);
  LOADCAST_TRY(series);
  std::ranges::for_each(series->notes, remark);
  return series;
}

io::Status run_read(const ReadArguments& arguments) {
  const auto series = load_series(arguments);
  LOADCAST_TRY(series);
  return io::write_csv(*series, stdout);
}

}  // namespace tool
