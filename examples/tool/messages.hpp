#pragma once

#include <cstddef>
#include <loadcast/io/error.hpp>
#include <loadcast/time/time.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// What the commands share for understanding the user and answering.
namespace tool {

namespace io = loadcast::io;

/// An error that ends the tool with status 2.
io::Error usage_error(std::string message);

/// The library's error as one with a message that can grow.
io::Error explained(const loadcast::Error& error, const std::string& context = "");

/// Prints a failure, and returns the exit status: 0, 1 for bad input or 2 for bad usage.
int conclude(const io::Status& status);

/// Prints a line on standard error that is no failure.
void remark(const std::string& text);

/// Says that there is no such `kind` of thing as `given`, with the nearest of `known`, or else all of them.
std::string unknown(const std::string& kind, const std::string& given, const std::vector<std::string>& known);

std::string in_quotes(std::string_view text);
std::string joined(const std::vector<std::string>& items);
std::vector<std::string> split(std::string_view text, char separator);
std::optional<double> parse_number(const std::string& text);
io::Result<loadcast::Duration> parse_duration_or_zero(const std::string& text);

/// Shows how far a task is, on standard error if that is a terminal.
class ProgressLine {
 public:
  explicit ProgressLine(std::string task);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  /// Returns true, to go on.
  bool operator()(std::size_t done, std::size_t total) const;

 private:
  std::string task_;
  bool shown_;
};

}  // namespace tool
