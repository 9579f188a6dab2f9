#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace tool::containers {

/// What a workbook's number format says of a number's meaning.
class CellFormat {
 public:
  CellFormat() = default;

  /// From a code such as "dd.mm.yyyy hh:mm" or "0.0%".
  explicit CellFormat(std::string_view code);

  /// One of those that ECMA-376 numbers, in part 1, 18.8.30.
  static CellFormat built_in(std::int64_t number);

  /// The number as the reader takes it: a date, a time of day, both, or itself with its unit.
  std::string text(std::string_view number, bool from_1904) const;

 private:
  bool date_ = false;
  bool clock_ = false;
  std::string unit_;
};

}  // namespace tool::containers
