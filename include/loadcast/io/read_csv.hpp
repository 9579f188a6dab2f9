#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/io/detail/csv/reader.hpp>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/error.hpp>
#include <loadcast/io/read_options.hpp>
#include <loadcast/io/series.hpp>
#include <span>
#include <string>

namespace loadcast::inline LOADCAST_ABI::io {

/// Reads the bytes of a CSV file of load, and perhaps weather, as meters and portals export it.
/// What was guessed is in the result's notes. An error names the line, the cause and the option that settles it.
inline Result<Series> read_csv(std::span<const std::byte> bytes, const ReadOptions& options = {}) {
  return detail::Reader::read_load({reinterpret_cast<const char*>(bytes.data()), bytes.size()}, options);
}

/// The same, from a file or pipe.
inline Result<Series> read_csv(const std::string& path, const ReadOptions& options = {}) {
  Result<std::string> bytes = detail::file_bytes(path, ReadLimits::file_bytes);
  LOADCAST_TRY(bytes);
  return detail::Reader::read_load(*bytes, options, &*bytes);
}

/// Puts the weather in the bytes of a second CSV file on the intervals of `series`, and adds intervals for what lies
/// past its end: the weather forecast. `options` describe that file, whose clock is the series' unless it or
/// `file_zone` says otherwise. What was guessed is added to the notes. An error leaves the series as it was.
inline Status add_weather(Series& series, std::span<const std::byte> bytes, const ReadOptions& options = {}) {
  return detail::Reader::read_weather({reinterpret_cast<const char*>(bytes.data()), bytes.size()}, options, series);
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
