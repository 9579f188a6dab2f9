#pragma once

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

/// The series as "2024-01-31T00:00 1h: 1.5 _ 3 | temperature 4 5 6", or "error: " and the message.
std::string shown(std::string_view text, const Options& options = {});

/// Checks that the text is refused, or read, with a message or notes that hold each of `parts`, between bars.
void check_refused(std::string_view text, std::string_view parts, const Options& options = {});
void check_noted(std::string_view text, std::string_view parts, const Options& options = {});

}  // namespace reading
