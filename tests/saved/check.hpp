#pragma once

#include <doctest/doctest.h>

#include <cstdio>
#include <cstdlib>
#include <loadcast/core/model_file.hpp>
#include <string>
#include <vector>

namespace saved {

/// Empty where there is no such file.
inline std::vector<std::byte> contents(const std::string& name) {
  std::vector<std::byte> bytes(1'000'000);
  std::FILE* const file = std::fopen((LOADCAST_SAVED "/" + name).c_str(), "rb");
  if (file == nullptr) {
    return {};
  }
  bytes.resize(std::fread(bytes.data(), 1, bytes.size(), file));
  std::fclose(file);
  return bytes;
}

/// The numbers on the line `name` of a table. Empty where it has no such line.
inline std::vector<double> recorded(const std::string& table, const std::string& name) {
  const std::vector<std::byte> bytes = contents(table);
  const std::string text(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  std::vector<double> numbers;
  if (const std::size_t line = text.find('\n' + name + ' '); line != std::string::npos) {
    for (char* rest = const_cast<char*>(&text[line + name.size() + 1]); *rest != '\n';) {
      numbers.push_back(std::strtod(rest, &rest));
    }
  }
  return numbers;
}

/// Calls `check(version, file)` for each kept file of a kind, with the version as "v1". There must be one.
template <class Check>
void for_each_file(std::string_view kind, const Check& check) {
  bool any = false;
  for (std::uint32_t number = 1; number <= loadcast::Archive::current_version; ++number) {
    const std::string version = "v" + std::to_string(number);
    const std::string name = version + "/" + std::string(kind) + ".lcm";
    INFO(doctest::String(name.c_str()));
    if (const std::vector<std::byte> file = contents(name); !file.empty()) {
      any = true;
      check(version, file);
    }
  }
  CHECK_MESSAGE(any, "a kind has no kept file: tests/saved/write makes it");
}

inline void check_answers(std::span<const double> answers, std::span<const double> expected, double tolerance) {
  CHECK_MESSAGE((!answers.empty() && answers.size() == expected.size()), "it was refused, or has no recorded answers");
  for (std::size_t index = 0; index < std::min(answers.size(), expected.size()); ++index) {
    CHECK(answers[index] == doctest::Approx(expected[index]).epsilon(tolerance));
  }
}

}  // namespace saved
