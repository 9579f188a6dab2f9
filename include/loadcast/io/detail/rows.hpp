#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/io/read_options.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io::detail {

/// The cells of a row, trimmed and without their outer quotes. Empty cells at its end are left out.
struct Row {
  std::vector<std::string_view> cells;
  std::size_t line = 0;
  std::size_t width = 0;  ///< With the empty cells at its end.

  std::string_view operator[](std::size_t column) const noexcept {
    return column < cells.size() ? cells[column] : std::string_view{};
  }
};

/// A cell's text with its doubled quotes made single.
inline std::string unescape(std::string_view cell) {
  std::string text;
  for (std::size_t index = 0; index < cell.size(); ++index) {
    text += cell[index];
    index += cell.substr(index, 2) == "\"\"" ? 1U : 0U;
  }
  return text;
}

/// Splits text into rows as RFC 4180 does, at any kind of line end. A space as separator stands for a run of them.
class RowReader {
 public:
  RowReader() = default;
  RowReader(std::string_view text, char separator) noexcept : rest_(text), separator_(separator) {}

  /// Reads the next row that is not empty. False at the end, and past a limit: see `status()`.
  bool next(Row& row) {
    row.cells.clear();
    while (row.cells.empty() && !rest_.empty() && status_) {
      if (!split_plain(row)) {
        split(row);
      }
    }
    return !row.cells.empty() && status_;
  }

  const Status& status() const noexcept { return status_; }
  char separator() const noexcept { return separator_; }

 private:
  bool ends_cell(char byte) const noexcept { return byte == separator_ || byte == '\n' || byte == '\r'; }

  /// As `split`, eight bytes at a time, for a short line without quotes, padding or controls. False for any other, and
  /// near the end of the text.
  bool split_plain(Row& row) {
    if (std::endian::native != std::endian::little || separator_ == ' ') {
      return false;
    }
    const char* const text = rest_.data();
    const std::size_t size = std::min(rest_.size(), ReadLimits::columns);  // So short a line passes no limit.
    const char separator = separator_;
    const std::uint64_t separators = static_cast<unsigned char>(separator) * each_byte;
    std::size_t start = 0;
    for (std::size_t at = 0; at + 8 < size;) {
      const std::uint64_t word = word_at(text + at);
      const std::uint64_t ends = bytes_below(word ^ separators, 1) | bytes_below(word, ' ');
      if (ends == 0) {
        at += 8;
        continue;
      }
      at += static_cast<std::size_t>(std::countr_zero(ends)) / 8;
      const char end = text[at];
      if (!ends_cell(end) ||
          (at > start && (text[start] == ' ' || text[start] == '"' || text[start] == '=' || text[at - 1] == ' '))) {
        break;
      }
      row.cells.emplace_back(text + start, at - start);
      if (end != separator) {
        row.line = line_;
        end_line(row, at + (end == '\r' && text[at + 1] == '\n' ? 2 : 1));
        return true;
      }
      start = ++at;
    }
    row.cells.clear();
    return false;
  }

  void end_line(Row& row, std::size_t size) noexcept {
    rest_.remove_prefix(size);
    ++line_;
    row.width = row.cells.size();
    while (!row.cells.empty() && row.cells.back().empty()) {
      row.cells.pop_back();
    }
  }

  LOADCAST_NOINLINE void split(Row& row) {
    row.line = line_;
    const std::string_view line = rest_.substr(0, ReadLimits::line_bytes + 1);
    std::size_t at = 0;
    for (bool more = true; more && row.cells.size() <= ReadLimits::columns;) {
      row.cells.push_back(cell(line, at));
      more = at < line.size() && line[at] == separator_;
      at += more ? 1 : 0;
    }
    if (at > ReadLimits::line_bytes) {
      status_ = bad_input({"line ", row.line, " is longer than the limit of 1 MiB: check that this is a CSV file"});
    } else if (row.cells.size() > ReadLimits::columns) {
      status_ =
          bad_input({"line ", row.line, " has more than the limit of ", ReadLimits::columns, " columns: export fewer"});
    }
    end_line(row, std::min(rest_.size(), at + (rest_.substr(at, 2) == "\r\n" ? 2 : 1)));
  }

  /// The cell at `at`, which moves to the character that ends it.
  std::string_view cell(std::string_view line, std::size_t& at) noexcept {
    while (at < line.size() && line[at] == ' ') {
      ++at;
    }
    const std::size_t start = at;
    const std::size_t opening = at + (at < line.size() && line[at] == '=' ? 1 : 0);  // Spreadsheets write ="007".
    if (opening < line.size() && line[opening] == '"') {
      std::size_t closing = line.find('"', opening + 1);
      while (closing < line.size() - 1 && line[closing + 1] == '"') {
        closing = line.find('"', closing + 2);
      }
      std::size_t end = std::min(closing, line.size()) + 1;
      while (end < line.size() && line[end] == ' ' && separator_ != ' ') {
        ++end;
      }
      // A quote that is never properly closed is plain text, so that it cannot swallow the rows after it.
      if (end == line.size() || (end < line.size() && ends_cell(line[end]))) {
        const std::string_view inside = line.substr(opening + 1, closing - opening - 1);
        line_ += static_cast<std::size_t>(std::count(inside.begin(), inside.end(), '\n'));
        at = end;
        return trim(inside);
      }
    }
    while (at < line.size() && !ends_cell(line[at])) {
      ++at;
    }
    return trim(line.substr(start, at - start));
  }

  std::string_view rest_;
  std::size_t line_ = 1;
  char separator_ = ',';
  Status status_;
};

}  // namespace loadcast::inline LOADCAST_ABI::io::detail
