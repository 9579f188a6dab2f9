#include "reading.hpp"

#include <doctest/doctest.h>

#include <loadcast/io/read_csv.hpp>
#include <loadcast/io/text_values.hpp>
#include <span>

namespace reading {
namespace {

namespace io = loadcast::io;

std::string listed(std::span<const double> values) {
  std::string text;
  for (const double value : values) {
    text += loadcast::is_finite(value) ? ' ' + io::format_number(value) : " _";
  }
  return text;
}

void check_holds(const std::string& message, std::string_view parts) {
  while (!parts.empty()) {
    const std::string part(io::detail::take_until(parts, '|'));
    CHECK_MESSAGE(message.find(part) != std::string::npos, part, " is not in: ", message);
  }
}

}  // namespace

Outcome read_text(std::string_view text, const Options& options) {
  return io::read_csv(std::as_bytes(std::span(text)), options);
}

Outcome read_file(const std::string& path, const Options& options) { return io::read_csv(path, options); }

io::Status add_weather(io::Series& series, std::string_view text, const Options& options) {
  return io::add_weather(series, std::as_bytes(std::span(text)), options);
}

std::string shown(std::string_view text, const Options& options) { return shown(read_text(text, options)); }

std::string shown(const Outcome& series) {
  if (!series) {
    return "error: " + series.error().message;
  }
  std::string result = io::format_time(series->times.front()).substr(0, 16) + ' ' + io::format_duration(series->step) +
                       ':' + listed(series->load);
  for (const auto* group : {&series->weather, &series->inputs}) {
    for (const io::Column& column : *group) {
      result += " | " + column.name + listed(column.values);
    }
  }
  return result;
}

std::string rows_from(std::string_view first, loadcast::Duration step, int count,
                      const std::function<std::string(int)>& rest) {
  std::string text;
  for (int row = 0; row < count; ++row) {
    const std::string time = io::format_time(*io::parse_time(first) + (row * step));
    text += time.substr(0, 10) + ' ' + time.substr(11, 5) + ',' + rest(row) + '\n';
  }
  return text;
}

std::string summed(std::string_view text, const Options& options) {
  const Outcome series = read_text(text, options);
  if (!series) {
    return shown(series);
  }
  double sum = 0;
  int missing = 0;
  for (const double load : series->load) {
    sum += loadcast::is_finite(load) ? load : 0;
    missing += loadcast::is_finite(load) ? 0 : 1;
  }
  return io::detail::say({io::format_time(series->times.front()).substr(0, 16), " ", io::format_duration(series->step),
                          ": ", series->load.size(), " rows, ", missing, " missing, sum ",
                          io::format_number(static_cast<float>(sum))});
}

void check_refused(std::string_view text, std::string_view parts, const Options& options) {
  check_holds(shown(text, options).substr(0, 1000), "error: |" + std::string(parts));
}

void check_noted(std::string_view text, std::string_view parts, const Options& options) {
  const Outcome series = read_text(text, options);
  REQUIRE_MESSAGE(series, series.error().message);
  std::string notes;
  for (const std::string& note : series->notes) {
    notes += note + '\n';
  }
  check_holds(notes, parts);
}

}  // namespace reading
