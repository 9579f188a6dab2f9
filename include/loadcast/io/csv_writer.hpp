#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <loadcast/core/numbers.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/io/series.hpp>
#include <loadcast/io/text_values.hpp>
#include <string>
#include <string_view>
#include <system_error>

namespace loadcast::inline LOADCAST_ABI::io {

/// Writes CSV to an open file, a cell at a time. `finish` says whether all of it got there.
class CsvWriter {
 public:
  explicit CsvWriter(std::FILE* file) noexcept : file_(file) {}

  CsvWriter& time(Instant value) { return cell(format_time(value)); }

  /// NaN and infinity leave the cell empty.
  template <Real T>
  CsvWriter& number(T value) {
    return cell(format_number(value));
  }

  /// Text that a spreadsheet would run as a formula gets an apostrophe before it. So does such text after a
  /// semicolon, where a spreadsheet set to another language starts a new cell.
  CsvWriter& text(std::string_view value) {
    std::string safe;
    bool at_start = true;
    for (const char letter : value) {
      if (at_start && std::string_view("=+-@").find(letter) != std::string_view::npos) {
        safe += '\'';
      }
      at_start = letter == ';' || (at_start && (letter == ' ' || letter == '"' || detail::is_control(letter)));
      safe.append(letter == '"' ? 2 : 1, detail::is_control(letter) ? ' ' : letter);
    }
    return cell(safe.find_first_of(",;\"") == std::string::npos ? safe : '"' + safe + '"');
  }

  CsvWriter& end_row() {
    row_ += '\n';
    note(std::fwrite(row_.data(), 1, row_.size(), file_) == row_.size());
    row_.clear();
    cells_ = 0;
    return *this;
  }

  Status finish() {
    note(std::fflush(file_) == 0);
    return status_;
  }

 private:
  CsvWriter& cell(std::string_view written) {
    row_.append(cells_++ > 0 ? 1 : 0, ',').append(written);
    return *this;
  }

  void note(bool written) {
    if (!written && status_) {
      status_ = Error{ErrorCode::io_failure, "cannot write the output: " + std::generic_category().message(errno)};
    }
  }

  std::FILE* file_;
  std::string row_;
  std::size_t cells_ = 0;
  Status status_;
};

/// Writes `time,load`, the weather and the inputs, with a row for each interval.
inline Status write_csv(const Series& series, std::FILE* file) {
  CsvWriter writer(file);
  writer.text("time").text("load");
  for (const auto* group : {&series.weather, &series.inputs}) {
    for (const Column& column : *group) {
      if (column.values.size() != series.times.size()) {
        return Error{ErrorCode::size_mismatch, "give each column a value for each time"};
      }
      writer.text(column.name);
    }
  }
  if (series.load.size() != series.times.size()) {
    return Error{ErrorCode::size_mismatch, "give the load a value for each time"};
  }
  writer.end_row();
  for (std::size_t row = 0; row < series.times.size(); ++row) {
    writer.time(series.times[row]).number(series.load[row]);
    for (const auto* group : {&series.weather, &series.inputs}) {
      for (const Column& column : *group) {
        writer.number(column.values[row]);
      }
    }
    writer.end_row();
  }
  return writer.finish();
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
