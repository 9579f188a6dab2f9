#pragma once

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
  return detail::Reader(options).read({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
}

/// The same, from a file or pipe.
inline Result<Series> read_csv(const std::string& path, const ReadOptions& options = {}) {
  const Result<std::string> bytes = detail::file_bytes(path, ReadLimits::file_bytes);
  LOADCAST_TRY(bytes);
  return detail::Reader(options).read(*bytes);
}

}  // namespace loadcast::inline LOADCAST_ABI::io
