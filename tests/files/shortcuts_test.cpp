// The reader's shortcuts for long files, each beside the general way or the plain answer.
#include <doctest/doctest.h>

#include <algorithm>
#include <cstdlib>
#include <loadcast/core/detail/random.hpp>
#include <loadcast/io/detail/number_cell.hpp>
#include <loadcast/io/detail/rows.hpp>
#include <loadcast/io/detail/stamp_reader.hpp>
#include <string>
#include <vector>

#include "reading.hpp"

using namespace loadcast;
using namespace std::chrono_literals;

namespace {

std::string random_text(detail::Random& random, std::string_view letters, std::size_t size) {
  std::string text(size, ' ');
  std::ranges::generate(text, [&] { return letters[random.below(letters.size())]; });
  return text;
}

}  // namespace

TEST_CASE("a column of stamps reads as each does alone") {
  detail::Random random;
  for (const std::string usual :
       {"2024-01-31T12:30:05+01:00", "31.01.2024 9:15", "1/31/2024 11:45 PM", "12:15 a.m.", "2024-01-31 23:59:59.499Z",
        "10:00-10:15", "20:45 31 Jan 2024", "2024-01-31:12:30", "2024-01-31 12:30.15", "2024-01-31"}) {
    std::vector<std::string> cells(400, usual);
    io::detail::StampReader reader;
    for (std::string& cell : cells) {
      for (std::size_t changes = random.below(3); changes > 0; --changes) {
        cell.replace(random.below(cell.size()), 1, random_text(random, "01234567890123456:., P", 1));
      }
      CAPTURE(cell);
      const auto alone = io::detail::parse_stamp(cell);
      const auto& read = reader.read(cell);
      REQUIRE(read.has_value() == alone.has_value());
      REQUIRE((!alone || (read->date == alone->date && read->time == alone->time && read->offset == alone->offset &&
                          read->until == alone->until && read->has_mark == alone->has_mark)));
    }
  }
}

TEST_CASE("a number is what strtod makes of it, however long") {
  detail::Random random;
  for (std::size_t trial = 0; trial < 2000; ++trial) {
    const std::string cell = std::string(trial % 2, '-') + random_text(random, "0123456789", 1 + random.below(9)) +
                             '.' + random_text(random, "0123456789", random.below(11));
    CAPTURE(cell);
    REQUIRE(io::detail::parse_number(cell, '.').value_or(io::detail::Number{}).value ==
            std::strtod(cell.c_str(), nullptr));
  }
}

TEST_CASE("a line splits alike with and without a space before it") {
  detail::Random random;
  for (std::size_t trial = 0; trial < 2000; ++trial) {
    const std::string line = random_text(random, "0123456789:.-abc\xe9,,,,, \t=\"", random.below(30)) +
                             (trial % 2 == 0 ? "\n" : "\r\n") + "the next,line\n";
    const std::string padded = ' ' + line;
    CAPTURE(line);
    io::detail::RowReader plain(line, ',');
    io::detail::RowReader general(padded, ',');
    io::detail::Row expected;
    for (io::detail::Row row; plain.next(row);) {
      REQUIRE(general.next(expected));
      REQUIRE((row.cells == expected.cells && row.line == expected.line && row.width == expected.width));
    }
    REQUIRE(!general.next(expected));
  }
}

TEST_CASE("amid days of even rows, an error code is still one, and a load like it is not") {
  const auto load = [](int row) { return row == 150 ? 9999 : (row == 200 ? 12000 : (row == 250 ? 9999 : row % 7)); };
  const std::string rows =
      reading::rows_from("2025-02-03 00:00", 15min, 300, [&](int row) { return std::to_string(load(row)); });
  const auto series = reading::read_text("time,load\n" + rows);
  REQUIRE(series.has_value());
  REQUIRE(series->load.size() == 300);
  CHECK(series->findings.size() == 1);
  for (int row = 0; row < 300; ++row) {
    const double read = series->load[static_cast<std::size_t>(row)];
    CHECK((row == 150 ? !is_finite(read) : read == load(row)));
  }
}
