#pragma once

#if defined(_WIN32)

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/detail/text.hpp>
#include <loadcast/io/detail/win32.hpp>
#include <loadcast/io/error.hpp>
#include <span>
#include <string>
#include <system_error>
#include <vector>

// Replacing a file on Windows. Each step returns 0 or the system's error.
namespace loadcast::inline LOADCAST_ABI::io::detail {
namespace win32 {

class Writer {
 public:
  Writer(const std::wstring& path, Dword sharing, Dword creation)
      : error_(open_handle(path, generic_write, sharing, creation, handle_)) {}
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;
  ~Writer() {
    if (error_ == 0) {
      CloseHandle(handle_);
    }
  }

  Dword error() const noexcept { return error_; }
  bool on_disk() const noexcept { return GetFileType(handle_) == file_type_disk; }

  Dword write(std::span<const std::byte> bytes) const noexcept {
    constexpr std::size_t most = 1U << 24U;  // Network drives refuse much more at once.
    for (Dword written = 0; !bytes.empty(); bytes = bytes.subspan(written)) {
      if (WriteFile(handle_, bytes.data(), static_cast<Dword>(std::min(bytes.size(), most)), &written, nullptr) == 0) {
        return GetLastError();
      }
    }
    return 0;
  }

  /// Ends the file after what was written, and waits for the disk.
  Dword finish() const noexcept {
    return SetEndOfFile(handle_) != 0 && FlushFileBuffers(handle_) != 0 ? 0 : GetLastError();
  }

  /// Where any links have led. Some drives cannot tell.
  std::wstring final_path(const std::wstring& otherwise) const {
    std::wstring path(longest_path, L'\0');
    const Dword size = GetFinalPathNameByHandleW(handle_, path.data(), longest_path, 0);
    return size > 0 && size < longest_path ? path.substr(0, size) : otherwise;
  }

 private:
  void* handle_ = nullptr;
  Dword error_;
};

/// As far as the file system and our rights allow.
inline void copy_access(const std::wstring& from, const std::wstring& to) {
  SetFileAttributesW(to.c_str(),
                     (attributes(from) & (file_attribute_hidden | file_attribute_system)) | file_attribute_archive);
  for (const Dword part : {group_security_information, dacl_security_information, owner_security_information}) {
    Dword size = 0;
    GetFileSecurityW(from.c_str(), part, nullptr, 0, &size);
    std::vector<std::byte> security(size);
    if (size > 0 && GetFileSecurityW(from.c_str(), part, security.data(), size, &size) != 0) {
      SetFileSecurityW(to.c_str(), part, security.data());
    }
  }
}

inline Dword replace_file(const std::wstring& path, std::span<const std::byte> bytes) {
  // No other writer can open it until it is closed, which is after the rename.
  const std::wstring partial = path + L".partial";
  const Writer file(partial, file_share_read | file_share_delete, open_always);
  if (file.error() != 0) {
    return file.error();
  }
  copy_access(path, partial);
  Dword code = file.write(bytes);
  if (code == 0) {
    code = file.finish();
  }
  if (code == 0) {
    code = retry_while_busy([&] {
      return MoveFileExW(partial.c_str(), path.c_str(), movefile_replace_existing | movefile_write_through) != 0;
    });
  }
  if (code != 0) {
    DeleteFileW(partial.c_str());
    return code;
  }
  return file.finish();  // For the new name.
}

inline Dword write_path(std::wstring path, std::span<const std::byte> bytes) {
  // Opening the old file asks for the right to write it, which a rename would not.
  if (const Writer old(path, share_all, open_existing); old.error() == 0) {
    if (!old.on_disk()) {
      return old.write(bytes);
    }
    // Only for a link: of a file that another writer has just replaced, the final path is not the one we want.
    if ((attributes(path) & file_attribute_reparse_point) != 0) {
      path = old.final_path(path);
    }
  } else if (old.error() != error_file_not_found || (attributes(path) & file_attribute_reparse_point) != 0) {
    return old.error();
  }
  return replace_file(path, bytes);
}

}  // namespace win32

inline Status write_whole_file(const std::string& path, std::span<const std::byte> bytes) {
  const std::wstring wide = win32::wide_path(path);
  const win32::Dword attributes = win32::attributes(wide);
  if ((attributes & win32::file_attribute_directory) != 0) {
    return cannot_write(path, "it is a folder");
  }
  if ((attributes & win32::file_attribute_readonly) != 0) {
    return cannot_write(path, "it is read-only");
  }
  const win32::Dword code = win32::write_path(wide, bytes);
  if (code == 0) {
    return {};
  }
  if (code == win32::error_sharing_violation || code == win32::error_access_denied) {
    return cannot_write(path, "another program has it open, or access is denied");
  }
  return cannot_write(path, say({std::generic_category().message(win32::error_number(code)), " (Windows error ",
                                 std::size_t{code}, ")"}));
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail

#endif
