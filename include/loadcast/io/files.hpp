#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <cstddef>
#include <loadcast/core/model_file.hpp>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/detail/files/posix.hpp>
#include <loadcast/io/detail/files/windows.hpp>
#include <loadcast/io/error.hpp>
#include <span>
#include <string>
#include <utility>
#include <vector>

// Whole files, on POSIX systems and on Windows, where paths are UTF-8.
namespace loadcast::inline LOADCAST_ABI::io {

/// All the bytes of a file or pipe, unless there are more than `limit`.
inline Result<std::vector<std::byte>> read_file(const std::string& path, std::size_t limit = std::size_t{1} << 30U) {
  const Result<std::string> text = detail::file_bytes(path, limit);
  LOADCAST_TRY(text);
  const std::span<const std::byte> bytes = std::as_bytes(std::span(*text));
  return std::vector<std::byte>(bytes.begin(), bytes.end());
}

/// Replaces a file in one step, and returns once it is on the disk. After a crash, a power cut or a full disk, the
/// file is the old one or the new one, whole. It keeps its permissions and group, and its owner where the system
/// allows. A read-only file is refused. Links are followed; a device or a pipe is written in place.
inline Status write_file(const std::string& path, std::span<const std::byte> bytes) {
  return detail::write_whole_file(path, bytes);
}

/// Saves a model, an ensemble or a Forecaster with `write_file`.
template <Archivable Model>
Status save_file(const Model& model, const std::string& path) {
  std::vector<std::byte> bytes(saved_size(model).value_or(0));
  if (const auto saved = save(model, std::span(bytes)); !saved) {
    return Error{saved.error().code, saved.error().message};
  }
  return write_file(path, bytes);
}

/// Loads what `save_file` wrote.
template <Archivable Model>
Result<Model> load_file(const std::string& path, Resources resources = {}) {
  const Result<std::vector<std::byte>> bytes = read_file(path);
  LOADCAST_TRY(bytes);
  loadcast::Result<Model> model = load<Model>(*bytes, resources);
  if (!model) {
    return Error{model.error().code, detail::say({detail::quote(path, 300), ": ", model.error().message})};
  }
  return std::move(*model);
}

}  // namespace loadcast::inline LOADCAST_ABI::io

#include <loadcast/core/detail/restore_macros.inc>
