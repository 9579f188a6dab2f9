#pragma once

#include <doctest/doctest.h>

#include <cstdio>
#include <cstdlib>
#include <loadcast/core/model_file.hpp>
#include <string>
#include <vector>

namespace saved {

using Use = std::vector<double> (*)(std::span<const std::byte>, loadcast::Memory&, std::vector<std::byte>*);

inline std::vector<std::byte> contents(const std::string& name) {
  std::vector<std::byte> bytes(400'000);
  std::FILE* const file = std::fopen((LOADCAST_SAVED "/" + name).c_str(), "rb");
  if (file == nullptr) {
    FAIL_CHECK("there is no such file: tests/saved/write makes it");
    return {};
  }
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file));
  std::fclose(file);
  return bytes;
}

/// The answers are those on the line `name` of v1.txt.
inline void check_answers(const std::string& name, const std::vector<double>& answers, double tolerance) {
  INFO(doctest::String(name.c_str()));
  const std::vector<std::byte> table = contents("v1.txt");
  const std::string text(reinterpret_cast<const char*>(table.data()), table.size());
  const std::size_t line = text.find('\n' + name + ' ');
  if (line == std::string::npos) {
    FAIL_CHECK("v1.txt has no line for it");
    return;
  }
  const char* rest = text.c_str() + line + name.size() + 1;
  for (const double answer : answers) {
    char* next = nullptr;
    CHECK(answer == doctest::Approx(std::strtod(rest, &next)).epsilon(tolerance));
    rest = next;
  }
  CHECK_MESSAGE(*rest == '\n', "it was refused, or gave too few answers");
}

/// The kept file of this kind loads, and gives the answers that it gave on x86-64 when it was written.
inline void check(std::string_view kind, Use use, double tolerance) {
  const std::string name(kind);
  INFO(doctest::String(name.c_str()));
  const std::vector<std::byte> file = contents("v1/" + name + ".lcm");
  std::vector<std::byte> again(file.size());
  const std::vector<double> answers = use(file, loadcast::heap(), &again);
  CHECK((again == file || loadcast::Archive::current_version > 1));
  check_answers(name, answers, tolerance);
}

}  // namespace saved
