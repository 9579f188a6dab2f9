#include "tool/messages.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/text_values.hpp>
#include <utility>

namespace tool {
namespace {

/// The letters to add, drop, change or swap with a neighbour to turn one word into the other.
std::size_t edit_distance(const std::string& from, const std::string& to) {
  std::vector<std::vector<std::size_t>> cost(from.size() + 1, std::vector<std::size_t>(to.size() + 1));
  for (std::size_t row = 0; row <= from.size(); ++row) {
    for (std::size_t column = 0; column <= to.size(); ++column) {
      std::size_t& best = cost[row][column] = row + column;
      if (row > 0 && column > 0) {
        const std::size_t change = cost[row - 1][column - 1] + (from[row - 1] == to[column - 1] ? 0 : 1);
        best = std::min({change, cost[row - 1][column] + 1, cost[row][column - 1] + 1});
      }
      if (row > 1 && column > 1 && from[row - 1] == to[column - 2] && from[row - 2] == to[column - 1]) {
        best = std::min(best, cost[row - 2][column - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

void say(const char* prefix, const std::string& text) {
  std::fflush(stdout);
  std::fprintf(stderr, "%s: %s\n", prefix, text.c_str());
}

}  // namespace

io::Error usage_error(std::string message) { return {loadcast::ErrorCode::invalid_option, std::move(message)}; }

io::Error explained(const loadcast::Error& error, const std::string& context) {
  return {error.code, (context.empty() ? "" : context + ": ") + error.message};
}

int conclude(const io::Status& status) {
  if (!status) {
    say("loadcast", status.error().message);
    return status.error().code == loadcast::ErrorCode::invalid_option ? 2 : 1;
  }
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    say("loadcast", "cannot write to standard output");
    return 1;
  }
  return 0;
}

void remark(const std::string& text) { say("note", text); }

std::string unknown(const std::string& kind, const std::string& given, const std::vector<std::string>& known) {
  const auto distance = [&](const std::string& other) {
    const bool part = given.size() >= 4 && (other.starts_with(given) || given.starts_with(other));
    return std::min<std::size_t>(edit_distance(given.substr(0, 60), other), part ? 2 : 99);
  };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  const bool near = nearest != known.end() && distance(*nearest) <= std::max<std::size_t>(2, nearest->size() / 3);
  return "there is no " + kind + " " + in_quotes(given) +
         (near ? ": did you mean " + *nearest + "?" : ": choose from " + joined(known));
}

std::string in_quotes(std::string_view text) {
  std::string shown(text.substr(0, 60));
  std::ranges::replace_if(shown, [](unsigned char letter) { return letter < ' ' || letter == 0x7f; }, '?');
  return '"' + shown + (text.size() > shown.size() ? "...\"" : "\"");
}

std::string joined(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) {
    text.append(text.empty() ? "" : ", ").append(item);
  }
  return text;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::optional<double> parse_number(const std::string& text) {
  char* end = nullptr;
  const double number = std::strtod(text.c_str(), &end);
  const bool whole = !text.empty() && end == text.c_str() + text.size();
  return whole && loadcast::is_finite(number) ? std::optional(number) : std::nullopt;
}

io::Result<loadcast::Duration> parse_duration_or_zero(const std::string& text) {
  return text == "0" || (text.starts_with('0') && !io::parse_duration(text) && io::parse_duration('1' + text.substr(1)))
             ? loadcast::Duration{}
             : io::parse_duration(text);
}

ProgressLine::ProgressLine(std::string task) : task_(std::move(task)), shown_(isatty(STDERR_FILENO) != 0) {}

ProgressLine::~ProgressLine() {
  if (shown_) {
    std::fputs("\r\033[K", stderr);
  }
}

bool ProgressLine::operator()(std::size_t done, std::size_t total) const {
  if (shown_) {
    std::fprintf(stderr, "\r%s: %3zu %%", task_.c_str(), 100 * done / std::max<std::size_t>(total, 1));
  }
  return true;
}

}  // namespace tool
