#pragma once
#include <loadcast/core/detail/hide_macros.inc>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <loadcast/core/model_file.hpp>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/error.hpp>
#include <span>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

// Whole files, on POSIX systems.
namespace loadcast::inline LOADCAST_ABI::io {
namespace detail {

class Descriptor {
 public:
  Descriptor(const std::string& path, int flags) noexcept : number_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (is_open()) {
      ::close(number_);
    }
  }

  bool is_open() const noexcept { return number_ >= 0; }
  int number() const noexcept { return number_; }

  bool write(std::span<const std::byte> bytes) const noexcept {
    while (!bytes.empty()) {
      const auto written = ::write(number_, bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) {
        return false;
      }
      bytes = bytes.subspan(written < 0 ? 0 : static_cast<std::size_t>(written));
    }
    return true;
  }

  bool sync() const noexcept {
#ifdef F_FULLFSYNC
    if (::fcntl(number_, F_FULLFSYNC) == 0) {  // On macOS, fsync stops at the drive's cache.
      return true;
    }
#endif
    return ::fsync(number_) == 0;
  }

  bool is_at(const std::string& path) const noexcept {
    struct stat own{};
    struct stat named{};
    return ::fstat(number_, &own) == 0 && ::stat(path.c_str(), &named) == 0 && own.st_ino == named.st_ino &&
           own.st_dev == named.st_dev;
  }

 private:
  int number_;
};

inline Error write_failure(const std::string& path) {
  const std::string cause = std::generic_category().message(errno);
  return {ErrorCode::io_failure, say({"cannot write ", quote(path, 300), ": ", cause})};
}

/// Where a chain of links ends, whether or not a file is there.
inline std::string link_target(std::string path) {
  std::string target(4096, '\0');  // PATH_MAX
  for (int hop = 0; hop < 40; ++hop) {
    const auto size = ::readlink(path.c_str(), target.data(), target.size());
    if (size <= 0) {
      break;
    }
    path.resize(target[0] == '/' ? 0 : path.rfind('/') + 1);
    path.append(target, 0, static_cast<std::size_t>(size));
  }
  return path;
}

/// `old` is null where there is no file yet.
inline Status replace_file(const std::string& path, const struct stat* old, std::span<const std::byte> bytes) {
  // One name for all writers, under a lock, so that crashes over the years leave at most one stray file.
  const std::string partial = path + ".partial";
  for (;;) {
    const Descriptor file(partial, O_WRONLY | O_CREAT | O_NOFOLLOW);
    const bool locked = file.is_open() && ::flock(file.number(), LOCK_EX) == 0;
    if (!locked && errno != EINTR) {
      return write_failure(path);
    }
    if (!locked || !file.is_at(partial)) {
      continue;  // The writer before us has renamed it.
    }
    if (old != nullptr) {
      ::fchmod(file.number(), (old->st_mode & 0777U) | S_IWUSR);  // Some file systems have no modes.
    }
    if (::ftruncate(file.number(), 0) != 0 || !file.write(bytes) || !file.sync() ||
        std::rename(partial.c_str(), path.c_str()) != 0) {
      Error error = write_failure(path);
      ::unlink(partial.c_str());
      return error;
    }
    const std::size_t slash = path.rfind('/');
    const Descriptor folder(slash == std::string::npos ? "." : path.substr(0, slash + 1), O_RDONLY | O_DIRECTORY);
    return (folder.is_open() && folder.sync()) || errno == EINVAL ? Status{} : write_failure(path);
  }
}

}  // namespace detail

/// All the bytes of a file or pipe, unless there are more than `limit`.
inline Result<std::vector<std::byte>> read_file(const std::string& path, std::size_t limit = std::size_t{1} << 30U) {
  const Result<std::string> text = detail::file_bytes(path, limit);
  LOADCAST_TRY(text);
  const std::span<const std::byte> bytes = std::as_bytes(std::span(*text));
  return std::vector<std::byte>(bytes.begin(), bytes.end());
}

/// Replaces a file in one step, and returns once it is on the disk. After a crash, a power cut or a full disk, the
/// file is the old one or the new one, whole. Links are followed; a device or a pipe is written in place.
inline Status write_file(const std::string& path, std::span<const std::byte> bytes) {
  struct stat old{};
  if (::stat(path.c_str(), &old) != 0) {
    return errno == ENOENT && !path.empty() ? detail::replace_file(detail::link_target(path), nullptr, bytes)
                                            : detail::write_failure(path);
  }
  if (!S_ISREG(old.st_mode)) {
    const detail::Descriptor file(path, O_WRONLY);
    return file.is_open() && file.write(bytes) ? Status{} : detail::write_failure(path);
  }
  return detail::replace_file(detail::link_target(path), &old, bytes);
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
