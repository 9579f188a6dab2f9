#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <cstdint>
#include <loadcast/series/resampler.hpp>
#include <loadcast/series/site.hpp>
#include <loadcast/time/time.hpp>
#include <loadcast/time/zone.hpp>
#include <optional>
#include <string>
#include <vector>

namespace loadcast::inline LOADCAST_ABI::io {

/// The order of day, month and year in a date such as 01/02/03.
enum class DateOrder : std::uint8_t { dmy, mdy, ymd };

enum class DecimalMark : std::uint8_t { point, comma };

/// What the reader need not find out. A message that asks for a field names it, as `ReadOptions::zone`.
/// A column is given by its name, a unique start of that, or its number from 1. An entry of a list may hold several,
/// between commas.
struct ReadOptions {
  std::string zone{};                 ///< The site's clock, as for `load_zone`.
  std::string file_zone{};            ///< The clock of times without an offset, where that is not the site's.
  std::optional<Duration> step{};     ///< From 1 minute to 1 day, and a day is a whole number of steps.
  std::vector<std::string> time{};    ///< The time; or a date and a time, hour or period; or year, month, day, ...
  std::vector<std::string> load{};    ///< These columns are summed,
  std::vector<std::string> minus{};   ///< and these subtracted.
  std::vector<std::string> only{};    ///< "COLUMN=START" keeps the rows whose cell starts so. All must hold.
  std::vector<std::string> inputs{};  ///< Further columns to keep.
  std::optional<Stamps> stamps{};
  std::optional<ReadingKind> kind{};
  std::optional<DateOrder> dates{};
  std::optional<DecimalMark> decimal{};

  // One column each, or "none". Without either, a column is found by its name.
  std::string temperature{};
  std::string irradiance{};
  std::string cloud{};
  std::string wind{};
  std::string humidity{};
  std::string holiday_column{};

  std::optional<Zone> site_zone{};  ///< The site's clock where `zone` is empty, such as a Forecaster's.
};

/// What the reader takes. It refuses more before it allocates for it.
struct ReadLimits {
  static constexpr std::size_t file_bytes = std::size_t{1} << (sizeof(std::size_t) < 8 ? 28U : 31U);
  static constexpr std::size_t line_bytes = std::size_t{1} << 20U;
  static constexpr std::size_t columns = 4096;
  static constexpr std::size_t columns_used = 64;
  static constexpr std::size_t title_lines = 1000;
  static constexpr std::size_t readings = 50'000'000;
  static constexpr std::size_t intervals = 20'000'000;
  static constexpr std::size_t intervals_per_reading = 100;  ///< Beyond the first million intervals.
  static constexpr int span_years = 100;
  static constexpr int gap_years = 10;
};

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
