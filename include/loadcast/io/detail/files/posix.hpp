#pragma once

#if !defined(_WIN32)

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#if defined(__linux__)
#include <sys/xattr.h>
#endif

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/error.hpp>
#include <span>
#include <string>
#include <system_error>

// Replacing a file on POSIX systems.
namespace loadcast::inline LOADCAST_ABI::io::detail {

class Descriptor {
 public:
  Descriptor(const std::string& path, int flags, unsigned mode = 0) noexcept
      : number_(::open(path.c_str(), flags | O_CLOEXEC, mode)) {}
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

  bool lock() const noexcept {
    while (::flock(number_, LOCK_EX) != 0) {
      if (errno != EINTR) {
        return false;
      }
    }
    return true;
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
  return cannot_write(path, std::generic_category().message(errno));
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

/// A rename needs no right to the file that it replaces, so that is asked here. Root may write anything, but is
/// held to a file that nobody may write.
inline bool is_read_only(const std::string& path) noexcept {
  struct stat file{};
  if (::stat(path.c_str(), &file) != 0) {
    return false;
  }
  return (file.st_mode & 0222U) == 0 ||
         (::faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) != 0 && (errno == EACCES || errno == EPERM));
}

/// Without its access control list, a file's mode would give the group all that the list gave to anyone.
inline bool copy_access_list([[maybe_unused]] const std::string& path, [[maybe_unused]] const Descriptor& file) {
#if defined(__linux__)
  constexpr const char* name = "system.posix_acl_access";
  std::string list(65536, '\0');  // XATTR_SIZE_MAX
  if (const auto size = ::getxattr(path.c_str(), name, list.data(), list.size()); size > 0) {
    return ::fsetxattr(file.number(), name, list.data(), static_cast<std::size_t>(size), 0) == 0;
  }
  ::fremovexattr(file.number(), name);  // The folder may have given it one.
#endif
  return true;
}

/// Gives `file` the owner, group and permissions of the one at `path`.
inline Status copy_access(const std::string& path, const struct stat& old, const Descriptor& file) {
  struct stat fresh{};
  if (::fstat(file.number(), &fresh) != 0) {
    return write_failure(path);
  }
  const bool group_matters = ((old.st_mode >> 3U) & 7U) != (old.st_mode & 7U);
  if (fresh.st_gid != old.st_gid && ::fchown(file.number(), fresh.st_uid, old.st_gid) != 0 && group_matters) {
    return cannot_write(path, "a new file could not keep its group: join that group, or remove the file");
  }
  if (!copy_access_list(path, file)) {
    return write_failure(path);
  }
  ::fchmod(file.number(), old.st_mode & 0777U);  // Some file systems have no modes.
  if (fresh.st_uid != old.st_uid) {
    // Only root may give a file away. Any other who may write it becomes its owner.
    [[maybe_unused]] const int given = ::fchown(file.number(), old.st_uid, static_cast<gid_t>(-1));
  }
  return {};
}

/// Waits for the writer of `partial`, and removes the file if that has died. It is not used again, since its owner
/// and mode may be any.
inline bool clear_partial(const std::string& partial) {
  const bool writable = ::access(partial.c_str(), W_OK) == 0;  // NFS locks only what is open for writing.
  const Descriptor file(partial, (writable ? O_WRONLY : O_RDONLY) | O_NOFOLLOW | O_NONBLOCK);
  if (!file.is_open()) {
    return errno == ENOENT;
  }
  return file.lock() && (!file.is_at(partial) || ::unlink(partial.c_str()) == 0);
}

/// `old` is null where there is no file yet.
inline Status fill_and_rename(const Descriptor& file, const std::string& partial, const std::string& path,
                              const struct stat* old, std::span<const std::byte> bytes) {
  if (old != nullptr) {
    LOADCAST_TRY(copy_access(path, *old, file));
  }
  const bool done = file.write(bytes) && file.sync() && std::rename(partial.c_str(), path.c_str()) == 0;
  return done ? Status{} : write_failure(path);
}

inline Status replace_file(const std::string& path, const struct stat* old, std::span<const std::byte> bytes) {
  // One name for all writers, under a lock, so that crashes over the years leave at most one stray file.
  const std::string partial = path + ".partial";
  for (;;) {
    const Descriptor file(partial, O_WRONLY | O_CREAT | O_EXCL, old != nullptr ? 0600 : 0666);
    if (!file.is_open() && errno == EEXIST) {
      if (!clear_partial(partial)) {
        return write_failure(partial);
      }
      continue;
    }
    if (!file.is_open() || !file.lock()) {
      return write_failure(path);
    }
    if (!file.is_at(partial)) {
      continue;  // Another writer came before our lock, and took it for a stray.
    }
    if (Status renamed = fill_and_rename(file, partial, path, old, bytes); !renamed) {
      ::unlink(partial.c_str());
      return renamed;
    }
    const std::size_t slash = path.rfind('/');
    const Descriptor folder(slash == std::string::npos ? "." : path.substr(0, slash + 1), O_RDONLY | O_DIRECTORY);
    return (folder.is_open() && folder.sync()) || errno == EINVAL ? Status{} : write_failure(path);
  }
}

inline Status write_whole_file(const std::string& path, std::span<const std::byte> bytes) {
  struct stat old{};
  if (::stat(path.c_str(), &old) != 0) {
    return errno == ENOENT && !path.empty() ? replace_file(link_target(path), nullptr, bytes) : write_failure(path);
  }
  if (!S_ISREG(old.st_mode)) {
    const Descriptor file(path, O_WRONLY);
    return file.is_open() && file.write(bytes) ? Status{} : write_failure(path);
  }
  return is_read_only(path) ? cannot_write(path, "it is read-only") : replace_file(link_target(path), &old, bytes);
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail

#endif
