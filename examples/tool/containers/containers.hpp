#pragma once

#include <cstddef>
#include <loadcast/core/function_ref.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/io/series.hpp>
#include <string>
#include <string_view>
#include <vector>

// Workbooks, JSON and Green Button XML become tables of CSV, and all guessing is left to the library's one reader.
namespace tool::containers {

namespace io = loadcast::io;

/// Past one of these a file is refused.
struct Limits {
  static constexpr std::size_t file_bytes = std::size_t{128} << 20U;
  static constexpr std::size_t unpacked_bytes = std::size_t{512}
                                                << 20U;  ///< Of a zip archive, and of all tables' text.
  static constexpr std::size_t depth = 64;
  static constexpr std::size_t values = 20'000'000;  ///< In JSON, or among a workbook's shared strings.
  static constexpr std::size_t tables = 1000;
};

struct Table {
  std::string name{};
  std::string csv{};
  std::size_t rows = 0;
  std::string header{};  ///< Of a sheet: its first row of the most cells. Sheets that share it may follow each other.
  bool hidden = false;
};

using Tables = std::vector<Table>;

/// The tables in a file, or none where it is no container.
io::Result<Tables> unpack(std::string_view bytes);

struct Wanted {
  std::string table{};  ///< Its name, a unique start of that, or its number from 1. Empty to have it found.
  bool weather = false;
};

/// Makes a series of a table's text.
using Read = loadcast::FunctionRef<io::Result<io::Series>(std::string_view)>;

/// Reads the table that holds the load or the weather. Messages call the option that names one `ReadOptions::table`.
io::Result<io::Series> read_best(const Tables& tables, const Wanted& wanted, Read read);

io::Result<Tables> json_tables(std::string_view text);
io::Result<Tables> green_button_tables(std::string_view text);

/// Takes a part of a document at a time.
using Take = loadcast::FunctionRef<io::Status(std::string_view)>;

/// Passes a workbook's file of a name to `Take`, or fails with `not_found`.
using Package = loadcast::FunctionRef<io::Status(const std::string&, Take)>;

io::Result<Tables> workbook_tables(Package package);

/// Appends a cell and a comma. The cell stays on one line.
void put_cell(std::string& row, std::string_view cell);

/// Counts the text of a file's tables, which may be far longer than the file.
class TextBudget {
 public:
  /// Ends the `row`, moves it to the table and counts it.
  io::Status add_row(Table& table, std::string& row);

 private:
  std::size_t bytes_ = 0;
};

/// "the file passes the limit of `what`: export less".
io::Error past_limit(const std::string& what);

}  // namespace tool::containers
