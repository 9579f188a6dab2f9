#include "read_command.hpp"

#include <cstdio>
#include <initializer_list>
#include <loadcast/io/csv_writer.hpp>
#include <loadcast/io/read_csv.hpp>
#include <loadcast/io/text_values.hpp>
#include <optional>
#include <string>
#include <string_view>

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

io::Result<io::ReadOptions> checked_options(const ReadArguments& arguments) {
  io::ReadOptions options = arguments.options;
  for (const io::Status& status : {choose(options.stamps, arguments.stamps, "--stamps", {"start", "end"}),
                                   choose(options.kind, arguments.kind, "--kind", {"power", "energy", "counter"}),
                                   choose(options.dates, arguments.dates, "--dates", {"dmy", "mdy", "ymd"}),
                                   choose(options.decimal, arguments.decimal, "--decimal", {"point", "comma"})}) {
    LOADCAST_TRY(status);
  }
  if (!arguments.step.empty()) {
    const auto step = io::parse_duration(arguments.step);
    if (!step) {
      return io::Error{step.error().code, "--step: " + step.error().message};
    }
    options.step = *step;
  }
  return options;
}

/// The reader's message in the tool's terms: "ReadOptions::file_zone = UTC" becomes "--file-zone UTC".
std::string with_flags(std::string message) {
  constexpr std::string_view prefix = "ReadOptions::";
  for (std::size_t at = message.find(prefix); at != std::string::npos; at = message.find(prefix, at)) {
    message.replace(at, prefix.size(), "--");
    for (at += 2; at < message.size() && (message[at] == '_' || (message[at] >= 'a' && message[at] <= 'z')); ++at) {
      message[at] = message[at] == '_' ? '-' : message[at];
    }
    if (message.compare(at, 3, " = ") == 0) {
      message.erase(at, 2);
    }
  }
  return message;
}

}  // namespace

io::Result<io::Series> load_series(const ReadArguments& arguments) {
  const auto options = checked_options(arguments);
  LOADCAST_TRY(options);
  auto series = io::read_csv(arguments.file == "-" ? "/dev/stdin" : arguments.file, *options);
  if (!series) {
    return io::Error{series.error().code, with_flags(series.error().message)};
  }
  for (std::string& note : series->notes) {
    note = with_flags(note);
    remark(note);
  }
  return series;
}

io::Status run_read(const ReadArguments& arguments) {
  const auto series = load_series(arguments);
  LOADCAST_TRY(series);
  return io::write_csv(*series, stdout);
}

}  // namespace tool
