#pragma once

#if defined(_WIN32)

#include <fcntl.h>
#include <io.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <loadcast/core/config.hpp>
#include <string>

#if defined(_MSC_VER)
#pragma comment(lib, "advapi32")
#endif

// NOLINTBEGIN(readability-identifier-naming)
struct _OVERLAPPED;
struct _SECURITY_ATTRIBUTES;

// The little that io/ needs of Windows. It is declared here, with exactly the types that windows.h gives it, so that
// the host gets none of that header's macros and may include it before or after.
namespace loadcast::inline LOADCAST_ABI::io::detail::win32 {

using Dword = unsigned long;

extern "C" {
__declspec(dllimport) int __stdcall CloseHandle(void*);
__declspec(dllimport) void* __stdcall CreateFileW(const wchar_t*, Dword, Dword, _SECURITY_ATTRIBUTES*, Dword, Dword,
                                                  void*);
__declspec(dllimport) int __stdcall DeleteFileW(const wchar_t*);
__declspec(dllimport) int __stdcall FlushFileBuffers(void*);
__declspec(dllimport) Dword __stdcall GetFileAttributesW(const wchar_t*);
__declspec(dllimport) int __stdcall GetFileSecurityW(const wchar_t*, Dword, void*, Dword, Dword*);
__declspec(dllimport) Dword __stdcall GetFileType(void*);
__declspec(dllimport) Dword __stdcall GetFinalPathNameByHandleW(void*, wchar_t*, Dword, Dword);
__declspec(dllimport) Dword __stdcall GetFullPathNameW(const wchar_t*, Dword, wchar_t*, wchar_t**);
__declspec(dllimport) Dword __stdcall GetLastError();
__declspec(dllimport) int __stdcall MoveFileExW(const wchar_t*, const wchar_t*, Dword);
__declspec(dllimport) int __stdcall MultiByteToWideChar(unsigned, Dword, const char*, int, wchar_t*, int);
__declspec(dllimport) int __stdcall SetEndOfFile(void*);
__declspec(dllimport) int __stdcall SetFileAttributesW(const wchar_t*, Dword);
__declspec(dllimport) int __stdcall SetFileSecurityW(const wchar_t*, Dword, void*);
__declspec(dllimport) void __stdcall Sleep(Dword);
__declspec(dllimport) int __stdcall WriteFile(void*, const void*, Dword, Dword*, _OVERLAPPED*);
}

// NOLINTEND(readability-identifier-naming)

// windows.h has these in capitals. The windows stage of CI compares them.
inline constexpr Dword generic_read = 0x80000000, generic_write = 0x40000000;
inline constexpr Dword file_share_read = 1, file_share_write = 2, file_share_delete = 4;
inline constexpr Dword open_existing = 3, open_always = 4;
inline constexpr Dword file_type_disk = 1;
inline constexpr Dword file_attribute_readonly = 1, file_attribute_hidden = 2, file_attribute_system = 4,
                       file_attribute_directory = 0x10, file_attribute_archive = 0x20,
                       file_attribute_reparse_point = 0x400;
inline constexpr Dword movefile_replace_existing = 1, movefile_write_through = 8;
inline constexpr Dword owner_security_information = 1, group_security_information = 2, dacl_security_information = 4;
inline constexpr Dword error_file_not_found = 2, error_path_not_found = 3, error_access_denied = 5,
                       error_sharing_violation = 32, error_disk_full = 112, error_invalid_name = 123;
inline constexpr Dword invalid_file_attributes = 0xFFFFFFFF, mb_err_invalid_chars = 8;
inline constexpr unsigned cp_acp = 0, cp_utf8 = 65001;

inline constexpr Dword share_all = file_share_read | file_share_write | file_share_delete;
inline constexpr Dword longest_path = 32768;

/// From UTF-8. What is not valid as that is read in the ANSI code page, in which `argv` comes.
inline std::wstring wide_path(const std::string& path) {
  std::wstring wide(longest_path, L'\0');
  if (MultiByteToWideChar(cp_utf8, mb_err_invalid_chars, path.c_str(), -1, wide.data(), longest_path) == 0 &&
      MultiByteToWideChar(cp_acp, 0, path.c_str(), -1, wide.data(), longest_path) == 0) {
    return {};
  }
  // Beyond MAX_PATH, less room for a suffix, a path must be whole and have a prefix.
  constexpr Dword longest_plain = 240;
  std::wstring whole(longest_path, L'\0');
  const Dword size = GetFullPathNameW(wide.c_str(), longest_path, whole.data(), nullptr);
  if (size <= longest_plain || size >= longest_path || whole.starts_with(L"\\\\?\\") || whole.starts_with(L"\\\\.\\")) {
    return wide.substr(0, wide.find(L'\0'));
  }
  whole.resize(size);
  return whole.starts_with(L"\\\\") ? L"\\\\?\\UNC" + whole.substr(1) : L"\\\\?\\" + whole;
}

/// 0 where there is no such file.
inline Dword attributes(const std::wstring& path) noexcept {
  const Dword found = GetFileAttributesW(path.c_str());
  return found == invalid_file_attributes ? 0 : found;
}

/// Calls `attempt` until it succeeds, and returns 0 or its last error. Readers, other writers and virus scanners
/// hold a file for a moment, which Windows reports as either of two errors.
template <class Attempt>
Dword retry_while_busy(const Attempt& attempt) {
  constexpr Dword pause_ms = 10;
  constexpr Dword patience_ms = 3000;  // Long enough for another to save a large model.
  for (Dword waited = 0; !attempt(); waited += pause_ms) {
    const Dword code = GetLastError();
    if ((code != error_sharing_violation && code != error_access_denied) || waited >= patience_ms) {
      return code;
    }
    Sleep(pause_ms);
  }
  return 0;
}

/// Returns 0 and sets `handle`, or returns the error.
inline Dword open_handle(const std::wstring& path, Dword access, Dword sharing, Dword creation, void*& handle) {
  return retry_while_busy([&] {
    handle = CreateFileW(path.c_str(), access, sharing, nullptr, creation, 0, nullptr);
    return reinterpret_cast<std::intptr_t>(handle) != -1;
  });
}

/// The `errno` that says the same, or EIO.
constexpr int error_number(Dword code) noexcept {
  switch (code) {
    case error_file_not_found:
    case error_path_not_found:
      return ENOENT;
    case error_access_denied:
      return EACCES;
    case error_sharing_violation:
      return EBUSY;
    case error_disk_full:
      return ENOSPC;
    case error_invalid_name:
      return EINVAL;
    default:
      return EIO;
  }
}

/// As `fopen(path, "rb")`, but it can read a file that is just being renamed.
inline std::FILE* open_stream(const std::string& path) {
  const std::wstring wide = wide_path(path);
  if ((attributes(wide) & file_attribute_directory) != 0) {
    errno = EISDIR;
    return nullptr;
  }
  void* handle = nullptr;
  if (const Dword code = open_handle(wide, generic_read, share_all, open_existing, handle); code != 0) {
    errno = error_number(code);
    return nullptr;
  }
  const int number = ::_open_osfhandle(reinterpret_cast<std::intptr_t>(handle), _O_RDONLY | _O_BINARY);
  if (number < 0) {
    CloseHandle(handle);
    return nullptr;
  }
  std::FILE* const stream = ::_fdopen(number, "rb");
  if (stream == nullptr) {
    ::_close(number);
  }
  return stream;
}

}  // namespace loadcast::inline LOADCAST_ABI::io::detail::win32

#endif
