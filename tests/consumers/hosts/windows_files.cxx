// io/ on Windows, checked through the system's own calls. It writes to the current folder.
#include <loadcast/io/files.hpp>
#include <loadcast/io/read_csv.hpp>
#include <loadcast/io/zone_database.hpp>

#if defined(_WINDOWS_) || defined(far)
#error "loadcast has included windows.h"
#endif

#define DOCTEST_CONFIG_IMPLEMENT_WITH_MAIN
#include <doctest/doctest.h>
#include <windows.h>

#include <atomic>
#include <filesystem>
#include <thread>

namespace {

using namespace loadcast;
using namespace std::chrono_literals;
namespace fs = std::filesystem;

/// Empty, or the error.
std::string put(const std::string& path, const std::string& text) {
  return io::write_file(path, std::as_bytes(std::span(text))).error().message;
}

std::string get(const std::string& path) {
  const auto bytes = io::read_file(path);
  return bytes ? std::string(reinterpret_cast<const char*>(bytes->data()), bytes->size()) : bytes.error().message;
}

HANDLE hold(const wchar_t* path) { return CreateFileW(path, GENERIC_READ, FILE_SHARE_READ, {}, OPEN_EXISTING, 0, {}); }

TEST_CASE("a file is replaced byte for byte, over a longer stray one") {
  const std::string binary("a\nb\r\n\x1a\0c", 8);
  REQUIRE(put("plain", "the old one, which is longer") == "");
  fs::copy_file("plain", "plain.partial");
  REQUIRE(put("plain", binary) == "");
  CHECK(fs::file_size("plain") == 8);
  CHECK(get("plain") == binary);
  CHECK_FALSE(fs::exists("plain.partial"));
}

TEST_CASE("paths are UTF-8, or else in the ANSI code page, and may be long") {
  fs::create_directory(L"Zähler");
  REQUIRE(put("Zähler\\負荷🔌.csv", "time,load\r\n2024-07-01 00:00,1\r\n2024-07-01 01:00,2\r\n") == "");
  CHECK(GetFileAttributesW(L"Zähler\\負荷🔌.csv") != INVALID_FILE_ATTRIBUTES);
  const auto series = io::read_csv("Zähler/負荷🔌.csv", {.zone = "Europe/Amsterdam"});
  REQUIRE_MESSAGE(series, series.error().message);
  CHECK(series->times[0] == std::chrono::sys_days(2024y / 6 / 30) + 22h);
  if (GetACP() == 1252) {
    REQUIRE(put("Z\xe4hler/ansi", "x") == "");
    CHECK(get("Zähler/ansi") == "x");
  }
  fs::create_directory(std::string(100, 'd'));
  const std::string deep = std::string(100, 'd') + "/./" + std::string(200, 'f');
  CHECK(put(deep, "first") == "");
  CHECK(put(deep, "second") == "");
  CHECK(get(deep) == "second");
}

TEST_CASE("a read-only file is refused, and a hidden one stays hidden") {
  REQUIRE(put("marked", "old") == "");
  SetFileAttributesW(L"marked", FILE_ATTRIBUTE_READONLY);
  CHECK(put("marked", "new").ends_with("it is read-only"));
  CHECK(get("marked") == "old");
  SetFileAttributesW(L"marked", FILE_ATTRIBUTE_HIDDEN);
  const DWORD before = GetFileAttributesW(L"marked");
  CHECK(put("marked", "new") == "");
  CHECK((GetFileAttributesW(L"marked") & FILE_ATTRIBUTE_HIDDEN) == (before & FILE_ATTRIBUTE_HIDDEN));
}

TEST_CASE("errors name their cause, and a device is written in place") {
  CHECK(io::read_file("absent").error().code == ErrorCode::not_found);
  CHECK(put("absent/model", "x").find("No such file") != std::string::npos);
  CHECK(put("", "x") != "");
  CHECK(put(".", "x").ends_with("it is a folder"));
  CHECK(get(".").ends_with("directory"));
  CHECK(put("NUL", "x") == "");
}

TEST_CASE("a save waits a moment for a program that holds the file, and no longer") {
  REQUIRE(put("held", "old") == "");
  const HANDLE reader = hold(L"held");
  CHECK(put("held", "new").find("another program has it open") != std::string::npos);
  CHECK(get("held") == "old");
  CHECK_FALSE(fs::exists("held.partial"));
  const std::jthread closer([&] {
    Sleep(100);
    CloseHandle(reader);
  });
  CHECK(put("held", "new") == "");
  CHECK(get("held") == "new");
}

TEST_CASE("writers at once never mix their files") {
  const std::string texts[] = {std::string(300'000, 'a'), std::string(100'000, 'b')};
  std::atomic<int> failures = 0;
  const auto write = [&](const std::string& text) {
    for (int round = 0; round < 15; ++round) {
      const std::string error = put("shared", text);
      const std::string found = get("shared");
      failures += error.empty() && (found == texts[0] || found == texts[1]) ? 0 : 1;
    }
  };
  {
    const std::jthread other(write, texts[0]);
    write(texts[1]);
  }
  CHECK(failures == 0);
}

TEST_CASE("zones have their past") {
  const auto istanbul = io::load_zone("Europe/Istanbul").value();
  CHECK(istanbul.zone().offset(std::chrono::sys_days(2016y / 1 / 1)) == 2h);
  CHECK(istanbul.zone().offset(std::chrono::sys_days(2017y / 1 / 1)) == 3h);
  CHECK_FALSE(io::load_zone("Europe/Atlantis"));
}

}  // namespace
