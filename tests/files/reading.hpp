#pragma once

#include <functional>
#include <loadcast/io/error.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/series.hpp>
#include <string>
#include <string_view>

namespace reading {

using Options = loadcast::io::ReadOptions;
using Outcome = loadcast::io::Result<loadcast::io::Series>;

Outcome read_text(std::string_view text, const Options& options = {});
Outcome read_file(const std::string& path, const Options& options = {});
loadcast::io::Status add_weather(loadcast::io::Series& series, std::string_view text, const Options& options = {});

/// The series as "2024-01-31T00:00 1h: 1.5 _ 3 | temperature 4 5 6", or "error: " and the message.
std::string shown(const Outcome& series);
std::string shown(std::string_view text, const Options& options = {});

/// `count` rows from `first` on, as "2025-02-03 00:15," and then `rest` of the row's number.
std::string rows_from(std::string_view first, loadcast::Duration step, int count,
                      const std::function<std::string(int)>& rest);

/// The series as "2025-02-03T00:00 15m: 96 rows, 2 missing, sum 48.5", or "error: " and the message.
std::string summed(std::string_view text, const Options& options = {});

/// Checks that the text is refused, or read, with a message or notes that hold each of `parts`, between bars.
void check_refused(std::string_view text, std::string_view parts, const Options& options = {});
void check_noted(std::string_view text, std::string_view parts, const Options& options = {});

}  // namespace reading
