#include <doctest/doctest.h>

#include <algorithm>
#include <loadcast/io/detail/file.hpp>
#include <loadcast/io/detail/rows.hpp>
#include <loadcast/io/text_values.hpp>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "reading.hpp"
#include "support/oracle.hpp"

namespace {

using namespace reading;
using namespace loadcast;
using Fields = std::map<std::string, std::string>;

std::vector<Fields> rows_of(const std::string& path) {
  const auto text = io::detail::file_bytes(path, 1U << 20U);
  REQUIRE(text);
  io::detail::RowReader reader(*text, ',');
  io::detail::Row header;
  reader.next(header);
  std::vector<Fields> rows;
  for (io::detail::Row row; reader.next(row);) {
    Fields& fields = rows.emplace_back();
    for (std::size_t column = 0; column < header.cells.size(); ++column) {
      fields[std::string(header[column])] = row[column];
    }
  }
  REQUIRE_FALSE(rows.empty());
  return rows;
}

Options options_from(std::string_view words, std::string& weather) {
  Options options;
  const std::map<std::string_view, std::vector<std::string>*> lists{
      {"--load", &options.load}, {"--minus", &options.minus}, {"--only", &options.only}};
  while (!words.empty()) {
    const std::string_view name = io::detail::take_until(words, ' ');
    const std::string value(io::detail::take_until(words, ' '));
    if (name == "--zone") {
      options.zone = value;
    } else if (name == "--weather") {
      weather = value;
    } else if (name == "--step") {
      options.step = *io::parse_duration(value);
    } else if (name == "--stamps" && value == "end") {
      options.stamps = Stamps::end;
    } else if (name == "--kind" && value == "counter") {
      options.kind = ReadingKind::counter;
    } else {
      lists.at(name)->push_back(value);
    }
  }
  return options;
}

void check_expected(const std::string& folder) {
  for (Fields& expected : rows_of(folder + "expected.csv")) {
    CAPTURE(expected["file"]);
    std::string weather;
    Outcome series = read_file(folder + expected["file"], options_from(expected["options"], weather));
    if (!series && expected["may_ask"] == "yes") {
      const std::string& message = series.error().message;
      CHECK_MESSAGE(
          (message.find("could be any of") != std::string::npos || message.find("choose among") != std::string::npos),
          message);
      continue;
    }
    REQUIRE_MESSAGE(series, series.error().message);
    if (!weather.empty()) {
      REQUIRE(add_weather(*series, *io::detail::file_bytes(folder + weather, 1U << 20U)));
    }
    const Fields found{{"first_time", io::format_time(series->times.front())},
                       {"step_minutes", std::to_string(series->step.count() / 60)},
                       {"rows", std::to_string(series->times.size())},
                       {"first_load", io::format_number(series->load.front())}};
    for (const auto& [name, value] : found) {
      if (!expected[name].empty()) {
        CHECK(value == expected[name]);
      }
    }
    if (!expected["total"].empty()) {
      const double total = std::accumulate(series->load.begin(), series->load.end(), 0.0,
                                           [](double sum, double load) { return is_finite(load) ? sum + load : sum; });
      CHECK(total == doctest::Approx(std::stod(expected["total"])).epsilon(0.01));
    }
  }
}

TEST_CASE("real exports give the expected series") {
  if (const std::string data = support::real_data_folder(); !data.empty()) {
    check_expected(data + "/exports/");
  }
}

TEST_CASE("synthetic files in the layouts that users report give the expected series") {
  check_expected(support::source_path("tests/files/cases/"));
}

TEST_CASE("the real series read without a guess") {
  const std::string data = support::real_data_folder();
  for (Fields& site : data.empty() ? std::vector<Fields>{} : rows_of(data + "/series/index.csv")) {
    CAPTURE(site["name"]);
    const std::string path = data + "/series/" + site["name"] + ".csv";
    const Outcome series = read_file(path, {.zone = site["zone"]});
    REQUIRE(series);
    const std::string text = *io::detail::file_bytes(path, 1U << 26U);
    CHECK(std::ssize(series->times) == std::count(text.begin(), text.end(), '\n') - 1);
    CHECK(series->step.count() == 60 * std::stoi(site["step_minutes"]));
    CHECK(series->inputs.empty());
    CHECK(series->notes.size() == 1);
  }
}

}  // namespace
